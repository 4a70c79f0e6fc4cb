//! From the counters of each simulation to the coverage of a run.

use std::collections::BTreeMap;
use std::mem::take;
use std::path::Path;
use std::sync::{Arc, Mutex};

use serde::{Deserialize, Serialize};
use spwsim_device::is_stand_in;
use spwsim_model::{CoverageKind, Device, Model, Waived};
use spwsim_report::{Coverage, Point, PointKind};
use spwsim_sequencer::{Run, Target};

use crate::error::Error;
use crate::paths::short_name;

/// The counters of one or more simulations of one configuration.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Counts {
    points: Vec<u64>,
    bins: Vec<u64>,
}

impl Counts {
    pub fn of(run: &Run) -> Self {
        let mut points = vec![0; run.instance.model().coverage_points().len()];
        run.instance.take_coverage(&mut points);
        Self { points, bins: run.bins.clone() }
    }

    /// A simulation forgets what ran before reset took hold, since random values reach any code.
    /// Initial blocks and constant logic run only then, so they are counted from a start at zero.
    fn at_start(model: &Model) -> Result<Self, Error> {
        let (instance, described) = (model.instantiate_zeroed()?, model.coverage_points());
        instance.set_assertions(false);
        // A design that stops here fails its cases.
        _ = instance.eval();
        let mut points = vec![0; described.len()];
        instance.take_coverage(&mut points);
        let toggles = points
            .iter_mut()
            .zip(described)
            .filter(|(_, point)| point.kind == CoverageKind::Toggle);
        toggles.for_each(|(count, _)| *count = 0);
        Ok(Self { points, bins: Vec::new() })
    }

    /// Each point and bin that was reached, with the order of magnitude of its count.
    pub fn magnitudes(&self) -> impl Iterator<Item = (usize, u32)> {
        let counts = self.points.iter().chain(&self.bins).enumerate();
        counts.filter_map(|(index, count)| Some((index, count.checked_ilog(8)?)))
    }

    fn add(&mut self, other: &Self) {
        for (totals, counts) in [(&mut self.points, &other.points), (&mut self.bins, &other.bins)] {
            totals.resize(totals.len().max(counts.len()), 0);
            totals.iter_mut().zip(counts).for_each(|(total, count)| *total += count);
        }
    }
}

struct Measured {
    model: Model,
    target: Arc<Target>,
    counts: Mutex<Counts>,
}

/// Sums counts by configuration while a campaign runs.
pub(crate) struct Collector {
    coverage: Coverage,
    configurations: BTreeMap<u32, Measured>,
}

/// Coverage and mutation are measures of one core's sources.
pub(crate) fn one_core(device: &Device, feature: &str) -> Result<(), Error> {
    if device.configurations.iter().any(|configuration| configuration.network.is_some()) {
        let help = "give the device file of one of its members";
        return Err(Error::new(format_args!("{feature} does not take a network"), help));
    }
    Ok(())
}

impl Collector {
    /// Reads the waivers, so that a wrong one costs no simulation.
    pub fn new(device: &Device) -> Result<Self, Error> {
        one_core(device, "--cover")?;
        let mut coverage = Coverage::default();
        for waiver in device.waivers()? {
            let place = format!("{}:{}", short_name(&waiver.place.path), waiver.place.line);
            match waiver.waived {
                Waived::Line(file, line) => {
                    coverage.waive_line(place, short_name(&file), line, waiver.reason)
                }
                Waived::Bin(name) => coverage.waive_bin(place, name, waiver.reason),
            }
        }
        Ok(Self { coverage, configurations: BTreeMap::new() })
    }

    /// Of the shards that share a configuration, only one `counts_start`.
    pub fn expect(
        &mut self,
        model: &Model,
        target: &Arc<Target>,
        counts_start: bool,
    ) -> Result<(), Error> {
        let mut counts = Counts::at_start(model)?;
        if !counts_start {
            counts.points.fill(0);
        }
        let measured =
            Measured { model: model.clone(), target: target.clone(), counts: Mutex::new(counts) };
        self.configurations.insert(target.configuration().number, measured);
        Ok(())
    }

    pub fn add(&self, config: u32, counts: &Counts) {
        self.configurations[&config].counts.lock().expect("adding does not panic").add(counts);
    }

    pub fn finish(mut self) -> Result<Coverage, Error> {
        self.settle()?;
        Ok(self.coverage)
    }

    /// Adds up the configurations that were expected, and lets go of their models.
    pub fn settle(&mut self) -> Result<(), Error> {
        for Measured { model, target, counts } in take(&mut self.configurations).into_values() {
            let counts = counts.into_inner().expect("adding does not panic");
            let mut files = BTreeMap::<&Path, Vec<Point>>::new();
            for (point, &count) in model.coverage_points().iter().zip(&counts.points) {
                let kind = match point.kind {
                    CoverageKind::Line => PointKind::Line,
                    CoverageKind::Branch => PointKind::Branch,
                    CoverageKind::Toggle => PointKind::Toggle,
                    _ => continue,
                };
                let (name, lines) = (point.name.clone(), point.lines.clone());
                files.entry(&point.file).or_default().push(Point {
                    kind,
                    line: point.line,
                    column: point.column,
                    name,
                    lines,
                    count,
                });
            }
            let core = target.configuration();
            files.retain(|path, _| {
                !is_stand_in(path) && !core.unmeasured.iter().any(|one| one == path)
            });
            for (path, points) in files {
                let source = spwsim_vendor::patched_source(core, path)?;
                let added = self.coverage.add_points(&short_name(path), source.text(), points);
                added.map_err(|message| {
                    Error::new(message, "run again, and leave the sources alone meanwhile")
                })?;
            }
            self.coverage.add_bins(target.bins(&counts.bins));
        }
        Ok(())
    }
}
