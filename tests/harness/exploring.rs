//! `spwsim explore`.

use crate::common::Folder;

#[test]
fn it_raises_no_false_alarm_and_does_not_depend_on_the_number_of_jobs() {
    let folder = Folder::new();
    let [one, two] = [1, 2]
        .map(|jobs| folder.spwsim(&format!("explore --scenarios 40 --seed 3 -j{jobs}")).passes());
    assert_eq!(one, two);
    for device in ["rmap-target", "router", "dma-ring", "dma-list", "uart-bridge"] {
        folder.spwsim(&format!("explore --scenarios 4 --device {device}")).passes();
    }
}

#[test]
fn errors_in_a_devices_own_steps_point_at_its_file() {
    let folder = Folder::new();
    folder.copy(&["rtl", "cmd-scripts"]);
    let file = "rtl/host/uart_bridge.yaml";
    let sound = folder.read(file);
    for (old, new, complaint) in [
        ("drifts 980..1020", "drift 980..1020", "did you mean `DRIFTS`?"),
        ("drifts 980..1020", "drifts 980..1020 0..1", "takes 1"),
        ("980..1020", "1020..980", "`1020..980` is neither a range nor a choice"),
        ("explore.inc", "missing.inc", "there is no such file"),
        ("  steps:", "  step:", "`steps`"),
    ] {
        folder.write(file, sound.replace(old, new));
        let refusal = folder.spwsim("explore --device uart-bridge").is_refused_with(complaint);
        assert!(refusal.stderr.starts_with(file), "{}", refusal.stderr);
    }
    folder.write(file, sound.split("explore:").next().unwrap());
    folder.spwsim("explore --device uart-bridge").is_refused_with("give its steps under `explore`");
}

/// A copy of the shipped files, in which to plant a fault.
fn planted() -> Folder {
    let folder = Folder::new();
    folder.copy(&["rtl", "cmd-scripts"]);
    folder
}

/// The suite passes, and exploring fails with a short script that the sound device passes.
fn hunt(faulty: &Folder, device: &str, symptom: &str) -> String {
    faulty.spwsim(&format!("regress {device}")).passes();
    faulty.spwsim(&format!("explore {device} --seed 1 --scenarios 2000")).fails_with(symptom);
    let name = "spwsim-out/explore-1.cmd";
    let script = faulty.read(name);
    assert!(script.lines().count() <= 20, "{script}");
    planted().write(name, &script).spwsim(&format!("run {name} {device}")).passes();
    script
}

#[test]
fn it_finds_a_fault_that_the_suite_misses_and_shrinks_it() {
    let folder = planted();
    // The byte 74 reaches the host as 75 if it follows 2E.
    let top = folder
        .read("rtl/codec/spw_codec.sv")
        .replace("RX_DATA,", "RX_DATA, output logic [8:0] BAD_DATA,");
    let fault = "logic [8:0] last;
        always_ff @(posedge SYSCLK) if (RX_READ) last <= RX_DATA;
        assign BAD_DATA = RX_DATA | 9'(last == 9'h2E && RX_DATA == 9'h74);
        endmodule";
    folder.write("rtl/codec/spw_codec.sv", top.replace("endmodule", fault));
    folder.edit("rtl/codec/device.yaml", "  RX_DATA: RX_DATA", "  RX_DATA: BAD_DATA");
    let script = hunt(&folder, "--config 10", "expected 74, got 75");
    assert!(script.contains("2E 74"), "{script}");
}

#[test]
fn it_finds_a_fault_that_shows_only_in_a_later_step() {
    let folder = planted();
    // An end mark that comes while the link is down is forgotten, so the next packet is dropped too.
    folder.edit("rtl/host/spw_uart_bridge.sv", "ends ? open_q :", "ends ? open_q && running_o :");
    let script = hunt(&folder, "--device uart-bridge", "TB_SPWR_DATA_CHECK");
    assert!(script.contains("CALL loses_link") && script.matches("CALL").count() == 2, "{script}");
}

#[test]
fn it_finds_a_fault_that_lasts_one_cycle() {
    let folder = planted();
    // An EOP that is taken in the last cycle of Run loses the next packet.
    let file = "rtl/codec/spw_tx_queue.sv";
    let took = "logic took_q;
        always_ff @(posedge tx_clk_i) took_q <= tx_take_i && tx_data_o == 9'h100;
        assign dropping";
    folder.edit(file, "assign dropping", took);
    folder.edit(file, ": open_q && !closing_q", ": (open_q || took_q) && !closing_q");
    folder.spwsim("explore --config 10 --seed 1").fails_with("a whole packet was lost");
    let name = "spwsim-out/explore-1.cmd";
    planted().write(name, folder.read(name)).spwsim(&format!("run {name} --config 10")).passes();
}
