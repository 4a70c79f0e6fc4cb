//! Finds the flip-flops, latches and memories of a flat netlist, and gives each a name of its own.

use std::collections::{HashMap, HashSet};
use std::fmt::Write;

/// What each of those names starts with. Its number in the list follows.
pub const STORAGE: &str = "spwsim_state_";

const REGISTERS: [&str; 8] =
    ["$dff", "$adff", "$aldff", "$dffsr", "$dlatch", "$adlatch", "$dlatchsr", "$sr"];

/// Neighbouring bits of one signal.
#[derive(Debug, PartialEq, Eq)]
pub struct Slice {
    /// The signal's name, after those of the instances above it.
    pub signal: String,
    /// The file, as Yosys saw it.
    pub file: String,
    /// The line that declares it.
    pub line: u32,
    /// Each bit's index in the source, from the least significant on.
    pub indices: Vec<i64>,
}

/// One cell that holds state.
#[derive(Debug, PartialEq, Eq)]
pub struct StorageCell {
    /// What it holds, or each word of it, from the least significant bit on.
    pub slices: Vec<Slice>,
    /// For a memory, its first address and its number of words.
    pub words: Option<(i64, u32)>,
}

/// A wire or a memory.
struct Declaration<'a> {
    words: Vec<&'a str>,
    place: &'a str,
}

impl Declaration<'_> {
    fn number(&self, key: &str) -> Option<i64> {
        self.words.windows(2).find(|pair| pair[0] == key)?[1].parse().ok()
    }

    /// `select` is RTLIL's `[high:low]` or `[bit]`, which counts from the least significant bit.
    fn slice(&self, select: Option<&str>, offset: i64) -> Slice {
        let width = self.number("width").unwrap_or(1);
        let bounds = select.into_iter().flat_map(|it| it.trim_matches(['[', ']']).split(':'));
        let bounds: Vec<i64> = bounds.filter_map(|bound| bound.parse().ok()).collect();
        let (high, low) = (*bounds.first().unwrap_or(&(width - 1)), *bounds.last().unwrap_or(&0));
        let index = |bit| offset + if self.words.contains(&"upto") { width - 1 - bit } else { bit };
        let (file, line, _) = lines_of(self.place);
        let signal = self.words[self.words.len() - 1].trim_start_matches('\\').into();
        Slice { signal, file: file.into(), line, indices: (low..=high).map(index).collect() }
    }
}

/// Reads `file:12.3-14.6`.
fn lines_of(place: &str) -> (&str, u32, u32) {
    let (file, span) =
        place.split('|').next().and_then(|it| it.rsplit_once(':')).unwrap_or_default();
    let mut lines = span.split('-').map(|it| it.split('.').next()?.parse().ok());
    let first = lines.next().flatten().unwrap_or(0);
    (file, first, lines.next().flatten().unwrap_or(first))
}

/// Whether a block gives a signal a value with `<=`. One that only gets values with `=`, and whose
/// old value nothing reads, is a temporary and no register.
fn is_register_in(block: &str, signal: &str) -> bool {
    let name = signal.rsplit('.').next().and_then(|it| it.split('[').next()).unwrap_or(signal);
    let mut targets = block.split(';').filter_map(|statement| statement.rsplit_once("<="));
    let is_name = |c: char| c.is_alphanumeric() || c == '_';
    let is_it = |target: &str| {
        let mut rest = target.trim_end();
        while let Some((before, _)) = rest.strip_suffix(']').and_then(|it| it.rsplit_once('[')) {
            rest = before.trim_end();
        }
        rest.strip_suffix(name).is_some_and(|before| !before.ends_with(is_name))
    };
    let is_among = |target: &str| match target.trim_end().strip_suffix('}') {
        Some(joined) => joined.split(',').any(is_it),
        None => is_it(target),
    };
    !signal.contains('$') && targets.any(|(target, _)| is_among(target))
}

/// Gives the netlist with each cell renamed and kept from being merged or removed, and those cells.
///
/// `netlist` is RTLIL straight from `proc` and `flatten`, where each cell still drives the signal that
/// the source declares. `cleaned` is the same after `opt_clean`. `read` gives a source's text.
pub fn name_storage(
    netlist: &str,
    cleaned: &str,
    read: &dyn Fn(&str) -> Option<String>,
) -> (String, Vec<StorageCell>) {
    let used: HashSet<_> = cleaned.lines().filter(|line| line.starts_with("  cell ")).collect();
    let (mut text, mut cells) = (String::new(), Vec::new());
    let (mut wires, mut memories) = (HashMap::new(), HashMap::new());
    let (mut attributes, mut place) = (String::new(), "");
    let mut lines = netlist.lines();
    while let Some(line) = lines.next() {
        let words: Vec<_> = line.split_whitespace().collect();
        let (own, mut item) = (format!("\\{STORAGE}{}", cells.len()), line.to_owned());
        match words[..] {
            ["attribute", key, ..] => {
                if key == "\\src" {
                    place = line.split('"').nth(1).unwrap_or("");
                }
                _ = writeln!(attributes, "{line}");
                continue;
            }
            ["wire", .., name] => drop(wires.insert(name, Declaration { words, place })),
            ["memory", .., name] => {
                let memory = Declaration { words, place };
                let size = memory.number("size").unwrap_or(0) as u32;
                let words = Some((memory.number("offset").unwrap_or(0), size));
                cells.push(StorageCell { slices: vec![memory.slice(None, 0)], words });
                item = format!("{}{own}", line.trim_end().strip_suffix(name).unwrap_or(line));
                memories.insert(format!("\"{}\"", name.replace('\\', "\\\\")), own);
            }
            ["parameter", "\\MEMID", name] if memories.contains_key(name) => {
                item = format!("    parameter \\MEMID \"\\{}\"", memories[name]);
            }
            ["cell", kind, _] if REGISTERS.contains(&kind) => {
                let body: Vec<_> = lines.by_ref().take_while(|line| *line != "  end").collect();
                let output = body.iter().find_map(|line| line.strip_prefix("    connect \\Q "));
                let output = output.unwrap_or_default();
                let slices = slices_of(output, &wires);
                let is_written = |slice: &Slice| {
                    let (file, first, last) = lines_of(place);
                    let source = read(file).unwrap_or_default();
                    let block = source.lines().take(last as usize).skip(first.max(1) as usize - 1);
                    is_register_in(&Vec::from_iter(block).join("\n"), &slice.signal)
                };
                item = format!("{line}\n{}\n  end", body.join("\n"));
                if used.contains(line) || slices.iter().any(is_written) {
                    let width: usize = slices.iter().map(|slice| slice.indices.len()).sum();
                    _ = writeln!(text, "  attribute \\keep 1\n  wire width {width} {own}");
                    attributes += "  attribute \\keep 1\n";
                    item = item.replace(&format!("\\Q {output}"), &format!("\\Q {own}"));
                    item += &format!("\n  connect {output} {own}");
                    cells.push(StorageCell { slices, words: None });
                }
            }
            _ => {}
        }
        _ = writeln!(text, "{}{item}", std::mem::take(&mut attributes));
        place = "";
    }
    (text, cells)
}

/// Reads `\a`, `\a [3:2]` or `{ \a [1] \b }`.
fn slices_of(signal: &str, wires: &HashMap<&str, Declaration>) -> Vec<Slice> {
    let (mut slices, mut select) = (Vec::new(), None);
    for word in signal.split_whitespace().rev() {
        match wires.get(word) {
            Some(wire) => {
                slices.push(wire.slice(select.take(), wire.number("offset").unwrap_or(0)))
            }
            None => select = Some(word).filter(|word| word.starts_with('[')),
        }
    }
    slices
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bits_get_the_indices_that_the_source_gives_them() {
        let netlist = "  attribute \\src \"s0/a.v:7.3-7.9\"\n  wire width 4 upto offset 2 \\u.a\n  \
            wire width 8 offset 8 \\b\n  cell $dff $1\n    connect \\Q { \\u.a [1:0] \\b [7] }\n  end\n";
        let (text, cells) = name_storage(netlist, netlist, &|_| None);
        let named = cells[0].slices.iter().map(|it| (&*it.signal, it.line, &it.indices[..]));
        assert_eq!(Vec::from_iter(named), [("b", 0, &[15][..]), ("u.a", 7, &[5, 4])]);
        assert!(text.ends_with("connect { \\u.a [1:0] \\b [7] } \\spwsim_state_0\n"), "{text}");
    }

    #[test]
    fn a_temporary_is_no_register() {
        let block = "for (i = 0; i < 4; i = i + 1) begin sum = a + b; spare [i] <= sum; end";
        assert!(is_register_in(block, "u.spare"));
        assert!(["a", "b"].iter().all(|name| is_register_in("if (c) {a[1], b} <= 0;", name)));
        assert!(!is_register_in(block, "u.sum") && !is_register_in(block, "u.are"));
    }
}
