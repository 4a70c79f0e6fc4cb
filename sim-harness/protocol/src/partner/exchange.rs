//! The partner's state machine.

use std::fmt;

use super::{Changes, Partner};
use crate::{Edition, NEVER, Time};

/// The states of a link interface, in the order of a start-up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum LinkState {
    /// Everything is off.
    ErrorReset,
    /// The receiver is on.
    ErrorWait,
    /// Waiting to be enabled.
    Ready,
    /// Sending NULLs.
    Started,
    /// Sending FCTs and NULLs.
    Connecting,
    /// Sending everything.
    Run,
}

impl LinkState {
    /// Every state, indexed by its number.
    pub const ALL: [Self; 6] = [
        Self::ErrorReset,
        Self::ErrorWait,
        Self::Ready,
        Self::Started,
        Self::Connecting,
        Self::Run,
    ];
}

impl fmt::Display for LinkState {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }
}

/// What makes a link interface give up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum LinkError {
    /// The far end fell silent.
    Disconnect,
    /// Wrong parity.
    Parity,
    /// ESC before ESC, EOP or EEP.
    Escape,
    /// An N-Char without credit, or credit past 56.
    Credit,
    /// A character that the state does not allow.
    Sequence,
}

impl Partner {
    /// Takes every transition that is due, and sets the timer for the next.
    pub(super) fn update(&mut self, now: Time) {
        if self.receiver.tick_ends <= now {
            self.receiver.tick_ends = NEVER;
        }
        if self.disconnect_time() <= now {
            self.give_up(now, LinkError::Disconnect);
        }
        while let Some(next) = self.next_state(now) {
            self.enter(now, next);
        }
        self.timer = self.state_ends().min(self.disconnect_time()).min(self.receiver.tick_ends);
        self.wake_transmitter(now);
        self.note(Changes::NONE);
    }

    /// Reacts to an error that the receiver has found.
    #[cold]
    pub(super) fn fail(&mut self, now: Time, error: LinkError) {
        self.give_up(now, error);
        self.update(now);
    }

    fn give_up(&mut self, now: Time, error: LinkError) {
        if self.settings.manual.is_some() {
            self.reset_receiver();
        } else {
            self.enter(now, LinkState::ErrorReset);
        }
        self.error = Some(error);
    }

    fn disconnect_time(&self) -> Time {
        self.receiver.last_edge.saturating_add(self.settings.timings.disconnect)
    }

    /// Revision 1 heeds the disable input in every state, and not only in Ready and Run.
    fn is_held_by_disable(&self) -> bool {
        self.settings.disable && self.settings.edition == Edition::Revision1
    }

    fn state_ends(&self) -> Time {
        let timings = &self.settings.timings;
        self.entered.saturating_add(match self.state {
            _ if self.settings.reset || self.is_held_by_disable() => NEVER,
            // Even a script that asks for no stay at all must not make time stand still.
            LinkState::ErrorReset => timings.error_reset.max(1),
            LinkState::ErrorWait => timings.error_wait,
            LinkState::Started => timings.started,
            LinkState::Connecting => timings.connecting,
            LinkState::Ready | LinkState::Run => NEVER,
        })
    }

    fn next_state(&self, now: Time) -> Option<LinkState> {
        let settings = &self.settings;
        let expired = self.state_ends() <= now;
        let got_null = self.receiver.latest.is_some();
        let enabled = !settings.disable && (settings.start || settings.auto_start && got_null);
        let may_run = self.transmitter.sent_fct || settings.edition == Edition::Original;
        match self.state {
            _ if settings.reset => None,
            state if settings.manual.is_some() => {
                (state != LinkState::Ready).then_some(LinkState::Ready)
            }
            state if self.is_held_by_disable() => {
                (state != LinkState::ErrorReset).then_some(LinkState::ErrorReset)
            }
            LinkState::ErrorReset if expired => Some(LinkState::ErrorWait),
            LinkState::ErrorWait if expired => Some(LinkState::Ready),
            LinkState::Ready if enabled => Some(LinkState::Started),
            LinkState::Started if got_null && self.transmitter.sent_null => {
                Some(LinkState::Connecting)
            }
            LinkState::Connecting if self.receiver.got_fct && may_run => Some(LinkState::Run),
            LinkState::Started | LinkState::Connecting if expired => Some(LinkState::ErrorReset),
            LinkState::Run if settings.disable => Some(LinkState::ErrorReset),
            _ => None,
        }
    }

    pub(super) fn enter(&mut self, now: Time, state: LinkState) {
        (self.state, self.entered, self.error) = (state, now, None);
        if state == LinkState::ErrorReset {
            self.reset_receiver();
            self.reset_transmitter();
        }
    }

    pub(super) fn hold_in_reset(&mut self, now: Time) {
        self.receiver.in_packet = false;
        self.receiver.owes_eep = false;
        self.enter(now, LinkState::ErrorReset);
        self.transmitter.spilling = false;
        self.transmit_fifo.clear();
        self.receive_fifo.clear();
    }
}
