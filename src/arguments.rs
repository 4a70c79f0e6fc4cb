//! The command line.

use std::ffi::OsString;

use clap::{CommandFactory, Parser};

use crate::commands::Command;

/// Verify SpaceWire hardware with free tools.
///
/// Exit 0: nothing failed. Exit 1: a check failed, or a regression skipped everything.
/// Exit 2: bad input or a missing tool.
#[derive(Parser)]
#[command(name = "spwsim", version, disable_help_subcommand = true)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

/// The flags of the UoD runner, and what they are called here.
const UOD_FLAGS: [(&str, &str); 5] = [
    ("-help", "--help"),
    ("-config", "--config"),
    ("-config_range", "--config-range"),
    ("-cover", "--cover"),
    ("-logwlf", "--waves"),
];

pub(crate) fn definition() -> clap::Command {
    Arguments::command()
}

/// The flags of Register Wizard, which `regmap` takes with one dash as well as two.
const REGISTER_WIZARD_FLAGS: [&str; 7] =
    ["-module", "-initial", "-no-rtl", "-no-tb", "-no-sw", "-no-doc", "-debug"];

pub(crate) fn parse() -> Command {
    Arguments::parse_from(translated(std::env::args_os())).command
}

/// Rewrites the UoD runner's flags. Given without a command, they mean `regress`.
fn translated(arguments: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let mut words: Vec<OsString> = Vec::new();
    for mut word in arguments {
        if words.get(1).is_some_and(|command| command == "regmap")
            && REGISTER_WIZARD_FLAGS.iter().any(|flag| word == *flag)
        {
            word = format!("-{}", word.display()).into();
        }
        let flag = UOD_FLAGS.iter().find(|(old, _)| word == *old && !words.contains(&"--".into()));
        if words.len() == 1 && flag.is_some_and(|(old, _)| *old != "-help") {
            words.push("regress".into());
        }
        words.push(flag.map_or(word, |(_, new)| new.into()));
    }
    words
}
