use spwsim_model::{BuildOptions, Builder, Interface};

use crate::{Project, assert_says, get, set};

const CORE: &str = "\
module core #(parameter WIDTH = 8) (input wire clk, input wire [WIDTH-1:0] di, output reg [7:0] do);
  wire [2:0] lint = di;
  always @(posedge clk) do <= #1 di;
endmodule
";
const DEVICE: &str = "\
kind: custom
top: core
sources: [my core.v]
parameters: {WIDTH: 8}
inputs:
  clk: SYSCLK
  di: TIME_IN
outputs:
  TIME_OUT: do
";

fn check(from: &str, to: &str) -> Result<Interface, String> {
    assert!(CORE.contains(from) || DEVICE.contains(from));
    let project = Project::new(&[
        ("my core.v", &CORE.replace(from, to)),
        ("device.yaml", &DEVICE.replace(from, to)),
    ]);
    let interface = Builder::new().unwrap().interface(&project.device()?.configurations[0]);
    interface.map_err(|error| project.relative(error))
}

#[test]
fn lint_delays_and_keywords_of_later_languages_do_not_stop_a_build() {
    assert_eq!(check("core", "core").unwrap().port("do").unwrap().width, 8);
    assert!(check("di: TIME_IN", "DI: WIDTH ? time_in : 0").is_ok());
    assert_says(&check("kind", "language: systemverilog\nkind").unwrap_err(), &["my core.v:1:"]);
}

#[test]
fn mapping_errors_point_into_the_device_file() {
    for (from, to, expected) in [
        ("  clk: SYSCLK\n", "", ["device.yaml:6:3", "`clk` of `core` is not connected"]),
        ("clk: SYSCLK", "clock: SYSCLK", ["device.yaml:6:3", "did you mean `clk`?"]),
        ("SYSCLK", "SYS_CLK", ["device.yaml:6:8", "did you mean `SYSCLK`?"]),
        ("TIME_OUT: do", "TIME_OUT: doo", ["device.yaml:9:13", "did you mean `do`?"]),
        ("di: TIME_IN", "do: TIME_IN", ["device.yaml:7:3", "is an output"]),
        (
            "TIME_IN",
            "TX_DATA",
            ["device.yaml:7:7", "`di` is 8 bits wide, but `TX_DATA` gives 9 bits"],
        ),
        ("TIME_IN", "~DIN", ["device.yaml:7:7", "do not match"]),
        ("TIME_IN", "TIME_IN[8:1]", ["device.yaml:7:7", "out of range"]),
        ("TIME_IN", "TIME_IN +", ["device.yaml:7:7", "syntax error"]),
        ("TIME_OUT: do", "RX_DATA: do", ["device.yaml:9:12", "9 bits wide"]),
        ("WIDTH: 8", "WIDTH: 7", ["device.yaml:7:7", "7 bits wide"]),
        ("WIDTH: 8", "WIDHT: 8", ["device.yaml:4:21", "did you mean `WIDTH`?"]),
        ("WIDTH: 8", "WIDTH: 8 ns", ["device.yaml:4:21", "cannot have a unit"]),
        ("top: core", "top: coer", ["device.yaml:2:6", "did you mean `core`?"]),
    ] {
        assert_says(&check(from, to).unwrap_err(), &expected);
    }
}

#[test]
fn source_errors_name_the_line_and_the_cure() {
    for (to, expected) in [
        ("wire wire;", "set `language: systemverilog`"),
        ("GTXE2_CHANNEL serial (.DRPCLK(clk));", "`stand_ins`"),
        ("`include \"gone.vh\"", "`include_dirs`"),
        ("wire x = `GONE;", "`defines`"),
    ] {
        let error = check("wire [2:0] lint = di;", to).unwrap_err();
        assert_says(&error, &["my core.v:2:", expected]);
        assert!(error.lines().count() <= 12, "{error}");
    }
}

#[test]
fn a_core_can_refuse_its_parameters() {
    let core = "module core #(parameter N = 1);\nif (N > 4) $error(\"N is too large\");\nendmodule";
    let project = Project::new(&[
        ("core.sv", core),
        ("device.yaml", "{kind: custom, top: core, sources: core.sv, parameters: {N: 5}}"),
    ]);
    let error = Builder::new().unwrap().interface(&project.device().unwrap().configurations[0]);
    assert_says(&project.relative(error.unwrap_err()), &["core.sv:2:", "N is too large"]);
}

#[test]
fn packages_defines_encodings_and_each_type_of_parameter_reach_the_design() {
    let core = "\u{FEFF}module core #(parameter real R = 0, parameter S = \"\", parameter longint L = 0, parameter int N = 0)\r\n\
                (output logic [7:0] q);\r\n\
                assign q = {R == 2.5, S == \"a b\", L == 64'sd5000000000, N == -3, 4'(later::BASE + `EXTRA)};\r\nendmodule";
    let project = Project::new(&[
        ("b.sv", "package later;\nlocalparam BASE = last::ONE + 1;\nendpackage"),
        ("c.sv", "package last;\nlocalparam ONE = 1;\nendpackage"),
        (
            "device.yaml",
            "kind: custom\ntop: core\nsources: '*.sv'\ndefines: {EXTRA: 3 + 1}\noutputs: {TIME_OUT: q}\n\
             parameters: {R: 2.5, S: a b, L: 5000000000, N: -3}",
        ),
    ]);
    project.write("a.sv", core.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    assert_eq!(project.output(&Builder::new().unwrap()), 0xF6);
}

#[test]
fn wires_are_indexed_by_port_number_and_shared_signals_are_poked_apart() {
    let project = Project::new(&[
        (
            "core.v",
            "module core(input a, b, c, output x, y); assign x = a; assign y = b ^ c; endmodule",
        ),
        (
            "device.yaml",
            "kind: custom\ntop: core\nsources: core.v\nlinks: 2-3\n\
             inputs:\n  a: DIN[3]\n  b: RST_N\n  c: RST_N\noutputs:\n  DOUT: {y, x}",
        ),
    ]);
    let model = Builder::new()
        .unwrap()
        .model(&project.device().unwrap().configurations[0], &BuildOptions::default());
    let instance = model.unwrap().instantiate(0).unwrap();
    set(&instance, "DIN", 0b10);
    instance.eval().unwrap();
    assert_eq!(get(&instance, "DOUT"), 0b01);
    let poke = instance.poke("b").unwrap();
    [poke.value, poke.enable.unwrap()].iter().for_each(|pin| pin.set(1));
    instance.eval().unwrap();
    assert_eq!(get(&instance, "DOUT"), 0b11);
}

#[test]
fn a_large_model_is_compiled_in_parts_that_work_together() {
    // Long messages make the code large, and cost the compiler little.
    let stage = |index: usize| {
        let (edge, next) = (["posedge", "negedge"][index % 2], index + 1);
        format!(
            "logic [7:0] s{next} = 0; always @({edge} clk) begin s{next} <= s{index} + 1;
             if (s{next} == 255) $display(\"{index}{}\"); end\n",
            "x".repeat(25_000)
        )
    };
    let stages: String = (0..100).map(stage).collect();
    let core = format!(
        "module core(input clk, output [7:0] q); wire [7:0] s0 = 0;\n{stages}assign q = s100; endmodule"
    );
    let device = "{kind: custom, top: core, sources: core.sv, inputs: {clk: SYSCLK}}";
    let project = Project::new(&[("core.sv", &core), ("device.yaml", device)]);
    let configuration = &project.device().unwrap().configurations[0];
    let model = Builder::new().unwrap().model(configuration, &BuildOptions::default()).unwrap();
    let instance = model.instantiate(1).unwrap();
    (0..60).for_each(|_| crate::tick(&instance).unwrap());
    assert_eq!(instance.peek("q").unwrap().get(), 100);
}
