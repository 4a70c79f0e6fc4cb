//! `spwsim regmap`.

use std::path::PathBuf;

use spwsim_regmap::{Bus, GenerateOptions, Language, Module, ReadOptions};

use crate::{Refusal, Verdict, console};

/// Generate register blocks, headers, documents and a self-checking bench from a register model
#[derive(clap::Args)]
pub(crate) struct Regmap {
    /// The model, in JSON or YAML
    #[arg(required_unless_present = "module")]
    model: Option<PathBuf>,
    #[arg(long, hide = true, conflicts_with = "model")]
    module: Option<PathBuf>,
    /// Put every output under this folder [default: where the model says, or beside it]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The language of the hardware: sv or vhdl
    #[arg(long, alias = "lang", alias = "hdl", default_value = "sv")]
    language: Language,
    /// Use this bus in place of the model's: sbi, apb, axi4-lite or avalon-mm
    #[arg(long)]
    bus: Option<Bus>,
    /// A configuration file, which the model's own settings override
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Also write a top level and an empty core for you to edit, and scripts to compile and simulate
    #[arg(long)]
    initial: bool,
    /// Write nothing; exit with 1 if any output is missing or out of date
    #[arg(long)]
    check: bool,
    /// Leave out the register blocks
    #[arg(long)]
    no_rtl: bool,
    /// Leave out the benches, their scripts and their device files
    #[arg(long)]
    no_tb: bool,
    /// Leave out the C headers, the Rust constants and the SystemRDL
    #[arg(long)]
    no_sw: bool,
    /// Leave out the documents
    #[arg(long)]
    no_doc: bool,
    /// Print the address of every register
    #[arg(long)]
    debug: bool,
}

impl Regmap {
    pub fn execute(self) -> Result<Verdict, Refusal> {
        let mut reading = ReadOptions::default();
        (reading.configuration, reading.bus) = (self.config, self.bus);
        let module = Module::load(&self.model.or(self.module).unwrap_or_default(), &reading)?;
        module.warnings.iter().for_each(console::note);
        for interface in module.interfaces.iter().filter(|_| self.debug) {
            for register in &interface.registers {
                console::note(format_args!(
                    "{}.{} 0x{:X}",
                    interface.name, register.name, register.address
                ));
            }
        }

        let mut options = GenerateOptions::default();
        (options.out, options.language, options.initial) = (self.out, self.language, self.initial);
        (options.no_rtl, options.no_testbench) = (self.no_rtl, self.no_tb);
        (options.no_software, options.no_documents) = (self.no_sw, self.no_doc);
        let outputs = module.generate(&options)?;
        if self.check {
            let stale = outputs.stale();
            stale
                .iter()
                .for_each(|path| console::print(format_args!("{} is out of date", path.display())));
            return Ok(if stale.is_empty() { Verdict::Passed } else { Verdict::Failed });
        }
        outputs.write()?;
        outputs.files().for_each(|(path, _)| console::print(path.display()));
        Ok(Verdict::Passed)
    }
}
