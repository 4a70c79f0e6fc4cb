//! Passive monitors, which log each APB access and AHB transfer once it has ended.

use spwsim_component::{BusClock, Line, LogId, Observer};

use super::ahb_rules::{ERROR, NONSEQ, OKAY, RESPONSES};

fn operation(write: u64) -> &'static str {
    if write == 1 { "WRITE" } else { "READ" }
}

fn errors(failed: bool) -> &'static [&'static str] {
    if failed { &["ERROR"] } else { &[] }
}

/// Both sides of an APB have the same signals.
pub(super) async fn apb(observer: Observer) {
    let clock = BusClock::new(&observer, 0);
    let lines = ["psel", "penable", "pready", "pslverr", "pwrite", "paddr", "pwdata", "prdata"]
        .map(|role| observer.line(role));
    loop {
        let [select, enable, ready, error, write, address, written, fetched] =
            clock.sample(&observer, || lines.each_ref().map(Line::get)).await;
        if select & enable & ready == 1 {
            let data = if write == 1 { written } else { fetched };
            observer.saw(operation(write), Some(address), &[data], errors(error == 1));
        }
    }
}

/// Watches the transfers to a slave of the device, and no others on its bus.
pub(super) async fn ahb_slave(observer: Observer) {
    let [select, own_ready, bus_ready] =
        ["hsel", "hreadyout", "hready"].map(|role| observer.line(role));
    let ready = if bus_ready.width() > 0 { bus_ready } else { own_ready };
    ahb(&observer, &ready, &select, false).await;
}

/// Watches the transfers of a master of the device, and no others on its bus.
pub(super) async fn ahb_master(observer: Observer) {
    ahb(&observer, &observer.line("hready"), &observer.line("hgrant"), true).await;
}

/// An address phase counts if `chosen` is high or not there. If it `leads`, as a grant does, it is
/// for the address phase after this one.
async fn ahb(observer: &Observer, ready: &Line, chosen: &Line, leads: bool) {
    let (clock, reset) = (BusClock::new(observer, 0), observer.pins().signal("RST_N"));
    let lines =
        ["htrans", "haddr", "hwrite", "hwdata", "hrdata", "hresp"].map(|role| observer.line(role));
    let (mut in_data_phase, mut granted) = (None, chosen.width() == 0);
    loop {
        let look = || {
            let is_chosen = chosen.width() == 0 || chosen.is_high();
            (ready.is_high(), is_chosen, lines.each_ref().map(Line::get))
        };
        let (is_ready, is_chosen, [transfer, address, write, written, fetched, response]) =
            clock.sample(observer, look).await;
        if reset.as_ref().is_some_and(|pin| pin.get() == 0) {
            in_data_phase = None;
            continue;
        } else if !is_ready {
            continue;
        }
        if let Some((address, write)) = in_data_phase {
            let data = if write == 1 { written } else { fetched };
            if matches!(response, OKAY | ERROR) {
                observer.saw(operation(write), address, &[data], errors(response == ERROR));
            } else {
                // The master will repeat it, and a scoreboard must get its data just once.
                let (operation, response) = (operation(write), RESPONSES[response as usize]);
                let at = address.map(|address| format!(" at {address:02X}")).unwrap_or_default();
                observer.note(LogId::MONITOR, format_args!("{operation}{at} got {response}"));
            }
        }
        let counts = transfer >= NONSEQ && if leads { granted } else { is_chosen };
        in_data_phase = counts.then_some(((lines[1].width() > 0).then_some(address), write));
        granted = is_chosen;
    }
}
