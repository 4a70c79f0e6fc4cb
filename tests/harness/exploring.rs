//! `spwsim explore`.

use crate::common::Folder;

#[test]
fn it_raises_no_false_alarm_and_does_not_depend_on_the_number_of_jobs() {
    let folder = Folder::new();
    let [one, two] = [1, 2].map(|jobs| folder.spwsim(&format!("explore --scenarios 40 --seed 3 -j{jobs}")).passes());
    assert_eq!(one, two);
    for device in ["rmap-target", "router"] {
        folder.spwsim(&format!("explore --scenarios 4 --device {device}")).passes();
    }
}

#[test]
fn it_finds_a_fault_that_the_suite_misses_and_shrinks_it() {
    let folder = Folder::new();
    // The byte 74 reaches the host as 75 if it follows 2E.
    folder.copy(&["rtl", "cmd-scripts"]).write(
        "rtl/codec/faulty.sv",
        "module faulty(input SYSCLK, input RX_READ, input [8:0] good, output [8:0] bad);
           logic [8:0] last;
           always_ff @(posedge SYSCLK) if (RX_READ) last <= good;
           assign bad = good | 9'(last == 9'h2E && good == 9'h74);
         endmodule",
    );
    let top = folder.read("rtl/codec/spw_codec.sv");
    let planted = "logic [8:0] bad;\n  faulty u_faulty (.SYSCLK, .RX_READ, .good(RX_DATA), .bad);\nendmodule";
    folder.write("rtl/codec/spw_codec.sv", top.replace("endmodule", planted));
    folder.edit("rtl/codec/device.yaml", "  RX_DATA: RX_DATA", "  RX_DATA: core.bad");
    folder.spwsim("regress --config 10").passes();

    folder.spwsim("explore --seed 1 --scenarios 2000").fails_with("expected 74, got 75");
    let script = folder.read("spwsim-out/explore-1.cmd");
    assert!(script.lines().count() <= 20 && script.contains("2E 74"), "{script}");
    Folder::new().run(&script, "").passes();
}
