//! Compiling Verilator's runtime once, and each model against it.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Mutex;

use super::{Verilator, parts, unit};
use crate::store::cache::{Cache, Key, put};
use crate::store::tools::{Compiler, run};
use crate::{BuildOptions, Error, WaveFormat};

pub(super) const HEADERS: [(&str, &str); 3] = [
    ("spwsim_model.h", include_str!("../../cpp/spwsim_model.h")),
    ("instance.h", include_str!("../../cpp/instance.h")),
    ("prelude.h", include_str!("../../cpp/prelude.h")),
];
pub(super) const RUNTIME: &str = include_str!("../../cpp/runtime.cpp");
pub(super) const FLAGS: &[&str] = &["-std=gnu++17", "-fPIC", "-fvisibility=hidden", "-w", "-pipe"];
/// `-O2` takes half as long again over Verilator's code, and makes it no faster.
pub(super) const MODEL_OPTIMISATION: &[&str] = &["-O1"];
/// Toggle counters make five times the code, which would take longer to optimise than to run.
const COVERAGE_OPTIMISATION: &str = "-Og";
const OBJECT: &str = "code.o";
pub(super) const LIBRARY: &str = "model.so";

/// The name under which a model exports its table.
pub(super) fn symbol(key: &str) -> String {
    format!("spwsim_model_{key}")
}

/// The shared parts that this process has already checked, by key.
pub(super) type Checked = Mutex<HashMap<String, PathBuf>>;

pub(super) struct Toolchain<'a> {
    pub cache: &'a Cache,
    pub verilator: &'a Verilator,
    pub compiler: &'a Compiler,
    pub checked: &'a Checked,
}

impl Toolchain<'_> {
    /// Covers the tools, and all that they are given besides a model's own code.
    pub fn key(&self) -> Key {
        let tools = Key::default().with(&self.verilator.identity).with(&self.compiler.identity);
        tools
            .with_all(FLAGS)
            .with_all(MODEL_OPTIMISATION)
            .with_all(HEADERS.map(|header| header.1))
            .with(RUNTIME)
    }

    fn command(&self, folder: &Path) -> Command {
        let include = self.verilator.root.join("include");
        let mut command = self.compiler.command();
        command
            .current_dir(folder)
            .args(FLAGS)
            .arg("-I")
            .arg(&include)
            .arg("-I")
            .arg(include.join("vltstd"));
        command
    }

    fn shared(
        &self,
        name: &str,
        make: impl FnOnce(&Path) -> Result<(), Error>,
    ) -> Result<PathBuf, Error> {
        let key = self.key().with(name).finish();
        let known = self.checked.lock().ok().and_then(|checked| checked.get(&key).cloned());
        if let Some(path) = known.filter(|path| path.exists()) {
            return Ok(path);
        }
        let path = self.cache.entry("runtime", &key, |folder| {
            HEADERS.iter().try_for_each(|(name, text)| put(&folder.join(name), text))?;
            make(folder)
        })?;
        if let Ok(mut checked) = self.checked.lock() {
            checked.insert(key, path.clone());
        }
        Ok(path)
    }

    fn object(&self, source: &str) -> Result<PathBuf, Error> {
        let folder = self.shared(source, |folder| {
            put(&folder.join("code.cpp"), source)?;
            finish(self.command(folder).args(["-O1", "-c", "code.cpp", "-o", OBJECT]))
        })?;
        Ok(folder.join(OBJECT))
    }

    pub fn runtime(&self) -> Result<PathBuf, Error> {
        self.object(RUNTIME)
    }

    fn prelude(&self, define: &str) -> Result<PathBuf, Error> {
        let folder = self.shared(define, |folder| {
            // Clang refuses a precompiled header whose folder has been renamed.
            if self.compiler.version.contains("clang") {
                return Ok(());
            }
            let arguments = [define, "-x", "c++-header", "prelude.h", "-o", "prelude.h.gch"];
            finish(self.command(folder).args(MODEL_OPTIMISATION).args(arguments))
        })?;
        Ok(folder.join("prelude.h"))
    }

    /// Makes what every model with these options needs, if it is not there yet.
    pub fn prepare(&self, options: &BuildOptions) -> Result<(), Error> {
        self.prelude(wave_parts(options).0).and_then(|_| self.runtime()).map(drop)
    }

    /// Makes [`LIBRARY`] in `folder`, and the objects in it. A small model has only [`OBJECT`].
    pub fn model(
        &self,
        folder: &Path,
        source: &[u8],
        key: &str,
        options: &BuildOptions,
    ) -> Result<(), Error> {
        let (waves, (define, writer)) = (options.waves, wave_parts(options));
        let writer = writer.map(|file| format!("#include \"instance.h\"\n#include \"{file}\"\n"));
        let file = folder.join("model.cpp");
        put(&file, source)?;
        let compile = |index: usize, arguments: &[String]| {
            let object = if index == 0 { OBJECT.into() } else { format!("code{index}.o") };
            let mut command = self.command(folder);
            command
                .args(MODEL_OPTIMISATION)
                .args(options.coverage.then_some(COVERAGE_OPTIMISATION))
                .args(arguments)
                .args([define, &format!("-D{}={}", unit::TABLE, symbol(key)), "-include"])
                .arg(self.prelude(define)?);
            finish(command.args(["-c", "model.cpp", "-o", &object])).map(|()| object.into())
        };
        let parts = parts::arguments(source, !self.compiler.version.contains("clang"));
        let objects: Result<Vec<PathBuf>, _> = std::thread::scope(|scope| {
            let parts = parts.iter().enumerate();
            let mut jobs: Vec<_> =
                parts.map(|(index, part)| scope.spawn(move || compile(index, part))).collect();
            jobs.extend(writer.as_ref().map(|source| scope.spawn(|| self.object(source))));
            jobs.push(scope.spawn(|| self.runtime()));
            let jobs = jobs.into_iter().map(|job| job.join());
            jobs.map(|job| job.unwrap_or_else(|panic| std::panic::resume_unwind(panic))).collect()
        });
        fs::remove_file(&file).map_err(Error::cache(&file))?;
        let mut link = self.command(folder);
        link.args(["-shared", "-s", "-o", LIBRARY]).args(objects?);
        if waves == Some(WaveFormat::Fst) {
            // Older versions of Verilator bring their own LZ4.
            link.arg("-lz")
                .args(self.verilator.root.join("include/fstcpp").exists().then_some("-llz4"));
        }
        finish(link.args(["-pthread", "-Wl,-z,defs"]))
    }
}

/// The macro that chooses the kind of waves, and Verilator's source for writing them.
fn wave_parts(options: &BuildOptions) -> (&'static str, Option<&'static str>) {
    match options.waves {
        None => ("-DSPWSIM_PLAIN", None),
        Some(WaveFormat::Vcd) => ("-DSPWSIM_VCD", Some("verilated_vcd_c.cpp")),
        Some(WaveFormat::Fst) => ("-DSPWSIM_FST", Some("verilated_fst_c.cpp")),
    }
}

fn finish(command: &mut Command) -> Result<(), Error> {
    let output = run(command)?;
    if output.status.success() {
        return Ok(());
    }
    let text = String::from_utf8_lossy(&output.stderr);
    let telling = |line: &&str| {
        ["error", "undefined reference", "cannot find", "No space", "quota"]
            .iter()
            .any(|word| line.contains(word))
    };
    let cause = text.lines().find(telling).or(text.lines().last()).unwrap_or("");
    let help = if ["zlib.h", "lz4.h", "-lz", "-llz4"].iter().any(|word| cause.contains(word)) {
        "FST waves need zlib and LZ4 (on Debian: `apt install zlib1g-dev liblz4-dev`); VCD waves do not"
    } else if cause.contains("undefined reference") {
        "the design calls code outside itself, such as a DPI function; leave that out of `sources`"
    } else {
        "check the free memory and disk space; `spwsim doctor` checks the tools"
    };
    Err(Error::tool(format!("the C++ compiler failed ({}): {cause:.400}", output.status), help))
}
