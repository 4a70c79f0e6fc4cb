//! What a run shows of itself: a timeline of its links, and labels for its waves.

mod chronicle;
mod labels;
mod layout;

use std::cell::RefCell;
use std::rc::Rc;

pub use chronicle::Chronicle;
pub(crate) use layout::write_layout;
use spwsim_protocol::{Changes, LinkState};
use spwsim_results::{Case, Lane, Span, Timeline, Tone};

use crate::{Context, Slot};

/// The lanes that waves take their labels from.
const CASE: &str = "case";
const DEVICE: &str = "device";
const PARTNER: &str = "partner";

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

impl Context {
    /// Starts tasks that only look on, so a run that is recorded goes as one that is not.
    pub(crate) fn start_recording(&self) {
        let (ports, chronicles) =
            (&self.target().configuration().links, self.state(Chronicles::default));
        for (instance, port) in ports.iter().enumerate() {
            let prefix = if ports.len() > 1 { format!("{port} ") } else { String::new() };
            let chronicle = Rc::new(RefCell::new(Chronicle::new(
                &[DEVICE, PARTNER].map(|end| format!("{prefix}{end}")),
            )));
            chronicles.0.borrow_mut().push(chronicle.clone());
            self.spawn(self.at(Slot { instance, ..self.slot }).record_link(chronicle));
        }
    }

    async fn record_link(self, chronicle: Rc<RefCell<Chronicle>>) {
        let state = self.pins().signal("STAT_STATE").filter(|_| self.slot.instance == 0);
        let look = || {
            let (now, monitor, mut chronicle) =
                (self.elapsed(), self.link().monitor(), chronicle.borrow_mut());
            chronicle.levels(0, now, monitor.output());
            chronicle.levels(1, now, monitor.input());
            state.iter().for_each(|state| chronicle.state(0, now, state_text(state.get())));
            chronicle.state(1, now, state_text(self.link().partner().status().state as u64));
            None
        };
        let pins: Vec<_> = state.iter().collect();
        self.race(self.link().until(Changes::STATUS, true, look), self.pins().until(&pins, || None))
            .await
    }

    /// What has been recorded. Of several links, those that carried no packet are left out.
    pub(crate) fn take_timeline(&self, cases: &[Case]) -> Timeline {
        let now = self.elapsed();
        let chronicles = self.state(Chronicles::default).0.take();
        let mut links: Vec<_> =
            chronicles.iter().map(|chronicle| chronicle.take().finish(now)).collect();
        let busy = |link: &Timeline| link.lanes.iter().any(|lane| lane.name.ends_with("packets"));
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
}
