//! Finds clock edges with a few operations on words.
//!
//! Each edge that the design waits for has a bit, which is 1 while its signal is at the level that
//! the edge leads to. An edge is a bit that is 1 now and was 0 at the last look.

use std::collections::HashMap;
use std::fmt::Write;

use indexmap::IndexSet;

use crate::verilator::code::assignment;

/// The name of the bits from the last look.
pub(in crate::verilator) const LEVELS: &str = "spwsim_levels";

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Edge<'a> {
    /// The signal, as C++.
    signal: &'a str,
    /// The variable in which Verilator keeps its last value.
    previous: &'a str,
    rising: bool,
}

pub(super) struct Edges<'a> {
    /// By bit.
    edges: IndexSet<Edge<'a>>,
    /// The edges of each of Verilator's triggers, by its index as written.
    triggers: HashMap<&'a str, Vec<Edge<'a>>>,
    /// How many of the first edges are those of input ports.
    outer: usize,
}

/// An expression without its casts, brackets and spaces.
fn bare(code: &str) -> String {
    code.replace("(IData)", "").replace(['(', ')', ' ', '\n'], "")
}

impl<'a> Edges<'a> {
    /// `None` if the triggers look for anything but the edges of variables.
    pub fn read(triggers: &'a [String], is_input: impl Fn(&str) -> bool) -> Option<Self> {
        let (mut terms, mut conditions) = (HashMap::new(), Vec::new());
        for statement in triggers {
            let (target, signal) = assignment(statement)?;
            if let Some(index) = target.strip_prefix("vlSelf->__VactTriggered.at(") {
                // Verilator looks at every signal before it stores any.
                conditions.push((index.strip_suffix(')').filter(|_| terms.is_empty())?, signal));
                continue;
            }
            let is_variable =
                signal.chars().all(|c| c.is_ascii_alphanumeric() || "_->.".contains(c));
            if !target.starts_with("vlSelf->__Vtrig") || !is_variable {
                return None;
            }
            let edge = |rising| Edge { signal, previous: target, rising };
            terms.insert(format!("{signal}&~{target}"), edge(true));
            terms.insert(format!("~{signal}&{target}"), edge(false));
        }
        let (mut edges, mut triggers) = (IndexSet::new(), HashMap::new());
        for (index, condition) in conditions {
            let found: Option<Vec<Edge>> =
                bare(condition).split('|').map(|term| terms.get(term).copied()).collect();
            edges.extend(triggers.entry(index).or_insert(found?).iter().copied());
        }
        let is_outer = |edge: &Edge| edge.signal.strip_prefix("vlSelf->").is_some_and(&is_input);
        edges.sort_by(|one, other| is_outer(other).cmp(&is_outer(one)));
        let outer = edges.iter().filter(|edge| is_outer(edge)).count();
        (!edges.is_empty()).then_some(Self { edges, triggers, outer })
    }

    /// The variables that hold the signals' last values. Each must be one bit wide.
    pub fn previous_values(&self) -> impl Iterator<Item = &str> {
        self.edges.iter().map(|edge| edge.previous.trim_start_matches("vlSelf->"))
    }

    /// How many words the bits fill.
    pub fn words(&self) -> usize {
        self.edges.len().div_ceil(64)
    }

    /// The bit of an input's edge, if the design waits for that edge.
    pub fn bit(&self, input: &str, rising: bool) -> Option<usize> {
        let matches = |edge: &Edge| {
            edge.rising == rising && edge.signal.strip_prefix("vlSelf->") == Some(input)
        };
        self.edges.iter().position(matches)
    }

    /// Those bits of a word for which `variable` gives something to read.
    fn gather(
        &self,
        word: usize,
        variable: impl Fn(usize, &Edge<'a>) -> Option<&'a str>,
    ) -> String {
        let (mut parts, mut inverted) = (String::from("0"), 0_u64);
        for (bit, edge) in self.edges.iter().enumerate().skip(64 * word).take(64) {
            if let Some(variable) = variable(bit, edge) {
                let _ = write!(parts, " + (QData{{{variable}}} << {})", bit % 64);
                inverted |= u64::from(!edge.rising) << (bit % 64);
            }
        }
        format!("(({parts}) ^ {inverted:#x}ULL)")
    }

    /// Statements that take over Verilator's record of the first levels.
    pub fn start(&self) -> String {
        let set = |word| {
            let levels = self.gather(word, |_, edge| Some(edge.previous));
            format!("vlSelf->{LEVELS}[{word}] = {levels};\n")
        };
        (0..self.words()).map(set).collect()
    }

    /// A loop that runs `clocked`, the clocked logic, for as long as edges come.
    pub fn run(&self, clocked: &str) -> Option<String> {
        let (mut before, mut within, mut any) = (String::new(), String::new(), String::from("0"));
        for word in 0..self.words() {
            let part = |outer| {
                self.gather(word, |bit, edge| ((bit < self.outer) == outer).then_some(edge.signal))
            };
            let _ = writeln!(before, "const QData outer{word} = {};", part(true));
            let _ = writeln!(
                within,
                "const QData levels{word} = outer{word} | {};\n\
                 const QData edges{word} = levels{word} & ~vlSelf->{LEVELS}[{word}];\n\
                 vlSelf->{LEVELS}[{word}] = levels{word};",
                part(false)
            );
            let _ = write!(any, " | edges{word}");
        }
        let mut pieces = clocked.split("vlSelf->__VnbaTriggered.at(");
        let mut tested = pieces.next()?.to_owned();
        for piece in pieces {
            let (index, rest) = piece.split_once(')')?;
            tested += "(0";
            for edge in self.triggers.get(index)? {
                let bit = self.edges.get_index_of(edge)?;
                let _ = write!(tested, " | (edges{} & 1ULL << {})", bit / 64, bit % 64);
            }
            let _ = write!(tested, "){rest}");
        }
        // The design cannot move its own inputs.
        let last = if self.outer == self.edges.len() { "break;" } else { "" };
        Some(format!(
            "{before}for (int round = 0;; ++round) {{\n{within}if (!({any})) break;\n\
             if (VL_UNLIKELY(round > 100)) VL_FATAL_MT(\"\", 0, \"\", \"it does not converge\");\n{tested}\n{last}\n}}\n"
        ))
    }
}
