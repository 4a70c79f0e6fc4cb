//! Finds the data and strobe wires among a capture's channels.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use spwsim_text::{Diagnostic, nearest};

use super::options::Options;
use super::rows::Channel;
use super::source::file_error;
use crate::levels::Wiring;

/// How many names an error lists.
const LISTED: usize = 24;

/// A part of a data wire's name, and what its strobe has instead.
const TWINS: [(&str, &str); 7] = [
    ("dout", "sout"),
    ("din", "sin"),
    ("data", "strobe"),
    ("data", "strb"),
    ("dat", "stb"),
    ("do", "so"),
    ("di", "si"),
];

fn are_twins(data: &str, strobe: &str) -> bool {
    let alone = |at: usize, length: usize| {
        let letter = |c: char| c.is_ascii_alphabetic();
        !data[..at].ends_with(letter) && !data[at + length..].starts_with(letter)
    };
    TWINS.into_iter().chain([("d", "s")]).any(|(old, new)| {
        let mut places =
            data.match_indices(old).filter(|(at, _)| old.len() > 2 || alone(*at, old.len()));
        places.any(|(at, _)| strobe == format!("{}{new}{}", &data[..at], &data[at + old.len()..]))
    })
}

/// One channel, or the two of a differential pair.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Wire {
    pub positive: usize,
    pub negative: Option<usize>,
}

impl Wire {
    fn single(channel: usize) -> Self {
        Self { positive: channel, negative: None }
    }

    pub fn channels(self) -> impl Iterator<Item = usize> {
        [self.positive].into_iter().chain(self.negative)
    }

    pub fn name(self, channels: &[Channel]) -> String {
        let names: Vec<_> =
            self.channels().map(|at| format!("`{:.60}`", channels[at].path())).collect();
        names.join(" less ")
    }
}

/// The data and the strobe of one direction or of two.
pub(super) struct Choice {
    pub pairs: Vec<[Wire; 2]>,
    pub wiring: Wiring,
}

pub(super) fn choose(
    file: &Path,
    options: &Options,
    channels: &[Channel],
) -> Result<Choice, Diagnostic> {
    let chooser = Chooser { file, channels };
    let given = |[data, strobe]: &[String; 2]| Ok([chooser.given(data)?, chooser.given(strobe)?]);
    let pairs = match options.wires.len() {
        0 => chooser.by_their_names()?,
        1 | 2 => options.wires.iter().map(given).collect::<Result<_, Diagnostic>>()?,
        _ => return Err(file_error(file, "a link has two directions, but more are named")),
    };
    if has_repeats(&pairs) {
        return Err(file_error(file, "--data and --strobe name the same signal"));
    }
    let data: Vec<_> = pairs.iter().map(|[data, _]| &channels[data.positive]).collect();
    let is_alike = data.len() == 2 && data[0].name == data[1].name;
    let name = |channel: &&Channel| if is_alike { channel.path() } else { channel.name.clone() };
    let mut wiring = Wiring { pairs: data.iter().map(name).collect(), ..Wiring::default() };
    for [data, strobe] in &pairs {
        let [data, strobe] = [data, strobe].map(|wire| wire.name(channels));
        wiring.notes.push(format!("data is {data}, and strobe is {strobe}"));
    }
    if let [first, second] = data[..] {
        let ways = [first, second].map(|channel| is_input(&channel.name));
        let digits = |channel: &Channel| channel.path().replace(|c: char| !c.is_ascii_digit(), "");
        let are_opposite = ways[0] != ways[1] && digits(first) == digits(second);
        wiring.is_one_link = are_opposite || ways == [None; 2] || !options.wires.is_empty();
        wiring.input =
            ways.iter().position(|&way| way == Some(true)).filter(|_| ways[0] != ways[1]);
        wiring.notes.push(match wiring.is_one_link {
            true => "the two are judged as the directions of one link".into(),
            false => "the two do not look like one link; to have them judged as one, give --data and --strobe twice".into(),
        });
    }
    Ok(Choice { pairs, wiring })
}

fn has_repeats(pairs: &[[Wire; 2]]) -> bool {
    let mut seen = HashSet::new();
    !pairs.iter().flatten().flat_map(|wire| wire.channels()).all(|channel| seen.insert(channel))
}

/// Whether a wire goes into its device or comes out, if its name tells.
fn is_input(name: &str) -> Option<bool> {
    let name = name.to_lowercase();
    let words: Vec<_> = name.split(|c: char| !c.is_alphabetic()).collect();
    let has = |wanted: &[&str]| words.iter().any(|word| wanted.contains(word));
    let either = |inward: bool, outward: bool| (inward != outward).then_some(inward);
    either(name.contains("rx"), name.contains("tx")).or_else(|| {
        either(
            has(&["in", "din", "di", "i", "datain"]),
            has(&["out", "dout", "do", "o", "dataout"]),
        )
    })
}

fn depth(channel: &Channel) -> usize {
    channel.scope.split('.').filter(|name| !name.is_empty()).count()
}

struct Chooser<'a> {
    file: &'a Path,
    channels: &'a [Channel],
}

impl Chooser<'_> {
    /// The wires among some channels, with names in lower case. `din_p` and `din_n` make one, `din`.
    fn wires(&self, among: &[usize]) -> Vec<(Wire, String)> {
        let names: Vec<_> =
            among.iter().map(|&at| (self.channels[at].name.trim().to_lowercase(), at)).collect();
        let by_name: HashMap<_, _> = names.iter().map(|(name, at)| (name.as_str(), *at)).collect();
        let wire = |(name, at): &(String, usize)| {
            let partner = name.rmatch_indices(['p', '+']).find_map(|(place, sign)| {
                let (before, after) = (&name[..place], &name[place + 1..]);
                let other = format!("{before}{}{after}", if sign == "p" { 'n' } else { '-' });
                let negative = *by_name.get(other.as_str())?;
                let whole = format!("{}{after}", before.trim_end_matches(['_', ' ']));
                (!after.starts_with(char::is_alphabetic))
                    .then_some((Wire { positive: *at, negative: Some(negative) }, whole))
            });
            partner.unwrap_or_else(|| (Wire::single(*at), name.clone()))
        };
        let mut wires: Vec<_> = names.iter().map(wire).collect();
        let negatives: HashSet<_> = wires.iter().filter_map(|(wire, _)| wire.negative).collect();
        wires.retain(|(wire, _)| !negatives.contains(&wire.positive));
        wires
    }

    fn by_their_names(&self) -> Result<Vec<[Wire; 2]>, Diagnostic> {
        let channels = self.channels;
        let mut order: Vec<usize> = (0..channels.len()).collect();
        order.sort_by_cached_key(|&at| (depth(&channels[at]), &channels[at].scope));
        let mut pairs: Vec<[Wire; 2]> = Vec::new();
        for scope in order.chunk_by(|&left, &right| channels[left].scope == channels[right].scope) {
            // The wires at the top show again inside every module that they pass through.
            let found_at = pairs.first().map(|[data, _]| depth(&channels[data.positive]));
            if found_at.is_some_and(|found_at| found_at < depth(&channels[scope[0]])) {
                break;
            }
            let wires = self.wires(scope);
            for (data, data_name) in wires.iter().filter(|(_, name)| name.contains('d')) {
                let twins = wires.iter().filter(|(_, name)| {
                    name.len().abs_diff(data_name.len()) <= 2
                        && name.contains('s')
                        && are_twins(data_name, name)
                });
                pairs.extend(twins.map(|(strobe, _)| [*data, *strobe]));
                if pairs.len() > LISTED {
                    break;
                }
            }
        }
        if (1..=2).contains(&pairs.len()) && !has_repeats(&pairs) {
            return Ok(pairs);
        }
        let mut seen = HashSet::new();
        let paired = pairs.iter().flatten().flat_map(|wire| wire.channels());
        let listed =
            if pairs.is_empty() { order } else { paired.filter(|&at| seen.insert(at)).collect() };
        let listed: Vec<_> =
            listed.iter().take(LISTED).map(|&at| format!("{:.60}", channels[at].path())).collect();
        Err(file_error(self.file, "cannot tell which signals are the data and the strobe")
            .with_help(format!(
                "name them with --data and --strobe; there are {}",
                listed.join(", ")
            )))
    }

    /// A channel, two with a minus or a comma between them, or a pair by the name that they share.
    fn given(&self, wanted: &str) -> Result<Wire, Diagnostic> {
        if let Some(channel) = self.named(wanted)? {
            return Ok(Wire::single(channel));
        }
        for (at, _) in wanted.match_indices(['-', ',']) {
            let sides = (self.named(wanted[..at].trim())?, self.named(wanted[at + 1..].trim())?);
            if let (Some(positive), negative @ Some(_)) = sides {
                return Ok(Wire { positive, negative });
            }
        }
        let mut wires = self.wires(&Vec::from_iter(0..self.channels.len()));
        wires.retain(|(_, name)| name.eq_ignore_ascii_case(wanted));
        if let [(wire, _)] = wires[..] {
            return Ok(wire);
        }
        let guess = nearest(wanted, self.channels.iter().map(|channel| channel.name.as_str()));
        let error = file_error(self.file, format!("no signal is named `{wanted}`"));
        Err(error.with_help(format!("did you mean `{}`?", guess.unwrap_or_default())))
    }

    /// The channel with that name, or else with that end to its path, or else in that column.
    fn named(&self, wanted: &str) -> Result<Option<usize>, Diagnostic> {
        let lower = wanted.to_lowercase();
        let rank = |channel: &Channel| {
            let path = channel.path().to_lowercase();
            let before = [path.as_str(), without_unit(&path)].into_iter().find_map(|path| {
                path.strip_suffix(&lower)
                    .filter(|rest| rest.is_empty() || rest.ends_with(['.', '/', '|']))
            });
            match before {
                Some(before) => Some((usize::from(!before.is_empty()), depth(channel))),
                None => (channel.number.is_some() && channel.number == wanted.parse().ok())
                    .then_some((2, 0)),
            }
        };
        let channels = self.channels.iter().enumerate();
        let mut found: Vec<_> =
            channels.filter_map(|(at, channel)| Some((rank(channel)?, at))).collect();
        found.sort_unstable();
        match found[..] {
            [(rank, first), (next, second), ..] if rank == next => {
                let [first, second] = [first, second].map(|at| self.channels[at].path());
                let message = format!("`{wanted}` could be {first} or {second}");
                Err(file_error(self.file, message)
                    .with_help("give more of its path, or its column's number"))
            }
            _ => Ok(found.first().map(|&(_, at)| at)),
        }
    }
}

/// `ch1` from `ch1 (v)`, `ch1 [mv]` or `ch1 in v`.
fn without_unit(name: &str) -> &str {
    let units = ["(v)", "[v]", "(mv)", "[mv]", " in v", " in mv"];
    units.into_iter().find_map(|unit| name.strip_suffix(unit)).unwrap_or(name).trim_end()
}
