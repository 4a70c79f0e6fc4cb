//! Finding Verilator and the C++ compiler, and telling when they have changed.

use std::ffi::OsStr;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::{env, fs};

use serde::{Deserialize, Serialize};

use super::cache::{Cache, Key, check_room};
use crate::Error;

const INSTALL_VERILATOR: &str = "install Verilator 5.006 or later (on Debian: `apt install verilator`), or set VERILATOR to its path";
const INSTALL_COMPILER: &str =
    "install a C++17 compiler (on Debian: `apt install g++`), or set CXX to its path";

/// The version of each tool that builds models, or why it cannot be used.
#[derive(Debug)]
#[non_exhaustive]
pub struct ToolVersions {
    /// Verilator's.
    pub verilator: Result<String, Error>,
    /// The C++ compiler's.
    pub compiler: Result<String, Error>,
    /// GHDL's, which only VHDL needs.
    pub ghdl: Result<String, Error>,
    /// Icarus Verilog's, which only its engine needs.
    pub iverilog: Result<String, Error>,
    /// Yosys's, which only mutation needs.
    pub yosys: Result<String, Error>,
}

/// Asks each tool for its version.
pub fn tool_versions() -> ToolVersions {
    ToolVersions {
        verilator: Verilator::locate()
            .and_then(|path| Verilator::probe(&path))
            .map(|tool| tool.version),
        compiler: Compiler::locate().and_then(Compiler::probe).map(|tool| tool.version),
        ghdl: crate::vhdl::ghdl_version().map_err(Error::from),
        iverilog: version_of("iverilog"),
        yosys: version_of("yosys"),
    }
}

/// A tool that only some commands need. The variable of its name, in capitals, may give its path.
pub(crate) fn optional_tool(tool: &str) -> Result<PathBuf, Error> {
    let setting = tool.to_uppercase();
    let name = variable(&setting).unwrap_or(tool.into());
    let help =
        format!("install it (on Debian: `apt install {tool}`), or set {setting} to its path");
    which(&name).ok_or_else(|| Error::tool(format!("`{name}` was not found"), help))
}

fn version_of(tool: &str) -> Result<String, Error> {
    let program = optional_tool(tool)?;
    first_line(Command::new(&program).arg("-V")).ok_or_else(|| {
        let message = format!("{} does not give its version", program.display());
        Error::tool(message, format!("check that it is {tool}"))
    })
}

/// Whether the user has named a tool, in place of the one on the search path.
pub(super) fn overridden() -> bool {
    variable("VERILATOR").is_some() || variable("CXX").is_some()
}

fn variable(name: &str) -> Option<String> {
    env::var(name).ok().filter(|value| !value.trim().is_empty())
}

/// The absolute path of a program that is named by its path, or found on the search path.
pub(crate) fn which(name: &str) -> Option<PathBuf> {
    let runs = |path: &PathBuf| {
        path.metadata().is_ok_and(|data| data.is_file() && data.permissions().mode() & 0o111 != 0)
    };
    let found = if name.contains('/') {
        Some(name.into()).filter(runs)
    } else {
        env::split_paths(&env::var_os("PATH")?).map(|folder| folder.join(name)).find(runs)
    };
    std::path::absolute(found?).ok()
}

/// Changes whenever the file does, and costs no more than a `stat`.
pub(crate) fn stamp(path: &Path) -> String {
    let data =
        path.metadata().map(|data| (data.len(), data.mtime(), data.mtime_nsec(), data.ino()));
    format!("{path:?} {:?}", data.ok())
}

/// Runs a tool to its end, with its messages in English.
pub(crate) fn run(command: &mut Command) -> Result<Output, Error> {
    let output = command.env("LC_ALL", "C").stdin(Stdio::null()).output().map_err(|cause| {
        let program = command.get_program().display();
        Error::tool(format!("cannot run {program}: {cause}"), "`spwsim doctor` checks the tools")
    })?;
    command.get_current_dir().map_or(Ok(()), check_room).map(|()| output)
}

fn first_line(command: &mut Command) -> Option<String> {
    let output = run(command).ok().filter(|output| output.status.success())?;
    Some(String::from_utf8_lossy(&output.stdout).lines().next()?.trim().to_owned())
}

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Verilator {
    binary: PathBuf,
    pub root: PathBuf,
    pub version: String,
    /// A hash of the program and its runtime. Some builds do not know their own version.
    pub identity: String,
    stamps: [String; 2],
}

impl Verilator {
    pub fn find(cache: &Cache) -> Result<Self, Error> {
        let program = Self::locate()?;
        let key =
            Key::default().with(stamp(&program)).with_all(variable("VERILATOR_ROOT")).finish();
        let is_current = |tool: &Self| tool.stamps == stamps(&tool.binary, &tool.root);
        cache.record("tools", &key, is_current, || Self::probe(&program))
    }

    fn locate() -> Result<PathBuf, Error> {
        let missing = |message: String| Error::tool(message, INSTALL_VERILATOR);
        match variable("VERILATOR") {
            Some(name) => which(&name).ok_or_else(|| {
                missing(format!("VERILATOR names `{name}`, which is not a program"))
            }),
            // The second is the Python package's name for it.
            None => which("verilator")
                .or_else(|| which("verilator-cli"))
                .ok_or_else(|| missing("Verilator was not found".into())),
        }
    }

    fn probe(program: &Path) -> Result<Self, Error> {
        let broken =
            |what: &str| Error::tool(format!("{} {what}", program.display()), INSTALL_VERILATOR);
        let real = program.canonicalize().unwrap_or_else(|_| program.to_owned());
        let stated = first_line(Command::new(program).args(["--getenv", "VERILATOR_ROOT"]))
            .ok_or_else(|| broken("does not run as Verilator"))?;
        let roots = [Some(Path::new(&stated)), real.ancestors().nth(2)];
        let root =
            roots.into_iter().flatten().find(|root| root.join("include/verilated.h").is_file());
        let root = root
            .and_then(|root| root.canonicalize().ok())
            .ok_or_else(|| broken("has no include/verilated.h"))?;
        // `verilator` is a Perl script, which takes as long to start as a small design to translate.
        let binaries = [real.with_file_name("verilator_bin"), root.join("bin/verilator_bin")];
        let binary = binaries.into_iter().find(|path| path.is_file()).unwrap_or(real);
        let stamps = stamps(&binary, &root);
        let mut tool =
            Self { binary, root, version: String::new(), identity: String::new(), stamps };
        tool.version = first_line(tool.command().arg("--version"))
            .ok_or_else(|| broken("does not give its version"))?;
        let number = tool.version.split(' ').nth(1).and_then(|number| number.parse::<f64>().ok());
        if number.is_some_and(|number| number > 0.0 && number < 5.006) {
            return Err(broken(&format!("is too old: {}", tool.version)));
        }
        let files = [
            tool.binary.clone(),
            tool.root.join("include/verilated.h"),
            tool.root.join("include/verilated.cpp"),
        ];
        let contents = files.iter().map(|file| fs::read(file).unwrap_or_default());
        tool.identity = Key::default().with(&tool.version).with_all(contents).finish();
        Ok(tool)
    }

    pub fn command(&self) -> Command {
        let mut command = Command::new(&self.binary);
        command.env("VERILATOR_ROOT", &self.root);
        command
    }
}

fn stamps(binary: &Path, root: &Path) -> [String; 2] {
    [stamp(binary), stamp(&root.join("include/verilated.h"))]
}

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Compiler {
    /// The program, then any arguments, as in `ccache g++`.
    words: Vec<PathBuf>,
    pub version: String,
    pub identity: String,
}

impl Compiler {
    pub fn find(cache: &Cache) -> Result<Self, Error> {
        let words = Self::locate()?;
        let program =
            |word: &PathBuf| which(&word.to_string_lossy()).unwrap_or_else(|| word.clone());
        let key = Key::default().with_all(words.iter().map(|word| stamp(&program(word)))).finish();
        cache.record("tools", &key, |_| true, || Self::probe(words))
    }

    fn locate() -> Result<Vec<PathBuf>, Error> {
        let missing = |message: String| Error::tool(message, INSTALL_COMPILER);
        let Some(given) = variable("CXX") else {
            let found = ["g++", "c++", "clang++"].into_iter().find_map(which);
            return Ok(vec![found.ok_or_else(|| missing("no C++ compiler was found".into()))?]);
        };
        if let Some(program) = which(&given) {
            return Ok(vec![program]);
        }
        let mut words = given.split_whitespace();
        let program = words.next().and_then(which);
        let program = program
            .ok_or_else(|| missing(format!("CXX names `{given}`, which is not a program")))?;
        Ok(std::iter::once(program).chain(words.map(PathBuf::from)).collect())
    }

    fn probe(words: Vec<PathBuf>) -> Result<Self, Error> {
        let mut tool = Self { words, version: String::new(), identity: String::new() };
        let ask = |question| {
            let broken = format!("{} does not run as a C++ compiler", tool.words[0].display());
            first_line(tool.command().arg(question))
                .ok_or_else(|| Error::tool(broken, INSTALL_COMPILER))
        };
        let (version, machine) = (ask("--version")?, ask("-dumpmachine")?);
        let arguments =
            tool.words[1..].iter().map(|word| OsStr::as_encoded_bytes(word.as_os_str()));
        tool.identity = Key::default().with(&version).with(machine).with_all(arguments).finish();
        tool.version = version;
        Ok(tool)
    }

    pub fn command(&self) -> Command {
        let mut command = Command::new(&self.words[0]);
        command.args(&self.words[1..]);
        command
    }
}
