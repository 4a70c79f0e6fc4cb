//! What lies between a model's pins and the signals in the simulator.

use spwsim_text::{Diagnostic, Diagnostics};

use crate::design::Design;
use crate::design::scope::{self, Meaning};
use crate::design::wrapper::Wrapper;
use crate::device::Expression;
use crate::logic::{self, Circuit, Net, Operand, Refusal};
use crate::{Direction, Port};

pub(super) struct PinNets {
    pub direction: Direction,
    pub nets: Vec<Net>,
    /// What an input changes.
    pub effects: Effects,
    /// The sensed signal that an output is, if it is just that.
    pub signal: Option<usize>,
}

impl PinNets {
    fn new(direction: Direction, nets: Vec<Net>) -> Self {
        Self { direction, nets, effects: Effects::default(), signal: None }
    }
}

/// A signal in the simulator that spwsim sets.
pub(super) struct Driven {
    pub name: String,
    pub nets: Vec<Net>,
    pub is_clock: bool,
}

/// A signal in the simulator that spwsim reads.
pub(super) struct Sensed {
    pub name: String,
    pub nets: Vec<Net>,
    pub effects: Effects,
}

/// The gates, the driven signals and the output pins that follow from some nets.
#[derive(Default)]
pub(super) struct Effects {
    pub gates: Circuit,
    pub driven: Vec<usize>,
    pub outputs: Vec<usize>,
}

#[derive(Default)]
pub(crate) struct Wiring {
    circuit: Circuit,
    pub(super) pins: Vec<PinNets>,
    pub(super) driven: Vec<Driven>,
    pub(super) sensed: Vec<Sensed>,
}

/// An expression that cannot be built.
pub(crate) struct Misfit<'a> {
    expression: &'a Expression,
    refusal: Refusal,
}

impl Misfit<'_> {
    /// Whether it is wrong in any simulator.
    pub fn is_of_width(&self) -> bool {
        matches!(self.refusal, Refusal::Width { .. })
    }

    pub fn diagnostic(&self) -> Diagnostic {
        let Expression { key, value, .. } = self.expression;
        let (name, text) = (key.text().unwrap_or_default(), self.expression.text());
        match &self.refusal {
            Refusal::Width { wanted, found } => value
                .error(format!(
                    "`{name}` is {wanted} bits wide, but `{text:.200}` gives {found} bits"
                ))
                .with_help("select bits, as in `x[7:0]`, or pad, as in `{4'b0, x}`"),
            Refusal::Other(cause) => value
                .error(format!("cannot evaluate `{text:.200}`: {cause}"))
                .with_help("use names, whole numbers, operators, selects, braces and size casts"),
        }
    }
}

impl Wiring {
    /// For a simulator that runs the wrapper itself. `name` gives the signal for each pin.
    pub fn direct(wrapper: &Wrapper, name: impl Fn(usize) -> String) -> Self {
        let mut wiring = Self::default();
        for (index, Port { width, direction, .. }) in wrapper.pins.iter().enumerate() {
            let nets = match direction {
                Direction::Input => wiring.circuit.inputs(*width),
                _ => wiring.sense(name(index), *width),
            };
            if *direction == Direction::Input {
                wiring.drive(name(index), nets.clone());
            }
            wiring.pins.push(PinNets::new(*direction, nets));
        }
        wiring.traced(wrapper)
    }

    /// For a simulator that runs the core alone, so that the mapping is worked out here. `name`
    /// gives the signal through which a port is driven, or for [`Direction::Output`] read.
    pub fn mapped<'a>(
        design: &Design<'a>,
        wrapper: &Wrapper<'a>,
        name: impl Fn(usize, Direction) -> String,
    ) -> Result<(Self, Vec<Misfit<'a>>), Diagnostics> {
        let (mut wiring, mut misfits) = (Self::default(), Vec::new());
        let (interface, parameters) = (&wrapper.interface, design.parameters()?);
        let mut pins: Vec<_> =
            wrapper.pins.iter().map(|pin| wiring.circuit.inputs(pin.width)).collect();
        let read = |(index, port): (usize, &Port)| match port.direction {
            Direction::Input => Vec::new(),
            _ => wiring.sense(name(index, Direction::Output), port.width),
        };
        let mut ports: Vec<_> = interface.ports.iter().enumerate().map(read).collect();

        let inputs = pins.clone();
        let mut build = |circuit: &mut Circuit, ports: &[Vec<Net>], expression, side, width| {
            let number = |text: &str| Some(Operand { is_sized: false, ..logic::constant(text)? });
            let operand = |name: &str| match wrapper.scope.meaning(name, side)? {
                Meaning::Signal(signal) => {
                    let pin = interface.signals.iter().position(|known| known.name == signal)?;
                    let lowest = wrapper.scope.lowest_bit(signal).unwrap_or(0).into();
                    Some(Operand { lowest, ..Operand::unsigned(inputs[pin].clone()) })
                }
                Meaning::Port(index) => Some(Operand::unsigned(ports[index].clone())),
                Meaning::Parameter(index) => number(&parameters[index].literal),
                Meaning::Constant(value) => number(&scope::literal(value)),
            };
            logic::compile(Expression::text(expression), width, circuit, &operand).unwrap_or_else(
                |refusal| {
                    misfits.push(Misfit { expression, refusal });
                    vec![Net::UNKNOWN; width as usize]
                },
            )
        };
        for (index, (port, access)) in interface.ports.iter().zip(&interface.access).enumerate() {
            let circuit = &mut wiring.circuit;
            let [poke, enable] =
                [access.poke, access.enable].map(|pin| Some(&inputs[pin? as usize]));
            let mapped = wrapper.drivers[index]
                .map(|driver| build(circuit, &ports, driver, Direction::Input, port.width));
            let nets = match (mapped, poke, enable) {
                (Some(mapped), Some(poke), Some(enable)) => {
                    circuit.choose_word(enable[0], poke, &mapped)
                }
                (Some(mapped), ..) => mapped,
                (None, Some(poke), _) if port.direction == Direction::Input => poke.clone(),
                // An open-drain line, which a bus can pull low.
                (None, Some(poke), _) => vec![circuit.choose(poke[0], Net::ZERO, Net::WEAK_ONE)],
                (None, None, _) => continue,
            };
            if port.direction == Direction::Input {
                ports[index] = nets.clone();
            }
            wiring.drive(name(index, Direction::Input), nets);
        }
        for (access, nets) in interface.access.iter().zip(&ports) {
            if wrapper.pins[access.peek as usize].direction == Direction::Output {
                pins[access.peek as usize] = nets.clone();
            }
        }
        for (pin, signal) in pins.iter_mut().zip(&interface.signals) {
            if let Some(expression) = design.configuration.mapping.outputs.get(&signal.name) {
                *pin =
                    build(&mut wiring.circuit, &ports, expression, Direction::Output, signal.width);
            }
        }
        for (nets, Port { direction, .. }) in pins.into_iter().zip(&wrapper.pins) {
            wiring.pins.push(PinNets::new(*direction, nets));
        }
        Ok((wiring.traced(wrapper), misfits))
    }

    fn drive(&mut self, name: String, nets: Vec<Net>) {
        self.driven.push(Driven { name, nets, is_clock: false });
    }

    fn sense(&mut self, name: String, width: u32) -> Vec<Net> {
        let nets = self.circuit.inputs(width);
        self.sensed.push(Sensed { name, nets: nets.clone(), effects: Effects::default() });
        nets
    }

    /// Works out what each input and each sensed signal changes.
    fn traced(mut self, wrapper: &Wrapper) -> Self {
        for (index, pin) in wrapper.pins.iter().enumerate() {
            if pin.direction == Direction::Input {
                let effects = self.effects_of(&self.pins[index].nets);
                if wrapper.interface.clocks.contains(&pin.name) {
                    effects.driven.iter().for_each(|&signal| self.driven[signal].is_clock = true);
                }
                self.pins[index].effects = effects;
            }
            let pin = &mut self.pins[index];
            pin.signal = self.sensed.iter().position(|signal| signal.nets == pin.nets);
        }
        for index in 0..self.sensed.len() {
            self.sensed[index].effects = self.effects_of(&self.sensed[index].nets);
        }
        self
    }

    fn effects_of(&self, nets: &[Net]) -> Effects {
        let reached = self.circuit.reached_from(nets);
        let follows = |nets: &[Net]| nets.iter().any(|net| reached[net.index()]);
        let is_output = |pin: &PinNets| pin.direction != Direction::Input && follows(&pin.nets);
        Effects {
            gates: self.circuit.part(&reached),
            driven: (0..self.driven.len()).filter(|&at| follows(&self.driven[at].nets)).collect(),
            outputs: (0..self.pins.len()).filter(|&at| is_output(&self.pins[at])).collect(),
        }
    }

    /// The names of the driven signals that follow a clock.
    pub fn clocks(&self) -> impl Iterator<Item = &str> {
        self.driven.iter().filter(|signal| signal.is_clock).map(|signal| &*signal.name)
    }

    /// The level of each net while every input is 0 and the simulator has said nothing.
    pub(super) fn first_levels(&self) -> Vec<u8> {
        let mut levels = self.circuit.levels();
        self.sensed
            .iter()
            .flat_map(|signal| &signal.nets)
            .for_each(|net| levels[net.index()] = b'X');
        self.circuit.evaluate(&mut levels);
        levels
    }

    /// The value that the driven signal of that name has then, highest bit first.
    pub fn first_value(&self, name: &str) -> Option<String> {
        let signal = self.driven.iter().find(|signal| signal.name == name)?;
        Some(value_of(&signal.nets, &self.first_levels()).map(char::from).collect())
    }
}

/// A character for each net, highest bit first.
pub(super) fn value_of(nets: &[Net], levels: &[u8]) -> impl Iterator<Item = u8> {
    nets.iter().rev().map(|net| levels[net.index()])
}
