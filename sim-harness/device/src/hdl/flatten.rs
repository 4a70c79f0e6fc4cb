//! Gives a SystemVerilog top whose ports are arrays, structs or interfaces plain vectors instead.
//!
//! In the tools' copy of the sources the top is renamed, and a generated module of its name holds
//! it. That module stands on the line of the top's header, so no line number moves.

use std::collections::BTreeSet;
use std::fmt::Write;

use indexmap::IndexSet;

use super::declarations::{
    Definition, Header, Signal, bracketed, definition, find_type, first_word, parameters, signals,
    split, statements, unit,
};
use super::verilog::words;

/// How deep types may be nested.
const DEPTH_LIMIT: u32 = 16;

/// The words of a built-in type.
const BUILT_IN: [&str; 14] = [
    "wire", "var", "tri", "logic", "reg", "bit", "byte", "shortint", "int", "longint", "integer",
    "signed", "unsigned", "",
];

/// What a device file says of the ports.
pub struct Usage {
    /// The ports under `inputs`.
    pub inputs: BTreeSet<String>,
    /// Every name in its mapping and its buses. With none, it is yet to be written.
    pub names: BTreeSet<String>,
}

impl Usage {
    /// A packed struct is a vector as it is, and stays one unless the file names its fields.
    fn splits(&self, name: &str, fields: &[Signal]) -> bool {
        let is_field = |word: &String| {
            let rest = word.strip_prefix(name).and_then(|rest| rest.strip_prefix('_'));
            rest.is_some_and(|rest| {
                rest.is_empty() || fields.iter().any(|it| rest.starts_with(&it.name))
            })
        };
        self.names.is_empty() || !self.names.contains(name) && self.names.iter().any(is_field)
    }
}

/// The sources with such a module in them, or `None` if the top needs none or cannot be read.
pub fn flatten(texts: &[&str], top: &str, usage: &Usage) -> Option<Vec<String>> {
    let find = |(file, text): (usize, &&str)| Some((file, unit(text, "module", top)?));
    let (file, (offset, header, _)) = texts.iter().enumerate().find_map(find)?;
    let inner = format!("spwsim_{top}");
    let module = Generator::new(texts, &header, usage).module(top, &inner, &header)?;
    let rename = |text: &str| replace_names(text, &|name| (name == top).then(|| inner.clone()));
    let rewrite = |(index, text): (usize, &&str)| match index == file {
        true => rename(&text[..offset]) + &module + &rename(&text[offset..]),
        false => rename(text),
    };
    Some(texts.iter().enumerate().map(rewrite).collect())
}

fn replace_names(text: &str, new: &dyn Fn(&str) -> Option<String>) -> String {
    let (mut result, mut done) = (String::new(), 0);
    for (at, word) in words(text) {
        if let Some(name) =
            new(word).filter(|_| !text[..at].ends_with(['.', '`']) && !text[..at].ends_with("::"))
        {
            result += &text[done..at];
            result += &name;
            done = at + word.len();
        }
    }
    result + &text[done..]
}

/// A type without the words that only a port or a variable may have.
fn data_type(kind: &str) -> String {
    let first = first_word(kind);
    let rest =
        if ["wire", "var", "tri"].contains(&first) { kind[first.len()..].trim() } else { kind };
    let is_implicit = ["", "signed", "unsigned"].contains(&first_word(rest));
    if is_implicit { format!("logic {rest}") } else { rest.into() }
}

/// The size and the lowest index of `[N]`, `[A:B]` or `[B:A]`.
fn extent(dimension: &str) -> (String, String) {
    match &split(&dimension.replace("::", "\u{1}"), ":")[..] {
        [left, right] if !dimension.contains('?') => {
            let [left, right] =
                [left, right].map(|bound| format!("({})", bound.replace('\u{1}', "::")));
            let low = format!("({left} < {right} ? {left} : {right})");
            (format!("({left} + {right} - 2 * {low} + 1)"), low)
        }
        _ => (format!("({dimension})"), "0".into()),
    }
}

fn bracket_each(dimensions: &[String]) -> String {
    dimensions.iter().map(|dimension| format!("[{dimension}]")).collect()
}

/// A part of a port on its way to being a vector.
#[derive(Clone)]
struct Part {
    /// The name that the device file will see.
    name: String,
    /// How the generated module reaches it, with a loop's counter for each index.
    path: String,
    is_input: bool,
    /// The size of each array on that path.
    sizes: Vec<String>,
}

impl Part {
    fn member(&self, name: &str) -> Self {
        Self {
            name: format!("{}_{name}", self.name),
            path: format!("{}.{name}", self.path),
            ..self.clone()
        }
    }
}

struct Generator<'a> {
    texts: &'a [&'a str],
    usage: &'a Usage,
    imports: IndexSet<String>,
    parameters: Vec<String>,
    ports: Vec<String>,
    /// The declarations, and then the assignments.
    body: String,
    logic: String,
    /// The `typedef`s of interfaces, under their new names.
    types: Vec<String>,
}

impl<'a> Generator<'a> {
    fn new(texts: &'a [&'a str], header: &Header, usage: &'a Usage) -> Self {
        Self {
            texts,
            usage,
            imports: IndexSet::from([header.imports.clone()]),
            parameters: header.parameters.iter().map(|it| it.text.clone()).collect(),
            ports: Vec::new(),
            body: String::new(),
            logic: String::new(),
            types: Vec::new(),
        }
    }

    fn module(mut self, top: &str, inner: &str, header: &Header) -> Option<String> {
        let (mut connections, mut is_needed) = (Vec::new(), false);
        for port in &header.ports {
            let Signal { direction, kind, name, dimensions } = port;
            let path = format!("spwsim_port_{name}");
            let part = Part {
                name: name.clone(),
                path: path.clone(),
                is_input: direction == "input",
                sizes: Vec::new(),
            };
            let is_built_in = BUILT_IN.contains(&first_word(&data_type(kind)));
            let find = |text: &&str| unit(text, "interface", first_word(kind));
            if let Some((_, header, body)) =
                self.texts.iter().filter(|_| !is_built_in).find_map(find)
            {
                self.interface(port, part, &header, &body)?;
            } else if direction.is_empty() {
                return None;
            } else if direction != "inout"
                && (!dimensions.is_empty() || self.is_compound(name, kind, 0))
            {
                _ = write!(self.body, "{} {path} {}; ", data_type(kind), bracket_each(dimensions));
                self.add(part, kind, dimensions, 0)?;
            } else {
                self.ports.push(name.clone());
                _ = write!(self.body, "{direction} {kind} {name} {}; ", bracket_each(dimensions));
                connections.push(format!(".{name}({name})"));
                continue;
            }
            is_needed = true;
            connections.push(format!(".{name}({path})"));
        }
        let passed = header.parameters.iter().filter(|it| !it.is_local);
        let passed = Vec::from_iter(passed.map(|it| format!(".{0}({0})", it.name)));
        is_needed.then(|| {
            format!(
                "module {top} {}{}({}); /* verilator coverage_off */ {}{inner} {}core ({}); \
                 /* verilator coverage_on */ endmodule ",
                String::from_iter(self.imports),
                parameter_list(&self.parameters),
                self.ports.join(", "),
                self.body + &self.logic,
                parameter_list(&passed),
                connections.join(", ")
            )
        })
    }

    /// What a type that is only a name stands for. Its package is imported, for the names in that.
    fn look_up(&mut self, kind: &str) -> Option<Definition> {
        let kind = data_type(kind);
        let (package, name) = match words(&kind)[..] {
            [(_, name)] if !BUILT_IN.contains(&name) => (None, name),
            [(_, package), (_, ":"), (_, ":"), (_, name)] => (Some(package), name),
            _ => return None,
        };
        let own = self.types.iter().filter_map(|it| definition(it)).find(|(it, _)| it == name);
        if let Some((_, definition)) = own {
            return definition;
        }
        let (home, definition) = find_type(self.texts, package, name)?;
        self.imports.extend(home.map(|home| format!("import {home}::*; ")));
        Some(definition)
    }

    fn is_compound(&mut self, name: &str, kind: &str, depth: u32) -> bool {
        match self.look_up(kind).filter(|_| depth < DEPTH_LIMIT) {
            Some(Definition::Struct { is_packed, fields }) => {
                !is_packed || self.usage.splits(name, &fields)
            }
            Some(Definition::Alias(to)) => {
                !to.dimensions.is_empty() || self.is_compound(name, &to.kind, depth + 1)
            }
            None => false,
        }
    }

    /// Adds the vectors for a part of this type.
    fn add(&mut self, part: Part, kind: &str, dimensions: &[String], depth: u32) -> Option<()> {
        let depth = Some(depth + 1).filter(|&depth| depth < DEPTH_LIMIT)?;
        let part = self.open_loops(part, dimensions);
        match self.is_compound(&part.name, kind, 0).then(|| self.look_up(kind)).flatten() {
            Some(Definition::Alias(to)) => self.add(part, &to.kind, &to.dimensions, depth)?,
            Some(Definition::Struct { fields, .. }) => {
                for field in fields {
                    self.add(part.member(&field.name), &field.kind, &field.dimensions, depth)?;
                }
            }
            None => self.add_vector(&part, &data_type(kind)),
        }
        self.logic += &"end ".repeat(dimensions.len());
        Some(())
    }

    /// Starts a loop over each dimension, and gives the element that they reach.
    fn open_loops(&mut self, mut part: Part, dimensions: &[String]) -> Part {
        for (size, low) in dimensions.iter().map(|dimension| extent(dimension)) {
            let index = format!("spwsim_{}", part.sizes.len());
            _ = write!(self.logic, "for (genvar {index} = 0; {index} < {size}; {index}++) begin ");
            _ = write!(part.path, "[{low} + {index}]");
            part.sizes.push(size);
        }
        part
    }

    /// The element with the lowest index has the lowest bits.
    fn add_vector(&mut self, Part { name, path, is_input, sizes }: &Part, kind: &str) {
        let bits = format!("$bits({kind})");
        let width: String = sizes.iter().map(|size| format!("{size} * ")).collect();
        let direction = if *is_input { "input" } else { "output" };
        _ = write!(self.body, "{direction} wire [{width}{bits} - 1:0] {name}; ");
        let inner = |outer, (level, size)| format!("({outer} * {size} + spwsim_{level})");
        let position = sizes.iter().enumerate().fold("0".to_owned(), inner);
        let slice = format!("{name}[{position} * {bits} +: {bits}]");
        // An enumeration takes no plain vector.
        let is_named = !BUILT_IN.contains(&first_word(kind)) && !kind.contains(['[', '{']);
        _ = match (is_input, is_named) {
            (true, true) => write!(self.logic, "assign {path} = {kind}'({slice}); "),
            (true, false) => write!(self.logic, "assign {path} = {slice}; "),
            (false, _) => write!(self.logic, "assign {slice} = {path}; "),
        };
        self.ports.push(name.clone());
    }

    /// Makes an instance of the interface. Its parameter `P` becomes the parameter `port_P`.
    fn interface(&mut self, port: &Signal, part: Part, header: &Header, body: &str) -> Option<()> {
        let statements = statements(body);
        let starting = |words: &'static [&str]| {
            statements.iter().filter(move |it| words.contains(&first_word(it)))
        };
        let in_body = starting(&["parameter", "localparam"]).map(|it| parameters(it));
        let mut in_body = in_body.collect::<Option<Vec<_>>>()?.concat();
        in_body.iter_mut().for_each(|it| it.is_local |= !header.parameters.is_empty());
        let all = || header.parameters.iter().chain(&in_body);
        let types = starting(&["typedef"]).filter_map(|it| Some(definition(it)?.0));
        let own: BTreeSet<_> = all().map(|it| it.name.clone()).chain(types).collect();
        let prefixed = |text: &str| {
            replace_names(text, &|name| own.contains(name).then(|| format!("{}_{name}", port.name)))
        };

        self.imports.insert(header.imports.clone());
        self.imports.extend(starting(&["import"]).map(|it| format!("{it}; ")));
        let in_header = header.parameters.iter().chain(in_body.iter().filter(|it| !it.is_local));
        self.parameters.extend(in_header.map(|it| prefixed(&it.text)));
        let is_inner = |it: &&&str| first_word(it) != "parameter" || !header.parameters.is_empty();
        for statement in starting(&["parameter", "localparam", "typedef"]).filter(is_inner) {
            _ = write!(self.body, "{}; ", prefixed(statement));
        }
        self.types.extend(starting(&["typedef"]).map(|it| prefixed(it)));
        let passed = all()
            .filter(|it| !it.is_local)
            .map(|it| format!(".{}({})", it.name, prefixed(&it.name)));
        let passed = parameter_list(&Vec::from_iter(passed));

        let mut connections = Vec::new();
        for Signal { name, kind, .. } in header.ports.iter().filter(|it| it.direction == "input") {
            let flat = part.member(name).name;
            _ = write!(
                self.body,
                "input wire [$bits({}) - 1:0] {flat}; ",
                data_type(&prefixed(kind))
            );
            connections.push(format!(".{name}({flat})"));
            self.ports.push(flat);
        }
        let (kind, dimensions) = (first_word(&port.kind), bracket_each(&port.dimensions));
        _ = write!(
            self.body,
            "{kind} {passed}{} {dimensions} ({}); ",
            part.path,
            connections.join(", ")
        );

        let ways = match port.kind.split_once('.') {
            Some((_, view)) => Some(modport(&statements, view.trim())?),
            None => None,
        };
        let part = self.open_loops(part, &port.dimensions);
        for member in statements
            .iter()
            .filter(|it| declares_signals(it))
            .filter_map(|it| signals(it))
            .flatten()
        {
            let mut part = part.member(&member.name);
            part.is_input =
                match ways.as_ref().map(|ways| ways.iter().find(|it| it.name == member.name)) {
                    Some(Some(way)) => way.direction == "input",
                    Some(None) => continue,
                    None => self.usage.inputs.contains(&part.name),
                };
            let dimensions = Vec::from_iter(member.dimensions.iter().map(|it| prefixed(it)));
            self.add(part, &prefixed(&member.kind), &dimensions, 0)?;
        }
        self.logic += &"end ".repeat(port.dimensions.len());
        Some(())
    }
}

fn parameter_list(items: &[String]) -> String {
    if items.is_empty() { String::new() } else { format!("#({}) ", items.join(", ")) }
}

fn declares_signals(statement: &str) -> bool {
    const OTHERS: [&str; 12] = [
        "",
        "parameter",
        "localparam",
        "typedef",
        "import",
        "modport",
        "assign",
        "initial",
        "genvar",
        "timeunit",
        "timeprecision",
        "default",
    ];
    let first = first_word(statement);
    let head = split(statement, "=").first().copied().unwrap_or_default();
    let is_instance = head.ends_with(')');
    !OTHERS.contains(&first) && !first.starts_with("always") && !is_instance
}

/// The members that a modport lists, with their directions.
fn modport(statements: &[&str], name: &str) -> Option<Vec<Signal>> {
    let lists = statements.iter().filter_map(|statement| statement.strip_prefix("modport"));
    let view = lists.flat_map(|list| split(list, ",")).find(|view| first_word(view) == name)?;
    signals(bracketed(view)?.0)
}
