//! Where outputs go, and which files they may replace.

use std::fs;
use std::path::Path;

use spwsim_regmap::{GenerateOptions, Language, Module, ReadOptions};

use crate::{data, load, options};

/// The example, with a `configuration`, in `folder`.
fn example_with(folder: &Path, configuration: &str) -> std::path::PathBuf {
    let text = fs::read_to_string(data("example.json")).unwrap();
    let path = folder.join("spw.json");
    fs::write(&path, text.replacen('{', &format!("{{\"configuration\": {configuration},"), 1))
        .unwrap();
    path
}

#[test]
fn a_users_file_stops_the_whole_run() {
    let folder = tempfile::tempdir().unwrap();
    let header = folder.path().join("sw/spw_host.h");
    fs::create_dir(folder.path().join("sw")).unwrap();
    fs::write(&header, "mine").unwrap();
    let outputs = load(&data("example.json"))
        .generate(&options(folder.path(), Language::Vhdl, false))
        .unwrap();
    assert!(
        outputs.write().unwrap_err().to_string().contains("spw_host.h: error: this file is yours")
    );
    assert_eq!(fs::read_to_string(&header).unwrap(), "mine");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn generated_files_are_replaced_and_starting_points_are_not() {
    let folder = tempfile::tempdir().unwrap();
    let module = load(&data("example.json"));
    let initial = module.generate(&options(folder.path(), Language::SystemVerilog, true)).unwrap();
    initial.write().unwrap();
    let (block, core) =
        (folder.path().join("rtl/spw_host.sv"), folder.path().join("rtl/spw_core.sv"));
    fs::write(&block, fs::read_to_string(&block).unwrap() + "// changed").unwrap();
    fs::write(&core, "my core").unwrap();
    assert_eq!(initial.stale(), [&block]);
    assert_eq!(initial.write().unwrap_err().iter().count(), 2);

    module
        .generate(&options(folder.path(), Language::SystemVerilog, false))
        .unwrap()
        .write()
        .unwrap();
    assert!(initial.stale().is_empty());
    assert_eq!(fs::read_to_string(&core).unwrap(), "my core");
}

#[test]
fn the_model_overrides_the_configuration_file_and_anchors_hold() {
    let folder = tempfile::tempdir().unwrap();
    let root = folder.path();
    fs::create_dir(root.join("site")).unwrap();
    fs::write(root.join("site/licence.txt"), "verilator */ Acme\n").unwrap();
    let mut reading = ReadOptions::default();
    reading.configuration = Some(root.join("site/site.json"));
    let site = r#"{"hdl": {"rtlPath": "<config_file>a", "headerTemplate": "<config_file>licence.txt", "indentation": 8},
        "software": {"path": "<config_file>b"}, "interface": {"sbi": {"dataWidth": 16}}}"#;
    fs::write(root.join("site/site.json"), site).unwrap();
    let own = format!(
        r#"{{"hdl": {{"rtlPath": "<parent>c"}}, "documentation": {{"path": "<absolute>{}/d"}}}}"#,
        root.display()
    );
    let module = Module::load(&example_with(root, &own), &reading).unwrap();
    assert_eq!(module.interfaces[0].data_width, 32);

    module.generate(&GenerateOptions::default()).unwrap().write().unwrap();
    let block = fs::read_to_string(root.join("site/c/spw_host.sv")).unwrap();
    assert!(
        block.contains("\n// | verilator * / Acme\n")
            && block.contains("\n        input  logic clk_i")
    );
    assert!(root.join("site/b/spw_host.h").exists() && root.join("d/spw_register_map.md").exists());
}

#[test]
fn nothing_leaves_the_out_folder() {
    let folder = tempfile::tempdir().unwrap();
    let paths =
        r#"{"hdl": {"rtlPath": "<model_file>../../x"}, "software": {"path": "<absolute>/y"}}"#;
    let outputs = load(&example_with(folder.path(), paths))
        .generate(&options("out".as_ref(), Language::Vhdl, true))
        .unwrap();
    assert!(
        outputs
            .files()
            .all(|(path, _)| path.starts_with("out") && !path.to_string_lossy().contains(".."))
    );
    assert!(outputs.files().any(|(path, _)| path == Path::new("out/x/spw_host.vhd")));
}

#[test]
fn a_users_template_makes_a_document_that_is_replaced_until_it_is_edited() {
    let folder = tempfile::tempdir().unwrap();
    let model = example_with(
        folder.path(),
        r#"{"documentation": {"moduleTemplate": "<model_file>list.csv"}}"#,
    );
    let run = |template: &str| {
        fs::write(folder.path().join("list.csv"), template).unwrap();
        let outputs = load(&model).generate(&GenerateOptions::default());
        outputs.and_then(|outputs| outputs.write()).map_err(|errors| errors.to_string())
    };
    let document = folder.path().join("doc/spw_list.csv");
    run("first").unwrap();
    run("{% for r in interfaces[0].registers %}{{ r.name }},{{ r.globalAddress }},{{ r.access }}\
         {% for f in r.fields %},{{ f.position }}{% endfor %};{% endfor %}")
    .unwrap();
    let text = fs::read_to_string(&document).unwrap();
    assert!(
        text.starts_with("LINK,0x00,RW,0,15:8;ROUTE_0,0x10,RW;") && text.ends_with("TICK,0x20,WT;")
    );

    assert!(run("\n{{ nmae }}").unwrap_err().contains("list.csv:2:1: error: undefined value"));
    fs::write(&document, "edited").unwrap();
    assert!(run("third").unwrap_err().contains("this file is yours"));
}
