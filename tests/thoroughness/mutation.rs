use crate::common::Folder;
use crate::counter;

const MUTATE: &str = "mutate --device device.yaml --count 40 --batch 20";

/// The line of each mutant with this status.
fn lines(folder: &Folder, status: &str) -> Vec<u64> {
    let results = folder.json("spwsim-out/mutation.json");
    let mutants =
        results["mutants"].as_array().unwrap().iter().filter(|mutant| mutant["status"] == status);
    mutants.map(|mutant| mutant["line"].as_u64().unwrap()).collect()
}

#[test]
fn survivors_point_at_untested_code_and_a_new_script_kills_them() {
    let folder = counter();
    folder.spwsim(&format!("{MUTATE} --fail-under 95")).fails_with("core.v:10: n <= n - 2'd1;");
    let killed = lines(&folder, "killed");
    assert!(killed.contains(&8) && !killed.contains(&10), "{killed:?}");
    assert!(!lines(&folder, "survived").contains(&8));

    let again = format!("{MUTATE} --survivors --script down.cmd --fail-under 95");
    let trying = format!("trying {} mutants", lines(&folder, "survived").len());
    folder.spwsim(&again).exits(0).says(&trying);
    assert!(lines(&folder, "killed").contains(&10) && !lines(&folder, "survived").contains(&10));
    assert!(
        folder
            .read("spwsim-out/mutation.txt")
            .contains(&format!("killed: {} killed", lines(&folder, "killed").len()))
    );

    folder.edit("core.v", "n + 2'd1", "n + 2'd3").spwsim(&again).is_refused_with("another design");
}

#[test]
fn shards_merge_into_the_whole_campaign() {
    let folder = counter();
    let quick = format!("{MUTATE} --proof-time 0");
    folder.spwsim(&quick).exits(0);
    for shard in 1..=2 {
        folder
            .spwsim(&format!("{quick} --shard {shard}/2 --out {shard}"))
            .says("Only 20 of the 40");
    }
    folder.spwsim("merge 2 1 --out all --fail-under 95").fails_with("core.v:10");
    assert_eq!(folder.read("all/mutation.txt"), folder.read("spwsim-out/mutation.txt"));
    assert_eq!(folder.json("all/mutation.json"), folder.json("spwsim-out/mutation.json"));
    assert!(folder.json("all/mutation.json")["sources"]["up.cmd"].is_string());
    folder.spwsim("merge 1 --out all").is_refused_with("20 of the 40");
    folder.spwsim("merge 1 1 2 --out all").is_refused_with("more than one");
    folder.spwsim(&format!("{quick} --shard 2/2 --script down.cmd --out other")).exits(0);
    folder.spwsim("merge 1 other --out all").is_refused_with("differ in scripts");
}

#[test]
fn a_suite_that_fails_without_a_fault_gives_no_score() {
    let folder = counter();
    folder.write("spwsim-out/mutation.json", "{}").edit("up.cmd", "1 2 3 0", "1 2 3 3");
    folder.spwsim(MUTATE).is_refused_with("with no fault planted").says("up.cmd:7");
    assert!(!folder.path("spwsim-out/mutation.json").exists());
}

#[test]
fn a_mutant_that_hangs_a_script_is_killed_at_a_time_limit() {
    let folder = counter();
    folder.write("wait.cmd", "UUT_PORT up POKE 1\nUUT_PORT n VAL_BECOMES 19 s 0 3");
    folder.spwsim(&format!("{MUTATE} --script wait.cmd --proof-time 0")).exits(0);
    assert!(lines(&folder, "killed").contains(&8));
    assert!(lines(&folder, "equivalent").is_empty());
}

#[test]
fn bad_input_is_refused() {
    let folder = counter();
    folder.spwsim(&format!("{MUTATE} --only 41")).is_refused_with("there is no mutant 41");
    folder.spwsim(&format!("{MUTATE} --case nothing")).is_refused_with("no case applies");
    folder.spwsim(&format!("{MUTATE} --survivors")).is_refused_with("mutation.json");
    folder.spwsim(&format!("{MUTATE} --fail-under 101")).is_refused_with("from 0 to 100");
    let without_yosys = folder.command(MUTATE).env("YOSYS", "/no/yosys").output().unwrap();
    crate::common::Finished::from(without_yosys).is_refused_with("apt install yosys");
}
