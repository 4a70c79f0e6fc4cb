//! Counts and lists in words.

pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The first few names, and how many more there are.
pub(super) fn some_of<'a>(names: impl ExactSizeIterator<Item = &'a str>) -> String {
    const SHOWN: usize = 6;
    let more = names.len().saturating_sub(SHOWN);
    let shown = Vec::from_iter(names.take(SHOWN)).join(" ");
    if more == 0 { shown } else { format!("{shown} and {more} more") }
}

/// The first line of a message without its numbers, which differ between faults of one kind.
pub(super) fn shape(message: &str) -> String {
    let words = message.lines().next().unwrap_or_default().split_whitespace();
    Vec::from_iter(words.filter(|word| !word.contains(|c: char| c.is_ascii_digit()))).join(" ")
}
