//! The times of I2C's Standard mode, Fast mode and Fast-mode Plus.

use spwsim_component::Settings;
use spwsim_protocol::Time;

use super::BIT_TIME;

/// The least times of one mode, and the most that valid data may take.
pub(super) struct Mode {
    pub name: &'static str,
    pub period: Time,
    pub low: Time,
    pub high: Time,
    pub start_hold: Time,
    pub start_setup: Time,
    pub stop_setup: Time,
    pub bus_free: Time,
    pub data_setup: Time,
    pub data_valid: Time,
}

const fn mode(name: &'static str, nanoseconds: [Time; 9]) -> Mode {
    let [period, low, high, start_hold, start_setup, stop_setup, bus_free, data_setup, data_valid] =
        nanoseconds;
    Mode {
        name,
        period: period * 1000,
        low: low * 1000,
        high: high * 1000,
        start_hold: start_hold * 1000,
        start_setup: start_setup * 1000,
        stop_setup: stop_setup * 1000,
        bus_free: bus_free * 1000,
        data_setup: data_setup * 1000,
        data_valid: data_valid * 1000,
    }
}

static MODES: [Mode; 3] = [
    mode("Standard mode", [10_000, 4700, 4000, 4000, 4700, 4000, 4700, 250, 3450]),
    mode("Fast mode", [2500, 1300, 600, 600, 600, 600, 1300, 100, 900]),
    mode("Fast-mode Plus", [1000, 500, 260, 260, 260, 260, 500, 50, 450]),
];

impl Mode {
    /// The slowest mode that allows the bit rate. Above 1 Mb/s there is none.
    pub fn of(settings: &Settings) -> Option<&'static Self> {
        MODES.iter().find(|mode| mode.period <= settings.get(BIT_TIME))
    }
}

/// How long the bench's master keeps SCL low: half a bit, or more if the mode needs it. No time
/// around a START or a STOP has to be longer.
pub(super) fn low_time(settings: &Settings) -> Time {
    (settings.get(BIT_TIME) / 2).max(Mode::of(settings).map_or(0, |mode| mode.low))
}
