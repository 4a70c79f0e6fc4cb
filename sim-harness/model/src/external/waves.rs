//! One wave file from two sources: the harness's signals, and the simulator's dump of the core.
//!
//! It has the names and the time zero that it would have with Verilator.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use fst_writer::{
    FstBodyWriter, FstFileType, FstInfo, FstScopeType, FstSignalId, FstSignalType, FstVarDirection,
    FstVarType,
};
use tempfile::TempDir;

use super::Shared;
use crate::WaveFormat;
use crate::design::wrapper::MODULE;

/// An FST file is written in blocks of about this many bytes.
const BLOCK_SIZE: usize = 32 << 20;

/// The harness's signals, kept until the simulator has written its dump.
pub(super) struct Recording {
    path: PathBuf,
    format: WaveFormat,
    folder: TempDir,
    /// The simulator's time at the waves' time zero.
    origin: Option<u64>,
    end: u64,
    /// The time and the signal of each change. Their values follow one another in `values`.
    changes: Vec<(u64, usize)>,
    values: Vec<u8>,
    /// Where each signal's latest value starts.
    latest: Vec<usize>,
}

impl Recording {
    pub fn new(path: &Path, format: WaveFormat, folder: TempDir) -> Self {
        let (changes, values, latest) = Default::default();
        Self { path: path.into(), format, folder, origin: None, end: 0, changes, values, latest }
    }

    /// Where the simulator is to write.
    pub fn dump(&self) -> PathBuf {
        self.folder.path().join("core.dump")
    }

    /// The first calls must give every signal, in order.
    pub fn record(
        &mut self,
        now: u64,
        elapsed: u64,
        signal: usize,
        value: impl Iterator<Item = u8>,
    ) {
        self.origin.get_or_insert(now.saturating_sub(elapsed));
        self.end = self.end.max(elapsed);
        let start = self.values.len();
        self.values.extend(value);
        let (before, value) = self.values.split_at(start);
        match self.latest.get_mut(signal) {
            Some(latest) if before[*latest..].starts_with(value) => {
                return self.values.truncate(start);
            }
            Some(latest) => *latest = start,
            None => self.latest.push(start),
        }
        self.changes.push((self.end, signal));
    }

    /// A file that cannot be written is left incomplete, which its reader notices.
    pub fn write(self, shared: &Shared) {
        let dump = fs::read(self.dump()).unwrap_or_default();
        let mut writer = Writer {
            recording: &self,
            variables: Vec::new(),
            values: Vec::new(),
            pending: Vec::new(),
            time: 0,
            replayed: (0, 0),
            output: None,
        };
        for signal in &shared.signals {
            let id = writer.add_signal(signal.width);
            writer.variables.push((vec!["TOP".into(), signal.name.clone()], id));
        }
        shared.design.read_dump(&dump, &mut writer);
        writer.move_to(self.end);
        writer.write_pending();
        _ = writer.output.and_then(Result::ok).map(Output::finish);
    }
}

/// Takes the core's variables, and then their changes in order of time.
pub(crate) struct Writer<'a> {
    recording: &'a Recording,
    /// Each one's scopes and name, and its signal.
    variables: Vec<(Vec<String>, usize)>,
    values: Vec<Vec<u8>>,
    /// The signals that have changed at `time`.
    pending: Vec<usize>,
    time: u64,
    /// How many of the recording's changes, and of its values' bytes, have been taken.
    replayed: (usize, usize),
    output: Option<io::Result<Output>>,
}

impl Writer<'_> {
    /// A new signal, which starts unknown.
    pub fn add_signal(&mut self, width: u32) -> usize {
        self.values.push(vec![b'x'; width as usize]);
        self.pending.push(self.values.len() - 1);
        self.values.len() - 1
    }

    /// Gives a signal a name. `path` starts inside the core.
    pub fn add_variable(&mut self, path: impl Iterator<Item = String>, signal: usize) {
        let path = ["TOP", MODULE, "core"].map(String::from).into_iter().chain(path);
        self.variables
            .push((path.map(|name| name.replace(char::is_whitespace, "_")).collect(), signal));
    }

    /// `value` may lack leading bits, as in a VCD file.
    pub fn change(&mut self, picoseconds: u64, signal: usize, value: &[u8]) {
        let time = picoseconds.saturating_sub(self.recording.origin.unwrap_or(u64::MAX));
        if time <= self.recording.end {
            self.move_to(time);
            self.set(signal, value);
        }
    }

    fn set(&mut self, signal: usize, value: &[u8]) {
        let fill = value.first().filter(|&&first| first != b'1').unwrap_or(&b'0');
        let levels = value.iter().rev().chain(std::iter::repeat(fill));
        for (bit, level) in self.values[signal].iter_mut().rev().zip(levels) {
            *bit = match level {
                b'0' | b'L' => b'0',
                b'1' | b'H' => b'1',
                b'z' | b'Z' => b'z',
                _ => b'x',
            };
        }
        self.pending.push(signal);
    }

    fn move_to(&mut self, time: u64) {
        let Recording { changes, values, .. } = self.recording;
        while let Some(&(at, signal)) =
            changes.get(self.replayed.0).filter(|change| change.0 <= time)
        {
            self.begin(at);
            let (start, width) = (self.replayed.1, self.values[signal].len());
            self.set(signal, &values[start..start + width]);
            self.replayed = (self.replayed.0 + 1, start + width);
        }
        self.begin(time);
    }

    fn begin(&mut self, time: u64) {
        if time > self.time {
            self.write_pending();
            self.time = time;
        }
    }

    fn write_pending(&mut self) {
        let Self { recording, variables, values, pending, .. } = self;
        let output = self.output.get_or_insert_with(|| Output::open(recording, variables, values));
        pending.sort_unstable();
        pending.dedup();
        let changes = pending.drain(..).map(|signal| (signal, &*values[signal]));
        if let Ok(Err(cause)) = output.as_mut().map(|output| output.write(self.time, changes)) {
            *output = Err(cause);
        }
    }
}

enum Output {
    Vcd(BufWriter<File>),
    Fst(Box<FstBodyWriter<BufWriter<File>>>, Vec<Option<FstSignalId>>),
}

/// An entry in the list of scopes and variables.
enum Declaration<'a> {
    Scope(&'a str),
    EndOfScope,
    Variable { name: String, signal: usize, width: usize },
}

fn declarations<'a>(
    variables: &'a [(Vec<String>, usize)],
    values: &[Vec<u8>],
) -> Vec<Declaration<'a>> {
    let mut sorted: Vec<_> =
        variables.iter().filter_map(|(path, signal)| Some((path.split_last()?, *signal))).collect();
    sorted.sort_by_key(|((_, scopes), _)| *scopes);
    let (mut list, mut open): (_, &[String]) = (Vec::new(), &[]);
    for ((name, scopes), signal) in sorted {
        let common = open.iter().zip(scopes).take_while(|(one, other)| one == other).count();
        list.extend(open[common..].iter().map(|_| Declaration::EndOfScope));
        list.extend(scopes[common..].iter().map(|scope| Declaration::Scope(scope)));
        open = scopes;
        let width = values[signal].len();
        let name = match name.strip_suffix(']').and_then(|_| name.rsplit_once("_[")) {
            Some((name, range)) => format!("{name} [{range}"),
            None if width > 1 => format!("{name} [{}:0]", width - 1),
            None => name.clone(),
        };
        list.push(Declaration::Variable { name, signal, width });
    }
    list.extend(open.iter().map(|_| Declaration::EndOfScope));
    list
}

impl Output {
    fn open(
        recording: &Recording,
        variables: &[(Vec<String>, usize)],
        values: &[Vec<u8>],
    ) -> io::Result<Self> {
        let declarations = declarations(variables, values);
        match recording.format {
            WaveFormat::Vcd => Self::vcd(&recording.path, declarations),
            WaveFormat::Fst => {
                Self::fst(&recording.path, declarations, values.len()).map_err(io::Error::other)
            }
        }
    }

    fn vcd(path: &Path, declarations: Vec<Declaration>) -> io::Result<Self> {
        let mut file = BufWriter::new(File::create(path)?);
        writeln!(file, "$version spwsim $end\n$timescale 1ps $end")?;
        for declaration in declarations {
            match declaration {
                Declaration::Scope(name) => writeln!(file, "$scope module {name} $end")?,
                Declaration::EndOfScope => writeln!(file, "$upscope $end")?,
                Declaration::Variable { name, signal, width } => {
                    writeln!(file, "$var wire {width} s{signal} {name} $end")?;
                }
            }
        }
        writeln!(file, "$enddefinitions $end")?;
        Ok(Self::Vcd(file))
    }

    fn fst(
        path: &Path,
        declarations: Vec<Declaration>,
        signals: usize,
    ) -> Result<Self, fst_writer::FstWriteError> {
        let info = FstInfo {
            start_time: 0,
            timescale_exponent: -12,
            version: "spwsim".into(),
            date: String::new(),
            file_type: FstFileType::Verilog,
        };
        let (mut header, mut ids) = (fst_writer::open_fst(path, &info)?, vec![None; signals]);
        for declaration in declarations {
            match declaration {
                Declaration::Scope(name) => header.scope(name, "", FstScopeType::Module)?,
                Declaration::EndOfScope => header.up_scope()?,
                Declaration::Variable { name, signal, width } => {
                    let (kind, alias) = (FstSignalType::bit_vec(width as u32), ids[signal]);
                    ids[signal] = Some(header.var(
                        name,
                        kind,
                        FstVarType::Wire,
                        FstVarDirection::Implicit,
                        alias,
                    )?);
                }
            }
        }
        Ok(Self::Fst(Box::new(header.finish()?), ids))
    }

    fn write<'v>(
        &mut self,
        time: u64,
        changes: impl Iterator<Item = (usize, &'v [u8])>,
    ) -> io::Result<()> {
        match self {
            Self::Vcd(file) => {
                writeln!(file, "#{time}")?;
                for (signal, value) in changes {
                    let (before, after) = if value.len() > 1 { ("b", " ") } else { ("", "") };
                    writeln!(file, "{before}{}{after}s{signal}", String::from_utf8_lossy(value))?;
                }
            }
            Self::Fst(body, ids) => {
                if body.size() > BLOCK_SIZE {
                    body.flush().map_err(io::Error::other)?;
                }
                body.time_change(time).map_err(io::Error::other)?;
                for (id, value) in changes.filter_map(|(signal, value)| Some((ids[signal]?, value)))
                {
                    body.signal_change(id, value).map_err(io::Error::other)?;
                }
            }
        }
        Ok(())
    }

    fn finish(self) -> io::Result<()> {
        match self {
            Self::Vcd(file) => file,
            Self::Fst(body, _) => body.finish().map_err(io::Error::other)?,
        }
        .flush()
    }
}
