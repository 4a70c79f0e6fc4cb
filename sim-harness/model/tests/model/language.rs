//! The model does what the RTL says, whichever scheduler it has.

use std::collections::HashSet;

use spwsim_model::{BuildOptions, Builder, Model, Scheduler};

use crate::{Project, assert_says, set, tick};

const DEVICE: &str = "kind: custom\ntop: core\nsources: [core.sv]\nsignals: {A: 8}\n\
                      inputs: {clk: SYSCLK, rst_n: RST_N, din: DIN, sin: SIN, a: A}\n";

/// A core with these items in it. `n` counts clocks, and `q` is for the items to drive.
fn core(outside: &str, items: &str) -> Project {
    let text = format!(
        "{outside}\nmodule core(input clk, rst_n, din, sin, input [7:0] a, output logic [31:0] q);
           logic [7:0] n = 0; always @(posedge clk) n <= n + 1;\n{items}\nendmodule"
    );
    Project::new(&[("device.yaml", DEVICE), ("core.sv", &text)])
}

fn build(project: &Project, lean: bool) -> Model {
    let builder = Builder::new().unwrap().with_lean_scheduler(lean);
    let model =
        builder.model(&project.device().unwrap().configurations[0], &BuildOptions::default());
    model.unwrap_or_else(|error| panic!("{error}"))
}

/// All that a model shows under random inputs, evaluated as seldom as it allows.
fn history(model: &Model) -> Vec<String> {
    let (instance, mut random) = (model.instantiate(1).unwrap(), fastrand::Rng::with_seed(1));
    let (clock, q) = (instance.clock("SYSCLK").unwrap(), instance.peek("q").unwrap());
    let mut seen = Vec::new();
    set(&instance, "RST_N", 1);
    let mut outcome = instance.eval();
    for turn in 0..600 {
        if outcome.is_err() {
            break;
        }
        instance.set_time(1000 * turn);
        clock.set(turn % 2 == 0);
        let moved = ["A", "DIN", "SIN"].get(random.usize(..8)).copied();
        moved.inspect(|signal| set(&instance, signal, random.u64(..)));
        outcome = match moved {
            Some("A") => instance.eval(),
            None if !clock.is_sensitive_to(turn % 2 == 0) => Ok(()),
            _ => instance.step(),
        };
        seen.push(format!("{:x} {}", q.get(), instance.take_output()));
    }
    seen.push(format!("{:?} {}", outcome.and_then(|()| instance.finish()), instance.take_output()));
    seen
}

/// Holds the default model against one that is all Verilator's, and gives how the run ended.
#[track_caller]
fn agree(outside: &str, items: &str, scheduler: Scheduler) -> String {
    let project = core(outside, items);
    let (fast, plain) = (build(&project, true), build(&project, false));
    assert_eq!(plain.scheduler(), Scheduler::Native);
    if crate::has_lean_scheduler() {
        assert_eq!(fast.scheduler(), scheduler);
    }
    let seen = history(&fast);
    assert_eq!(seen, history(&plain));
    assert!(seen.iter().collect::<HashSet<_>>().len() > 4, "it did next to nothing: {seen:?}");
    seen.last().unwrap().clone()
}

#[test]
fn synthesisable_code_with_its_checks_is_lean() {
    let outside = "
        interface bus; logic [7:0] data; modport source(output data); endinterface
        module sender(input clk, input [7:0] a, bus.source b); /* verilator no_inline_module */
          always_ff @(posedge clk) b.data <= b.data + a;
        endmodule";
    let items = "
        typedef struct packed {logic [3:0] high, low;} pair;
        function automatic logic [7:0] mix(pair p); return {p.low, ~p.high}; endfunction
        bus b(); sender u(clk, a, b);
        logic [7:0] latched, chosen, memory[4]; logic [199:0] wide; logic [3:0] pieces;
        always_latch if (din) latched = a;
        always_comb unique case (a[1:0]) 0: chosen = n; 1, 2: chosen = mix(a); 3: chosen = 0; endcase
        always_comb assert ({a, n} != 16'hFFFF);
        assign pieces[1:0] = a[1:0] ^ n[1:0]; assign pieces[3:2] = {din, sin};
        always @(posedge clk) begin
          memory[n[1:0]] <= latched + 8'($urandom); wide <= (wide << a[2:0]) + 200'(chosen);
          if (a[0]) $display(\"%0t %h\", $realtime, b.data);
        end
        assign q = {memory[a[1:0]], b.data, 4'($countones(wide)), pieces, chosen};
        final $error(\"left %0d\", n);";
    assert_says(&agree(outside, items, Scheduler::Lean), &["left 44"]);
}

#[test]
fn concurrent_assertions_keep_their_verdicts() {
    let holds = "assign q = 32'(n); logic one = 1; always @(posedge clk) one <= one | n[0];
        assert property (@(posedge clk) one);
        assert property (@(posedge clk) n > 1 |-> $past(n) == n - 8'd1 && $rose(n[0]) == n[0]);";
    let broken = "assert property (@(posedge clk) disable iff (!rst_n) n < 200) else $error(\"at %0d\", $sampled(n));";
    assert_says(&agree("", &format!("{holds}\n{broken}"), Scheduler::Native), &["at 200"]);
}

#[test]
fn force_is_left_to_verilator() {
    let items = "wire [7:0] w = a + n; assign q = 32'(w);
        always @(posedge clk) if (n[2:0] == 1) force w = 8'h55; else if (n[2:0] == 4) release w;";
    agree("", items, Scheduler::Native);
}

#[test]
fn foreign_calls_are_left_to_verilator() {
    let items = "import \"DPI-C\" function int toupper(int c); assign q = toupper(32'(a[6:0]));";
    agree("", items, Scheduler::Native);
}

#[test]
fn postponed_printing_is_left_to_verilator() {
    agree(
        "",
        "assign q = 0; initial $monitor(a); always @(posedge clk) $strobe(n);",
        Scheduler::Native,
    );
}

#[test]
fn events_and_queues_are_left_to_verilator() {
    let items = "event e; int list[$]; always @(posedge clk) if (a[0]) ->e;
        always @(e) begin list.push_back(1); q <= list.size(); end";
    agree("", items, Scheduler::Native);
}

#[test]
fn input_logic_that_notices_how_often_it_runs_is_left_to_verilator() {
    agree("", "assign q = 32'($time) + 32'(a);", Scheduler::Native);
    agree("", "initial q = 0; always @(a) q = q + 32'(a);", Scheduler::Native);
}

#[test]
fn a_reset_from_a_register_acts_without_a_clock_and_other_registers_stay_random() {
    let project = core(
        "",
        "wire rx_clk = din ^ sin; logic enable, twice; logic [7:0] count, tied, free; logic [3:0] falls = 0;
         wire clear = !enable || !twice;
         always @(posedge clk or negedge rst_n) if (!rst_n) enable <= 0; else enable <= 1;
         always @(posedge rx_clk or negedge enable) if (!enable) twice <= 0; else twice <= 1;
         always @(posedge rx_clk or posedge clear) if (clear) count <= 8'h2A; else count <= count + 1;
         wire never = 0;
         always @(posedge never or negedge enable) if (!enable) tied <= 8'h17; else tied <= a;
         always @(posedge rx_clk) free <= a;
         always @(negedge rx_clk) falls <= falls + 1;
         assign q = {free, 4'b0, falls, tied, count};",
    );
    for lean in [true, false] {
        let (model, mut free) = (build(&project, lean), HashSet::new());
        for seed in 0..64 {
            let instance = model.instantiate(seed).unwrap();
            for reset in [1, 0] {
                set(&instance, "RST_N", reset);
                instance.eval().unwrap();
            }
            tick(&instance).unwrap();
            let q = instance.peek("q").unwrap().get();
            assert_eq!(q & 0xFF_FFFF, 0x172A, "seed {seed}");
            free.insert(q >> 24);
        }
        assert!(free.len() > 40, "{free:?}");
    }
}

#[test]
fn a_parameter_is_taken_as_written_or_refused() {
    let core = "package sizes; localparam int Depth = 4; endpackage
        module core #(int HZ = 1, int DEPTH = sizes::Depth, WIDTH = sizes::Depth,
          parameter logic [3:0] N = 1, parameter MODE = \"a\", parameter string FILE = \"\",
          parameter [15:0] TAG = \"ab\", parameter real GAIN = 1.0, parameter FREE = sizes::Depth) ();
        endmodule";
    let check = |parameters: &str| {
        let device =
            format!("kind: custom\ntop: core\nsources: [core.sv]\nparameters: {{{parameters}}}");
        let project = Project::new(&[("device.yaml", &device), ("core.sv", core)]);
        let ports = Builder::new().unwrap().ports(&project.device().unwrap().configurations[0]);
        ports.map_err(|error| project.relative(error))
    };
    check("HZ: 0xDEADBEEF, DEPTH: -5, N: -1, MODE: 2**4, FILE: 1.hex, TAG: xy, GAIN: 3").unwrap();
    check("HZ: true, N: 15, GAIN: 0.1, FREE: 5000000000").unwrap();
    for (parameters, cause) in [
        ("HZ: '50,000,000'", "character codes"),
        ("DEPTH: off", "character codes"),
        ("FREE: 2**4", "character codes"),
        ("N: 20", "`N` has 4 bits, and cannot hold 20"),
        ("N: 0x10", "cannot hold"),
        ("N: -9", "cannot hold"),
        ("HZ: 3000000000", "cannot hold"),
        ("HZ: 2.5", "cannot hold"),
        ("TAG: abc", "cannot hold"),
    ] {
        assert_says(&check(parameters).unwrap_err(), &["device.yaml:4:", cause]);
    }
}

#[test]
fn only_the_assertions_of_initial_blocks_outlast_being_turned_off() {
    let project = core("", "assign q = 0; initial assert (a == 0); always_comb assert (a == 2);");
    let model = build(&project, true);
    for value in [0, 1] {
        let instance = model.instantiate(1).unwrap();
        instance.set_assertions(false);
        set(&instance, "A", value);
        assert_eq!(instance.eval().is_ok(), value == 0);
    }
}
