//! Device files, the builder, the cache and running models, through the public interface.

mod building;
mod cache;
mod files;
mod language;
mod mutation;
#[path = "../../../device/tests/project/mod.rs"]
mod project;
mod running;
mod scheduler;
mod simulators;

use std::path::PathBuf;

use project::{Project, assert_says};
use spwsim_model::{BuildOptions, Builder, Device, Instance, Model, Stopped};

fn data(name: &str) -> PathBuf {
    std::env::current_dir().unwrap().join("tests/data").join(name)
}

impl Project {
    /// The value of `TIME_OUT` in a new instance.
    fn output(&self, builder: &Builder) -> u64 {
        let model =
            builder.model(&self.device().unwrap().configurations[0], &BuildOptions::default());
        let instance = model.unwrap_or_else(|error| panic!("{error}")).instantiate(0).unwrap();
        instance.eval().unwrap();
        get(&instance, "TIME_OUT")
    }
}

fn counter(options: &BuildOptions) -> Model {
    let device = Device::load(&data("counter.yaml")).unwrap();
    let model = Builder::new().unwrap().model(&device.configurations[0], options);
    model.unwrap_or_else(|error| panic!("{error}"))
}

/// Whether Verilator is one of the releases whose scheduler is known.
fn has_lean_scheduler() -> bool {
    let version = spwsim_model::tool_versions().verilator.unwrap();
    ["5.006", "5.032", "5.052"].iter().any(|known| version.contains(known))
}

fn set(instance: &Instance, signal: &str, value: u64) {
    instance.signal(signal).unwrap().set(value);
}

fn get(instance: &Instance, signal: &str) -> u64 {
    instance.signal(signal).unwrap().get()
}

fn tick(instance: &Instance) -> Result<(), Stopped> {
    set(instance, "SYSCLK", 0);
    instance.eval()?;
    set(instance, "SYSCLK", 1);
    instance.eval()
}

/// An instance that has been reset.
fn started(model: &Model) -> Instance {
    let instance = model.instantiate(1).unwrap();
    tick(&instance).unwrap();
    set(&instance, "RST_N", 1);
    instance
}
