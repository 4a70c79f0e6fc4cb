//! The template engine, with the escaping that each kind of document needs.

use minijinja::{AutoEscape, Environment, Error, Output, State, UndefinedBehavior, Value};
use spwsim_text::{Diagnostic, Source};

use super::text;

/// A user's template stops after this many instructions, so that a wrong one cannot hang.
const FUEL: u64 = 20_000_000;

macro_rules! templates {
    ($($name:literal),* $(,)?) => { &[$(($name, include_str!(concat!("../../templates/", $name)))),*] };
}

const TEMPLATES: &[(&str, &str)] = templates![
    "sv/macros",
    "sv/addresses",
    "sv/bundles",
    "sv/block",
    "sv/core",
    "sv/top",
    "sv/bench",
    "vhdl/macros",
    "vhdl/addresses",
    "vhdl/bundles",
    "vhdl/block",
    "vhdl/core",
    "vhdl/top",
    "vhdl/bench",
    "header",
    "constants",
    "systemrdl",
    "device",
    "page.html",
    "register_map.html",
    "register_description.html",
    "register_map.md",
    "register_description.md",
];

pub(super) struct Engine(Environment<'static>);

fn escaping(name: &str) -> AutoEscape {
    let name = name.to_lowercase();
    match name.trim_end_matches(".j2").trim_end_matches(".jinja").rsplit('.').next() {
        Some("html" | "htm" | "xhtml" | "xml") => AutoEscape::Html,
        Some("md" | "markdown") => AutoEscape::Custom("markdown"),
        _ => AutoEscape::None,
    }
}

fn format(out: &mut Output, state: &State, value: &Value) -> Result<(), Error> {
    match (state.auto_escape(), value.as_str().filter(|_| !value.is_safe())) {
        (AutoEscape::Custom(_), Some(text)) => Ok(out.write_str(&text::markdown(text))?),
        (AutoEscape::Custom(_), None) => Ok(write!(out, "{value}")?),
        (AutoEscape::Html, Some(text)) => {
            minijinja::escape_formatter(out, state, &text::line(text).into())
        }
        _ => minijinja::escape_formatter(out, state, value),
    }
}

impl Engine {
    pub fn new() -> Self {
        let mut engine = Environment::new();
        engine.set_trim_blocks(true);
        engine.set_keep_trailing_newline(true);
        engine.set_undefined_behavior(UndefinedBehavior::Strict);
        engine.set_auto_escape_callback(escaping);
        engine.set_formatter(format);
        engine.add_filter("comment", |text: &str| text::comment(text));
        engine.add_filter("markdown", |text: &str| text::markdown(text));
        engine.add_filter("quoted", |text: &str| serde_json::Value::from(text).to_string());
        engine.add_filter("rdl_string", |text: &str| text::rdl_string(text));
        engine.add_filter("digits", |value: u64, width: u8| {
            format!("{value:00$X}", usize::from(width).div_ceil(4))
        });
        engine.add_filter("binary", |value: u64, width: u8| {
            format!("{value:00$b}", usize::from(width))
        });
        for (name, text) in TEMPLATES {
            engine.add_template(name, text).expect("the built-in templates are valid");
        }
        Self(engine)
    }

    pub fn built_in(&self, name: &str, context: &Value) -> String {
        let rendered = self.0.get_template(name).and_then(|template| template.render(context));
        let text =
            rendered.unwrap_or_else(|error| panic!("the template {name} is at fault: {error:#}"));
        text.trim_start_matches('\n').to_owned()
    }

    pub fn users(&self, template: &Source, context: &Value) -> Result<String, Diagnostic> {
        let mut engine = self.0.clone();
        engine.set_fuel(Some(FUEL));
        let name = template.path().to_string_lossy();
        engine.render_named_str(&name, template.text(), context).map_err(|error| {
            let detail = error.detail().map_or(String::new(), |detail| format!(": {detail}"));
            template.error(error.line().unwrap_or(1) as u32, 1, format!("{}{detail}", error.kind()))
        })
    }
}
