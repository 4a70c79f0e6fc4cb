//! `spwsim explore`.

use crate::common::Folder;

#[test]
fn it_raises_no_false_alarm_and_does_not_depend_on_the_number_of_jobs() {
    let folder = Folder::new();
    let [one, two] = [1, 2]
        .map(|jobs| folder.spwsim(&format!("explore --scenarios 40 --seed 3 -j{jobs}")).passes());
    assert_eq!(one, two);
    for device in ["rmap-target", "router"] {
        folder.spwsim(&format!("explore --scenarios 4 --device {device}")).passes();
    }
}

#[test]
fn it_finds_a_fault_that_the_suite_misses_and_shrinks_it() {
    let folder = Folder::new();
    // The byte 74 reaches the host as 75 if it follows 2E.
    folder.copy(&["rtl", "cmd-scripts"]);
    let top = folder
        .read("rtl/codec/spw_codec.sv")
        .replace("RX_DATA,", "RX_DATA, output logic [8:0] BAD_DATA,");
    let fault = "logic [8:0] last;
        always_ff @(posedge SYSCLK) if (RX_READ) last <= RX_DATA;
        assign BAD_DATA = RX_DATA | 9'(last == 9'h2E && RX_DATA == 9'h74);
        endmodule";
    folder.write("rtl/codec/spw_codec.sv", top.replace("endmodule", fault));
    folder.edit("rtl/codec/device.yaml", "  RX_DATA: RX_DATA", "  RX_DATA: BAD_DATA");
    folder.spwsim("regress --config 10").passes();

    folder.spwsim("explore --seed 1 --scenarios 2000").fails_with("expected 74, got 75");
    let script = folder.read("spwsim-out/explore-1.cmd");
    assert!(script.lines().count() <= 20 && script.contains("2E 74"), "{script}");
    Folder::new().run(&script, "").passes();
}
