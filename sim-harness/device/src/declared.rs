//! The parameters or generics that a top declares, read without elaborating it.

use std::path::Path;

use spwsim_text::{Diagnostic, Source};

use crate::hdl::outline::{Declaration, Outline, Type};
use crate::hdl::{lexer, verilog};
use crate::{Configuration, is_vhdl};

/// A parameter or generic of a core's top.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DeclaredParameter {
    /// Its name.
    pub name: String,
    /// Its default as the source writes it or, if it has none, some value of its type.
    pub value: String,
    /// Whether `value` is its default. If not, a device file must set it.
    pub has_default: bool,
}

impl Configuration {
    /// An empty configuration that no device file holds. Errors in it are blamed on `origin`.
    pub fn without_file(origin: &Path) -> Self {
        Self { device_file: origin.to_owned(), ..Self::default() }
    }

    /// The parameters or generics of `top`, in order. It needs only `top` and `sources`.
    pub fn declared_parameters(&self) -> Result<Vec<DeclaredParameter>, Diagnostic> {
        let mut outline = Outline::default();
        for path in &self.sources {
            let source = Source::read(path)?;
            if is_vhdl(path) {
                outline.add(&source, self.vhdl.library_of(path));
            } else if let Some(parameters) = of_module(source.text(), &self.top) {
                return Ok(parameters);
            }
        }
        let generics = outline.entity(&self.top).map_or(&[][..], |entity| &entity.generics);
        let declared = |generic: &Declaration| DeclaredParameter {
            name: generic.name.clone(),
            value: generic.default.clone().unwrap_or_else(|| example(&outline, &generic.subtype)),
            has_default: generic.default.is_some(),
        };
        Ok(generics.iter().map(declared).collect())
    }
}

fn example(outline: &Outline, subtype: &str) -> String {
    let tokens = lexer::tokens(subtype);
    let bound = tokens
        .get(lexer::find(&tokens, "range") + 1)
        .filter(|bound| bound.text.parse::<u32>().is_ok());
    match outline.resolve(subtype) {
        Type::Integer { .. } => bound.map_or("8", |bound| bound.text).to_owned(),
        Type::Enumeration { literals, .. } => literals.into_iter().next().unwrap_or_default(),
        Type::Array(element) => match *element {
            Type::Enumeration { literals, .. } => {
                format!("(others => {})", literals.first().map_or("", |it| it))
            }
            _ => "0".to_owned(),
        },
        Type::Real => "1.0".to_owned(),
        Type::Time => "10 ns".to_owned(),
        Type::Boolean => "false".to_owned(),
        _ => "0".to_owned(),
    }
}

fn of_module(text: &str, top: &str) -> Option<Vec<DeclaredParameter>> {
    let words = verilog::words(text);
    let start = words.windows(2).position(|pair| pair[0].1 == "module" && pair[1].1 == top)?;
    let mut parameters = Vec::new();
    // The name and the start of the value, once a parameter's `=` has been passed.
    let (mut in_list, mut open, mut depth) = (false, None, 0_u32);
    for pair in words[start..].windows(2).take_while(|pair| pair[1].1 != "endmodule") {
        let (offset, word) = pair[1];
        match word {
            "parameter" | "localparam" => (in_list, depth) = (word == "parameter", 0),
            "=" if in_list && open.is_none() => open = Some((pair[0].1, offset + 1)),
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" if depth > 0 => depth -= 1,
            "," | ")" | ";" if depth == 0 => {
                if let Some((name, from)) = open.take() {
                    let value =
                        text[from..offset].split("//").next().unwrap_or("").trim().to_owned();
                    parameters.push(DeclaredParameter {
                        name: name.to_owned(),
                        value,
                        has_default: true,
                    });
                }
                in_list &= word == ",";
            }
            _ => {}
        }
    }
    Some(parameters)
}
