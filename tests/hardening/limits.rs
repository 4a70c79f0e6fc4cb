//! Input past a stated limit is refused before it has cost much memory or processor time.

use std::fs::File;
use std::process::Command;

use crate::common::{Finished, Folder, command};

/// Runs the command in `mebibytes` of memory. The system kills it after 20 s of processor time.
fn capped(folder: &Folder, mebibytes: u32, arguments: &str) -> Finished {
    let script = format!("ulimit -d {}; ulimit -t 20; exec \"$0\" {arguments}", mebibytes << 10);
    let mut shell = Command::new("sh");
    shell.args(["-c", &script]).arg(command()).current_dir(folder.path(""));
    shell.output().unwrap().into()
}

/// Far more than the cap, though it takes no room on the disk.
fn write_huge(folder: &Folder, name: &str) {
    File::create(folder.path(name)).unwrap().set_len(8 << 30).unwrap();
}

#[test]
fn scripts() {
    let folder = Folder::new();
    write_huge(&folder, "huge.cmd");
    folder.write("big.cmd", format!("--{}", "x".repeat(1 << 20)));
    for depth in 0..40 {
        folder.write(&format!("{depth}.cmd"), format!("INCLUDE {}.cmd", depth + 1));
        folder.write(
            &format!("twice{depth}.cmd"),
            format!("INCLUDE twice{}.cmd\n", depth + 1).repeat(2),
        );
    }
    folder.write("twice30.cmd", "");
    for (script, complaint) in [
        ("INCLUDE huge.cmd".into(), "over the limit of 16 MiB"),
        ("INCLUDE big.cmd\n".repeat(10_000), "over the limit of 16 MiB or 10000 files"),
        ("INCLUDE twice0.cmd".into(), "over the limit of 16 MiB or 10000 files"),
        ("INCLUDE 0.cmd".into(), "limit of 32 files"),
        ("IF 1\n".repeat(100_000), "limit of 100"),
        (format!("LET a = {}", "(".repeat(100_000)), "over 200 parts"),
        ("WRONG\n".repeat(100_000), "stopped after 1000 errors"),
        ("REPEAT 1000000000\nTB WAIT 1 ms\nEND".into(), "--time-limit"),
        ("UUT_DATA_CTRL TRANSMIT 1 ms RANDOM 1048577".into(), "1048576"),
        ("TB_RMAP READ 1 ms 0 16777216".into(), "16777215"),
    ] {
        capped(folder.write("a.cmd", script), 128, "run a.cmd").is_refused_with(complaint);
    }
}

#[test]
fn running_scripts() {
    let folder = Folder::new();
    for (body, complaint) in [
        ("TB_SPWR_STATUS STATE VAL_BECOMES 1 ms 0 Run &", "limit of 1000 background checks"),
        ("TB CHECK OFF", "100 failures"),
        ("TB BUFFER_PUT 1 $words", "is full at 1048576 words"),
        ("SCOREBOARD[a] ADD_EXPECTED $words", "full at 1000"),
        ("TB_SPWR_DATA_CTRL SEND 1 s (n & 255) (n >> 8 & 255) (n >> 16 & 255)", "--time-limit)"),
    ] {
        let script =
            format!("LET words = \"{}\"\nREPEAT 1000000000 AS n\n{body}\nEND", "0 ".repeat(999));
        capped(folder.write("a.cmd", script), 128, "run a.cmd --time-limit 1ms")
            .fails_with(complaint);
    }
}

#[test]
fn a_log_stops_growing() {
    let folder = Folder::new();
    let line = format!("TB ECHO {}", "x".repeat(10_000));
    folder.write("a.cmd", format!("REPEAT 20000\n{line}\nEND\nTB CHECK OFF after all that"));
    let finished = capped(&folder, 128, "run a.cmd").fails_with("after all that");
    assert!(finished.stdout.len() < 9 << 20);
}

#[test]
fn memory_models() {
    let folder = Folder::new();
    write_huge(&folder, "huge.bin");
    // The models are built outside the cap, which is not for the compiler.
    let run = |device: &str, mebibytes, script: &str| {
        folder.run("TB CHECK ON", &format!("--device {device}")).passes();
        capped(folder.write("a.cmd", script), mebibytes, &format!("run a.cmd --device {device}"))
    };
    run("rmap-target", 128, "TB_MEMORY LOAD_FILE 0 huge.bin").says("64 MiB");
    run("rmap-target", 128, "TB_MEMORY DUMP 0 65537").is_refused_with("65536 bytes");
    run("dma-ring", 256, "REPEAT 1000000 AS n\nAHB_MEMORY WRITE (n << 8) 01\nEND")
        .fails_with("limit of 64 MiB");
}

#[test]
#[ignore = "it takes 6 s in a development build"]
fn a_full_wishbone_memory() {
    let folder = Folder::new();
    folder.run("TB CHECK ON", "--device rmap-target").passes();
    folder.write("a.cmd", "REPEAT 2000000 AS n\nTB_MEMORY LOAD (n << 8) 01\nEND");
    capped(&folder, 400, "run a.cmd --device rmap-target").fails_with("at most 256 MiB");
}

#[test]
fn device_matrix_and_network_files() {
    let folder = Folder::new();
    write_huge(&folder, "huge.yaml");
    write_huge(&folder, "huge.v");
    folder.write("core.v", "module core(input a); endmodule").write("a.cmd", "TB CHECK ON");
    let core = "kind: custom\ntop: core\ninputs: {a: RST_N}\nsources: core.v\n";
    let aliases = (0..30).map(|level| format!("a{0}: &a{0} [*a{level}, *a{level}]\n", level + 1));
    let nodes: String = (0..20_000).map(|number| format!("  r{number}: router\n")).collect();
    let pair = "kind: network\nnodes: {a: codec, b: codec}\ncables: [{ends: [a, b], delay: 2 ms}]";
    for (text, complaint) in [
        ("- ".repeat(100_000), "64 levels"),
        (format!("a0: &a0 1\n{}", aliases.collect::<String>()), "1000000 values"),
        (format!("{core}configurations: [{}]", "{},".repeat(100_000)), "10000"),
        (format!("{core}links: 1-4000000000"), "63"),
        (core.replace("RST_N", "WIDE") + "signals: {WIDE: 4000000000}", "4096"),
        (core.replace("core.v", "huge.v"), "over the limit of 256 MiB"),
        (format!("kind: network\nnodes:\n{nodes}"), "1024"),
        (pair.into(), "1 ms"),
    ] {
        capped(folder.write("a.yaml", text), 128, "run a.cmd --device a.yaml")
            .is_refused_with(complaint);
    }
    for flag in ["--device", "--matrix"] {
        capped(&folder, 128, &format!("run a.cmd {flag} huge.yaml"))
            .is_refused_with("limit of 16 MiB");
    }
}

#[test]
fn register_files() {
    let folder = Folder::new();
    let model = |name: &str, address: &str| {
        format!(
            "name: m\ninterfaces:\n- name: i\n  type: SBI\n  registers:\n  - {{name: {name}, \
             address: '{address}', width: 1, access: RW, signal: std_logic, reset: 0}}"
        )
    };
    for (text, complaint) in
        [(model("R", "0:stride:1000000000"), "4096"), (model(&"R".repeat(100_000), "0"), "64")]
    {
        capped(folder.write("a.yaml", text), 128, "regmap a.yaml --out out")
            .is_refused_with(complaint);
    }
}

#[test]
fn captures() {
    let folder = Folder::new();
    write_huge(&folder, "huge.csv");
    folder.write("long.csv", "1".repeat(1 << 20)).write("prose.csv", "words\n".repeat(100_000));
    for (name, complaint) in [("huge", "not a VCD"), ("long", "1 MiB"), ("prose", "no CSV row")] {
        capped(&folder, 128, &format!("decode {name}.csv")).is_refused_with(complaint);
    }
}
