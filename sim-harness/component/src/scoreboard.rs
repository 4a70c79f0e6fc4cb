//! Queues of expected words, against which received words are checked.

use std::cell::RefCell;
use std::collections::{BTreeMap, VecDeque};
use std::rc::Rc;

use spwsim_kernel::Level;
use spwsim_kernel::journal::{CaseId, line_of};
use spwsim_protocol::Time;
use spwsim_script::Place;

use crate::failure::Failure;
use crate::framework::{Call, Context};
use crate::logging::{Filter, LogId};
use crate::settings::{Bounds, Form, Setting, Settings};
use crate::time::span;

const MISMATCH_LEVEL: Setting = Setting::level("mismatch_alert_level", Level::Error);
pub(crate) const LOSSY: Setting = Setting::switch("allow_lossy", false);
pub(crate) const OUT_OF_ORDER: Setting = Setting::switch("allow_out_of_order", false);
const GARBAGE: Setting = Setting::switch("ignore_initial_garbage", false);
const OVERDUE: Setting = Setting::new("overdue_check_time_limit", Form::Time, 0);
const OVERDUE_LEVEL: Setting = Setting::level("overdue_check_alert_level", Level::Error);
const BOUNDS: Bounds =
    Bounds::new(["count_max", "count_threshold", "count_threshold_severity"], 1000, 950);
pub(crate) const SETTINGS: &[&[Setting]] =
    &[&[MISMATCH_LEVEL, LOSSY, OUT_OF_ORDER, GARBAGE, OVERDUE, OVERDUE_LEVEL], &BOUNDS.0];

#[derive(Clone, Copy)]
pub(crate) enum Counter {
    Entered,
    Pending,
    Match,
    Mismatch,
    Drop,
    InitialGarbage,
    Delete,
    Overdue,
}

pub(crate) const COUNTERS: &[&str] = &[
    "ENTERED",
    "PENDING",
    "MATCH",
    "MISMATCH",
    "DROP",
    "INITIAL_GARBAGE",
    "DELETE",
    "OVERDUE_CHECK",
];

pub(crate) struct Item {
    pub value: u64,
    mask: u64,
    pub tag: String,
    source: String,
    /// Counts from 1, in the order of entry.
    pub entry: u64,
    since: Time,
    case: CaseId,
    place: Place,
}

impl Item {
    fn describe(&self) -> String {
        let noted = |label, text: &str| {
            if text.is_empty() { String::new() } else { format!(", {label} {text}") }
        };
        let Self { value, entry, .. } = self;
        let (tag, source) = (noted("tag", &self.tag), noted("from", &self.source));
        format!("{value:02X} (entry {entry}{tag}{source}, {})", line_of(&self.place))
    }
}

type Comparison = Box<dyn Fn(u64, u64) -> bool>;

/// A queue of expected words. Those left at the end of the script fail it.
#[derive(Default)]
pub struct Scoreboard {
    name: String,
    pub(crate) settings: Settings,
    pub(crate) filter: Filter,
    pub(crate) disabled: std::cell::Cell<bool>,
    pub(crate) items: RefCell<VecDeque<Item>>,
    pub(crate) counters: RefCell<[u64; COUNTERS.len()]>,
    comparison: RefCell<Option<Comparison>>,
}

#[derive(Default)]
struct Scoreboards(RefCell<BTreeMap<String, Rc<Scoreboard>>>);

impl Context {
    /// The scoreboard of that name, made on first use.
    pub fn scoreboard(&self, name: &str) -> Rc<Scoreboard> {
        let all = self.shared::<Scoreboards>();
        let mut all = all.0.borrow_mut();
        let make = |name: &String| {
            let scoreboard = Rc::new(Scoreboard { name: name.clone(), ..Scoreboard::default() });
            let (kept, context) = (scoreboard.clone(), self.clone());
            self.at_end(move || kept.conclude(&context));
            scoreboard
        };
        all.entry(name.to_ascii_uppercase()).or_insert_with_key(make).clone()
    }
}

impl Scoreboard {
    /// Decides a match from the expected and the received word, in place of equality.
    pub fn compare_with(&self, matches: impl Fn(u64, u64) -> bool + 'static) {
        self.comparison.replace(Some(Box::new(matches)));
    }

    pub(crate) fn count(&self, counter: Counter, more: usize) {
        self.counters.borrow_mut()[counter as usize] += more as u64;
    }

    pub(crate) fn counts(&self) -> [u64; COUNTERS.len()] {
        let mut counts = *self.counters.borrow();
        counts[Counter::Pending as usize] = self.items.borrow().len() as u64;
        counts
    }

    pub(crate) fn report(&self) -> String {
        let counts = COUNTERS.iter().zip(self.counts());
        counts
            .map(|(name, count)| format!("{} {count}", name.to_lowercase()))
            .collect::<Vec<_>>()
            .join(", ")
    }

    pub(crate) fn log(&self, context: &Context, id: LogId, text: impl std::fmt::Display) {
        if self.filter.allows(id) {
            context.log(format_args!("{id} SCOREBOARD[{}]: {text}", self.name));
        }
    }

    /// Adds a word at the end of the queue.
    pub fn add_expected(&self, call: &Call, value: u64) {
        self.insert(call, usize::MAX, value);
    }

    /// The command's `MASK`, `TAG` and `SOURCE` options go with the word.
    pub(crate) fn insert(&self, call: &Call, position: usize, value: u64) {
        if self.disabled.get() {
            return self.log(
                call,
                LogId::CTRL,
                format_args!("disabled, so {value:02X} is not expected"),
            );
        }
        let (command, held) = (call.command(), self.items.borrow().len());
        let (room, alert) = BOUNDS.admit(&self.settings, held as u64);
        alert
            .into_iter()
            .for_each(|alert| call.fail(alert.about(format_args!("SCOREBOARD[{}]", self.name))));
        if room {
            self.count(Counter::Entered, 1);
            let item = Item {
                value,
                mask: command.optional_integer("MASK").unwrap_or(u64::MAX),
                tag: command.text("TAG").into(),
                source: command.text("SOURCE").into(),
                entry: self.counters.borrow()[Counter::Entered as usize],
                since: call.now(),
                case: call.order.case,
                place: command.place.clone(),
            };
            self.items.borrow_mut().insert(position.min(held), item);
            self.log(call, LogId::DATA, format_args!("expects {value:02X}"));
        }
    }

    /// Checks a received word, and consumes the item that it answers.
    pub fn check_received(&self, call: &Call, value: u64) {
        if self.disabled.get() {
            return self.log(
                call,
                LogId::CTRL,
                format_args!("disabled, so {value:02X} is not checked"),
            );
        }
        let Self { settings, name, .. } = self;
        let alert = |level, text| {
            call.fail(Failure::at(settings.level(level), format!("SCOREBOARD[{name}]: {text}")))
        };
        let (comparison, tag) = (self.comparison.borrow(), call.command().text("TAG"));
        let matches = |item: &Item| {
            let equal = (item.value ^ value) & item.mask == 0;
            comparison.as_ref().map_or(equal, |matches| matches(item.value, value))
                && (tag.is_empty() || tag == item.tag)
        };
        let searches = settings.is_on(LOSSY) || settings.is_on(OUT_OF_ORDER);
        let mut items = self.items.borrow_mut();
        let Some(position) =
            items.iter().take(if searches { usize::MAX } else { 1 }).position(matches)
        else {
            if settings.is_on(GARBAGE) && self.counters.borrow()[Counter::Match as usize] == 0 {
                return self.count(Counter::InitialGarbage, 1);
            }
            self.count(Counter::Mismatch, 1);
            let expected = match items.len() {
                0 => "nothing".into(),
                pending if searches => format!("one of {pending} pending items"),
                _ => items.pop_front().map(|item| item.describe()).unwrap_or_default(),
            };
            return alert(MISMATCH_LEVEL, format!("expected {expected}, got {value:02X}"));
        };
        let item = items.remove(position).expect("it was just found");
        if settings.is_on(LOSSY) {
            self.count(Counter::Drop, items.drain(..position).len());
        }
        self.count(Counter::Match, 1);
        let (limit, waited) = (settings.get(OVERDUE), call.now() - item.since);
        if limit > 0 && waited > limit {
            self.count(Counter::Overdue, 1);
            let (waited, limit) = (span(waited), span(limit));
            return alert(
                OVERDUE_LEVEL,
                format!("{} is overdue: it took {waited}, over {limit}", item.describe()),
            );
        }
        call.journal().count_check(item.case);
        self.log(call, LogId::DATA, format_args!("{value:02X} matches entry {}", item.entry));
    }

    fn conclude(&self, context: &Context) {
        self.log(context, LogId::CTRL, self.report());
        let items = self.items.borrow();
        if let Some(oldest) = items.front() {
            let scope = format!("SCOREBOARD[{}]", self.name);
            let message = format!(
                "{scope}: {} expected items never came, first {}",
                items.len(),
                oldest.describe()
            );
            let mut journal = context.journal();
            journal.alert(
                context.elapsed(),
                oldest.case,
                &oldest.place,
                (Level::Error, &scope),
                message,
            );
        }
    }
}
