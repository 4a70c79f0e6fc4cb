//! One running command: its arguments, and how it reports.

use std::fmt::{self, Display};
use std::future::Future;
use std::ops::Deref;
use std::pin::pin;
use std::rc::Rc;

use spwsim_kernel::Level;
use spwsim_kernel::journal::{CaseId, Output, line_of};
use spwsim_model::Pin;
use spwsim_protocol::{MICROSECOND, Time};
use spwsim_results::Measurement;
use spwsim_script::{Command, Place, Quantity, Value};

use super::{Bounded, Component, Context, Executor, Order, Verb, bus_scope};
use crate::failure::{Failure, Outcome};
use crate::framework::report::record_fault;
use crate::logging::LogId;
use crate::settings::Settings;
use crate::time::span;

/// A command without a timeout fails when the whole bench has been stuck for this long.
pub const STALL_LIMIT: Time = 10_000 * MICROSECOND;

/// One running command. It is also the [`Context`] of its component's instance.
#[derive(Clone)]
pub struct Call {
    pub(crate) context: Context,
    pub(crate) order: Order,
    pub(crate) executor: Rc<Executor>,
    /// 0 for a command that holds the sequencer.
    pub(crate) index: u64,
}

impl Deref for Call {
    type Target = Context;

    fn deref(&self) -> &Context {
        &self.context
    }
}

/// The line and name of a command, worked out only if it is logged.
struct Heading<'a>(&'a Call);

impl Display for Heading<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Call { context, order, .. }, place) = (self.0, self.0.place());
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

    #[doc(hidden)]
    pub fn declaration(&self) -> (&Component, &Verb) {
        self.target().vocabulary.look_up(self.command())
    }

    /// The case that it belongs to.
    #[doc(hidden)]
    pub fn case(&self) -> CaseId {
        self.order.case
    }

    /// Its line, or that of the outermost `CALL` that led to it.
    #[doc(hidden)]
    pub fn place(&self) -> &Place {
        self.order.caller.as_ref().unwrap_or(&self.order.command.place)
    }

    /// The same command, as a part of the case that is running now.
    #[doc(hidden)]
    pub fn in_current_case(&self) -> Self {
        let mut call = self.clone();
        call.order.case = self.journal().current();
        call
    }

    /// The component and its instance, such as `SBI[REGS]`.
    pub(crate) fn instance_name(&self) -> String {
        match self.declaration().0 {
            Component { bus: Some(_), syntax, .. } => bus_scope(self, syntax.names[0]),
            _ => self.target().vocabulary.instance_name(self.command()),
        }
    }

    /// The settings of this instance.
    pub fn settings(&self) -> &Settings {
        &self.executor.settings
    }

    /// A component that has a queue has only its own filter. The others obey the sequencer's too.
    #[doc(hidden)]
    pub fn logs(&self, id: LogId) -> bool {
        self.executor.filter.allows(id)
            && (self.executors().filter.allows(id) || self.declaration().0.queued)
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
        self.executors().assignments.borrow_mut().push((name.into(), value));
    }

    /// Counts a check that held, and logs what was seen.
    pub fn pass(&self, seen: impl Display) {
        let (now, mut journal) = (self.elapsed(), self.journal());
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
        let inner_line = caller.is_some().then(|| line_of(&command.place).to_string());
        if let Some(line) = &inner_line {
            message += &format!("\nin the procedure at {line}");
        }
        let component = vocabulary.look_up(command).0;
        let link = match self.whole_target().partners().len() {
            _ if component.on_link => Some(self.slot.instance),
            _ if component.bus.is_some() || failure.level.is_some() => None,
            // Any one link of several would be beside the point.
            2.. if component.whole_bench => None,
            _ => Some(self.target().default_link),
        };
        let level =
            failure.level.or(Level::named(command.text("ALERT_LEVEL"))).unwrap_or(Level::Error);
        let scope =
            if command.has("SCOPE") { command.text("SCOPE").into() } else { self.instance_name() };
        let alert = (!failure.fatal).then_some((level, scope.as_str()));
        record_fault(self, *case, (self.place(), inner_line), message, link, alert);
        if failure.fatal {
            self.journal().stop(self.elapsed());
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
        self.journal().measure(self.order.case, measurement);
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
        let executors = self.executors();
        if let Some(timeout) = timeout {
            let _counted = Bounded::new(&executors.bounded);
            return self.within(timeout, work).await;
        }
        let mut work = pin!(work);
        loop {
            let progress = self.progress();
            let result = self.within(STALL_LIMIT, &mut work).await;
            let stuck = executors.syncing.get()
                && executors.bounded.get() == 0
                && progress == self.progress();
            if result.is_some() || stuck {
                return result;
            }
        }
    }

    fn explain_stall(&self) -> String {
        (self.target().vocabulary.hooks.explain_stall)(self)
    }

    /// Changes whenever a command ends or an N-Char crosses a link.
    fn progress(&self) -> (u64, u64) {
        (self.simulation.harness.n_chars_moved(), self.executors().completed.get())
    }

    /// The failure for work that [`in_time`](Self::in_time) gave up, which was `waiting` for this.
    pub fn timed_out(&self, waiting: impl Display) -> Failure {
        match self.command().optional_integer("timeout") {
            Some(timeout) => {
                let stuck = self.explain_stall();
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
            line_of(&self.journal().place),
            span(STALL_LIMIT),
            self.explain_stall(),
        ))
    }
}

/// Takes what a passive monitor sees. It is also the [`Call`] that started the monitor.
pub struct Observer {
    pub(crate) call: Call,
    pub(crate) capture: Option<Rc<Output>>,
}

impl Deref for Observer {
    type Target = Call;

    fn deref(&self) -> &Call {
        &self.call
    }
}
