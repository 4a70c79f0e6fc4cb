//! A component of one's own: a converter that gives a sample with each strobe.

use spwsim_bench::{
    BusClock, BusType, Call, Component, Kind, Outcome, Parameter, Role, Setting, Verb,
};

const GAP: Setting = Setting::count("gap_cycles", 0);

static ADC: BusType = BusType {
    name: "adc",
    roles: &[Role::driven("strobe"), Role::driven("sample").bits(1..=32)],
    settings: &[&[GAP]],
    ..BusType::BLANK
};

/// `ADC CONVERT`, on each bus of type `adc`. It gets a queue and the common commands too.
pub fn adc() -> Component {
    let samples = Parameter::new("data", Kind::Hex(32)).repeated().optional();
    let convert = Verb::new("CONVERT", &[samples], convert, "Gives each sample.").sending();
    Component::new("ADC", "A converter.", vec![convert]).bound_to(&ADC, &[])
}

async fn convert(call: Call) -> Outcome {
    let (clock, strobe, sample) =
        (BusClock::new(&call, 0), call.line("strobe"), call.line("sample"));
    for word in call.payload(sample.width())? {
        for cycle in 0..=call.settings().get(GAP) {
            clock.launch(&call).await;
            sample.set(&call, word);
            strobe.set(&call, cycle == 0);
            clock.sample(&call, || ()).await;
            clock.hold(&call).await;
            strobe.rest(&call);
        }
    }
    Ok(())
}
