//! Waivers: what coverage need not reach, or where VHDL may overflow, and why.

use std::path::PathBuf;

use spwsim_text::{Diagnostic, Diagnostics, Place, Source};

use spwsim_text::yaml::Node;

/// What a waiver excuses.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Waived {
    /// A line of source, with the branches that start on it.
    Line(PathBuf, u32),
    /// A bin of functional coverage, by its name in the reports.
    Bin(String),
}

/// One entry under `waivers`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Waiver {
    /// Where it is written.
    pub place: Place,
    /// What it excuses.
    pub waived: Waived,
    /// Why that cannot be reached.
    pub reason: String,
}

pub(crate) fn read(list: Option<&Node>, keys: &[&str]) -> Result<Vec<Waiver>, Diagnostics> {
    let mut errors = Diagnostics::default();
    let mut waivers = Vec::new();
    for entry in list.map_or(&[][..], Node::items) {
        let fields = entry.fields(keys, &mut errors);
        let read = || {
            let reason =
                fields.get("reason").and_then(|reason| reason.text().ok()).unwrap_or("").trim();
            if reason.is_empty() {
                return Err(entry.error("a waiver needs a `reason`"));
            }
            let waived = match (fields.get("file"), fields.get("code"), fields.get("bin")) {
                (Some(file), Some(code), None) => {
                    find_line(file, code, fields.get("line").copied())?
                }
                (None, None, Some(bin)) => Waived::Bin(bin.text()?.to_owned()),
                _ => return Err(entry.error("a waiver needs either `file` and `code`, or `bin`")),
            };
            Ok(Waiver { place: entry.place(), waived, reason: reason.to_owned() })
        };
        waivers.extend(read().map_err(|error| errors.push(error)).ok());
    }
    errors.into_result(waivers)
}

/// A line is named by its text, so that a waiver cannot slide onto another when the file changes.
fn find_line(file: &Node, code: &Node, line: Option<&Node>) -> Result<Waived, Diagnostic> {
    let path = file.path()?;
    let source = Source::read(&path).map_err(|error| file.error(error.message))?;
    let squeezed = |text: &str| text.split_whitespace().collect::<String>();
    let wanted = squeezed(code.text()?);
    let only = line.map(|line| line.integer(1..=u32::MAX)).transpose()?;
    let holds = |&(number, text): &(u32, &str)| {
        only.is_none_or(|only| only == number) && squeezed(text).contains(&wanted)
    };
    let found: Vec<u32> =
        (1..).zip(source.text().lines()).filter(holds).map(|(number, _)| number).collect();
    match found[..] {
        [number] => Ok(Waived::Line(path, number)),
        [] => Err(code
            .error(format!("stale waiver: this code is not at that place in {}", path.display()))
            .with_help("correct the waiver, or remove it")),
        [first, second, ..] => Err(code
            .error(format!("this code is on more than one line: {first} and {second}"))
            .with_help("add `line` to say which")),
    }
}
