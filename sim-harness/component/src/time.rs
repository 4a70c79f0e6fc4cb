//! Between script quantities and simulated time.

use spwsim_protocol::{Period, Time};
use spwsim_script::Quantity;

/// A simulated span, for a message.
pub fn span(time: Time) -> Quantity {
    Quantity::picoseconds(time)
}

/// The low and the high phase of a clock with this period.
pub(crate) fn halves(period: Quantity) -> [Period; 2] {
    let (numerator, denominator) = period.fraction();
    [Period::from_fraction(numerator.unsigned_abs(), 2 * denominator.unsigned_abs()); 2]
}

/// The exact length of a period.
pub fn exact(period: Quantity) -> Period {
    let (numerator, denominator) = period.fraction();
    Period::from_fraction(numerator.unsigned_abs(), denominator.unsigned_abs())
}
