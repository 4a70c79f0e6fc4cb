//! `spwsim init`.

mod file;
mod guess;

use std::path::{Path, PathBuf};

use spwsim_model::{Builder, Configuration, Language};
use spwsim_runner::seen_from;
use spwsim_script::{Quantity, Value};

use crate::{Refusal, Verdict, console};

/// Write a device file for your own core, from its ports
#[derive(clap::Args)]
pub(crate) struct Init {
    /// The core's Verilog, SystemVerilog and VHDL files, in any order
    #[arg(required = true, value_name = "SOURCES")]
    sources: Vec<PathBuf>,
    /// The top module or entity
    #[arg(long, value_name = "NAME")]
    top: String,
    /// A folder in which to look for included files
    #[arg(long, short = 'I', value_name = "DIR")]
    include: Vec<PathBuf>,
    /// A macro
    #[arg(long, short = 'D', value_name = "NAME[=TEXT]")]
    define: Vec<String>,
    /// Read `.v` files as SystemVerilog
    #[arg(long)]
    systemverilog: bool,
    /// The file to write
    #[arg(long, short, value_name = "FILE", default_value = "device.yaml")]
    out: PathBuf,
    /// Replace the file if it exists
    #[arg(long)]
    force: bool,
}

impl Init {
    pub fn execute(self) -> Result<Verdict, Refusal> {
        let out = self.out.display();
        if self.out.exists() && !self.force {
            let help = "name another with --out, or replace it with --force";
            return Err(Refusal::new(format_args!("{out} already exists"), help));
        }
        let mut configuration = Configuration::without_file("--top".as_ref());
        configuration.top = self.top.clone();
        configuration.sources = self.sources.clone();
        configuration.include_dirs = self.include.clone();
        configuration.defines = self.define.clone();
        configuration.language = self.systemverilog.then_some(Language::SystemVerilog);
        let parameters = configuration.declared_parameters()?;
        for parameter in parameters.iter().filter(|parameter| !parameter.has_default) {
            let text = file::chosen_value(parameter, &parameters).unwrap_or_default();
            let value = text.parse::<Quantity>().map_or_else(|_| text.as_str().into(), Value::from);
            configuration.parameters.insert(parameter.name.clone(), value);
        }
        let ports = Builder::new()?.ports(&configuration)?;

        let unwritable = |cause: &dyn std::fmt::Display| {
            Refusal::new(
                format_args!("cannot write {out}: {cause}"),
                "name another file with --out",
            )
        };
        let folder = Path::new(".").join(self.out.parent().unwrap_or("".as_ref()));
        let folder = folder.canonicalize().map_err(|cause| unwritable(&cause))?;
        let paths = |paths: &[PathBuf]| paths.iter().map(|path| seen_from(&folder, path)).collect();
        let lists = vec![
            ("sources", paths(&self.sources)),
            ("include_dirs", paths(&self.include)),
            ("defines", self.define.clone()),
        ];
        let core = file::Core {
            top: &self.top,
            systemverilog: self.systemverilog,
            lists,
            parameters: &parameters,
            ports: &ports,
        };
        let text = core.text();
        spwsim_report::write_whole(&self.out, text.as_bytes())
            .map_err(|cause| unwritable(&cause))?;

        console::print(format_args!(
            "Wrote {out}, with {} guesses for you to check.",
            text.matches(file::GUESS).count()
        ));
        for (number, line) in (1..).zip(text.lines()) {
            if let Some((_, missing)) = line.split_once(file::MISSING) {
                console::print(format_args!("{out}:{number}: still to write:{missing}"));
            }
        }
        let name = self.out.to_string_lossy();
        console::print(format_args!(
            "Then run: spwsim regress --device {}",
            shlex::try_quote(&name).unwrap_or_default()
        ));
        Ok(Verdict::Passed)
    }
}
