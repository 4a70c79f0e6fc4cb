//! A register model after validation: arrays are expanded and every default is resolved.

use std::fmt;
use std::str::FromStr;

use crate::settings::Settings;

/// One design with one or more bus interfaces.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Module {
    /// The name, as the model spells it.
    pub name: String,
    /// The interfaces, in the model's order.
    pub interfaces: Vec<Interface>,
    /// Things in the model that are accepted but have no effect, each with its place.
    pub warnings: Vec<String>,
    pub(crate) description: Vec<String>,
    pub(crate) settings: Settings,
}

/// The registers behind one bus port.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Interface {
    /// The name, as the model spells it.
    pub name: String,
    /// The bus protocol.
    pub bus: Bus,
    /// The width of the byte address, in bits.
    pub address_width: u32,
    /// The width of a word, in bits.
    pub data_width: u32,
    /// The registers, by rising address.
    pub registers: Vec<Register>,
    pub(crate) description: Vec<String>,
    /// The block decodes a base address of its own, and has no select input.
    pub(crate) has_base_address: bool,
}

/// One word of the address map.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Register {
    /// The name. A copy in an array ends in `_0`, `_1` and so on.
    pub name: String,
    /// The byte address.
    pub address: u64,
    /// The fields, from bit 0 up. A register that lists none has one without a name.
    pub fields: Vec<Field>,
    pub(crate) summary: Vec<String>,
    pub(crate) description: Vec<String>,
}

/// A run of bits in a register.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Field {
    /// The name, unless the field is the whole register.
    pub name: Option<String>,
    /// The lowest bit.
    pub lsb: u32,
    /// The number of bits.
    pub width: u32,
    /// The value after reset, not shifted.
    pub reset: u64,
    pub(crate) access: Access,
    pub(crate) location: Location,
    pub(crate) signal: Signal,
    pub(crate) read_strobe: bool,
    pub(crate) write_strobe: bool,
    pub(crate) description: Vec<String>,
}

/// The bus protocol of a register block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Bus {
    /// The simple bus interface: a select and two strobes.
    Sbi,
    /// AMBA 3 APB.
    Apb,
    /// AMBA AXI4-Lite.
    Axi4Lite,
    /// Avalon memory-mapped, with byte addresses.
    AvalonMm,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Access {
    ReadWrite,
    ReadOnly,
    WriteOnly,
    WriteOneToClear,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Location {
    Pif,
    Core,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Signal {
    StdLogic,
    StdLogicVector,
    Unsigned,
    Signed,
    Boolean,
}

/// A value with the low `width` bits set.
pub(crate) fn ones(width: u32) -> u64 {
    u64::MAX.checked_shr(64 - width).unwrap_or(0)
}

impl Bus {
    /// Every spelling that a model may use; the first of each bus is the usual one.
    pub(crate) const NAMES: &[(&str, Self)] = &[
        ("SBI", Self::Sbi),
        ("APB", Self::Apb),
        ("AXI4-Lite", Self::Axi4Lite),
        ("Avalon-MM", Self::AvalonMm),
        ("APB3", Self::Apb),
        ("AXI-Lite", Self::Axi4Lite),
        ("AXI4Light", Self::Axi4Lite),
        ("Avalon", Self::AvalonMm),
    ];

    /// The data widths that the protocol allows.
    pub(crate) fn data_widths(self) -> &'static [u32] {
        match self {
            Self::Apb => &[8, 16, 32],
            Self::Axi4Lite => &[32, 64],
            Self::Sbi | Self::AvalonMm => &[8, 16, 32, 64],
        }
    }

    pub(crate) fn has_byte_enables(self) -> bool {
        matches!(self, Self::Axi4Lite | Self::AvalonMm)
    }
}

impl fmt::Display for Bus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(Self::NAMES.iter().find(|(_, bus)| bus == self).map_or("", |(name, _)| name))
    }
}

impl FromStr for Bus {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        lookup(Self::NAMES, text)
            .ok_or_else(|| "the buses are SBI, APB, AXI4-Lite and Avalon-MM".to_owned())
    }
}

impl Register {
    /// The word that the fields' reset values make.
    pub fn reset(&self) -> u64 {
        self.fields.iter().fold(0, |word, field| word | field.reset << field.lsb)
    }

    /// The number of bits up to the highest field's top.
    pub(crate) fn width(&self) -> u32 {
        self.fields.last().map_or(0, |field| field.lsb + field.width)
    }

    /// `REGISTER_FIELD`, or `REGISTER` for a register without fields: the name in flat outputs.
    pub(crate) fn flat_name(&self, field: &Field) -> String {
        field.name.as_ref().map_or(self.name.clone(), |name| format!("{}_{name}", self.name))
    }
}

impl Field {
    /// The field's bits, in place.
    pub fn mask(&self) -> u64 {
        ones(self.width) << self.lsb
    }

    /// Whether a read shows a value that a write of the same value leaves as it is.
    pub fn is_read_write(&self) -> bool {
        self.access == Access::ReadWrite
    }

    /// Whether a read shows the field. A write-only field reads as 0.
    pub fn is_readable(&self) -> bool {
        self.access != Access::WriteOnly
    }

    /// Whether a write reaches the field.
    pub fn is_writable(&self) -> bool {
        self.access != Access::ReadOnly
    }

    pub(crate) fn msb(&self) -> u32 {
        self.lsb + self.width - 1
    }

    /// Written ones reach the core as pulses.
    pub(crate) fn is_trigger(&self) -> bool {
        self.access == Access::WriteOnly && self.location == Location::Core && !self.write_strobe
    }

    /// The access type as documents show it.
    pub(crate) fn label(&self) -> &'static str {
        match self.access {
            Access::ReadWrite => "RW",
            Access::ReadOnly => "RO",
            Access::WriteOnly if self.is_trigger() => "WT",
            Access::WriteOnly => "WO",
            Access::WriteOneToClear => "W1C",
        }
    }

    /// `5` or `15:8`.
    pub(crate) fn position(&self) -> String {
        if self.width == 1 { self.lsb.to_string() } else { format!("{}:{}", self.msb(), self.lsb) }
    }
}

/// The choice that `text` names, whatever its letter case, dashes and underscores.
pub(crate) fn lookup<T: Copy>(choices: &[(&str, T)], text: &str) -> Option<T> {
    let plain = |text: &str| text.trim().replace(['-', '_'], "").to_lowercase();
    choices.iter().find(|(name, _)| plain(name) == plain(text)).map(|&(_, choice)| choice)
}
