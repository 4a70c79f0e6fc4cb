//! `TB_SPWR_CTRL`: the partner's controls and faults.

use spwsim_component::time::exact;
use spwsim_component::{Call, Component, Failure, Objection, Observer, Outcome, Target, Verb};
use spwsim_protocol::{
    Changes, Character, Edition, Filler, Injection, LinkError, Rule, Settings, Timings,
};
use spwsim_script::{Codes, Command, Kind, Parameter};

use super::{PERIOD, STATE, TIME};

/// The codes of characters that are not data, wherever scripts write bytes.
pub(super) const EOP: u64 = 0x100;
pub(super) const EEP: u64 = 0x101;
pub(super) const FCT: u64 = 0x102;
const ESC: u64 = 0x103;
pub(super) const NULL: u64 = 0x104;
const BAD: u64 = 0x105;

const CHARACTERS: Codes = Codes {
    expected: "a byte, EOP, EEP, FCT, ESC, NULL or BAD",
    names: &[("EOP", EOP), ("EEP", EEP), ("FCT", FCT), ("ESC", ESC), ("NULL", NULL), ("BAD", BAD)],
    valid: |byte| byte <= 0xFF,
};

const RULES: [(&str, Rule); 5] = [
    ("EDGES", Rule::Edges),
    ("PARITY", Rule::Parity),
    ("CREDIT", Rule::Credit),
    ("STATE", Rule::State),
    ("START_RATE", Rule::StartRate),
];

/// A command that changes the partner's settings.
fn setting(
    names: &'static str,
    parameters: &[Parameter],
    change: fn(&mut Settings, &Command),
    help: &'static str,
) -> Verb {
    let act = move |call: &Call| {
        call.link().configure_partner(|settings| change(settings, call.command()))
    };
    Verb::instant(names, parameters, act, help)
}

fn switch(names: &'static str, field: fn(&mut Settings) -> &mut bool, help: &'static str) -> Verb {
    let act = move |call: &Call| {
        call.link().configure_partner(|settings| *field(settings) = call.command().is_on("state"));
    };
    Verb::instant(names, &[STATE], act, help)
}

fn choice(name: &'static str, words: &'static [&'static str]) -> Parameter {
    Parameter::new(name, Kind::Choice(words))
}

pub(super) fn component() -> Component {
    let level = [Parameter::new("level", Kind::Count(1))];
    let wire = choice("wire", &["WireOutD", "WireOutS"]);
    let timers = &[
        "RESET2WAIT",
        "WAIT2READY",
        "STARTED2RESET",
        "CONNECT2RESET",
        "TIMEOUT",
        "STROBERES",
        "INIT",
    ];
    let verbs = vec![
        switch("LINKDISABLE INTERFACE", |s| &mut s.disable, "Sets the link **disable** input: `ON` disables."),
        switch("LINKSTART", |s| &mut s.start, "Link start."),
        switch("LINKAUTO", |s| &mut s.auto_start, "Auto-start."),
        Verb::new("LINKRESET", &[TIME], reset, "Holds the partner in reset for that long, and empties its FIFOs."),
        switch("PARITYERROR", |s| &mut s.bad_parity, "Sends wrong parity while on."),
        setting(
            "SET",
            &[wire, choice("level", &["LOW", "HIGH", "Z"])],
            force,
            "Forces a wire. `Z` hands it back to the transmitter.",
        ),
        setting(
            "LINKCLOCK",
            &[choice("which", &["INIT", "FAST", "SLOW", "ALL"]), PERIOD],
            bit_period,
            "The bit period before Run, in Run, of NULLs in Run, or all three. NULLs follow `FAST` \
             unless `SLOW` has been set since the last `ALL`.",
        ),
        switch("DATAPRIORITY", |s| &mut s.data_priority, "Sends data ahead of FCTs."),
        setting(
            "STROBERESVAL",
            &level,
            |settings, command| settings.reset_levels.strobe = command.is_on("level"),
            "The level that S takes in reset.",
        ),
        setting(
            "DATARESVAL",
            &level,
            |settings, command| settings.reset_levels.data = command.is_on("level"),
            "The level that D takes in reset.",
        ),
        setting(
            "LINKTIMING",
            &[choice("which", timers), TIME.optional()],
            timing,
            "Sets a timer: 6.4 us, then three of 12.8 us, the 850 ns disconnect, and the 100 ns \
             between resetting S and D. `INIT` restores all, and needs no time.",
        )
        .checked_by(check_timing),
        setting(
            "SKEW",
            &[wire, TIME],
            |settings, command| match command.text("wire") {
                "WireOutD" => settings.data_delay = command.integer("time"),
                _ => settings.strobe_delay = command.integer("time"),
            },
            "Delays every edge of one wire.",
        ),
        setting(
            "JITTER",
            &[TIME],
            |settings, command| settings.jitter = command.integer("time"),
            "Delays each edge by a seeded random time up to this.",
        ),
        switch("WITHHOLD_FCTS", |s| &mut s.withhold_fcts, "Sends no FCT of its own accord while on."),
        switch("IGNORE_CREDIT", |s| &mut s.ignore_credit, "Sends N-Chars without credit while on."),
        setting(
            "MANUAL",
            &[choice("filler", &["NULLS", "SILENT", "OFF"])],
            |settings, command| {
                settings.manual = match command.text("filler") {
                    "NULLS" => Some(Filler::Nulls),
                    "SILENT" => Some(Filler::Silence),
                    _ => None,
                }
            },
            "Turns the state machine off. The partner then receives everything, sends what it is \
             given at the `INIT` rate without credit, and otherwise sends NULLs or keeps its wires \
             still. `OFF` goes to ErrorReset.",
        ),
        Verb::new(
            "INJECT",
            &[Parameter::new("character", Kind::Code(&CHARACTERS)).repeated()],
            inject,
            "Sends bytes, `EOP`, `EEP`, `FCT`, `ESC` and `NULL` next, whatever the state and credit. \
             `BAD` inverts the parity bit of the character after it, which condemns the one before \
             it. Done when the last bit is on the wires.",
        )
        .checked_by(check_characters),
        Verb::new(
            "INJECT_BITS",
            &[Parameter::new("bits", Kind::Word).repeated()],
            inject_bits,
            "Likewise sends bits, such as `0111 0100`, from left to right. The next character's \
             parity is worked out as after a NULL.",
        )
        .checked_by(check_bits),
        Verb::instant(
            "CUT",
            &[STATE, Parameter::option("AFTER", Kind::Count(u64::MAX))],
            cut,
            "Freezes both wires as they are: now, or that many bits after the next N-Char starts. \
             `OFF` hands both back.",
        ),
        Verb::new(
            "IDLE_FOR",
            &[TIME],
            idle_for,
            "Sends NULLs, and stretches two bits so that the next character starts exactly that \
             long from now. That takes at least 30 bits, and a rate of 7 Mb/s or more.",
        ),
        Verb::instant(
            "PAUSE",
            &[TIME],
            |call| {
                let time = call.command().integer("time");
                call.link().with_partner(|partner, now| partner.hold_bit(now, time));
            },
            "Makes the bit that is on the wires last that long, from its edge to the next.",
        ),
        Verb::new(
            "GLITCH",
            &[choice("wire", &["WireOutD", "WireOutS", "BOTH"]), TIME],
            glitch,
            "Forces a wire, or both at once, to the other level for that long.",
        ),
        setting(
            "EDITION",
            &[choice("edition", &["2008", "REV1"])],
            |settings, command| {
                settings.edition = match command.text("edition") {
                    "2008" => Edition::Original,
                    _ => Edition::Revision1,
                }
            },
            "The edition whose state machine the partner follows. It starts with 2008, which \
             reaches Run without having sent an FCT.",
        ),
        Verb::instant(
            "MONITOR",
            &[choice("rule", &["EDGES", "PARITY", "CREDIT", "STATE", "START_RATE", "ALL"]), STATE],
            monitor,
            "Turns a rule of the wire monitor off or on, and logs that.",
        ),
    ];
    let help = "Controls the partner: an ideal link interface that can be told to misbehave.";
    Component::new("TB_SPWR_CTRL", help, verbs).queued().on_each_link().monitored_by(watch_states)
}

/// Reports each state that the partner enters, and each error that it finds.
async fn watch_states(observer: Observer) {
    let look = || {
        let status = observer.link().partner().status();
        (status.state as u64, status.error)
    };
    let mut seen = look();
    loop {
        let changed = || Some(look()).filter(|&now| now != seen);
        let (state, error) = observer.link().until(Changes::STATUS, false, changed).await;
        let cause = error.map(|error| match error {
            LinkError::Disconnect => "disconnect",
            LinkError::Parity => "parity error",
            LinkError::Escape => "escape error",
            LinkError::Credit => "credit error",
            LinkError::Sequence => "sequence error",
        });
        // States follow in order, and it may have passed through some in no time.
        let first = match observer.link().partner().settings().manual {
            Some(_) => state,
            None if state > seen.0 => seen.0 + 1,
            None => 0,
        };
        if state != seen.0 {
            (first..=state)
                .for_each(|state| observer.saw("STATE", None, &[state], cause.as_slice()));
        } else if cause.is_some() {
            observer.saw("ERROR", None, &[], cause.as_slice());
        }
        seen = (state, error);
    }
}

async fn reset(call: Call) -> Outcome {
    call.link().configure_partner(|settings| settings.reset = true);
    call.sleep(call.command().integer("time")).await;
    call.link().configure_partner(|settings| settings.reset = false);
    Ok(())
}

fn force(settings: &mut Settings, command: &Command) {
    let level =
        Some(command.text("level")).filter(|&level| level != "Z").map(|level| level == "HIGH");
    match command.text("wire") {
        "WireOutD" => settings.force_data = level,
        _ => settings.force_strobe = level,
    }
}

fn bit_period(settings: &mut Settings, command: &Command) {
    let period = exact(command.quantity("period"));
    match command.text("which") {
        "INIT" => settings.start_period = period,
        "FAST" => settings.run_period = period,
        "SLOW" => settings.null_period = Some(period),
        _ => {
            (settings.start_period, settings.run_period, settings.null_period) =
                (period, period, None)
        }
    }
}

fn check_timing(command: &Command, _: &Target) -> Result<(), Objection> {
    if command.text("which") != "INIT" && !command.has("time") {
        return Err(command.error("which", "expected a time after the timer's name").into());
    }
    Ok(())
}

fn timing(settings: &mut Settings, command: &Command) {
    let timings = &mut settings.timings;
    let timer = match command.text("which") {
        "RESET2WAIT" => &mut timings.error_reset,
        "WAIT2READY" => &mut timings.error_wait,
        "STARTED2RESET" => &mut timings.started,
        "CONNECT2RESET" => &mut timings.connecting,
        "TIMEOUT" => &mut timings.disconnect,
        "STROBERES" => &mut timings.strobe_reset,
        _ => return *timings = Timings::default(),
    };
    *timer = command.integer("time");
}

/// The character that one of the codes above, or a byte, stands for.
pub(super) fn character(code: u64) -> Character {
    match code {
        FCT => Character::Fct,
        ESC => Character::Esc,
        NULL => Character::Null,
        _ => Character::from_host(code as u16),
    }
}

fn check_characters(command: &Command, _: &Target) -> Result<(), Objection> {
    if command.integers("character").last() == Some(&BAD) {
        return Err(command.error("character", "expected a character after BAD").into());
    }
    Ok(())
}

async fn inject(call: Call) -> Outcome {
    let mut bad = false;
    let injections = call.command().integers("character").iter().filter_map(|&code| {
        let kind = if std::mem::replace(&mut bad, code == BAD) {
            Injection::BadParity
        } else {
            Injection::Character
        };
        (code != BAD).then(|| kind(character(code)))
    });
    send(&call, injections).await
}

fn bits(command: &Command) -> impl Iterator<Item = char> {
    let groups = command.values("bits").iter().map(ToString::to_string);
    groups
        .flat_map(|group| group.chars().collect::<Vec<_>>())
        .filter(|bit| !matches!(bit, '_' | ' '))
}

fn check_bits(command: &Command, _: &Target) -> Result<(), Objection> {
    match bits(command).find(|bit| !matches!(bit, '0' | '1')) {
        Some(wrong) => {
            Err(command.error("bits", format!("expected 0 or 1, found `{wrong}`")).into())
        }
        None => Ok(()),
    }
}

async fn inject_bits(call: Call) -> Outcome {
    send(&call, bits(call.command()).map(|bit| Injection::Bit(bit == '1'))).await
}

async fn send(call: &Call, injections: impl Iterator<Item = Injection>) -> Outcome {
    call.link().with_partner(|partner, now| injections.for_each(|one| partner.inject(now, one)));
    call.link()
        .until_partner(Changes::SENT, |partner, _| (!partner.is_injecting()).then_some(()))
        .await;
    Ok(())
}

async fn idle_for(call: Call) -> Outcome {
    let (link, end) = (call.link(), call.now() + call.command().integer("time"));
    let null = || send(&call, std::iter::once(Injection::Character(Character::Null)));
    // Each NULL is done as its last bit begins. Two shorter stretches cannot be a disconnect.
    let (bit, spare) = loop {
        null().await?;
        let bit = link.partner().bit_period();
        let Some(spare) = end.checked_sub(call.now() + 9 * bit) else {
            return Err(Failure::new("that is too short a time for two NULLs"));
        };
        // A period may be a picosecond longer than its whole part.
        if spare < 8 * (bit + 1) {
            break (bit, spare);
        }
    };
    link.with_partner(|partner, now| partner.hold_bit(now, bit + spare / 2));
    null().await?;
    link.with_partner(|partner, now| partner.hold_bit(now, end.saturating_sub(now)));
    Ok(())
}

async fn glitch(call: Call) -> Outcome {
    let (link, wire) = (call.link(), call.command().text("wire"));
    let levels = link.partner().wires();
    let forced = |settings: &Settings| (settings.force_data, settings.force_strobe);
    let before = forced(link.partner().settings());
    link.configure_partner(|settings| {
        if wire != "WireOutS" {
            settings.force_data = Some(!levels.data);
        }
        if wire != "WireOutD" {
            settings.force_strobe = Some(!levels.strobe);
        }
    });
    call.sleep(call.command().integer("time")).await;
    link.configure_partner(|settings| (settings.force_data, settings.force_strobe) = before);
    Ok(())
}

fn cut(call: &Call) {
    let (on, after) = (call.command().is_on("state"), call.command().optional_integer("AFTER"));
    call.link().with_partner(|partner, now| {
        partner.cut_after(after.filter(|_| on));
        let frozen = Some(partner.wires()).filter(|_| on && after.is_none());
        partner.configure(now, |settings| {
            settings.force_data = frozen.map(|wires| wires.data);
            settings.force_strobe = frozen.map(|wires| wires.strobe);
        });
    });
}

fn monitor(call: &Call) {
    let (chosen, on) = (call.command().text("rule"), call.command().is_on("state"));
    for (_, rule) in RULES.iter().filter(|(name, _)| chosen == "ALL" || chosen == *name) {
        call.link().enforce(*rule, on);
    }
    call.log(format_args!("wire monitor: {chosen} is {}", if on { "on" } else { "OFF" }));
}
