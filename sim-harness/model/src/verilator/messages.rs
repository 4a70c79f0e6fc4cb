//! Verilator's messages, reduced to the user's file and line and the way forward.

use std::process::Output;

use spwsim_text::{Diagnostic, Diagnostics, Place, Source};

use crate::Error;
use crate::design::Design;
use crate::design::wrapper::{self, Wrapper};

/// Later errors mostly follow from the first ones.
const SHOWN: usize = 10;
const NOISE: &[&str] =
    &["Exiting due to", "Cannot continue", "This may be because", "Command Failed"];

/// A line such as `%Warning-WIDTH: s0/core.v:12:5: Operator ...`.
struct Message<'a> {
    is_error: bool,
    code: &'a str,
    /// File, line and column.
    place: Option<(&'a str, u32, u32)>,
    text: &'a str,
}

impl<'a> Message<'a> {
    fn parse(line: &'a str) -> Option<Self> {
        let (head, rest) = line.strip_prefix('%')?.split_once(": ")?;
        let (severity, code) = head.split_once('-').unwrap_or((head, ""));
        let located = || {
            let (place, text) = rest.trim_start_matches("Internal Error: ").split_once(": ")?;
            let (place, last) = place.rsplit_once(':')?;
            let last = last.parse().ok()?;
            let with_column = place
                .rsplit_once(':')
                .and_then(|(file, line)| Some((file, line.parse().ok()?, last)));
            Some((Some(with_column.unwrap_or((place, last, 0))), text))
        };
        let (place, text) = located().unwrap_or((None, rest));
        Some(Self { is_error: severity == "Error", code, place, text })
    }

    fn in_wrapper(&self) -> bool {
        self.place.is_some_and(|(file, ..)| file == wrapper::FILE)
    }

    /// Lint in a core never stops a run, but the core's own `$error` and `$fatal` do, and so does
    /// a mapping that does not fit.
    fn stops_the_build(&self) -> bool {
        let misfit = (self.code.starts_with("WIDTH") && !self.text.starts_with("Logical operator"))
            || self.code == "SELRANGE";
        let stops = self.is_error
            || matches!(self.code, "USERERROR" | "USERFATAL")
            || (misfit && self.in_wrapper());
        stops && !NOISE.iter().any(|noise| self.text.starts_with(noise))
    }

    fn diagnostic(&self, design: &Design, wrapper: Option<&Wrapper>) -> Vec<Diagnostic> {
        let configuration = design.configuration;
        let like = |error: Diagnostic, name: &str| {
            error.with_nearest(name, design.words().into_iter().filter(|word| *word != name))
        };
        if self.text.starts_with("Specified --top-module") {
            let top = &configuration.top;
            return vec![like(
                configuration.error("top", format!("the sources have no module named `{top}`")),
                top,
            )];
        }
        if let Some(names) =
            self.text.strip_prefix("Parameters from the command line were not found in the design:")
        {
            let unknown = |name: &str| {
                let message = format!("`{}` has no parameter named `{name}`", configuration.top);
                like(configuration.error(&format!("parameters.{name}"), message), name)
            };
            return names.split_whitespace().map(unknown).collect();
        }
        let text = format!("{:.300}", self.text);
        let diagnostic = match (self.place, wrapper.filter(|_| self.in_wrapper())) {
            (Some((_, line, _)), Some(wrapper)) => wrapper
                .blame(line, self.code, &text)
                .unwrap_or_else(|| configuration.error("top", text)),
            (Some((file, line, column)), None) => {
                let path = design.origins.resolve(file);
                match Source::read(&path) {
                    Ok(source) => source.error(line, column, text),
                    Err(_) => Diagnostic::new(Place { line, column, ..Place::file(&path) }, text),
                }
            }
            (None, _) => configuration.error("sources", format!("Verilator stopped: {text}")),
        };
        vec![match self.cure() {
            Some(cure) if diagnostic.help.is_none() => diagnostic.with_help(cure),
            _ => diagnostic,
        }]
    }

    fn cure(&self) -> Option<&'static str> {
        let has = |words| self.text.contains(words);
        let plain_verilog = self.place.is_some_and(|(file, ..)| file.ends_with(".v"));
        Some(if has("Cannot find include file") {
            "add its folder to `include_dirs` in the device file"
        } else if has("Cannot find file containing") || self.code == "MODMISSING" {
            "add its file to `sources`; bind a stock model to a generated block under `stand_ins`"
        } else if has("Define or directive not defined") {
            "add the macro to `defines`, or list the file that defines it earlier in `sources`"
        } else if has("syntax error") && plain_verilog {
            "this file is read as Verilog-2005; if it is SystemVerilog, set `language: systemverilog`"
        } else if self.code == "UNSUPPORTED" || has("Unsupported") || self.code == "NOTIMING" {
            "only synthesisable code can be simulated: leave test benches out of `sources`"
        } else if self.code.starts_with("USER") {
            "the core refuses this configuration: check `parameters` in the device file"
        } else {
            return None;
        })
    }
}

/// Fails if Verilator did, or if it warned of something that must not pass.
pub(super) fn check(
    output: &Output,
    design: &Design,
    wrapper: Option<&Wrapper>,
) -> Result<(), Error> {
    let text = String::from_utf8_lossy(&output.stderr);
    let messages = text.lines().filter_map(Message::parse).filter(Message::stops_the_build);
    let mut errors = Diagnostics::default();
    for error in messages.take(SHOWN).flat_map(|message| message.diagnostic(design, wrapper)) {
        let same_line = |known: &Diagnostic| known.place.line > 0 && known.place == error.place;
        if !errors.iter().any(same_line) {
            errors.push(error);
        }
    }
    errors.into_result(())?;
    if output.status.success() {
        return Ok(());
    }
    let message =
        format!("Verilator failed ({}): {:.300}", output.status, text.lines().last().unwrap_or(""));
    Err(Error::tool(
        message,
        "check the free memory and disk space; `spwsim doctor` checks the tools",
    ))
}
