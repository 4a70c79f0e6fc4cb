//! The page, labelled waves and help.

use std::process::Command;

use crate::LINK_UP;
use crate::common::Folder;

const HOSTILE: &str = "</script><img/src=x/onerror=document.title='owned'>";

/// The page as Chromium has it once its script has run.
pub fn rendered(folder: &Folder, page: &str) -> String {
    let mut chromium = Command::new("chromium");
    chromium.args([
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-sync",
    ]);
    chromium.args(["--disable-background-networking", "--disable-component-update", "--dump-dom"]);
    if std::os::unix::fs::MetadataExt::uid(&folder.path("").metadata().unwrap()) == 0 {
        chromium.arg("--no-sandbox");
    }
    chromium.arg(format!("--user-data-dir={}", folder.path("profile").display()));
    let output = chromium.arg(format!("file://{}", folder.path(page).display())).output().unwrap();
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn a_failure_opens_to_its_line_its_command_and_its_timeline() {
    let folder = Folder::new();
    let script = format!(
        "TB REF {HOSTILE} {HOSTILE}\n{LINK_UP}UUT_DATA_CTRL SEND 1us 01 80 EOP\nTB_SPWR_DATA_CHECK EXPECT 5us 01 80 55 -- {HOSTILE}"
    );
    folder
        .write("a.cmd", script)
        .spwsim("regress --config 10 --script a.cmd --out out")
        .fails_with("waves: out/waves/config10/");
    let case = &folder.json("out/results.json")["cases"][0];
    let layout = folder.read(&case["waves"].as_str().unwrap().replace(".fst", ".gtkw"));
    let marker = format!(" {}\n", case["faults"][0]["time_ps"]);
    assert!(layout.contains(&marker) && layout.contains("[savefile] \"/"), "{layout}");
    let lane = |name: &str| -> Vec<_> {
        let lane = case["timeline"]["lanes"]
            .as_array()
            .unwrap()
            .iter()
            .find(|lane| lane["name"] == name)
            .unwrap();
        lane["spans"].as_array().unwrap().iter().map(|span| span[3].as_str().unwrap()).collect()
    };
    assert_eq!(
        lane("device state"),
        ["ErrorReset", "ErrorWait", "Ready", "Started", "Connecting", "Run"]
    );
    assert_eq!(lane("device packets"), ["01 80 EOP"]);
    assert_eq!(lane("partner credit"), ["0", "8", "16", "24", "32"]);

    let page = rendered(&folder, "out/report.html");
    assert!(page.contains("data-shown=") && page.contains("<canvas"), "the timeline was not drawn");
    assert!(page.contains("TB_SPWR_DATA_CHECK EXPECT 5us 01 80 55 -- &lt;/script&gt;&lt;img"));
    assert!(
        page.contains("<title>codec · spwsim</title>") && page.matches("<script>").count() == 1
    );
    assert!(!folder.read("out/report.html").contains("<img"));
}

#[test]
fn a_passing_run_records_nothing() {
    let folder = Folder::new();
    folder.write("a.cmd", LINK_UP).spwsim("regress --config 10 --script a.cmd --out out").passes();
    assert!(
        !folder.path("out/waves").exists() && !folder.read("out/results.json").contains("timeline")
    );
}

#[test]
fn waves_carry_the_case_the_states_and_the_characters() {
    let folder = Folder::new();
    let script = format!("TB REF T.ONE\n{LINK_UP}UUT_DATA_CTRL SEND 1us A5 EEP\nTB WAIT 2us");
    folder.run(&script, "--waves a.vcd").passes();
    let (waves, layout) = (folder.read("a.vcd"), folder.read("a.gtkw"));
    for (signal, text) in [
        ("LABEL_CASE", "T.ONE "),
        ("LABEL_DEVICE_STATE", "Connecting"),
        ("LABEL_DEVICE_SENDS", "A5 "),
        ("LABEL_PARTNER_SENDS", "FCT"),
    ] {
        let declaration = waves.lines().find(|line| line.contains(&format!(" {signal} "))).unwrap();
        let code = declaration.split_whitespace().nth(3).unwrap();
        let bits: String = text.bytes().map(|byte| format!("{byte:08b}")).collect();
        assert!(
            waves
                .lines()
                .any(|line| line.starts_with(&format!("b{bits}"))
                    && line.ends_with(&format!(" {code}"))),
            "{signal}"
        );
        assert!(layout.contains(&format!("TOP.{signal}[")));
    }
}

#[test]
fn help_explains_any_command_and_completions_know_the_flags() {
    let folder = Folder::new();
    folder
        .spwsim("help script transmit_packet")
        .exits(0)
        .says("UUT_DATA_CTRL TRANSMIT_PACKET <timeout> <init:h> <num:n> [<addr:h>…]");
    folder.spwsim("help script TB_SPWR_CTRL[3] interface").exits(0).says("`ON` disables");
    folder.spwsim("help script REPEAT").exits(0).says("[AS <name>]");
    folder.spwsim("help script VAL_BECOME").is_refused_with("did you mean `VAL_BECOMES`?");
    folder.spwsim("help regress").exits(0).says("--shard");
    folder.spwsim("-help").exits(0).says("regress");
    folder.spwsim("completions bash").exits(0).says("--config-range");
}
