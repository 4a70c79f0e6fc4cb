//! The cases of one run: their checks, faults, measurements and log.

mod alerts;
mod excuse;
mod output;

use std::collections::{BTreeSet, HashMap};
use std::fmt;
use std::path::PathBuf;
use std::rc::Rc;

use alerts::Fate;
pub use alerts::{Alerts, CaseId, Expectation, LEVELS, Level, Tally};
pub use excuse::{Excuse, NO_CHECK};
pub use output::Output;
use spwsim_protocol::Time;
use spwsim_results::{Case, Fault, Measurement, Status, timestamp};
use spwsim_script::{Place, Reference};

/// A run stops at this many faults.
const FAULT_LIMIT: usize = 100;
/// Memory stays flat because a run logs only so many passed checks, and so much other text.
const LOGGED_PASSES: usize = 1_000;
const LOGGED_BYTES: usize = 8 << 20;
/// A case keeps this many measurements. Later ones are still checked.
const KEPT_MEASUREMENTS: usize = 200;

const FINISHED: &str = "Testbench finished (all commands completed)";

struct Entry {
    case: Case,
    /// Its commands that have been handed out and have not finished.
    outstanding: u64,
    /// Why the rest of it is left out, if it is.
    excuse: Option<Excuse>,
    /// Whether its commands under way may have been waiting for one that is left out.
    is_void: bool,
}

impl Entry {
    fn new(case: Case) -> Self {
        Self { case, outstanding: 0, excuse: None, is_void: false }
    }
}

enum Ending {
    Finished,
    Skipped(Excuse),
    Stopped,
}

pub struct Journal {
    entries: Vec<Entry>,
    /// The cases that a `TB REF` has named.
    named: HashMap<String, CaseId>,
    current: CaseId,
    current_since: Time,
    /// The line that the sequencer has reached.
    pub place: Place,
    pub stop_at_first_fault: bool,
    faults: usize,
    passes_logged: usize,
    bytes_logged: usize,
    ending: Option<Ending>,
    pub alerts: Alerts,
    /// Files that get a copy of the log, and of the alerts alone.
    pub log_file: Option<Rc<Output>>,
    pub alert_file: Option<Rc<Output>>,
    /// Whether ordinary lines go to the results, and to the log file.
    pub destinations: [bool; 2],
    /// The data files that commands have read.
    pub files_read: BTreeSet<PathBuf>,
}

/// A case that has not run.
pub fn blank_case(reference: &Reference, config: u32) -> Case {
    let mut case = Case::default();
    (case.id, case.title) = (reference.id.clone(), reference.title.clone());
    (case.script, case.line) = (reference.place.path.display().to_string(), reference.place.line);
    case.config = config;
    case
}

/// A place without its column.
pub fn line_of(place: &Place) -> Place {
    Place { column: 0, ..place.clone() }
}

impl Journal {
    /// `first` takes whatever comes before the first `TB REF`.
    pub fn new(first: &Reference, config: u32, independent: bool) -> Self {
        Self {
            entries: vec![Entry::new(blank_case(first, config))],
            named: independent.then(|| (first.id.clone(), 0)).into_iter().collect(),
            current: 0,
            current_since: 0,
            place: first.place.clone(),
            stop_at_first_fault: independent,
            faults: 0,
            passes_logged: 0,
            bytes_logged: 0,
            ending: None,
            alerts: Alerts::default(),
            log_file: None,
            alert_file: None,
            destinations: [true; 2],
            files_read: BTreeSet::new(),
        }
    }

    pub fn is_closed(&self) -> bool {
        self.ending.is_some()
    }

    pub fn current(&self) -> CaseId {
        self.current
    }

    pub fn case_mut(&mut self, case: CaseId) -> &mut Case {
        &mut self.entries[case].case
    }

    /// Makes the case with this name the current one. A name that comes again is the same case.
    pub fn enter(&mut self, now: Time, reference: &Reference) {
        self.charge_time(now);
        self.current = *self.named.entry(reference.id.clone()).or_insert_with(|| {
            self.entries.push(Entry::new(blank_case(reference, self.entries[0].case.config)));
            self.entries.len() - 1
        });
        self.log(now, format_args!("REF {} {}", reference.id, reference.title));
    }

    fn charge_time(&mut self, now: Time) {
        self.entries[self.current].case.simulated_ps += now - self.current_since;
        self.current_since = now;
    }

    pub fn begin_command(&mut self, case: CaseId) {
        self.entries[case].outstanding += 1;
    }

    pub fn end_command(&mut self, case: CaseId) {
        self.entries[case].outstanding -= 1;
    }

    fn line(now: Time, text: fmt::Arguments) -> String {
        let text = text.to_string().replace('\n', "\n                      ");
        format!("{:>17}  {}\n", timestamp(now), text.trim_end())
    }

    /// Lines go to the newest case, so that the cases' logs in a row are in the order of time.
    fn keep(&mut self, line: &str) {
        self.entries.last_mut().expect("there is always a case").case.log += line;
        self.bytes_logged += line.len();
    }

    /// Writes a line that no limit or destination holds back.
    fn write(&mut self, now: Time, text: fmt::Arguments) {
        let line = Self::line(now, text);
        self.log_file.iter().for_each(|file| file.write(line.as_bytes()));
        self.keep(&line);
    }

    pub fn log(&mut self, now: Time, text: fmt::Arguments) {
        let kept = self.destinations[0] && self.bytes_logged < LOGGED_BYTES;
        let file = self.log_file.as_ref().filter(|_| self.destinations[1]);
        if self.is_closed() || (!kept && file.is_none()) {
            return;
        }
        let line = Self::line(now, text);
        file.inspect(|file| file.write(line.as_bytes()));
        if kept {
            self.keep(&line);
            if self.bytes_logged >= LOGGED_BYTES {
                self.keep(&Self::line(
                    now,
                    format_args!("the log is full: only errors are logged from here"),
                ));
            }
        }
    }

    /// Counts a check that held, without a line.
    pub fn count_check(&mut self, case: CaseId) {
        self.entries[case].case.checks += u64::from(!self.is_closed());
    }

    pub fn pass(&mut self, now: Time, case: CaseId, text: fmt::Arguments) {
        if self.is_closed() {
            return;
        }
        self.entries[case].case.checks += 1;
        self.passes_logged += 1;
        if self.passes_logged <= LOGGED_PASSES {
            self.log(now, format_args!("ok {text}"));
        } else if self.passes_logged == LOGGED_PASSES + 1 {
            self.log(now, format_args!("further checks that hold are counted, but not logged"));
        }
    }

    pub fn fail(&mut self, now: Time, case: CaseId, place: &Place, message: String) {
        self.fail_at(Level::Error, now, case, place, message);
    }

    /// Raises an alert in a scope. It fails the case if its level does and nobody has expected it.
    pub fn alert(
        &mut self,
        now: Time,
        case: CaseId,
        place: &Place,
        (level, scope): (Level, &str),
        message: String,
    ) {
        if self.is_closed() || level == Level::NoAlert {
            return;
        }
        let line = line_of(place);
        if self.entries[case].is_void {
            return self.log(now, format_args!("not judged, in a skipped case: {line}: {message}"));
        }
        match self.alerts.raise(level, scope, &message) {
            Fate::Ignored => {}
            Fate::Expected(case) => {
                self.count_check(case);
                self.log_alert(now, format_args!("expected {level} {line}: {message}"));
            }
            Fate::Unexpected { stops } => {
                if level.fails() {
                    self.fail_at(level, now, case, place, message);
                } else {
                    self.log_alert(now, format_args!("{level} {line}: {message}"));
                    if stops {
                        self.fail(
                            now,
                            case,
                            place,
                            format!("the stop limit of {level} has been reached"),
                        );
                    }
                }
                if stops {
                    self.stop(now);
                }
            }
        }
    }

    fn log_alert(&mut self, now: Time, text: fmt::Arguments) {
        self.alert_file.iter().for_each(|file| file.write(Self::line(now, text).as_bytes()));
        let destinations = std::mem::replace(&mut self.destinations, [true; 2]);
        self.log(now, text);
        self.destinations = destinations;
    }

    /// An alert that was expected and has not come is a fault too.
    fn miss_alerts(&mut self, now: Time) {
        for Expectation { level, left, text, case, place, .. } in self.alerts.take_unmet() {
            let about = if text.is_empty() { text } else { format!(" that say `{text}`") };
            self.fail(
                now,
                case,
                &place,
                format!("{left} expected {level} alerts{about} never came"),
            );
        }
    }

    fn fail_at(&mut self, level: Level, now: Time, case: CaseId, place: &Place, message: String) {
        if self.is_closed() {
            return;
        }
        let place = line_of(place).to_string();
        let text = format_args!("{level} {place}: {message}");
        self.alert_file.iter().for_each(|file| file.write(Self::line(now, text).as_bytes()));
        self.write(now, text);
        let case = &mut self.entries[case].case;
        case.checks += 1;
        case.faults.push(Fault::new(place, now, message));
        self.faults += 1;
        if self.faults == FAULT_LIMIT {
            self.write(now, format_args!("the limit of {FAULT_LIMIT} failures has been reached"));
        }
        if self.stop_at_first_fault || self.faults == FAULT_LIMIT {
            self.stop(now);
        }
    }

    pub fn measure(&mut self, case: CaseId, measurement: Measurement) {
        let measurements = &mut self.entries[case].case.measurements;
        if measurements.len() < KEPT_MEASUREMENTS {
            measurements.push(measurement);
        }
    }

    fn close(&mut self, now: Time, ending: Ending, text: fmt::Arguments) {
        if !self.is_closed() {
            if self.alerts.are_notable() {
                self.write(now, format_args!("{}", self.alerts.summary()));
            }
            self.write(now, text);
            self.charge_time(now);
            self.ending = Some(ending);
        }
    }

    /// Ends the run after a fault.
    pub fn stop(&mut self, now: Time) {
        self.close(now, Ending::Stopped, format_args!("Testbench stopped"));
    }

    /// Ends the run, and skips the current case and all later ones.
    pub fn skip(&mut self, now: Time, excuse: Excuse) {
        self.miss_alerts(now);
        let reason = excuse.reason.clone();
        self.close(now, Ending::Skipped(excuse), format_args!("skipped: {reason}"));
    }

    /// Skips the rest of the current case, at a command that cannot run. Unless that is only a
    /// check, the case's commands that are under way may need it, so their failures show nothing.
    pub fn skip_case(&mut self, now: Time, excuse: Excuse, is_check: bool) {
        self.log(now, format_args!("skipped: {}", excuse.reason));
        let entry = &mut self.entries[self.current];
        (entry.excuse, entry.is_void) = (Some(excuse), !is_check);
    }

    /// Why the rest of the current case is left out, if it is.
    pub fn excuse(&self) -> Option<&Excuse> {
        self.entries[self.current].excuse.as_ref()
    }

    /// Whether no `TB REF` has come yet.
    pub fn is_in_preamble(&self) -> bool {
        self.named.is_empty()
    }

    /// Lets failures count again, once the commands that were under way at a skip are over.
    pub fn end_void(&mut self) {
        self.entries[self.current].is_void = false;
    }

    pub fn finish(&mut self, now: Time) {
        self.miss_alerts(now);
        self.close(now, Ending::Finished, format_args!("{FINISHED}"));
    }

    /// The verdicts. `planned` lists the cases that the script names, reached or not.
    /// `holds_checks` says whether the script has any check at all.
    pub fn verdicts(&mut self, planned: &[Reference], holds_checks: bool) -> Vec<Case> {
        let cut_short = match self.ending.take() {
            Some(Ending::Finished) => None,
            Some(Ending::Skipped(excuse)) => Some(excuse),
            Some(Ending::Stopped) | None => Some(Excuse::stopped()),
        };
        let checked_nothing = Excuse::checked_nothing(holds_checks);
        let config = self.entries[0].case.config;
        let mut cases: Vec<Case> = Vec::new();
        for (id, Entry { mut case, outstanding, excuse, .. }) in self.entries.drain(..).enumerate()
        {
            let unfinished = outstanding > 0 || id == self.current;
            match excuse.as_ref().or(cut_short.as_ref().filter(|_| unfinished)) {
                _ if !case.faults.is_empty() => case.status = Status::Failed,
                Some(excuse) => excuse.apply_to(&mut case),
                None if case.checks == 0 => checked_nothing.apply_to(&mut case),
                None => case.status = Status::Passed,
            }
            cases.push(case);
        }
        for reference in planned {
            if self.named.insert(reference.id.clone(), cases.len()).is_none() {
                let mut case = blank_case(reference, config);
                cut_short.as_ref().unwrap_or(&checked_nothing).apply_to(&mut case);
                cases.push(case);
            }
        }
        // What comes before the first TB REF is a case only if it has something to show.
        if let [preamble, first, ..] = &mut cases[..]
            && (preamble.line, preamble.checks) == (0, 0)
        {
            first.log.insert_str(0, &preamble.log);
            cases.remove(0);
        }
        cases
    }
}
