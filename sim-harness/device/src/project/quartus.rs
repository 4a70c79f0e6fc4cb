//! Quartus's projects: `.qpf`, the `.qsf` that it names, and the `.qip` of an IP block.

use std::path::Path;

use spwsim_text::{Diagnostic, Place, Source};

use super::listing::{Listing, beside};

pub(super) fn read_project(project: &Path, listing: &mut Listing) -> Result<(), Diagnostic> {
    let source = Source::read(project)?;
    let mut settings = source.text().lines().filter_map(|line| line.split_once('='));
    let (_, revision) = settings
        .find(|(key, _)| key.trim() == "PROJECT_REVISION")
        .ok_or_else(|| Diagnostic::new(Place::file(project), "this project names no revision"))?;
    listing.nested(&beside(project, &format!("{}.qsf", revision.trim().trim_matches('"'))), read)
}

pub(super) fn read(list: &Path, listing: &mut Listing) -> Result<(), Diagnostic> {
    let source = Source::read(list)?;
    for (number, line) in (1..).zip(source.text().lines()) {
        // A `.qip` writes each path as `[file join $::quartus(qip_path) "name"]`.
        let line = match line.split_once("[file join $::quartus(qip_path)") {
            Some((before, after)) => format!("{before}{}", after.replacen(']', "", 1)),
            None => line.to_owned(),
        };
        let words = shlex::split(&line.replace('\\', "/")).unwrap_or_default();
        let after = |option: &str, skip: usize| {
            words.get(words.iter().position(|word| word == option)? + skip).map(String::as_str)
        };
        let is_global = words.first().is_some_and(|command| command == "set_global_assignment");
        let Some((name, value)) = after("-name", 1).zip(after("-name", 2)).filter(|_| is_global)
        else {
            continue;
        };
        match name.to_uppercase().as_str() {
            "VHDL_FILE" | "VERILOG_FILE" | "SYSTEMVERILOG_FILE" | "VERILOG_INCLUDE_FILE" => listing
                .add_if_there(beside(list, value), after("-library", 1), source.place(number, 1)),
            "QIP_FILE" if beside(list, value).is_file() => {
                listing.nested(&beside(list, value), read)?
            }
            "SEARCH_PATH" => _ = listing.include_dirs.insert(beside(list, value)),
            "VERILOG_MACRO" => listing.defines.push(value.into()),
            "TOP_LEVEL_ENTITY" => listing.top = Some(value.into()),
            _ => {}
        }
    }
    Ok(())
}
