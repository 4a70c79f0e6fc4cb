//! The generated script, on the generated hardware.

use crate::with_model;

fn passes(bus: &str, language: &str) {
    let folder = with_model("every_kind.yaml");
    folder
        .spwsim(&format!("regmap every_kind.yaml --out 'o [1]' --bus {bus} --language {language}"))
        .exits(0);
    folder
        .spwsim("regress --device 'o [1]/sim/kinds_main.yaml' -j1 --no-rerun")
        .exits(0)
        .says("13 passed, 0 failed, 0 skipped");
}

macro_rules! each_bus_and_language {
    ($($name:ident: $bus:literal $language:literal,)*) => {$(
        #[test]
        fn $name() {
            passes($bus, $language);
        }
    )*};
}

each_bus_and_language! {
    sbi_in_systemverilog: "sbi" "sv",
    apb_in_systemverilog: "apb" "sv",
    axi4_lite_in_systemverilog: "axi4-lite" "sv",
    avalon_mm_in_systemverilog: "avalon-mm" "sv",
    sbi_in_vhdl: "sbi" "vhdl",
    apb_in_vhdl: "apb" "vhdl",
    axi4_lite_in_vhdl: "axi4-lite" "vhdl",
    avalon_mm_in_vhdl: "avalon-mm" "vhdl",
}

#[test]
fn the_extremes_pass_in_both_languages() {
    let folder = with_model("extremes.yaml");
    for (language, interfaces) in
        [("sv", ["narrow", "wide", "based"]), ("vhdl", ["bytes", "wide", "based"])]
    {
        folder
            .spwsim(&format!("regmap extremes.yaml --out {language} --language {language}"))
            .exits(0);
        for interface in interfaces {
            folder
                .spwsim(&format!(
                    "regress --device {language}/sim/extremes_{interface}.yaml -j1 --no-rerun"
                ))
                .exits(0)
                .says("0 failed, 0 skipped");
        }
    }
}

/// One model holds all the faults, each in a register of its own, so each must fail its own case.
#[test]
fn the_script_catches_faults_in_the_block() {
    let folder = with_model("every_kind.yaml");
    folder.spwsim("regmap every_kind.yaml --bus avalon-mm").exits(0);
    let faults = [
        ("stored", "(w1c_stored_field_q & ~write_data[26:23])", "4'h0"),
        ("signal", "write_to_signal ? write_data[25:22] : '0", "write_data[25:22]"),
        ("push", "write_to_push && write_mask[8:0] != '0", "write_to_push"),
        (
            "pop",
            "read && read_address == kinds_main_pkg::ADDR_POP",
            "(read || write) && read_address == kinds_main_pkg::ADDR_POP",
        ),
        ("even_0", "p2c_o.rw_even_0 = rw_even_0_q", "p2c_o.rw_even_0 = rw_even_0_q | 32'h8000"),
        ("even_1", "(rw_even_1_q & ~write_mask[31:0]) | ", ""),
        (
            "2",
            "write && write_address == kinds_main_pkg::ADDR_ODD_0",
            "write && write_address[8:2] >= 7'h09",
        ),
        ("1", "rw_odd_1_q <= 1'h0", "rw_odd_1_q <= 1'h1"),
    ];
    for (_, right, wrong) in faults {
        folder.edit("rtl/kinds_main.sv", right, wrong);
    }
    folder.spwsim("regress --device sim/kinds_main.yaml -j1 --no-rerun --out results").exits(1);
    let results = folder.json("results/results.json");
    let status = |id: &str| {
        let mut cases = results["cases"].as_array().unwrap().iter();
        cases.find(|case| case["id"] == format!("kinds_main.{id}")).unwrap()["status"].clone()
    };
    for (id, ..) in faults {
        assert_eq!(status(id), "failed", "{id}");
    }
    assert_eq!(status("version"), "passed");
}
