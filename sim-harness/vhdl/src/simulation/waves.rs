//! GHDL's own wave format, GHW, which is the one place where it gives the type of every signal.
//!
//! The `wellen` crate reads it too, but drops the ranges of integers, which decide where each field
//! of a record lies in the netlist, and panics on arrays with two indices.

use std::collections::HashMap;
use std::sync::Arc;

use super::shape::{Range, Shape, element_count};

// The codes for kinds of type.
const BOOLEAN: u8 = 22;
const ENUMERATION: u8 = 23;
const INTEGER_32: u8 = 25;
const INTEGER_64: u8 = 26;
const REAL: u8 = 27;
const PHYSICAL_32: u8 = 28;
const PHYSICAL_64: u8 = 29;
const ARRAY: u8 = 31;
const RECORD: u8 = 32;
const SCALAR_SUBTYPE: u8 = 34;
const ARRAY_SUBTYPE: u8 = 35;
const UNBOUNDED_ARRAY_SUBTYPE: u8 = 37;
const RECORD_SUBTYPE: u8 = 38;
const UNBOUNDED_RECORD_SUBTYPE: u8 = 39;

// The codes for entries of the hierarchy.
const END_OF_HIERARCHY: u8 = 0;
const FOR_GENERATE: u8 = 5;
const PROCESS: u8 = 13;
const END_OF_SCOPE: u8 = 15;
const FIRST_SIGNAL: u8 = 16;

/// A declared signal or port.
pub(crate) struct Signal {
    /// The labels above it and its name. Each turn of a `for generate` is `label`, then its number
    /// counted from 1, as in GHDL's netlist.
    pub path: Vec<String>,
    pub shape: Shape,
    /// Where each of its scalars is in [`Waves::values`], from left to right and field by field.
    pub scalars: Vec<usize>,
}

/// A file, read up to some time.
pub(crate) struct Waves<'a> {
    pub signals: Vec<Signal>,
    /// Each scalar's number or position.
    pub values: Vec<i64>,
    encodings: Vec<u8>,
    reader: Reader<'a>,
    /// The time, in femtoseconds, of the changes that the reader stands at.
    next: Option<i64>,
}

/// A type, which may lack bounds.
#[derive(Clone)]
enum Type {
    Scalar { shape: Shape, encoding: u8 },
    Array { dimensions: usize, ranges: Option<Vec<Range>>, element: Arc<Type> },
    Record(Vec<(String, Type)>),
}

impl Type {
    fn shape(&self) -> Option<Shape> {
        Some(match self {
            Self::Scalar { shape, .. } => shape.clone(),
            Self::Array { ranges, element, .. } => {
                Shape::Array { ranges: ranges.clone()?, element: element.shape()?.into() }
            }
            Self::Record(fields) => {
                let field = |(name, field): &(String, Self)| Some((name.clone(), field.shape()?));
                Shape::Record(fields.iter().map(field).collect::<Option<_>>()?)
            }
        })
    }
}

impl<'a> Waves<'a> {
    /// Reads the declarations and the first values. `None` if the file is not understood.
    pub fn open(bytes: &'a [u8]) -> Option<Self> {
        let mut reader = Reader { bytes, strings: vec![String::new()], types: Vec::new() };
        // Version 0.1, least significant byte first.
        reader.take(16)?.starts_with(b"GHDLwave\n\x10\0\x01\x01").then_some(())?;
        reader.read_strings()?;
        reader.section(b"TYP")?;
        for _ in 0..reader.word()? {
            let read = reader.read_type()?;
            reader.types.push(read);
        }
        reader.byte()?;
        reader.section(b"WKT")?;
        while reader.byte()? != 0 {
            reader.unsigned()?;
        }
        let (signals, values, encodings) = (Vec::new(), Vec::new(), Vec::new());
        let mut waves = Self { signals, values, encodings, reader, next: None };
        waves.read_hierarchy()?;
        waves.next = waves.read_first_values();
        Some(waves)
    }

    fn read_hierarchy(&mut self) -> Option<()> {
        self.reader.section(b"HIE")?;
        self.reader.take(8)?;
        let count = self.reader.word()? as usize + 1;
        (count <= self.reader.bytes.len()).then_some(())?;
        (self.values, self.encodings) = (vec![0; count], vec![0; count]);
        let mut scopes = Vec::<Vec<String>>::new();
        let mut turns = HashMap::<Vec<String>, u32>::new();
        loop {
            let kind = self.reader.byte()?;
            match kind {
                END_OF_HIERARCHY => return (self.reader.take(4)? == b"EOH\0").then_some(()),
                END_OF_SCOPE => drop(scopes.pop()),
                _ => {
                    let mut path = scopes.last().cloned().unwrap_or_default();
                    path.push(self.reader.string()?);
                    if kind >= FIRST_SIGNAL {
                        let (declared, mut scalars) = (self.reader.known_type()?, Vec::new());
                        self.read_scalars(&declared, &mut scalars)?;
                        self.signals.push(Signal { path, shape: declared.shape()?, scalars });
                    } else if kind == FOR_GENERATE {
                        let Type::Scalar { encoding, .. } = self.reader.known_type()? else {
                            return None;
                        };
                        self.reader.value(encoding)?;
                        let turn = turns.entry(path.clone()).or_default();
                        *turn += 1;
                        path.push(turn.to_string());
                        scopes.push(path);
                    } else if kind != PROCESS {
                        scopes.push(path);
                    }
                }
            }
        }
    }

    fn read_scalars(&mut self, declared: &Type, scalars: &mut Vec<usize>) -> Option<()> {
        match declared {
            Type::Scalar { encoding, .. } => {
                let index = self.reader.unsigned()?;
                *self.encodings.get_mut(index)? = *encoding;
                scalars.push(index);
                Some(())
            }
            Type::Array { ranges, element, .. } => (0..element_count(ranges.as_ref()?))
                .try_for_each(|_| self.read_scalars(element, scalars)),
            Type::Record(fields) => {
                fields.iter().try_for_each(|(_, field)| self.read_scalars(field, scalars))
            }
        }
    }

    /// Gives the time of the first changes.
    fn read_first_values(&mut self) -> Option<i64> {
        self.reader.section(b"SNP")?;
        self.reader.take(8)?;
        for (value, &encoding) in self.values.iter_mut().zip(&self.encodings) {
            if encoding != 0 {
                *value = self.reader.value(encoding)?;
            }
        }
        (self.reader.take(8)? == b"ESN\0CYC\0").then_some(())?;
        Some(i64::from_le_bytes(self.reader.take(8)?.try_into().ok()?))
    }

    /// The time of the next changes, in femtoseconds.
    pub fn next_time(&self) -> Option<i64> {
        self.next
    }

    /// Applies every change up to and at this time, and calls `changed` with each scalar's index.
    pub fn advance(&mut self, femtoseconds: i64, mut changed: impl FnMut(usize)) {
        while let Some(time) = self.next.filter(|&time| time <= femtoseconds) {
            let gap = self.read_changes(&mut changed).filter(|&gap| gap >= 0);
            self.next = gap.and_then(|gap| time.checked_add(gap));
        }
    }

    /// Gives the time until the next changes, or -1.
    fn read_changes(&mut self, changed: &mut impl FnMut(usize)) -> Option<i64> {
        let mut index = 0;
        loop {
            let step = self.reader.unsigned()?;
            if step == 0 {
                return self.reader.signed();
            }
            for _ in 0..step {
                index += 1 + self.encodings.get(index + 1..)?.iter().position(|&code| code != 0)?;
            }
            self.values[index] = self.reader.value(self.encodings[index])?;
            changed(index);
        }
    }
}

struct Reader<'a> {
    bytes: &'a [u8],
    strings: Vec<String>,
    types: Vec<Type>,
}

impl<'a> Reader<'a> {
    fn take(&mut self, count: usize) -> Option<&'a [u8]> {
        let taken;
        (taken, self.bytes) = self.bytes.split_at_checked(count)?;
        Some(taken)
    }

    fn byte(&mut self) -> Option<u8> {
        Some(self.take(1)?[0])
    }

    fn word(&mut self) -> Option<u32> {
        Some(u32::from_le_bytes(self.take(4)?.try_into().ok()?))
    }

    fn section(&mut self, name: &[u8]) -> Option<()> {
        self.take(8)?.starts_with(name).then_some(())
    }

    /// A LEB128 number, and how many bits it had.
    fn variable(&mut self) -> Option<(i64, u32)> {
        let mut value = 0;
        for shift in (0..64).step_by(7) {
            let byte = self.byte()?;
            value |= i64::from(byte & 0x7F) << shift;
            if byte < 0x80 {
                return Some((value, shift + 7));
            }
        }
        None
    }

    fn unsigned(&mut self) -> Option<usize> {
        self.variable()?.0.try_into().ok()
    }

    fn signed(&mut self) -> Option<i64> {
        let (value, bits) = self.variable()?;
        let spare = 64_u32.saturating_sub(bits);
        Some(value << spare >> spare)
    }

    fn value(&mut self, encoding: u8) -> Option<i64> {
        match encoding {
            BOOLEAN | ENUMERATION => self.byte().map(i64::from),
            INTEGER_32 | PHYSICAL_32 => self.signed().map(|value| i64::from(value as i32)),
            INTEGER_64 | PHYSICAL_64 => self.signed(),
            REAL => self.take(8).map(|_| 0),
            _ => None,
        }
    }

    fn string(&mut self) -> Option<String> {
        let index = self.unsigned()?;
        self.strings.get(index).cloned()
    }

    fn known_type(&mut self) -> Option<Type> {
        let index = self.unsigned()?.checked_sub(1)?;
        self.types.get(index).cloned()
    }

    /// Each string ends in control codes that say how much of it the next one starts with.
    fn read_strings(&mut self) -> Option<()> {
        self.section(b"STR")?;
        let count = self.word()?;
        self.word()?;
        let mut text = Vec::<u8>::new();
        for _ in 0..count {
            text.extend(self.take(self.bytes.iter().position(|byte| byte & 0x60 == 0)?)?);
            self.strings.push(text.iter().copied().map(char::from).collect());
            let mut shared = 0;
            for shift in (0..32).step_by(5) {
                let code = self.byte()?;
                shared |= usize::from(code & 0x1F) << shift;
                if code < 0x80 {
                    break;
                }
            }
            text.truncate(shared);
        }
        (self.take(4)? == b"EOS\0").then_some(())
    }

    fn range(&mut self) -> Option<Range> {
        let code = self.byte()?;
        let (left, right) = (self.value(code & 0x7F)?, self.value(code & 0x7F)?);
        Some(Range { left, right, descends: code >= 0x80 })
    }

    fn read_type(&mut self) -> Option<Type> {
        let (kind, name) = (self.byte()?, self.string()?);
        let shape = match kind {
            BOOLEAN | ENUMERATION => {
                let literals = (0..self.unsigned()?).map(|_| self.string());
                let literals = literals.collect::<Option<Arc<[_]>>>()?;
                if name == "std_ulogic" {
                    Shape::Logic
                } else {
                    Shape::Enumeration { name, low: 0, high: literals.len() as i64 - 1, literals }
                }
            }
            INTEGER_32 => Shape::Integer { name, low: i32::MIN.into(), high: i32::MAX.into() },
            INTEGER_64 | REAL => Shape::Other,
            PHYSICAL_32 | PHYSICAL_64 => {
                (0..self.unsigned()?)
                    .try_for_each(|_| self.string().and(self.signed()).map(drop))?;
                Shape::Other
            }
            SCALAR_SUBTYPE => {
                let mut subtype = self.known_type()?;
                let bounds = self.range()?.low_and_high();
                if let Type::Scalar {
                    shape: Shape::Integer { low, high, .. } | Shape::Enumeration { low, high, .. },
                    ..
                } = &mut subtype
                {
                    (*low, *high) = bounds;
                }
                return Some(subtype);
            }
            ARRAY => {
                let (element, dimensions) = (self.known_type()?.into(), self.unsigned()?);
                (0..dimensions).try_for_each(|_| self.unsigned().map(drop))?;
                return Some(Type::Array { dimensions, ranges: None, element });
            }
            RECORD => {
                let fields = (0..self.unsigned()?).map(|_| self.string().zip(self.known_type()));
                return fields.collect::<Option<_>>().map(Type::Record);
            }
            ARRAY_SUBTYPE => {
                let Type::Array { dimensions, element, .. } = self.known_type()? else {
                    return None;
                };
                return self.bounded(Type::Array { dimensions, ranges: None, element });
            }
            RECORD_SUBTYPE => return self.known_type().and_then(|base| self.bounded(base)),
            UNBOUNDED_ARRAY_SUBTYPE | UNBOUNDED_RECORD_SUBTYPE => return self.known_type(),
            _ => return None,
        };
        Some(Type::Scalar { shape, encoding: kind })
    }

    /// Reads the bounds that `base` lacks.
    fn bounded(&mut self, base: Type) -> Option<Type> {
        match base {
            _ if base.shape().is_some() => Some(base),
            Type::Array { dimensions, element, .. } => {
                let ranges = Some((0..dimensions).map(|_| self.range()).collect::<Option<_>>()?);
                let element = self.bounded(Type::clone(&element))?.into();
                Some(Type::Array { dimensions, ranges, element })
            }
            Type::Record(fields) => {
                let field = |(name, field)| Some((name, self.bounded(field)?));
                fields.into_iter().map(field).collect::<Option<_>>().map(Type::Record)
            }
            Type::Scalar { .. } => None,
        }
    }
}
