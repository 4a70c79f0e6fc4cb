//! Flows of seeded packets, and the order in which a source sends them.

use std::fmt;
use std::ops::RangeInclusive;

/// The cargo of every packet starts with its flow's number and its own, two bytes each.
pub(crate) const TAG_LENGTH: usize = 4;
/// The most flows in a run, and the most packets in a flow: what a tag can number.
pub(crate) const MOST_NUMBERS: usize = 1 << 16;

/// Packets from one partner to others.
#[derive(Clone, Debug)]
pub(crate) struct Flow {
    name: String,
    pub source: usize,
    pub sinks: Vec<usize>,
    /// Each packet goes to any one of the sinks, not to all.
    pub to_any: bool,
    pub address: Vec<u8>,
    /// How many of the address bytes are deleted on the way.
    pub deleted: usize,
    pub packets: usize,
    /// Bytes of cargo, at least [`TAG_LENGTH`].
    pub lengths: RangeInclusive<usize>,
    /// How many packets may go missing or arrive cut short.
    pub may_lose: usize,
    pub any_order: bool,
}

impl Flow {
    /// A flow that loses nothing, keeps its order, and has its leading path addresses deleted.
    pub fn new(
        source: usize,
        sinks: Vec<usize>,
        address: Vec<u8>,
        packets: usize,
        lengths: RangeInclusive<usize>,
    ) -> Self {
        let deleted = address.iter().take_while(|&&byte| byte < 32).count();
        let (to_any, may_lose, any_order) = (false, 0, false);
        let name = String::new();
        let mut flow = Self {
            name,
            source,
            sinks,
            to_any,
            address,
            deleted,
            packets,
            lengths,
            may_lose,
            any_order,
        };
        flow.rename(|partner| partner.to_string());
        flow
    }

    /// Names the flow after its ends, given what each partner is called.
    pub fn rename(&mut self, call: impl Fn(usize) -> String) {
        let sinks: Vec<_> = self.sinks.iter().map(|&sink| call(sink)).collect();
        self.name =
            format!("{} -> {}", call(self.source), sinks.join(if self.to_any { "|" } else { "+" }));
    }

    /// The address bytes that reach a sink.
    pub fn kept_address(&self) -> &[u8] {
        &self.address[self.deleted..]
    }
}

impl fmt::Display for Flow {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}

/// One packet of one flow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct PacketId {
    pub flow: usize,
    pub number: usize,
}

impl PacketId {
    /// The packet that `cargo` claims to be.
    pub fn from_tag(cargo: &[u8]) -> Option<Self> {
        let &[a, b, c, d] = cargo.first_chunk::<TAG_LENGTH>()?;
        let number = |bytes| usize::from(u16::from_be_bytes(bytes));
        Some(Self { flow: number([a, b]), number: number([c, d]) })
    }

    /// The packet's cargo. It follows from the seed, so nothing is stored while it travels.
    pub fn cargo(self, flow: &Flow, seed: u64) -> Vec<u8> {
        let tag = (self.flow as u32) << 16 | self.number as u32;
        let mut random = fastrand::Rng::with_seed(seed.rotate_left(32) ^ u64::from(tag));
        let mut cargo = vec![0; random.usize(flow.lengths.clone())];
        random.fill(&mut cargo);
        cargo[..TAG_LENGTH].copy_from_slice(&tag.to_be_bytes());
        cargo
    }
}

/// The packets of one source: its flows are shuffled together, and each keeps its own order.
pub(crate) fn schedule(
    flows: &[Flow],
    source: usize,
    seed: u64,
) -> impl Iterator<Item = PacketId> + use<> {
    let own = flows.iter().enumerate().filter(|(_, flow)| flow.source == source);
    let mut unfinished: Vec<_> =
        own.map(|(index, flow)| (PacketId { flow: index, number: 0 }, flow.packets)).collect();
    let mut random = fastrand::Rng::with_seed(!seed ^ source as u64);
    std::iter::from_fn(move || {
        let slot = random.choice(0..unfinished.len())?;
        let (next, packets) = &mut unfinished[slot];
        let packet = *next;
        next.number += 1;
        if next.number == *packets {
            unfinished.swap_remove(slot);
        }
        Some(packet)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn flows() -> Vec<Flow> {
        [(1, 2), (2, 1), (1, 3)]
            .map(|(source, sink)| Flow::new(source, vec![sink], vec![sink as u8], 50, 4..=9))
            .into()
    }

    #[test]
    fn only_leading_path_addresses_are_deleted() {
        assert_eq!(Flow::new(1, vec![2], vec![3, 31, 32, 4], 1, 4..=4).kept_address(), [32, 4]);
    }

    #[test]
    fn a_source_mixes_its_flows_and_keeps_each_in_order() {
        let packets: Vec<_> = schedule(&flows(), 1, 7).collect();
        for flow in [0, 2] {
            let numbers = packets.iter().filter(|id| id.flow == flow).map(|id| id.number);
            assert!(numbers.eq(0..50));
        }
        assert_eq!(packets.len(), 100);
        assert!(packets.windows(2).filter(|pair| pair[0].flow != pair[1].flow).count() > 10);
        assert_ne!(packets, schedule(&flows(), 1, 8).collect::<Vec<_>>());
    }

    #[test]
    fn cargo_takes_every_length_and_names_its_packet() {
        let mut lengths = std::collections::BTreeSet::new();
        for id in schedule(&flows(), 2, 7) {
            let cargo = id.cargo(&flows()[1], 7);
            assert_eq!(PacketId::from_tag(&cargo), Some(id));
            lengths.insert(cargo.len());
        }
        assert!(lengths.into_iter().eq(4..=9));
    }
}
