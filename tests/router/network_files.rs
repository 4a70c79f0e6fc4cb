//! A wrong network file is refused with its line, before anything is built.

use crate::common::Folder;

const GOOD: &str = "\
nodes:
  host: partner
  hub:
    device: router
    clocks: {SYSCLK: 50 MHz}
  link: codec
cables:
  - [host, hub.1]
  - {ends: [link, hub.2], delay: 10 ns}
";

#[test]
fn each_mistake_names_its_line() {
    let twice = "`hub.1` is wired twice: it already has the cable on line 8";
    for (good, bad, line, message) in [
        ("hub.2", "HUB.1", 9, twice),
        ("link, hub.2", "hub.3, hub.3", 9, "`hub.3` is wired twice"),
        ("link, hub.2", "host, hub.2", 9, "`host` is wired twice"),
        ("hub.2", "hub.5", 9, "write `hub.1` to `hub.4`"),
        ("hub.2", "hub.0", 9, "`hub.0` is not a port"),
        ("hub.2", "hub", 9, "`hub` is not a port"),
        ("hub.2", "hob.2", 9, "did you mean `hub`?"),
        ("link, hub.2", "link", 9, "a cable has two ends"),
        ("10 ns", "10", 9, "expected a delay"),
        ("10 ns", "-1 ns", 9, "expected a delay"),
        ("delay", "dealy", 9, "did you mean `delay`?"),
        ("device: router", "device: ruoter", 4, "unknown device `ruoter`"),
        ("device: router", "device: switch", 4, "write one of codec, "),
        (GOOD, "# nothing yet\n", 1, "this file is empty"),
        ("device: router", "device: net.yaml", 4, "a network cannot be a node"),
        ("device: router", "configuration: 1", 3, "needs a `device`"),
        ("50 MHz", "0 MHz", 5, "impossible clock"),
        ("50 MHz", "-5 MHz", 5, "impossible clock"),
        ("50 MHz", "50", 5, "impossible clock"),
        ("50 MHz", "900 GHz", 5, "impossible clock"),
        ("SYSCLK", "RDCLK", 5, "expected one of SYSCLK, TXCLK"),
        ("clocks: {SYSCLK: 50 MHz}", "configuration: 99", 5, "router has no configuration 99"),
        ("clocks: {SYSCLK: 50 MHz}", "parameters: {Widht: 1}", 5, "did you mean `Width`?"),
        ("clocks: {SYSCLK: 50 MHz}", "signals: {LINKSTART: 1}", 5, "did you mean `LINK_START`?"),
        ("link: codec", "Hub: codec", 6, "two nodes named"),
        ("link: codec", "a.b: codec", 6, "is not a name"),
        ("link: codec", "link: codec\n  idle: partner", 7, "this partner has no cable"),
        ("host: partner", "host: {device: partner, clocks: {}}", 2, "a partner takes no `clocks`"),
    ] {
        let folder = Folder::new();
        let run =
            folder.write("net.yaml", GOOD.replace(good, bad)).run("TB WAIT 0", "--device net.yaml");
        run.is_refused_with(message).says(&format!("net.yaml:{line}:"));
    }
}

#[test]
fn what_only_the_model_can_refuse_names_its_node() {
    for (bad, line, message) in [
        ("clocks: {SYSCLK: 5 MHz}", 3, "ClockMHz must be at least 20"),
        ("clocks: {TXCLK: 15 MHz}", 3, "a start rate of 9 to 11 Mb/s"),
        ("signals: {LINK_START: 2}", 5, "2 does not fit in LINK_START"),
    ] {
        let folder = Folder::new();
        folder.write("net.yaml", GOOD.replace("clocks: {SYSCLK: 50 MHz}", bad));
        let run = folder.run("TB WAIT 0", "--device net.yaml");
        run.is_refused_with(message).says(&format!("net.yaml:{line}:"));
    }
}

#[test]
fn scripts_are_checked_against_the_network() {
    let folder = Folder::new();
    let script = "TB_SPWR_CTRL[hub] LINKSTART ON
        UUT_CTRL[host] LINK_START ON
        TB_CABLE CUT hub.3
        TB_SPWR_CTRL[2] LINKSTART ON";
    folder.write("net.yaml", GOOD).write("test.cmd", script);
    let check =
        folder.spwsim("check test.cmd --device net.yaml").is_refused_with("no partner [HUB]");
    check.says("no device [HOST]").says("`hub.3` has no cable").says("no partner [2]");
    folder.run("TB_CABLE CUT a", "").is_refused_with("only a network has cables");
    folder.run("UUT_CTRL[a] LINK_START ON", "").is_refused_with("an index only in a network");
}

#[test]
fn a_file_saved_on_windows_reads_the_same() {
    let text = format!("\u{FEFF}{}", GOOD.replace('\n', "\r\n").replace("nodes", "Nodes"));
    let folder = Folder::new();
    folder.write("net.yaml", text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    folder.run("UUT_STATUS[link] STAT_RUNNING VAL_BECOMES 30 us 0 1", "--device net.yaml").passes();
}
