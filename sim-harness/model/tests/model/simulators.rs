//! GHDL and Icarus, behind the same interface as Verilator.

use std::fmt::Write;

use spwsim_model::{BuildOptions, Builder, Instance, Model, Simulator};

use crate::{Project, assert_says, get, set, tick};

const IEEE: &str = "library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;";

fn build(project: &Project, simulator: Simulator) -> Result<Model, String> {
    let builder = Builder::new().unwrap().with_simulator(simulator);
    let model =
        builder.model(&project.device().unwrap().configurations[0], &BuildOptions::default());
    model.map_err(|error| project.relative(error))
}

/// The same core in each language. `y` is `a` from 3 ns after the last rise, and `z` floats.
fn twins(mapping: &str) -> [(Project, Simulator); 2] {
    let vhdl = format!(
        "{IEEE} entity core is port (clk : in std_logic; a : in std_logic_vector(71 downto 0);
           y : out std_logic_vector(71 downto 0); z : out std_logic_vector(1 downto 0)); end;
         architecture plain of core is begin y <= a after 3 ns when rising_edge(clk); z <= \"Z1\"; end;"
    );
    let verilog = "module core(input clk, input [71:0] a, output reg [71:0] y, output [1:0] z);
                   always @(posedge clk) y <= #3 a; assign z = 2'bz1; endmodule";
    [("core.vhd", &*vhdl, Simulator::Ghdl), ("core.v", verilog, Simulator::Icarus)].map(
        |(file, text, simulator)| {
            let device = format!("kind: custom\ntop: core\nsources: [{file}]\n{mapping}");
            (Project::new(&[("device.yaml", &device), (file, text)]), simulator)
        },
    )
}

fn started(project: &Project, simulator: Simulator) -> Instance {
    let instance = build(project, simulator).unwrap().instantiate(1).unwrap();
    instance.eval().unwrap();
    instance
}

#[test]
fn unknown_bits_and_delays_reach_the_pins() {
    let mapping =
        "signals: {A: 72, MASKED: 2}\ninputs: {clk: SYSCLK, a: A}\noutputs: {MASKED: 'y[1:0] & z'}";
    for (project, simulator) in twins(mapping) {
        let instance = started(&project, simulator);
        assert_eq!((instance.model().simulator(), instance.is_four_valued()), (simulator, true));
        let [y, z] = ["y", "z"].map(|port| instance.peek(port).unwrap());
        let masked = instance.signal("MASKED").unwrap();
        assert_eq!((y.get(), y.unknown(), y.parts()[2].unknown()), (0, u64::MAX, 0xFF));
        assert_eq!((z.get(), z.unknown(), masked.unknown()), (1, 2, 3));

        instance.signal("A").unwrap().set_words(&[0xDEAD_BEE1, 2, 0xC3]);
        instance.set_time(10_000);
        tick(&instance).unwrap();
        assert_eq!((instance.run_until(12_999), y.unknown()), (Ok(None), u64::MAX));
        assert_eq!(instance.run_until(20_000), Ok(Some(13_000)));
        assert_eq!((y.words(), y.unknown()), (vec![0xDEAD_BEE1, 2, 0xC3], 0));
        assert_eq!((masked.get(), masked.unknown()), (1, 0), "0 & Z is known");
        assert_eq!(instance.run_until(20_000), Ok(None));
        instance.finish().unwrap();
    }
}

#[test]
fn an_output_that_the_mapping_feeds_back_reaches_its_input() {
    let mapping = "inputs: {clk: SYSCLK, a: \"{71'd3, z[0]}\"}\noutputs: {TIME_OUT: 'y[7:0]'}";
    for (project, simulator) in twins(mapping) {
        let instance = started(&project, simulator);
        tick(&instance).unwrap();
        instance.set_time(5000);
        instance.eval().unwrap();
        assert_eq!(get(&instance, "TIME_OUT"), 7);
    }
}

#[test]
fn a_mapping_that_does_not_fit_is_refused_at_its_line() {
    for (line, cause) in [
        ("a: TX_DATA", "`a` is 72 bits wide, but `TX_DATA` gives 9 bits"),
        ("a: {8{TX_DATA[9:1]}}", "[9:1]"),
        ("a: 1 +", "1 +"),
    ] {
        for (project, simulator) in twins(&format!("inputs:\n  clk: SYSCLK\n  {line}\n")) {
            assert_says(&build(&project, simulator).unwrap_err(), &["device.yaml:6:", cause]);
        }
    }
}

#[test]
fn each_simulator_refuses_the_other_language_and_coverage() {
    let [(vhdl, _), (verilog, _)] = twins("inputs: {clk: SYSCLK, a: 0}");
    assert_says(&build(&vhdl, Simulator::Icarus).unwrap_err(), &["cannot run VHDL", "`ghdl`"]);
    assert_says(
        &build(&verilog, Simulator::Ghdl).unwrap_err(),
        &["cannot run Verilog", "`icarus`"],
    );
    let builder = Builder::new().unwrap().with_simulator(Simulator::Ghdl);
    let options = BuildOptions { coverage: true, ..BuildOptions::default() };
    let refused = builder.model(&vhdl.device().unwrap().configurations[0], &options).unwrap_err();
    assert_says(&refused.to_string(), &["coverage"]);
}

#[test]
fn icarus_is_not_left_to_pass_over_a_fault() {
    for (parameters, items, causes) in [
        ("{N: 20}", "", ["device.yaml:4:", "cannot hold 20"]),
        ("{M: 2}", "", ["device.yaml:4:", "no parameter named `M`"]),
        ("{}", "`include \"absent.svh\"", ["core.sv:", "absent.svh"]),
        ("{}", "wire w = 1 `ABSENT;", ["core.sv:2:", "ABSENT"]),
        ("{}", "absent u();", ["core.sv:2:", "absent"]),
        ("{}", "assert property (@(posedge clk) N > 1);", ["core.sv:2:", "__ICARUS__"]),
    ] {
        let device = format!(
            "kind: custom\ntop: core\nsources: [core.sv]\nparameters: {parameters}\ninputs: {{clk: SYSCLK}}"
        );
        let core = format!("module core #(parameter [3:0] N = 1) (input clk);\n{items}\nendmodule");
        let project = Project::new(&[("device.yaml", &device), ("core.sv", &core)]);
        assert_says(&build(&project, Simulator::Icarus).unwrap_err(), &causes);
    }
}

#[test]
fn icarus_sees_an_edit_to_a_header_and_lists_it() {
    let device = "kind: custom\ntop: core\nsources: [core.v]\noutputs: {TIME_OUT: bit}";
    let core = "`include \"k.vh\"\nmodule core(output [7:0] bit); assign bit = `K; endmodule";
    let project = Project::new(&[("device.yaml", device), ("core.v", core)]);
    let builder = Builder::new().unwrap().with_simulator(Simulator::Icarus);
    for value in [1, 2] {
        project.write("k.vh", format!("`define K {value}\n"));
        assert_eq!(project.output(&builder), value);
    }
    let files = builder.files_read(&project.device().unwrap().configurations[0]).unwrap();
    assert_eq!(files.iter().filter(|file| file.ends_with("k.vh")).count(), 1);
}

/// A random expression of that width, in which every operand has the width that Verilator wants.
fn expression(random: &mut fastrand::Rng, width: u32, depth: u32) -> String {
    let (choice, other, pick) = (random.u8(..12), random.u32(1..=16), random.usize(..60));
    let (low, signed) = (random.u32(..=16 - width), random.bool());
    if depth == 0 {
        return match choice {
            0 => format!("{width}'h{:x}", random.u32(..1 << width)),
            1 => format!("A[{low} +: {width}]"),
            _ => format!("{}[{}:{low}]", ["A", "B"][pick % 2], low + width - 1),
        };
    }
    let mut part = |width| expression(random, width, depth - 1);
    let of = |operators: &[&'static str]| operators[pick % operators.len()];
    let cast = if signed { "$signed" } else { "" };
    let comparisons = ["<", "<=", ">", ">=", "==", "!=", "===", "!=="];
    let text = match choice {
        0 | 1 => format!(
            "{} {} {} {} {}",
            part(width),
            of(&["+", "&", "^", "-"]),
            part(width),
            of(&["*", "|", "~^", "-", "+"]),
            part(width)
        ),
        2 => format!("{}{}", of(&["~", "-"]), part(width)),
        3 => format!("{} ? {} : {}", part(1), part(width), part(width)),
        4 => format!("{{{cast}({}) {} {}}}", part(width), of(&["<<", ">>", ">>>"]), part(3)),
        5 if width > 2 => format!(
            "{{{cast}({}) {} {cast}({{{}, 2'b01}})}}",
            part(width),
            of(&["/", "%"]),
            part(width - 2)
        ),
        6 => format!("{{{width}'({cast}({{{}}}))}}", part(other)),
        7 if width == 1 => format!("{}{}", of(&["&", "|", "^", "~&", "~|", "!"]), part(other)),
        8 if width == 1 => format!("{} {} {}", part(1), of(&["&&", "||"]), part(1)),
        9 if width == 1 => format!("{} inside {{[3'd1:3'd2], 3'd5}}", part(3)),
        10 if width == 1 => format!("B[{}]", part(4)),
        _ if width == 1 => {
            format!("{cast}({}) {} {cast}({})", part(other), of(&comparisons), part(other))
        }
        7 | 8 => format!("{{{width}{{{}}}}}", part(1)),
        _ => format!("{{{}, {}}}", part(1), part(width - 1)),
    };
    format!("({text})")
}

#[test]
fn the_mapping_means_to_ghdl_what_it_means_to_verilator() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut expressions = vec![(8, "LIMIT - 1".to_owned()), (16, "'1".into()), (4, "-2".into())];
    expressions.extend([
        (32, "$clog2(LIMIT) + $bits(B) + 2 ** 3".into()),
        (1, "$countones(A) > 8".into()),
        (9, "A[7:0] + B[7:0]".into()),
    ]);
    for width in (0..150).map(|index| if index % 3 == 0 { 1 } else { index % 16 + 1 }) {
        expressions.push((width, expression(&mut random, width, 3)));
    }
    let (mut signals, mut outputs) = (String::new(), String::new());
    for (index, (width, text)) in expressions.iter().enumerate() {
        write!(signals, ", E{index}: {width}").unwrap();
        writeln!(outputs, "  E{index}: \"{text}\"").unwrap();
    }
    let cores = [
        ("core.v", "module core; endmodule", Simulator::Verilator),
        (
            "core.vhd",
            "entity core is end; architecture none of core is begin end;",
            Simulator::Ghdl,
        ),
    ];
    let instances = cores.map(|(file, text, simulator)| {
        let device = format!(
            "kind: custom\ntop: core\nsources: [{file}]\nvalues: {{LIMIT: 100}}\n\
             signals: {{A: 16, B: 16{signals}}}\noutputs:\n{outputs}"
        );
        started(&Project::new(&[("device.yaml", &device), (file, text)]), simulator)
    });
    for _ in 0..40 {
        let values = [random.u64(..), random.u64(..)];
        for instance in &instances {
            set(instance, "A", values[0]);
            set(instance, "B", values[1]);
            instance.eval().unwrap();
        }
        for (index, (_, text)) in expressions.iter().enumerate() {
            let [expected, found] =
                instances.each_ref().map(|it| it.signal(&format!("E{index}")).unwrap());
            assert_eq!(
                (found.get(), found.unknown()),
                (expected.get(), 0),
                "{text} with {values:x?}"
            );
        }
    }
}
