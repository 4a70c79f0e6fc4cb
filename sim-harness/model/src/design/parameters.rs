//! A configuration's parameters as Verilog, and the check that the core takes them as they are.
//!
//! Verilog would silently cut a number down to size, and take text for its character codes.

use spwsim_text::{Diagnostic, Diagnostics, Value};

use crate::Configuration;

/// One parameter of the top module.
pub(crate) struct Parameter<'a> {
    pub name: &'a str,
    /// Its value as Verilog.
    pub literal: String,
    value: &'a Value,
    /// As the user wrote it, or empty.
    written: &'a str,
}

/// What an elaborated core has made of a parameter.
pub(crate) struct Elaborated {
    /// Whether it equals [`Parameter::exactly`].
    pub is_exact: bool,
    pub bits: u32,
    /// Whether it is declared as a number, and not as text or plain bits.
    pub is_number: bool,
}

/// Reads the parameters. With `are_generics`, they only serve the mapping.
pub(crate) fn read(
    configuration: &Configuration,
    are_generics: bool,
) -> Result<Vec<Parameter<'_>>, Diagnostic> {
    let mut parameters = Vec::new();
    for (name, value) in &configuration.parameters {
        let node = configuration.written.get(&format!("parameters.{name}"));
        // A caller may have replaced the value since the file was read.
        let node = node.filter(|node| node.value().as_ref() == Ok(value));
        let written = node.and_then(|node| node.text().ok()).unwrap_or("");
        let mut parameter = Parameter { name, literal: String::new(), value, written };
        parameter.literal = match value.as_integer() {
            None if are_generics => {
                value.as_quantity().map_or("0".into(), |real| format!("{:?}", real.to_si()))
            }
            _ => parameter.verilog(configuration)?,
        };
        parameters.push(parameter);
    }
    Ok(parameters)
}

/// The `#(...)` of an instance that sets them, or nothing.
pub(crate) fn overrides(parameters: &[Parameter]) -> String {
    let list: Vec<_> =
        parameters.iter().map(|one| format!(".{}({})", one.name, one.literal)).collect();
    if list.is_empty() { String::new() } else { format!("#({}) ", list.join(", ")) }
}

impl Parameter<'_> {
    fn error(&self, configuration: &Configuration, message: String) -> Diagnostic {
        configuration.error(&format!("parameters.{}", self.name), message)
    }

    /// The text, unless the value is a number of some kind.
    pub fn text(&self) -> Option<&str> {
        match self.value {
            Value::Text(text) if !is_based_number(text) => Some(text),
            _ => None,
        }
    }

    fn character_codes(&self, configuration: &Configuration, text: &str) -> Diagnostic {
        let message = format!("`{}` would get the character codes of \"{text}\"", self.name);
        let is_quoted_number = text.parse::<f64>().is_ok();
        let help = "write one plain number, or `true` or `false`; expressions are not evaluated";
        self.error(configuration, message).with_help(if is_quoted_number {
            "remove the quotes"
        } else {
            help
        })
    }

    fn verilog(&self, configuration: &Configuration) -> Result<String, Diagnostic> {
        let unfit = |what: &str| {
            Err(self.error(configuration, format!("a Verilog parameter cannot {what}")))
        };
        match (self.value, self.value.as_integer()) {
            (_, Some(_)) if self.written.contains('\'') => Ok(self.written.to_owned()),
            (_, Some(number)) if i32::try_from(number).is_ok() => Ok(number.to_string()),
            (_, Some(number)) if u32::try_from(number).is_ok() => Ok(format!("32'd{number}")),
            (_, Some(number)) if i64::try_from(number).is_ok() => {
                Ok(format!("64'sh{:X}", number as i64))
            }
            (_, Some(number)) => Ok(format!("128'sh{number:X}")),
            (Value::Number(real), _) if real.is_plain() => Ok(format!("{:?}", real.to_si())),
            (Value::Number(_), _) => unfit("have a unit: write a plain number"),
            (Value::Text(text), _) if is_based_number(text) => Ok(text.to_string()),
            (Value::Text(text), _)
                if text.contains(|c: char| c == '"' || c == '\\' || c.is_control()) =>
            {
                unfit("hold a quote, a backslash or a line break")
            }
            (Value::Text(text), _) if self.takes_a_number(configuration, text) => {
                Err(self.character_codes(configuration, text))
            }
            (Value::Text(text), _) => Ok(format!("\"{text}\"")),
        }
    }

    /// Judges by the parameter's default; where that is a name, by the text itself.
    fn takes_a_number(&self, configuration: &Configuration, text: &str) -> bool {
        let is_numeric =
            |text: &str| text.starts_with(|c: char| c.is_ascii_digit() || "'-$(".contains(c));
        let declared = configuration.declared_parameters().unwrap_or_default();
        declared.iter().filter(|one| one.name == self.name && !one.value.contains('"')).any(|one| {
            is_numeric(&one.value) || (is_numeric(text) && !text.contains(char::is_alphabetic))
        })
    }

    /// Its value in a form that a comparison neither cuts down nor takes as unsigned.
    pub fn exactly(&self) -> String {
        match self.value.as_integer() {
            Some(number) if number < 0 => format!("-130'sd{}", number.unsigned_abs()),
            Some(number) => format!("130'sd{number}"),
            None => self.literal.clone(),
        }
    }

    /// Whether it stands for a pattern of bits, which a signed and an unsigned type hold alike.
    fn fits_as_bits(&self, bits: u32) -> bool {
        let is_decimal = self.written.bytes().all(|byte| byte.is_ascii_digit() || byte == b'_');
        match self.value.as_integer() {
            Some(number) if number < 0 => 128 - number.leading_ones() < bits,
            Some(number) => !is_decimal && 128 - number.leading_zeros() <= bits,
            None => false,
        }
    }

    /// The error for a value that cannot even be compared with the parameter.
    pub fn misfit(&self, configuration: &Configuration) -> Diagnostic {
        self.error(
            configuration,
            format!("{} does not suit the type of `{}`", self.value, self.name),
        )
    }

    /// Adds an error if the core has made something else of the value.
    pub fn check(
        &self,
        found: &Elaborated,
        configuration: &Configuration,
        errors: &mut Diagnostics,
    ) {
        if let Some(text) = self.text().filter(|_| found.is_number) {
            errors.push(self.character_codes(configuration, text));
        } else if !found.is_exact && !self.fits_as_bits(found.bits) {
            let Self { name, value, .. } = self;
            let message = format!("`{name}` has {} bits, and cannot hold {value}", found.bits);
            let help = "give a value that fits its type, or widen it in the core";
            errors.push(self.error(configuration, message).with_help(help));
        }
    }
}

/// Such as `256'hFF`, which is too wide for a [`Value`].
fn is_based_number(text: &str) -> bool {
    text.split_once('\'').is_some_and(|(size, digits)| {
        size.parse::<u32>().is_ok()
            && digits.len() > 1
            && digits.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
    })
}
