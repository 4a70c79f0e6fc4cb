//! Whether `--crossings` can make the synchronisers of a plan's cores late.

use super::Plan;
use crate::console;
use crate::error::Error;
use crate::late::with_late_arrival;
use crate::parallel::try_map;
use crate::settings::Settings;

impl Plan<'_> {
    /// Gives a warning if some cannot be made late, which a strict run does not accept.
    pub fn check_late_arrival(
        &self,
        settings: &Settings,
        jobs: usize,
    ) -> Result<Option<String>, Error> {
        if !settings.crossings {
            return Ok(None);
        }
        let builder = settings.builder()?;
        let cores: Vec<_> = self.items.iter().flat_map(|(whole, _)| whole.devices()).collect();
        let counts = try_map(&cores, jobs, |(), core| {
            with_late_arrival(&builder, settings.simulator, core).map(|late| late.1)
        });
        const FAILURE: &str = "--crossings makes none of the design's own synchronisers late, and only shifts the clocks' phases";
        match counts.map(|counts| counts.into_iter().max()) {
            Ok(Some(count @ 1..)) => console::note(format_args!(
                "Late arrival in {count} flip-flops of the design's own"
            )),
            Ok(_) => {}
            Err(cause) if settings.strict => {
                return Err(Error(format!("error: {FAILURE}\n{cause}")));
            }
            Err(cause) => {
                let warning = format!(
                    "warning: {FAILURE}, since:\n{}",
                    cause.to_string().replace("error: ", "")
                );
                console::note(&warning);
                return Ok(Some(warning));
            }
        }
        Ok(None)
    }
}
