//! Projects as other tools keep them.

use std::fs;
use std::path::{Path, PathBuf};

use spwsim_device::Device;
use spwsim_device::project::{Design, Listing, Selection};
use tempfile::TempDir;

/// A core in two languages beside a test bench, an old copy and a file that nothing needs.
fn project(lists: &[(&str, &str)]) -> TempDir {
    let sources = [
        ("rtl/top.sv", "`include \"w.svh\"\nmodule top(input a); Sub #(`DEPTH) s(); endmodule"),
        ("inc/w.svh", "`define W 1"),
        ("rtl/macros.v", "`define DEPTH 4"),
        ("rtl/sub.vhd", "library tools; use tools.widths.all; entity sub is end;"),
        ("rtl/sub_rtl.vhd", "architecture rtl of sub is begin end;"),
        ("lib/widths.vhd", "package widths is end;"),
        ("rtl/spare.vhd", "library absent; use absent.types.all; entity spare is end;"),
        ("tb/top_tb.sv", "module top_tb; top t(); endmodule"),
        ("old/sub.vhd", "entity sub is end; architecture rtl of sub is begin end;"),
    ];
    let folder = TempDir::new().unwrap();
    for (name, text) in sources.iter().chain(lists) {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

fn names<'a>(folder: &Path, paths: impl IntoIterator<Item = &'a PathBuf>) -> Vec<String> {
    let name = |path: &PathBuf| path.strip_prefix(folder).unwrap().display().to_string();
    paths.into_iter().map(name).collect()
}

fn select(path: &Path) -> Result<(Listing, Selection), String> {
    let mut listing = Listing::default();
    listing.add_path(path).map_err(|error| error.to_string())?;
    let selection = Design::read(&listing, false).unwrap().select("top");
    let selection = selection.ok_or_else(|| listing.absent[0].to_string())?;
    Ok((listing, selection))
}

const NEEDED: [&str; 5] =
    ["lib/widths.vhd", "rtl/macros.v", "rtl/sub.vhd", "rtl/sub_rtl.vhd", "rtl/top.sv"];

#[test]
fn a_folder_gives_only_what_the_top_needs() {
    let folder = project(&[]);
    let (_, selection) = select(folder.path()).unwrap();
    let expected =
        ["rtl/macros.v", "lib/widths.vhd", "rtl/sub.vhd", "rtl/sub_rtl.vhd", "rtl/top.sv"];
    assert_eq!(names(folder.path(), &selection.sources), expected);
    assert_eq!(names(folder.path(), &selection.include_dirs), ["inc"]);
    let (name, taken, other) = selection.rivals.first().unwrap();
    assert_eq!(
        (name.as_str(), names(folder.path(), [taken, other])),
        ("sub", vec!["rtl/sub.vhd".into(), "old/sub.vhd".into()])
    );
    assert!(selection.missing.is_empty());
}

const FILE_LIST: &str =
    "// the core\r\n+incdir+inc +define+FAST=1\r\n-timescale 1ns/1ps\r\n-f rtl/more.f
    /* old/sub.vhd */ -work Tools lib\\widths.vhd";
const MORE: &str = "top.sv macros.v \"sub.vhd\" sub_rtl.vhd spare.vhd -f ../files.f";
const CORE: &str = "CAPI=2:
name: acme:spw:top:1.0
filesets:
  rtl:
    depend: ['>=acme:spw:tools:1.0']
    files: [rtl/top.sv, rtl/macros.v, rtl/sub.vhd, '!asic? (rtl/sub_rtl.vhd)', 'asic? (old/sub.vhd)',
            inc/w.svh: {is_include_file: true}, timing.sdc]
  old: {files: [old/sub.vhd]}
parameters: {FAST: {paramtype: vlogdefine, datatype: bool}}
targets: {default: {filesets: [rtl], toplevel: top, parameters: [FAST=true]}}";
const TOOLS: &str = "CAPI=2:\nname: acme:spw:tools:1.2\nfilesets: {all: {logical_name: tools, files: [widths.vhd]}}";
const XPR: &str = r#"<?xml version="1.0"?><Project><FileSets><FileSet Name="sources_1" Type="DesignSrcs">
  <File Path="$PPRDIR/rtl/top.sv"/><File Path="$PPRDIR/rtl/macros.v"/><File Path="$PPRDIR/rtl/sub_rtl.vhd"/>
  <File Path="$PPRDIR/rtl/sub.vhd"><FileInfo><Attr Name="Library" Val="xil_defaultlib"/></FileInfo></File>
  <File Path="$PPRDIR/lib/widths.vhd"><FileInfo><Attr Name="Library" Val="tools"/></FileInfo></File>
  <File Path="$PPRDIR/old/sub.vhd"><FileInfo><Attr Name="UserDisabled" Val="1"/></FileInfo></File>
  <Config><Option Name="VerilogDir" Val="$PPRDIR/inc"/><Define Name="FAST" Val="1"/></Config></FileSet>
  <FileSet Name="sim_1" Type="SimulationSrcs"><File Path="$PPRDIR/old/sub.vhd"/></FileSet></FileSets></Project>"#;
const QSF: &str = "# set_global_assignment -name VHDL_FILE old/sub.vhd
set_global_assignment -name SYSTEMVERILOG_FILE rtl/top.sv
set_global_assignment -name VERILOG_FILE \"rtl/macros.v\"
set_global_assignment -name VHDL_FILE rtl\\sub.vhd -hdl_version VHDL_2008
set_global_assignment -name VHDL_FILE rtl/sub_rtl.vhd
set_global_assignment -name QIP_FILE lib/tools.qip
set_global_assignment -name SEARCH_PATH inc
set_global_assignment -name VERILOG_MACRO \"FAST=1\"";
const QIP: &str = "set_global_assignment -library \"tools\" -name VHDL_FILE [file join $::quartus(qip_path) \"widths.vhd\"]";

#[test]
fn each_kind_of_list_gives_the_same_design() {
    let folder = project(&[
        ("files.f", FILE_LIST),
        ("rtl/more.f", MORE),
        ("top.core", CORE),
        ("lib/tools.core", TOOLS),
        ("top.xpr", XPR),
        ("top.qpf", "QUARTUS_VERSION = \"20.1\"\nPROJECT_REVISION = \"first\""),
        ("first.qsf", QSF),
        ("lib/tools.qip", QIP),
    ]);
    for list in ["files.f", "top.core", "top.xpr", "top.qpf"] {
        let (listing, mut selection) = select(&folder.path().join(list)).unwrap();
        selection.sources.sort();
        assert_eq!(names(folder.path(), &selection.sources), NEEDED, "{list}");
        assert_eq!(
            names(folder.path(), &selection.libraries["tools"]),
            ["lib/widths.vhd"],
            "{list}"
        );
        assert_eq!(names(folder.path(), &selection.include_dirs), ["inc"], "{list}");
        assert_eq!((selection.rivals.len(), listing.defines), (0, vec!["FAST=1".into()]), "{list}");
    }
}

#[test]
fn bender_and_vhdl_ls_are_read() {
    let manifest = "package: {name: top}
dependencies: {tools: {path: lib}, cells: {git: 'https://example.invalid/cells.git', version: 1.0}}
sources:
  - rtl/macros.v
  - {target: 'all(rtl, not(any(asic, fpga)))', files: [rtl/top.sv, rtl/sub.vhd, rtl/sub_rtl.vhd]}
  - {target: asic, files: [old/sub.vhd]}";
    let libraries = "[libraries]\ncore.files = ['rtl/*']\ntools.files = ['lib/**/*.vhd']\nunisim.files = ['/opt/none/*.vhd']";
    let folder = project(&[
        ("Bender.yml", manifest),
        ("lib/Bender.yml", "sources: [widths.vhd]"),
        ("vhdl_ls.toml", libraries),
    ]);
    for list in ["Bender.yml", "vhdl_ls.toml"] {
        let (_, mut selection) = select(&folder.path().join(list)).unwrap();
        selection.sources.sort();
        assert_eq!(names(folder.path(), &selection.sources), NEEDED, "{list}");
    }
}

#[test]
fn a_bad_list_names_its_line() {
    for (name, text, complaint) in [
        ("a.f", "rtl/top.sv\ngone.v", "a.f:2:1: error: there is no file"),
        (
            "a.f",
            "\n$SPWSIM_NOT_SET/top.sv",
            "a.f:2:1: error: the variable `SPWSIM_NOT_SET` is not set",
        ),
        ("a.f", "-f", "a.f:1:1: error: `-f` needs a word after it"),
        ("a.core", "CAPI=2:\nname: a", "has no `filesets`"),
        ("Bender.yml", "sources:\n- {target: 'all(rtl', files: []}", "Bender.yml:2:"),
        ("a.toml", "[libraries]\nwork.files = 3", "a.toml:2:"),
        ("a.xpr", "<Project>\n<FileSets></Project>", "a.xpr:2:"),
        (
            "a.qsf",
            "\nset_global_assignment -name VHDL_FILE gone.vhd",
            "a.qsf:2:1: error: there is no file",
        ),
    ] {
        let error = select(&project(&[(name, text)]).path().join(name)).unwrap_err();
        assert!(error.contains(complaint), "{error}");
    }
}

#[test]
fn a_device_file_follows_its_list() {
    let device = "kind: custom\ntop: top\nsources: [files.f]\ndefines: [FAST=2]";
    let folder = project(&[("files.f", FILE_LIST), ("rtl/more.f", MORE), ("device.yaml", device)]);
    let load = || {
        Device::load(&folder.path().join("device.yaml")).map(|mut it| it.configurations.remove(0))
    };
    let configuration = load().unwrap();
    assert_eq!((configuration.sources.len(), &configuration.defines), (5, &vec!["FAST=2".into()]));
    assert!(configuration.described_in().any(|file| file.ends_with("rtl/more.f")));

    fs::write(folder.path().join("rtl/more.f"), format!("{MORE} ../old/sub.vhd")).unwrap();
    assert!(load().unwrap_err().to_string().contains("both declare `sub`"));
}
