//! `spwsim doctor`.

use std::path::Path;

use spwsim_model::{BuildOptions, Builder, Device, cache_directory, tool_versions};
use spwsim_runner::shipped;

use crate::{Refusal, Verdict, console};

/// Check the tools and the cache by building a small model
#[derive(clap::Args)]
pub(crate) struct Doctor;

impl Doctor {
    pub fn execute(self) -> Result<Verdict, Refusal> {
        let line = |name: &str, text: &dyn std::fmt::Display| {
            console::print(format_args!("{name:<10} {text}"))
        };
        line("spwsim", &env!("CARGO_PKG_VERSION"));
        let (tools, mut problems) = (tool_versions(), Vec::new());
        for (name, version) in [("verilator", tools.verilator), ("compiler", tools.compiler)] {
            line(name, &version.as_deref().unwrap_or("MISSING"));
            problems.extend(version.err().map(|error| error.to_string()));
        }
        let optional = [
            ("ghdl", tools.ghdl, "VHDL cores"),
            ("iverilog", tools.iverilog, "`--simulator icarus`"),
            ("yosys", tools.yosys, "`mutate`, `crossings` and `--netlist`"),
        ];
        for (name, version, purpose) in optional {
            let missing = |error| format!("not found; {purpose} will need it\n    {error}");
            line(name, &version.unwrap_or_else(missing));
        }
        line("cache", &cache_directory().display());
        if !problems.is_empty() {
            return Err(Refusal(problems.join("\n")));
        }
        line("shipped", &Path::new(".").join(shipped::root()?).canonicalize()?.display());
        build_a_model()?;
        line("models", &"build and load");
        Ok(Verdict::Passed)
    }
}

fn build_a_model() -> Result<(), Refusal> {
    let folder = tempfile::tempdir()?;
    std::fs::write(
        folder.path().join("probe.v"),
        "module probe(input a, output y); assign y = a; endmodule\n",
    )?;
    let device = "name: probe\nkind: custom\ntop: probe\nsources: [probe.v]\ninputs: {a: RST_N}\n";
    std::fs::write(folder.path().join("device.yaml"), device)?;
    let device = Device::load(&folder.path().join("device.yaml"))?;
    Builder::new()?
        .model(&device.configurations[0], &BuildOptions::default())?
        .instantiate(0)?
        .eval()?;
    Ok(())
}
