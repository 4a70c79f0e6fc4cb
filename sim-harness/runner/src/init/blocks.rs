//! What a project uses and does not hold: other projects' units, and generated blocks.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use spwsim_device::project::{Listing, is_hdl};
use spwsim_model::Configuration;
use spwsim_text::Source;
use spwsim_text::yaml::Node;
use spwsim_vendor::Drafted;

use super::file::{GUESS, quoted};
use crate::error::Error;
use crate::paths::seen_from;

/// How many entries of each folder beside a project are looked at, and of all of them.
const ENTRY_LIMIT: usize = 2_000;
const TOTAL_LIMIT: usize = 100_000;

/// The folder beside `project` that has the most files which are named after `missing` units.
pub(super) fn neighbour(project: &Path, missing: &BTreeSet<String>) -> Option<PathBuf> {
    let (own, mut total) = (project.canonicalize().ok()?, 0);
    let entries = |folder: &Path| {
        let entries = fs::read_dir(folder).into_iter().flatten().flatten();
        entries.filter(|it| !it.file_name().to_string_lossy().starts_with('.'))
    };
    let folders = entries(own.parent()?).map(|it| it.path()).filter(|it| it.is_dir() && *it != own);
    let mut found = BTreeMap::new();
    for folder in BTreeSet::from_iter(folders) {
        let (mut pending, mut names, mut seen) = (vec![folder.clone()], BTreeSet::new(), 0);
        while let Some(next) = pending.pop().filter(|_| seen < ENTRY_LIMIT && total < TOTAL_LIMIT) {
            for entry in entries(&next).take(ENTRY_LIMIT) {
                (seen, total) = (seen + 1, total + 1);
                let path = entry.path();
                let stem = path.file_stem().unwrap_or_default().to_string_lossy().to_lowercase();
                if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                    pending.push(path);
                } else if is_hdl(&path) && missing.contains(&stem) {
                    names.insert(stem);
                }
            }
        }
        found.entry(names.len()).or_insert(folder);
    }
    let (_, folder) = found.pop_last().filter(|(count, _)| *count > 0)?;
    Some(project.join("..").join(folder.file_name()?))
}

/// Gives each of these blocks a stand-in, where there is one for it. The result is
/// the device file's key.
pub(super) fn add_stand_ins<'a>(
    configuration: &mut Configuration,
    names: impl Iterator<Item = &'a String>,
    listing: &Listing,
    out: &Path,
    folder: &Path,
) -> Result<String, Error> {
    let mut text = String::new();
    for name in names {
        if let Some(file) = listing.blocks.get(&name.to_lowercase()) {
            _ = writeln!(
                text,
                "  {name}: {{from: {}}}",
                serde_json::json!(seen_from(folder, file))
            );
        } else if let Some(Drafted { model, settings, ports }) =
            spwsim_vendor::draft(configuration, name)
        {
            _ = writeln!(
                text,
                "  {name}:\n{:<43} {GUESS} from its ports' names",
                format!("    model: {model}")
            );
            text += "    settings:\n";
            for (name, value, why) in settings {
                _ = writeln!(text, "{:<43} {GUESS} {why}", format!("      {name}: {value}"));
            }
            text.extend(
                (model == "ram").then_some(
                    "      # contents: FILE                      # .coe, .mif or .hex\n",
                ),
            );
            text += "    ports:\n";
            ports
                .iter()
                .for_each(|(model, own)| _ = writeln!(text, "      {model}: {}", quoted(own)));
        }
    }
    if text.is_empty() {
        return Ok(text);
    }
    for (key, value) in Node::parse(Source::new(out, &text), &[])?.entries()? {
        configuration.stand_ins.insert(key.text()?.to_lowercase(), (key.clone(), value.clone()));
    }
    Ok(format!(
        "\n# Stock models in place of generated blocks. docs/reference/vendor-cells.md has their settings.\nstand_ins:\n{text}"
    ))
}
