use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use spwsim_regmap::{GenerateOptions, Module, ReadOptions};
use spwsim_text::Source;

use crate::{data, load, parse};

fn map(module: &Module) -> Vec<(&str, u64, u64)> {
    module.interfaces[0].registers.iter().map(|r| (r.name.as_str(), r.address, r.reset())).collect()
}

const EXAMPLE: [(&str, u64, u64); 6] = [
    ("LINK", 0, 0x900),
    ("ROUTE_0", 0x10, 0xFF),
    ("ROUTE_1", 0x14, 0xFF),
    ("ROUTE_2", 0x18, 0xFF),
    ("ROUTE_3", 0x1C, 0xFF),
    ("TICK", 0x20, 0),
];

#[test]
fn json_reads_alike_however_it_was_saved() {
    let text = std::fs::read_to_string(data("example.json")).unwrap();
    let wide: Vec<u8> =
        format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let variants = [
        text.clone(),
        text.replace('\n', "\r\n"),
        text.replace(": ", ":\t").replace("  ", "\t"),
        text.replace(": ", ":").replace(", ", ",").replace('\n', ""),
        text.replace(": ", "\n:\n"),
        text.replace("Starts", r"\ud83d\ude80 \\ud83d \/ \u00b5"),
        text.replace("\"RW\"", "\"rw\"").replace("\"0xFF\"", "\"0B1111_1111\""),
    ];
    for bytes in variants.iter().map(String::as_bytes).chain([&wide[..]]) {
        let module = Module::parse(
            &Source::decode("a.json".as_ref(), bytes).unwrap(),
            &ReadOptions::default(),
        );
        assert_eq!(map(&module.unwrap_or_else(|errors| panic!("{errors}"))), EXAMPLE);
    }
}

#[test]
fn arrays_interleave_and_auto_resumes_after_the_last_copy() {
    let module = load(&data("every_kind.yaml"));
    let addresses: Vec<_> =
        map(&module).iter().map(|&(name, address, _)| format!("{name}@{address:X}")).collect();
    assert_eq!(
        addresses.join(" "),
        "stored@0 signal@4 push@10 pop@14 even_0@20 odd_0@24 even_1@28 odd_1@2C tick_0@30 tick_1@34 version@100"
    );
    assert_eq!(map(&module)[0].2, 1 | 0xFD << 3 | 5 << 12 | 33 << 15 | 9 << 23);
}

#[test]
fn unset_widths_are_the_least_that_fit() {
    let module = load(&data("extremes.yaml"));
    let widths: Vec<_> =
        module.interfaces.iter().map(|i| (i.address_width, i.data_width)).collect();
    assert_eq!(widths, [(1, 8), (2, 8), (33, 64), (12, 16)]);
}

const PLAIN: &str = "width: 8, access: RW, signal: unsigned, reset: 0, location: pif";
const FIELD: &str = "access: RW, signal: unsigned, reset: 0, description: d";

fn model(registers: &str) -> String {
    let registers = registers.replace("PLAIN", PLAIN).replace("FIELD", FIELD);
    format!(
        "name: m\ninterfaces:\n- name: i\n  type: SBI\n  dataWidth: 32\n  addressWidth: 8\n  registers: [{registers}]"
    )
}

fn only_error(text: &str) -> String {
    let errors = parse(text).err().unwrap_or_else(|| panic!("accepted: {text}"));
    assert_eq!(errors.iter().count(), 1, "{errors}");
    errors.to_string()
}

#[test]
fn each_rule_gives_one_error_with_its_path() {
    let plain = |from: &str, to: &str| model("{name: A, address: 0, PLAIN}").replace(from, to);
    let fields =
        |list: &str| model(&format!("{{name: A, address: 0, location: pif, fields: [{list}]}}"));
    let cases = [
        (plain("name: A, ", ""), "registers[0]: `name` is missing"),
        (plain("reset: 0, ", ""), "registers[0]: `reset` is missing"),
        (plain(", location: pif", ""), "registers[0]: `location` is missing"),
        (plain("width: 8", "width: 8, sumary: s"), "did you mean `summary`?"),
        (plain("RW", "WT"), "a trigger is `WO`"),
        (plain("unsigned", "integer"), "registers[0].signal: expected one of"),
        (plain("pif", "cpu"), "registers[0].location: expected one of"),
        (plain("SBI", "PCI"), "$.interfaces[0].type: expected one of"),
        (plain("unsigned", "std_logic"), "signal: this type has one bit, not 8"),
        (plain("unsigned", "boolean"), "signal: this type has one bit, not 8"),
        (plain("reset: 0", "reset: 256"), "reset: the reset value 256 does not fit"),
        (plain("unsigned, reset: 0", "signed, reset: -129"), "does not fit"),
        (plain("reset: 0", "reset: -1"), "only a `signed`"),
        (plain("reset: 0", "reset: 0xG"), "reset: `0xG` is not a number"),
        (plain("reset: 0", "reset: 1.5"), "reset: `1.5` is not a number"),
        (plain("width: 8", "width: 0"), "width: expected a whole number from 1 to 64"),
        (plain("width: 8", "width: 33"), "width: bit 32 is beyond the data width of 32"),
        (plain("dataWidth: 32", "dataWidth: 12"), "dataWidth: the data width of SBI is one of"),
        (plain("address: 0", "address: 2"), "address: this is not aligned"),
        (plain("address: 0", "address: 256"), "addressWidth: 8 address bits are too few"),
        (plain("address: 0", "address: '0:stride:2:6'"), "address: this is not aligned"),
        (plain("address: 0", "address: '0:stride:0'"), "COUNT of at least 1"),
        (plain("address: 0", "address: '0:stride:2:0'"), "STEP of 0"),
        (plain("address: 0", "address: '0:step:2'"), "address: expected `auto` or a number"),
        (plain("address: 0", "address: '0:stride:0xFFFFFFFFFF'"), "over the limit of 4096"),
        (plain("address: 0", "address: '0xFFFFFFFFFFFFFFFC:stride:2'"), "beyond a 64-bit address"),
        (plain("name: A", "name: 'a; b'"), "name: `a; b` cannot be a name"),
        (plain("name: A", "name: a__b"), "cannot be a name"),
        (plain("name: m", "name: Entity"), "$.name: `Entity` is reserved"),
        (plain("name: m", "name: join"), "`join` is reserved"),
        (plain("name: i", "name: core"), "`m_core` is a duplicate"),
        (plain("name: m", "name: m\nconfiguration: {hdl: {rtlPath: <home>x}}"), "the anchors are"),
        (
            plain("name: m", "name: m\nconfiguration: {hdl: {rtlPath: <config_file>x}}"),
            "no configuration file",
        ),
        (
            plain("name: m", "name: m\nconfiguration: {hdl: {headerTemplate: absent}}"),
            "cannot read",
        ),
        (model(""), "registers: expected a list of 1 to"),
        (model("7"), "registers[0]: expected `key: value` pairs"),
        (
            model("{name: A, address: 0, PLAIN}, {name: a, address: 4, PLAIN}"),
            "registers[1].name: the name `a` is a duplicate",
        ),
        (
            model("{name: A, address: '0:stride:2', PLAIN}, {name: A_1, address: 8, PLAIN}"),
            "`A_1` is a duplicate",
        ),
        (
            model("{name: A, address: '0:stride:2', PLAIN}, {name: A, address: 8, PLAIN}"),
            "`A` is a duplicate",
        ),
        (
            model("{name: A, address: '0:stride:4', PLAIN}, {name: B, address: 8, PLAIN}"),
            "B overlaps A_2 at 0x8",
        ),
        (fields("{name: F, position: '3:4', FIELD}"), "position: the highest bit comes first"),
        (fields("{name: F, position: '3-0', FIELD}"), "position: expected a bit"),
        (fields("{name: F, position: '32:1', FIELD}"), "position: bit 32 is beyond"),
        (fields("{name: F, position: 4000000000000, FIELD}"), "beyond the widest bus"),
        (
            fields("{name: F, position: '3:0', FIELD}, {name: G, position: 3, FIELD}"),
            "fields[1].position: this field overlaps `F`",
        ),
        (
            fields("{name: F, position: 0, FIELD}, {name: f, position: 1, FIELD}"),
            "fields[1].name: the name `A_f` is a duplicate",
        ),
        (
            fields("{name: F, position: 0, FIELD}").replace("fields", "reset: 0, fields"),
            "reset: a register with `fields` cannot",
        ),
        (
            fields("{name: F, position: 0, FIELD}").replace("location: pif, ", ""),
            "fields[0]: `location` is missing",
        ),
        (
            fields("{name: F, position: 0, FIELD}").replace(", description: d", ""),
            "`description` is missing",
        ),
        (
            "{\"name\": \"m\",\n \"interfaces\": [}".into(),
            "model.yaml:2:17: error: this is not JSON",
        ),
    ];
    for (text, expected) in cases {
        let error = only_error(&text);
        assert!(error.contains(expected), "{error}\nlacks: {expected}");
    }
}

#[test]
fn every_error_is_listed_in_file_order() {
    let text = model(
        "\n   {name: A, address: 3, PLAIN},\n   {name: a, address: x, PLAIN},\n   {name: C, address: 8, width: 8}",
    );
    let lines: Vec<_> = parse(&text).unwrap_err().iter().map(|error| error.place.line).collect();
    assert_eq!(lines, [8, 9, 9, 10, 10, 10, 10]);
}

#[test]
fn what_has_no_effect_is_a_warning() {
    let text = model("{name: A, address: 0, PLAIN, coreSignalProperties: {useWriteEnable: true}}")
        .replace("RW", "RO");
    let module =
        parse(&(text + "\nconfiguration: {documentation: {moduleTemplate: <model_file>map.docx}}"))
            .unwrap();
    assert_eq!(module.warnings.len(), 2, "{:?}", module.warnings);
}

proptest! {
    #![proptest_config(Config { cases: 200, rng_seed: RngSeed::Fixed(8), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_damaged_model_is_refused_or_generates(at in 0_usize..3000, length in 0_usize..6, with in "[-0-9a-z:,_ {}\\[\\]\"]{0,4}") {
        let mut text = std::fs::read_to_string(data("extremes.yaml")).unwrap();
        let at = at % (text.len() - length);
        text.replace_range(at..at + length, &with);
        match parse(&text) {
            Ok(module) => prop_assert!(module.generate(&GenerateOptions::default()).unwrap().files().count() > 0),
            Err(errors) => prop_assert!(errors.iter().all(|error| error.place.line > 0)),
        }
    }
}
