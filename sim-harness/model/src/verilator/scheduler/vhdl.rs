//! Takes work out of the C++ that comes from spwsim's own Verilog for VHDL.

use std::collections::{BTreeSet, HashMap};

use crate::verilator::code::{inside, words};
use crate::vhdl::GUARD_MARK;

/// The VHDL guard's printing, which only runs in full evaluations.
pub(super) fn is_recording(statement: &str) -> bool {
    let condition =
        statement.strip_prefix("if (VL_UNLIKELY(").and_then(|rest| rest.split_once(')'));
    condition.is_some_and(|(flag, _)| flag.ends_with("__DOT___recording"))
        && ["", "_NX"]
            .iter()
            .any(|end| statement.contains(&format!("VL_WRITEF{end}(\"{GUARD_MARK} ")))
        && !words(statement).any(|word| word == "else")
}

/// Whether a member is a variable of a clocked block. The block sets each before it reads it.
fn is_temporary(name: &str) -> bool {
    let is_number = |text: &str| text.parse::<u32>().is_ok();
    let parts = name.rsplit_once("__DOT___edge").and_then(|(_, end)| end.split_once("__DOT___n"));
    name.contains("__DOT__wrapper__DOT__spwsim_core__DOT__")
        && parts.is_some_and(|(block, net)| is_number(block) && is_number(net))
}

fn temporaries(code: &str) -> BTreeSet<&str> {
    let members = code.split("vlSelf->").skip(1).filter_map(|rest| words(rest).next());
    members.filter(|name| is_temporary(name)).collect()
}

/// How many functions name each temporary that Verilator has left in memory.
pub(super) struct Temporaries<'a>(HashMap<&'a str, usize>);

impl<'a> Temporaries<'a> {
    pub fn find(items: &[&'a str]) -> Self {
        let is_logic = |item: &&&str| {
            !item.lines().next().is_some_and(|head| head.contains("___ctor_var_reset("))
        };
        let mut users = HashMap::new();
        for name in items.iter().filter(is_logic).flat_map(|item| temporaries(item)) {
            *users.entry(name).or_default() += 1;
        }
        Self(users)
    }

    /// A function with its own temporaries in local variables, and its printing out of line.
    pub fn tidy(&self, function: &str) -> Option<String> {
        let is_own = |name: &&str| self.0.get(name) == Some(&1);
        let mut text = function.to_owned();
        for printing in inside(function).into_iter().filter(|statement| is_recording(statement)) {
            let (test, block) = printing.split_once('{')?;
            let call = format!("[=]() mutable __attribute__((noinline, cold)) {{{block}();");
            text = text.replace(printing, &format!("{test}{call}"));
        }
        let (head, body) = text.split_once('{')?;
        let mut tidied = format!("{head}{{");
        for name in temporaries(body).into_iter().filter(is_own) {
            tidied += &format!("\ndecltype(vlSelf->{name}) {name}{{}};");
        }
        for (index, piece) in body.split("vlSelf->").enumerate() {
            if index > 0 && words(piece).next().filter(is_own).is_none() {
                tidied += "vlSelf->";
            }
            tidied += piece;
        }
        Some(tidied)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_temporary_that_one_function_names_becomes_local() {
        let code = |text: &str| {
            text.replace('@', "vlSelf->").replace('#', "a__DOT__wrapper__DOT__spwsim_core__DOT___")
        };
        let one = code("void f() { @#edge0__DOT___n1 = @#edge0__DOT___n12 + @#n3; }");
        let other = code("void g() { @#edge0__DOT___n12 = 0; }");
        let expected = "void f() {\ndecltype(@#edge0__DOT___n1) #edge0__DOT___n1{}; \
                        #edge0__DOT___n1 = @#edge0__DOT___n12 + @#n3; }";
        assert_eq!(Temporaries::find(&[&one, &other]).tidy(&one), Some(code(expected)));
    }
}
