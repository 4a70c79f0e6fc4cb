//! VHDL statements that move a value of any type to and from a vector of bits.
//!
//! They work on the variables that [`variables`] declares, with a leaf in the low end of `spwsim_bits`.

use spwsim_device::hdl::outline::Outline;

use super::Leaf;
use super::shape::Shape;

pub(crate) const VECTOR: &str = "ieee.std_logic_1164.std_logic_vector";

pub(crate) fn variables(width: u32) -> String {
    format!(
        "variable spwsim_bits : {VECTOR}({width} - 1 downto 0); \
         variable spwsim_at, spwsim_number : std.standard.integer;"
    )
}

/// Gives `spwsim_bits` the value of the leaf's signal.
pub(crate) fn pack(leaf: &Leaf, outline: &Outline) -> String {
    each_scalar(leaf, &leaf.signal, &|name, shape, width| {
        let number = match shape {
            Shape::Enumeration { name: kind, .. } => {
                format!("{}'pos({name})", outline.full_name(kind))
            }
            Shape::Integer { .. } => format!("std.standard.integer({name})"),
            _ => return format!("spwsim_bits(spwsim_at) := {name};"),
        };
        format!(
            "spwsim_number := {number}; for spwsim_bit in 0 to {width} - 1 loop \
             if spwsim_number mod 2 = 0 then spwsim_bits(spwsim_at + spwsim_bit) := '0'; \
             else spwsim_bits(spwsim_at + spwsim_bit) := '1'; end if; \
             spwsim_number := (spwsim_number - spwsim_number mod 2) / 2; end loop;"
        )
    })
}

/// Gives the leaf's signal the value of `spwsim_bits`. A number that is out of range is reported.
pub(crate) fn drive(leaf: &Leaf, outline: &Outline) -> String {
    let complaint = format!(
        "report \"input `{}` is given a value outside its range\" severity error;",
        leaf.port.name
    );
    unpack(leaf, outline, &leaf.signal, "<=", &complaint)
}

/// Gives the variable `target` the value of `spwsim_bits`, but for numbers that are out of range.
pub(crate) fn assign(leaf: &Leaf, outline: &Outline, target: &str) -> String {
    unpack(leaf, outline, target, ":=", "null;")
}

fn unpack(leaf: &Leaf, outline: &Outline, target: &str, gets: &str, otherwise: &str) -> String {
    each_scalar(leaf, target, &|name, shape, width| {
        let (value, low, high) = match shape {
            Shape::Enumeration { name: kind, low, high, .. } => {
                (format!("{}'val(spwsim_number)", outline.full_name(kind)), low, high)
            }
            Shape::Integer { name: kind, low, high } => {
                (format!("{}(spwsim_number)", outline.full_name(kind)), low, high)
            }
            _ => return format!("{name} {gets} spwsim_bits(spwsim_at);"),
        };
        let top_bit = if *low < 0 { "-1" } else { "1" };
        format!(
            "spwsim_number := 0; for spwsim_bit in {width} - 1 downto 0 loop \
             spwsim_number := 2 * spwsim_number; if spwsim_bits(spwsim_at + spwsim_bit) = '1' then \
             if spwsim_bit = {width} - 1 then spwsim_number := {top_bit}; \
             else spwsim_number := spwsim_number + 1; end if; end if; end loop; \
             if spwsim_number >= {low} and spwsim_number <= {high} then {name} {gets} {value}; \
             else {otherwise} end if;"
        )
    })
}

type Statement<'a> = &'a dyn Fn(&str, &Shape, u32) -> String;

/// Runs `statement` for each scalar, from the top down, with `spwsim_at` at the scalar's lowest bit.
fn each_scalar(leaf: &Leaf, name: &str, statement: Statement) -> String {
    format!("spwsim_at := {}; {}", leaf.port.width, walk(name, &leaf.shape, statement))
}

fn walk(name: &str, shape: &Shape, statement: Statement) -> String {
    match (shape, shape.width()) {
        (_, None | Some(0)) => String::new(),
        (Shape::Array { ranges, element }, _) => {
            let index = |dimension| format!("spwsim_index_{}_{dimension}", name.len());
            let indices: Vec<_> = (1..=ranges.len()).map(index).collect();
            let inner = walk(&format!("{name}({})", indices.join(", ")), element, statement);
            (1..=ranges.len()).rfold(inner, |inner, dimension| {
                let index = index(dimension);
                format!("for {index} in {name}'range({dimension}) loop {inner} end loop;")
            })
        }
        (Shape::Record(fields), _) => {
            let field = |(field, shape): &(String, Shape)| {
                walk(&format!("{name}.{field}"), shape, statement)
            };
            fields.iter().rev().map(field).collect()
        }
        (_, Some(width)) => {
            format!("spwsim_at := spwsim_at - {width}; {} ", statement(name, shape, width))
        }
    }
}
