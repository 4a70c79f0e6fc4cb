//! How something that acts on every edge plugs into the scheduler's loop.

use spwsim_model::{ClockPin, IdleEdges};

use crate::clock::{ClockSet, ClockTree};
use crate::time::Time;
use crate::wakeups::Wakeups;

/// The loop is compiled three times, so that each copy can leave out what does not apply to it.
pub type Loop = u8;
/// The loop for one model.
pub const GENERAL: Loop = 0;
/// The loop for one model without waves, whose peripherals [are simple](Peripherals::is_simple).
pub const SIMPLE: Loop = 1;
/// The loop for several models, whose peripherals send each other messages.
pub const NETWORK: Loop = 2;

/// What peripherals will do, for as long as the model's outputs stay as they are and no task runs.
pub struct Outlook<'a> {
    /// They act just after the next rise of these clocks.
    pub clocks: ClockSet,
    /// The time, the input and the level of the edges that they will make.
    pub edges: [Option<(Time, &'a ClockPin, bool)>; 10],
    /// They do nothing else before this.
    pub until: Time,
    /// Edges of the model's outputs that change none of this.
    pub idle: Option<IdleEdges<&'a ClockPin>>,
}

/// All that is wired to one model and works without a task.
///
/// The loop calls these for every edge, so they should be inlined and allocate nothing.
pub trait Peripherals {
    /// What the peripherals of one model send to those of another.
    type Message;

    /// Whether the [`SIMPLE`] loop will do.
    fn is_simple(&self) -> bool;

    /// No call of [`drive`](Self::drive) is due before this.
    fn next_event(&self) -> Time;

    /// Whether they will read the model's outputs at a clock edge that comes `now`.
    fn samples_at(&self, clocks: &ClockTree, now: Time) -> bool;

    /// `None` if they will act after any evaluation.
    fn outlook(&self) -> Option<Outlook<'_>>;

    /// Lets them read the model's outputs as they were just before these clocks rose.
    fn sample(&mut self, risen: ClockSet);

    /// Lets them do what is due `now`. Says whether any input of the model has changed.
    fn drive<const LOOP: Loop>(&mut self, now: Time, wakeups: &mut Wakeups) -> bool;

    /// Lets them see what an evaluation has changed.
    fn observe<const LOOP: Loop>(&mut self, now: Time, wakeups: &mut Wakeups);

    /// Lets them answer an evaluation in the same instant. Says whether any input has changed.
    fn respond(&mut self, wakeups: &mut Wakeups) -> bool;

    /// Lets them begin the work that tasks have given them. Says whether any input has changed.
    fn begin_work(&mut self) -> bool;

    /// Whether they have found something that must be reported before time goes on.
    fn has_findings(&self) -> bool;

    /// The next message that they have sent, and the number of the node that it is for.
    fn take_message(&mut self) -> Option<(usize, Self::Message)>;

    /// Takes a message. It must not take effect in the instant in which it was sent, so that the
    /// order in which models are evaluated cannot matter.
    fn deliver(&mut self, message: Self::Message);
}
