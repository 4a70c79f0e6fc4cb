//! The generated entity that gives generics their values. GHDL's `-g` cannot set most types.

use spwsim_text::{Diagnostic, Diagnostics, Place, Value};

use spwsim_device::hdl::lexer;
use spwsim_device::hdl::outline::{Declaration, Entity, Outline, Type};

pub(super) const WRAPPER: &str = "spwsim_wrapper";

/// A value for a generic.
#[derive(Clone, Debug)]
pub(super) struct Setting {
    pub name: String,
    /// As the user wrote it.
    pub text: String,
    pub value: Value,
    pub place: Place,
}

/// The option that has the wrapper make one more assignment, which leaves no gate.
pub(super) const SHIFT: &str = "-gspwsim_shift=1";
const SPARE_ASSIGNMENT: &str = "spwsim_spare : for spwsim_index in 1 to spwsim_shift generate \
    signal spwsim_from, spwsim_to : std.standard.boolean; begin spwsim_to <= spwsim_from; end generate;";

/// A generic's value as VHDL.
#[derive(Clone)]
enum Actual {
    Expression(String),
    /// Binary digits, to be widened to the generic's own length.
    Number(String),
}

/// An entity with the same generics and ports as the user's, which is all that it holds.
#[derive(Clone)]
pub(super) struct Wrapper {
    pub entity: Entity,
    /// For each generic, the value that replaces its default, and where that was given.
    actuals: Vec<Option<(Actual, Place)>>,
}

impl Wrapper {
    pub fn new(
        outline: &Outline,
        entity: &Entity,
        settings: &[Setting],
    ) -> Result<Self, Diagnostics> {
        let mut errors = Diagnostics::default();
        let mut actuals = vec![None; entity.generics.len()];
        for setting in settings {
            let error = |message: String| Diagnostic::new(setting.place.clone(), message);
            let names = || entity.generics.iter().map(|generic| &*generic.name);
            let Some(index) = names().position(|name| name.eq_ignore_ascii_case(&setting.name))
            else {
                let message = format!("`{}` has no generic `{}`", entity.name, setting.name);
                errors.push(error(message).with_nearest(&setting.name, names()));
                continue;
            };
            let generic = &entity.generics[index];
            match actual(&outline.resolve(&generic.subtype), generic, setting) {
                Ok(actual) => actuals[index] = Some((actual, setting.place.clone())),
                Err(expected) => errors.push(
                    error(format!(
                        "`{:.60}` does not suit `{} : {}`",
                        setting.text, generic.name, generic.subtype
                    ))
                    .with_help(format!("expected {expected}")),
                ),
            }
        }
        let is_set = |generic: &Declaration| {
            settings.iter().any(|setting| setting.name.eq_ignore_ascii_case(&generic.name))
        };
        for generic in
            entity.generics.iter().filter(|generic| generic.default.is_none() && !is_set(generic))
        {
            let error = Diagnostic::new(
                generic.place.clone(),
                format!("generic `{}` has no value", generic.name),
            );
            errors.push(error.with_help("give it one under `parameters` in the device file"));
        }
        errors.into_result(Self { entity: entity.clone(), actuals })
    }

    /// The clauses that make the names in the generics and ports visible.
    pub fn context(&self) -> String {
        format!("{}use work.spwsim_values.all;", self.entity.context)
    }

    pub fn generics_as_constants(&self) -> String {
        (0..self.actuals.len())
            .map(|index| format!("constant {};\n", self.generic(index)))
            .collect()
    }

    /// A generic's declaration, with its value.
    fn generic(&self, index: usize) -> String {
        let generic = &self.entity.generics[index];
        let value = match &self.actuals[index] {
            Some((Actual::Expression(text), _)) => text.clone(),
            Some((Actual::Number(_), _)) => format!("spwsim_value_{index}"),
            None => generic.default.clone().unwrap_or_default(),
        };
        format!("{} : {} := {value}", generic.name, generic.subtype)
    }

    fn generic_lines(&self) -> Vec<(String, &Place)> {
        let count = self.actuals.len();
        let item = |index, text: &str| list_item("generic", index, count + 1, text);
        let line = |index| (item(index, &self.generic(index)), self.generic_place(index));
        let own = item(count, "spwsim_shift : std.standard.natural := 0");
        (0..count).map(line).chain([(own, &self.entity.place)]).collect()
    }

    fn generic_place(&self, index: usize) -> &Place {
        self.actuals[index].as_ref().map_or(&self.entity.generics[index].place, |(_, place)| place)
    }

    /// The entity's instance. It passes on every generic under its own name, and connects each port
    /// to what `actual` makes of its number and name.
    pub fn instance(&self, actual: &dyn Fn(usize, &str) -> String) -> String {
        let map = |keyword: &str, list: &[Declaration], actual: &dyn Fn(usize, &str) -> String| {
            let pair = |(index, Declaration { name, .. }): (usize, &Declaration)| {
                format!("{name} => {}", actual(index, name))
            };
            let pairs: Vec<_> = list.iter().enumerate().map(pair).collect();
            if pairs.is_empty() {
                String::new()
            } else {
                format!(" {keyword} map ({})", pairs.join(", "))
            }
        };
        let Entity { name, generics, ports, .. } = &self.entity;
        format!(
            "spwsim_core : entity work.{name}{}{};",
            map("generic", generics, &|_, name| name.to_owned()),
            map("port", ports, actual)
        )
    }

    /// Each line, and the place of the user's that an error in it belongs to.
    fn lines(&self) -> Vec<(String, &Place)> {
        let entity = &self.entity;
        let own = |text: String| (text, &entity.place);
        let (mut declarations, mut bodies) = (Vec::new(), Vec::new());
        for (index, actual) in self.actuals.iter().enumerate() {
            if let Some((Actual::Number(digits), place)) = actual {
                let function = format!("function spwsim_value_{index} return spwsim_type_{index}");
                let subtype = &entity.generics[index].subtype;
                declarations.push((
                    format!("subtype spwsim_type_{index} is {subtype}; {function};"),
                    place,
                ));
                bodies.push((format!("{function} is {}", widening(index, digits)), place));
            }
        }
        let mut lines = vec![own(format!("{}package spwsim_values is", entity.context))];
        lines.extend(declarations);
        lines.push(own("end; package body spwsim_values is".into()));
        lines.extend(bodies);
        lines.push(own(format!("end; {} entity {WRAPPER} is", self.context())));
        lines.extend(self.generic_lines());
        for (index, port) in entity.ports.iter().enumerate() {
            let text = format!("{} : {} {}", port.name, port.mode, port.subtype);
            lines.push((list_item("port", index, entity.ports.len(), &text), &port.place));
        }
        let instance = self.instance(&|_, name| name.to_owned());
        lines.push(own(format!(
            "end; architecture generated of {WRAPPER} is begin {instance} {SPARE_ASSIGNMENT} end;"
        )));
        lines
    }

    pub fn text(&self) -> String {
        self.lines().into_iter().map(|(line, _)| line + "\n").collect()
    }

    /// Where the user must look for an error in a line of [`Self::text`].
    pub fn place(&self, line: u32) -> Place {
        let found = self.lines().into_iter().nth(line.saturating_sub(1) as usize);
        found.map_or(&self.entity.place, |(_, place)| place).clone()
    }
}

fn list_item(keyword: &str, index: usize, count: usize, text: &str) -> String {
    let open = if index == 0 { format!("{keyword} (") } else { String::new() };
    format!("{open}{text}{} ", if index + 1 == count { ");" } else { ";" })
}

/// The body of a function that gives binary `digits` in a vector of any type and length.
fn widening(index: usize, digits: &str) -> String {
    format!(
        "constant digits : string := \"{digits}\"; variable left : integer := digits'length; \
         variable result : spwsim_type_{index}; begin \
         assert left <= result'length report \"the value has too many bits\" severity failure; \
         for at in result'reverse_range loop result(at) := '0'; \
         if left > 0 then if digits(left) = '1' then result(at) := '1'; end if; end if; \
         left := left - 1; end loop; return result; end;"
    )
}

/// The error says what was expected.
fn actual(kind: &Type, generic: &Declaration, setting: &Setting) -> Result<Actual, String> {
    let text = setting.text.trim();
    let (quantity, integer) = (setting.value.as_quantity(), setting.value.as_integer());
    let found = |value: Option<String>, expected: &str| {
        value.map(Actual::Expression).ok_or(expected.to_owned())
    };
    match kind {
        Type::Integer { .. } => {
            // A clock's frequency is commonly an integer generic, and may be written `50 MHz`.
            let exact = quantity.filter(|number| !number.is_time()).map(|number| number.fraction());
            let whole = exact
                .filter(|fraction| fraction.1 == 1)
                .and_then(|(top, _)| i32::try_from(top).ok());
            found(whole.map(|whole| whole.to_string()), "a whole number that fits in 32 bits")
        }
        Type::Real => {
            let number = quantity.map(|number| number.to_si()).or_else(|| text.parse().ok());
            found(
                number.filter(|number| number.is_finite()).map(|number| format!("{number:.17e}")),
                "a number",
            )
        }
        Type::Time => {
            let time = quantity.and_then(|time| time.as_picoseconds());
            found(time.map(|time| format!("{time}.0 * 1 ps")), "a time, such as `10 ns`")
        }
        Type::Boolean => {
            let literals = ["false".to_owned(), "true".to_owned()];
            found(literal(&literals, text, integer), "`true` or `false`")
        }
        Type::Logic | Type::Bit => {
            let level = Some(text.trim_matches('\'')).filter(|level| matches!(*level, "0" | "1"));
            found(level.map(|level| format!("'{level}'")), "0 or 1")
        }
        Type::Enumeration { literals, .. } => {
            found(literal(literals, text, integer), &format!("one of {}", literals.join(", ")))
        }
        Type::Text => {
            let plain =
                Some(&setting.text).filter(|text| text.chars().all(|c| matches!(c, ' '..='~')));
            found(
                plain.map(|text| format!("\"{}\"", text.replace('"', "\"\""))),
                "ASCII text on one line",
            )
        }
        _ if kind.is_vector() => vector(generic, text, integer),
        _ => found(expression(text), "one VHDL expression"),
    }
}

/// An enumeration's literal, by name or by position.
fn literal(literals: &[String], text: &str, position: Option<i128>) -> Option<String> {
    let named = literals.iter().find(|literal| literal.eq_ignore_ascii_case(text));
    named.or_else(|| literals.get(usize::try_from(position?).ok()?)).cloned()
}

fn vector(generic: &Declaration, text: &str, integer: Option<i128>) -> Result<Actual, String> {
    let is_binary = !text.is_empty() && text.bytes().all(|byte| matches!(byte, b'0' | b'1'));
    let name = generic.subtype.to_lowercase();
    let has_length = name.contains('(') || !(name.ends_with("vector") || name.ends_with("signed"));
    let binary = "binary digits in quotes, such as \"0110\"";
    match integer {
        // Unquoted, `0110` could mean six or a hundred and ten.
        Some(_) if is_binary && text.len() > 1 => {
            Err(format!("{binary}, or a number that starts with 0x"))
        }
        Some(number) if number >= 0 && has_length => Ok(Actual::Number(format!("{number:b}"))),
        Some(_) => Err(binary.to_owned()),
        None if is_binary && has_length => {
            Ok(Actual::Number(format!("{:0>1}", text.trim_start_matches('0'))))
        }
        None if is_binary => Ok(Actual::Expression(format!("\"{text}\""))),
        None => expression(text).map(Actual::Expression).ok_or(binary.to_owned()),
    }
}

/// The text, if it cannot reach outside the place that it is put in.
fn expression(text: &str) -> Option<String> {
    let tokens = lexer::tokens(text);
    let count = |symbol: &str| tokens.iter().filter(|token| token.is(symbol)).count();
    let is_closed = lexer::find(&tokens, ")") == tokens.len() && count("(") == count(")");
    let is_whole = !text.contains('\n') && text.matches('"').count().is_multiple_of(2);
    (!tokens.is_empty() && count(";") == 0 && is_closed && is_whole).then(|| lexer::join(&tokens))
}
