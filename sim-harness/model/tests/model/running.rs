use spwsim_model::{BuildOptions, CoverageKind, Direction, WaveFormat};

use crate::{counter, data, get, set, started, tick};

#[test]
fn signals_follow_the_mapping() {
    let model = counter(&BuildOptions::default());
    let interface = model.interface();
    assert_eq!(interface.signal("TXRATE").unwrap().width, 5);
    assert_eq!(interface.port("COUNT_O").unwrap().direction, Direction::Output);
    assert!(interface.signal("SIN").is_none() && interface.signal("SOUT").is_none());

    let instance = started(&model);
    set(&instance, "TXRATE", 0xFF);
    set(&instance, "DIN", 1);
    (0..9).for_each(|_| tick(&instance).unwrap());
    assert_eq!(get(&instance, "RX_DATA"), 9 * 32);
    assert_eq!(get(&instance, "DOUT"), 1);
    assert_eq!(get(&instance, "TIME_OUT"), 0x81);
}

#[test]
fn any_port_can_be_peeked_and_any_input_poked() {
    let instance = started(&counter(&BuildOptions::default()));
    tick(&instance).unwrap();
    assert!(instance.poke("count_o").is_none());
    assert!(instance.poke("rate_i").unwrap().enable.is_none());

    let reset = instance.poke("rst_i").unwrap();
    reset.value.set(1);
    instance.eval().unwrap();
    assert_eq!(instance.peek("count_o").unwrap().get(), 1);
    reset.enable.unwrap().set(1);
    instance.poke("wide_i").unwrap().value.set_words(&[1, 2, 3, 0xF4]);
    instance.eval().unwrap();
    assert_eq!(instance.peek("rst_i").unwrap().get(), 1);
    assert_eq!(instance.peek("count_o").unwrap().get(), 0);

    let wide = instance.peek("wide_o").unwrap();
    drop(instance);
    assert_eq!(wide.words(), [!1, !2, !3, 0xB]);
}

#[test]
fn a_design_that_stops_fails_only_its_own_instance() {
    let model = counter(&BuildOptions::default());
    let bystander = started(&model);
    let place = |line| format!("{}:{line}: ", data("counter.sv").display());
    for (action, start, end) in [
        (1, place(35), "the design called $finish"),
        (2, place(36), "the design called $stop"),
        (3, place(37), "in core: count is 0"),
        (4, place(38), "action four"),
        (5, "the design does not settle".into(), "loop"),
        (8, "a loop".into(), "does not end"),
    ] {
        let instance = started(&model);
        set(&instance, "ACTION", action);
        let stopped = tick(&instance).unwrap_err();
        let text = stopped.to_string();
        assert!(text.starts_with(&start) && text.ends_with(end), "{text}");
        set(&instance, "ACTION", 0);
        assert_eq!(instance.eval(), Err(stopped));
        tick(&bystander).unwrap();
    }
    assert_eq!(get(&bystander, "RX_DATA"), 6);

    bystander.set_assertions(false);
    set(&bystander, "ACTION", 4);
    tick(&bystander).unwrap();
}

#[test]
fn each_instance_has_its_own_time_and_output() {
    let model = counter(&BuildOptions::default());
    let instances = [started(&model), started(&model)];
    for (instance, time) in instances.iter().zip([1500, 70_000]) {
        instance.set_time(time);
        set(instance, "ACTION", 6);
    }
    instances.iter().for_each(|instance| tick(instance).unwrap());
    assert_eq!(instances.each_ref().map(|each| each.take_output()), ["at 1500\n", "at 70000\n"]);
    assert_eq!(instances[0].take_output(), "");

    (0..20_000).for_each(|_| tick(&instances[0]).unwrap());
    assert!(instances[0].take_output().len() < 70_000);
}

#[test]
fn random_values_depend_on_the_seed_alone() {
    let values = |model: &spwsim_model::Model, seed| {
        let instance = model.instantiate(seed).unwrap();
        drop(model.instantiate(99));
        set(&instance, "ACTION", 7);
        tick(&instance).unwrap();
        ["unreset_o", "random_o"].map(|port| instance.peek(port).unwrap().get())
    };
    let plain = counter(&BuildOptions::default());
    let traced = counter(&BuildOptions { waves: Some(WaveFormat::Vcd), ..BuildOptions::default() });
    assert_eq!(values(&plain, 0), values(&plain, 0));
    assert_eq!(values(&plain, 0), values(&traced, 0));
    assert!(values(&plain, 0).iter().zip(values(&plain, 1)).all(|(one, other)| *one != other));

    let zeroed = plain.instantiate_zeroed().unwrap();
    zeroed.eval().unwrap();
    assert_eq!(zeroed.peek("unreset_o").unwrap().get(), 0);
}

fn record_waves(waves: Option<WaveFormat>) -> Result<Vec<u8>, spwsim_model::Error> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("my waves");
    let instance = started(&counter(&BuildOptions { waves, ..BuildOptions::default() }));
    assert!(instance.open_waves(&folder.path().join("missing/waves")).is_err());
    instance.open_waves(&path)?;
    for step in 0..4 {
        set(&instance, "DIN", step & 1);
        instance.eval().unwrap();
        instance.dump_waves(step * 2500);
    }
    instance.close_waves();
    Ok(std::fs::read(path).unwrap())
}

#[test]
fn vcd_waves_hold_the_wires_in_picoseconds() {
    let text = String::from_utf8(record_waves(Some(WaveFormat::Vcd)).unwrap()).unwrap();
    let code = text
        .lines()
        .find(|line| line.ends_with(" DOUT $end"))
        .unwrap()
        .split_whitespace()
        .nth(3)
        .unwrap();
    let last = text.split("#7500\n").nth(1).unwrap();
    assert!(text.contains("1ps") && last.lines().any(|line| line == format!("1{code}")), "{text}");
    assert!(record_waves(None).unwrap_err().to_string().contains("built without waves"));
}

#[test]
fn fst_waves_are_completed() {
    let bytes = record_waves(Some(WaveFormat::Fst)).unwrap();
    // The header block holds the end time at byte 17, and the time scale's exponent at byte 73.
    assert_eq!((&bytes[17..25], bytes[73] as i8), (&7500_u64.to_be_bytes()[..], -12));
}

#[test]
fn coverage_counts_what_ran() {
    assert!(counter(&BuildOptions::default()).coverage_points().is_empty());
    let model = counter(&BuildOptions { coverage: true, ..BuildOptions::default() });
    let points = model.coverage_points();
    assert!(points.iter().all(|point| point.file == data("counter.sv")));

    let instance = started(&model);
    instance.take_coverage(&mut []);
    (0..3).for_each(|_| tick(&instance).unwrap());
    let mut totals = vec![0; points.len()];
    instance.take_coverage(&mut totals);
    instance.take_coverage(&mut totals);
    let count = |line| {
        let runs = |point: &spwsim_model::CoveragePoint| {
            point.kind == CoverageKind::Branch && point.lines.contains(&line)
        };
        totals[points.iter().position(runs).unwrap()]
    };
    assert_eq!((count(28), count(30)), (0, 3));
    assert!(points.iter().any(|point| point.kind == CoverageKind::Toggle && point.name.starts_with("count_o[8]")));
}
