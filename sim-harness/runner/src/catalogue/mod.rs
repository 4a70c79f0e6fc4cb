//! What there is to run: devices, their configurations and their suites.

mod origin;
mod requirements;
/// The RTL and the scripts that come with spwsim.
pub mod shipped;

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use spwsim_device::{SHIPPED_PREFIX, shipped_device};
use spwsim_model::{Configuration, Device, Network};
use spwsim_script::nearest;

use crate::error::Error;
pub(crate) use origin::{Origin, Stock};
pub(crate) use requirements::requirements;

/// Which device to test.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct DeviceChoice {
    /// A shipped device, a device file, a folder with a `device.yaml`, or a network file.
    pub name: String,
    /// A matrix file, to replace the device's configurations.
    pub matrix: Option<PathBuf>,
}

impl Default for DeviceChoice {
    fn default() -> Self {
        Self { name: "codec".into(), matrix: None }
    }
}

impl DeviceChoice {
    /// Reads the device file.
    pub fn load(&self) -> Result<Device, Error> {
        let path = self.locate()?;
        if Network::is_described_by(&path) {
            if self.matrix.is_some() {
                return Err(Error::new(
                    "--matrix: a network has no configurations",
                    "give a node a `configuration` instead",
                ));
            }
            return Ok(Network::load(&path, &shipped::device_files()?)?);
        }
        Ok(match &self.matrix {
            Some(matrix) => Device::load_with_matrix(&path, matrix)?,
            None => Device::load(&path)?,
        })
    }

    /// Whether this is the shipped device that is tested when none is named.
    pub(crate) fn is_default(&self) -> bool {
        self.name == Self::default().name
    }

    fn locate(&self) -> Result<PathBuf, Error> {
        let (name, path) = (&self.name, Path::new(&self.name));
        let bare = name.strip_prefix(SHIPPED_PREFIX).unwrap_or(name);
        let names = || shipped::DEVICES.iter().map(|(name, _)| *name);
        if names().any(|known| known.eq_ignore_ascii_case(bare)) {
            let found = shipped_device(name, path, &shipped::device_files()?);
            let found = found
                .map_err(|(message, help)| Error::new(format!("--device: {message}"), help))?;
            return Ok(found.unwrap_or_default());
        }
        if path.is_dir() {
            return Ok(path.join("device.yaml"));
        }
        if path.exists() || name.contains(['.', '/']) {
            return Ok(path.into());
        }
        let guess = nearest(bare, names()).unwrap_or_default();
        let all = Vec::from_iter(names()).join(", ");
        Err(Error::new(
            format_args!("--device: `{name}` is neither a shipped device nor a file"),
            format_args!("did you mean `{guess}`? The shipped devices are {all}"),
        ))
    }
}

/// The configuration with this number, or else the default one.
pub fn configuration(device: &Device, number: Option<u32>) -> Result<&Configuration, Error> {
    let number = number.unwrap_or(device.default_configuration);
    device.configuration(number).ok_or_else(|| {
        let numbers = || device.configurations.iter().map(|one| one.number);
        let (first, last) = (numbers().min().unwrap_or(0), numbers().max().unwrap_or(0));
        Error::new(
            format_args!("{} has no configuration {number}", device.name),
            format_args!("its configurations are {first} to {last}; `spwsim list` shows them"),
        )
    })
}

/// The scripts of a regression: the configuration's own, or else the stock suite for its kind.
pub(crate) fn suite(configuration: &Configuration) -> Result<Vec<PathBuf>, Error> {
    if !configuration.scripts.is_empty() {
        return Ok(configuration.scripts.clone());
    }
    stock_suite(configuration)?.ok_or_else(|| {
        Error::new("a custom device has no shipped suite", "list its `scripts` in the device file")
    })
}

/// The shipped scripts for a device of this kind, if there are any.
pub(crate) fn stock_suite(configuration: &Configuration) -> Result<Option<Vec<PathBuf>>, Error> {
    if configuration.is_unit {
        return Ok(Some(shipped::link_tests()?));
    }
    let Some(file) = shipped::reference_device(configuration.kind) else { return Ok(None) };
    let reference = Device::load(&shipped::root()?.join(file))?;
    Ok(Some(self::configuration(&reference, None)?.scripts.clone()))
}
