//! What a task can do with the partner and the monitor on its link.

use std::cell::Ref;
use std::future::{Future, poll_fn};
use std::rc::Rc;
use std::task::Poll;

use spwsim_model::End;
use spwsim_protocol::{Changes, Monitor, Partner, Rule, Settings, Time};

use crate::Context;
use crate::kernel::{Batch, Link, World};

impl Context {
    /// The partner on this task's link. Let go of it before awaiting.
    pub fn partner(&self) -> Ref<'_, Partner> {
        Ref::map(self.node(), |node| &node.links[self.slot.instance].partner)
    }

    /// The monitor on this task's link. Let go of it before awaiting.
    pub fn monitor(&self) -> Ref<'_, Monitor> {
        Ref::map(self.node(), |node| &node.links[self.slot.instance].monitor)
    }

    /// Acts on the partner, which needs to be told the time.
    #[inline]
    pub fn with_partner<T>(&self, act: impl FnOnce(&mut Partner, Time) -> T) -> T {
        let World { now, nodes, .. } = &mut *self.world();
        let node = &mut nodes[self.slot.node];
        node.links_touched = true;
        act(&mut node.links[self.slot.instance].partner, *now)
    }

    /// Changes the partner's settings.
    pub fn configure_partner(&self, change: impl FnOnce(&mut Settings)) {
        self.with_partner(|partner, now| partner.configure(now, change));
    }

    /// Turns one of the monitor's rules on or off.
    pub fn enforce(&self, rule: Rule, enforced: bool) {
        self.node_mut().links[self.slot.instance].monitor.enforce(rule, enforced);
    }

    /// Waits until `attempt` gives something. It is made now, and after each of these `changes`.
    pub fn until_partner<T>(
        &self,
        changes: Changes,
        mut attempt: impl FnMut(&mut Partner, Time) -> Option<T>,
    ) -> impl Future<Output = T> {
        self.until_link(changes, false, move || self.with_partner(&mut attempt))
    }

    /// Waits until `ready` gives something. It is asked now, and after each edge on the four wires.
    pub fn until_wires<T>(
        &self,
        mut ready: impl FnMut(&Monitor) -> Option<T>,
    ) -> impl Future<Output = T> {
        self.until_link(Changes::NONE, true, move || ready(&self.monitor()))
    }

    pub(crate) fn until_link<T>(
        &self,
        changes: Changes,
        edges: bool,
        ready: impl FnMut() -> Option<T>,
    ) -> impl Future<Output = T> {
        self.until_link_beyond(None, changes, edges, ready)
    }

    /// Like [`until_link`](Self::until_link), but for changes that `batch` cannot deal with.
    pub(crate) fn until_link_beyond<T>(
        &self,
        batch: Option<&Rc<Batch>>,
        changes: Changes,
        edges: bool,
        mut ready: impl FnMut() -> Option<T>,
    ) -> impl Future<Output = T> {
        poll_fn(move |_| {
            ready().map(Poll::Ready).unwrap_or_else(|| {
                let World { nodes, wakeups, .. } = &mut *self.world();
                let link: &mut Link = &mut nodes[self.slot.node].links[self.slot.instance];
                if edges {
                    link.await_edge(wakeups);
                }
                if changes != Changes::NONE {
                    link.await_changes(changes, batch, wakeups);
                }
                Poll::Pending
            })
        })
    }

    /// The last characters in both directions, for the message of a failure.
    pub(crate) fn wire_history(&self, link: usize) -> Option<String> {
        let node = self.node();
        let Link { monitor, partner, .. } = node.links.get(link)?;
        let ports = &self.target().configuration().links;
        let port =
            if ports.len() > 1 { format!(" on port {}", ports[link]) } else { String::new() };
        if let Some(network) = &self.bench.target.configuration().network {
            let port = network.name(End::Port { member: self.slot.node, link });
            return Some(format!(
                "{port} sent:     {}\n{port} received: {}",
                monitor.sent(),
                monitor.received()
            ));
        }
        let status = partner.status();
        let error = status.error.map(|error| format!(" ({error:?} error)")).unwrap_or_default();
        Some(format!(
            "device sent{port}:  {}\npartner sent{port}: {}\npartner state: {}{error}",
            monitor.sent(),
            monitor.received(),
            status.state,
        ))
    }
}
