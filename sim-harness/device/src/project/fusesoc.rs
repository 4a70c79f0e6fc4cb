//! FuseSoC's core files, in CAPI 2.

use std::path::Path;

use spwsim_text::Diagnostic;
use spwsim_text::yaml::Node;

use super::listing::{Listing, beside, files_under};

/// The text of an entry while no flag is set, unless it is then left out.
fn without_flags(node: &Node) -> Option<&str> {
    let text = node.text().ok()?.trim();
    let Some((flag, inner)) = text.split_once('?') else { return Some(text) };
    flag.starts_with('!').then(|| inner.trim_matches(['(', ')', ' ']))
}

/// The entries under a key and under its `_append` twin.
fn entries<'a>(map: &'a Node, key: &str) -> impl Iterator<Item = &'a Node> {
    [map.get(key), map.get(&format!("{key}_append"))].into_iter().flatten().flat_map(Node::items)
}

pub(super) fn read(core: &Path, listing: &mut Listing) -> Result<(), Diagnostic> {
    let root = Node::read(core, &[])?;
    let filesets = root.get("filesets").ok_or_else(|| {
        root.error("this core file has no `filesets`").with_help("only CAPI 2 is read")
    })?;
    let target = root.get("targets").and_then(|targets| targets.get("default"));
    let is_used = |name: &str| {
        let mut used = target.into_iter().flat_map(|target| entries(target, "filesets"));
        target.is_none() || used.any(|entry| without_flags(entry) == Some(name))
    };
    for (name, fileset) in filesets.entries()? {
        if is_used(name.text()?) {
            let needed = entries(fileset, "depend").filter_map(without_flags);
            needed.into_iter().try_for_each(|name| read_dependency(core, name, &root, listing))?;
            entries(fileset, "files").try_for_each(|file| add(core, file, fileset, listing))?;
        }
    }
    let Some(target) = target else { return Ok(()) };
    listing.top = entries(target, "toplevel").find_map(without_flags).map(Into::into);
    for setting in entries(target, "parameters").filter_map(without_flags) {
        let (name, value) = setting.split_once('=').unzip();
        let name = name.unwrap_or(setting);
        let declared = |key| root.get("parameters")?.get(name)?.get(key)?.text().ok();
        match value.or(declared("default")).filter(|_| declared("paramtype") == Some("vlogdefine"))
        {
            None | Some("false") => {}
            Some("true") => listing.defines.push(format!("{name}=1")),
            Some(value) => listing.defines.push(format!("{name}={value}")),
        }
    }
    Ok(())
}

/// A file is its path, or a map from its path to what differs from its set.
fn add(core: &Path, file: &Node, fileset: &Node, listing: &mut Listing) -> Result<(), Diagnostic> {
    let (name, own) = match file.is_map() {
        true => file.entries()?.first().map_or((file, None), |(name, own)| (name, Some(own))),
        false => (file, None),
    };
    let Some(text) = without_flags(name) else { return Ok(()) };
    let setting = |key| own.and_then(|own| own.get(key)).or(fileset.get(key));
    let path = beside(core, text);
    if setting("is_include_file").is_some_and(|node| node.boolean() == Ok(true)) {
        listing.headers.insert(path);
        return Ok(());
    }
    listing.add_listed(path, setting("logical_name").and_then(|it| it.text().ok()), name.place())
}

/// Only the cores under this one's folder can be found. What another lacks shows when it is built.
fn read_dependency(
    core: &Path,
    name: &str,
    root: &Node,
    listing: &mut Listing,
) -> Result<(), Diagnostic> {
    let identity = |name: &str| {
        Vec::from_iter(
            name.trim_start_matches(['<', '>', '=', '^', '~']).split(':').take(3).map(String::from),
        )
    };
    let is_it = |file: &Path| {
        let named = |root: Node| Some(identity(root.get("name")?.text().ok()?) == identity(name));
        file.extension().is_some_and(|it| it == "core")
            && Node::read(file, &[]).ok().and_then(named).unwrap_or(false)
    };
    let files = files_under(&beside(core, "."), &root.place())?;
    files.iter().find(|file| is_it(file)).map_or(Ok(()), |file| listing.nested(file, read))
}
