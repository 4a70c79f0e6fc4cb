//! One running command: its arguments, and how it reports.

use std::cell::Cell;
use std::fmt::{self, Display};
use std::future::Future;
use std::ops::Deref;
use std::pin::pin;
use std::rc::Rc;
use std::sync::Arc;

use spwsim_model::Pin;
use spwsim_protocol::{MICROSECOND, Time};
use spwsim_results::Measurement;
use spwsim_script::{Command, Place, Quantity, Value};

use crate::journal::{CaseId, line_of};
use crate::lane::Lane;
use crate::{Component, Context, Level, LogId, Settings, Verb};

/// A command without a timeout fails when the whole bench has been stuck for this long.
pub(crate) const STALL_LIMIT: Time = 10_000 * MICROSECOND;

/// Why a command failed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Failure {
    message: String,
    fatal: bool,
    /// `None` leaves it to the command's `ALERT_LEVEL`.
    level: Option<Level>,
}

impl Failure {
    /// A failed check. Say what was expected and what happened.
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), fatal: false, level: None }
    }

    /// An alert at a level of its own, which `ALERT_LEVEL` does not change.
    pub fn at(level: Level, message: impl Into<String>) -> Self {
        Self { level: Some(level), ..Self::new(message) }
    }

    pub(crate) fn about(self, subject: impl Display) -> Self {
        Self { message: format!("{subject}: {}", self.message), ..self }
    }

    /// A failure after which the script cannot go on. It cannot be expected or ignored.
    pub fn fatal(message: impl Into<String>) -> Self {
        Self { fatal: true, ..Self::new(message) }
    }
}

/// How a command ended. `Ok` alone counts no check: call [`Call::pass`] for that.
pub type Outcome = Result<(), Failure>;

/// A command as the sequencer hands it out.
#[derive(Clone, Debug)]
pub(crate) struct Order {
    pub command: Arc<Command>,
    pub case: CaseId,
    /// The outermost `CALL` that led to it.
    pub caller: Option<Place>,
}

impl PartialEq for Order {
    fn eq(&self, other: &Self) -> bool {
        (Arc::ptr_eq(&self.command, &other.command) || self.command == other.command)
            && (self.case, &self.caller) == (other.case, &other.caller)
    }
}

/// One running command. It is also the [`Context`] of its component's instance.
#[derive(Clone)]
pub struct Call {
    pub(crate) context: Context,
    pub(crate) order: Order,
    pub(crate) lane: Rc<Lane>,
    /// 0 for a command that holds the sequencer.
    pub(crate) index: u64,
}

impl Deref for Call {
    type Target = Context;

    fn deref(&self) -> &Context {
        &self.context
    }
}

/// A simulated span, for a message.
pub fn span(time: Time) -> Quantity {
    Quantity::picoseconds(time)
}

/// Counts a command as one that is sure to end, for as long as it lives.
pub(crate) struct Bounded<'a>(&'a Cell<usize>, isize);

impl<'a> Bounded<'a> {
    pub fn new(count: &'a Cell<usize>) -> Self {
        count.update(|count| count + 1);
        Self(count, -1)
    }

    /// Takes a counted command out of the count instead.
    pub fn excuse(count: &'a Cell<usize>) -> Self {
        count.update(|count| count.saturating_sub(1));
        Self(count, 1)
    }
}

impl Drop for Bounded<'_> {
    fn drop(&mut self) {
        self.0.update(|count| count.saturating_add_signed(self.1));
    }
}

/// The line and name of a command, worked out only if it is logged.
struct Heading<'a>(&'a Call);

impl Display for Heading<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Call { context, order, .. } = self.0;
        let place = order.caller.as_ref().unwrap_or(&order.command.place);
        let file = place.path.file_name().unwrap_or_default().display();
        write!(f, "{file}:{}: {}", place.line, context.target().vocabulary.title(&order.command))?;
        match order.command.text("MSG") {
            "" => Ok(()),
            message => write!(f, " ({message})"),
        }
    }
}

impl Call {
    /// The command, with its arguments.
    pub fn command(&self) -> &Command {
        &self.order.command
    }

    pub(crate) fn declaration(&self) -> (&Component, &Verb) {
        self.target().vocabulary.look_up(self.command())
    }

    /// The component and its instance, such as `SBI[REGS]`.
    pub(crate) fn instance_name(&self) -> String {
        match self.declaration().0 {
            Component { bus: Some(_), syntax, .. } => self.bus_scope(syntax.names[0]),
            _ => self.target().vocabulary.instance_name(self.command()),
        }
    }

    /// The settings of this instance.
    pub fn settings(&self) -> &Settings {
        &self.lane.settings
    }

    /// A component that has a queue has only its own filter. The others obey the sequencer's too.
    pub(crate) fn logs(&self, id: LogId) -> bool {
        self.lane.filter.allows(id)
            && (self.bench.lanes.filter.allows(id) || self.declaration().0.queued)
    }

    /// Logs a line under its kind, the command's place and its name, unless that kind is off.
    pub fn note(&self, id: LogId, text: impl Display) {
        if self.logs(id) {
            self.context.log(format_args!("{id} {}: {text}", Heading(self)));
        }
    }

    /// Logs a line as it is, unless `ID_BFM` is off, or for a component without a queue `ID_SEQUENCER`.
    pub fn log(&self, text: impl Display) {
        if self.logs(if self.declaration().0.queued { LogId::BFM } else { LogId::SEQUENCER }) {
            self.context.log(text);
        }
    }

    /// A harness signal that the command has declared with [`Verb::needs`](crate::Verb::needs).
    pub fn signal(&self, name: &str) -> Pin {
        self.pins().signal(name).unwrap_or_else(|| panic!("`{name}` was not asked for"))
    }

    /// Sets a script value. The command must hold the sequencer.
    pub fn assign(&self, name: &str, value: Value) {
        self.bench.lanes.assignments.borrow_mut().push((name.into(), value));
    }

    /// Counts a check that held, and logs what was seen.
    pub fn pass(&self, seen: impl Display) {
        let (now, mut journal) = (self.elapsed(), self.bench.journal.borrow_mut());
        if self.logs(LogId::POS_ACK) {
            journal.pass(now, self.order.case, format_args!("{}: {seen}", Heading(self)));
        } else {
            journal.count_check(self.order.case);
        }
    }

    /// Records a failure. Returning it from the command does the same.
    pub fn fail(&self, failure: Failure) {
        let Order { command, case, caller } = &self.order;
        let vocabulary = &self.target().vocabulary;
        let mut message = format!("{}: {}", vocabulary.title(command), failure.message);
        if command.has("MSG") {
            message += &format!(" ({})", command.text("MSG"));
        }
        if caller.is_some() {
            message += &format!("\nin the procedure at {}", line_of(&command.place));
        }
        let component = vocabulary.look_up(command).0;
        let link = match self.bench.target.partners().len() {
            _ if component.on_link => Some(self.slot.instance),
            _ if component.bus.is_some() || failure.level.is_some() => None,
            // Any one link of several would be beside the point.
            2.. if component.whole_bench => None,
            _ => Some(0),
        };
        let level =
            failure.level.or(Level::named(command.text("ALERT_LEVEL"))).unwrap_or(Level::Error);
        let scope =
            if command.has("SCOPE") { command.text("SCOPE").into() } else { self.instance_name() };
        let alert = (!failure.fatal).then_some((level, scope.as_str()));
        self.record_fault(*case, caller.as_ref().unwrap_or(&command.place), message, link, alert);
        if failure.fatal {
            self.bench.journal.borrow_mut().stop(self.elapsed());
        }
    }

    /// Keeps a measured value for the reports. With a window it is also a check.
    pub fn measure(&self, name: &str, value: Quantity, window: Option<[Quantity; 2]>) -> Outcome {
        let (unit, scale) = match value {
            _ if value.is_time() => ("ns", 1e9),
            _ if value.is_frequency() => ("Mb/s", 1e-6),
            _ => ("", 1.0),
        };
        let limit = |end: usize| window.map(|window| window[end].to_si() * scale);
        let measurement = Measurement::new(name, unit, value.to_si() * scale, limit(0), limit(1));
        self.bench.journal.borrow_mut().measure(self.order.case, measurement);
        let shown = |quantity: Quantity| match quantity.is_frequency() {
            true => format!("{:.3} Mb/s", quantity.to_si() * 1e-6),
            false => quantity.to_string(),
        };
        let seen = shown(value);
        let Some([min, max]) = window else {
            self.log(format_args!("{}: {name}: measured {seen}", Heading(self)));
            return Ok(());
        };
        let window = format!("{} to {}", shown(min), shown(max));
        if !(min..=max).contains(&value) {
            return Err(Failure::new(format!("{name}: expected {window}, measured {seen}")));
        }
        self.pass(format_args!("{name}: measured {seen}, within {window}"));
        Ok(())
    }

    /// Runs `work` for the command's `timeout` argument, and gives `None` if it is not done by then.
    ///
    /// Where that argument may be left out, the wait ends when the script is in a `SYNC` that
    /// nothing is left to end.
    pub async fn in_time<T>(&self, work: impl Future<Output = T>) -> Option<T> {
        self.at_most(self.command().optional_integer("timeout"), work).await
    }

    /// Like [`in_time`](Self::in_time), with a timeout from elsewhere.
    pub async fn at_most<T>(
        &self,
        timeout: Option<Time>,
        work: impl Future<Output = T>,
    ) -> Option<T> {
        let lanes = &self.bench.lanes;
        if let Some(timeout) = timeout {
            let _counted = Bounded::new(&lanes.bounded);
            return self.within(timeout, work).await;
        }
        let mut work = pin!(work);
        loop {
            let headway = self.headway();
            let result = self.within(STALL_LIMIT, &mut work).await;
            let stuck =
                lanes.syncing.get() && lanes.bounded.get() == 0 && headway == self.headway();
            if result.is_some() || stuck {
                return result;
            }
        }
    }

    /// Changes whenever a command ends or an N-Char crosses a link.
    fn headway(&self) -> u64 {
        self.bench.harness.n_chars_moved() + (self.bench.lanes.completed.get() << 32)
    }

    /// The failure for work that [`in_time`](Self::in_time) gave up, which was `waiting` for this.
    pub fn timed_out(&self, waiting: impl Display) -> Failure {
        match self.command().optional_integer("timeout") {
            Some(timeout) => {
                let stuck = self.stuck_packets();
                Failure::new(format!(
                    "timed out after {}, waiting for {waiting}{stuck}",
                    span(timeout)
                ))
            }
            None => self.stuck(waiting),
        }
    }

    /// The failure for a wait without a timeout that nothing is left to end.
    pub(crate) fn stuck(&self, waiting: impl Display) -> Failure {
        Failure::fatal(format!(
            "the script is stuck in a SYNC or at its end ({}): nothing has moved for {}, and this is waiting for {waiting}{}",
            line_of(&self.bench.journal.borrow().place),
            span(STALL_LIMIT),
            self.stuck_packets(),
        ))
    }
}

impl Context {
    /// Adds a line to the log.
    pub fn log(&self, text: impl Display) {
        self.bench.journal.borrow_mut().log(self.elapsed(), format_args!("{text}"));
    }

    /// Fails the current case for something that no command asked about, and no script can expect.
    pub fn report(&self, message: &str) {
        self.raise(message, None, Some(self.slot.instance));
    }

    /// Raises an alert in the current case for something that no command asked about, as a monitor does.
    pub fn alert(&self, level: Level, scope: &str, message: &str) {
        self.raise(message, Some((level, scope)), None);
    }

    pub(crate) fn raise(&self, message: &str, alert: Option<(Level, &str)>, link: Option<usize>) {
        let journal = self.bench.journal.borrow();
        let (case, place) = (journal.current(), journal.place.clone());
        drop(journal);
        self.record_fault(case, &place, message.into(), link, alert);
    }

    fn record_fault(
        &self,
        case: CaseId,
        place: &Place,
        mut message: String,
        link: Option<usize>,
        alert: Option<(Level, &str)>,
    ) {
        self.log_model_output();
        if let Some(history) = link.and_then(|link| self.wire_history(link)) {
            message = format!("{message}\n{history}");
        }
        let (now, mut journal) = (self.elapsed(), self.bench.journal.borrow_mut());
        match alert {
            Some(alert) => journal.alert(now, case, place, alert, message),
            None => journal.fail(now, case, place, message),
        }
    }

    /// Logs what the design has printed since the last call.
    pub(crate) fn log_model_output(&self) {
        for line in self.pins().with_instance(|instance| instance.take_output()).lines() {
            self.log(format_args!("device: {line}"));
        }
    }
}
