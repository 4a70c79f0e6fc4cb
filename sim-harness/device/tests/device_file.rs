//! Device files, through the public interface.

mod project;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use spwsim_device::{Device, Edition, Kind};
use spwsim_text::yaml::Node;
use spwsim_text::{Quantity, Source, Value};

use project::{Project, assert_says};

const CODEC: &str = "\
name: acme-link
kind: codec
top: acme_link
sources: [rtl/*.v]
parameters: {CLK_HZ: 100_000_000, MODE: Fast, RATIO: 0.5, MASK: 8'hF0, SMALL: true, TAG: \"7\"}
enumerations: {MODE: {SLOW: 1, FAST: 2}}
clocks: {SYSCLK: 100 MHz}
limits:
  max_receive_rate: 50 Mb/s  # a comment
  receive_buffer: 64
inputs:
  clk: SYSCLK
  rst: !RST_N
  wires: {DIN, SIN}
  control: {LINK_START, TX_WRITE, TX_DATA[8:0], RX_READ}
outputs:
  DOUT: dout
  SOUT: &sout
  TX_FULL: |full
  RX_DATA: flag ? 9'h100 : {1'b0, byte} # a comment
  RX_EMPTY: \"~valid\"
";

fn project(device: &str) -> Project {
    Project::new(&[("device.yaml", device), ("rtl/b.v", ""), ("rtl/a.v", ""), ("rtl/.#a.v", "")])
}

fn errors(from: &str, to: &str) -> String {
    assert!(CODEC.contains(from));
    project(&CODEC.replace(from, to)).device().unwrap_err()
}

#[test]
fn reads_every_kind_of_value() {
    let project = project(CODEC);
    let device = project.device().unwrap();
    assert_eq!(
        (&*device.name, device.kind, device.default_configuration),
        ("acme-link", Kind::Codec, 1)
    );
    let configuration = &device.configurations[0];
    assert_eq!(configuration.sources, ["rtl/a.v", "rtl/b.v"].map(|name| project.root.join(name)));
    let parameters: Vec<_> = configuration.parameters.values().map(Value::to_string).collect();
    assert_eq!(parameters, ["100000000", "2", "0.5", "240", "1", "7"]);
    assert_eq!(configuration.parameters["TAG"], "7".into());
    assert_eq!(configuration.values["SLOW"], Value::integer(1));
    assert_eq!(configuration.clocks["SYSCLK"], Quantity::picoseconds(10_000));
    assert_eq!(configuration.limits.receive_buffer, Some(64));
    assert_eq!(configuration.links, [1]);
}

#[test]
fn a_matrix_overrides_keys_and_has_its_own_paths() {
    let project =
        project(&format!("{CODEC}configurations: test/matrix.yaml\ndefault_configuration: 7\n"));
    project.write("test/slow.cmd", "");
    project.write(
        "test/matrix.yaml",
        "- &first {limits: {receive_buffer: 8}, links: 2-4}\n\
         - {<<: *first, id: 7, links: 2, parameters: {MODE: SLOW}, setup: slow.cmd, scripts: ['*.cmd']}\n",
    );
    let device = project.device().unwrap();
    let [first, second] = &device.configurations[..] else { panic!("{device:?}") };
    assert_eq!((first.number, second.number, device.default_configuration), (1, 7, 7));
    assert_eq!((&first.links, &second.links), (&vec![2, 3, 4], &vec![1, 2]));
    assert_eq!(second.limits, first.limits);
    assert_eq!(first.limits.max_receive_rate, Some("50 Mb/s".parse().unwrap()));
    assert_eq!(
        [first, second].map(|each| each.parameters["MODE"].as_integer()),
        [Some(2), Some(1)]
    );
    assert_eq!(second.parameters.len(), 6);
    assert_eq!(second.scripts, [project.root.join("test/slow.cmd")]);
    assert_eq!((first.setup.as_ref(), second.setup.as_ref()), (None, second.scripts.first()));

    project.write("other.yaml", "format: 1\nconfigurations: [{id: 3}]");
    let load = || Device::load_with_matrix(&device.path, &project.root.join("other.yaml"));
    assert_eq!(load().unwrap().default_configuration, 3);
    project.write("other.yaml", "- id: 2\n- {}");
    assert_says(
        &project.relative(load().unwrap_err()),
        &["other.yaml:2:3", "two configurations numbered 2"],
    );
    project.write("other.yaml", "");
    assert_says(&load().unwrap_err().to_string(), &["lists no `configurations`"]);
}

#[test]
fn files_read_alike_however_they_are_saved() {
    let project = project(CODEC);
    let summary = || {
        let configuration = project.device().unwrap().configurations.remove(0);
        (
            configuration.sources,
            configuration.parameters,
            configuration.clocks,
            configuration.limits,
        )
    };
    let expected = summary();
    let utf16 = format!("\u{FEFF}{CODEC}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [
        utf16,
        format!("\u{FEFF}---\n{}\n\t\n", CODEC.replace('\n', " \r\n\r\n")).into_bytes(),
        CODEC.replace("\n  ", "\n\t").into_bytes(),
        CODEC
            .replace("limits", "Limits")
            .replace("SYSCLK", "sysclk")
            .replace("rtl/", "rtl\\")
            .into_bytes(),
    ] {
        project.write("device.yaml", bytes);
        assert_eq!(summary(), expected);
    }
}

#[test]
fn every_error_is_shown_with_its_place_and_the_nearest_name() {
    let text = CODEC.replace("clocks", "clokcs").replace("receive_buffer", "recieve_buffer");
    let text = text.replace("Fast", "Fats").replace("RX_EMPTY", "RX_EMTY").replace("*.v", "*.sv");
    assert_says(
        &project(&text).device().unwrap_err(),
        &[
            "device.yaml:7:1: error: unknown key `clokcs`",
            "did you mean `clocks`?",
            "device.yaml:10:3",
            "did you mean `receive_buffer`?",
            "device.yaml:5:41",
            "did you mean `FAST`?",
            "device.yaml:21:3",
            "did you mean `RX_EMPTY`?",
            "device.yaml:4:11: error: no file matches `rtl/*.sv`",
        ],
    );
}

#[test]
fn wrong_values_are_refused() {
    for (from, to, expected) in [
        ("100 MHz", "100", "7:18: error: expected a frequency or a period"),
        ("50 Mb/s", "-50 Mb/s", "expected a bit rate"),
        ("kind: codec", "kind: codex", "did you mean `codec`?"),
        ("kind: codec", "format: 2", "only `format: 1`"),
        ("kind: codec", "top: again", "3:1: error: `top` is given twice"),
        ("kind: codec", "links: 4-1", "expected a number of links"),
        ("kind: codec", "default_configuration: 2", "there is no configuration 2"),
        ("kind: codec", "host: {receive_clock: RDCLK}", "RDCLK, which is not mapped"),
        ("top: acme_link", "top: a; b", "is not a name"),
        ("top: acme_link\n", "", "needs `top`"),
        ("clocks: {SYSCLK: 100 MHz}\n", "", "SYSCLK is used but has no frequency"),
        ("  DOUT: dout\n", "", "`outputs` does not map DOUT"),
        ("dout\n", "dout; assign x = 1\n", "17:9: error: `;` does not belong"),
        ("dout\n", "(dout\n", "lacks a `)`"),
        ("[rtl/*.v]", "[rtl/*.v", "this is not YAML"),
        ("sources:", "// the RTL\nsources:", "is a comment, start it with `#`"),
    ] {
        assert_says(&errors(from, to), &[expected]);
    }
}

#[test]
fn in_braces_what_yaml_would_misread_is_named() {
    for (value, reading) in
        [("!RST_N", "as a tag"), ("{a, b}", "as a map"), ("&a ^ b", "as an anchor")]
    {
        let entry = format!("configurations: [{{inputs: {{rst: {value} }}}}]");
        assert_says(
            &errors("kind: codec", &entry),
            &["device.yaml:2:", reading, "in double quotes"],
        );
    }
}

#[test]
fn a_waiver_names_one_line_by_its_code() {
    let waivers = |entry: &str| {
        let project = project(&format!("{CODEC}waivers: [{{{entry}}}]"));
        project.write("rtl/a.v", "a <= 0;\nb <= 0;\n");
        let waivers = project.device().unwrap().waivers().map_err(|errors| errors.to_string())?;
        Ok::<_, String>(project.relative(format_args!("{:?}", waivers[0].waived)))
    };
    assert_eq!(waivers("file: rtl/a.v, code: b<=0, reason: r").unwrap(), "Line(\"rtl/a.v\", 2)");
    assert!(waivers("file: rtl/a.v, code: <= 0, line: 1, reason: r").unwrap().ends_with(" 1)"));
    for (entry, expected) in [
        ("file: rtl/a.v, code: <= 0, reason: r", "more than one line: 1 and 2"),
        ("file: rtl/a.v, code: b <= 0, line: 1, reason: r", "stale waiver"),
        ("file: rtl/a.v, code: b <= 0", "needs a `reason`"),
        ("file: rtl/a.v, reason: r", "either `file` and `code`, or `bin`"),
    ] {
        assert_says(&waivers(entry).unwrap_err(), &["device.yaml:22:", expected]);
    }
}

#[test]
fn endless_files_are_refused() {
    let mut bomb = "a0: &a0 [x, x]\n".to_owned();
    (1..40).for_each(|n| bomb += &format!("a{n}: &a{n} [*a{0}, *a{0}]\n", n - 1));
    assert_says(&project(&bomb).device().unwrap_err(), &["over the limits"]);
    assert!(project(&"- ".repeat(10_000)).device().is_err());
    assert!(project("a: &a [*a]").device().is_err());
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn an_unquoted_expression_is_read_as_written(expression in "[a-z!~&|{(][a-z0-9!~&|^{}()\\[\\]:?,' ]{0,20}[a-z})]") {
        let source = Source::new("a.yaml".as_ref(), &format!("inputs:\n  port: {expression} # note"));
        let root = Node::parse(source, &["inputs"]).unwrap();
        prop_assert_eq!(root.entries().unwrap()[0].1.entries().unwrap()[0].1.text().unwrap(), expression);
    }

    #[test]
    fn a_damaged_file_loads_or_names_itself(at in 0..CODEC.len(), insert in "[ -~\t\né]{1,3}") {
        let result = project(&format!("{}{insert}{}", &CODEC[..at], &CODEC[at + 1..])).device();
        prop_assert!(result.err().is_none_or(|error| error.starts_with("device.yaml")));
    }
}

#[test]
fn a_file_can_say_what_its_core_is_and_what_it_leaves_unmapped() {
    let plain = project(CODEC).device().unwrap().configurations.remove(0);
    assert_eq!((plain.edition, plain.shipped_rtl, plain.unmapped.len()), (None, false, 0));

    let keys = "Edition: Rev1\nshipped_rtl: yes\nunmapped: [tick_in, LINK-07]\nvalues: {gap: 2}\n";
    let given = project(&format!("{keys}{CODEC}")).device().unwrap().configurations.remove(0);
    assert_eq!((given.edition, given.shipped_rtl), (Some(Edition::Revision1), true));
    assert!(given.leaves_unmapped("TICK_IN") && given.leaves_unmapped("link-07"));
    assert!(!given.leaves_unmapped("TICK_OUT"));
    let places: Vec<_> = given.written_values().map(|(name, at)| (name, at.place().line)).collect();
    assert_eq!(places, [("gap", 4)]);

    assert_says(&errors("kind: codec", "edition: 2019"), &["device.yaml:2:10", "2008, rev1"]);
    assert_says(&errors("kind: codec", "shipped_rtl: ours"), &["`true` or `false`"]);
    assert_says(&errors("kind: codec", "unmapped: [[a]]"), &["expected a single value"]);
    assert_says(&errors("kind: codec", "unmapped: dout"), &["DOUT is listed as unmapped"]);
}
