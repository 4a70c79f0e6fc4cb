//! `CFG_REV1` makes the codec meet Rev.1.

use crate::common::Folder;

const REGRESS: &str = "regress --matrix cmd-scripts/codec-rev1.yaml --config 10 --no-rerun -j1";

fn shipped() -> Folder {
    let folder = Folder::new();
    folder.copy(&["rtl", "cmd-scripts"]);
    folder
}

#[test]
fn the_codec_is_held_to_rev1() {
    shipped().spwsim(REGRESS).passes().says("held to Rev.1");
}

#[test]
fn without_the_parameter_it_falls_short() {
    let folder = shipped();
    folder.edit("cmd-scripts/codec-rev1.yaml", "parameters: {CFG_REV1: 1}\n", "");
    folder.spwsim(&format!("{REGRESS} --case 'X.EDITION.*'")).fails_with("rev1:5.5.7");
}
