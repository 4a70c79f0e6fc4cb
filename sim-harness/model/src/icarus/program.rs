//! What can be read off a program for `vvp`, which is text.

use std::collections::{BTreeSet, HashMap};

use super::TOP;
use crate::design::parameters::{Elaborated, Parameter};
use crate::logic::{self, Net};
use crate::{Direction, Port};

fn quoted(line: &str) -> Option<&str> {
    Some(line.split_once('"')?.1.split_once('"')?.0)
}

/// The declarations of the only instance in the top module.
fn core(program: &str) -> impl Iterator<Item = &str> {
    let is_scope = |line: &&str| line.starts_with("S_");
    let top = program.lines().filter(is_scope).find(|line| quoted(line) == Some(TOP));
    let parent = format!(", {};", top.and_then(|line| line.split(' ').next()).unwrap_or_default());
    let lines =
        program.lines().skip_while(move |line| !(is_scope(line) && line.ends_with(&parent)));
    lines.skip(1).take_while(move |line| !is_scope(line))
}

/// Reads lines such as `.port_info 0 /INPUT 1 "clk";`.
pub(super) fn ports(program: &str) -> Vec<Port> {
    let port = |line: &str| {
        let mut words = line.trim().strip_prefix(".port_info ")?.split(' ').skip(1);
        let direction = match words.next()? {
            "/INPUT" => Direction::Input,
            "/OUTPUT" => Direction::Output,
            _ => Direction::Inout,
        };
        Some(Port { name: quoted(line)?.into(), width: words.next()?.parse().ok()?, direction })
    };
    core(program).filter_map(port).filter(|port| port.width > 0).collect()
}

/// Reads a line such as `P_1 .param/l "N" 0 3 1, +C4<0101>;`. `None` for text or a real, which the
/// core has taken as it is.
pub(super) fn parameter(program: &str, given: &Parameter) -> Option<Elaborated> {
    let line = core(program)
        .find(|line| line.contains(" .param/l ") && quoted(line) == Some(given.name))?;
    let (before, digits) = line.trim_end_matches(">;").rsplit_once("C4<")?;
    let (is_signed, held) = (before.ends_with('+'), digits.as_bytes());
    let is_exact = match (given.text(), logic::constant(&given.exactly())) {
        (Some(text), _) => 8 * text.len() <= held.len(),
        (None, Some(value)) => {
            let fill = |signed: bool, top: bool| std::iter::repeat(signed && top);
            let held = held
                .iter()
                .rev()
                .map(|&digit| digit == b'1')
                .chain(fill(is_signed, held.starts_with(b"1")));
            let is_negative = value.bits.last() == Some(&Net::ONE);
            let wanted = value
                .bits
                .iter()
                .map(|&net| net == Net::ONE)
                .chain(fill(value.signed, is_negative));
            held.zip(wanted)
                .take(digits.len().max(value.bits.len()) + 1)
                .all(|(held, wanted)| held == wanted)
        }
        (None, None) => false,
    };
    Some(Elaborated { is_exact, bits: held.len() as u32, is_number: is_signed })
}

/// A call of a system task or function: `%vpi_call/w 3 7 "$error", "text" {0 0 0};`.
struct Call<'a> {
    file: usize,
    line: &'a str,
    name: &'a str,
    arguments: &'a str,
}

fn call(line: &str) -> Option<Call<'_>> {
    let mut words = line.trim().strip_prefix("%vpi_")?.splitn(4, ' ').skip(1);
    let (file, number, rest) = (words.next()?.parse().ok()?, words.next()?, words.next()?);
    let arguments = rest.split_once(", ").map_or("", |(_, arguments)| arguments);
    Some(Call { file, line: number, name: quoted(rest)?, arguments })
}

/// The files that are opened for reading by a literal or a parameter.
pub(super) fn images(program: &str) -> BTreeSet<String> {
    let parameters = program.lines().filter(|line| line.contains(" .param/str "));
    let texts: HashMap<_, _> = parameters
        .filter_map(|line| Some((line.split(' ').next()?, line.rsplit('"').nth(1)?)))
        .collect();
    let reads = |call: &Call| {
        call.name.starts_with("$readmem")
            || (call.name == "$fopen" && call.arguments.contains(", \"r"))
    };
    let name = |Call { arguments, .. }| match arguments.starts_with('"') {
        true => quoted(arguments),
        false => texts.get(arguments.split(',').next()?).copied(),
    };
    program.lines().filter_map(call).filter(reads).filter_map(name).map(String::from).collect()
}

/// The `file:line` of each `$error` in a thread that ends, as that of an `initial` block does.
pub(super) fn initial_checks(program: &str) -> BTreeSet<String> {
    let files = program.lines().skip_while(|line| !line.starts_with(":file_names")).skip(1);
    let files: Vec<_> = files.filter_map(quoted).collect();
    let (mut found, mut thread, mut previous) = (BTreeSet::new(), Vec::new(), "");
    for line in program.lines().map(str::trim) {
        if line.starts_with(".scope ") {
            thread.clear();
        } else if line.starts_with(".thread ") && previous == "%end;" {
            found.extend(thread.drain(..));
        } else if let Some(Call { file, line, name: "$error", .. }) = call(line) {
            thread.extend(files.get(file).map(|file| format!("{file}:{line}")));
        }
        previous = line;
    }
    found
}
