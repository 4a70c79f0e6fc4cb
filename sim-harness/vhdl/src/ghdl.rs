//! Runs GHDL, and turns what it prints into errors in the user's files.

use std::ffi::OsString;
use std::fs::File;
use std::io::{Read, Seek};
use std::path::Path;
use std::process::{Command, Stdio};
use std::string::FromUtf8Error;
use std::sync::OnceLock;
use std::time::Duration;

use spwsim_text::{Diagnostic, Diagnostics};

use super::netlist::Origin;
use super::workspace::{WRAPPER_FILE, Workspace};
use super::wrapper::WRAPPER;
use crate::Error;
use crate::error::check_room;
use spwsim_device::Standard;

/// A constant function that never returns would otherwise hang the build.
const TIME_LIMIT: Duration = Duration::from_secs(180);
/// A simulation hangs when it has used this much processor time without writing to its progress file.
const STALL_LIMIT: Duration = Duration::from_secs(20);

/// Later errors mostly follow from the first.
const ERRORS_SHOWN: usize = 5;

fn program() -> OsString {
    std::env::var_os("GHDL").unwrap_or_else(|| "ghdl".into())
}

fn missing(cause: std::io::Error) -> Error {
    Error::tool(
        format!("VHDL needs GHDL, and `{}` cannot be run: {cause}", program().display()),
        "install it (`sudo apt install ghdl`), or set GHDL to its path",
    )
}

/// What a process and those below it have used. Unlike the clock's time, it does not grow with load.
fn processor_time(process: u32) -> Duration {
    let read = |name: &str| std::fs::read_to_string(format!("/proc/{process}/{name}"));
    let status = read("stat").unwrap_or_default();
    // Its own and its ended children's, as user and as system, in hundredths of a second.
    let times = status.rsplit(')').next().unwrap_or_default().split(' ').skip(12).take(4);
    let own = Duration::from_millis(10 * times.flat_map(str::parse::<u64>).sum::<u64>());
    let children = read(&format!("task/{process}/children")).unwrap_or_default();
    own + children.split(' ').flat_map(str::parse).map(processor_time).sum::<Duration>()
}

/// The first line of `ghdl --version`.
pub fn version() -> Result<String, Error> {
    static VERSION: OnceLock<String> = OnceLock::new();
    if let Some(version) = VERSION.get() {
        return Ok(version.clone());
    }
    let output = Command::new(program()).arg("--version").output().map_err(missing)?;
    let printed = String::from_utf8_lossy(&output.stdout);
    Ok(VERSION.get_or_init(|| printed.lines().next().unwrap_or("").to_owned()).clone())
}

/// Analyses the design in the standard asked for, or else in the first that accepts it.
pub(crate) fn analyse(
    workspace: &Workspace,
    standard: Option<Standard>,
) -> Result<Standard, Error> {
    let attempt = |standard| {
        let ghdl = Ghdl { workspace, standard };
        ghdl.import(&[WRAPPER_FILE])?;
        ghdl.run("-m", &[WRAPPER]).map(|_| standard)
    };
    match (attempt(standard.unwrap_or(Standard::Vhdl93)), standard) {
        (Err(Error::Input(old)), None) => match attempt(Standard::Vhdl2008) {
            // Whichever standard the user means, the other trips over its words and stops sooner.
            Err(Error::Input(new)) => {
                let first =
                    |errors: &Diagnostics| errors.iter().next().map(|error| error.place.clone());
                let old_went_further = first(&old)
                    .zip(first(&new))
                    .is_some_and(|(old, new)| old.path == new.path && old >= new);
                Err(if old_went_further { old } else { new }.into())
            }
            other => other,
        },
        (result, _) => result,
    }
}

pub(super) struct Ghdl<'a> {
    pub workspace: &'a Workspace,
    pub standard: Standard,
}

impl Ghdl<'_> {
    /// Tells GHDL where every unit is, so that it can analyse them in the order they need.
    pub fn import(&self, generated: &[&str]) -> Result<(), Error> {
        let generated = generated.iter().map(|&name| (name, &*self.workspace.library));
        let mut libraries = indexmap::IndexMap::<_, Vec<_>>::new();
        for (name, library) in self.workspace.files().chain(generated) {
            libraries.entry(library).or_default().push(name);
        }
        libraries
            .iter()
            .try_for_each(|(library, names)| self.run_in(library, "-i", names).map(drop))
    }

    /// Gives what it printed on standard output.
    pub fn run(&self, command: &str, arguments: &[&str]) -> Result<String, Error> {
        self.run_in(&self.workspace.library, command, arguments)
    }

    pub fn command(&self, command: &str) -> Command {
        self.command_in(&self.workspace.library, command)
    }

    fn command_in(&self, library: &str, command: &str) -> Command {
        let standard = if self.standard == Standard::Vhdl93 { "--std=93c" } else { "--std=08" };
        let mut ghdl = Command::new(program());
        ghdl.current_dir(&self.workspace.folder)
            .args([command, standard, &format!("--work={library}")])
            .args(["-fsynopsys", "-fexplicit", "-frelaxed", "-fno-caret-diagnostics"]);
        if command == "--synth" {
            // If its table of assignments has to grow just as a slice splits one of them, it writes
            // to the freed table and loses the slice. With this, glibc makes that a crash.
            ghdl.env("MALLOC_PERTURB_", "165");
        }
        ghdl
    }

    /// Runs the simulator past any failed assertion, and gives all that it printed however it ends.
    /// It may go on for as long as the file `progress` grows.
    pub fn simulate(
        &self,
        top: &str,
        options: &[&str],
        progress: Option<&Path>,
    ) -> Result<String, Error> {
        let always = [top, "--assert-level=none", "--ieee-asserts=disable", "--max-stack-alloc=0"];
        let (_, output, errors) =
            self.execute(&self.workspace.library, "-r", &[&always, options].concat(), progress)?;
        Ok(output + &errors)
    }

    fn run_in(&self, library: &str, command: &str, arguments: &[&str]) -> Result<String, Error> {
        match self.execute(library, command, arguments, None)? {
            (true, output, _) => Ok(output),
            (false, output, errors) => Err(self.errors(&(errors + &output)).into()),
        }
    }

    /// Whether it succeeded, its standard output and its standard error.
    fn execute(
        &self,
        library: &str,
        command: &str,
        arguments: &[&str],
        progress: Option<&Path>,
    ) -> Result<(bool, String, String), Error> {
        let folder = &self.workspace.folder;
        let create = || tempfile::tempfile_in(folder).map_err(Error::cache(folder));
        let share = |file: &File| file.try_clone().map_err(Error::cache(folder));
        let (output, errors) = (create()?, create()?);
        let mut child = (self.command_in(library, command).args(arguments))
            .stdin(Stdio::null())
            .stdout(share(&output)?)
            .stderr(share(&errors)?)
            .spawn()
            .map_err(missing)?;
        let limit = if command == "-r" { STALL_LIMIT } else { TIME_LIMIT };
        let (mut length, mut grown_at) = (0, Duration::ZERO);
        let status = loop {
            let used = processor_time(child.id());
            let now = progress.and_then(|path| path.metadata().ok()).map_or(0, |data| data.len());
            if std::mem::replace(&mut length, now) != now {
                grown_at = used;
            }
            if let Some(status) = child.try_wait().map_err(missing)? {
                break status;
            } else if used.saturating_sub(grown_at) > limit {
                child.kill().and_then(|()| child.wait()).map_err(missing)?;
                let top = &self.workspace.wrapper().entity.place;
                let message = format!("GHDL got no further with the design at {top} in {limit:?}");
                return Err(Error::tool(message, "look for a loop that never ends"));
            }
            std::thread::sleep(Duration::from_millis(3).max(used.min(Duration::from_secs(2)) / 50));
        };
        check_room(folder)?;
        let read = |mut file: File| {
            let mut bytes = Vec::new();
            let read = file.rewind().and_then(|()| file.read_to_end(&mut bytes));
            read.map_err(Error::cache(folder))?;
            // GHDL writes Latin-1.
            let latin1 =
                |error: FromUtf8Error| error.as_bytes().iter().map(|&it| char::from(it)).collect();
            Ok::<String, Error>(String::from_utf8(bytes).unwrap_or_else(latin1))
        };
        Ok((status.success(), read(output)?, read(errors)?))
    }

    pub fn errors(&self, printed: &str) -> Diagnostics {
        let is_aside = |line: &&str| {
            [":warning:", ":note:", " note):", " warning):"].iter().any(|mark| line.contains(mark))
        };
        let lines: Vec<_> = printed.lines().filter(|line| !is_aside(line)).collect();
        let mut errors = Diagnostics::default();
        // A line that starts with a blank or a bracket only adds to the one before.
        let located = lines.iter().filter_map(|line| Origin::parse(line));
        let located =
            located.filter(|(_, text)| !text.starts_with(":  ") && !text.starts_with(": ("));
        for (origin, text) in located.take(ERRORS_SHOWN) {
            let text = text.trim_start_matches(':').trim_start_matches("error:").trim();
            errors.push(self.explain(Some(&origin), text));
        }
        if errors.is_empty() {
            errors.push(self.unlocated(&lines));
        }
        errors
    }

    /// A crash or a run-time error, which names its place within the text if at all.
    fn unlocated(&self, lines: &[&str]) -> Diagnostic {
        let words = || lines.iter().flat_map(|line| line.split([' ', '(', ')']));
        let with_column =
            |word: &str| Origin::parse(&format!("{word}:0")).map(|(origin, _)| origin);
        let origin =
            words().filter_map(with_column).find(|origin| self.workspace.place(origin).is_some());
        if lines.iter().any(|line| line.contains("SIGFPE")) {
            return self.explain(origin.as_ref(), "an integer is divided by zero");
        } else if lines.iter().any(|line| line.contains("GHDL Bug occurred")) {
            let error = self.workspace.error(origin.as_ref(), "GHDL crashed on this design");
            return error.with_help(
                "it has met a construct that it cannot synthesise, such as a file, an access type \
                 or a wait; write that another way, or put it between `-- pragma translate_off` \
                 and `-- pragma translate_on`",
            );
        }
        let first = lines.iter().find(|line| !line.trim().is_empty()).unwrap_or(&"GHDL failed");
        let text = first.rsplit("error:").next().unwrap_or(first).trim();
        let text = text.rsplit_once(" at s").map_or(text, |(cause, _)| cause);
        self.explain(origin.as_ref(), text)
    }

    fn explain(&self, origin: Option<&Origin>, text: &str) -> Diagnostic {
        let says = |phrases: &[&str]| phrases.iter().any(|phrase| text.contains(phrase));
        let help = if says(&["resource library"]) {
            "add that library's files to `sources`, or give their folder to `spwsim init` as well"
        } else if says(&["not found in library", "cannot find entity", "was not analysed"]) {
            "add the file that declares it to `sources`"
        } else if says(&["cannot open file"]) {
            "put the file beside the source that opens it, or beside the device file"
        } else if says(&["does not expect else"]) {
            "give each clock edge a process of its own"
        } else if says(&["latch"]) {
            "GHDL cannot synthesise latches; give the signal a value on every path, and write a \
             clock edge with `rising_edge` or `'event`"
        } else if says(&["(assertion "]) {
            "the design refuses its generics; check `parameters`"
        } else if says(&[
            "wait",
            "synth",
            "unhandled",
            "not supported",
            "unsupported",
            "clock",
            "static",
            "slice",
        ]) {
            "only synthesisable VHDL can be converted; write this another way, or put it between \
             `-- pragma translate_off` and `-- pragma translate_on`"
        } else if self.standard == Standard::Vhdl93 {
            "correct the VHDL; it was read as VHDL-93"
        } else {
            "correct the VHDL; it was read as VHDL-2008"
        };
        self.workspace.error(origin, &format!("{text:.300}")).with_help(help)
    }
}
