//! Judges every packet that arrives against the flows that were sent.

use std::collections::BTreeMap;

use spwsim_protocol::{NEVER, Time};

use super::flow::{Flow, PacketId};

/// A packet as a sink received it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Arrival {
    pub bytes: Vec<u8>,
    /// It ended with EEP.
    pub cut_short: bool,
    pub first_at: Time,
    pub last_at: Time,
}

/// What one flow achieved.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Figures {
    /// Whole packets that arrived; a multicast counts once at each sink.
    pub delivered: usize,
    pub cargo_bytes: u64,
    /// From a packet's first byte leaving its source to its first byte arriving.
    pub least_latency: Time,
    pub most_latency: Time,
    pub total_latency: u128,
    /// From the flow's first departure to its last arrival.
    pub duration: Time,
}

/// What has become of one flow at one sink, or at all the sinks of a group.
#[derive(Clone, Debug)]
struct Ledger {
    arrived: Vec<bool>,
    whole: usize,
}

#[derive(Debug)]
struct Account {
    departures: Vec<Time>,
    ledgers: Vec<Ledger>,
    /// The highest packet number seen at each sink.
    newest: Vec<Option<usize>>,
    figures: Figures,
}

/// The record of one run of traffic.
#[derive(Debug)]
pub(crate) struct Scoreboard {
    flows: Vec<Flow>,
    seed: u64,
    accounts: Vec<Account>,
    /// The lengths of address that some flow's packets arrive with.
    address_lengths: Vec<usize>,
    /// For each sink, the packets that were cut short before the end of their tag.
    fragments: BTreeMap<usize, usize>,
}

impl Scoreboard {
    pub fn new(flows: Vec<Flow>, seed: u64) -> Self {
        let account = |flow: &Flow| Account {
            departures: Vec::new(),
            ledgers: vec![
                Ledger { arrived: Vec::new(), whole: 0 };
                if flow.to_any { 1 } else { flow.sinks.len() }
            ],
            newest: vec![None; flow.sinks.len()],
            figures: Figures {
                delivered: 0,
                cargo_bytes: 0,
                least_latency: NEVER,
                most_latency: 0,
                total_latency: 0,
                duration: 0,
            },
        };
        let mut address_lengths: Vec<_> =
            flows.iter().map(|flow| flow.kept_address().len()).collect();
        address_lengths.sort_unstable();
        address_lengths.dedup();
        let accounts = flows.iter().map(account).collect();
        Self { flows, seed, accounts, address_lengths, fragments: BTreeMap::new() }
    }

    pub fn flows(&self) -> &[Flow] {
        &self.flows
    }

    /// A packet as its source sends it, without the EOP.
    pub fn packet(&self, id: PacketId) -> Vec<u8> {
        let flow = &self.flows[id.flow];
        [flow.address.as_slice(), &id.cargo(flow, self.seed)].concat()
    }

    /// Notes that the first byte of a flow's next packet has left its source.
    pub fn depart(&mut self, flow: usize, now: Time) {
        let account = &mut self.accounts[flow];
        account.departures.push(now);
        account.ledgers.iter_mut().for_each(|ledger| ledger.arrived.push(false));
    }

    /// How messages name a packet.
    pub fn name(&self, id: PacketId) -> String {
        format!("packet {} of flow {}", id.number, self.flows[id.flow])
    }

    /// The packet that starts with `bytes` somewhere on its way, with any part of its address left.
    pub fn recognise(&self, bytes: &[u8]) -> Option<PacketId> {
        (0..bytes.len()).find_map(|start| {
            let id = self.departed(&bytes[start..])?;
            let flow = &self.flows[id.flow];
            let matches = flow.address.ends_with(&bytes[..start])
                && id.cargo(flow, self.seed).starts_with(&bytes[start..]);
            matches.then_some(id)
        })
    }

    /// Takes a packet that has arrived at a partner, given by number and name, and says what is wrong with it.
    pub fn arrive(
        &mut self,
        (number, sink): (usize, &str),
        arrival: &Arrival,
    ) -> Result<(), String> {
        let bytes = arrival.bytes.as_slice();
        let Some((id, expected)) = self.best_match(bytes) else {
            return self.take_fragment((number, sink), arrival);
        };
        let (name, flow) = (self.name(id), &self.flows[id.flow]);
        let Some(slot) = flow.sinks.iter().position(|&other| other == number) else {
            return Err(format!("misrouted: {name} arrived at {sink}"));
        };
        let same = common_length(bytes, &expected);
        if same < bytes.len() || (same < expected.len() && !arrival.cut_short) {
            let show =
                |bytes: &[u8]| bytes.get(same).map_or("its end".into(), |b| format!("{b:02X}"));
            return Err(format!(
                "corrupted or interleaved: {name} arrived at {sink} with {} at byte {same}, expected {}",
                show(bytes),
                show(&expected)
            ));
        }

        let account = &mut self.accounts[id.flow];
        let ledger = &mut account.ledgers[if flow.to_any { 0 } else { slot }];
        if std::mem::replace(&mut ledger.arrived[id.number], true) {
            return Err(format!("duplicated: {name} arrived again, at {sink}"));
        }
        if arrival.cut_short {
            return match flow.may_lose {
                0 => {
                    Err(format!("cut short: {name} arrived at {sink} with EEP after {same} bytes"))
                }
                _ => Ok(()),
            };
        }
        ledger.whole += 1;

        let figures = &mut account.figures;
        let latency = arrival.first_at.saturating_sub(account.departures[id.number]);
        figures.delivered += 1;
        figures.cargo_bytes += (bytes.len() - flow.kept_address().len()) as u64;
        figures.least_latency = figures.least_latency.min(latency);
        figures.most_latency = figures.most_latency.max(latency);
        figures.total_latency += u128::from(latency);
        figures.duration = arrival.last_at - account.departures[0];

        match account.newest[slot] {
            Some(newer) if newer > id.number && !flow.any_order => {
                Err(format!("reordered: {name} arrived at {sink} after packet {newer}"))
            }
            newest => {
                account.newest[slot] = newest.max(Some(id.number));
                Ok(())
            }
        }
    }

    /// Whether every flow has delivered all that it must.
    pub fn is_settled(&self) -> bool {
        self.flows.iter().zip(&self.accounts).all(|(flow, account)| {
            account.ledgers.iter().all(|ledger| ledger.whole + flow.may_lose >= flow.packets)
        })
    }

    /// A line for each flow and sink that is short of more packets than it may lose.
    pub fn shortfalls(&self) -> Vec<String> {
        let mut lines = Vec::new();
        for (flow, account) in self.flows.iter().zip(&self.accounts) {
            for (ledger, sink) in account.ledgers.iter().zip(&flow.sinks) {
                if ledger.whole + flow.may_lose >= flow.packets {
                    continue;
                }
                let place = if account.ledgers.len() == 1 {
                    String::new()
                } else {
                    format!(" to partner {sink}")
                };
                let missing = ledger.arrived.iter().position(|&arrived| !arrived);
                lines.push(format!(
                    "lost or stuck: flow {flow} sent {} of {} packets and delivered {}{place}{}",
                    account.departures.len(),
                    flow.packets,
                    ledger.whole,
                    missing.map_or(String::new(), |first| format!("; packet {first} is missing")),
                ));
            }
        }
        lines
    }

    /// Each flow with what it achieved.
    pub fn figures(&self) -> impl Iterator<Item = (&Flow, &Figures)> {
        self.flows.iter().zip(self.accounts.iter().map(|account| &account.figures))
    }

    /// The packet that `cargo` claims to be, if that has been sent.
    fn departed(&self, cargo: &[u8]) -> Option<PacketId> {
        let id = PacketId::from_tag(cargo)?;
        (id.number < self.accounts.get(id.flow)?.departures.len()).then_some(id)
    }

    /// The packet that `bytes` are most like, as it should arrive. Where the tag starts depends on
    /// the flow, so each possible place is tried.
    fn best_match(&self, bytes: &[u8]) -> Option<(PacketId, Vec<u8>)> {
        let candidates = self.address_lengths.iter().filter_map(|&start| {
            let id = self.departed(bytes.get(start..)?)?;
            let flow = &self.flows[id.flow];
            (flow.kept_address().len() == start)
                .then(|| (id, [flow.kept_address(), &id.cargo(flow, self.seed)].concat()))
        });
        candidates.max_by_key(|(_, expected)| common_length(bytes, expected))
    }

    /// Judges a packet without a known tag, which only a loss in its first few bytes can excuse.
    fn take_fragment(
        &mut self,
        (number, sink): (usize, &str),
        arrival: &Arrival,
    ) -> Result<(), String> {
        let could_start = |flow: &&Flow| {
            let address = flow.kept_address();
            flow.sinks.contains(&number)
                && arrival.bytes.len() < address.len() + super::flow::TAG_LENGTH
                && arrival.bytes.iter().zip(address).all(|(got, sent)| got == sent)
        };
        let allowed: usize = self.flows.iter().filter(could_start).map(|flow| flow.may_lose).sum();
        let seen = self.fragments.entry(number).or_default();
        *seen += 1;
        if arrival.cut_short && *seen <= allowed {
            return Ok(());
        }
        let start: String =
            arrival.bytes.iter().take(12).map(|byte| format!("{byte:02X} ")).collect();
        Err(format!(
            "unknown packet: no flow sent the {} bytes that arrived at {sink}: {start}{}{}",
            arrival.bytes.len(),
            if arrival.bytes.len() > 12 { "... " } else { "" },
            if arrival.cut_short { "EEP" } else { "EOP" },
        ))
    }
}

fn common_length(one: &[u8], other: &[u8]) -> usize {
    one.iter().zip(other).take_while(|(a, b)| a == b).count()
}

#[cfg(test)]
mod tests;
