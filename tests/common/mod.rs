//! Runs the command as a user would, in a folder of its own.

// Each test binary uses a part of this.
#![allow(dead_code)]

use std::collections::BTreeSet;
use std::fs;
use std::path::PathBuf;
use std::process::{Command, Output};

use tempfile::TempDir;

/// A file or folder of the checkout, where tests start. They may have been built in another place.
pub fn checkout(path: &str) -> PathBuf {
    std::env::current_dir().unwrap().join(path)
}

/// The command under test, wherever a nextest archive has been unpacked.
pub fn command() -> PathBuf {
    let moved = std::env::var_os("NEXTEST_BIN_EXE_spwsim");
    moved.map_or(env!("CARGO_BIN_EXE_spwsim").into(), PathBuf::from)
}

/// A temporary working directory.
pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub fn json(&self, name: &str) -> serde_json::Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    /// Copies folders of the checkout to the same paths here. With `rtl` and `cmd-scripts`, the
    /// shipped devices are then read from the copy.
    pub fn copy(&self, folders: &[&str]) -> &Self {
        let mut copy = Command::new("cp");
        copy.current_dir(checkout("")).args(["-r", "--parents"]).args(folders).arg(self.0.path());
        assert!(copy.status().unwrap().success());
        self
    }

    /// Replaces text that must occur exactly once in a file.
    pub fn edit(&self, name: &str, old: &str, new: &str) -> &Self {
        let text = self.read(name);
        assert_eq!(text.matches(old).count(), 1, "`{old}` in {name}");
        self.write(name, text.replace(old, new))
    }

    /// The command, with arguments split as a shell would.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(command());
        command.current_dir(self.0.path()).args(shlex::split(arguments).unwrap());
        command
    }

    pub fn spwsim(&self, arguments: &str) -> Finished {
        self.command(arguments).output().unwrap().into()
    }

    /// Holds the cases that passed in `out` to those that `tests/data/passed/NAME.txt` lists, so
    /// that none can drop out unseen. With `SPWSIM_UPDATE` set, it writes that file.
    #[track_caller]
    pub fn passed_exactly(&self, out: &str, name: &str) {
        let results = self.json(&format!("{out}/results.json"));
        let cases = results["cases"].as_array().unwrap().iter();
        let passed = cases.filter(|case| case["status"] == "passed");
        let passed: BTreeSet<_> = passed.map(|case| case["id"].as_str().unwrap()).collect();
        let file = checkout(&format!("tests/data/passed/{name}.txt"));
        if std::env::var_os("SPWSIM_UPDATE").is_some() {
            fs::write(&file, passed.iter().map(|id| format!("{id}\n")).collect::<String>())
                .unwrap();
        }
        let pinned = fs::read_to_string(&file).unwrap();
        let pinned: BTreeSet<_> = pinned.lines().collect();
        let (lost, new) = (&pinned - &passed, &passed - &pinned);
        assert!(
            lost.is_empty() && new.is_empty(),
            "{name} no longer passes {lost:?}, and now passes {new:?}"
        );
    }

    /// Saves a script as `test.cmd`, and runs it with further arguments.
    pub fn run(&self, script: &str, arguments: &str) -> Finished {
        self.write("test.cmd", script).spwsim(&format!("run test.cmd {arguments}"))
    }
}

/// Runs a script on the default device.
pub fn run(script: &str) -> Finished {
    Folder::new().run(script, "")
}

/// What a command printed, and how it ended.
#[derive(Debug, PartialEq)]
pub struct Finished {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Finished {
    fn from(output: Output) -> Self {
        let [stdout, stderr] = [output.stdout, output.stderr]
            .map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        Self { code: output.status.code(), stdout, stderr }
    }
}

impl Finished {
    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "\n{}\n{}", self.stdout, self.stderr);
        self
    }

    /// Either stream holds `text`.
    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        let found = self.stdout.contains(text) || self.stderr.contains(text);
        assert!(found, "no `{text}` in:\n{}\n{}", self.stdout, self.stderr);
        self
    }

    /// Something was checked, and nothing failed.
    #[track_caller]
    pub fn passes(self) -> Self {
        self.exits(0).says("PASSED: ")
    }

    #[track_caller]
    pub fn fails_with(self, text: &str) -> Self {
        self.exits(1).says(text)
    }

    #[track_caller]
    #[allow(clippy::wrong_self_convention)]
    pub fn is_refused_with(self, text: &str) -> Self {
        self.exits(2).says(text)
    }
}

/// A folder whose `device.yaml` is a core with one output, `y`, which is always low.
pub fn tiny_core() -> Folder {
    let folder = Folder::new();
    folder.write("p.sv", "module p(input clk, output y); assign y = 0; endmodule\n").write(
        "device.yaml",
        "kind: custom\ntop: p\nsources: [p.sv]\nclocks: {SYSCLK: 100 MHz}\ninputs: {clk: SYSCLK}\n",
    );
    folder
}
