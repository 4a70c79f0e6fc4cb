//! Which packet waits on which port, and whether the waits form a circle.

use std::collections::BTreeMap;
use std::fmt::Write;

/// A port of one of the routers in a snapshot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct PortId {
    pub router: usize,
    pub port: usize,
}

/// A packet that is part of the way through a router's input.
#[derive(Clone, Debug)]
pub(crate) struct Passage {
    /// How to name the packet.
    pub packet: String,
    /// The outputs that it holds or asks for, one bit each.
    pub outputs: u32,
    pub granted: bool,
}

/// Where an output leads.
#[derive(Clone, Debug)]
pub(crate) enum Beyond {
    Router(PortId),
    /// Anything else, by name.
    Other(String),
}

/// The state of every router at one moment.
#[derive(Debug, Default)]
pub(crate) struct Snapshot {
    pub routers: Vec<String>,
    pub inputs: BTreeMap<PortId, Passage>,
    pub beyond: BTreeMap<PortId, Beyond>,
}

impl Snapshot {
    /// A line for each packet in a router. Any that wait for one another in a circle come first.
    pub fn explain(&self) -> Vec<String> {
        let circle = self.circle();
        let mut lines = Vec::new();
        if !circle.is_empty() {
            lines.push("deadlock: these packets wait for one another in a circle".to_owned());
            lines.extend(circle.iter().map(|&input| format!("  {}", self.describe(input))));
        }
        let mut others = self.inputs.keys().filter(|input| !circle.contains(input)).peekable();
        if others.peek().is_some() {
            let also = if circle.is_empty() { "" } else { "other " };
            lines.push(format!("{also}packets that are still in a router:"));
            lines.extend(others.map(|&input| format!("  {}", self.describe(input))));
        }
        lines
    }

    fn describe(&self, input: PortId) -> String {
        let passage = &self.inputs[&input];
        let mut line = format!("{} in {} ", passage.packet, self.name(input));
        for (index, output) in self.outputs(input).enumerate() {
            let verb = if passage.granted { "holds" } else { "waits for" };
            let and = if index == 0 { "" } else { "; and " };
            let _ = write!(line, "{and}{verb} {}", self.name(output));
            let _ = match (passage.granted, self.holder(output), self.beyond.get(&output)) {
                (false, Some(holder), _) => {
                    write!(line, ", which is held by {}", self.inputs[&holder].packet)
                }
                (true, _, Some(Beyond::Router(next))) => {
                    write!(line, ", which leads to {}", self.name(*next))
                }
                (true, _, Some(Beyond::Other(name))) => write!(line, ", which leads to {name}"),
                _ => Ok(()),
            };
        }
        line
    }

    fn name(&self, id: PortId) -> String {
        format!("{}.{}", self.routers[id.router], id.port)
    }

    fn outputs(&self, input: PortId) -> impl Iterator<Item = PortId> + use<> {
        let mask = self.inputs.get(&input).map_or(0, |passage| passage.outputs);
        (0..32).filter(move |port| mask >> port & 1 == 1).map(move |port| PortId { port, ..input })
    }

    /// The input that holds `output`.
    fn holder(&self, output: PortId) -> Option<PortId> {
        let holds = |(input, passage): &(&PortId, &Passage)| {
            input.router == output.router
                && passage.granted
                && passage.outputs >> output.port & 1 == 1
        };
        self.inputs.iter().find(holds).map(|(&input, _)| input)
    }

    /// The inputs that must move before `input` can.
    fn waits_for(&self, input: PortId) -> Vec<PortId> {
        let blocker = |output| match (self.inputs[&input].granted, self.beyond.get(&output)) {
            (false, _) => self.holder(output),
            (true, Some(Beyond::Router(next))) => self.inputs.contains_key(next).then_some(*next),
            (true, _) => None,
        };
        self.outputs(input).filter_map(blocker).collect()
    }

    /// Some inputs of which each waits for the next, and the last for the first; or none.
    fn circle(&self) -> Vec<PortId> {
        let mut waits: BTreeMap<_, _> =
            self.inputs.keys().map(|&input| (input, self.waits_for(input))).collect();
        // Once those that wait for nobody left have been peeled off, every walk ends in a circle.
        while let Some(free) = waits
            .iter()
            .find_map(|(&input, next)| next.iter().all(|n| !waits.contains_key(n)).then_some(input))
        {
            waits.remove(&free);
        }
        let mut walk = Vec::new();
        let mut next = waits.keys().next().copied();
        while let Some(input) = next {
            if let Some(start) = walk.iter().position(|&seen| seen == input) {
                return walk.split_off(start);
            }
            walk.push(input);
            next = waits[&input].iter().copied().find(|other| waits.contains_key(other));
        }
        walk
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn snapshot(inputs: &[(usize, usize, &str, u32, bool)]) -> Snapshot {
        let port = |router, port| PortId { router, port };
        let passage = |&(router, number, packet, outputs, granted): &(_, _, &str, _, _)| {
            (port(router, number), Passage { packet: packet.to_owned(), outputs, granted })
        };
        Snapshot {
            routers: vec!["a".into(), "b".into()],
            inputs: inputs.iter().map(passage).collect(),
            beyond: BTreeMap::from([
                (port(0, 2), Beyond::Router(port(1, 2))),
                (port(1, 2), Beyond::Router(port(0, 2))),
                (port(0, 3), Beyond::Other("camera".into())),
            ]),
        }
    }

    #[test]
    fn a_circle_is_told_apart_from_the_packets_behind_it() {
        let stuck = snapshot(&[
            (0, 0, "R", 4, false),
            (0, 1, "P", 4, true),
            (1, 2, "P", 4, false),
            (1, 1, "Q", 4, true),
            (0, 2, "Q", 4, false),
        ]);
        let expected = [
            "deadlock: these packets wait for one another in a circle",
            "  P in a.1 holds a.2, which leads to b.2",
            "  P in b.2 waits for b.2, which is held by Q",
            "  Q in b.1 holds b.2, which leads to a.2",
            "  Q in a.2 waits for a.2, which is held by P",
            "other packets that are still in a router:",
            "  R in a.0 waits for a.2, which is held by P",
        ];
        assert_eq!(stuck.explain(), expected);
    }

    #[test]
    fn a_sink_that_does_not_read_is_no_deadlock() {
        let expected = [
            "packets that are still in a router:",
            "  P in a.1 holds a.3, which leads to camera",
            "  Q in a.2 waits for a.1; and waits for a.3, which is held by P",
        ];
        assert_eq!(snapshot(&[(0, 1, "P", 8, true), (0, 2, "Q", 10, false)]).explain(), expected);
        assert!(snapshot(&[]).explain().is_empty());
    }
}
