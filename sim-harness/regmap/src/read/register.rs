//! One register of the model, before it has an address.

use spwsim_text::Diagnostic;

use super::names::identifier;
use super::tree::{Item, Keys, Reader, number};
use crate::model::{Access, Field, Location, Signal, ones};

const ACCESSES: &[(&str, Access)] = &[
    ("RW", Access::ReadWrite),
    ("RO", Access::ReadOnly),
    ("WO", Access::WriteOnly),
    ("W1C", Access::WriteOneToClear),
];
const LOCATIONS: &[(&str, Location)] = &[("pif", Location::Pif), ("core", Location::Core)];
const SIGNALS: &[(&str, Signal)] = &[
    ("std_logic", Signal::StdLogic),
    ("std_logic_vector", Signal::StdLogicVector),
    ("unsigned", Signal::Unsigned),
    ("signed", Signal::Signed),
    ("boolean", Signal::Boolean),
];
/// The keys of a register without fields.
const OWN_KEYS: [&str; 5] = ["width", "access", "signal", "reset", "coreSignalProperties"];
const REGISTER_KEYS: &[&str] = &[
    "name",
    "address",
    "summary",
    "description",
    "configuration",
    "location",
    "fields",
    "width",
    "access",
    "signal",
    "reset",
    "coreSignalProperties",
];
const FIELD_KEYS: &[&str] = &[
    "name",
    "position",
    "description",
    "access",
    "signal",
    "reset",
    "location",
    "coreSignalProperties",
];

/// As much of a register as could be read. Whatever is absent has had its error.
pub(super) struct Draft {
    pub name: Option<(String, Item)>,
    pub address: Option<(Address, Item)>,
    pub summary: Vec<String>,
    pub description: Vec<String>,
    pub fields: Vec<FieldDraft>,
}

pub(super) struct FieldDraft {
    pub field: Field,
    pub name: Option<Item>,
    /// The `position`, or the `width` of a register without fields.
    pub bits: Item,
}

#[derive(Clone, Copy)]
pub(super) struct Address {
    /// `None` for `auto`.
    pub first: Option<u64>,
    /// The number of copies, if it is an array.
    pub count: Option<u64>,
    pub step: Option<u64>,
}

pub(super) fn read(reader: &mut Reader, item: &Item) -> Draft {
    let keys = reader.keys(item, REGISTER_KEYS);
    let name = reader.required(&keys, "name", |item| Ok((identifier(item)?, item.clone())));
    let address = reader.required(&keys, "address", |item| Ok((address(item)?, item.clone())));
    let summary = reader.optional(&keys, "summary", Item::lines).unwrap_or_default();
    let description = reader.optional(&keys, "description", Item::lines).unwrap_or_default();
    if let Some(item) = keys.get("configuration") {
        super::settings::ignore(reader, item);
    }
    let location = keys
        .get("location")
        .map(|item| reader.check(item.choice(LOCATIONS)).unwrap_or(Location::Pif));
    let fields = if keys.get("fields").is_some() {
        fields(reader, &keys, location)
    } else {
        let bits =
            reader.required(&keys, "width", |item| Ok((0, item.integer(1, 64)?, item.clone())));
        field(reader, &keys, bits, location).into_iter().collect()
    };
    Draft { name, address, summary, description, fields }
}

fn fields(reader: &mut Reader, register: &Keys, inherited: Option<Location>) -> Vec<FieldDraft> {
    for item in OWN_KEYS.iter().filter_map(|key| register.get(key)) {
        reader.reject(
            item.error("a register with `fields` cannot have this key")
                .with_help("give it in each field"),
        );
    }
    let mut drafts: Vec<FieldDraft> = Vec::new();
    for item in reader.required(register, "fields", |item| item.list(64)).iter().flatten() {
        let keys = reader.keys(item, FIELD_KEYS);
        let name = reader.required(&keys, "name", identifier);
        let bits = reader.required(&keys, "position", position);
        let description = reader.required(&keys, "description", Item::lines).unwrap_or_default();
        let location = match keys.get("location") {
            Some(item) => Some(reader.check(item.choice(LOCATIONS)).unwrap_or(Location::Pif)),
            None => inherited,
        };
        let Some(mut draft) = field(reader, &keys, bits, location) else { continue };
        if let Some(other) =
            drafts.iter().find(|other| other.field.mask() & draft.field.mask() != 0)
        {
            let (name, position) =
                (other.field.name.as_deref().unwrap_or("?"), other.field.position());
            reader.reject(draft.bits.error(format!("this field overlaps `{name}` at {position}")));
        }
        draft.name = keys.get("name").filter(|_| name.is_some()).cloned();
        draft.field.name = name;
        draft.field.description = description;
        drafts.push(draft);
    }
    drafts
}

/// Reads the keys that a field shares with a register without fields. A wrong value is replaced by
/// a harmless one, so that the checks on the others still run.
fn field(
    reader: &mut Reader,
    keys: &Keys,
    bits: Option<(u32, u32, Item)>,
    location: Option<Location>,
) -> Option<FieldDraft> {
    let access = reader.required(keys, "access", access).unwrap_or(Access::ReadWrite);
    let signal =
        reader.required(keys, "signal", |item| item.choice(SIGNALS)).unwrap_or(Signal::Unsigned);
    let width = bits.as_ref().map_or(64, |&(_, width, _)| width);
    let reset = reader.required(keys, "reset", |item| reset(item, width, signal)).unwrap_or(0);
    if location.is_none() && keys.owner.node.is_map() {
        reader.reject(
            keys.owner
                .error("`location` is missing")
                .with_help("give `pif` or `core`, in the register or in every field"),
        );
    }
    let (read_strobe, write_strobe) = strobes(reader, keys, access);

    let (lsb, width, bits) = bits?;
    if width > 1 && matches!(signal, Signal::StdLogic | Signal::Boolean) {
        let item = keys.get("signal").unwrap_or(&bits);
        reader.reject(
            item.error(format!("this type has one bit, not {width}"))
                .with_help("use `std_logic_vector`"),
        );
    }
    let location = location.unwrap_or(Location::Pif);
    let description = Vec::new();
    let field = Field {
        name: None,
        lsb,
        width,
        reset,
        access,
        location,
        signal,
        read_strobe,
        write_strobe,
        description,
    };
    Some(FieldDraft { field, name: None, bits })
}

fn strobes(reader: &mut Reader, field: &Keys, access: Access) -> (bool, bool) {
    let Some(item) = field.get("coreSignalProperties") else { return (false, false) };
    let keys = reader.keys(item, &["useReadEnable", "useWriteEnable"]);
    let read = reader.optional(&keys, "useReadEnable", Item::boolean).unwrap_or(false);
    let write = reader.optional(&keys, "useWriteEnable", Item::boolean).unwrap_or(false);
    if write && access == Access::ReadOnly {
        reader.warn(item, "writes to RO are dropped, so there is no write strobe");
    }
    (read, write && access != Access::ReadOnly)
}

fn access(item: &Item) -> Result<Access, Diagnostic> {
    item.choice(ACCESSES).map_err(|error| match item.text() {
        Ok(text) if text.eq_ignore_ascii_case("WT") => {
            error.with_help("a trigger is `WO` in the `core`, without `useWriteEnable`")
        }
        _ => error,
    })
}

fn reset(item: &Item, width: u32, signal: Signal) -> Result<u64, Diagnostic> {
    let text = item.text()?.trim();
    let (negative, digits) = text.strip_prefix('-').map_or((false, text), |digits| (true, digits));
    let truth = item.boolean().ok().filter(|_| signal == Signal::Boolean).map(u64::from);
    let value = number(digits).or(truth).ok_or_else(|| malformed(item, text))?;
    match negative {
        false if value <= ones(width) => Ok(value),
        true if signal == Signal::Signed && value <= 1 << (width - 1) => {
            Ok(value.wrapping_neg() & ones(width))
        }
        true if signal != Signal::Signed => {
            Err(item.error("only a `signed` reset value can be negative"))
        }
        _ => Err(item.error(format!("the reset value {text:.60} does not fit in {width} bits"))),
    }
}

fn malformed(item: &Item, text: &str) -> Diagnostic {
    item.error(format!("`{text:.60}` is not a number of up to 64 bits"))
        .with_help("write 26, 0d26, 0x1A or 0b11010")
}

/// The lowest bit and the width.
fn position(item: &Item) -> Result<(u32, u32, Item), Diagnostic> {
    let text = item.text()?;
    let (msb, lsb) = text.split_once(':').unwrap_or((text, text));
    match (number(msb), number(lsb)) {
        (Some(msb), Some(lsb)) if msb < lsb => Err(item
            .error("the highest bit comes first")
            .with_help(format!("write \"{lsb}:{msb}\""))),
        (Some(msb @ ..64), Some(lsb)) => Ok((lsb as u32, (msb - lsb) as u32 + 1, item.clone())),
        (Some(msb), Some(_)) => {
            Err(item.error(format!("bit {msb} is beyond the widest bus, of 64 bits")))
        }
        _ => Err(item.error(format!(
            "expected a bit such as \"5\" or a range such as \"15:8\", found `{text:.60}`"
        ))),
    }
}

fn address(item: &Item) -> Result<Address, Diagnostic> {
    let parts: Vec<_> = item.text()?.splitn(5, ':').map(str::trim).collect();
    let number = |text: &str| number(text).ok_or_else(|| malformed(item, text));
    let (first, count, step) = match parts[..] {
        [first] => (first, None, None),
        [first, word, count] if word.eq_ignore_ascii_case("stride") => (first, Some(count), None),
        [first, word, count, step] if word.eq_ignore_ascii_case("stride") => (first, Some(count), Some(step)),
        _ => return Err(item.error("expected `auto` or a number, then `:stride:COUNT` or `:stride:COUNT:STEP` for an array")),
    };
    let first = (!first.eq_ignore_ascii_case("auto")).then(|| number(first)).transpose()?;
    match (count.map(number).transpose()?, step.map(number).transpose()?) {
        (Some(0), _) => Err(item.error("an array needs a COUNT of at least 1")),
        (_, Some(0)) => Err(item.error("with a STEP of 0 the copies overlap")),
        (count, step) => Ok(Address { first, count, step }),
    }
}
