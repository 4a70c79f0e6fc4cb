//! Builds the models of a configuration, which may be a network.

use std::sync::Arc;

use spwsim_model::{BuildOptions, Builder, Configuration, Error, Member, Model};
use spwsim_script::{Diagnostic, Diagnostics, Value};

use crate::framework::{ComponentSet, Members, Target};

impl Target {
    /// Builds the model of a configuration. For a network it builds each distinct model once, and
    /// gives that of the first device; `simulate` finds the rest in the target.
    pub fn build(
        builder: &Builder,
        configuration: &Configuration,
        options: &BuildOptions,
        vocabulary: Arc<impl AsRef<Arc<ComponentSet>>>,
    ) -> Result<(Model, Arc<Self>), Error> {
        let Some(network) = &configuration.network else {
            let model = builder.model(configuration, options)?;
            let target = Self::new(configuration, model.interface(), vocabulary)?;
            return Ok((model, target));
        };
        let (mut models, mut targets) = (Vec::<Model>::new(), Vec::new());
        for member in &network.members {
            let model = match models.get(member.model_of) {
                Some(model) => model.clone(),
                None => builder
                    .model(&member.configuration, options)
                    .map_err(|error| blame(member, error))?,
            };
            check_signals(member, &model)?;
            targets.push(Self::new(&member.configuration, model.interface(), vocabulary.clone())?);
            models.push(model);
        }
        let first = models[0].clone();
        let mut target =
            Self::describe(configuration, first.interface(), (*vocabulary).as_ref().clone());
        let constants = &mut target.environment.constants;
        constants.insert("LINKS".into(), Value::integer(network.partners.len() as u64));
        for (number, name) in (1..).zip(&network.partners) {
            constants.entry(name.to_uppercase()).or_insert(Value::integer(number));
        }
        target.members = Some(Members { network: network.clone(), models, targets });
        Ok((first, Arc::new(target)))
    }
}

/// Points at the node whose model cannot be built, since its own clocks or parameters may be why.
fn blame(member: &Member, error: Error) -> Error {
    let Error::Input(mut errors) = error else { return error };
    errors.push(member.written.error(format!("the model of `{}` cannot be built", member.name)));
    errors.into()
}

fn check_signals(member: &Member, model: &Model) -> Result<(), Diagnostics> {
    let too_wide =
        |(name, (value, node)): (&String, &(u64, spwsim_model::yaml::Node))| -> Option<Diagnostic> {
            let width = model.interface().port(name).or(model.interface().signal(name))?.width;
            let fits = value.checked_shr(width).unwrap_or(0) == 0;
            (!fits).then(|| {
                node.error(format!("{value} does not fit in {name}, which has {width} bits"))
            })
        };
    let mut errors = Diagnostics::default();
    errors.extend(member.signals.iter().filter_map(too_wide));
    errors.into_result(())
}
