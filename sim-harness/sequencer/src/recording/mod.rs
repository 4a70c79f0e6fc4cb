//! What a run shows of itself: a timeline of its links, and labels for its waves.

mod chronicle;
mod labels;
mod layout;
mod names;

use std::cell::RefCell;
use std::rc::Rc;

pub use chronicle::Chronicle;
pub(crate) use labels::start_labelling;
pub(crate) use layout::write_layout;
use names::{CASE, Content, LaneName, Side};
use spwsim_component::{Context, Slot};
use spwsim_protocol::{Changes, LinkState};
use spwsim_results::{Case, Lane, Span, Timeline, Tone};

/// The chronicle of each of a device's links.
#[derive(Default)]
struct Chronicles(RefCell<Vec<Rc<RefCell<Chronicle>>>>);

fn state_text(number: u64) -> (Tone, String) {
    let Some(&state) = LinkState::ALL.get(number as usize) else {
        return (Tone::Error, number.to_string());
    };
    let tone = match state {
        LinkState::ErrorReset => Tone::Error,
        LinkState::ErrorWait | LinkState::Ready => Tone::Idle,
        LinkState::Started | LinkState::Connecting => Tone::Special,
        LinkState::Run => Tone::Control,
    };
    (tone, state.to_string())
}

/// Starts tasks that only look on, so a run that is recorded goes as one that is not.
pub(crate) fn start(context: &Context) {
    let (ports, chronicles) =
        (&context.target().configuration().links, context.state(Chronicles::default));
    for (instance, port) in ports.iter().enumerate() {
        let port = (ports.len() > 1).then_some(*port);
        let names = [Side::Device, Side::Partner].map(|side| side.name(port));
        let chronicle = Rc::new(RefCell::new(Chronicle::new(&names)));
        chronicles.0.borrow_mut().push(chronicle.clone());
        context.spawn(record_link(context.at(Slot::new(context.slot().node, instance)), chronicle));
    }
}

async fn record_link(context: Context, chronicle: Rc<RefCell<Chronicle>>) {
    let state = context.pins().signal("STAT_STATE").filter(|_| context.slot().instance == 0);
    let look = || {
        let (now, monitor, mut chronicle) =
            (context.elapsed(), context.link().monitor(), chronicle.borrow_mut());
        chronicle.levels(0, now, monitor.output());
        chronicle.levels(1, now, monitor.input());
        state.iter().for_each(|state| chronicle.state(0, now, state_text(state.get())));
        chronicle.state(1, now, state_text(context.link().partner().status().state as u64));
        None
    };
    let pins: Vec<_> = state.iter().collect();
    context
        .race(
            context.link().until(Changes::STATUS, true, look),
            context.pins().until(&pins, || None),
        )
        .await
}

/// What has been recorded. Of several links, those that carried no packet are left out.
pub(crate) fn take_timeline(context: &Context, cases: &[Case]) -> Timeline {
    let now = context.elapsed();
    let chronicles = context.state(Chronicles::default).0.take();
    let mut links: Vec<_> =
        chronicles.iter().map(|chronicle| chronicle.take().finish(now)).collect();
    let busy = |link: &Timeline| {
        let mut names = link.lanes.iter().filter_map(|lane| LaneName::parse(&lane.name));
        names.any(|name| name.content == Content::Packets)
    };
    if links.iter().any(busy) {
        links.retain(busy);
    }
    let spans = cases.iter().scan(0, |end, case| {
        let start = std::mem::replace(end, *end + case.simulated_ps);
        Some(Span(start, *end, Tone::Idle, case.id.clone()))
    });
    let cases = Lane { name: CASE.into(), spans: spans.collect() };
    Timeline {
        lanes: std::iter::once(cases)
            .chain(links.into_iter().flat_map(|link| link.lanes))
            .collect(),
    }
}
