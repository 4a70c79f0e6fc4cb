//! Each rule of the monitor can fail, and holds its peace for a correct device.

use spwsim_protocol::Character::{Data, Eop, Esc, Fct, Null, TimeCode};
use spwsim_protocol::*;

/// Plays both ends by turns.
#[derive(Default)]
struct Link {
    monitor: Monitor,
    encoders: [Encoder; 2],
    now: Time,
    period: Option<Time>,
}

impl Link {
    fn device(mut self, characters: &[Character], bad_parity: bool) -> Self {
        for &character in characters {
            for bit in self.encoders[0].encode(character, bad_parity) {
                self.now += self.period.unwrap_or(100 * NANOSECOND);
                self.monitor.output_edge(self.now, self.monitor.output().sending(bit));
            }
        }
        self
    }

    fn sends(self, characters: &[Character]) -> Self {
        self.device(characters, false)
    }

    /// The far end is quick, so that the device's bits keep their pace.
    fn receives(mut self, characters: &[Character]) -> Self {
        for &character in characters {
            for bit in self.encoders[1].encode(character, false) {
                self.monitor.input_edge(self.now, self.monitor.input().sending(bit));
            }
        }
        self
    }

    fn levels(mut self, delay: Time, data: bool, strobe: bool) -> Self {
        self.now += delay;
        if self.monitor.output() != (Wires { data, strobe }) {
            self.monitor.output_edge(self.now, Wires { data, strobe });
        }
        self
    }

    fn stops_for(mut self, microseconds: Time) -> Self {
        let data = self.monitor.output().data;
        self = self.levels(500 * NANOSECOND, data, false).levels(500 * NANOSECOND, false, false);
        self.now += microseconds * MICROSECOND;
        self.encoders[0] = Encoder::default();
        self
    }

    fn broken(mut self) -> Vec<Rule> {
        self.monitor.take_violations().iter().map(|violation| violation.rule).collect()
    }
}

fn started() -> Link {
    Link::default().sends(&[Null, Null])
}

fn running() -> Link {
    started().receives(&[Null, Null]).sends(&[Fct]).receives(&[Fct, Null])
}

#[test]
fn the_way_into_reset_is_not_mistaken_for_characters() {
    for last in [Null, Fct, Eop, Data(0x80), Data(0xFF), Data(0x40), Esc] {
        for extra in [&[][..], &[Fct]] {
            let link = running().sends(extra).sends(&[last]).stops_for(19).sends(&[Null, Null]);
            assert_eq!(link.broken(), [], "after {last}");
        }
    }
}

#[test]
fn both_wires_changing() {
    let link = started().levels(1, false, true).levels(1, true, true).levels(1, false, false);
    assert!(link.broken().contains(&Rule::Edges));
}

#[test]
fn wires_that_reset_leaves_high() {
    let mut link = Link::default();
    link.monitor.leave_reset(Wires { data: true, strobe: false });
    assert_eq!(link.broken(), [Rule::Edges]);
}

#[test]
fn bad_parity() {
    assert_eq!(running().device(&[Null], true).broken(), [Rule::Parity]);
}

#[test]
fn the_ninth_character_on_one_fct() {
    assert_eq!(running().sends(&[Data(1); 8]).sends(&[Null]).broken(), []);
    assert_eq!(running().sends(&[Data(1); 9]).sends(&[Null]).broken(), [Rule::Credit]);
}

#[test]
fn the_eighth_fct() {
    assert_eq!(running().sends(&[Fct; 6]).sends(&[Null]).broken(), []);
    assert_eq!(running().sends(&[Fct; 7]).sends(&[Null]).broken(), [Rule::Credit]);
}

#[test]
fn characters_that_the_state_forbids() {
    let connecting = || started().receives(&[Null, Null]);
    assert_eq!(started().sends(&[Fct, Null]).broken(), [Rule::State]);
    assert_eq!(Link::default().receives(&[Null, Null]).sends(&[Fct, Null]).broken(), [Rule::State]);
    assert_eq!(connecting().sends(&[TimeCode(1), Null]).broken(), [Rule::State]);
    assert_eq!(connecting().sends(&[Data(1), Null]).broken(), [Rule::Credit]);
    assert_eq!(running().sends(&[Esc, Eop, Null]).broken(), [Rule::State]);
    assert_eq!(running().stops_for(10).sends(&[Null]).broken(), [Rule::State]);
}

#[test]
fn a_null_and_credit_do_not_outlive_a_restart() {
    let restarted = || running().stops_for(19).sends(&[Null, Null]);
    assert_eq!(restarted().sends(&[Fct, Null]).broken(), [Rule::State]);
    assert_eq!(restarted().sends(&[Data(1), Null]).broken(), [Rule::Credit]);
}

#[test]
fn the_start_rate() {
    for (period, legal) in [(90_800, false), (91_000, true), (111_000, true), (111_200, false)] {
        let broken = Link { period: Some(period), ..Link::default() }.sends(&[Null]).broken();
        assert_eq!(broken, if legal { vec![] } else { vec![Rule::StartRate] }, "{period} ps");
    }
    assert_eq!(Link { period: Some(5_000), ..running() }.sends(&[Null, Null]).broken(), []);
}

#[test]
fn it_stands_back_when_it_cannot_know_what_the_device_heard() {
    let link = running().receives(&[Esc, Esc, Null]).sends(&[Data(1); 9]).sends(&[Null]);
    assert_eq!(link.broken(), []);
}

#[test]
fn only_revision_1_forbids_data_before_the_device_has_sent_an_fct() {
    for (edition, broken) in [(Edition::Original, &[][..]), (Edition::Revision1, &[Rule::State])] {
        let mut link = started().receives(&[Null, Fct, Null]);
        link.monitor.hold_to(edition);
        assert_eq!(link.sends(&[Data(1), Null]).broken(), broken);
        let mut link = running();
        link.monitor.hold_to(edition);
        assert_eq!(link.sends(&[Data(1), Null]).broken(), []);
    }
}
