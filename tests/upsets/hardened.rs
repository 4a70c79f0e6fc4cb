//! The hardened codec. `ci/campaigns/upsets.sh` has its whole campaign, and the RMAP target's.

use crate::common::Folder;
use crate::{had, registers};

#[test]
fn every_single_upset_is_masked_and_a_double_one_is_not() {
    let folder = Folder::new();
    folder.spwsim("upset --device codec-hardened --exhaustive 10").exits(0);
    assert_eq!(had(&folder.json("spwsim-out/upsets.json")), ["masked"]);
    assert!(registers(&folder, "spwsim-out").contains_key("u_core.u_fsm.u_reached_q.c_q"));
    folder
        .spwsim("upset --device codec-hardened --only u_ram.memory --double adjacent --count 60")
        .exits(0);
    assert!(had(&folder.json("spwsim-out/upsets.json")).contains(&"corrupted"));
}

/// Two copies outvote the third, and put the register into a state that it never has.
#[test]
fn an_illegal_state_ends_in_a_link_error() {
    let folder = Folder::new();
    for register in ["u_fsm.u_reached_q", "u_decoder.u_header_q", "u_decoder.u_pairs_left_q"] {
        // The second bit is drawn from the same few, so some pairs are of one bit's copies.
        let campaign = format!("--only {register}.a_q --only {register}.b_q --double --count 60");
        folder.spwsim(&format!("upset --device codec-hardened {campaign}")).exits(0);
        let outcomes = had(&folder.json("spwsim-out/upsets.json"));
        assert!(
            outcomes.contains(&"reported") && !outcomes.contains(&"hung"),
            "{register}: {outcomes:?}"
        );
    }
}

#[test]
fn both_pass_the_ordinary_suites() {
    Folder::new().spwsim("regress --device codec-hardened --config 10 --strict").passes();
    Folder::new().spwsim("regress --device rmap-target-hardened --config 1 --strict").passes();
}
