//! `Bender.yml`.

use std::path::Path;

use spwsim_text::Diagnostic;
use spwsim_text::yaml::Node;

use super::listing::{Listing, beside};

/// The targets that are taken to be set.
const TARGETS: [&str; 3] = ["rtl", "simulation", "verilator"];

pub(super) fn read(manifest: &Path, listing: &mut Listing) -> Result<(), Diagnostic> {
    let root = Node::read(manifest, &[])?;
    let dependencies = root.get("dependencies").filter(|node| node.is_map());
    for (_, dependency) in dependencies.map_or(Ok(&[][..]), Node::entries)? {
        // Those from git are not fetched. What they hold shows as missing if the top needs it.
        if let Some(folder) = dependency.get("path") {
            listing.nested(&beside(manifest, folder.text()?).join("Bender.yml"), read)?;
        }
    }
    add_folders(manifest, root.get("export_include_dirs"), listing)?;
    let sources =
        root.get("sources").ok_or_else(|| root.error("this manifest has no `sources`"))?;
    sources.items().iter().try_for_each(|entry| add(manifest, entry, listing))
}

fn add_folders(
    manifest: &Path,
    list: Option<&Node>,
    listing: &mut Listing,
) -> Result<(), Diagnostic> {
    for folder in list.into_iter().flat_map(Node::items) {
        listing.include_dirs.insert(beside(manifest, folder.text()?));
    }
    Ok(())
}

/// An entry is a file, or a group of entries.
fn add(manifest: &Path, entry: &Node, listing: &mut Listing) -> Result<(), Diagnostic> {
    if !entry.is_map() {
        return listing.add_listed(beside(manifest, entry.text()?), None, entry.place());
    }
    if let Some(target) = entry.get("target") {
        let unreadable = || target.error("expected a target, or `all`, `any` or `not` of some");
        if !holds(target.text()?, 0).ok_or_else(unreadable)? {
            return Ok(());
        }
    }
    add_folders(manifest, entry.get("include_dirs"), listing)?;
    for (name, value) in entry.get("defines").map_or(Ok(&[][..]), Node::entries)? {
        let value = if value.is_empty() { String::new() } else { format!("={}", value.text()?) };
        listing.defines.push(format!("{}{value}", name.text()?));
    }
    let mut inner = entry.get("files").into_iter().flat_map(Node::items);
    inner.try_for_each(|entry| add(manifest, entry, listing))
}

/// The value of a target expression, such as `all(rtl, not(asic))`.
fn holds(expression: &str, depth: usize) -> Option<bool> {
    let expression = Some(expression.trim()).filter(|_| depth < 32)?;
    let Some((operator, rest)) = expression.split_once('(') else {
        return Some(expression == "*" || TARGETS.contains(&expression.to_lowercase().as_str()));
    };
    let mut open = 0;
    let operands = rest.strip_suffix(')')?.split(|c| {
        open += i32::from(c == '(') - i32::from(c == ')');
        c == ',' && open == 0
    });
    let values: Vec<_> = operands.map(|one| holds(one, depth + 1)).collect::<Option<_>>()?;
    match operator.trim() {
        "all" | "" => Some(!values.contains(&false)),
        "any" => Some(values.contains(&true)),
        "not" => Some(!values.contains(&true)),
        _ => None,
    }
}
