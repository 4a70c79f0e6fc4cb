//! VHDL that GHDL 2.0 converts wrongly, or might. Each design is replayed in GHDL's simulator on
//! random values, and a few values worked out by hand anchor both.

use spwsim_model::{Device, Replay};

use crate::common::checkout;
use crate::random_inputs::Trial;

/// With `a` = -100, `b` = 7 and `c` = 13, each of these ports has this value.
fn check(entity: &str, expected: &[(&str, u64)]) {
    let device = Device::load(&checkout("tests/own_core/constructs/device.yaml")).unwrap();
    let mut configuration = device.configurations[0].clone();
    configuration.top = entity.to_owned();
    configuration.sources.retain(|source| source.file_stem().unwrap() == entity);
    let trial = Trial::new(&configuration).unwrap_or_else(|error| panic!("{error}"));
    assert_eq!(trial.replay(600, |_| true), Replay::Agrees);
    let instance = trial.model.instantiate(1).unwrap();
    for (signal, value) in [("A", 0x9C), ("B", 7), ("C", 13), ("W", 0xABC_0000)] {
        instance.signal(signal).unwrap().set(value);
    }
    instance.eval().unwrap();
    for &(port, value) in expected {
        assert_eq!(instance.peek(port).unwrap().get(), value, "{port}");
    }
}

#[test]
fn numeric_operators() {
    let (abs, five_minus, modulus, remainder, below_300, resized) =
        ("y0", "y5", "y13", "y14", "y37", "y62");
    let (modulo_a_long_number, lengthened_and_shortened) = ("y112", "y113");
    check(
        "numeric",
        &[
            (abs, 100),
            (five_minus, 105),
            (modulus, 5),
            (remainder, 0xFE),
            (below_300, 1),
            (resized, 0xC),
            (modulo_a_long_number, 0xD),
            (lengthened_and_shortened, 5),
        ],
    );
}

#[test]
fn operators_of_vhdl_2008() {
    let (or_of_bits, minimum) = ("y1", "y10");
    check("numeric_2008", &[(or_of_bits, 1), (minimum, 0x9C)]);
}

#[test]
fn synopsys_operators() {
    check("synopsys", &[("difference", 105), ("unequal", 1)]);
}

#[test]
fn cases_slices_records_and_reserved_names() {
    check(
        "selections",
        &[("do", 0x63), ("ranges", 7), ("sliced", 0xBC), ("odd_name", 0x9D), ("returned", 2)],
    );
}

#[test]
fn initial_values_resets_and_edges() {
    check(
        "registers",
        &[
            ("counted", 0xA5),
            ("on_port", 0x3C),
            ("part_assigned", 0xFD),
            ("with_reset", 0x96),
            ("reset_from_start", 0x7E),
        ],
    );
}

#[test]
fn memories() {
    check("memories", &[("rom", 172), ("initialised", 52), ("with_enable", 0x5A)]);
}

#[test]
fn arrays_that_defeat_the_search_for_rams() {
    check("register_file", &[("cleared", 0xC3)]);
    check("arrays", &[]);
}
