//! `spwsim help` and `spwsim completions`.

use spwsim_bench::Vocabulary;
use spwsim_script::nearest;

use clap::CommandFactory;

use super::Arguments;
use crate::{Refusal, Verdict, console};

/// Explain a subcommand, or with `script NAME` a script command, component or statement
#[derive(clap::Args)]
pub(crate) struct Help {
    #[arg(value_name = "SUBCOMMAND | script [NAME]")]
    words: Vec<String>,
}

impl Help {
    pub fn execute(self) -> Result<Verdict, Refusal> {
        let mut command = Arguments::command();
        command.build();
        let text = match self.words.split_first() {
            None => command.render_long_help().to_string(),
            Some((topic, names)) if topic.eq_ignore_ascii_case("script") => {
                let words = names.iter().flat_map(|name| name.split_whitespace());
                // As a script has it, a component may carry an index.
                let names: Vec<_> = words.filter_map(|word| word.split('[').next()).collect();
                Vocabulary::built_in().explain(&names).map_err(|guess| {
                    Refusal::new(
                        format_args!("scripts have nothing named `{}`", names.join(" ")),
                        format_args!("did you mean `{guess}`? Signals, values and functions are in docs/reference/language.md"),
                    )
                })?
            }
            Some((name, _)) => match command.clone().find_subcommand_mut(name) {
                Some(subcommand) => subcommand.render_long_help().to_string(),
                None => {
                    let guess = nearest(
                        name,
                        command.get_subcommands().map(clap::Command::get_name).chain(["script"]),
                    );
                    return Err(Refusal::new(
                        format_args!("there is no subcommand `{name}`"),
                        format_args!("did you mean `{}`?", guess.unwrap_or_default()),
                    ));
                }
            },
        };
        console::print(text);
        Ok(Verdict::Passed)
    }
}

/// Print a shell's completion script
#[derive(clap::Args)]
pub(crate) struct Completions {
    shell: clap_complete::Shell,
}

impl Completions {
    pub fn execute(self) -> Result<Verdict, Refusal> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Arguments::command(), "spwsim", &mut script);
        console::print(String::from_utf8_lossy(&script));
        Ok(Verdict::Passed)
    }
}
