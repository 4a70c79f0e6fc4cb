//! The rules of an Avalon stream whose source is the device, held at every clock edge.

use std::collections::BTreeSet;

use spwsim_component::Context;
use spwsim_component::bus::line::until_any_high;
use spwsim_component::bus::rules::{Checker, Handshake, Unsteady};

use super::{Beat, HOLD_SEVERITY, PACKETS, SYMBOL_WIDTH, Stream};

pub(crate) async fn check(context: Context, component: &str) {
    let (checker, stream) =
        (Checker::new(&context, component, "Avalon-ST"), context.state(|| Stream::new(&context)));
    if !checker.judges("valid") {
        return;
    }
    // The command's clock remembers its own last edge.
    let (settings, clock) = (checker.settings(), stream.clock.clone());
    let (mut handshake, mut open_packets) = (Handshake::<Beat>::IDLE, BTreeSet::new());
    loop {
        if !handshake.is_waiting() {
            let valid = [&stream.valid];
            let woken = until_any_high(&context, &valid);
            let reset = async {
                checker.until_reset().await;
                open_packets.clear();
                std::future::pending().await
            };
            context.race(woken, reset).await;
        }
        let look = || {
            let flags = (checker.is_in_reset(), stream.is_ready(), stream.is_collecting.get());
            (stream.offered(settings.is_on(PACKETS)), flags)
        };
        let (beat, (in_reset, ready, is_collecting)) = clock.sample(&context, look).await;
        if in_reset || checker.is_unreset() {
            handshake = Handshake::IDLE;
            open_packets.clear();
            continue;
        }
        match handshake.edge(beat.as_ref(), ready) {
            Some(Unsteady::Withdrawn) => {
                checker.broken_at(HOLD_SEVERITY, "valid must stay high until ready", "it fell");
            }
            Some(Unsteady::Changed(before)) => {
                let name = beat.as_ref().map_or("data", |now| now.difference(&before));
                let rule = format!("{name} must hold still while valid waits for ready");
                checker.broken_at(HOLD_SEVERITY, &rule, "it changed");
            }
            None => {}
        }
        let Some(beat) = beat.filter(|_| ready) else { continue };
        let is_first = open_packets.insert(beat.channel);
        if beat.end || !stream.marks_ends(settings) {
            open_packets.remove(&beat.channel);
        }
        // A command judges the words that it takes.
        let symbols = stream.data.width() as usize / settings.get(SYMBOL_WIDTH) as usize;
        let is_first = stream.marks_ends(settings).then_some(is_first);
        let marked =
            (beat.error != 0).then_some("data_error marks a word that no command received");
        let fault = beat.fault(settings, symbols, is_first).or(marked);
        if let Some(rule) = fault.filter(|_| !is_collecting) {
            checker.broken(rule, format_args!("on channel {}", beat.channel));
        }
    }
}
