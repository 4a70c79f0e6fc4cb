//! Writes a run's files, taking its cases one configuration at a time.

use std::io::{self, Write};
use std::iter;
use std::path::{Path, PathBuf};

use spwsim_results::failed;

use crate::junit::Junit;
use crate::page::Page;
use crate::requirement;
use crate::spool::Spool;
use crate::store::{JUNIT, REQUIREMENTS, RESULTS, TRACEABILITY};
use crate::stream::stream;
use crate::traceability::Traceability;
use crate::{Case, Confirmations, Coverage, Error, Results, log, write_whole};

/// The logs and reports of a run whose cases need not all be in memory at once.
pub struct ResultsWriter {
    folder: PathBuf,
    device: String,
    seed: u64,
    /// The items of the list of cases in `results.json`.
    cases: Spool,
    junit: Junit,
    traceability: Traceability,
    page: Page,
    confirmations: Confirmations,
}

impl ResultsWriter {
    /// Starts on the results of `device` with `seed`, in a folder that exists.
    pub fn new(folder: &Path, device: &str, seed: u64) -> Result<Self, Error> {
        let spool = || Spool::new(folder).map_err(failed("write in", folder));
        Ok(Self {
            folder: folder.into(),
            device: device.into(),
            seed,
            cases: spool()?,
            junit: Junit::new(device, spool()?),
            traceability: Traceability::new(spool()?),
            page: Page::default(),
            confirmations: Confirmations::default(),
        })
    }

    /// Takes all the cases of one configuration, and writes its log.
    pub fn add(&mut self, config: u32, cases: &[Case]) -> Result<(), Error> {
        let text = log(&self.device, config, self.seed, cases);
        write_whole(&self.folder.join(format!("config{config:02}.log")), text.as_bytes())?;
        self.page.add(config, cases);
        cases.iter().for_each(|case| self.confirmations.add(case.confirmation));
        self.spool(config, cases).map_err(failed("write in", &self.folder))
    }

    fn spool(&mut self, config: u32, cases: &[Case]) -> io::Result<()> {
        for case in cases {
            let comma = if self.cases.all().is_empty() { "" } else { "," };
            let item = format!("{comma}\n{}", serde_json::to_string_pretty(case)?);
            self.cases.add(item.replace('\n', "\n    ").as_bytes())?;
        }
        self.junit.add(config, cases)?;
        self.traceability.add(cases)
    }

    /// Writes the reports, and last of all `results.json`. `rest` gives all but the cases.
    pub fn finish(self, rest: &Results) -> Result<(), Error> {
        let Self { folder, mut cases, junit, traceability, page, confirmations, .. } = self;
        stream(&folder.join(JUNIT), |file| junit.write(file))?;
        stream(&folder.join(TRACEABILITY), |file| traceability.write(file))?;
        if !rest.requirements.is_empty() {
            let table = |file: &mut dyn Write| requirement::write_csv(&rest.requirements, file);
            stream(&folder.join(REQUIREMENTS), table)?;
        }
        let coverage = rest.coverage.iter().flat_map(Coverage::reports);
        for (name, text) in iter::zip(Coverage::REPORTS, coverage) {
            write_whole(&folder.join(name), text.as_bytes())?;
        }
        page.write(rest, &folder)?;
        stream(&folder.join(RESULTS), |file| {
            // No string holds a bare line end, and nothing else is indented so little.
            let list = "\n  \"cases\": [";
            let confirmations = Some(confirmations).filter(|&it| it != Confirmations::default());
            let frame = Results { confirmations, ..rest.without_cases() };
            let frame = serde_json::to_string_pretty(&frame)?;
            let (before, after) = frame.split_once(list).expect("results have a list of cases");
            write!(file, "{before}{list}")?;
            cases.copy(cases.all(), file)?;
            write!(file, "\n  {after}")
        })
    }
}

impl Results {
    /// Writes the logs and reports, and last of all `results.json`.
    pub fn write(&self, folder: &Path) -> Result<(), Error> {
        let mut writer = ResultsWriter::new(folder, &self.device, self.seed)?;
        self.by_configuration().try_for_each(|(config, cases)| writer.add(config, cases))?;
        writer.finish(self)
    }

    fn without_cases(&self) -> Self {
        Self {
            format: self.format,
            device: self.device.clone(),
            seed: self.seed,
            verdict: self.verdict,
            subject: self.subject.clone(),
            warnings: self.warnings.clone(),
            confirmations: self.confirmations,
            tools: self.tools.clone(),
            sources: self.sources.clone(),
            shard: self.shard.clone(),
            configurations: self.configurations.clone(),
            cases: Vec::new(),
            requirements: self.requirements.clone(),
            coverage: self.coverage.clone(),
        }
    }
}
