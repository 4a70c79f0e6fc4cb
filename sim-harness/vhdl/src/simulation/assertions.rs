//! Finds the assertions that check generics. Unlike others, they mean something before reset.

use std::collections::HashSet;
use std::path::PathBuf;

use spwsim_device::hdl::lexer::{self, Token};
use spwsim_device::hdl::outline::Declaration;

use crate::Design;

/// The file and line of each assertion whose condition names a generic, and nothing that changes.
pub(super) fn on_generics(design: &Design) -> HashSet<(PathBuf, u32)> {
    let entities = || design.outline.entities.iter();
    let name = |declaration: &Declaration| declaration.name.to_lowercase();
    let word = |token: &Token| token.text.to_lowercase();
    let generics: HashSet<_> = entities().flat_map(|entity| &entity.generics).map(name).collect();
    let mut changing: HashSet<_> = entities().flat_map(|entity| &entity.ports).map(name).collect();
    let mut conditions = Vec::new();
    for source in design.files.iter().map(|file| &file.source) {
        let tokens = lexer::tokens(source.text());
        for (index, token) in tokens.iter().enumerate() {
            let before = |ends: &'static [&str]| {
                tokens[index + 1..].iter().take_while(|it| !it.is_any(ends))
            };
            if token.is_any(&["signal", "variable", "alias"]) {
                changing.extend(before(&[":", ";", "is"]).map(word));
            } else if token.is("assert") {
                let line = source.text()[..token.offset].matches('\n').count() as u32 + 1;
                let words: Vec<_> = before(&["report", "severity", ";"]).map(word).collect();
                conditions.push(((source.path().to_owned(), line), words));
            }
        }
    }
    changing.remove(",");
    let names = |words: &[String], set: &HashSet<String>| words.iter().any(|it| set.contains(it));
    conditions.retain(|(_, words)| names(words, &generics) && !names(words, &changing));
    conditions.into_iter().map(|(place, _)| place).collect()
}
