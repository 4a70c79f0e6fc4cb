//! Rewrites what people type but YAML refuses or misreads. Every line keeps its number.

/// Turns indenting tabs into blanks, and quotes the values in the blocks under `verbatim` keys.
pub(super) fn prepare(text: &str, verbatim: &[&str]) -> String {
    // Where blanks indent too, nobody can say how wide a tab is; the parser then reports it.
    let tabs_only =
        text.contains("\n\t") && !text.lines().any(|line| line.starts_with(' ') && !is_blank(line));
    let mut lines: Vec<String> = text
        .lines()
        .map(|line| {
            let body =
                if tabs_only || is_blank(line) { line.trim_start_matches('\t') } else { line };
            "  ".repeat(line.len() - body.len()) + body
        })
        .collect();
    let filled: Vec<usize> = (0..lines.len()).filter(|&index| !is_blank(&lines[index])).collect();
    // The indentation of the block's key, and of its entries.
    let mut block: Option<(usize, usize)> = None;
    for (position, &index) in filled.iter().enumerate() {
        let line = &lines[index];
        let next = filled.get(position + 1).map(|&next| &lines[next]);
        let next_indent = next.map_or(0, |next| indent(next));
        block = block.filter(|&(outer, _)| indent(line) > outer);
        if let Some((_, inner)) = block {
            let continued = next_indent > inner;
            if let Some(quoted) = quote(line).filter(|_| indent(line) == inner && !continued) {
                lines[index] = quoted;
            }
        } else if let Some(outer) = opens_block(line, verbatim) {
            let in_braces = next.is_some_and(|next| next.trim_start().starts_with('{'));
            block = (!in_braces).then_some((outer, next_indent));
        }
    }
    lines.join("\n") + "\n"
}

fn is_blank(line: &str) -> bool {
    without_comment(line).is_empty()
}

fn indent(line: &str) -> usize {
    line.len() - line.trim_start().len()
}

fn without_comment(text: &str) -> &str {
    let starts_comment = |&(at, _): &(usize, &str)| at == 0 || text[..at].ends_with([' ', '\t']);
    text[..text.match_indices('#').find(starts_comment).map_or(text.len(), |(at, _)| at)].trim()
}

/// The column of the key, if this line opens a verbatim block.
fn opens_block(line: &str, verbatim: &[&str]) -> Option<usize> {
    let entry = line.trim_start_matches([' ', '-']);
    let (key, rest) = entry.split_once(':')?;
    let rest = without_comment(rest);
    let bare = rest.is_empty() || (rest.starts_with('&') && !rest.contains(' '));
    let named = verbatim.iter().any(|name| name.eq_ignore_ascii_case(key.trim()));
    (bare && named).then_some(line.len() - entry.len())
}

fn quote(line: &str) -> Option<String> {
    let (key, rest) = line.split_once(':')?;
    let value = without_comment(rest);
    let fill = matches!(value, "'0" | "'1");
    let is_yaml = value.is_empty()
        || key.trim() == "<<"
        || !rest.starts_with([' ', '\t'])
        || (value.starts_with(['"', '\'', '*']) && !fill);
    let gap = " ".repeat(indent(rest));
    (!is_yaml).then(|| format!("{key}:{gap}'{}'", value.replace('\'', "''")))
}
