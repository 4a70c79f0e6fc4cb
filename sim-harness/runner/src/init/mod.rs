//! From a project as it is to a first device file.

mod file;
mod findings;
mod guess;
mod host;
mod parameters;
mod trial;

use std::fmt::Write;
use std::path::{Path, PathBuf};

use spwsim_device::project::{Design, Listing, Selection, is_list};
use spwsim_model::{Builder, Configuration, DeclaredParameter, Direction, Language, Port};
use spwsim_script::{Quantity, Value};

use crate::error::Error;
use crate::paths::seen_from;
use crate::settings::Scheduling;
use file::{CONFIRMED, Core, Draft, GUESS, MISSING, quoted};
use findings::Findings;
use guess::{Guesses, Sort};
use trial::Trial;

/// Each field is the argument of `spwsim init` that has its name.
#[doc(hidden)]
pub struct Drafting {
    pub paths: Vec<PathBuf>,
    pub top: Option<String>,
    pub include: Vec<PathBuf>,
    pub define: Vec<String>,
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
        let (mut configuration, selection) = self.gather(&mut said)?;
        let (parameters, ports) = elaborate(&mut configuration)?;
        let sources = self.source_keys(&configuration, &selection, &folder);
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

    /// Finds the top, and the files that it needs.
    fn gather(&self, said: &mut String) -> Result<(Configuration, Selection), Error> {
        let mut listing = Listing::default();
        self.paths.iter().try_for_each(|path| listing.add_path(path))?;
        if listing.files.is_empty() {
            let message = format!("{} holds no Verilog or VHDL source", self.paths[0].display());
            return Err(Error::new(
                message,
                "name the core's folder, its sources or its project file",
            ));
        }
        listing.include_dirs.extend(self.include.iter().cloned());
        let design = Design::read(&listing, self.paths.iter().any(|path| path.is_dir()))?;
        let top = match &self.top {
            Some(top) => top.clone(),
            None => likely_top(&design, listing.top.as_deref(), said)?,
        };
        let mut configuration = Configuration::without_file("--top".as_ref());
        // Where the top is not found, the tools have the better error.
        let everything = || Selection {
            sources: listing.files.keys().cloned().collect(),
            ..Selection::default()
        };
        let selection = design.select(&top).unwrap_or_else(everything);
        for (name, taken, other) in &selection.rivals {
            _ = writeln!(
                said,
                "Took `{name}` from {}, and not from {}.",
                taken.display(),
                other.display()
            );
        }
        configuration.top = top;
        configuration.sources = selection.sources.clone();
        configuration.vhdl.libraries = selection.libraries.clone();
        configuration.include_dirs = selection.include_dirs.iter().cloned().collect();
        configuration.defines = listing.defines.iter().chain(&self.define).cloned().collect();
        configuration.language = self.systemverilog.then_some(Language::SystemVerilog);
        Ok((configuration, selection))
    }

    /// A project's own lists are named as they are, so that the device file stays in step with them.
    fn source_keys(
        &self,
        configuration: &Configuration,
        selection: &Selection,
        folder: &Path,
    ) -> String {
        let paths =
            |paths: &[PathBuf]| Vec::from_iter(paths.iter().map(|path| seen_from(folder, path)));
        let list = |key: &str, indent: &str, entries: &[String]| {
            let lines: String =
                entries.iter().map(|it| format!("{indent}  - {}\n", quoted(it))).collect();
            if lines.is_empty() { lines } else { format!("{indent}{key}:\n{lines}") }
        };
        let mut text =
            String::from_iter(configuration.language.map(|_| "language: systemverilog\n"));
        if self.paths.iter().all(|path| is_list(path)) && selection.rivals.is_empty() {
            text += &list("sources", "", &paths(&self.paths));
            text += &list("include_dirs", "", &paths(&self.include));
            return text + &list("defines", "", &self.define);
        }
        text += &list("sources", "", &paths(&configuration.sources));
        text.extend((!selection.libraries.is_empty()).then_some("vhdl:\n  libraries:\n"));
        for (name, files) in &selection.libraries {
            text += &list(&quoted(name), "    ", &paths(files));
        }
        text + &list("include_dirs", "", &paths(&configuration.include_dirs))
            + &list("defines", "", &configuration.defines)
    }
}

/// The top that the suites can show most about: one that lacks no file, and has the most known ports.
fn likely_top(design: &Design, declared: Option<&str>, said: &mut String) -> Result<String, Error> {
    let mut candidates = Vec::new();
    for unit in design.units().filter(|unit| !unit.ports.is_empty()) {
        let (sort, is_declared) =
            (Sort::of(&unit.ports), declared.is_some_and(|it| it.eq_ignore_ascii_case(&unit.name)));
        if sort != Sort::Unknown || is_declared || design.units().nth(1).is_none() {
            let needs = design.select(&unit.name).unwrap_or_default();
            let ways = [Direction::Input, Direction::Output];
            let known: usize =
                ways.map(|way| Guesses::new(&unit.ports, way, sort).len()).iter().sum();
            // A unit is a whole design. A core may have wrappers that add nothing.
            let size = needs.sources.len() as isize * if sort == Sort::Unit { 1 } else { -1 };
            let merit =
                (sort != Sort::Unknown, needs.missing.is_empty(), sort, is_declared, known, size);
            candidates.push((std::cmp::Reverse(merit), unit.name.as_str()));
        }
    }
    candidates.sort();
    let mut names =
        indexmap::IndexSet::<_>::from_iter(candidates.into_iter().map(|(_, name)| name))
            .into_iter();
    let top = names.next().ok_or_else(|| match design.units().next() {
        Some(_) => Error::new(
            "no module or entity here seems to have the four wires of a link",
            "name the top with --top",
        ),
        None => Error::new(
            "no Verilog module or VHDL entity was found",
            "name the core's folder, its sources or its project file",
        ),
    })?;
    let others = Vec::from_iter(names.take(5)).join(", ");
    let others = if others.is_empty() {
        others
    } else {
        format!(" --top chooses another, such as {others}.")
    };
    _ = writeln!(said, "The top seems to be {top}.{others}");
    Ok(top.into())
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
