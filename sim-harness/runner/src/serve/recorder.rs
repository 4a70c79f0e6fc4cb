//! Writes an exchange as a script that sends the same characters and expects the same answers.
//!
//! Each line is written whole, and a packet's last line before the client is sent the packet. So
//! the file is a valid script of all that the client has seen, whenever the server is stopped.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use spwsim_protocol::{Character, MICROSECOND, Time};
use spwsim_sequencer::span;

use crate::console;

const LINE_CHARACTERS: usize = 32;
/// Scripts may have 16 MiB in all, and the recording may include another.
const SIZE_LIMIT: usize = 15 << 20;
/// A shorter pause is taken for the link's own delay.
const SHORTEST_PAUSE: Time = 10 * MICROSECOND;
/// Added to each timeout, which is otherwise twice what the line took.
const MARGIN: Time = 1_000 * MICROSECOND;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Way {
    #[default]
    Sent,
    Received,
}

/// The default one records nothing.
#[derive(Default)]
pub(super) struct Recorder {
    file: Option<File>,
    size: usize,
    link: u32,
    /// The line being gathered.
    line: Vec<Character>,
    way: Way,
    /// When the last character was recorded.
    latest: Option<Time>,
    /// The earliest that the next line of each way can start to run.
    since: [Time; 2],
    /// Whether the device has spoken since the client did.
    answered: bool,
}

impl Recorder {
    pub fn create(path: &Path, link: u32, heading: &str) -> io::Result<Self> {
        let mut file = File::create(path)?;
        file.write_all(heading.as_bytes())?;
        Ok(Self { file: Some(file), link, ..Self::default() })
    }

    /// A character or a time-code that goes to the device.
    pub fn sent(&mut self, now: Time, character: Character) -> io::Result<()> {
        if self.file.is_none() {
            return Ok(());
        }
        let (link, pause) = (self.link, now - self.latest.unwrap_or(now));
        // The client may have waited for an answer, or for time to pass. The replay does the same.
        if std::mem::take(&mut self.answered) {
            self.command(&format!("TB_SPWR_DATA_CHECK[{link}] SYNC"))?;
        }
        if pause >= SHORTEST_PAUSE {
            self.command(&format!("TB WAIT {}", span(pause)))?;
        }
        if let Character::TimeCode(code) = character {
            self.latest = Some(now);
            self.command(&format!("TB_SPWR_DATA_CTRL[{link}] SYNC"))?;
            return self.command(&format!("TB_SPWR_TICK_CTRL[{link}] TIMECODEIN {code:02X}"));
        }
        self.gather(now, Way::Sent, character)
    }

    /// A character or a time-code that comes from the device.
    pub fn received(&mut self, now: Time, character: Character) -> io::Result<()> {
        match character {
            _ if self.file.is_none() => Ok(()),
            // When a tick comes depends on timing that a replay does not keep.
            Character::TimeCode(code) => self.command(&format!("-- received time-code {code:02X}")),
            _ => {
                self.answered = true;
                self.gather(now, Way::Received, character)
            }
        }
    }

    fn gather(&mut self, now: Time, way: Way, character: Character) -> io::Result<()> {
        if way != self.way {
            self.flush()?;
        }
        (self.way, self.latest) = (way, Some(now));
        self.line.push(character);
        if character.is_end_marker() || self.line.len() == LINE_CHARACTERS {
            self.flush()?;
        }
        Ok(())
    }

    /// Writes the line being gathered.
    pub fn flush(&mut self) -> io::Result<()> {
        let Some(now) = self.latest.filter(|_| !self.line.is_empty()) else { return Ok(()) };
        let took = now - std::mem::replace(&mut self.since[self.way as usize], now);
        let timeout = (2 * took + MARGIN).div_ceil(MICROSECOND);
        let (component, verb) = match self.way {
            Way::Sent => ("TB_SPWR_DATA_CTRL", "SEND"),
            Way::Received => ("TB_SPWR_DATA_CHECK", "EXPECT"),
        };
        let characters: Vec<_> = self.line.drain(..).map(|one| one.to_string()).collect();
        self.write(&format!(
            "{component}[{}] {verb} {timeout} us {}",
            self.link,
            characters.join(" ")
        ))
    }

    fn command(&mut self, line: &str) -> io::Result<()> {
        self.flush()?;
        self.write(line)
    }

    fn write(&mut self, line: &str) -> io::Result<()> {
        let Some(file) = &mut self.file else { return Ok(()) };
        let failed = |cause| io::Error::other(format!("cannot write the recording: {cause}"));
        file.write_all(format!("{line}\n").as_bytes()).map_err(failed)?;
        self.size += line.len() + 1;
        if self.size > SIZE_LIMIT {
            let message = "the recording ends here, at the size limit of a script";
            file.write_all(format!("-- {message}\n").as_bytes()).map_err(failed)?;
            console::note(format_args!("warning: {message}"));
            self.file = None;
        }
        Ok(())
    }
}
