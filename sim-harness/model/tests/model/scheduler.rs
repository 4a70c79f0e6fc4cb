//! The lean scheduler against Verilator's own, which a model with waves keeps.

use spwsim_model::{BuildOptions, Builder, Device, Instance, WaveFormat};

use crate::{data, set};

const CLOCKS: [&str; 5] = ["SYSCLK", "TX_WRCLK", "TXCLK", "RDCLK", "SLOWCLK"];

fn instance(waves: Option<WaveFormat>) -> Instance {
    let device = Device::load(&data("clocks.yaml")).unwrap();
    let options = BuildOptions { waves, ..BuildOptions::default() };
    let model = Builder::new().unwrap().model(&device.configurations[0], &options);
    let instance = model.unwrap_or_else(|error| panic!("{error}")).instantiate(1).unwrap();
    instance.eval().unwrap();
    instance
}

fn outputs(instance: &Instance) -> [u64; 2] {
    ["state", "through"].map(|port| instance.peek(port).unwrap().get())
}

#[test]
fn leaving_out_ignored_edges_and_unmoved_inputs_changes_nothing() {
    let (lean, plain) = (instance(None), instance(Some(WaveFormat::Vcd)));
    let pins = CLOCKS.map(|name| lean.clock(name).unwrap());
    assert!(CLOCKS.iter().all(|name| plain.clock(name).unwrap().is_sensitive_to(false)));
    if crate::has_lean_scheduler() {
        assert_eq!(
            pins.each_ref().map(|pin| pin.is_sensitive_to(false)),
            [false, false, true, true, false]
        );
        assert_eq!(
            pins.each_ref().map(|pin| pin.is_sensitive_to(true)),
            [true, true, true, true, false]
        );
    }

    let (mut random, mut levels) = (fastrand::Rng::with_seed(1), [false; 5]);
    let mut seen = std::collections::HashSet::new();
    for turn in 0..20_000 {
        let mut noticed = false;
        for ((name, pin), level) in CLOCKS.iter().zip(&pins).zip(&mut levels) {
            if random.u8(..3) == 0 {
                *level = !*level;
                set(&plain, name, (*level).into());
                pin.set(*level);
                noticed |= pin.is_sensitive_to(*level);
            }
        }
        let (signal, value) = match random.u8(..16) {
            0 => ("RST_N", random.u64(..8).min(1)),
            1 | 2 => ("ACTION", random.u64(..16)),
            3 | 4 => ("DIN", random.u64(..2)),
            5 | 6 => ("SIN", random.u64(..2)),
            _ => ("", 0),
        };
        for instance in [&lean, &plain] {
            instance.signal(signal).inspect(|pin| pin.set(value));
        }
        plain.eval().unwrap();
        match signal {
            "RST_N" | "ACTION" => lean.eval().unwrap(),
            "" if !noticed => {}
            _ => lean.step().unwrap(),
        }
        assert_eq!(outputs(&lean), outputs(&plain), "turn {turn}");
        seen.insert(outputs(&plain));
    }
    assert!(seen.len() > 5000, "the design showed only {} states", seen.len());
}
