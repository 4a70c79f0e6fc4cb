//! A program's choices, as the settings of a run.

use std::fmt::Display;

use spwsim_script::Quantity;
use spwsim_session::Choices;

use crate::error::Error;
use crate::settings::Settings;

pub(super) fn settings(choices: &Choices) -> Result<Settings, Error> {
    let mut settings = Settings::default();
    settings.device.name.clone_from(&choices.device);
    settings.device.matrix.clone_from(&choices.matrix);
    settings.seed = choices.seed.unwrap_or(settings.seed);
    (settings.strict, settings.crossings) = (choices.strict, choices.crossings);
    settings.simulator = read("simulator", &choices.simulator, str::parse)?.unwrap_or_default();
    settings.confirm = read("confirm", &choices.confirm, str::parse)?;
    settings.time_limit = read("time_limit", &choices.time_limit, |text| {
        let time = text.parse().ok().and_then(Quantity::as_picoseconds);
        time.filter(|time| (1..1 << 60).contains(time)).ok_or("expected a time, such as 30 s")
    })?;
    Ok(settings)
}

fn read<T, Why: Display>(
    name: &str,
    text: &Option<String>,
    parse: impl Fn(&str) -> Result<T, Why>,
) -> Result<Option<T>, Error> {
    let Some(text) = text else { return Ok(None) };
    parse(text).map(Some).map_err(|why| Error::new(format_args!("`{text}` is no {name}"), why))
}
