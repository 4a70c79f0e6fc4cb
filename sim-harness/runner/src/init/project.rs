//! Finds a project's top, and the files that it needs.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::path::{Path, PathBuf};

use indexmap::IndexSet;
use spwsim_device::project::{Design, Listing, Selection, is_list};
use spwsim_model::{Configuration, Direction, Language};

use super::file::quoted;
use super::guess::{Guesses, Sort};
use super::{Drafting, blocks};
use crate::error::Error;
use crate::paths::seen_from;

pub(super) struct Gathered {
    /// It has no mapping yet.
    pub configuration: Configuration,
    /// The device file's keys for its sources and stand-ins.
    pub keys: String,
}

fn some_of(names: &BTreeSet<String>) -> String {
    let more = if names.len() > 8 { " and more" } else { "" };
    Vec::from_iter(names.iter().take(8).cloned()).join(", ") + more
}

impl Drafting {
    /// `folder` is that of the device file.
    pub(super) fn gather(&self, folder: &Path, said: &mut String) -> Result<Gathered, Error> {
        let mut listing = Listing::default();
        self.paths.iter().try_for_each(|path| listing.add_path(path))?;
        if let Some(first) = listing.absent.first() {
            let (count, place) = (listing.absent.len(), &first.place);
            _ = writeln!(
                said,
                "{place}: {}. Listed files that are missing: {count}.",
                first.message
            );
        }
        if listing.files.is_empty() {
            let message = format!("{} holds no Verilog or VHDL source", self.paths[0].display());
            return Err(Error(format!(
                "{said}{}",
                Error::new(message, "name the core's folder, its sources or its project file")
            )));
        }
        listing.include_dirs.extend(self.include.iter().cloned());
        let mut design = self.read(&listing)?;
        let hope = self.top.clone().or_else(|| tops(&design, &listing, false).into_iter().next());
        let hope = hope.unwrap_or_default();
        let lacking = missing(&design.select(&hope).unwrap_or_default(), &listing);
        let project = self.paths.iter().find(|path| path.is_dir()).filter(|_| !lacking.is_empty());
        if let Some(other) = project.and_then(|project| blocks::neighbour(project, &lacking)) {
            listing.add_path(&other)?;
            design = self.read(&listing)?;
            let found = some_of(
                &(&lacking - &missing(&design.select(&hope).unwrap_or_default(), &listing)),
            );
            _ = writeln!(
                said,
                "No file here declares {found}, so they are taken from {}.",
                other.display()
            );
        }

        let top = match &self.top {
            Some(top) => top.clone(),
            None => likely_top(&design, &listing, said)
                .map_err(|error| Error(format!("{said}{error}")))?,
        };
        let misfits = spwsim_vendor::misfits(&self.configured(&top, &design, &listing).0);
        for (name, place) in &misfits {
            _ = writeln!(
                said,
                "{place}: entity `{name}` has no such port, so its file is left out."
            );
            design.leave_out(name);
        }
        let (mut configuration, selection) = self.configured(&top, &design, &listing);
        for (name, taken, other) in &selection.rivals {
            _ = writeln!(
                said,
                "Took `{name}` from {}, and not from {}.",
                taken.display(),
                other.display()
            );
        }
        let keys = self.source_keys(
            &configuration,
            selection.rivals.is_empty() && misfits.is_empty(),
            folder,
        );
        let mut names = spwsim_vendor::unresolved(&configuration);
        names.retain(|name, _| !misfits.contains_key(&name.to_lowercase()));
        let stand_ins =
            blocks::add_stand_ins(&mut configuration, names.keys(), &listing, &self.out, folder)?;
        let mut lacking = missing(&selection, &listing);
        lacking.retain(|name| {
            !misfits.contains_key(name) && !configuration.stand_ins.contains_key(name)
        });
        if !lacking.is_empty() {
            let names = some_of(&lacking);
            _ = writeln!(
                said,
                "No file declares {names}. If another project does, give its folder to `init` as well."
            );
        }
        Ok(Gathered { configuration, keys: keys + &stand_ins })
    }

    /// A generator's own files for a block are of no use without its libraries, so they are left out.
    fn read(&self, listing: &Listing) -> Result<Design, Error> {
        let mut design = Design::read(listing, self.paths.iter().any(|path| path.is_dir()))?;
        listing.blocks.keys().for_each(|name| design.leave_out(name));
        Ok(design)
    }

    fn configured(
        &self,
        top: &str,
        design: &Design,
        listing: &Listing,
    ) -> (Configuration, Selection) {
        // Where the top is not found, the tools have the better error.
        let everything = || Selection {
            sources: listing.files.keys().cloned().collect(),
            ..Selection::default()
        };
        let selection = design.select(top).unwrap_or_else(everything);
        let mut configuration = Configuration::without_file("--top".as_ref());
        configuration.top = top.into();
        configuration.patches = self.patch.clone();
        configuration.sources = selection.sources.clone();
        configuration.vhdl.libraries = selection.libraries.clone();
        configuration.include_dirs = selection.include_dirs.iter().cloned().collect();
        configuration.defines = listing.defines.iter().chain(&self.define).cloned().collect();
        configuration.language = self.systemverilog.then_some(Language::SystemVerilog);
        (configuration, selection)
    }

    /// A project's own lists are named as they are, so that the device file stays in step with them.
    fn source_keys(
        &self,
        configuration: &Configuration,
        is_as_listed: bool,
        folder: &Path,
    ) -> String {
        let paths =
            |paths: &[PathBuf]| Vec::from_iter(paths.iter().map(|path| seen_from(folder, path)));
        let list = |key: &str, indent: &str, entries: &[String]| {
            let lines: String =
                entries.iter().map(|it| format!("{indent}  - {}\n", quoted(it))).collect();
            if lines.is_empty() { lines } else { format!("{indent}{key}:\n{lines}") }
        };
        let mut text = list("patches", "", &paths(&self.patch));
        if self.paths.iter().all(|path| is_list(path)) && is_as_listed {
            text += &list("sources", "", &paths(&self.paths));
            text += &list("include_dirs", "", &paths(&self.include));
            return text + &list("defines", "", &self.define);
        }
        text += &list("sources", "", &paths(&configuration.sources));
        text.extend((!configuration.vhdl.libraries.is_empty()).then_some("vhdl:\n  libraries:\n"));
        for (name, files) in &configuration.vhdl.libraries {
            text += &list(&quoted(name), "    ", &paths(files));
        }
        text + &list("include_dirs", "", &paths(&configuration.include_dirs))
            + &list("defines", "", &configuration.defines)
    }
}

/// The units that a selection lacks, and for which there is no stand-in.
fn missing(selection: &Selection, listing: &Listing) -> BTreeSet<String> {
    let is_missing =
        |name: &&String| !spwsim_vendor::is_supplied(name) && !listing.blocks.contains_key(*name);
    selection.missing.iter().filter(is_missing).cloned().collect()
}

/// The tops that the suites can show most about come first: those with the most known ports, and
/// with `complete` those that lack no file.
fn tops(design: &Design, listing: &Listing, complete: bool) -> IndexSet<String> {
    let (declared, mut candidates) = (listing.top.as_deref(), Vec::new());
    for unit in design.units().filter(|unit| !unit.ports.is_empty()) {
        let (sort, is_declared) =
            (Sort::of(&unit.ports), declared.is_some_and(|it| it.eq_ignore_ascii_case(&unit.name)));
        if sort != Sort::Unknown || is_declared || design.units().nth(1).is_none() {
            let needs = design.select(&unit.name).unwrap_or_default();
            let ways = [Direction::Input, Direction::Output];
            let known: usize =
                ways.map(|way| Guesses::new(&unit.ports, way, sort).len()).iter().sum();
            // A part of a codec may have more ports that are known, and yet no FIFO to read.
            let inputs = Guesses::new(&unit.ports, Direction::Input, sort);
            let has_fifos = ["TX_WRITE", "RX_READ"].iter().all(|role| inputs.port(role).is_some());
            // A unit is a whole design. A core may have wrappers that add nothing.
            let size = needs.sources.len() as isize * if sort == Sort::Unit { 1 } else { -1 };
            let merit = (
                sort != Sort::Unknown,
                complete && missing(&needs, listing).is_empty(),
                sort,
                is_declared,
                sort == Sort::Codec && has_fifos,
                known,
                size,
            );
            candidates.push((std::cmp::Reverse(merit), unit.name.as_str()));
        }
    }
    candidates.sort();
    candidates.into_iter().map(|(_, name)| name.into()).collect()
}

fn likely_top(design: &Design, listing: &Listing, said: &mut String) -> Result<String, Error> {
    let mut names = tops(design, listing, true).into_iter();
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
    Ok(top)
}
