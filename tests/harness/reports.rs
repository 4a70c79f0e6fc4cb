//! What a run leaves behind.

use std::fs;

use crate::LINK_UP;
use crate::common::{Folder, checkout};

const MIXED: &str = "INDEPENDENT_CASES
    TB REF good =it holds
    TB CLAUSE 8.11.3 (8.5.2, 8.9)
    UUT_STATUS STAT_STATE VAL_BECOMES_BETWEEN 5.82us 7.22us ErrorWait AS ErrorReset
    TB REF <bad>'s & \"worse\" ]]>
    UUT_STATUS STAT_RUNNING VAL_NOW_EQUALS 1
    TB REF absent
    REQUIRE CFG_DDROUT ELSE only for DDR";

#[test]
fn a_regression_writes_logs_junit_json_and_csv() {
    let folder = Folder::new();
    folder.write("my script.cmd", MIXED).write("out/config07.log", "from an earlier run");
    folder
        .spwsim("-config_range 10 10 --script 'my script.cmd' --out out")
        .fails_with("1 passed, 1 failed, 1 skipped");
    assert!(!folder.path("out/config07.log").exists());
    assert!(folder.read("out/config10.log").contains("SKIPPED absent: only for DDR"));

    let results = folder.json("out/results.json");
    let cases = results["cases"].as_array().unwrap();
    let verdicts: Vec<_> = cases
        .iter()
        .map(|case| format!("{} {} {}", case["id"], case["config"], case["status"]))
        .collect();
    assert_eq!(
        verdicts,
        [r#""good" 10 "passed""#, r#""<bad>'s" 10 "failed""#, r#""absent" 10 "skipped""#]
    );
    let measured = &cases[0]["measurements"][0];
    let (value, margin) =
        (measured["value"].as_f64().unwrap(), measured["margin"].as_f64().unwrap());
    assert!((value - 5820.0).min(7220.0 - value) - margin < 1e-3 && margin > 0.0, "{measured}");

    let junit = folder.read("out/junit.xml");
    assert!(junit.contains(r#"tests="3" failures="1""#) && junit.contains("<skipped"), "{junit}");
    assert!(junit.contains("&lt;bad&gt;") && !junit.contains("<bad>"), "{junit}");
    let table = folder.read("out/traceability.csv");
    let rows: Vec<_> = table
        .lines()
        .skip(1)
        .map(|row| row.split(',').take(6).collect::<Vec<_>>().join(" "))
        .collect();
    assert_eq!(
        rows[..3],
        [
            "8.5.2 indirect good 10 passed ErrorReset",
            "8.9 indirect good 10 passed ErrorReset",
            "8.11.3 direct good 10 passed ErrorReset"
        ]
    );
    assert!(table.contains("'=it holds"));

    let (_, arguments) = cases[1]["reproduce"].as_str().unwrap().split_once(' ').unwrap();
    folder.spwsim(arguments).fails_with("0 passed, 1 failed, 0 skipped");
    assert!(fs::metadata(folder.path("_bad__s.fst")).unwrap().len() > 0);
}

#[test]
fn waves_hold_the_wires_and_change_nothing() {
    let folder = Folder::new();
    let with_waves = folder.run(LINK_UP, "--waves link.VCD").passes();
    assert_eq!(with_waves.stdout, folder.run(LINK_UP, "").stdout);
    let waves = folder.read("link.VCD");
    for wire in ["DIN", "SIN", "DOUT", "SOUT"] {
        let declaration =
            waves.lines().find(|line| line.ends_with(&format!(" {wire} $end"))).unwrap();
        let rise = format!("1{}", declaration.split_whitespace().nth(3).unwrap());
        assert!(waves.lines().filter(|line| *line == rise).count() > 3, "{wire}");
    }
}

#[test]
fn an_edit_to_the_rtl_is_never_missed() {
    let folder = Folder::new();
    folder.copy(&["rtl", "cmd-scripts"]).write("a.cmd", LINK_UP);
    let regress = || folder.spwsim("regress --config 10 --script a.cmd");
    regress().passes().says("0 built");
    let cell = folder.read("rtl/common/spw_sync.sv");
    folder
        .write("rtl/common/spw_sync.sv", cell.replace("endmodule", "initial $finish;\nendmodule"));
    regress().fails_with("$finish");
}

#[test]
fn list_shows_the_matrix_and_the_reference_page_is_current() {
    let folder = Folder::new();
    let listed = folder.spwsim("list").exits(0).says("CFG_BITCLK=TXCLK_SLOWCLK_DIV").stdout;
    assert_eq!(listed.lines().filter(|line| line.starts_with("config ")).count(), 84);
    folder.spwsim("list configs --device rmap-target").says("ClockMHz=100 ");
    folder.spwsim("list values").says("TXCLK_PERIOD = 5 ns");
    let page = fs::read_to_string(checkout("docs/reference/commands.md")).unwrap();
    assert!(
        folder.spwsim("list commands").stdout == page,
        "run `spwsim list commands > docs/reference/commands.md`"
    );
}
