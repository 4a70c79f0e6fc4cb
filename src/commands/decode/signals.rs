//! Finds the data and strobe wires among a capture's signals.

use spwsim_script::{Diagnostic, nearest};

use super::{Decode, file_error};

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

/// A name's scope, and the rest in lower case.
fn split(name: &str) -> (&str, String) {
    let (scope, leaf) = name.rsplit_once('.').unwrap_or(("", name));
    (scope, leaf.trim().to_lowercase())
}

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

fn depth(name: &str) -> usize {
    name.matches('.').count()
}

impl Decode {
    /// The positions in `names` of one direction's two wires, or of both directions'.
    pub(super) fn pairs(&self, names: &[String]) -> Result<Vec<[usize; 2]>, Diagnostic> {
        if let Some((data, strobe)) = self.data.as_ref().zip(self.strobe.as_ref()) {
            let pair = [self.named(names, data)?, self.named(names, strobe)?];
            let same = || file_error(&self.file, "--data and --strobe name the same signal");
            return if pair[0] == pair[1] { Err(same()) } else { Ok(vec![pair]) };
        }
        let mut order: Vec<usize> = (0..names.len()).collect();
        order.sort_by_cached_key(|&index| (depth(&names[index]), split(&names[index]).0));
        let mut pairs = Vec::new();
        for scope in order.chunk_by(|&left, &right| split(&names[left]).0 == split(&names[right]).0)
        {
            // The wires at the top show again inside every module that they pass through.
            if pairs.first().is_some_and(|&[data, _]: &[usize; 2]| {
                depth(&names[data]) < depth(&names[scope[0]])
            }) {
                break;
            }
            let leaves: Vec<_> =
                scope.iter().map(|&index| (index, split(&names[index]).1)).collect();
            for (data, data_name) in leaves.iter().filter(|(_, leaf)| leaf.contains('d')) {
                let twin = leaves
                    .iter()
                    .find(|(_, leaf)| leaf.contains('s') && are_twins(data_name, leaf));
                pairs.extend(twin.map(|(strobe, _)| [*data, *strobe]));
            }
        }
        if (1..=2).contains(&pairs.len()) {
            return Ok(pairs);
        }
        let listed = if pairs.is_empty() { order } else { pairs.concat() };
        let listed: Vec<_> =
            listed.iter().take(24).map(|&index| format!("{:.60}", names[index])).collect();
        Err(file_error(&self.file, "cannot tell which signals are the data and the strobe")
            .with_help(format!(
                "name them with --data and --strobe; there are {}",
                listed.join(", ")
            )))
    }

    fn named(&self, names: &[String], wanted: &str) -> Result<usize, Diagnostic> {
        let tail = format!(".{}", wanted.to_lowercase());
        let fits = |index: &usize| format!(".{}", names[*index].to_lowercase()).ends_with(&tail);
        let mut found: Vec<usize> = (0..names.len()).filter(fits).collect();
        found.sort_by_key(|&index| depth(&names[index]));
        match found[..] {
            [first, second, ..]
                if depth(&names[first]) == depth(&names[second])
                    && names[first] != names[second] =>
            {
                let message = format!("`{wanted}` could be {} or {}", names[first], names[second]);
                Err(file_error(&self.file, message).with_help("give more of its path"))
            }
            [first, ..] => Ok(first),
            [] => {
                let guess = nearest(
                    wanted,
                    names.iter().map(|name| name.rsplit('.').next().unwrap_or(name)),
                );
                Err(file_error(&self.file, format!("no signal is named `{wanted}`"))
                    .with_help(format!("did you mean `{}`?", guess.unwrap_or_default())))
            }
        }
    }
}
