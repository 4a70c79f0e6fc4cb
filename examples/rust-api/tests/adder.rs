//! Ordinary tests: `cargo nextest run`.

use std::cell::Cell;
use std::rc::Rc;

use spwsim_bench::{Error, Testbench};

fn bench() -> Result<Testbench, Error> {
    Testbench::open("device/adder.yaml", [spwsim_example::adc()])
}

#[test]
fn the_sum_follows_a_model_in_rust() -> Result<(), Error> {
    let verdicts = bench()?.run(async |test| {
        let (mut random, mut sum) = (test.random(), 0);
        for _ in 0..20 {
            let sample = random.u64(..1 << 12);
            sum += sample;
            test.script(&format!("ADC CONVERT {sample:X}")).await;
        }
        test.script("ADC AWAIT_COMPLETION 10 us\nSBI READ 0 INTO sum").await;
        test.check(test.number("sum") == sum, "the sum of the samples");
    })?;
    verdicts.assert_passed();
    Ok(())
}

#[test]
fn a_subscriber_and_a_scoreboard_see_each_read() -> Result<(), Error> {
    let reads = Rc::new(Cell::new(0));
    let counted = reads.clone();
    let verdicts = bench()?.run(async move |test| {
        test.subscribe(move |record| {
            counted.set(counted.get() + u32::from(record.operation == "READ"))
        });
        test.scoreboard("registers")
            .compare_with(|expected, received| expected.abs_diff(received) <= 1);
        test.script("SCOREBOARD[registers] ADD_EXPECTED 0F 11").await;
        test.script("SBI WRITE 0 10\nSBI READ 0 TO_SB\nSBI READ 0 TO_SB").await;
    })?;
    verdicts.assert_passed();
    assert_eq!(reads.get(), 2);
    Ok(())
}

#[test]
fn a_wrong_value_a_wrong_command_and_no_check_do_not_pass() -> Result<(), Error> {
    for (script, complaint) in [
        ("SBI CHECK 0 1", "expected 01, got 00"),
        ("ADC CONVRET 1", "found `CONVRET`"),
        ("ADC CONVERT 1", "checked nothing"),
    ] {
        let verdicts = bench()?.run(async move |test| test.script(script).await)?;
        assert!(!verdicts.passed() && verdicts.log().contains(complaint), "{}", verdicts.log());
    }
    let verdicts = bench()?.run(async |test| test.check(false, "nonsense"))?;
    assert!(verdicts.log().contains("ERROR tests/adder.rs:"), "{}", verdicts.log());
    Ok(())
}
