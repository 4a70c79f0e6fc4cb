//! What a script can tell the partner.

use crate::{Edition, NANOSECOND, Period, Time, Wires};

/// The partner's timers. The default is the standard's nominal values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Timings {
    /// The stay in ErrorReset.
    pub error_reset: Time,
    /// The stay in ErrorWait.
    pub error_wait: Time,
    /// The longest stay in Started.
    pub started: Time,
    /// The longest stay in Connecting.
    pub connecting: Time,
    /// The silence that counts as a disconnect.
    pub disconnect: Time,
    /// The gap between resetting the strobe and resetting the data wire.
    pub strobe_reset: Time,
}

impl Default for Timings {
    fn default() -> Self {
        Self {
            error_reset: 6_400 * NANOSECOND,
            error_wait: 12_800 * NANOSECOND,
            started: 12_800 * NANOSECOND,
            connecting: 12_800 * NANOSECOND,
            disconnect: 850 * NANOSECOND,
            strobe_reset: 100 * NANOSECOND,
        }
    }
}

/// What a partner without a state machine sends when it has been given nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Filler {
    /// The wires keep still.
    Silence,
    /// NULLs.
    Nulls,
}

/// The partner's inputs. The default is a disabled, well-behaved interface at 10 Mb/s.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// The edition whose state machine it follows.
    pub edition: Edition,
    /// Holds the partner in reset, with empty FIFOs.
    pub reset: bool,
    /// Link start.
    pub start: bool,
    /// Auto-start.
    pub auto_start: bool,
    /// Link disable.
    pub disable: bool,
    /// Turns the state machine off: the receiver takes everything, and the transmitter sends
    /// whatever it is given, without credit.
    pub manual: Option<Filler>,
    /// Inverts the first parity bit of every character.
    pub bad_parity: bool,
    /// Sends N-Chars ahead of FCTs.
    pub data_priority: bool,
    /// Sends no FCT of its own accord.
    pub withhold_fcts: bool,
    /// Sends N-Chars whether or not it has credit.
    pub ignore_credit: bool,
    /// The bit period before Run.
    pub start_period: Period,
    /// The bit period in Run.
    pub run_period: Period,
    /// The bit period of NULLs in Run, if it is not `run_period`.
    pub null_period: Option<Period>,
    /// The timers.
    pub timings: Timings,
    /// The levels of a transmitter in reset.
    pub reset_levels: Wires,
    /// Overrides D.
    pub force_data: Option<bool>,
    /// Overrides S.
    pub force_strobe: Option<bool>,
    /// Delays every edge of D.
    pub data_delay: Time,
    /// Delays every edge of S.
    pub strobe_delay: Time,
    /// Delays each edge by a random time up to this.
    pub jitter: Time,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            edition: Edition::Original,
            reset: false,
            start: false,
            auto_start: false,
            disable: false,
            manual: None,
            bad_parity: false,
            data_priority: false,
            withhold_fcts: false,
            ignore_credit: false,
            start_period: Period::new(100 * NANOSECOND),
            run_period: Period::new(100 * NANOSECOND),
            null_period: None,
            timings: Timings::default(),
            reset_levels: Wires::default(),
            force_data: None,
            force_strobe: None,
            data_delay: 0,
            strobe_delay: 0,
            jitter: 0,
        }
    }
}
