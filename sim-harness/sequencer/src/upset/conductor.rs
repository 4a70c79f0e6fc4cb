//! Leads a run through its phases. It acts once a microsecond, so that runs can be compared there.

use std::cell::{Cell, RefCell};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::rc::Rc;
use std::sync::Arc;

use spwsim_component::{Context, Link};
use spwsim_device::{Kind, Packets};
use spwsim_protocol::{LinkState, MICROSECOND, Period, Time};

use super::observation::{Checkpoint, Content, EOP, Mark, Observation, START, TRAFFIC, packets};
use super::senders::Senders;
use super::traffic::PROBES;
use super::watchers::{self, Log};
use super::{Experiment, Guide};
use crate::sequencer::Sequencer;

const TICK: Time = MICROSECOND;
/// There is a checkpoint at every so many ticks.
const CHECKPOINT_TICKS: usize = 4;
/// A phase that has all it waits for goes on until nothing has moved for this long.
const LINGER: Time = 2 * MICROSECOND;
/// The same, while it is not known what to wait for.
const LEARNING_LINGER: Time = 50 * MICROSECOND;
/// A link that fails is back in Run well within this, even at a second attempt.
const RESTART: Time = 80 * MICROSECOND;
/// A run ends when a channel has had this many words, and four times its own. That is more than the
/// contents of a large FIFO whose pointer has jumped.
const FLOOD: usize = 20_000;
/// The divider of the shipped transmitter, which then sends about as fast as the partner.
const SHIPPED_DIVIDER: u64 = 3;

/// Where a phase stands.
#[derive(Default, Hash)]
struct Progress {
    phase: usize,
    start: Time,
    /// How many of its items have been sent.
    released: usize,
    /// A count that changes whenever anything moves, and when it last did.
    moved: usize,
    last_moved: Time,
    longest_gap: Time,
    /// When a link that should be in Run was last seen not to be.
    last_down: Time,
}

pub(super) struct Conductor {
    context: Context,
    experiment: Arc<Experiment>,
    guide: Guide,
    links: Vec<Link>,
    log: Rc<Log>,
    senders: Senders,
    observation: RefCell<Observation>,
    /// The partners' states at the last tick.
    states: RefCell<Vec<LinkState>>,
    ticks: Cell<usize>,
    /// How many words of each channel have been looked through for wrong data.
    judged: RefCell<Vec<usize>>,
    is_script_running: Rc<Cell<bool>>,
}

fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

impl Conductor {
    pub fn new(context: &Context, experiment: &Arc<Experiment>, guide: Guide) -> Self {
        let all = context.link().siblings();
        Self {
            context: context.clone(),
            experiment: experiment.clone(),
            guide,
            links: (0..all.count()).map(|link| all.clone().into_link(link)).collect(),
            log: Rc::new(Log::new(experiment.channels.len())),
            senders: Senders::new(context),
            observation: RefCell::default(),
            states: RefCell::new(vec![LinkState::ErrorReset; all.count()]),
            ticks: Cell::new(0),
            judged: RefCell::new(vec![0; experiment.channels.len()]),
            is_script_running: Rc::default(),
        }
    }

    pub fn take_observation(&self) -> Observation {
        Observation {
            words: self.log.words.take(),
            signs: self.log.signs.get(),
            ..self.observation.take()
        }
    }

    pub async fn conduct(&self) {
        let context = &self.context;
        self.observation.borrow_mut().time_zero = context.now();
        self.observation.borrow_mut().first_starts = vec![None; self.links.len()];
        watchers::start(context, &self.log);
        self.senders.start();
        if self.experiment.script.is_none() {
            self.start_links();
            let pins = context.pins();
            let divider =
                pins.signal("TXRATE").filter(|_| context.target().configuration().shipped_rtl);
            divider.inspect(|divider| pins.set(divider, SHIPPED_DIVIDER));
            let period = Period::new(self.experiment.traffic.bit);
            self.links
                .iter()
                .for_each(|it| it.configure_partner(|settings| settings.run_period = period));
        }
        for setup in &context.target().late_setups {
            Sequencer::for_own_device(context).set_up(setup).await;
        }
        for phase in START..=TRAFFIC + PROBES {
            let Some(is_complete) = self.run_phase(phase).await else { return };
            if phase > TRAFFIC && is_complete && self.guide.reference.is_some() {
                return;
            }
        }
        if self.guide.reference.is_none() && self.experiment.channels.iter().any(|it| it.is_endless)
        {
            // A run that an upset has made longer is held against what comes in this time.
            context.sleep(4 * context.elapsed() + 4 * self.experiment.patience).await;
        }
    }

    fn is_source(&self) -> bool {
        self.context.target().configuration().packets == Some(Packets::Source)
    }

    fn start_links(&self) {
        let pins = self.context.pins();
        for (signal, level) in [("LINK_START", 1), ("AUTO_START", 1), ("LINK_DISABLE", 0)] {
            pins.set_if_mapped(signal, level);
        }
        for link in &self.links {
            link.configure_partner(|settings| (settings.start, settings.disable) = (true, false));
        }
    }

    fn start_script(&self) {
        let Some((program, unit)) = self.experiment.script.clone() else { return };
        let (context, is_running) = (self.context.clone(), self.is_script_running.clone());
        is_running.set(true);
        self.context.spawn(async move {
            Sequencer::new(&context).run(&program, &program.units()[unit]).await;
            is_running.set(false);
        });
    }

    fn set_reading(&self, reads: bool) {
        if self.log.is_reading.replace(reads) != reads {
            self.senders.let_host_read(reads);
            for link in self.links.iter().filter(|_| reads) {
                while link.with_partner(|partner, _| partner.read()).is_some() {}
            }
        }
    }

    /// Says whether all that it waited for has come. `None` if the whole run is over.
    async fn run_phase(&self, phase: usize) -> Option<bool> {
        let (context, has_script) = (&self.context, self.experiment.script.is_some());
        let plan = &self.experiment.traffic.phases[phase];
        let start = context.now();
        let mut progress = Progress { phase, start, last_moved: start, ..Progress::default() };
        if has_script && phase == START {
            return Some(self.mark(&progress, true));
        } else if has_script && phase == TRAFFIC {
            self.run_script(&mut progress).await?;
            progress.released = plan.items.len();
        }
        loop {
            let (now, elapsed) = (context.now(), context.now() - start);
            let is_paused = plan.pause.contains(&elapsed) && !has_script;
            self.set_reading(!is_paused);
            for item in plan.items[progress.released..].iter().take_while(|it| it.time <= elapsed) {
                self.senders.send(item);
                progress.released += 1;
            }
            let is_under_way = is_paused || progress.released < plan.items.len();
            if is_under_way {
                progress.last_moved = now;
            }
            self.tick(&mut progress).await?;
            let ending = match &self.guide.reference {
                _ if is_under_way => None,
                Some(reference) => self.ending(&progress, reference),
                None => self.ending_while_learning(&progress),
            };
            if let Some(is_complete) = ending {
                return Some(self.mark(&progress, is_complete));
            }
        }
    }

    /// Waits for the script to end, unless it is long overdue and nothing moves.
    async fn run_script(&self, progress: &mut Progress) -> Option<()> {
        self.start_script();
        let (context, patience) = (&self.context, self.experiment.patience);
        let length =
            self.guide.reference.as_ref().map(|it| it.marks[TRAFFIC].time - progress.start);
        while self.is_script_running.get() {
            self.tick(progress).await?;
            let (spent, still) =
                (context.now() - progress.start, context.now() - progress.last_moved);
            if length.is_some_and(|it| {
                spent > 30 * it + patience || (spent > 2 * it && still > patience)
            }) {
                context.report("the script has timed out: it took much longer than with no upset");
                // What it still sent would get in among the probes.
                context.journal().stop(context.elapsed());
                break;
            }
        }
        (progress.last_moved, progress.longest_gap) = (context.now(), 0);
        self.start_links();
        Some(())
    }

    fn mark(&self, progress: &Progress, is_complete: bool) -> bool {
        self.observation.borrow_mut().marks.push(Mark {
            time: self.context.now(),
            is_complete,
            lengths: self.log.lengths(),
            signs: self.log.signs.get(),
            running: self.states.borrow().iter().map(|state| *state == LinkState::Run).collect(),
            longest_gap: progress.longest_gap,
        });
        is_complete
    }

    /// Lets a tick pass, and takes stock. `None` if the run is over.
    async fn tick(&self, progress: &mut Progress) -> Option<()> {
        self.context.sleep(TICK).await;
        // A checkpoint needs the instant to be over. A script may be waiting for that too, and then
        // each would wait for the other.
        if self.experiment.can_rejoin() {
            self.context.tasks().let_others_run().await;
        }
        let (now, reference) = (self.context.now(), self.guide.reference.as_ref());
        for (position, last) in self.states.borrow_mut().iter_mut().enumerate() {
            let (state, monitor) =
                (self.links[position].partner().status().state, self.links[position].monitor());
            if monitor.starts() == 1 {
                let observation = &mut *self.observation.borrow_mut();
                observation.first_starts[position] =
                    Some(monitor.started_at() - observation.time_zero);
            }
            // ErrorReset lasts several ticks, so none is missed.
            let has_failed =
                std::mem::replace(last, state) != state && state == LinkState::ErrorReset;
            self.log.signs.update(|signs| signs + u64::from(has_failed));
            if state != LinkState::Run
                && reference.is_none_or(|it| it.marks[progress.phase].running[position])
            {
                progress.last_down = now;
            }
        }
        let lengths = self.log.lengths();
        let counted =
            lengths.iter().zip(&self.experiment.channels).filter(|(_, it)| !it.is_endless);
        let moved =
            counted.fold(0_usize, |sum, (length, _)| sum + length).wrapping_sub(self.backlog());
        if std::mem::replace(&mut progress.moved, moved) != moved {
            progress.longest_gap = progress.longest_gap.max(now - progress.last_moved);
            progress.last_moved = now;
        }
        let is_flooded = |reference: &Arc<Observation>| {
            let channels = lengths.iter().zip(&reference.words).zip(&self.experiment.channels);
            channels
                .filter(|(_, it)| !it.is_endless)
                .any(|((&length, clean), _)| length > 4 * clean.len() + FLOOD)
        };
        let is_over = reference.is_some_and(|it| is_flooded(it) || self.has_wrong_data(it));
        (!is_over && !self.has_rejoined(progress, lengths)).then_some(())
    }

    /// Whether a run that may end early has delivered a packet that the reference never has. Nothing
    /// can make that better or worse, unless it is an RMAP reply, which may be refused.
    fn has_wrong_data(&self, reference: &Observation) -> bool {
        if self.guide.clean.is_none()
            || self.context.target().configuration().kind == Kind::RmapTarget
        {
            return false;
        }
        let (words, mut judged) = (self.log.words.borrow(), self.judged.borrow_mut());
        self.experiment.channels.iter().enumerate().any(|(position, channel)| {
            let is_judged = channel.content == Content::Packets && !channel.is_endless;
            let mut new = packets(&words[position][judged[position]..]).filter(|_| is_judged);
            new.any(|packet| {
                judged[position] += packet.len();
                packet.len() > 1
                    && packet.ends_with(&[EOP])
                    && !packets(&reference.words[position]).any(|it| it == packet)
            })
        })
    }

    /// How many characters have yet to leave the senders.
    fn backlog(&self) -> usize {
        let in_partners = self.links.iter().map(|link| link.partner().transmit_level());
        self.senders.backlog().chain(in_partners).sum()
    }

    fn ending_while_learning(&self, progress: &Progress) -> Option<bool> {
        let (now, traffic) = (self.context.now(), &self.experiment.traffic);
        let still = now - progress.last_moved;
        if progress.phase == START {
            let is_any_up = self.states.borrow().contains(&LinkState::Run);
            return (now - progress.last_down >= LINGER || still >= traffic.boot_time)
                .then_some(is_any_up);
        }
        let (words, observation) = (self.log.words.borrow(), self.observation.borrow());
        let channels = words.iter().zip(&observation.marks[progress.phase - 1].lengths);
        let of_packets = channels
            .zip(&self.experiment.channels)
            .filter(|(_, it)| it.content == Content::Packets);
        let delivered = of_packets
            .flat_map(|((words, &from), _)| &words[from..])
            .filter(|&&it| it == EOP)
            .count();
        let is_owed = self.experiment.script.is_none()
            && delivered < traffic.phases[progress.phase].deliveries;
        let is_complete = self.backlog() == 0 && !is_owed;
        let linger =
            if self.is_source() && progress.last_down < now { LINGER } else { LEARNING_LINGER };
        (still >= if is_complete { linger } else { traffic.boot_time }).then_some(is_complete)
    }

    fn ending(&self, progress: &Progress, reference: &Observation) -> Option<bool> {
        let (now, phase) = (self.context.now(), progress.phase);
        let (still, up) = (now - progress.last_moved, now - progress.last_down);
        if still >= LINGER && up >= LINGER && self.backlog() == 0 && self.has_all(phase, reference)
        {
            return Some(true);
        }
        let mark = &reference.marks[phase];
        let length = mark.time
            - phase.checked_sub(1).map_or(reference.time_zero, |it| reference.marks[it].time);
        // What comes late is still judged, so only the last probe need be sure.
        let mut patience = 2 * mark.longest_gap + 2 * LINGER;
        if phase == START || self.is_source() {
            patience += length;
        }
        if phase == TRAFFIC + PROBES {
            patience += self.experiment.patience;
        }
        let is_given_up = still.min(up) >= patience
            || still >= patience + RESTART
            || now - progress.start >= 30 * length + 2 * patience;
        is_given_up.then_some(false)
    }

    /// Whether as much has come as in the reference; of a probe, the very same.
    fn has_all(&self, phase: usize, reference: &Observation) -> bool {
        let (words, observation) = (self.log.words.borrow(), self.observation.borrow());
        let has_all = |(channel, (words, kind)): (usize, (&Vec<u64>, &super::Channel))| {
            let wanted = reference.during(phase, channel);
            let new = &words[observation.marks.last().map_or(0, |mark| mark.lengths[channel])..];
            match (kind.is_endless, kind.content) {
                (true, Content::Packets) => {
                    phase == START || (new.len() >= wanted.len() && new.contains(&EOP))
                }
                (true, _) => true,
                _ if phase <= TRAFFIC => new.len() >= wanted.len(),
                _ => new.ends_with(wanted),
            }
        };
        words.iter().zip(&self.experiment.channels).enumerate().all(has_all)
    }

    /// At a checkpoint, compares all that decides the rest of the run with the clean run's. The data
    /// that has come decides nothing until the probes.
    fn has_rejoined(&self, progress: &Progress, lengths: Vec<usize>) -> bool {
        let tick = self.ticks.replace(self.ticks.get() + 1);
        let is_due = tick.is_multiple_of(CHECKPOINT_TICKS) && progress.phase <= TRAFFIC;
        let Some(fingerprint) =
            self.guide.fingerprint.as_ref().filter(|_| is_due && self.experiment.can_rejoin())
        else {
            return false;
        };
        let open = Vec::from_iter((0..lengths.len()).map(|channel| self.log.is_in_packet(channel)));
        let marks =
            Vec::from_iter(self.observation.borrow().marks.iter().map(|it| it.lengths.clone()));
        let backlog = Vec::from_iter(self.senders.backlog());
        let progress = hash((progress, &lengths, open, marks, backlog, self.log.signs.get()));
        let partners = || {
            let describe = |link: &Link| {
                let (partner, monitor) = (link.partner(), link.monitor());
                let (sent, received) = (monitor.sent(), monitor.received());
                let counts = (monitor.starts(), sent.total, sent.counts, received.counts);
                format!("{:?} {counts:?}", *partner)
            };
            hash(Vec::from_iter(self.links.iter().map(describe)))
        };
        let mut observation = self.observation.borrow_mut();
        let Some(clean) = &self.guide.clean else {
            let checkpoint = |model| Checkpoint { progress, model, partners: partners(), lengths };
            observation.checkpoints.extend(fingerprint().map(checkpoint));
            return false;
        };
        let is_same = |it: &&Checkpoint| {
            it.progress == progress && Some(it.model) == fingerprint() && it.partners == partners()
        };
        let Some(checkpoint) = clean.checkpoints.get(tick / CHECKPOINT_TICKS).filter(is_same)
        else {
            return false;
        };
        for (channel, words) in self.log.words.borrow_mut().iter_mut().enumerate() {
            words.extend(&clean.words[channel][checkpoint.lengths[channel]..]);
        }
        let done = observation.marks.len();
        observation.marks.extend_from_slice(&clean.marks[done..]);
        for (own, clean) in observation.first_starts.iter_mut().zip(&clean.first_starts) {
            *own = own.or(*clean);
        }
        observation.has_rejoined = true;
        self.log.signs.set(clean.signs);
        true
    }
}
