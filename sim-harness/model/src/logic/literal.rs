//! Verilog's numbers.

use super::arithmetic::word;
use super::{Net, Operand};

/// The widest word that an expression may make.
pub(super) const WIDTH_LIMIT: usize = 1 << 16;

/// Reads `12`, `8'hFF`, `'b1x` and the like.
pub(super) fn read(text: &str) -> Option<Operand> {
    let text = text.replace('_', "").to_ascii_lowercase();
    let (size, rest) =
        text.split_once('\'').map_or(("", format!("sd{text}")), |(size, rest)| (size, rest.into()));
    let signed = rest.starts_with('s');
    let (base, digits) = rest.trim_start_matches('s').split_at_checked(1)?;
    let mut bits = Vec::new();
    match base {
        "b" | "o" | "h" => {
            let each = if base == "b" {
                1
            } else if base == "o" {
                3
            } else {
                4
            };
            for digit in digits.chars().rev() {
                bits.extend(match digit {
                    'x' => vec![Net::UNKNOWN; each],
                    'z' => vec![Net::FLOATING; each],
                    _ => word(digit.to_digit(1 << each)?.into(), each),
                });
            }
        }
        "d" => {
            let value: i128 = digits.parse().ok()?;
            bits = word(value, 128 - (value | 1).leading_zeros() as usize);
        }
        _ => return None,
    }
    let width = if size.is_empty() { bits.len().max(32) } else { size.parse().ok()? };
    let fill = Some(*bits.last()?).filter(|top| top.known().is_none()).unwrap_or(Net::ZERO);
    bits.resize(Some(width).filter(|width| (1..=WIDTH_LIMIT).contains(width))?, fill);
    Some(Operand { bits, signed, lowest: 0, is_sized: !size.is_empty() })
}
