use spwsim_model::{Builder, Model};

use crate::{Project, assert_says, get, set, tick};

const CORE: &str = "\
module count #(parameter LAST = 7) (input clk, input rst, input step, output reg [2:0] n);
  always @(posedge clk or posedge rst)
    if (rst) n <= 0;
    else if (step) n <= n == LAST ? 3'd0 : n + 3'd1;
endmodule
module core #(parameter LAST = 7) (input clk, input rst, input step, output [7:0] q);
  wire [2:0] n;
  count #(LAST) u_count (clk, rst, step, n);
  wire never = n[2] & n[1];
  assign q = {4'd0, step & never, n};
endmodule
";
const DEVICE: &str = "\
kind: custom
top: core
sources: my core.v
parameters: {LAST: 4}
inputs: {clk: SYSCLK, rst: ~RST_N, step: TICK_IN}
outputs: {TIME_OUT: q}
";

fn trace(model: &Model) -> Vec<u64> {
    let instance = model.instantiate(1).unwrap();
    set(&instance, "RST_N", 1);
    instance.eval().unwrap();
    let step = |cycle: u64| {
        set(&instance, "RST_N", u64::from(cycle % 20 > 1));
        set(&instance, "TICK_IN", cycle & 1);
        tick(&instance).unwrap();
        get(&instance, "TIME_OUT")
    };
    (0..40).map(step).collect()
}

#[test]
fn mutants_are_selectable_and_only_harmless_ones_are_proved_equivalent() {
    let project = Project::new(&[("my core.v", CORE), ("device.yaml", DEVICE)]);
    let (device, builder) = (project.device().unwrap(), Builder::new().unwrap());
    let configuration = &device.configurations[0];
    let mutation = builder.mutation(configuration, 40, 1).unwrap();
    let mutants = mutation.mutants();
    assert_eq!(mutants.len(), 40);
    assert_eq!(builder.mutation(configuration, 40, 1).unwrap().mutants(), mutants);
    assert_ne!(builder.mutation(configuration, 40, 2).unwrap().key(), mutation.key());

    let models = mutation.batch(0..40).unwrap();
    let expected = trace(&models[0]);
    assert_eq!(expected[..13], [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 0, 0]);
    let prover = mutation.prover(&Vec::from_iter(0..40)).unwrap();
    let mut tally = [0, 0];
    for (index, mutant) in mutants.iter().enumerate() {
        assert_eq!(mutant.file, project.root.join("my core.v"));
        assert_eq!(mutant.instance, if mutant.line < 5 { "u_count" } else { "" });
        let (killed, proved) =
            (trace(&models[index + 1]) != expected, prover.is_equivalent(index, 5).unwrap());
        assert!(!(killed && proved), "{mutant:?}");
        assert!(proved || !prover.changes_nothing(index).unwrap(), "{mutant:?}");
        // The count never reaches 6, so this needs the reset and the reachable states.
        assert!(
            proved || mutant.line != 9 || !mutant.description.ends_with("stuck at 0"),
            "{mutant:?}"
        );
        tally[0] += usize::from(killed);
        tally[1] += usize::from(proved && mutant.line == 9);
    }
    assert!(tally[0] >= 25 && tally[1] >= 1, "{tally:?}");
}

#[test]
fn a_large_memory_is_no_bar_to_proofs_and_hides_no_fault() {
    let core = "\
module core #(parameter LAST = 0) (input clk, rst, step, output reg [7:0] q);
  reg [7:0] words [0:65535];
  reg [2:0] n;
  wire [7:0] word = step ? {5'd0, n} : ~{5'd0, n};
  always @(posedge clk) begin
    n <= rst ? 3'd0 : n + 3'd1;
    if (step && !rst) words[{13'd0, n}] <= word;
    q <= words[{13'd0, n ^ 3'd1}];
  end
endmodule";
    let project = Project::new(&[("my core.v", core), ("device.yaml", DEVICE)]);
    let (device, builder) = (project.device().unwrap(), Builder::new().unwrap());
    let mutation = builder.mutation(&device.configurations[0], 30, 1).unwrap();
    let (models, prover) =
        (mutation.batch(0..30).unwrap(), mutation.prover(&Vec::from_iter(0..30)).unwrap());
    let (expected, mut tally) = (trace(&models[0]), [0, 0]);
    for (index, mutant) in mutation.mutants().iter().enumerate() {
        let killed = trace(&models[index + 1])[12..] != expected[12..];
        let quickly = prover.changes_nothing(index).unwrap();
        let proved = quickly || prover.is_equivalent(index, 1).unwrap();
        assert!(!(killed && proved), "{mutant:?}");
        // That value is never written.
        let is_unused = mutant.line == 4 && mutant.description.contains("`~`");
        assert!(quickly || !is_unused, "{mutant:?}");
        tally[0] += usize::from(killed);
        tally[1] += usize::from(is_unused);
    }
    assert!(tally[0] >= 10 && tally[1] >= 1, "{tally:?}");
}

#[test]
fn registers_keep_their_initial_values_while_faults_are_off() {
    let core =
        "module core #(parameter LAST = 0) (input clk, rst, step, output reg [7:0] q = 8'hA6);
                always @(posedge clk) q <= {q[6:0], q[7]}; endmodule";
    let project = Project::new(&[("my core.v", core), ("device.yaml", DEVICE)]);
    let (device, builder) = (project.device().unwrap(), Builder::new().unwrap());
    let mutation = builder.mutation(&device.configurations[0], 60, 1).unwrap();
    let at_output = |mutant: &&spwsim_model::Mutant| mutant.description.contains("the value of");
    assert!(mutation.mutants().iter().filter(at_output).count() > 8);
    let sound = mutation.batch(0..mutation.mutants().len()).unwrap().remove(0);
    assert_eq!(trace(&sound)[..2], [0x4D, 0x9A]);
}

#[test]
fn code_that_yosys_cannot_read_is_named_by_its_line() {
    let core = CORE.replace("  wire never", "  always @(posedge clk) $stop;\n  wire never");
    let project = Project::new(&[("my core.v", &core), ("device.yaml", DEVICE)]);
    let (device, builder) = (project.device().unwrap(), Builder::new().unwrap());
    let error = builder.mutation(&device.configurations[0], 1, 1).err().unwrap();
    assert_says(&project.relative(error), &["my core.v", "Yosys cannot read this", "SYNTHESIS"]);
}
