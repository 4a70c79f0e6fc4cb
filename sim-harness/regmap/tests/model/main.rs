//! Reading models and writing outputs. The tests that simulate the outputs belong to the command.

mod files;
mod reading;
mod tools;

use std::path::{Path, PathBuf};

use spwsim_regmap::{GenerateOptions, Language, Module, ReadOptions};
use spwsim_text::{Diagnostics, Source};

fn data(name: &str) -> PathBuf {
    std::env::current_dir().unwrap().join("tests/data").join(name)
}

fn load(path: &Path) -> Module {
    Module::load(path, &ReadOptions::default()).unwrap_or_else(|errors| panic!("{errors}"))
}

fn parse(text: &str) -> Result<Module, Diagnostics> {
    Module::parse(&Source::new("model.yaml".as_ref(), text), &ReadOptions::default())
}

fn options(out: &Path, language: Language, initial: bool) -> GenerateOptions {
    let mut options = GenerateOptions::default();
    (options.out, options.language, options.initial) = (Some(out.into()), language, initial);
    options
}
