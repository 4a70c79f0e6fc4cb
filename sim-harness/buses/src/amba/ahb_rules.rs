//! The signals of AMBA 2 AHB, and the rules that a master and a slave must keep.

pub(super) const IDLE: u64 = 0;
pub(super) const BUSY: u64 = 1;
pub(super) const NONSEQ: u64 = 2;
pub(super) const SEQ: u64 = 3;

pub(super) const SINGLE: u64 = 0;
pub(super) const INCR: u64 = 1;

pub(super) const OKAY: u64 = 0;
pub(super) const ERROR: u64 = 1;
pub(super) const RETRY: u64 = 2;
pub(super) const SPLIT: u64 = 3;
pub(super) const RESPONSES: [&str; 4] = ["OKAY", "ERROR", "RETRY", "SPLIT"];

/// What a master drives in an address phase.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Control {
    pub transfer: u64,
    pub address: u64,
    pub write: bool,
    /// Log2 of the number of bytes.
    pub size: u64,
    pub burst: u64,
    pub protection: u64,
}

/// What a slave drives in one cycle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Answer {
    pub ready: bool,
    pub response: u64,
}

impl Default for Answer {
    fn default() -> Self {
        Self { ready: true, response: OKAY }
    }
}

impl Control {
    pub fn is_transfer(self) -> bool {
        self.transfer >= NONSEQ
    }

    /// The length of its burst, unless that is undefined.
    fn beats(self) -> Option<u64> {
        match self.burst {
            SINGLE => Some(1),
            INCR => None,
            burst => Some(2 << (burst / 2)),
        }
    }

    fn next_address(self) -> u64 {
        let next = self.address.wrapping_add(1 << self.size);
        match self.beats().filter(|_| self.burst != SINGLE && self.burst.is_multiple_of(2)) {
            Some(beats) => {
                let inside = (beats << self.size) - 1;
                self.address & !inside | next & inside
            }
            None => next,
        }
    }
}

/// Watches one master, a cycle at a time.
#[derive(Default)]
pub(super) struct MasterRules {
    /// The address phase and the write data of the last cycle, if they were made to wait.
    waiting: Option<(Control, u64)>,
    waiting_data: Option<u64>,
    /// The last transfer of the burst under way, and the number of its transfers so far.
    burst: Option<(Control, u64)>,
    /// The transfer in its data phase.
    data: Option<Control>,
    /// The transfer that RETRY or SPLIT has refused.
    owed: Option<Control>,
}

impl MasterRules {
    /// The number of transfers so far in the burst under way.
    pub fn burst_length(&self) -> u64 {
        self.burst.map_or(0, |(_, length)| length)
    }

    /// `control` is `None` while the master does not own the address bus. `executors` is the width of
    /// the data bus in bytes.
    pub fn cycle(
        &mut self,
        control: Option<Control>,
        write_data: u64,
        answer: Answer,
        executors: u64,
    ) -> Result<(), String> {
        let refusal = self.data.map_or(OKAY, |_| answer.response);
        let writing = self.data.is_some_and(|data| data.write);
        if let Some(before) = self.waiting_data.filter(|&before| before != write_data) {
            return Err(format!(
                "HWDATA changed from {before:X} to {write_data:X} in a wait state"
            ));
        }
        self.waiting_data = (writing && !answer.ready).then_some(write_data);

        if let Some(control) = control {
            self.check_waiting(control)?;
        }
        self.waiting = control.filter(|_| !answer.ready).map(|control| (control, refusal));
        if !answer.ready {
            return Ok(());
        }
        if refusal >= RETRY {
            self.owed = self.data;
        }
        // After a refusal or a lost grant, a burst may end early and must start afresh.
        if control.is_none_or(|control| refusal != OKAY && control.transfer != SEQ) {
            self.burst = None;
        }
        self.data = control.filter(|control| control.is_transfer());
        control.map_or(Ok(()), |control| self.accept(control, executors))
    }

    fn check_waiting(&self, now: Control) -> Result<(), String> {
        match self.waiting {
            Some((_, response @ (RETRY | SPLIT))) if now.transfer != IDLE => Err(format!(
                "HTRANS is not IDLE in the second cycle of {}",
                RESPONSES[response as usize]
            )),
            Some((_, response)) if response != OKAY && now.transfer == IDLE => Ok(()),
            Some((before, _)) if before.is_transfer() && before != now => {
                Err(format!("the transfer at {:X} changed in a wait state", before.address))
            }
            _ => Ok(()),
        }
    }

    fn accept(&mut self, control: Control, executors: u64) -> Result<(), String> {
        let Control { transfer, address, size, .. } = control;
        let unfinished = self.burst.and_then(|(last, done)| {
            last.beats().filter(|&beats| done < beats).map(|beats| (done, beats))
        });
        match (transfer, self.burst) {
            (IDLE | NONSEQ, _) => {
                if let Some((done, beats)) = unfinished {
                    return Err(format!("a burst of {beats} ended after {done} transfers"));
                }
                self.burst = (transfer == NONSEQ).then_some((control, 1));
            }
            (_, Some((last, done))) if last.beats().is_none_or(|beats| done < beats) => {
                let expected = Control { transfer, address: last.next_address(), ..last };
                if control != expected {
                    return Err(format!(
                        "a burst must go on at {:X} with the same control, but went on at {address:X}",
                        expected.address
                    ));
                }
                if transfer != BUSY {
                    if address >> 10 != last.address >> 10 {
                        return Err(format!("a burst crosses the 1 kB boundary at {address:X}"));
                    }
                    self.burst = Some((control, done + 1));
                }
            }
            _ => return Err(format!("SEQ or BUSY at {address:X} is not inside a burst")),
        }
        if !control.is_transfer() {
            return Ok(());
        }
        if 1 << size > executors || !address.is_multiple_of(1 << size) {
            return Err(format!(
                "a transfer of {} bytes at {address:X} is unaligned or too wide",
                1 << size
            ));
        }
        match self.owed.take() {
            Some(owed)
                if (owed.address, owed.write, owed.size) != (address, control.write, size) =>
            {
                Err(format!("the refused transfer at {:X} was not repeated", owed.address))
            }
            _ => Ok(()),
        }
    }
}

/// Checks a slave's answer, given the one in the cycle before and whether it has a transfer to answer.
pub(super) fn check_answer(before: Answer, now: Answer, has_transfer: bool) -> Result<(), String> {
    let name = |answer: Answer| RESPONSES[answer.response as usize];
    let is_second_cycle = !before.ready && before.response != OKAY;
    if !has_transfer && now != Answer::default() {
        Err("IDLE and BUSY must get OKAY without a wait state".into())
    } else if is_second_cycle && (now != Answer { ready: true, ..before }) {
        Err(format!("the second cycle of {} must repeat it, with HREADY high", name(before)))
    } else if !is_second_cycle && now.ready && now.response != OKAY {
        Err(format!("{} must take two cycles", name(now)))
    } else {
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const GO: Answer = Answer { ready: true, response: OKAY };
    const WAIT: Answer = Answer { ready: false, response: OKAY };
    const REFUSE: [Answer; 2] =
        [Answer { ready: false, response: RETRY }, Answer { ready: true, response: RETRY }];
    const WRAP4: u64 = 2;

    fn at(transfer: u64, address: u64, burst: u64) -> Option<Control> {
        Some(Control { transfer, address, write: true, size: 2, burst, protection: 3 })
    }

    fn verdict(cycles: &[(Option<Control>, Answer)]) -> String {
        let mut rules = MasterRules::default();
        cycles
            .iter()
            .try_for_each(|&(control, answer)| rules.cycle(control, 0, answer, 4))
            .err()
            .unwrap_or_default()
    }

    #[test]
    fn a_lawful_master_passes() {
        let wrapping =
            [(NONSEQ, 0x3F8), (SEQ, 0x3FC), (BUSY, 0x3F0), (SEQ, 0x3F0), (SEQ, 0x3F4), (IDLE, 0)];
        assert_eq!(
            verdict(&wrapping.map(|(transfer, address)| (at(transfer, address, WRAP4), GO))),
            ""
        );
        let (first, second, idle) = (at(NONSEQ, 0, WRAP4), at(SEQ, 4, WRAP4), at(IDLE, 9, INCR));
        let retried = [
            (first, GO),
            (second, WAIT),
            (second, REFUSE[0]),
            (idle, REFUSE[1]),
            (first, GO),
            (None, GO),
            (idle, GO),
        ];
        assert_eq!(verdict(&retried), "");
    }

    #[test]
    fn each_rule_for_a_master_can_fail() {
        let (first, second, idle) = (at(NONSEQ, 0, INCR), at(SEQ, 4, INCR), at(IDLE, 0, INCR));
        let cases: [(&[_], _); 10] = [
            (&[(second, GO)], "not inside a burst"),
            (&[(at(NONSEQ, 0, SINGLE), GO), (at(SEQ, 4, SINGLE), GO)], "not inside a burst"),
            (&[(first, GO), (None, GO), (second, GO)], "not inside a burst"),
            (&[(first, GO), (at(SEQ, 8, INCR), GO)], "must go on at 4"),
            (&[(at(NONSEQ, 0x3FC, INCR), GO), (at(SEQ, 0x400, INCR), GO)], "1 kB"),
            (&[(at(NONSEQ, 0, WRAP4), GO), (idle, GO)], "a burst of 4 ended after 1"),
            (&[(at(NONSEQ, 2, INCR), GO)], "unaligned"),
            (&[(first, GO), (second, WAIT), (idle, GO)], "changed in a wait state"),
            (
                &[(first, GO), (second, REFUSE[0]), (second, REFUSE[1])],
                "not IDLE in the second cycle",
            ),
            (
                &[(first, GO), (second, REFUSE[0]), (idle, REFUSE[1]), (at(NONSEQ, 4, INCR), GO)],
                "not repeated",
            ),
        ];
        for (cycles, expected) in cases {
            assert!(verdict(cycles).contains(expected), "{expected}: {}", verdict(cycles));
        }
        let mut rules = MasterRules::default();
        let mut data = [(first, 0, GO), (idle, 1, WAIT), (idle, 2, GO)].into_iter();
        assert!(
            data.try_for_each(|(control, data, answer)| rules.cycle(control, data, answer, 4))
                .unwrap_err()
                .contains("HWDATA")
        );
    }

    #[test]
    fn each_rule_for_a_slave_can_fail() {
        assert_eq!(check_answer(REFUSE[0], REFUSE[1], true), Ok(()));
        assert!(check_answer(GO, WAIT, false).unwrap_err().contains("IDLE and BUSY"));
        assert!(check_answer(WAIT, REFUSE[1], true).unwrap_err().contains("two cycles"));
        assert!(check_answer(REFUSE[0], GO, true).unwrap_err().contains("second cycle"));
    }
}
