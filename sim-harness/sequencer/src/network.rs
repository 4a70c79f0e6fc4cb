//! Sets the devices of a network up as its file says.

use std::path::{Path, PathBuf};

use spwsim_component::Context;
use spwsim_kernel::Node;
use spwsim_link::{Cable, FarPort, Ports};
use spwsim_model::{End, Network};

/// The file for one node's waves: `run.fst` becomes `run.NAME.fst`.
pub(crate) fn waves_of(network: &Network, node: usize, path: &Path) -> PathBuf {
    let extension = path.extension().unwrap_or_default().display();
    path.with_extension(format!("{}.{extension}", network.members[node].name))
}

/// Plugs the cables into the nodes' links.
pub(crate) fn wire(network: &Network, nodes: &mut [(Node, Ports)]) {
    nodes.iter_mut().for_each(|(_, ports)| ports.unplug_all());
    for cable in &network.cables {
        let ports = cable.ends.map(|end| match end {
            End::Port { member, link } => Some(FarPort { node: member, link }),
            End::Partner(_) => None,
        });
        for (near, far) in [(ports[0], ports[1]), (ports[1], ports[0])] {
            if let Some(near) = near {
                nodes[near.node].1.plug(near.link, Cable::new(cable.delay, far));
            }
        }
    }
}

/// Gives a node what the network file says, over what its own set-up script did.
pub(crate) fn apply_network_file(node: &Context) {
    let Some(members) = &node.whole_target().members else { return };
    let member = &members.network.members[node.slot().node];
    for (name, period) in &member.clocks {
        node.clocks().find(name).inspect(|&clock| node.run_clock(clock, *period));
    }
    // Two ends that only auto-start would wait for each other for ever.
    if node.link().siblings().reach_a_device() {
        node.pins().set_if_mapped("LINK_START", 1);
    }
    for (name, (value, _)) in &member.signals {
        match node.pins().poke(name) {
            Some(poke) => {
                node.pins().set(&poke.value, *value);
                poke.enable.inspect(|enable| node.pins().set(enable, 1));
            }
            None => node.pins().set_if_mapped(name, *value),
        }
    }
}
