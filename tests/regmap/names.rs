//! Registers and fields by name.

use crate::common::{Finished, Folder};
use crate::with_model;

fn device(keys: &str) -> Folder {
    let folder = with_model("every_kind.yaml");
    folder.spwsim("regmap every_kind.yaml --bus apb").exits(0);
    folder.edit("sim/kinds_main.yaml", "prefix: \"\"", &format!("prefix: \"\", {keys}"));
    folder
}

fn run(script: &str) -> Finished {
    device("registers: ../every_kind.yaml").run(script, "--device sim/kinds_main.yaml")
}

#[test]
fn a_field_write_keeps_stored_fields_and_disturbs_no_others() {
    run("APB CHECK EVEN_1 DEADBEEF\nAPB CHECK Stored.Signed FD\nAPB WRITE stored.signed 42\n\
         APB CHECK 0 04805211\nAPB WRITE stored.field 1\nAPB POLL_UNTIL stored.field 8\n\
         APB READ stored.signed INTO value\nTB CHECK (value == 0x42)\nAPB CHECK stored.signed 2 MASK F")
    .passes();
    run("APB CHECK stored.signed FC").fails_with("expected FC, got FD");
}

#[test]
fn what_cannot_work_is_refused_before_simulation() {
    run("APB CHECK stored.singed 0\nAPB WRITE stored.reg 1\nAPB CHECK stored.wire 0\nAPB WRITE stored.in 2")
        .is_refused_with("did you mean `STORED.SIGNED`?")
        .says("test.cmd:2:11: error: this field is read-only")
        .says("test.cmd:3:11: error: this field is write-only")
        .says("2 does not fit in the 1 bits");
}

#[test]
fn a_base_address_moves_the_names_alone() {
    let folder = device("registers: ../every_kind.yaml, interface: main, base_address: 0x100");
    folder
        .run("APB CHECK stored 0102\nAPB CHECK 100 0102", "--device sim/kinds_main.yaml")
        .passes();
    folder.edit("every_kind.yaml", "type: SBI", "type: PCI");
    folder
        .spwsim("check test.cmd --device sim/kinds_main.yaml")
        .is_refused_with("$.interfaces[0].type");
}
