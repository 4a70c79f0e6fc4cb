//! Coverage, waves and mutants on a user's VHDL, and a model that stops.

use crate::common::Folder;
use crate::tiny_entity;

/// Line 8 of the file.
const DECLARATIONS: &str = "signal total : signed(7 downto 0) := x\"00\"; \
    function less(n : signed) return signed is begin if n > 0 then return n - 1; end if; return n; end;";

/// Lines 10 to 18 of the file.
const STATEMENTS: &str = "process (clk) begin
  if rising_edge(clk) then
    if a < 0 then
      total <= total - a;
    else
      total <= less(a);
    end if;
  end if;
end process; y <= total;";

fn folder() -> Folder {
    let folder = tiny_entity(DECLARATIONS, STATEMENTS);
    let script = "TB REF positive\nUUT_PORT a POKE 3\nTB WAIT 50 ns\nUUT_PORT y VAL_NOW_EQUALS 2";
    folder.write("own.cmd", script).edit(
        "device.yaml",
        "kind: custom",
        "kind: custom\nscripts: [own.cmd]",
    );
    folder
}

#[test]
fn coverage_names_the_vhdl_branch_that_never_ran() {
    let folder = folder();
    folder.spwsim("regress --device device.yaml --cover --out out").exits(0);
    let lines = folder.read("out/lcov.info");
    assert!(lines.contains("small.vhd") && lines.contains("DA:12,0\n"), "{lines}");
    assert!(lines.contains("DA:14,") && !lines.contains("DA:14,0\n"), "{lines}");
    assert!(!lines.contains("DA:8,0\n"), "{lines}");
    assert!(folder.read("out/cov_zeroes.txt").contains("small.vhd:12"));
}

#[test]
fn waves_hold_the_vhdl_names() {
    let folder = folder();
    folder.spwsim("run own.cmd --device device.yaml --waves own.vcd").passes();
    assert!(folder.read("own.vcd").contains(" total [7:0] $end"));
}

#[test]
fn mutants_that_survive_are_shown_at_their_vhdl_lines() {
    let finished =
        folder().spwsim("mutate --device device.yaml --count 24 --proof-time 0 --out out");
    finished.says("small.vhd:13").says("killed");
}

#[test]
fn a_model_that_hangs_or_crashes_fails_only_its_own_case() {
    let core = "module fragile (input clk, input [1:0] a, output reg [1:0] y);
          always @(posedge clk) begin
            y = a;
            while (y == 1) y = a;
            if (a == 2) $c(\"abort();\");
          end
        endmodule";
    let device = "{kind: custom, top: fragile, sources: [fragile.v], scripts: [own.cmd],
        clocks: {SYSCLK: 1 MHz}, inputs: {clk: SYSCLK, a: 0}}";
    let case = |(name, value)| {
        format!(
            "TB REF {name}\nUUT_PORT a POKE {value}\nTB WAIT 5 us\nUUT_PORT y VAL_NOW_EQUALS {value}\n"
        )
    };
    let cases = [("before", 0), ("hangs", 1), ("crashes", 2), ("after", 3)].map(case).concat();
    let folder = Folder::new();
    folder
        .write("fragile.v", core)
        .write("device.yaml", device)
        .write("own.cmd", format!("INDEPENDENT_CASES\n{cases}"));
    let finished = folder.spwsim("regress --device device.yaml --out out --no-rerun");
    finished.fails_with("2 passed, 2 failed").says("FAILED hangs").says("FAILED crashes");
}
