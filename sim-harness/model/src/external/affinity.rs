//! Keeps a thread and its simulators on one processor.
//!
//! They take turns, so a second processor adds nothing, and waking one that has gone idle costs
//! several times as much as a switch. Now and then the thread is let go, so that the system can move
//! it off a processor that is crowded.

use std::cell::Cell;
use std::marker::PhantomData;

/// The thread is let go for one round trip in this many.
const PERIOD: u32 = 2048;

#[derive(Clone, Copy)]
struct State {
    users: u32,
    trips: u32,
    /// The processor that the thread is held to, and those that it may otherwise use.
    held: Option<(u32, system::Processors)>,
}

thread_local! {
    static STATE: Cell<State> = const { Cell::new(State { users: 0, trips: 0, held: None }) };
}

/// One simulator's share in the hold on this thread, which ends with the last of them.
pub(super) struct Affinity {
    processor: Option<u32>,
    _on_this_thread: PhantomData<*const ()>,
}

impl Affinity {
    pub fn new() -> Self {
        STATE.set(State { users: STATE.get().users + 1, ..STATE.get() });
        Self { processor: None, _on_this_thread: PhantomData }
    }

    /// Call before each round trip. Gives the processor that the simulator must move to, if any.
    pub fn next_trip(&mut self) -> Option<u32> {
        let mut state = STATE.get();
        state.trips = (state.trips + 1) % PERIOD;
        match state.held {
            Some((_, allowed)) if state.trips == 0 => {
                system::allow(&allowed);
                state.held = None;
            }
            Some(_) => {}
            None => state.held = system::hold(),
        }
        STATE.set(state);
        let (processor, _) = state.held?;
        (self.processor.replace(processor) != Some(processor)).then_some(processor)
    }
}

impl Drop for Affinity {
    fn drop(&mut self) {
        let mut state = STATE.get();
        state.users -= 1;
        if let Some((_, allowed)) = state.held.take_if(|_| state.users == 0) {
            system::allow(&allowed);
        }
        STATE.set(state);
    }
}

#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
mod system {
    pub type Processors = libc::cpu_set_t;

    /// Holds this thread to the processor that it is on. Gives that, and where it could run before.
    pub fn hold() -> Option<(u32, Processors)> {
        // SAFETY: a set of processors is plain bits, and each call is given the size of one.
        unsafe {
            let (mut allowed, mut one): (Processors, Processors) = std::mem::zeroed();
            let processor = libc::sched_getcpu();
            if !(0..libc::CPU_SETSIZE).contains(&processor)
                || libc::sched_getaffinity(0, size_of::<Processors>(), &mut allowed) != 0
            {
                return None;
            }
            libc::CPU_SET(processor as usize, &mut one);
            allow(&one);
            Some((processor as u32, allowed))
        }
    }

    pub fn allow(processors: &Processors) {
        // SAFETY: it is given the size of the set. A failure costs only speed.
        unsafe { libc::sched_setaffinity(0, size_of::<Processors>(), processors) };
    }
}

#[cfg(not(target_os = "linux"))]
mod system {
    pub type Processors = ();

    pub fn hold() -> Option<(u32, Processors)> {
        None
    }

    pub fn allow(_: &Processors) {}
}
