//! The check of a converted model against its VHDL, before it is handed out.

use super::verilate::Workspace;
use super::{Plan, VerilatorEngine};
use crate::runtime::Model;
use crate::{Error, vhdl};

impl VerilatorEngine {
    /// Refuses a model that differs from its VHDL. Only a pass is remembered.
    pub(super) fn guard(&self, plan: &Plan, model: &Model) -> Result<(), Error> {
        let (design, configuration) = (plan.design, plan.design.configuration);
        let Some(vhdl) = &design.vhdl else { return Ok(()) };
        let traffic = (
            &configuration.clocks,
            &configuration.limits,
            &configuration.host,
            configuration.setup.is_some(),
        );
        let key = plan.key.clone().with(model.key()).with(format!("{traffic:?}"));
        self.cache.record(
            "guards",
            &key.finish(),
            |()| true,
            || {
                Workspace::new(&self.cache, self.verilator()?, design)?;
                vhdl.converted.get().map_or(Ok(()), |(converted, _)| {
                    let record = |manner| {
                        super::traffic::record(model, configuration, manner).map_err(|error| {
                            vhdl::Error::Tool {
                                message: error.to_string(),
                                help: "run the command again".into(),
                            }
                        })
                    };
                    Ok(vhdl.design.guard(converted, configuration, &record)?)
                })
            },
        )
    }
}
