//! Joins stored shards with only one configuration's cases in memory at a time.

use std::collections::VecDeque;
use std::fmt;
use std::fs::File;
use std::io::{self, BufReader};
use std::path::{Path, PathBuf};

use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::{Map, Value};
use spwsim_results::failed;

use crate::shard::{Outline, Stretch, join};
use crate::spool::Spool;
use crate::store::{RESULTS, check_format};
use crate::{Case, Error, Results};

/// The shards that have been read so far. Their cases wait on disk, one on each line.
pub struct Shards {
    folder: PathBuf,
    cases: Spool,
    /// For each shard, where its next case is.
    offsets: Vec<u64>,
    outlines: Vec<Outline>,
}

/// A whole run, whose cases are still to be taken.
pub struct Merged {
    /// All but the cases.
    pub rest: Results,
    shards: Shards,
    order: VecDeque<(u32, Vec<Stretch>)>,
}

impl Shards {
    /// The cases will wait in `folder`.
    pub fn new(folder: &Path) -> Result<Self, Error> {
        let cases = Spool::new(folder).map_err(failed("write in", folder))?;
        Ok(Self { folder: folder.into(), cases, offsets: Vec::new(), outlines: Vec::new() })
    }

    /// Reads the `results.json` in `folder`.
    pub fn read(&mut self, folder: &Path) -> Result<(), Error> {
        let path = folder.join(RESULTS);
        self.offsets.push(self.cases.all().end);
        let mut sink = Sink { cases: &mut self.cases, counts: VecDeque::new() };
        let mut read = || -> io::Result<Results> {
            let mut json =
                serde_json::Deserializer::from_reader(BufReader::new(File::open(&path)?));
            let rest = json.deserialize_map(Frame(&mut sink))?;
            json.end()?;
            Ok(serde_json::from_value(Value::Object(rest))?)
        };
        let rest = read().map_err(failed("read", &path))?;
        self.outlines.push(Outline {
            name: folder.display().to_string(),
            rest,
            counts: sink.counts,
        });
        Ok(())
    }

    /// Fails as [`Results::merge`] does.
    pub fn join(mut self) -> Result<Merged, String> {
        let (rest, order) = join(std::mem::take(&mut self.outlines))?;
        Ok(Merged { rest, shards: self, order: order.into() })
    }
}

impl Merged {
    /// The cases of the next configuration that has any.
    pub fn next_configuration(&mut self) -> Result<Option<(u32, Vec<Case>)>, Error> {
        let Shards { folder, cases: spool, offsets, .. } = &mut self.shards;
        while let Some((config, stretches)) = self.order.pop_front() {
            let mut cases = Vec::new();
            for stretch in stretches {
                let take = |line: &str| {
                    cases.push(serde_json::from_str(line)?);
                    Ok(())
                };
                let read = spool.read_lines(&mut offsets[stretch.shard], stretch.cases, take);
                read.map_err(failed("read in", folder))?;
            }
            if !cases.is_empty() {
                return Ok(Some((config, cases)));
            }
        }
        Ok(None)
    }
}

/// Reads `results.json`, with an empty list in place of its cases.
struct Frame<'a, 'b>(&'a mut Sink<'b>);

impl<'de> Visitor<'de> for Frame<'_, '_> {
    type Value = Map<String, Value>;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("the results of a run")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Self::Value, A::Error> {
        let mut rest = Map::new();
        while let Some(key) = entries.next_key::<String>()? {
            let value = match key.as_str() {
                "cases" => {
                    entries.next_value_seed(&mut *self.0).map(|()| Value::Array(Vec::new()))?
                }
                "format" => check_format(entries.next_value()?).map_err(de::Error::custom)?.into(),
                _ => entries.next_value()?,
            };
            if rest.insert(key.clone(), value).is_some() {
                return Err(de::Error::custom(format_args!("`{key}` is there twice")));
            }
        }
        Ok(rest)
    }
}

/// Reads the list of cases into a spool, and counts those of each configuration.
struct Sink<'a> {
    cases: &'a mut Spool,
    counts: VecDeque<(u32, usize)>,
}

impl<'de> DeserializeSeed<'de> for &mut Sink<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_seq(self)
    }
}

impl<'de> Visitor<'de> for &mut Sink<'_> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a list of cases")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut cases: A) -> Result<(), A::Error> {
        while let Some(case) = cases.next_element::<Case>()? {
            match self.counts.back_mut().filter(|(config, _)| *config == case.config) {
                Some((_, count)) => *count += 1,
                None => self.counts.push_back((case.config, 1)),
            }
            let line = serde_json::to_string(&case).map_err(de::Error::custom)? + "\n";
            self.cases.add(line.as_bytes()).map_err(de::Error::custom)?;
        }
        Ok(())
    }
}
