//! Finding Verilator, and telling when it has changed.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde::{Deserialize, Serialize};

use crate::Error;
use crate::store::cache::{Cache, Key};
use crate::store::tools::{first_line, stamp, variable, which};

const INSTALL_VERILATOR: &str = "install Verilator 5.006 or later (on Debian: `apt install verilator`), or set VERILATOR to its path";

/// Whether the user has named a tool, in place of the one on the search path.
pub(super) fn overridden() -> bool {
    variable("VERILATOR").is_some() || variable("CXX").is_some()
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Verilator {
    binary: PathBuf,
    pub root: PathBuf,
    pub version: String,
    /// A hash of the program and its runtime. Some builds do not know their own version.
    pub identity: String,
    /// Options that it needs and earlier releases refuse.
    pub options: Vec<String>,
    stamps: [String; 2],
}

impl Verilator {
    pub fn find(cache: &Cache) -> Result<Self, Error> {
        let program = Self::locate()?;
        let key = Key::default().with(stamp(&program)).with_all(variable("VERILATOR_ROOT"));
        // Other versions of spwsim keep other facts, and may share the cache.
        let key = key.with(include_str!("tool.rs")).finish();
        let is_current = |tool: &Self| tool.stamps == stamps(&tool.binary, &tool.root);
        cache.record("tools", &key, is_current, || Self::probe(&program))
    }

    /// Asks Verilator itself, and not the cache.
    pub fn version() -> Result<String, Error> {
        Self::probe(&Self::locate()?).map(|tool| tool.version)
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
        let mut tool = Self {
            binary,
            root,
            version: String::new(),
            identity: String::new(),
            options: Vec::new(),
            stamps,
        };
        tool.version = first_line(tool.command().arg("--version"))
            .ok_or_else(|| broken("does not give its version"))?;
        let number = tool.version.split(' ').nth(1).and_then(|number| number.parse::<f64>().ok());
        if number.is_some_and(|number| number > 0.0 && number < 5.006) {
            return Err(broken(&format!("is too old: {}", tool.version)));
        }
        // Comparing every input with its last value costs more than it saves.
        let option = "-fno-ico-change-detect";
        if first_line(tool.command().args([option, "--version"])).is_some() {
            tool.options.push(option.into());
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
