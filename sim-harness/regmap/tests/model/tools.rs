//! Each output goes through the tool that it is meant for.

use std::fs;
use std::path::Path;
use std::process::Command;

use spwsim_regmap::{Bus, Language, Module, ReadOptions};

use crate::{data, load, options};

/// Text that tries to end its comment or string in each output, and then to be read as code.
const HOSTILE: &str = "verilator */ BROKEN /* \"; <% die %> `include \"x\" <script>BROKEN</script> | ]]> --> \
    {{ 7 * 7 }} [b] µ€ \u{202E}\u{2028}\u{1}\r\n```\n#error BROKEN ??/ \\";

fn run(folder: &Path, program: &str, arguments: &[&str]) -> String {
    let output = Command::new(program).args(arguments).current_dir(folder).output();
    let output = output.unwrap_or_else(|cause| panic!("{program}: {cause}"));
    let text = String::from_utf8_lossy(&output.stdout).into_owned();
    assert!(
        output.status.success(),
        "{program} {arguments:?}\n{text}{}",
        String::from_utf8_lossy(&output.stderr)
    );
    text
}

fn generated(module: &Module, language: Language) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    module.generate(&options(folder.path(), language, true)).unwrap().write().unwrap();
    folder
}

/// The model with every kind of field, and [`HOSTILE`] in every place that takes text.
fn hostile(bus: Bus) -> Module {
    let folder = tempfile::tempdir().unwrap();
    let quoted = serde_json::to_string(HOSTILE).unwrap().replace('\u{2028}', "\\u2028");
    let mut text = fs::read_to_string(data("every_kind.yaml")).unwrap();
    for plain in
        ["Every kind of field.", "Fields in the register block.", "One of each.", "With strobes"]
    {
        text = text.replace(plain, &quoted);
    }
    text += "configuration: {hdl: {headerTemplate: head}, software: {headerTemplate: head}}";
    fs::write(folder.path().join("head"), HOSTILE).unwrap();
    fs::write(folder.path().join("a--> b.yaml"), text).unwrap();
    let mut options = ReadOptions::default();
    options.bus = Some(bus);
    Module::load(&folder.path().join("a--> b.yaml"), &options)
        .unwrap_or_else(|errors| panic!("{errors}"))
}

fn modules() -> impl Iterator<Item = Module> {
    [Bus::Sbi, Bus::Apb, Bus::Axi4Lite, Bus::AvalonMm]
        .map(hostile)
        .into_iter()
        .chain([load(&data("extremes.yaml"))])
}

#[test]
fn verilator_and_yosys_accept_the_systemverilog() {
    for module in modules() {
        let (folder, name) = (generated(&module, Language::SystemVerilog), &module.name);
        run(folder.path(), "sh", &[&format!("sim/{name}_compile.sh")]);
        for interface in &module.interfaces {
            let unit = format!("{name}_{}", interface.name);
            let files =
                [format!("{name}_pif_pkg.sv"), format!("{unit}_pkg.sv"), format!("{unit}.sv")];
            let rtl = folder.path().join("rtl");
            run(&rtl, "verilator", &["--lint-only", "-Wall", &files[0], &files[1], &files[2]]);
            run(
                &rtl,
                "yosys",
                &[
                    "-q",
                    "-e",
                    ".",
                    "-p",
                    &format!("read_verilog -sv {}; proc; check -assert", files.join(" ")),
                ],
            );
        }
    }
}

#[test]
fn ghdl_accepts_the_vhdl() {
    for module in modules() {
        let (folder, name) = (generated(&module, Language::Vhdl), &module.name);
        run(folder.path(), "sh", &[&format!("sim/{name}_compile.sh")]);
        run(&folder.path().join("sim"), "ghdl", &["--synth", &format!("--work=lib_{name}"), name]);
    }
}

#[test]
fn the_header_compiles_with_the_right_values() {
    let folder = generated(&hostile(Bus::Sbi), Language::SystemVerilog);
    let program = "#include <assert.h>\n#include \"sw/kinds_main.h\"\n#include \"sw/kinds_main.h\"\n\
        static_assert(KINDS_MAIN_ODD_1 == 0x2C && KINDS_MAIN_EVEN_1_Reset == 0xDEADBEEF, \"\");\n\
        static_assert(KINDS_MAIN_STORED_SIGNED_Pos == 3 && KINDS_MAIN_STORED_END_Msk == 0x80000000, \"\");\n";
    fs::write(folder.path().join("use.c"), program).unwrap();
    for (language, standard) in [("-xc", "-std=c11"), ("-xc++", "-std=c++11")] {
        run(
            folder.path(),
            "gcc",
            &[language, standard, "-Wall", "-pedantic", "-Werror", "-fsyntax-only", "use.c"],
        );
    }
}

#[test]
fn the_rust_compiles_with_the_right_values() {
    let folder = generated(&hostile(Bus::Sbi), Language::SystemVerilog);
    let program = "//! Uses the constants.\n/// Them.\npub mod map { include!(\"sw/kinds_main.rs\"); }\n\
        const _: () = assert!(map::ODD_1 == 0x2C && map::reset::EVEN_1 == 0xDEADBEEF);\n\
        const _: () = assert!(map::shift::STORED_SIGNED == 3 && map::mask::STORED_SIGNED == 0x7F8);\n";
    fs::write(folder.path().join("use.rs"), program).unwrap();
    run(
        folder.path(),
        "rustc",
        &["--crate-type=lib", "--emit=metadata", "-Dwarnings", "-Dmissing_docs", "use.rs"],
    );
}

#[test]
fn systemrdl_compiler_reads_back_the_same_map() {
    let reader = data("../read_systemrdl.py");
    for module in [hostile(Bus::Sbi), load(&data("extremes.yaml"))] {
        let folder = generated(&module, Language::SystemVerilog);
        let (mut arguments, mut expected) = (vec![reader.display().to_string()], Vec::new());
        for interface in &module.interfaces {
            arguments.push(format!("sw/{}_{}.rdl", module.name, interface.name));
            for register in &interface.registers {
                expected.extend(register.fields.iter().map(|field| {
                    let name = field.name.as_ref().unwrap_or(&register.name);
                    let access =
                        match (field.is_readable(), field.is_writable(), field.is_read_write()) {
                            (_, _, true) => "rw",
                            (true, true, _) => "rw woclr",
                            (true, false, _) => "r",
                            (false, ..) => "w",
                        };
                    let (address, lsb, width, reset) =
                        (register.address, field.lsb, field.width, field.reset);
                    format!("{} {address} {name} {lsb} {width} {reset} {access}", register.name)
                }));
            }
        }
        let read = run(
            folder.path(),
            "python3",
            &arguments.iter().map(String::as_str).collect::<Vec<_>>(),
        );
        assert_eq!(read.lines().collect::<Vec<_>>(), expected);
    }
}

#[test]
fn text_stays_text_in_the_documents() {
    let folder = generated(&hostile(Bus::Sbi), Language::SystemVerilog);
    for name in ["map.md", "description.md", "map.html", "description.html"] {
        let text =
            fs::read_to_string(folder.path().join(format!("doc/kinds_register_{name}"))).unwrap();
        assert!(
            text.contains("&lt;script&gt;BROKEN")
                && text.contains("{{ 7")
                && !text.contains("<script"),
            "{text}"
        );
        assert_eq!(text.matches("-->").count(), 1);
        let cells = if name == "map.md" { 7 } else { 6 };
        assert!(
            text.lines()
                .filter(|line| line.starts_with('|'))
                .all(|line| line.matches('|').count() == cells)
        );
        assert!(!text.lines().any(|line| line.starts_with("```") || line.starts_with("#error")));
    }
}
