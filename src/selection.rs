//! The flags that pick a device, its configurations and its scripts.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use clap::Args;
use serde::{Deserialize, Serialize};
use spwsim_model::{Configuration, Device, Network};
use spwsim_script::nearest;

use crate::{Refusal, shipped};

#[derive(Args, Clone, Serialize, Deserialize)]
pub(crate) struct DeviceChoice {
    /// A shipped device, a device file or a network file
    #[arg(long, value_name = "NAME|FILE", default_value = "codec")]
    pub device: String,
    /// A matrix file, to replace the device's configurations
    #[arg(long, value_name = "FILE")]
    pub matrix: Option<PathBuf>,
}

impl DeviceChoice {
    /// Reads the device file.
    pub fn load(&self) -> Result<Device, Refusal> {
        let path = locate(&self.device)?;
        if Network::is_described_by(&path) {
            if self.matrix.is_some() {
                return Err(Refusal::new(
                    "--matrix: a network has no configurations",
                    "give a node a `configuration` instead",
                ));
            }
            let root = shipped::root()?;
            let named: Vec<_> =
                shipped::DEVICES.iter().map(|(name, file)| (*name, root.join(file))).collect();
            return Ok(Network::load(&path, &named)?);
        }
        Ok(match &self.matrix {
            Some(matrix) => Device::load_with_matrix(&path, matrix)?,
            None => Device::load(&path)?,
        })
    }
}

fn locate(device: &str) -> Result<PathBuf, Refusal> {
    let path = Path::new(device);
    match shipped::DEVICES.iter().find(|(name, _)| name.eq_ignore_ascii_case(device)) {
        Some((_, file)) => Ok(shipped::root()?.join(file)),
        None if path.is_dir() => Ok(path.join("device.yaml")),
        None if path.exists() || device.contains(['.', '/']) => Ok(path.into()),
        None => {
            let names: Vec<_> = shipped::DEVICES.iter().map(|(name, _)| *name).collect();
            let guess = nearest(device, names.iter().copied()).unwrap_or_default();
            Err(Refusal::new(
                format_args!("--device: `{device}` is neither a shipped device nor a file"),
                format_args!(
                    "did you mean `{guess}`? The shipped devices are {}",
                    names.join(", ")
                ),
            ))
        }
    }
}

/// The configuration with this number, or else the default one.
pub(crate) fn configuration(
    device: &Device,
    number: Option<u32>,
) -> Result<&Configuration, Refusal> {
    let number = number.unwrap_or(device.default_configuration);
    device.configuration(number).ok_or_else(|| {
        let numbers = || device.configurations.iter().map(|one| one.number);
        let (first, last) = (numbers().min().unwrap_or(0), numbers().max().unwrap_or(0));
        Refusal::new(
            format_args!("{} has no configuration {number}", device.name),
            format_args!("its configurations are {first} to {last}; `spwsim list` shows them"),
        )
    })
}

#[derive(Args)]
pub(crate) struct ScriptChoice {
    /// The scripts, which are read in order as one
    #[arg(required = true, value_name = "SCRIPT")]
    pub scripts: Vec<PathBuf>,
    /// The configuration [default: the device's]
    #[arg(long, value_name = "N")]
    pub config: Option<u32>,
}

#[derive(Args)]
pub(crate) struct ConfigurationChoice {
    /// Only this configuration
    #[arg(long, value_name = "N")]
    config: Option<u32>,
    /// Only these configurations
    #[arg(long, value_name = "A-B", num_args = 1..=2, conflicts_with = "config")]
    config_range: Vec<String>,
}

impl ConfigurationChoice {
    /// The chosen configurations; all of them if there is no flag.
    pub fn of<'a>(&self, device: &'a Device) -> Result<Vec<&'a Configuration>, Refusal> {
        let Some(range) = self.range()? else { return Ok(device.configurations.iter().collect()) };
        configuration(device, Some(*range.start()))?;
        configuration(device, Some(*range.end()))?;
        Ok(device.configurations.iter().filter(|one| range.contains(&one.number)).collect())
    }

    fn range(&self) -> Result<Option<RangeInclusive<u32>>, Refusal> {
        if self.config_range.is_empty() {
            return Ok(self.config.map(|number| number..=number));
        }
        let text = self.config_range.join("-");
        let ends = text
            .split_once(['-', ':'])
            .and_then(|(a, b)| a.trim().parse().ok().zip(b.trim().parse().ok()));
        match ends {
            Some((first, last)) if first <= last => Ok(Some(first..=last)),
            _ => Err(Refusal::new(
                format_args!("--config-range: `{text}` is not a range"),
                "give the lower number first, as in 1-10",
            )),
        }
    }
}

/// The scripts of a regression: the configuration's own, or else the suite for its kind.
pub(crate) fn suite(configuration: &Configuration) -> Result<Vec<PathBuf>, Refusal> {
    if !configuration.scripts.is_empty() {
        return Ok(configuration.scripts.clone());
    }
    let Some(name) = shipped::reference_device(configuration.kind) else {
        return Err(Refusal::new(
            "a custom device has no shipped suite",
            "list its `scripts` in the device file",
        ));
    };
    let reference = Device::load(&locate(name)?)?;
    Ok(self::configuration(&reference, None)?.scripts.clone())
}
