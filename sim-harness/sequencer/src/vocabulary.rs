//! The built-in components, with any of a user's own.

use std::path::PathBuf;
use std::sync::{Arc, LazyLock};

use spwsim_component::Component;
use spwsim_component::commands::common;
use spwsim_component::framework::{ComponentSet, Hooks};
use spwsim_model::Configuration;
use spwsim_script::{ComponentSyntax, Program};

use crate::{components, functional, stalls};

static BUILT_IN: LazyLock<Arc<Vocabulary>> = LazyLock::new(|| Arc::new(Vocabulary::with([])));

/// The components that a script can use.
pub struct Vocabulary(Arc<ComponentSet>);

impl Vocabulary {
    /// The built-in components.
    pub fn built_in() -> Arc<Self> {
        BUILT_IN.clone()
    }

    /// The built-in components, and `more`.
    pub fn with(more: impl IntoIterator<Item = Component>) -> Self {
        let all = components::all().into_iter().chain(more).collect();
        let hooks = Hooks { bins: functional::bins, explain_stall: stalls::explain };
        Self(Arc::new(ComponentSet::new(all, common::verbs(), hooks)))
    }

    /// How the components are written.
    pub fn syntax(&self) -> &[ComponentSyntax] {
        self.0.syntax()
    }

    /// Reads scripts that run as one, in order. [`Target::check`](spwsim_component::Target::check)
    /// reports any errors in them.
    pub fn load(&self, paths: &[PathBuf]) -> Arc<Program> {
        Arc::new(Program::load(paths, self.syntax()))
    }

    /// Like [`load`](Self::load), for scripts that may call a configuration's `procedures`.
    pub fn load_for(&self, configuration: &Configuration, paths: &[PathBuf]) -> Arc<Program> {
        Arc::new(Program::load_after(configuration.procedures.as_deref(), paths, self.syntax()))
    }
}

#[doc(hidden)]
impl AsRef<Arc<ComponentSet>> for Vocabulary {
    fn as_ref(&self) -> &Arc<ComponentSet> {
        &self.0
    }
}
