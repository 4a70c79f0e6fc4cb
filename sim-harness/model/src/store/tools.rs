//! Finding and running tools, and telling when they have changed.

use std::env;
use std::ffi::OsStr;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use serde::{Deserialize, Serialize};

use super::cache::{Cache, Key};
use crate::Error;
use crate::vhdl::check_room;

const INSTALL_COMPILER: &str =
    "install a C++17 compiler (on Debian: `apt install g++`), or set CXX to its path";

/// A tool that only some commands need. The variable of its name, in capitals, may give its path.
pub(crate) fn optional_tool(tool: &str) -> Result<PathBuf, Error> {
    let setting = tool.to_uppercase();
    let name = variable(&setting).unwrap_or(tool.into());
    let help =
        format!("install it (on Debian: `apt install {tool}`), or set {setting} to its path");
    which(&name).ok_or_else(|| Error::tool(format!("`{name}` was not found"), help))
}

pub(crate) fn version_of(tool: &str) -> Result<String, Error> {
    let program = optional_tool(tool)?;
    first_line(Command::new(&program).arg("-V")).ok_or_else(|| {
        let message = format!("{} does not give its version", program.display());
        Error::tool(message, format!("check that it is {tool}"))
    })
}

pub(crate) fn variable(name: &str) -> Option<String> {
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

pub(crate) fn first_line(command: &mut Command) -> Option<String> {
    let output = run(command).ok().filter(|output| output.status.success())?;
    Some(String::from_utf8_lossy(&output.stdout).lines().next()?.trim().to_owned())
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Compiler {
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

    /// Asks the compiler itself, and not the cache.
    pub fn version() -> Result<String, Error> {
        Self::locate().and_then(Self::probe).map(|tool| tool.version)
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
