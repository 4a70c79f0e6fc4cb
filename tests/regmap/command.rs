use crate::with_model;

#[test]
fn check_tells_a_stale_output_from_a_fresh_one() {
    let folder = with_model("example.json");
    folder.spwsim("regmap example.json --check").fails_with("spw_host.h is out of date");
    assert!(!folder.path("sw").exists());
    folder.spwsim("regmap example.json").exits(0).says("rtl/spw_host.sv");
    folder.spwsim("regmap example.json --check").exits(0);
    folder.edit("example.json", "\"reset\": 9", "\"reset\": 8");
    folder.spwsim("regmap example.json --check").fails_with("spw_host.sv is out of date");
}

#[test]
fn an_invalid_model_lists_every_error_and_writes_nothing() {
    let folder = with_model("example.json");
    folder.edit("example.json", "15:8", "8:15").edit("example.json", "\"WO\"", "\"W\"");
    folder
        .spwsim("regmap example.json --out out")
        .is_refused_with(
            "example.json:8:37: error: $.interfaces[0].registers[0].fields[1].position",
        )
        .says("example.json:12:63: error: $.interfaces[0].registers[2].access");
    assert!(!folder.path("out").exists());
}

#[test]
fn register_wizards_flags_work_and_a_second_initial_run_is_refused() {
    let folder = with_model("example.json");
    folder
        .spwsim("regmap -module example.json -initial -no-doc -no-sw -no-tb -debug")
        .exits(0)
        .says("host.TICK 0x20");
    assert!(
        folder.path("rtl/spw_core.sv").exists()
            && !folder.path("doc").exists()
            && !folder.path("tb").exists()
    );
    folder
        .spwsim("regmap example.json --initial")
        .is_refused_with("spw_core.sv: error: this file is yours");
}

#[test]
fn a_bus_may_be_named_as_register_wizard_names_it() {
    let folder = crate::common::Folder::new();
    let register = r#"{"name":"a","address":"auto","width":8,"access":"RW","signal":"unsigned","reset":0,"location":"pif"}"#;
    let interface = format!(r#"{{"name":"host","type":"AXI4Light","registers":[{register}]}}"#);
    folder.write("m.json", format!(r#"{{"name":"m","interfaces":[{interface}]}}"#));
    folder.spwsim("regmap m.json --out out").exits(0);
    let files = std::fs::read_dir(folder.path("out/rtl")).unwrap().flatten();
    let mut texts = files.flat_map(|file| std::fs::read_to_string(file.path()));
    assert!(texts.any(|text| text.contains("awvalid")));
}
