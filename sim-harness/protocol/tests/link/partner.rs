//! Two partners, back to back.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use spwsim_protocol::Character::{Data, Eep, Eop, Esc, Fct};
use spwsim_protocol::*;

struct Pair {
    ends: [Partner; 2],
    /// Watches end 0.
    monitor: Monitor,
    now: Time,
}

impl Pair {
    fn running() -> Self {
        let ends = [Partner::new(1), Partner::new(2)];
        let mut pair = Self { ends, monitor: Monitor::default(), now: 0 };
        pair.configure(0, |settings| settings.start = true);
        pair.configure(1, |settings| settings.auto_start = true);
        pair.run(30);
        assert_eq!(pair.ends.each_ref().map(|end| end.status().state), [LinkState::Run; 2]);
        pair
    }

    fn configure(&mut self, end: usize, change: impl FnOnce(&mut Settings)) {
        self.ends[end].configure(self.now, change);
    }

    fn write(&mut self, end: usize, characters: impl IntoIterator<Item = Character>) {
        for character in characters {
            assert!(self.ends[end].write(self.now, character));
        }
    }

    fn read(&mut self, end: usize) -> Vec<Character> {
        std::iter::from_fn(|| self.ends[end].read()).collect()
    }

    fn run(&mut self, microseconds: Time) {
        self.run_for(microseconds * MICROSECOND);
    }

    fn run_for(&mut self, time: Time) {
        let end = self.now + time;
        while self.now < end {
            self.now = self.ends[0].next_event().min(self.ends[1].next_event()).min(end);
            self.ends.iter_mut().for_each(|end| end.advance(self.now));
            let [output, input] = self.ends.each_ref().map(Partner::wires);
            if output != self.monitor.output() {
                self.monitor.output_edge(self.now, output);
                self.ends[1].receive(self.now, output);
            }
            if input != self.monitor.input() {
                self.monitor.input_edge(self.now, input);
                self.ends[0].receive(self.now, input);
            }
        }
    }
}

#[test]
fn injected_fcts_that_outlast_the_connection_are_no_credit_in_the_next() {
    let mut pair = Pair::running();
    (0..9).for_each(|_| pair.ends[1].inject(pair.now, Injection::Character(Fct)));
    pair.run(100);
    pair.write(0, [Data(7); 56]);
    pair.run(70);
    assert_eq!(pair.read(1), [Data(7); 56]);
}

#[test]
fn each_fault_is_seen_as_its_own_error_and_the_link_recovers() {
    type Fault = fn(&mut Pair);
    let faults: [(Fault, LinkError); 4] = [
        (|pair| pair.configure(1, |settings| settings.bad_parity = true), LinkError::Parity),
        (|pair| pair.write(1, [Esc, Eop]), LinkError::Escape),
        (|pair| pair.write(1, [Fct]), LinkError::Credit),
        (|pair| pair.configure(1, |settings| settings.disable = true), LinkError::Disconnect),
    ];
    for (fault, error) in faults {
        let mut pair = Pair::running();
        fault(&mut pair);
        pair.run(3);
        assert_eq!(pair.ends[0].status().error, Some(error));
        pair.configure(1, |settings| (settings.bad_parity, settings.disable) = (false, false));
        pair.run(30);
        assert_eq!(pair.ends[0].status().state, LinkState::Run, "after {error:?}");
        assert_eq!(pair.monitor.take_violations(), []);
    }
}

#[test]
fn a_stop_at_any_bit_shows_no_error_but_the_silence() {
    for bits in 0..70 {
        let mut pair = Pair::running();
        pair.write(1, [Data(0x80), Data(0xC0), Eop, Eep, Data(0x7F)]);
        pair.ends[1].send_time_code(pair.now, 0x81);
        pair.run_for(bits * 100 * NANOSECOND);
        pair.configure(1, |settings| settings.disable = true);
        pair.run(3);
        assert_eq!(pair.ends[0].status().error, Some(LinkError::Disconnect));
        let heard = pair.monitor.received().latest();
        assert!(matches!(heard, Some(Decoded::Good(_))), "{heard:?} after {bits} bits");
    }
}

#[test]
fn an_unread_fifo_stops_the_sender_after_64_characters() {
    let mut pair = Pair::running();
    for _ in 0..2 {
        pair.write(0, pattern(0).take(64).map(Data));
        pair.run(100);
    }
    assert!(pair.ends[0].status().transmit_full && pair.ends[1].status().receive_full);
    assert_eq!(pair.read(1).len(), 64);
}

#[test]
fn a_cut_packet_is_closed_with_eep_and_its_tail_dropped() {
    let mut pair = Pair::running();
    pair.ends[1].cut_after(Some(32));
    pair.write(1, (1..=20).map(Data).chain([Eop, Data(0x77), Eop]));
    pair.run(10);
    pair.configure(1, |settings| (settings.force_data, settings.force_strobe) = (None, None));
    pair.run(40);
    assert_eq!(pair.read(0), [Data(1), Data(2), Data(3), Eep, Data(0x77), Eop]);
}

#[test]
fn an_esc_word_and_a_data_word_make_a_time_code() {
    let mut pair = Pair::running();
    pair.write(1, [Esc, Data(0x2A)]);
    pair.run(5);
    assert_eq!((pair.ends[0].status().time_code, pair.read(0)), (0x2A, vec![]));
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 32,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn packets_survive_any_rates_with_skew_and_jitter(
        bytes in prop::collection::vec(any::<u8>(), 0..60),
        periods in [5_000_u64..200_000, 5_000_u64..200_000],
    ) {
        let mut pair = Pair::running();
        let packet: Vec<_> = bytes.into_iter().map(Data).chain([Eop]).collect();
        for (end, period) in periods.into_iter().enumerate() {
            pair.configure(end, |settings| {
                settings.run_period = Period::new(period);
                (settings.data_delay, settings.jitter) = (2_000, 2_000);
            });
            pair.write(end, packet.clone());
        }
        pair.run(200);
        prop_assert_eq!(pair.read(0), packet.clone());
        prop_assert_eq!(pair.read(1), packet);
        prop_assert_eq!(pair.monitor.take_violations(), []);
    }
}

#[test]
fn disable_holds_a_revision_1_partner_in_error_reset() {
    for (edition, held, released) in [
        (Edition::Original, LinkState::Ready, LinkState::Started),
        (Edition::Revision1, LinkState::ErrorReset, LinkState::ErrorWait),
    ] {
        let mut pair = Pair::running();
        pair.configure(0, |settings| (settings.edition, settings.disable) = (edition, true));
        pair.run(40);
        assert_eq!(pair.ends[0].status().state, held);
        pair.configure(0, |settings| settings.disable = false);
        assert_eq!(pair.ends[0].status().state, released);
        pair.run(30);
        assert_eq!(pair.ends[0].status().state, LinkState::Run);
    }
}

#[test]
fn a_revision_1_partner_runs_only_once_it_has_sent_an_fct() {
    for (edition, state) in
        [(Edition::Original, LinkState::Run), (Edition::Revision1, LinkState::Connecting)]
    {
        let mut pair = Pair::running();
        pair.configure(0, |settings| settings.reset = true);
        pair.run(1);
        pair.configure(0, |settings| {
            (settings.reset, settings.edition, settings.withhold_fcts) = (false, edition, true)
        });
        pair.run(26);
        assert_eq!(pair.ends[0].status().state, state);
    }
}

#[test]
fn an_injection_that_outlasts_its_connection_does_not_spoil_the_next() {
    let mut pair = Pair::running();
    for character in
        [Character::Esc, Character::Esc, Character::Data(0), Character::Data(0), Character::Data(1)]
    {
        pair.ends[0].inject(pair.now, Injection::Character(character));
    }
    pair.run(12);
    assert_eq!(pair.ends[0].wires(), Wires::default());
    pair.run(18);
    assert_eq!(pair.ends[1].status().state, LinkState::Run);
}
