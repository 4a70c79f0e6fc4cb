//! Device files, the builder, the cache and running models, through the public interface.

mod running;

use std::path::{Path, PathBuf};

use spwsim_model::{BuildOptions, Builder, Device, Instance, Model, Stopped};

fn data(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data").join(name)
}

fn counter(options: &BuildOptions) -> Model {
    let device = Device::load(&data("counter.yaml")).unwrap();
    let model = Builder::new().unwrap().model(&device.configurations[0], options);
    model.unwrap_or_else(|error| panic!("{error}"))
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
