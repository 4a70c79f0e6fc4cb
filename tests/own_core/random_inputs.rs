//! Drives a converted model with random inputs, and has that replayed in GHDL.

use spwsim_model::{BuildOptions, Builder, Configuration, Direction, Error, Model, Replay};

/// In quarters of a clock cycle.
const RESET_STEPS: u64 = 16;
const COMPARED_STEPS: u64 = 2000;

pub struct Trial {
    builder: Builder,
    pub model: Model,
}

impl Trial {
    /// Fails if the VHDL cannot be converted.
    pub fn new(configuration: &Configuration) -> Result<Self, String> {
        let builder = Builder::new().unwrap().with_recording(true);
        let model = builder.model(configuration, &BuildOptions::default());
        let model = model.map_err(|error: Error| error.to_string())?;
        builder.conversion_warning(configuration).map_or(Ok(Self { builder, model }), Err)
    }

    /// Compares the outputs that `watched` picks. An undefined one counts against the design, so
    /// memories may need some `cycles_to_fill` first.
    pub fn replay(&self, cycles_to_fill: u64, watched: impl Fn(&str) -> bool) -> Replay {
        self.builder.take_recordings();
        let (instance, interface) = (self.model.instantiate(1).unwrap(), self.model.interface());
        let outputs = interface.ports().iter().filter(|port| port.direction == Direction::Output);
        outputs.filter(|port| watched(&port.name)).for_each(|port| drop(instance.peek(&port.name)));
        let set = |name: &str, value| instance.signal(name).inspect(|pin| pin.set(value));
        let data = ["A", "B", "C", "W", "E"].into_iter().filter_map(|name| instance.signal(name));
        let data: Vec<_> = data.flat_map(|pin| pin.parts()).collect();
        let mut random = fastrand::Rng::with_seed(1);
        instance.set_assertions(false);
        let first = RESET_STEPS + 4 * cycles_to_fill;
        for step in 0..first + COMPARED_STEPS {
            match step % 4 {
                0 => drop(set("RST_N", u64::from(step >= RESET_STEPS && step % 500 != 0))),
                2 => data.iter().for_each(|pin| pin.set(random.u64(..))),
                _ => drop(set("SYSCLK", u64::from(step % 4 == 1))),
            }
            if step % 6 == 2 {
                set("TXCLK", step / 6 % 2);
            }
            if step == first {
                instance.set_assertions(true);
            }
            instance.set_time(step * 2500);
            instance.eval().unwrap();
        }
        self.builder.replay(&self.builder.take_recordings())
    }
}
