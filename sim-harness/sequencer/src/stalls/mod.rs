//! Explains stuck traffic, from a network's wires and from what routers show of their packets on the
//! signal `ROUTES`.

mod cables;
mod deadlock;

pub(crate) use cables::warn_of_rates;
use deadlock::{Beyond, Passage, PortId, Snapshot};
use spwsim_component::Context;
use spwsim_model::End;

use crate::traffic;

/// In the second of each input's two words.
const WAITING: u32 = 1;
const GRANTED: u32 = 2;
const COUNT_SHIFT: u32 = 8;

/// Says which packet waits on which port, and how a network's links stand, with a line break before
/// each line.
pub(crate) fn explain(context: &Context) -> String {
    let network = context.whole_target().members.as_ref().map(|members| &*members.network);
    let mut snapshot = Snapshot::default();
    for (router, node) in context.every_node().enumerate() {
        snapshot
            .routers
            .push(network.map_or("router".into(), |all| all.members[router].name.clone()));
        let Some(routes) = node.pins().signal("ROUTES") else { continue };
        let ports = &node.target().configuration().links;
        for (port, words) in routes.words().chunks_exact(2).enumerate() {
            let (id, outputs, progress) = (PortId { router, port }, words[0], words[1]);
            let link = ports.iter().position(|&number| number as usize == port);
            if progress & (WAITING | GRANTED) != 0 {
                let packet =
                    link.and_then(|link| name_packet(&node, link, (progress >> COUNT_SHIFT) as u8));
                let packet = packet
                    .unwrap_or_else(|| if port == 0 { "an RMAP reply" } else { "a packet" }.into());
                snapshot
                    .inputs
                    .insert(id, Passage { packet, outputs, granted: progress & GRANTED != 0 });
            }
            let far = link
                .zip(network)
                .and_then(|(link, all)| all.far_end(End::Port { member: router, link }));
            let beyond = match far.zip(network) {
                Some((End::Port { member, link }, all)) if is_router(context, member) => {
                    let port = all.members[member].configuration.links[link] as usize;
                    Beyond::Router(PortId { router: member, port })
                }
                Some((end, all)) => Beyond::Other(all.name(end)),
                None => continue,
            };
            snapshot.beyond.insert(id, beyond);
        }
    }
    let links = network.map(|network| cables::explain(context, network)).unwrap_or_default();
    snapshot.explain().iter().chain(&links).map(|line| format!("\n{line}")).collect()
}

fn is_router(context: &Context, node: usize) -> bool {
    context.whole_target().of_node(node).interface().signal("ROUTES").is_some()
}

/// Names the packet that was the `count`th, modulo 256, to come in on a link of this node.
fn name_packet(context: &Context, link: usize, count: u8) -> Option<String> {
    let link = context.link().siblings().clone().into_link(link);
    let monitor = link.monitor();
    let received = monitor.received();
    let head = received.packet_head((received.packets() as u8).wrapping_sub(count).into())?;
    let bytes: Vec<_> = head.iter().take(8).map(|byte| format!("{byte:02X}")).collect();
    let more = if head.len() > bytes.len() { " ..." } else { "" };
    traffic::packet_name(context, head)
        .or_else(|| Some(format!("packet [{}{more}]", bytes.join(" "))))
}
