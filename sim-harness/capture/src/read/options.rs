//! What the user says about a capture.

use spwsim_text::Quantity;

/// What a capture does not say for itself.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// The data and the strobe of each direction. `A-B` is a differential pair.
    pub wires: Vec<[String; 2]>,
    /// The column of a table that holds the time.
    pub time_column: Option<String>,
    /// Picoseconds in a unit of that column, or in a sample.
    pub time_unit: Option<f64>,
    /// The voltage between low and high.
    pub threshold: Option<f64>,
}

/// Picoseconds, from `ns`, `10 ns` or `100 MHz`.
pub fn time_unit(text: &str) -> Result<f64, String> {
    let quantity = text.parse::<Quantity>().or_else(|_| format!("1 {text}").parse()).ok();
    let period = quantity.and_then(Quantity::as_period).filter(|period| !period.is_zero());
    Ok(period.ok_or("expected a unit such as ns, a period or a rate")?.to_si() * 1e12)
}

/// Volts, from `1.2`, `1,2 V` or `-50mV`.
pub fn volts(text: &str) -> Result<f64, String> {
    let text = text.trim().replace(',', ".").replace('−', "-");
    let (number, scale) = match text.strip_suffix(['V', 'v']) {
        Some(rest) => rest.strip_suffix('m').map_or((rest, 1.0), |rest| (rest, 1e-3)),
        None => (text.as_str(), 1.0),
    };
    let number = number.trim_end().parse::<f64>().ok().filter(|number| number.is_finite());
    Ok(number.ok_or("expected volts, such as 1.2 or 50mV")? * scale)
}
