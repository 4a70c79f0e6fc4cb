//! Rebuilds `if` statements from multiplexers, so that logic runs only when it is selected.
//!
//! Each arm of a multiplexer opens a scope, which the multiplexers of one VHDL statement share.
//! A net is worked out in the innermost scope that holds all of its uses.

use std::collections::{HashMap, HashSet};

use indexmap::IndexSet;

use super::clocked::{Logic, nets_in};

/// How long a chain of logic is followed, to keep within the stack.
const DEPTH_LIMIT: u32 = 1000;

/// A scope's parent, its condition and its statement's place. `None` is the whole block.
type Scope<'a> = Option<(usize, &'a str, &'a str)>;

pub(super) struct Branches<'a> {
    logic: &'a HashMap<u32, Logic>,
    /// A scope comes after its parent.
    scopes: IndexSet<Scope<'a>>,
    homes: HashMap<u32, usize>,
    /// For each scope, the nets that it holds and those that its parent must work out before it.
    members: Vec<Vec<u32>>,
    needs: Vec<Vec<u32>>,
    /// For each scope, its multiplexers and what each of them selects there.
    results: HashMap<usize, Vec<(u32, &'a str)>>,
    written: HashSet<u32>,
    opened: HashSet<usize>,
    text: String,
}

impl<'a> Branches<'a> {
    /// The statements for the nets that `body` reads. `order` has each net after those it reads.
    /// `None` if one arm needs the result of a multiplexer that shares its scope.
    pub fn write(logic: &'a HashMap<u32, Logic>, order: &[u32], body: &str) -> Option<String> {
        let mut branches = Self {
            logic,
            scopes: IndexSet::from([None]),
            homes: nets_in(body).map(|net| (net, 0)).collect(),
            members: Vec::new(),
            needs: Vec::new(),
            written: HashSet::new(),
            opened: HashSet::new(),
            results: HashMap::new(),
            text: String::new(),
        };
        branches.place(order);
        branches.write_scope(0, DEPTH_LIMIT)?;
        Some(branches.text)
    }

    fn parent(&self, scope: usize) -> usize {
        self.scopes[scope].map_or(0, |(parent, ..)| parent)
    }

    fn place(&mut self, order: &[u32]) {
        let mut uses = Vec::new();
        for net in order.iter().rev() {
            let (logic, home) = (&self.logic[net], self.homes[net]);
            let first = uses.len();
            uses.extend(nets_in(&logic.always).map(|input| (input, home)));
            for (condition, operand) in &logic.arms {
                let (arm, _) = self.scopes.insert_full(Some((home, condition, &logic.place)));
                self.results.entry(arm).or_default().push((*net, operand));
                uses.extend(nets_in(operand).map(|input| (input, arm)));
            }
            for &(input, mut scope) in &uses[first..] {
                let mut home = self.homes.get(&input).copied().unwrap_or(scope);
                while home != scope {
                    (home, scope) = (home.min(scope), self.parent(home.max(scope)));
                }
                self.homes.insert(input, home);
            }
        }
        self.members = vec![Vec::new(); self.scopes.len()];
        self.needs = self.members.clone();
        order.iter().for_each(|&net| self.members[self.homes[&net]].push(net));
        for (input, mut scope) in
            uses.into_iter().filter(|(input, _)| self.logic.contains_key(input))
        {
            while scope != self.homes[&input] {
                if self.parent(scope) == self.homes[&input] {
                    self.needs[scope].push(input);
                }
                scope = self.parent(scope);
            }
        }
    }

    fn write_scope(&mut self, scope: usize, depth: u32) -> Option<()> {
        std::mem::take(&mut self.members[scope])
            .into_iter()
            .try_for_each(|net| self.write_net(net, depth))
    }

    fn write_net(&mut self, net: u32, depth: u32) -> Option<()> {
        let Some(logic) = self.logic.get(&net).filter(|_| !self.written.contains(&net)) else {
            return Some(());
        };
        let depth = depth.checked_sub(1)?;
        nets_in(&logic.always).try_for_each(|input| self.write_net(input, depth))?;
        if logic.arms.is_empty() {
            self.written.insert(net);
            self.text += &format!("    {}\n", logic.statements);
            return Some(());
        }
        let scope = |(condition, _): &'a (String, String)| {
            self.scopes.get_index_of(&Some((self.homes[&net], &**condition, &*logic.place)))
        };
        let arms = logic.arms.iter().map(scope).collect::<Option<Vec<_>>>()?;
        if !self.opened.insert(arms[0]) {
            return None;
        }
        for &arm in &arms {
            std::mem::take(&mut self.needs[arm])
                .into_iter()
                .try_for_each(|need| self.write_net(need, depth))?;
        }
        for (index, (&arm, (condition, _))) in arms.iter().zip(&logic.arms).enumerate() {
            let otherwise = if index == 0 { "" } else { "else " };
            let test =
                if index + 1 == arms.len() { String::new() } else { format!("if ({condition}) ") };
            self.text += &format!("    {otherwise}{test}begin\n");
            self.write_scope(arm, depth)?;
            for (result, operand) in self.results.remove(&arm)? {
                self.written.insert(result);
                self.text += &format!("    _n{result} = {operand};\n");
            }
            self.text += "    end\n";
        }
        Some(())
    }
}
