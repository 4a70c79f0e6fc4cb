//! `--simulator ghdl` and `icarus`: the sources as they are written.

use std::time::{Duration, Instant};

use crate::common::{Finished, Folder};
use crate::{EXCHANGE, small_core, tiny_entity};

/// Sets input `a` to 3, and expects `y` to be 2.
const SCRIPT: &str = "UUT_PORT a POKE 3\nTB WAIT 50 ns\nUUT_PORT y VAL_NOW_EQUALS 2";

fn ghdl(declarations: &str, statements: &str, script: &str) -> Finished {
    tiny_entity(declarations, statements).run(script, "--device device.yaml --simulator ghdl")
}

/// The Verilog twin of [`tiny_entity`], with these items on line 2.
fn tiny_module(items: &str) -> Folder {
    let folder = tiny_entity("", "");
    let head =
        "module \\small  #(parameter DEPTH = 1) (input clk, input [7:0] a, output logic [7:0] y);";
    folder.write("small.sv", format!("{head}\n{items}\nendmodule\n"));
    folder.edit("device.yaml", "small.vhd", "small.sv");
    folder
}

fn icarus(items: &str, script: &str) -> Finished {
    tiny_module(items).run(script, "--device device.yaml --simulator icarus")
}

#[test]
fn vhdl_that_cannot_be_synthesised_gets_a_verdict() {
    let declarations = "type counter is protected impure function more return integer; end protected; \
        type counter is protected body variable n : integer := 0; \
        impure function more return integer is begin n := n + 1; return n; end; end protected body; \
        shared variable edges : counter; signal latched : signed(7 downto 0); signal seen : integer;";
    let statements = "latched <= a when clk = '1';
        process (clk) begin if rising_edge(clk) or falling_edge(clk) then seen <= edges.more; end if; end process;
        process begin wait on seen; wait for 1 ns; y <= latched - 1; end process;";
    ghdl(declarations, statements, SCRIPT).passes();
    ghdl(declarations, &statements.replace("- 1", "+ 1"), SCRIPT).fails_with("expected 2, got 4");
}

#[test]
fn a_delayed_output_is_seen_when_it_changes() {
    let script = "UUT_PORT a POKE 3\nUUT_PORT y VAL_BECOMES 1 us 1 ps 3";
    ghdl("", "y <= a after 27300 ps;", script).passes().says("after 27.3 ns");
    icarus("assign #27.3 y = a;", script).passes().says("after 27.3 ns");
}

#[test]
fn a_failed_assertion_fails_the_case_at_its_line_and_time() {
    let late = "y <= a - 1; process (clk) begin assert now < 2032 ns report \"late\" severity error; end process;";
    ghdl("", late, SCRIPT)
        .fails_with("35.000 ns  ERROR")
        .says("small.vhd:10: Assertion failed: late");
    let late = "assign y = a - 1; always @(clk) assert ($time < 2032) else $error(\"late\");";
    icarus(late, SCRIPT)
        .fails_with("35.000 ns  ERROR")
        .says("small.sv:2: Assertion failed in core: late");
    icarus("assign y = a - 1; final $error(\"left\");", SCRIPT).fails_with("left");
}

#[test]
fn in_reset_only_the_checks_that_mean_something_count() {
    let unknown = "y <= a - 1; q <= '1' when rising_edge(clk); assert q = '1' severity error;";
    ghdl("signal q : std_logic;", unknown, SCRIPT).passes();
    ghdl("", "y <= a - 1; assert depth > 1 report \"shallow\";", SCRIPT).is_refused_with("shallow");
    let unknown = "assign y = a - 1; logic q; always @(posedge clk) begin q <= 1; assert (q); end";
    icarus(unknown, SCRIPT).passes();
    icarus("assign y = a - 1; initial assert (DEPTH > 1);", SCRIPT).fails_with("small.sv:2");
}

#[test]
fn an_overflow_is_the_cores_fault_at_its_line() {
    let statements = "y <= a - 1; n <= n + 1 when rising_edge(clk) and a = 3;";
    ghdl("signal n : integer range 0 to 2 := 0;", statements, SCRIPT)
        .fails_with("small.vhd:10: a value in the core is out of its range");
}

#[test]
fn a_design_that_ends_or_spins_fails_only_its_own_case() {
    let case = |value| {
        format!(
            "TB REF a{value}\nUUT_PORT a POKE {value}\nTB WAIT 50 ns\nUUT_PORT y VAL_NOW_EQUALS {value}\n"
        )
    };
    let script = format!("INDEPENDENT_CASES\n{}{}", case(1), case(2));
    let spins = "y <= a; q <= not q when a = 1;";
    ghdl("signal q : bit;", spins, &script)
        .fails_with("does not settle")
        .says("1 passed, 1 failed");
    let ends = "assign y = a; always @(posedge clk) if (a == 1) $finish;";
    icarus(ends, &script).fails_with("ended the simulation").says("1 passed, 1 failed");
}

/// The simulators that are running in a process of this cache.
fn simulators_of(folder: &Folder) -> Vec<String> {
    let cache = folder.path("cache").display().to_string();
    let processes = std::fs::read_dir("/proc").unwrap().flatten();
    let is_one = |process: &std::fs::DirEntry| {
        let arguments = std::fs::read_to_string(process.path().join("cmdline")).unwrap_or_default();
        arguments.contains(&cache)
            && arguments.contains("design.vvp")
            && arguments.contains("spwsim.vpi")
    };
    processes.filter(is_one).map(|process| process.file_name().display().to_string()).collect()
}

fn eventually<T>(mut ready: impl FnMut() -> Option<T>) -> T {
    let deadline = Instant::now() + Duration::from_secs(120);
    loop {
        match ready() {
            Some(value) => return value,
            None => assert!(Instant::now() < deadline),
        }
        std::thread::sleep(Duration::from_millis(20));
    }
}

#[test]
fn a_killed_simulator_fails_its_case_and_none_outlives_a_killed_run() {
    let folder = tiny_module("always @(posedge clk) while (a == 3) y = 0;");
    folder.write("hang.cmd", SCRIPT);
    let start = || {
        let mut command = folder.command("run hang.cmd --device device.yaml --simulator icarus");
        let command =
            command.env("SPWSIM_CACHE", folder.path("cache")).stdout(std::process::Stdio::piped());
        (command.spawn().unwrap(), eventually(|| simulators_of(&folder).pop()))
    };
    let (mut run, _) = start();
    run.kill().and_then(|()| run.wait()).unwrap();
    eventually(|| simulators_of(&folder).is_empty().then_some(()));

    // The run that explains the failure gets a simulator too.
    let (mut run, _) = start();
    eventually(|| {
        for process in simulators_of(&folder) {
            std::process::Command::new("sh")
                .args(["-c", "kill -KILL $0", &process])
                .status()
                .unwrap();
        }
        run.try_wait().unwrap()
    });
    let output = run.wait_with_output().unwrap();
    assert!(String::from_utf8_lossy(&output.stdout).contains("icarus crashed (signal: 9"));
    assert_eq!(output.status.code(), Some(1));
}

/// A run's log, which gives the time of every check.
fn log(folder: &Folder, script: &str, arguments: &str) -> String {
    folder.run(script, arguments).passes().stdout.replace("1 run there", "1 replayed")
}

#[test]
fn the_vhdl_codec_has_the_same_log_in_ghdl_with_and_without_waves() {
    let folder = small_core();
    let fast = log(&folder, EXCHANGE, "--device core");
    assert_eq!(log(&folder, EXCHANGE, "--device core --simulator ghdl"), fast);
    assert_eq!(log(&folder, EXCHANGE, "--device core --simulator ghdl --waves w.fst"), fast);
    folder.spwsim("decode w.fst --data TOP.DOUT --strobe TOP.SOUT").exits(0).says("EOP");
}

#[test]
fn the_verilog_codec_passes_in_icarus_and_has_waves() {
    let folder = Folder::new();
    let plain = log(&folder, EXCHANGE, "--simulator icarus");
    assert_eq!(log(&folder, EXCHANGE, "--simulator icarus --waves w.vcd"), plain);
    assert!(folder.read("w.vcd").contains(" state_o [2:0] $end"));
    folder.spwsim("decode w.vcd --data TOP.DOUT --strobe TOP.SOUT").exits(0).says("EOP");
}

/// The simulator runs on through the edges inside a character, unless one of them is at fault.
#[test]
fn a_fault_inside_a_character_is_seen_at_its_time() {
    let run = |folder: &Folder, simulator: &str| {
        let script = format!("{EXCHANGE}TB WAIT 20 us");
        folder.run(&script, &format!("--device core --confirm none --simulator {simulator}"))
    };
    let faulty = |data: &str| {
        let folder = small_core();
        let wrapper = format!(
            "library ieee; use ieee.std_logic_1164.all;
             entity spoil is port (clk, d : in std_logic; q : out std_logic); end;
             architecture rtl of spoil is signal n : natural := 0; begin
             n <= n + 1 when rising_edge(clk); q <= {data}; end;"
        );
        let source = folder.read("core/spwos_stream.vhd");
        let (head, body) = source.rsplit_once("\nbegin\n").unwrap();
        let body = body.replace("spw_do", "sent");
        let source = format!(
            "{head}\nsignal sent : std_logic;\nbegin\nlast : entity work.spoil port map (clk, sent, spw_do);\n{body}"
        );
        folder.write("core/spwos_stream.vhd", source).write("core/spoil.vhd", wrapper);
        folder
    };
    let first_error =
        |run: Finished| run.stdout.lines().find(|line| line.contains("ERROR")).unwrap().to_owned();
    let folder = faulty("not d when n = 747 or n = 748 else d");
    assert_eq!(first_error(run(&folder, "ghdl")), first_error(run(&folder, "verilator")));
    run(&faulty("'X' when n = 747 else d"), "ghdl")
        .fails_with("DOUT is unknown (U, X or Z) at 35.3");
    run(&faulty("d after 3 ns"), "ghdl").passes();
}

#[test]
fn the_router_runs_in_icarus_and_a_network_in_either() {
    let folder = small_core();
    let network = "kind: network\nnodes:\n  p: partner\n  q: partner\n  r: router\n\
                   cables:\n  - [p, r.1]\n  - {ends: [q, r.2], delay: 10 ns}\n";
    folder.write("routed.yaml", network);
    let script = "TB_SPWR_CTRL[1] LINKSTART ON\nTB_SPWR_CTRL[2] LINKSTART ON\nTB WAIT 25 us\n\
                  TB_SPWR_DATA_CTRL[1] SEND 1 us 02 A5 EOP\nTB_SPWR_DATA_CHECK[2] EXPECT 20 us A5 EOP";
    let fast = log(&folder, script, "--device routed.yaml");
    assert_eq!(log(&folder, script, "--device routed.yaml --simulator icarus"), fast);

    folder.write(
        "pair.yaml",
        "kind: network\nnodes:\n  p: partner\n  c: core/device.yaml\ncables:\n  - [p, c]\n",
    );
    let fast = log(&folder, EXCHANGE, "--device pair.yaml");
    assert_eq!(log(&folder, EXCHANGE, "--device pair.yaml --simulator ghdl"), fast);
}
