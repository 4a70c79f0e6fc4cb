//! Imports run one way: between the crates, and between the top-level modules of each.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use proc_macro2::{TokenStream, TokenTree};

type Graph = BTreeMap<String, BTreeSet<String>>;

/// The crates as the table in `docs/design/architecture.md` lists them. Each may use only earlier ones.
fn documented_order() -> Vec<String> {
    let page = fs::read_to_string("docs/design/architecture.md").unwrap();
    let rows = page.lines().filter_map(|line| line.strip_prefix("| `")?.split('`').next());
    rows.filter(|name| Path::new("sim-harness").join(name).is_dir()).map(String::from).collect()
}

/// Each library crate, and those of the workspace that it or its tests use.
fn crates() -> Graph {
    let arguments = ["metadata", "--no-deps", "--offline", "--format-version", "1"];
    let output = Command::new(env!("CARGO")).args(arguments).output().unwrap();
    let metadata: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    let ours = |package: &serde_json::Value| {
        Some(package["name"].as_str()?.strip_prefix("spwsim-")?.to_owned())
    };
    let entry = |package: &serde_json::Value| {
        Some((
            ours(package)?,
            package["dependencies"].as_array()?.iter().filter_map(ours).collect(),
        ))
    };
    metadata["packages"].as_array().unwrap().iter().filter_map(entry).collect()
}

fn backward_uses(order: &[String], graph: &Graph) -> Vec<String> {
    let position = |name: &String| order.iter().position(|known| known == name);
    let uses = graph.iter().flat_map(|(user, used)| used.iter().map(move |used| (user, used)));
    let backward = uses.filter(|(user, used)| position(used) >= position(user));
    backward.map(|(user, used)| format!("{user} uses {used}")).collect()
}

#[test]
fn each_crate_uses_only_those_before_it() {
    let (mut order, crates) = (documented_order(), crates());
    assert_eq!(BTreeSet::from_iter(&order), BTreeSet::from_iter(crates.keys()));
    assert_eq!(backward_uses(&order, &crates), [""; 0]);
    order.reverse();
    assert!(backward_uses(&order, &crates).contains(&"script uses text".into()));
}

/// Adds the first name of each path that starts at the crate's root, which is `depth` modules up.
fn roots_of_paths(tokens: TokenStream, depth: usize, names: &mut BTreeSet<String>) {
    let tokens: Vec<_> = tokens.into_iter().collect();
    let word = |at: usize| tokens.get(at).map(ToString::to_string).unwrap_or_default();
    for (at, token) in tokens.iter().enumerate() {
        if let TokenTree::Group(group) = token {
            let is_module = at >= 2 && word(at - 2) == "mod";
            // A module's own tests may use what they like.
            if !is_module || word(at - 1) != "tests" {
                roots_of_paths(group.stream(), depth + usize::from(is_module), names);
            }
            continue;
        }
        let climbs = (0..).take_while(|step| word(at + 3 * step) == "super").count();
        let steps = if word(at) == "crate" { 1 } else { climbs };
        if (word(at) != "crate" && climbs != depth) || word(at + 1) != ":" {
            continue;
        }
        match tokens.get(at + 3 * steps) {
            Some(TokenTree::Group(list)) => {
                let items: Vec<_> = list.stream().into_iter().map(|it| it.to_string()).collect();
                names.extend(items.split(|it| it == ",").filter_map(|item| item.first().cloned()));
            }
            other => names.extend(other.map(ToString::to_string)),
        }
    }
}

/// The module that each name at the crate's root is re-exported from.
fn reexports(root: &str) -> BTreeMap<String, String> {
    fn walk(tree: &syn::UseTree, module: Option<String>, found: &mut BTreeMap<String, String>) {
        match (tree, module) {
            (syn::UseTree::Path(path), module) => {
                let first = Some(path.ident.to_string()).filter(|it| it != "crate" && it != "self");
                walk(&path.tree, module.or(first), found)
            }
            (syn::UseTree::Group(group), module) => {
                group.items.iter().for_each(|item| walk(item, module.clone(), found))
            }
            (syn::UseTree::Name(name), Some(module)) => {
                _ = found.insert(name.ident.to_string(), module)
            }
            (syn::UseTree::Rename(name), Some(module)) => {
                _ = found.insert(name.rename.to_string(), module)
            }
            _ => {}
        }
    }
    let mut found = BTreeMap::new();
    for item in syn::parse_file(root).unwrap().items {
        if let syn::Item::Use(used) = item {
            walk(&used.tree, None, &mut found);
        }
    }
    found
}

/// Which top-level modules each one imports. `files` are by their paths from `src`.
fn modules(root: &str, files: &[(PathBuf, String)]) -> Graph {
    let (reexports, mut graph) = (reexports(root), Graph::new());
    for (path, text) in files {
        let own = path.with_extension("").iter().next().unwrap().display().to_string();
        let depth = path.iter().count() - usize::from(path.ends_with("mod.rs"));
        let mut names = BTreeSet::new();
        roots_of_paths(text.parse().unwrap(), depth, &mut names);
        let used = names.into_iter().map(|name| reexports.get(&name).cloned().unwrap_or(name));
        graph.entry(own.clone()).or_default().extend(used.filter(|used| *used != own));
    }
    graph
}

/// What is left once every module that is on no cycle has been taken away.
fn cycles(mut graph: Graph) -> Graph {
    loop {
        let before = graph.clone();
        graph.values_mut().for_each(|used| used.retain(|one| before.contains_key(one)));
        graph.retain(|name, used| !used.is_empty() && before.values().any(|it| it.contains(name)));
        if graph == before {
            return graph;
        }
    }
}

#[test]
fn no_modules_of_a_crate_import_each_other() {
    let mut tangles = BTreeMap::new();
    let roots = glob::glob("sim-harness/*/src/lib.rs").unwrap().flatten();
    for root in roots.chain(["src/lib.rs".into()]) {
        let folder = root.parent().unwrap();
        let paths = glob::glob(&format!("{}/**/*.rs", folder.display())).unwrap().flatten();
        let read = |path: PathBuf| {
            (path.strip_prefix(folder).unwrap().to_owned(), fs::read_to_string(&path).unwrap())
        };
        let files: Vec<_> =
            paths.filter(|path| *path != root && !path.ends_with("tests.rs")).map(read).collect();
        let tangle = cycles(modules(&fs::read_to_string(&root).unwrap(), &files));
        tangles.extend((!tangle.is_empty()).then(|| (folder.to_owned(), tangle)));
    }
    let lines =
        tangles.iter().map(|(folder, tangle)| format!("{}: {tangle:?}\n", folder.display()));
    assert!(tangles.is_empty(), "\n{}", lines.collect::<String>());
}

#[test]
fn a_cycle_is_seen_through_a_reexport_and_through_super() {
    let cycle_with = |second: &str| {
        let files = [("a/inner.rs", "use crate::{Thing, c::D};"), ("b.rs", second), ("c.rs", "")];
        let graph =
            modules("pub use b::Thing;", &files.map(|(path, text)| (path.into(), text.into())));
        Vec::from_iter(cycles(graph).into_keys())
    };
    assert_eq!(cycle_with("fn f() { super::a::g() }"), ["a", "b"]);
    assert_eq!(cycle_with("fn f() { crate::c::g() } mod tests { use crate::a; }"), [""; 0]);
}
