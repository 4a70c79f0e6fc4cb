//! What a program asks, and what it is told. Times are in picoseconds.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

/// Each is the flag of `spwsim run` that has its name.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Choices {
    pub device: String,
    pub matrix: Option<PathBuf>,
    pub seed: Option<u64>,
    pub simulator: Option<String>,
    pub confirm: Option<String>,
    pub time_limit: Option<String>,
    pub strict: bool,
    pub crossings: bool,
}

/// Lines of script, and where the program has given them.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Lines {
    pub file: PathBuf,
    pub line: u32,
    pub text: String,
}

/// What runs on one fresh device: an independent case, or else a whole script.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Unit {
    pub config: u32,
    pub script: PathBuf,
    pub unit: usize,
    pub link: Option<usize>,
}

/// A buffer of the program's, as the device's memory bus sees it.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Buffer {
    pub address: u32,
    pub size: u32,
    /// Whether the first of each four bytes is bits 31:24 of their word, or else bits 7:0.
    pub big_endian: bool,
    pub writable: bool,
}

/// What becomes of a queued command's result.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum Then {
    Forget,
    /// The answer is [`Answer::Pending`].
    Keep,
    Fetch {
        is_interruptible: bool,
    },
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Request {
    /// Lists the cases of a script, or without one of the suite; in all configurations unless some
    /// are given. There, `None` is the device's default.
    List { choices: Choices, configs: Vec<Option<u32>>, script: Option<PathBuf> },
    /// Runs a unit that has been listed.
    Run { choices: Choices, unit: Unit },
    /// Reads the `results.json` in a folder.
    ReadResults(PathBuf),
    /// Starts a bench at time zero. The requests below are for that.
    Open { version: String, choices: Choices, config: Option<u32>, waves: Option<PathBuf> },

    /// Runs lines, and then gives the named `value`.
    Script { lines: Lines, value: Option<String> },
    /// Queues one command, with the payload at the start of its list of bytes. Unless it `is_timed`,
    /// it fails only when nothing moves any more, whatever its timeout.
    Queue { lines: Lines, is_timed: bool, then: Then },
    /// Waits for the result of a command that is [`Answer::Pending`].
    Fetch { index: u64, is_interruptible: bool },
    /// Brings the links of all partners to Run. The text of `lines` is their rate, or nothing.
    Connect { lines: Lines, starts_device: bool, timeout: String },
    /// Lets time pass, or less if an interrupt comes.
    Wait { until: u64, is_interruptible: bool },
    /// Makes a port's coming to a level an interrupt, or also its being there. They count from 0.
    Watch { port: String, level: bool, is_edge: bool },
    /// Replaces the program's buffers.
    Map(Vec<Buffer>),
    /// The payload is what [`Answer::Needs`] has asked for.
    Memory,
    /// Waits for every queue, and gives the verdict.
    Close,
    /// Ends the run where it is, and completes the waves.
    Abandon,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Reply {
    pub answer: Answer,
    pub now: u64,
    /// Those that have come since the last reply.
    pub interrupts: Vec<usize>,
    /// What the device has written to the program's buffers since then, in order.
    pub written: Vec<(u32, Vec<u8>)>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Answer {
    Done,
    Opened(Facts),
    Value(Value),
    /// The payload is a command's result.
    Data {
        ends_in_eep: bool,
    },
    /// The result of the command with this index has yet to be fetched.
    Pending(u64),
    /// The device reads these bytes of a buffer. Answer with [`Request::Memory`].
    Needs {
        address: u32,
        length: u32,
    },
    /// Listed cases, their verdicts, or stored results.
    Document(serde_json::Value),
    /// The input is bad or a tool is missing. An open bench is as it was.
    Refused(String),
    /// The bench is no more.
    Ended(Ending),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Value {
    Integer(i128),

    Time(u64),
    Real(f64),
    Text(String),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Facts {
    pub device: String,
    pub config: u32,
    pub partners: Vec<u32>,
    pub buses: Vec<Bus>,
}

/// A component of the script language, and a bus that it serves.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Bus {
    pub name: String,
    pub component: String,
    pub commands: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Outcome {
    /// It has been closed, and nothing failed.
    Closed,
    /// A `REQUIRE` was not met, or a failure is a known deviation.
    Skipped,
    Failed,
    /// There is no verdict.
    Refused,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Ending {
    pub outcome: Outcome,
    /// The whole message, with the timeline at its end.
    pub message: String,
    pub timeline: String,
    pub warnings: Vec<String>,
    /// As in `results.json`.
    pub cases: serde_json::Value,
}

impl Ending {
    /// One that has only a message.
    pub fn bare(outcome: Outcome, message: String) -> Self {
        let cases = serde_json::Value::Array(Vec::new());
        Self { outcome, message, timeline: String::new(), warnings: Vec::new(), cases }
    }
}

impl From<Answer> for Reply {
    fn from(answer: Answer) -> Self {
        Self { answer, now: 0, interrupts: Vec::new(), written: Vec::new() }
    }
}
