//! What one file declares, as far as the edits to other files need to know.

use std::collections::HashSet;

use spwsim_device::hdl::lexer::Token;

/// All in lower case.
#[derive(Default)]
pub(crate) struct Names {
    /// Each entity, package and context, and whether using it can bring in another's operators.
    pub units: Vec<(String, bool)>,
    pub functions: HashSet<String>,
    pub protected_types: HashSet<String>,
    /// The objects of type `real`.
    pub reals: HashSet<String>,
}

impl Names {
    pub fn new(tokens: &[Token]) -> Self {
        let renames = tokens.windows(2).any(|it| it[0].is("alias") && it[1].text.starts_with('"'));
        let mut names = Self::default();
        for words in tokens.windows(3) {
            let name = |index: usize| words[index].text.to_lowercase();
            if words[0].is_any(&["entity", "package", "context"]) && words[2].is("is") {
                names.units.push((name(1), words[0].is("context") || renames));
            } else if words[0].is("function") {
                names.functions.insert(name(1));
            } else if words[1].is("is") && words[2].is("protected") {
                names.protected_types.insert(name(0));
            } else if words[1].is(":") && words[2].is("real") {
                names.reals.insert(name(0));
            }
        }
        names
    }
}
