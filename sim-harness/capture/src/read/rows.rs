//! A capture as rows of values, and several such side by side.

use spwsim_text::Diagnostic;

/// Something in a capture that could be a wire.
#[derive(Clone, Debug, Default)]
pub(super) struct Channel {
    /// The modules around it in a wave file, joined by points.
    pub scope: String,
    pub name: String,
    /// What a user may call it instead: its column, from 1.
    pub number: Option<usize>,
}

impl Channel {
    pub fn named(name: impl Into<String>) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    pub fn path(&self) -> String {
        let point = if self.scope.is_empty() { "" } else { "." };
        format!("{}{point}{}", self.scope, self.name)
    }
}

/// A value that the instrument did not record.
pub(super) const UNKNOWN: f64 = f64::NAN;

/// Times in picoseconds must stay within this of zero.
pub(super) const TIME_LIMIT: f64 = 1e18;

pub(super) trait Rows {
    fn channels(&self) -> Vec<Channel>;

    /// Where its times come from.
    fn timing(&self) -> String;

    /// Says which channels to read, before the first row.
    fn select(&mut self, channels: &[usize]);

    /// Reads a value for each selected channel: 0, 1, volts or [`UNKNOWN`]. Gives the row's time in
    /// picoseconds, which never falls.
    fn next(&mut self, values: &mut [f64]) -> Result<Option<f64>, Diagnostic>;

    /// An error about the row that was read last.
    fn error(&self, message: String) -> Diagnostic;
}

struct Part {
    rows: Box<dyn Rows>,
    /// Where its selected channels go among those of the whole.
    positions: Vec<usize>,
    /// The time and the values of the row that it has read ahead.
    time: Option<f64>,
    values: Vec<f64>,
}

/// Channels with times of their own, such as those of one file each.
pub(super) struct Merged {
    parts: Vec<Part>,
    has_begun: bool,
}

impl Merged {
    /// There must be at least one part.
    pub fn of(mut parts: Vec<Box<dyn Rows>>) -> Box<dyn Rows> {
        if parts.len() == 1 {
            return parts.remove(0);
        }
        let part = |rows| Part { rows, positions: Vec::new(), time: None, values: Vec::new() };
        Box::new(Self { parts: parts.into_iter().map(part).collect(), has_begun: false })
    }
}

impl Rows for Merged {
    fn channels(&self) -> Vec<Channel> {
        self.parts.iter().flat_map(|part| part.rows.channels()).collect()
    }

    fn timing(&self) -> String {
        self.parts[0].rows.timing()
    }

    fn select(&mut self, channels: &[usize]) {
        let mut first = 0;
        for part in &mut self.parts {
            let own = first..first + part.rows.channels().len();
            part.positions =
                (0..channels.len()).filter(|&at| own.contains(&channels[at])).collect();
            part.values = vec![UNKNOWN; part.positions.len()];
            part.rows
                .select(&Vec::from_iter(part.positions.iter().map(|&at| channels[at] - first)));
            first = own.end;
        }
        self.parts.retain(|part| !part.positions.is_empty());
    }

    fn next(&mut self, values: &mut [f64]) -> Result<Option<f64>, Diagnostic> {
        if !std::mem::replace(&mut self.has_begun, true) {
            values.fill(UNKNOWN);
            for part in &mut self.parts {
                part.time = part.rows.next(&mut part.values)?.map(f64::round);
            }
        }
        let now = self.parts.iter().filter_map(|part| part.time).reduce(f64::min);
        for part in self.parts.iter_mut().filter(|part| now.is_some() && part.time == now) {
            part.positions.iter().zip(&part.values).for_each(|(&at, &value)| values[at] = value);
            part.time = part.rows.next(&mut part.values)?.map(f64::round);
        }
        Ok(now)
    }

    fn error(&self, message: String) -> Diagnostic {
        let mut error = self.parts[0].rows.error(message);
        // Each part has read on to another line.
        error.place.line = 0;
        error
    }
}
