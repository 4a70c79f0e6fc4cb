//! The steps that a device brings with it: the `explore` key of its file.

use std::path::PathBuf;

use spwsim_model::yaml::Node;
use spwsim_script::{Diagnostic, Diagnostics};

use super::scenario::CHOICES;

/// Procedures that drive and check the device's host side.
pub(super) struct Own {
    /// The file that defines them.
    pub script: PathBuf,
    /// What is called at time zero and after each reset.
    pub start: Option<OwnStep>,
    pub steps: Vec<OwnStep>,
}

/// A call of a procedure, whose arguments are still to be chosen.
pub(super) struct OwnStep {
    pub procedure: String,
    pub arguments: Vec<Argument>,
    pub written: Node,
}

pub(super) enum Argument {
    /// The least and the most.
    Range(u64, u64),
    OneOf(Vec<String>),
}

impl Own {
    pub fn read(key: &Node) -> Result<Self, Diagnostics> {
        let mut errors = Diagnostics::default();
        let fields = key.fields(&["script", "start", "steps"], &mut errors);
        errors.into_result(())?;
        let required = |name: &str| {
            let given = fields.get(name).filter(|node| !node.items().is_empty());
            given.ok_or_else(|| key.error(format!("`explore` needs `{name}`")))
        };
        let file = required("script")?;
        let script = file.path()?.canonicalize().ok().filter(|path| path.is_file());
        let script = script.ok_or_else(|| {
            file.error("there is no such file")
                .with_help("a path is relative to the file that it is written in")
        })?;
        let start = fields.get("start").map(|node| OwnStep::read(node)).transpose()?;
        if let Some(start) = start.as_ref().filter(|start| !start.arguments.is_empty()) {
            return Err(start.written.error("`start` takes no arguments").into());
        }
        let steps = required("steps")?.items().iter().map(OwnStep::read);
        Ok(Self { script, start, steps: steps.collect::<Result<_, _>>()? })
    }
}

impl OwnStep {
    fn read(node: &Node) -> Result<Self, Diagnostic> {
        let mut words = node.text()?.split_whitespace();
        let procedure = words.next().ok_or_else(|| node.error("expected a procedure's name"))?;
        let argument = |word: &str| {
            Argument::read(word).ok_or_else(|| {
                node.error(format!("`{word:.60}` is neither a range nor a choice")).with_help(
                    "write whole numbers of up to 32 bits as `1..600`, or words as `EOP|EEP`",
                )
            })
        };
        let arguments = words.map(argument).collect::<Result<Vec<_>, _>>()?;
        if arguments.len() > CHOICES {
            return Err(node.error(format!("a step takes at most {CHOICES} arguments")));
        }
        Ok(Self { procedure: procedure.into(), arguments, written: node.clone() })
    }
}

impl Argument {
    fn read(word: &str) -> Option<Self> {
        let Some((least, most)) = word.split_once("..") else {
            let words: Vec<_> = word.split('|').map(String::from).collect();
            return words.iter().all(|word| !word.is_empty()).then_some(Self::OneOf(words));
        };
        let number = |text: &str| match text.to_lowercase().strip_prefix("0x") {
            Some(digits) => u32::from_str_radix(digits, 16).ok(),
            None => text.parse().ok(),
        };
        let (least, most) = (number(least)?, number(most)?);
        (least <= most).then_some(Self::Range(least.into(), most.into()))
    }
}
