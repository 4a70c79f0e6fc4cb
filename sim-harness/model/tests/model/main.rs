//! Device files, the builder, the cache and running models, through the public interface.

mod building;
mod cache;
mod device_file;
mod mutation;
mod running;
mod scheduler;

use std::fs;
use std::path::PathBuf;

use spwsim_model::{BuildOptions, Builder, Device, Instance, Model, Stopped};

fn data(name: &str) -> PathBuf {
    std::env::current_dir().unwrap().join("tests/data").join(name)
}

/// A user's folder, with a name that tools and globs find awkward.
struct Project {
    root: PathBuf,
    _guard: tempfile::TempDir,
}

impl Project {
    fn new(files: &[(&str, &str)]) -> Self {
        let guard = tempfile::tempdir().unwrap();
        let project = Self { root: guard.path().join("my $HOME [é]"), _guard: guard };
        files.iter().for_each(|(name, text)| project.write(name, text));
        project
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        let path = self.root.join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }

    /// An error's text, with paths relative to this folder.
    fn relative(&self, error: impl ToString) -> String {
        error.to_string().replace(&format!("{}/", self.root.display()), "")
    }

    fn device(&self) -> Result<Device, String> {
        Device::load(&self.root.join("device.yaml")).map_err(|errors| self.relative(errors))
    }

    /// The value of `TIME_OUT` in a new instance.
    fn output(&self, builder: &Builder) -> u64 {
        let model =
            builder.model(&self.device().unwrap().configurations[0], &BuildOptions::default());
        let instance = model.unwrap_or_else(|error| panic!("{error}")).instantiate(0).unwrap();
        instance.eval().unwrap();
        get(&instance, "TIME_OUT")
    }
}

#[track_caller]
fn assert_says(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no `{part}` in:\n{text}");
    }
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
