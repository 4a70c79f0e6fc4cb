//! One open bench: its process, and what the program has told it.

use std::collections::BTreeSet;
use std::ffi::c_void;
use std::path::{Path, PathBuf};
use std::process::Command;

use spwsim_session::{
    Answer, Bus, Connection, Ending, Frame, Lines, Loss, Outcome, Reply, Request, Value,
};

use crate::memory::Memory;
use crate::status::{Problem, Result, Status, error};

/// The script value that takes what is read.
const RESULT: &str = "SPWSIM_RESULT";

/// `spwsim_handler`.
pub(crate) type Handler = extern "C" fn(*mut c_void, *mut c_void);

pub(crate) struct Bench {
    /// Once the bench has ended, what every call returns.
    connection: Result<Connection>,
    buses: Vec<Bus>,
    pub memory: Memory,
    pub now: u64,
    /// Each interrupt's handler, the address of its context, and whether it is one of an edge.
    pub handlers: Vec<(Handler, usize, bool)>,
    /// The interrupts that have come, and have not been handled.
    pub raised: BTreeSet<usize>,
    pub is_holding: bool,
    pub is_in_handler: bool,
}

/// Lines that logs and errors show under the name of a function.
pub(crate) fn lines(function: &str, text: String) -> Lines {
    Lines { file: function.into(), line: 1, text }
}

/// `bin/spwsim` beside the `lib` folder that this library was loaded from.
fn installed_command() -> Option<PathBuf> {
    let maps = std::fs::read_to_string("/proc/self/maps").ok()?;
    let mut files = maps.lines().filter_map(|line| Some(Path::new(&line[line.find('/')?..])));
    let library = files.find(|path| path.ends_with("libspwsim.so.0"))?;
    Some(library.parent()?.parent()?.join("bin/spwsim")).filter(|path| path.is_file())
}

impl Bench {
    pub fn open(command: Option<PathBuf>, request: &Request) -> Result<Self> {
        let named = || std::env::var_os("SPWSIM").filter(|name| !name.is_empty()).map(Into::into);
        let program = command.or_else(named).or_else(installed_command).unwrap_or("spwsim".into());
        let connection = Connection::start(Command::new(&program)).map_err(|cause| {
            let help = "install the spwsim command, or set SPWSIM to its path";
            error(format_args!("cannot start {}: {cause}\n    help: {help}", program.display()))
        })?;
        let mut bench = Self {
            connection: Ok(connection),
            buses: Vec::new(),
            memory: Memory::default(),
            now: 0,
            handlers: Vec::new(),
            raised: BTreeSet::new(),
            is_holding: false,
            is_in_handler: false,
        };
        let (Answer::Opened(facts), _) = bench.ask(request, Vec::new())? else {
            return Err(error("the bench has not opened"));
        };
        bench.buses = facts.buses;
        Ok(bench)
    }

    /// What has ended the bench, if anything has.
    pub fn check(&self) -> Result {
        self.connection.as_ref().map(drop).map_err(Clone::clone)
    }

    /// Ends the bench, so that every later call returns `problem`.
    pub fn end(&mut self, problem: Problem) -> Problem {
        self.connection = Err(problem.clone());
        problem
    }

    /// Makes a request, and lets the device reach the buffers until it is answered.
    pub fn ask(&mut self, request: &Request, payload: Vec<u8>) -> Result<(Answer, Vec<u8>)> {
        let mut frame = Frame::new(request, payload).map_err(error)?;
        loop {
            let connection = self.connection.as_mut().map_err(|problem| problem.clone())?;
            let received = connection.call(&frame, &mut || true).map_err(|loss| match loss {
                Loss::Died(reason) => self.end(Problem(Status::Failed, reason)),
                Loss::Interrupted => self.end(error("the wait was given up")),
            })?;
            let Reply { answer, now, interrupts, written } = received.parse().map_err(|cause| {
                self.end(error(format_args!("the spwsim command is of another release: {cause}")))
            })?;
            written.iter().for_each(|(address, bytes)| self.memory.write(*address, bytes));
            if let Answer::Needs { address, length } = answer {
                let bytes = self.memory.read(address, length as usize);
                frame = Frame::new(&Request::Memory, bytes).map_err(error)?;
                continue;
            }
            self.now = self.now.max(now);
            // One of a level is over when its port leaves that level.
            self.raised.retain(|&number| self.handlers.get(number).is_some_and(|it| it.2));
            self.raised.extend(interrupts);
            return match answer {
                Answer::Refused(message) => Err(Problem(Status::Error, message)),
                Answer::Ended(ending) => self.conclude(ending).map(|()| (Answer::Done, Vec::new())),
                answer => Ok((answer, received.payload)),
            };
        }
    }

    fn conclude(&mut self, Ending { outcome, message, warnings, .. }: Ending) -> Result {
        use std::io::Write;
        warnings.iter().for_each(|text| _ = writeln!(std::io::stderr(), "spwsim: {text}"));
        let status = match outcome {
            Outcome::Closed => {
                self.end(error("the bench is closed"));
                return Ok(());
            }
            Outcome::Skipped => Status::Skipped,
            Outcome::Failed => Status::Failed,
            Outcome::Refused => Status::Error,
        };
        Err(self.end(Problem(status, message)))
    }

    pub fn tell(&mut self, request: &Request) -> Result {
        self.ask(request, Vec::new()).map(drop)
    }

    pub fn script(&mut self, function: &str, text: String) -> Result {
        self.tell(&Request::Script { lines: lines(function, text), value: None })
    }

    /// A named value, after these lines.
    pub fn value(&mut self, lines: Lines, name: &str) -> Result<u64> {
        let number =
            match self.ask(&Request::Script { lines, value: Some(name.into()) }, Vec::new())? {
                (Answer::Value(Value::Integer(integer)), _) => integer.try_into().ok(),
                (Answer::Value(Value::Time(time)), _) => Some(time),
                _ => None,
            };
        number.ok_or_else(|| {
            error(format_args!("`{name}` is not a whole number of 64 bits or a time"))
        })
    }

    /// The component and the index, as a script names a bus of registers.
    fn register_bus(&self, name: Option<&str>) -> Result<String> {
        let all = self.buses.iter().filter(|bus| bus.commands.iter().any(|it| it == "POLL_UNTIL"));
        let is_meant = |bus: &&Bus| name.is_none_or(|name| bus.name.eq_ignore_ascii_case(name));
        if let [bus] = all.clone().filter(is_meant).collect::<Vec<_>>()[..] {
            return Ok(format!("{}[{}]", bus.component, bus.name));
        }
        let names: Vec<_> = all.map(|bus| &bus.name).collect();
        Err(error(format_args!(
            "name one of the device's buses for registers, which are {names:?}"
        )))
    }

    pub fn read(&mut self, bus: Option<&str>, address: u64) -> Result<u32> {
        let text = format!("{} READ 0x{address:X} INTO {RESULT}", self.register_bus(bus)?);
        let word = self.value(lines("spwsim_read", text), RESULT)?;
        word.try_into().map_err(|_| error(format_args!("the word {word:X} has more than 32 bits")))
    }

    pub fn write(&mut self, bus: Option<&str>, address: u64, value: u32) -> Result {
        let bus = self.register_bus(bus)?;
        self.script("spwsim_write", format!("{bus} WRITE 0x{address:X} 0x{value:X}\n{bus} SYNC"))
    }
}
