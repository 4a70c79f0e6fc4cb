//! From a project as it is to a first device file.

mod blocks;
mod file;
mod findings;
mod guess;
mod host;
mod parameters;
mod project;
mod trial;

use std::fmt::Write;
use std::path::{Path, PathBuf};

use spwsim_model::{Builder, Configuration, DeclaredParameter, Language, Port};
use spwsim_script::{Quantity, Value};

use crate::error::Error;
use crate::settings::Scheduling;
use file::{CONFIRMED, Core, Draft, GUESS, MISSING, quoted};
use findings::Findings;
use guess::Sort;
use project::Gathered;
use trial::Trial;

/// Each field is the argument of `spwsim init` that has its name.
#[doc(hidden)]
pub struct Drafting {
    pub paths: Vec<PathBuf>,
    pub top: Option<String>,
    pub include: Vec<PathBuf>,
    pub define: Vec<String>,
    pub patch: Vec<PathBuf>,
    pub systemverilog: bool,
    pub out: PathBuf,
    pub force: bool,
    pub no_trial: bool,
}

impl Drafting {
    /// Writes the device file, and gives what to tell the user.
    pub fn execute(&self, scheduling: &Scheduling) -> Result<String, Error> {
        let out = self.out.display();
        if self.out.exists() && !self.force {
            let help = "name another with --out, or replace it with --force";
            return Err(Error::new(format_args!("{out} already exists"), help));
        }
        let unwritable = |cause: &dyn std::fmt::Display| {
            Error::new(format_args!("cannot write {out}: {cause}"), "name another file with --out")
        };
        let folder = Path::new(".").join(self.out.parent().unwrap_or("".as_ref()));
        let folder = folder.canonicalize().map_err(|cause| unwritable(&cause))?;

        let mut said = String::new();
        let Gathered { mut configuration, keys } = self.gather(&folder, &mut said)?;
        let (parameters, ports) =
            elaborate(&mut configuration).map_err(|error| Error(format!("{said}{error}")))?;
        let language = configuration.language.map_or("", |_| "language: systemverilog\n");
        let sources = format!("{language}{keys}");
        let core =
            Core { top: &configuration.top, sources, parameters: &parameters, ports: &ports };
        let (mut findings, mut doubt) = (Findings::default(), None);
        if !self.no_trial && !Draft::new(&core, &findings).text().contains(MISSING) {
            let tried = Trial { core: &core, folder: &folder, scheduling }.run(&mut findings);
            doubt = tried
                .unwrap_or_else(|error| Some(format!("The core could not be tried:\n{error}")));
        }
        let mut text = Draft::new(&core, &findings).text();
        if Sort::of(&ports) == Sort::Router {
            text += &self.draft_procedures(&mut said).map_err(|cause| unwritable(&cause))?;
        }
        spwsim_report::write_whole(&self.out, text.as_bytes())
            .map_err(|cause| unwritable(&cause))?;

        let [guesses, confirmed] = [GUESS, CONFIRMED].map(|mark| text.matches(mark).count());
        _ = write!(said, "Wrote {out}, with {guesses} guesses for you to check");
        _ = writeln!(
            said,
            "{}.",
            if confirmed > 0 {
                format!(", and {confirmed} that a run has confirmed")
            } else {
                String::new()
            }
        );
        doubt.iter().for_each(|doubt| _ = writeln!(said, "{doubt}"));
        for (number, line) in (1..).zip(text.lines()) {
            if let Some((_, missing)) = line.split_once(MISSING) {
                _ = writeln!(said, "{out}:{number}: still to write:{missing}");
            }
        }
        let name = self.out.to_string_lossy();
        Ok(said
            + &format!(
                "Then run: spwsim regress --device {}",
                shlex::try_quote(&name).unwrap_or_default()
            ))
    }

    /// Writes a router's file of procedures, and gives the lines that name it. One that is there
    /// already is the user's work, and stays.
    fn draft_procedures(&self, said: &mut String) -> std::io::Result<String> {
        let path = self.out.with_extension("procedures.cmd");
        if !path.exists() {
            spwsim_report::write_whole(&path, include_bytes!("procedures.cmd"))
                .map_err(std::io::Error::other)?;
            _ = writeln!(
                said,
                "Wrote {}. Fill it in to test more than path addresses.",
                path.display()
            );
        }
        let name = quoted(&path.file_name().unwrap_or_default().to_string_lossy());
        Ok(format!(
            "\n# How the suite sets a route, a group or a time-out, and reads a status.\nprocedures: {name}\n"
        ))
    }
}

/// The top's parameters and ports. Verilog that reads only as SystemVerilog is taken for that.
fn elaborate(
    configuration: &mut Configuration,
) -> Result<(Vec<DeclaredParameter>, Vec<Port>), Error> {
    let parameters = configuration.declared_parameters()?;
    for parameter in parameters.iter().filter(|parameter| !parameter.has_default) {
        let text = parameters::chosen_value(parameter, &parameters).unwrap_or_default();
        let value = text.parse::<Quantity>().map_or_else(|_| text.as_str().into(), Value::from);
        configuration.parameters.insert(parameter.name.clone(), value);
    }
    let builder = Builder::new()?;
    let is_verilog =
        |file: &PathBuf| file.extension().is_some_and(|it| it.eq_ignore_ascii_case("v"));
    let ports = match builder.ports(configuration) {
        Err(error)
            if configuration.language.is_none() && configuration.sources.iter().any(is_verilog) =>
        {
            configuration.language = Some(Language::SystemVerilog);
            builder.ports(configuration).map_err(|_| error)?
        }
        ports => ports?,
    };
    Ok((parameters, ports))
}
