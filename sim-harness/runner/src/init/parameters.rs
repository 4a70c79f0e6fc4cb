//! What a top's parameters tell of its clocks, and the values that a first device file gives them.

use spwsim_model::DeclaredParameter;

use super::guess::holds;

/// The clock that is assumed when no parameter tells.
const USUAL_HERTZ: f64 = 50e6;

/// The harness clock whose frequency a parameter seems to hold.
pub(super) fn clock_of(parameter: &DeclaredParameter) -> Option<&'static str> {
    let has = |group| holds(&parameter.name, group);
    let clock = if has("tx transmit") {
        "TXCLK"
    } else if has("rx receive") {
        "RDCLK"
    } else {
        "SYSCLK"
    };
    has("freq hz").then_some(clock)
}

/// The hertz in one unit of a frequency parameter.
fn unit_of(parameter: &DeclaredParameter) -> f64 {
    let units = [("mhz", 1e6), ("khz", 1e3)];
    let name = parameter.name.to_lowercase().replace("clock", "").replace("clk", "");
    units.iter().find(|(unit, _)| name.contains(unit)).map_or(1.0, |&(_, unit)| unit)
}

fn default_hertz(parameter: &DeclaredParameter) -> Option<f64> {
    let number = parameter.value.rsplit("'d").next()?.replace('_', "").parse::<f64>().ok();
    number
        .map(|number| number * unit_of(parameter))
        .filter(|&hertz| parameter.has_default && hertz >= 1e6)
}

/// What the file gives a parameter, unless it leaves it at its default.
pub(super) fn chosen_value(
    parameter: &DeclaredParameter,
    all: &[DeclaredParameter],
) -> Option<String> {
    match clock_of(parameter) {
        Some(clock) if !parameter.has_default || default_hertz(parameter).is_some() => {
            Some((hertz(clock, all) / unit_of(parameter)).to_string())
        }
        _ => (!parameter.has_default).then(|| parameter.value.clone()),
    }
}

/// The frequency that a clock seems to have.
pub(super) fn hertz(clock: &str, parameters: &[DeclaredParameter]) -> f64 {
    let stated = |clock| {
        parameters.iter().filter(|each| clock_of(each) == Some(clock)).find_map(default_hertz)
    };
    stated(clock).or_else(|| stated("SYSCLK")).unwrap_or(USUAL_HERTZ)
}
