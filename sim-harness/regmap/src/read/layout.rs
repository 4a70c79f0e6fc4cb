//! Bus widths and addresses.

use std::collections::BTreeMap;

use super::names::Names;
use super::register::Draft;
use super::settings::BusChoices;
use super::tree::{Item, Reader};
use crate::model::{Bus, Register};

/// The most registers in one module, arrays expanded.
pub(super) const REGISTER_LIMIT: usize = 4096;

pub(super) fn data_width(
    reader: &mut Reader,
    interface: &Item,
    bus: Bus,
    choices: &BusChoices,
    drafts: &[Draft],
) -> u32 {
    let fields = || drafts.iter().flat_map(|draft| &draft.fields);
    let needed = fields().map(|draft| draft.field.msb() + 1).max().unwrap_or(1);
    let allowed = bus.data_widths();
    let widest = allowed[allowed.len() - 1];
    let least = allowed.iter().copied().find(|&width| width >= needed).unwrap_or(widest);
    let (width, item) =
        choices.data_width.as_ref().map_or((least, interface), |(width, item)| (*width, item));
    if !allowed.contains(&width) {
        let allowed: Vec<_> = allowed.iter().map(u32::to_string).collect();
        reader.reject(
            item.error(format!("the data width of {bus} is one of {}", allowed.join(", "))),
        );
        return least;
    }
    for draft in fields().filter(|draft| draft.field.msb() >= width) {
        reader.reject(
            draft
                .bits
                .error(format!("bit {} is beyond the data width of {width}", draft.field.msb())),
        );
    }
    width
}

/// Expands arrays and gives every register its address.
pub(super) fn place(
    reader: &mut Reader,
    drafts: &[Draft],
    data_width: u32,
    names: &mut Names,
) -> Vec<Register> {
    let word = u64::from(data_width / 8);
    let mut placed: BTreeMap<u64, Register> = BTreeMap::new();
    // After an address that is wrong, `auto` means nothing, and is not blamed for a clash.
    let mut next = Some(0);
    for draft in drafts {
        let addresses =
            addresses(reader, draft, next, word, REGISTER_LIMIT.saturating_sub(names.registers()));
        next = addresses.last().map(|last| u128::from(*last) + u128::from(word));
        let is_array = draft.address.as_ref().is_some_and(|(address, _)| address.count.is_some());
        let Some((name, _)) = &draft.name else { continue };
        let copy = |index| if is_array { format!("{name}_{index}") } else { name.clone() };
        names.add(reader, draft, (0..addresses.len().max(1)).map(copy));

        let mut fields: Vec<_> = draft.fields.iter().map(|draft| draft.field.clone()).collect();
        fields.sort_by_key(|field| field.lsb);
        for (index, address) in addresses.into_iter().enumerate() {
            if let (Some(other), Some((_, item))) = (placed.get(&address), &draft.address) {
                reader.reject(item.error(format!(
                    "{} overlaps {} at 0x{address:X}",
                    copy(index),
                    other.name
                )));
                break;
            }
            let (summary, description) = (draft.summary.clone(), draft.description.clone());
            placed.insert(
                address,
                Register {
                    name: copy(index),
                    address,
                    fields: fields.clone(),
                    summary,
                    description,
                },
            );
        }
    }
    placed.into_values().collect()
}

/// The address of each copy, or none after an error.
fn addresses(
    reader: &mut Reader,
    draft: &Draft,
    next: Option<u128>,
    word: u64,
    room: usize,
) -> Vec<u64> {
    let Some((address, item)) = &draft.address else { return Vec::new() };
    let (count, step) = (address.count.unwrap_or(1), address.step.unwrap_or(word));
    let first = address.first.map(u128::from).or(next);
    let message = if count > room as u64 {
        format!("the module is over the limit of {REGISTER_LIMIT} registers")
    } else if !step.is_multiple_of(word) || !address.first.unwrap_or(0).is_multiple_of(word) {
        format!("this is not aligned to the word of {word} bytes")
    } else if let Some(first) = first {
        let copies =
            (0..u128::from(count)).map(|index| u64::try_from(first + index * u128::from(step)));
        match copies.collect() {
            Ok(addresses) => return addresses,
            Err(_) => "this goes beyond a 64-bit address".to_owned(),
        }
    } else {
        return Vec::new();
    };
    reader.reject(item.error(message));
    Vec::new()
}

pub(super) fn address_width(
    reader: &mut Reader,
    choices: &BusChoices,
    registers: &[Register],
    data_width: u32,
) -> u32 {
    let Some(last) = registers.last() else { return 1 };
    let least = (last.address | u64::from(data_width / 8 - 1)).checked_ilog2().unwrap_or(0) + 1;
    match &choices.address_width {
        Some((width, item)) if *width < least => {
            let message = format!(
                "{width} address bits are too few for {} at 0x{:X}",
                last.name, last.address
            );
            reader.reject(item.error(message).with_help(format!("it needs {least}")));
            least
        }
        Some((width, _)) => *width,
        None => least,
    }
}
