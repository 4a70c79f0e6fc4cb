use super::{Bin, Coverage, Point, PointKind};

const TEXT: &str = "always @(posedge clk)\n  if (go)\n    q <= 1;\nwire w;\n";

/// A run in which the `if` was taken and not taken this many times.
fn run(taken: u64, not_taken: u64) -> Coverage {
    let point = |kind, line, column, name: &str, lines: &[u32], count| Point {
        kind,
        line,
        column,
        name: name.into(),
        lines: lines.into(),
        count,
    };
    let points = [
        point(PointKind::Line, 1, 1, "block", &[1], taken + not_taken),
        point(PointKind::Branch, 2, 3, "if", &[2, 3], taken),
        point(PointKind::Branch, 2, 4, "else", &[], not_taken),
        point(PointKind::Toggle, 4, 6, "w", &[], 0),
    ];
    let mut coverage = Coverage::default();
    coverage.add_points("a.v", TEXT, points).unwrap();
    coverage
}

fn bin(count: u64, unreachable: Option<&str>) -> [Bin; 1] {
    [Bin {
        group: "credit".into(),
        name: "56".into(),
        count,
        unreachable: unreachable.map(Into::into),
    }]
}

#[test]
fn runs_merge_point_by_point() {
    let mut coverage = run(0, 5);
    assert_eq!(
        coverage.totals().to_string(),
        "lines 33.3% (1/3), branches 50.0% (1/2), toggles 0.0% (0/1), functional -"
    );
    assert_eq!(coverage.problems(Some(50.0)).len(), 1);
    assert_eq!(coverage.problems(Some(100.0)).len(), 2);
    coverage.merge(run(2, 0)).unwrap();
    assert_eq!(coverage, run(2, 5));
    assert_eq!(coverage.problems(Some(100.0)), [""; 0]);
    assert!(coverage.add_points("a.v", "edited", []).is_err());
    assert_eq!(Coverage::default().problems(Some(0.0)), ["error: no line of code was measured"]);
}

#[test]
fn lcov_has_lines_and_branches_but_no_toggles() {
    let [_, zeroes, listing, lcov, _] = run(2, 0).reports();
    let expected = "TN:\nSF:a.v\nBRDA:2,0,0,2\nBRDA:2,0,1,0\nBRF:2\nBRH:1\nDA:1,2\nDA:2,2\nDA:3,2\nLF:3\nLH:3\nend_of_record\n";
    assert_eq!(lcov, expected);
    assert!(
        zeroes.contains("a.v:2: `else` branch: if (go)\n") && zeroes.contains("a.v:4: w\n"),
        "{zeroes}"
    );
    assert!(listing.contains("!            2     2    if (go)\n"), "{listing}");
}

#[test]
fn a_waiver_holds_only_while_it_is_needed() {
    let waived = |mut coverage: Coverage, line| {
        coverage.waive_line("d.yaml:9".into(), "a.v".into(), line, "always goes".into());
        coverage
    };
    assert_eq!(waived(run(2, 0), 2).problems(Some(100.0)), [""; 0]);
    assert!(waived(run(2, 0), 2).reports()[0].contains("a.v:2: always goes"));
    assert_eq!(
        waived(run(2, 1), 2).problems(None),
        ["d.yaml:9: error: stale waiver: the scripts reach it"]
    );
    assert!(waived(run(2, 1), 4).problems(Some(100.0))[0].contains("nothing there to cover"));
    assert!(waived(run(0, 1), 2).problems(Some(100.0))[0].contains("line coverage is 50.0% (1/2)"));
}

#[test]
fn a_bin_must_be_reached_if_any_configuration_can_reach_it() {
    let mut coverage = run(1, 1);
    coverage.add_bins(bin(0, Some("the buffer is smaller")));
    assert_eq!(coverage.problems(Some(100.0)), [""; 0]);
    assert!(coverage.reports()[0].contains("credit, because the buffer is smaller:\n    56"));
    coverage.add_bins(bin(0, None));
    coverage.add_bins(bin(0, Some("the buffer is smaller")));
    assert!(coverage.problems(Some(100.0))[0].contains("functional coverage is 0.0% (0/1)"));
    coverage.waive_bin("d.yaml:3".into(), "credit: 56".into(), "never granted".into());
    assert_eq!(coverage.problems(Some(100.0)), [""; 0]);
    coverage.add_bins(bin(1, None));
    assert!(coverage.problems(None)[0].contains("stale waiver"));
}

#[test]
fn cobertura_has_the_lines_and_branches_and_keeps_names_as_text() {
    let mut coverage = run(0, 5);
    let file = coverage.files.remove("a.v").unwrap();
    coverage.files.insert("rtl/<a & \"b\">.v".into(), file);
    let [.., xml] = coverage.reports();
    let document = roxmltree::Document::parse(&xml).unwrap();
    let values = |tag: &str, name: &str| -> Vec<_> {
        let tagged = document.descendants().filter(|node| node.has_tag_name(tag));
        tagged.map(|node| node.attribute(name).unwrap_or_default().to_owned()).collect()
    };
    assert_eq!(values("class", "filename"), ["rtl/<a & \"b\">.v"]);
    assert_eq!(values("coverage", "line-rate"), ["0.333"]);
    assert_eq!(values("line", "hits"), ["5", "0", "0"]);
    assert_eq!(values("line", "condition-coverage"), ["", "50% (1/2)", ""]);
}
