//! What Yosys's `write_json` gives.

use std::collections::BTreeMap;
use std::fmt;

use serde::Deserialize;
use serde::de::{Deserializer, Error, Visitor};

#[derive(Deserialize)]
pub(super) struct Netlist {
    pub modules: BTreeMap<String, Module>,
}

#[derive(Deserialize)]
pub(super) struct Module {
    #[serde(default)]
    pub attributes: Attributes,
    pub ports: BTreeMap<String, Port>,
    #[serde(default)]
    pub cells: BTreeMap<String, Cell>,
    #[serde(default)]
    pub netnames: BTreeMap<String, Wire>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Attributes {
    pub src: String,
    pub hdlname: Option<String>,
    pub init: Option<String>,
    pub top: Option<String>,
    pub blackbox: Option<String>,
    /// On the variable that a flip-flop or a latch is written as.
    pub spwsim_register: Option<String>,
}

#[derive(Deserialize)]
pub(super) struct Port {
    pub direction: String,
    pub bits: Vec<Net>,
}

#[derive(Deserialize)]
pub(super) struct Cell {
    #[serde(rename = "type")]
    pub kind: String,
    #[serde(default)]
    pub parameters: BTreeMap<String, String>,
    #[serde(default)]
    pub attributes: Attributes,
    #[serde(default)]
    pub port_directions: BTreeMap<String, String>,
    pub connections: BTreeMap<String, Vec<Net>>,
}

impl Cell {
    pub fn nets(&self, port: &str) -> &[Net] {
        self.connections.get(port).map_or(&[], Vec::as_slice)
    }

    pub fn net(&self, port: &str) -> Net {
        self.nets(port).first().copied().unwrap_or(Net::LOW)
    }

    pub fn number(&self, parameter: &str) -> usize {
        let digits = self.parameters.get(parameter);
        digits.and_then(|digits| usize::from_str_radix(digits, 2).ok()).unwrap_or(0)
    }
}

#[derive(Deserialize)]
pub(super) struct Wire {
    pub hide_name: u8,
    pub bits: Vec<Net>,
    #[serde(default)]
    pub attributes: Attributes,
}

/// One bit of a module. Yosys numbers them from 2, and X and Z count as 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Net(pub usize);

impl Net {
    pub const LOW: Self = Self(0);

    pub fn is_constant(self) -> bool {
        self.0 < 2
    }
}

impl<'de> Deserialize<'de> for Net {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct NumberOrConstant;

        impl Visitor<'_> for NumberOrConstant {
            type Value = Net;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a net's number or a constant")
            }

            fn visit_u64<E: Error>(self, number: u64) -> Result<Net, E> {
                Ok(Net(number as usize))
            }

            fn visit_str<E: Error>(self, constant: &str) -> Result<Net, E> {
                Ok(Net((constant == "1").into()))
            }
        }

        deserializer.deserialize_any(NumberOrConstant)
    }
}

/// The file and the line in `a.v:12.3-14.6|b.v:...`.
pub(super) fn file_and_line(attributes: &Attributes) -> (String, u32) {
    let first = attributes.src.split('|').next().unwrap_or_default();
    let (file, position) = first.rsplit_once(':').unwrap_or((first, ""));
    (file.into(), position.split('.').next().and_then(|line| line.parse().ok()).unwrap_or(0))
}
