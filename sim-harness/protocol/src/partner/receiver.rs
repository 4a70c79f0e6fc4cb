//! The partner's receiver.

use super::{
    CREDIT_LIMIT, Changes, FCT_CREDIT, FIFO_DEPTH, LinkError, LinkState, Partner, TICK_WIDTH,
};
use crate::{Character, Decoded, Decoder, NEVER, Time, Wires};

#[derive(Debug)]
pub(super) struct Receiver {
    decoder: Decoder,
    /// The edge to 0,0 broke parity. If no other follows, it was the far end's way into reset.
    doubtful: bool,
    /// `NEVER` until the first edge, which arms the disconnect timer.
    pub last_edge: Time,
    /// The last character; `None` until the first NULL.
    pub latest: Option<Character>,
    pub got_fct: bool,
    pub got_n_char: bool,
    /// N-Chars that FCTs have granted and that have not yet come.
    pub granted: usize,
    pub in_packet: bool,
    /// A cut packet still needs its EEP.
    pub owes_eep: bool,
    pub time_code: u8,
    pub ticks: u64,
    pub tick_ends: Time,
}

impl Default for Receiver {
    fn default() -> Self {
        Self {
            decoder: Decoder::default(),
            doubtful: false,
            last_edge: NEVER,
            latest: None,
            got_fct: false,
            got_n_char: false,
            granted: 0,
            in_packet: false,
            owes_eep: false,
            time_code: 0,
            ticks: 0,
            tick_ends: NEVER,
        }
    }
}

impl Partner {
    /// Takes new levels on the far end's wires.
    #[inline(always)]
    pub fn receive(&mut self, now: Time, wires: Wires) {
        if self.state == LinkState::ErrorReset {
            return;
        }
        if std::mem::replace(&mut self.receiver.last_edge, now) == NEVER {
            self.update(now);
        }
        if self.receiver.doubtful {
            return self.fail(now, LinkError::Parity);
        }
        match self.receiver.decoder.push(wires.data) {
            None => {}
            Some(Decoded::ParityError) if wires == Wires::default() => {
                self.receiver.doubtful = true
            }
            Some(Decoded::Good(character)) => self.accept(now, character),
            Some(Decoded::ParityError) => self.fail(now, LinkError::Parity),
            Some(Decoded::EscapeError(_)) => self.fail(now, LinkError::Escape),
        }
    }

    /// How many more edges it can [receive](Self::receive) without reacting in any way.
    #[doc(hidden)]
    pub fn idle_bits(&self) -> u8 {
        let Receiver { decoder, doubtful, last_edge, .. } = &self.receiver;
        if *doubtful || *last_edge == NEVER { 0 } else { decoder.idle_bits() }
    }

    fn accept(&mut self, now: Time, character: Character) {
        let first = self.receiver.latest.replace(character).is_none();
        let manual = self.settings.manual.is_some();
        let needs =
            if character == Character::Fct { LinkState::Connecting } else { LinkState::Run };
        self.note(Changes::NONE);
        match character {
            Character::Null if first => {
                self.error = None;
                self.update(now);
            }
            Character::Null => {}
            _ if self.state < needs && !manual => self.fail(now, LinkError::Sequence),
            Character::Fct => {
                self.transmitter.credit += FCT_CREDIT;
                if self.transmitter.credit > CREDIT_LIMIT && !manual {
                    self.fail(now, LinkError::Credit);
                } else if !std::mem::replace(&mut self.receiver.got_fct, true) {
                    self.update(now);
                }
            }
            Character::TimeCode(code) => {
                self.receiver.time_code = code;
                self.receiver.ticks += 1;
                self.receiver.tick_ends = now + TICK_WIDTH;
                self.timer = self.timer.min(self.receiver.tick_ends);
                self.note(Changes::TICK);
            }
            _ if self.receive_fifo.len() == FIFO_DEPTH || self.receiver.granted == 0 && !manual => {
                self.fail(now, LinkError::Credit);
            }
            _ => {
                self.receiver.granted = self.receiver.granted.saturating_sub(1);
                self.receiver.got_n_char = true;
                self.receiver.in_packet = !character.is_end_marker();
                self.receive_fifo.push_back(character);
                self.note(Changes::RECEIVED);
            }
        }
    }

    pub(super) fn fct_owed(&self) -> bool {
        let granted = self.receiver.granted + FCT_CREDIT;
        granted <= CREDIT_LIMIT && granted + self.receive_fifo.len() <= FIFO_DEPTH
    }

    pub(super) fn reset_receiver(&mut self) {
        let Receiver { in_packet, owes_eep, time_code, ticks, tick_ends, .. } = self.receiver;
        let owes_eep = owes_eep || in_packet;
        self.receiver = Receiver { owes_eep, time_code, ticks, tick_ends, ..Receiver::default() };
        self.transmitter.credit = 0;
        self.close_cut_packet();
    }

    pub(super) fn close_cut_packet(&mut self) {
        if self.receiver.owes_eep && self.receive_fifo.len() < FIFO_DEPTH {
            self.receiver.owes_eep = false;
            self.receive_fifo.push_back(Character::Eep);
            self.note(Changes::RECEIVED);
        }
    }
}
