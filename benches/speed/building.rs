//! The cost of building the codec's models, and of its regression.

use std::path::Path;
use std::process::Command;

use spwsim_model::{Configuration, Device};

use crate::measure::{Cost, Outcome, cost, row, spwsim, timed};
use crate::simulating::ROUNDS;

/// The configurations that stand for all in plain Verilator's time.
const SAMPLE: [u32; 3] = [10, 23, 65];

/// `verilator --build` as anyone would call it.
pub fn plain_verilator(configuration: &Configuration, folder: &Path) -> Command {
    let mut command = timed(std::env::var_os("VERILATOR").unwrap_or("verilator".into()));
    command.args(["--cc", "--build", "-Wno-fatal", "--top-module", &configuration.top]);
    command.args(configuration.parameters.iter().map(|(name, value)| format!("-G{name}={value}")));
    command.arg("--Mdir").arg(folder).args(&configuration.sources).env("OBJCACHE", "");
    command
}

fn times(cost: &Cost) -> String {
    format!("{:.1} s of processor time, {:.1} s on the clock", cost.processor, cost.wall)
}

pub fn against_plain_verilator() -> Outcome {
    let folder = tempfile::tempdir()?;
    let device = Device::load("rtl/codec/device.yaml".as_ref())?;
    let mut plain = 0.0;
    for configuration in SAMPLE.iter().filter_map(|&number| device.configuration(number)) {
        let objects = folder.path().join(configuration.number.to_string());
        plain +=
            cost(plain_verilator(configuration, &objects).args(["--exe", "--main"]))?.processor;
    }
    let plain = plain / SAMPLE.len() as f64 * device.configurations.len() as f64;

    let script = folder.path().join("idle.cmd");
    std::fs::write(&script, "UUT_STATUS SERIAL_DS VAL_NOW_EQUALS 0")?;
    let regress = |script: Option<&Path>| {
        let mut command = spwsim();
        command.env("SPWSIM_CACHE", folder.path().join("cache")).arg("regress");
        command.args(script.iter().flat_map(|script| [Path::new("--script"), script]));
        cost(command.arg("--out").arg(folder.path().join("out")))
    };
    let (empty, again, suite) = (regress(Some(&script))?, regress(Some(&script))?, regress(None)?);
    let built = again.output.lines().find(|line| line.contains(" built")).unwrap_or_default();
    row(
        "plain verilator --build, for every configuration",
        format_args!("{plain:.1} s of processor time"),
    );
    row("spwsim, from an empty cache", times(&empty));
    row("spwsim / plain", format_args!("{:.3}", empty.processor / plain));
    row("a second run", format_args!("{}; {built}", times(&again)));
    row("the whole regression, with the models cached", times(&suite));
    Ok(())
}

/// One RTL file of an exported copy is changed, and the suite runs in configuration 10.
pub fn from_an_edit_to_the_verdict() -> Outcome {
    let folder = tempfile::tempdir()?;
    cost(spwsim().arg("export").arg(folder.path()))?;
    let file = folder.path().join("rtl/codec/spw_link_fsm.sv");
    let original = std::fs::read_to_string(&file)?;
    let mut runs = Vec::new();
    for edit in 0..=ROUNDS {
        // It must reach the C++, or the stored library would be used again.
        let logic = format!("  initial $display(\"edit {edit}\");\nendmodule");
        std::fs::write(&file, original.replace("endmodule", &logic))?;
        let mut command = spwsim();
        command.current_dir(folder.path()).env("SPWSIM_CACHE", folder.path().join("cache"));
        runs.push(cost(command.args([
            "regress",
            "--device",
            "rtl/codec/device.yaml",
            "--config",
            "10",
        ]))?);
    }
    row("the first run, from an empty cache", times(&runs.remove(0)));
    let best = runs.iter().min_by(|one, other| one.wall.total_cmp(&other.wall));
    row("after an edit", times(best.ok_or("nothing ran")?));
    Ok(())
}

/// `SPWSIM_BEFORE` can name another release's command, to compare with.
pub fn first_verdict_on_the_largest_router() -> Outcome {
    let first_verdict = |mut command: Command| {
        let folder = tempfile::tempdir()?;
        let script = "TB_SPWR_CTRL[1] LINKSTART ON\nTB_SPWR_CTRL[31] LINKSTART ON\nTB WAIT 30 us
            TB_SPWR_DATA_CTRL[1] SEND 1 us 1F A5 EOP\nTB_SPWR_DATA_CHECK[31] EXPECT 10 us A5 EOP";
        std::fs::write(folder.path().join("first.cmd"), script)?;
        command.current_dir(folder.path()).env("SPWSIM_CACHE", folder.path().join("cache"));
        cost(command.args(["run", "first.cmd", "--device", "router", "--config", "7"]))
    };
    let ours = first_verdict(spwsim())?;
    row("32 ports, from an empty cache", times(&ours));
    if let Some(program) = std::env::var_os("SPWSIM_BEFORE") {
        let before = first_verdict(timed(program))?;
        row("the other release", times(&before));
        let (processor, wall) = (ours.processor / before.processor, ours.wall / before.wall);
        row("this / the other", format_args!("{processor:.2} and {wall:.2}"));
    }
    Ok(())
}
