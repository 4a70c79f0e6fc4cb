//! Carries out a program's requests on a running bench.

use std::collections::HashMap;
use std::rc::Rc;

use spwsim_protocol::{Character, LinkState, MICROSECOND, NANOSECOND, Time};
use spwsim_script::{Command, Diagnostics, Value};
use spwsim_sequencer::{Context, Interpreter, Queued, Target, span, use_buffers};
use spwsim_session::{
    self as session, Answer, Bus, Facts, Lines, PAYLOAD_LIMIT, Reply, Request, Then,
};

use super::buffers::ProgramBuffers;
use super::channel::Channel;
use super::interrupts::Interrupts;

/// A wait lasts this long while an interrupt stays at its level, so that time passes even if the
/// handler does nothing about it.
const LASTING_INTERRUPT: Time = 100 * NANOSECOND;
/// After a partner has reached Run, its own FCT has yet to take the device there.
const RUN_DELAY: Time = 3 * MICROSECOND;

/// An answer and its payload, or why the request is refused.
type Handled = Result<(Answer, Vec<u8>), String>;

const DONE: Handled = Ok((Answer::Done, Vec::new()));

fn refusal(errors: Diagnostics) -> String {
    errors.to_string().trim_end().into()
}

pub(super) struct Conversation {
    context: Context,
    channel: Rc<Channel>,
    buffers: Rc<ProgramBuffers>,
    has_buffers: bool,
    interpreter: Interpreter,
    interrupts: Rc<Interrupts>,
    /// The commands whose results the program will come back for, by index.
    pending: HashMap<u64, Queued>,
    time_limit: Time,
}

impl Conversation {
    pub fn new(
        context: &Context,
        channel: Rc<Channel>,
        buffers: Rc<ProgramBuffers>,
        time_limit: Time,
    ) -> Self {
        Self {
            context: context.clone(),
            channel,
            buffers,
            has_buffers: false,
            interpreter: Interpreter::new(context, time_limit),
            interrupts: Rc::default(),
            pending: HashMap::new(),
            time_limit,
        }
    }

    /// Goes on until the run ends, and leaves the last request unanswered. True if that asks for the end.
    pub async fn run(mut self, device: String) -> bool {
        let facts = facts(device, self.context.whole_target());
        let mut handled = Ok((Answer::Opened(facts), Vec::new()));
        loop {
            // A failure in this instant belongs to this request.
            self.context.tasks().let_others_run().await;
            if self.context.journal().is_closed() {
                return false;
            }
            let (answer, payload) =
                handled.unwrap_or_else(|why| (Answer::Refused(why), Vec::new()));
            let (interrupts, written) = (self.interrupts.take(), self.buffers.take_written());
            let now = self.context.elapsed();
            self.channel.send(&Reply { answer, now, interrupts, written }, payload);

            let (request, payload) =
                self.channel.receive().unwrap_or((Request::Abandon, Vec::new()));
            self.context.simulation().harness.beat();
            self.buffers.forget_contents();
            if let Request::Map(_) = request {
                self.has_buffers = has_memory(self.context.target());
            }
            if self.has_buffers {
                use_buffers(&self.context, self.buffers.clone());
            }
            handled = match request {
                Request::Close => return true,
                Request::Abandon => {
                    self.context.journal().stop(self.context.elapsed());
                    return true;
                }
                request => self.handle(request, payload).await,
            };
        }
    }

    async fn handle(&mut self, request: Request, payload: Vec<u8>) -> Handled {
        match request {
            Request::Script { lines, value } => {
                self.script(&lines).await?;
                value.map_or(DONE, |name| Ok((Answer::Value(self.value(&name)?), Vec::new())))
            }
            Request::Queue { .. } if payload.len() > PAYLOAD_LIMIT => {
                Err(format!("error: the data is over the limit of {} MiB", PAYLOAD_LIMIT >> 20))
            }
            Request::Queue { lines: Lines { file, line, text }, is_timed, then } => {
                let adapt = |command: &mut Command| {
                    command.prepend(&payload);
                    if !is_timed {
                        command.remove("timeout");
                    }
                };
                let queued = self.interpreter.queue((&file, line), &text, adapt).await;
                match (queued.map_err(refusal)?, then) {
                    (_, Then::Forget) => DONE,
                    (None, _) => Err("error: the command's queue is full".into()),
                    (Some(queued), Then::Keep) => self.keep(queued),
                    (Some(queued), Then::Fetch { is_interruptible }) => {
                        self.fetch(queued, is_interruptible).await
                    }
                }
            }
            Request::Fetch { index, is_interruptible } => {
                let queued = self.pending.remove(&index).ok_or("error: no such command waits")?;
                self.fetch(queued, is_interruptible).await
            }
            Request::Connect { lines, starts_device, timeout } => {
                self.connect(lines, starts_device, &timeout).await
            }
            Request::Wait { until, is_interruptible } => self.wait(until, is_interruptible).await,
            Request::Watch { port, level, is_edge } => {
                self.interrupts.watch(&self.context, &port, level, is_edge).and(DONE)
            }
            Request::Map(buffers) if self.has_buffers => {
                self.buffers.mapped.replace(buffers);
                DONE
            }
            Request::Map(_) => Err("error: the device file has no memory among its `buses`".into()),
            _ => Err("error: that cannot be asked of an open bench".into()),
        }
    }

    async fn script(&mut self, Lines { file, line, text }: &Lines) -> Result<(), String> {
        self.interpreter.run(file, *line, text).await.map_err(refusal)
    }

    fn value(&self, name: &str) -> Result<session::Value, String> {
        match self.interpreter.value(name) {
            None => Err(format!("error: no value is named `{name}`")),
            Some(Value::Text(text)) => Ok(session::Value::Text(text.to_string())),
            Some(Value::Number(number)) => {
                let integer = number.as_integer().map(session::Value::Integer);
                let time = || number.as_picoseconds().map(session::Value::Time);
                Ok(integer.or_else(time).unwrap_or(session::Value::Real(number.to_si())))
            }
        }
    }

    /// How long a wait may go on without a look at the interrupts.
    fn patience(&self, is_interruptible: bool) -> Option<Time> {
        (is_interruptible && self.interrupts.has_lasting()).then_some(LASTING_INTERRUPT)
    }

    fn keep(&mut self, queued: Queued) -> Handled {
        let index = queued.index;
        self.pending.insert(index, queued);
        Ok((Answer::Pending(index), Vec::new()))
    }

    async fn fetch(&mut self, queued: Queued, is_interruptible: bool) -> Handled {
        let patience = self.patience(is_interruptible);
        if let Some(time) = patience {
            self.context.sleep(time).await;
        }
        let gives_up = || patience.is_some() || (is_interruptible && self.interrupts.has_new());
        let Some(mut words) = self.interpreter.result(&queued, gives_up).await else {
            if queued.is_done() {
                return Err("error: nothing was received, and the script has let that pass".into());
            }
            return self.keep(queued);
        };
        let is = |word: u64, marker: Character| marker.to_host().map(u64::from) == Some(word);
        let marker = words.pop_if(|&mut word| is(word, Character::Eop) || is(word, Character::Eep));
        let ends_in_eep = marker.is_some_and(|word| is(word, Character::Eep));
        let bytes: Result<_, _> = words.into_iter().map(u8::try_from).collect();
        let bytes =
            bytes.map_err(|_| "error: the words are wider than bytes; read them in a script")?;
        Ok((Answer::Data { ends_in_eep }, bytes))
    }

    async fn wait(&self, until: Time, is_interruptible: bool) -> Handled {
        if until > self.time_limit {
            let limit = span(self.time_limit);
            return Err(format!("error: the wait passes the limit of {limit} of simulated time"));
        }
        let time = until.saturating_sub(self.context.elapsed());
        let time = time.min(self.patience(is_interruptible).unwrap_or(time));
        let is_interrupted = || (is_interruptible && self.interrupts.has_new()).then_some(());
        let activity = &self.context.executors().activity;
        self.context.within(time, self.context.until(activity, is_interrupted)).await;
        DONE
    }

    async fn connect(&mut self, lines: Lines, starts_device: bool, timeout: &str) -> Handled {
        let partners = self.context.whole_target().partners();
        if partners.is_empty() {
            return Err("error: the device has no link".into());
        }
        let (rate, mut starts) = (&lines.text, Vec::new());
        for (link, _) in &partners {
            let clock = format!("TB_SPWR_CTRL[{link}] LINKCLOCK FAST {rate}");
            starts.extend((!rate.is_empty()).then_some(clock));
            starts.push(format!("TB_SPWR_CTRL[{link}] LINKDISABLE OFF"));
            starts.push(format!("TB_SPWR_CTRL[{link}] LINKSTART ON"));
        }
        self.each_at(&lines, starts).await?;
        if starts_device {
            self.interpreter.let_links_start().await;
        }
        let checks = |check: &str| {
            let each = |(link, _): &(u32, _)| format!("TB_SPWR_STATUS[{link}] STATE {check} Run");
            partners.iter().map(each).collect::<Vec<_>>()
        };
        // A partner that is in Run at first may have yet to notice that the device has left it.
        for _ in 0..2 {
            let mut waits = checks(&format!("VAL_BECOMES {timeout} 0"));
            waits.push(format!("TB WAIT {}", span(RUN_DELAY)));
            self.each_at(&lines, waits).await?;
            let state = |slot| self.context.at(slot).link().partner().status().state;
            if partners.iter().all(|&(_, slot)| state(slot) == LinkState::Run) {
                return DONE;
            }
        }
        self.each_at(&lines, checks("VAL_NOW_EQUALS")).await.and(DONE)
    }

    /// Runs commands that all stand at the caller's own line.
    async fn each_at(&mut self, place: &Lines, commands: Vec<String>) -> Result<(), String> {
        for text in commands {
            self.script(&Lines { text, ..place.clone() }).await?;
        }
        Ok(())
    }
}

fn has_memory(target: &Target) -> bool {
    let buses = target.bus_components();
    buses.iter().any(|(_, it)| it.commands.iter().any(|command| command.names[0] == "STRICT"))
}

fn facts(device: String, target: &Target) -> Facts {
    let buses = target.bus_components().into_iter().map(|(name, syntax)| Bus {
        name: name.into(),
        component: syntax.names[0].into(),
        commands: syntax.commands.iter().map(|command| command.names[0].into()).collect(),
    });
    Facts {
        device,
        config: target.configuration().number,
        partners: target.partners().into_iter().map(|(number, _)| number).collect(),
        buses: buses.collect(),
    }
}
