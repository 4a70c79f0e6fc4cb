//! Declarations of components and commands. Checking, help and the reference all read these.

use std::fmt;
use std::sync::Arc;

/// Words and hex numbers that an argument accepts.
#[derive(Clone, Copy, Debug)]
pub struct Codes {
    /// What to call them in an error, such as "a byte, EOP or EEP".
    pub expected: &'static str,
    /// Words, in upper case, and the numbers that they stand for.
    pub names: &'static [(&'static str, u64)],
    /// Whether a number may be written.
    pub valid: fn(u64) -> bool,
}

/// What an argument is.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Kind {
    /// A time with its unit, or 0.
    Time,
    /// A time or a frequency, read as a period.
    Period,
    /// A decimal number, with or without a unit.
    Quantity,
    /// A hex number of at most this many bits.
    Hex(u32),
    /// A decimal number up to this, or hex with a prefix.
    Count(u64),
    /// `ON` or `OFF`.
    Switch,
    /// One of these words.
    Choice(&'static [&'static str]),
    /// Hex numbers and names for them.
    Code(&'static Codes),
    /// A hex number; or, as text, a word that starts with a letter, which may name one.
    Address,
    /// One word or quoted string.
    Word,
    /// The name of a value that the command sets.
    Target,
    /// Any value: a number, a quantity, a word or a quoted string.
    Value,
    /// The rest of the line, as it stands.
    Text,
    /// Nothing: the option's name says it all.
    Flag,
    /// Hex numbers of any size, and names for some. One that needs more than 64 bits is read with
    /// [`Command::integers`](crate::Command::integers), lowest word first. It cannot be repeated.
    Wide(&'static Codes),
}

impl Kind {
    /// What an error says was expected.
    pub(crate) fn expected(self) -> String {
        match self {
            Self::Time => "a time with a unit, such as `6.4 us`".into(),
            Self::Period => "a period or a frequency from 10 ps to 10 s, such as `30 MHz`".into(),
            Self::Quantity => "a number, time or rate".into(),
            Self::Hex(bits) => format!("a hex number up to {:X}", u64::MAX >> (64 - bits)),
            Self::Count(u64::MAX) => "a whole number".into(),
            Self::Count(most) => format!("a whole number up to {most}"),
            Self::Switch => "ON or OFF".into(),
            Self::Choice(words) if words.len() > 8 => "a known name".into(),
            Self::Choice(words) => format!("one of {}", words.join(", ")),
            Self::Code(codes) | Self::Wide(codes) => codes.expected.into(),
            Self::Address => "a hex address".into(),
            Self::Word | Self::Target => "a name".into(),
            Self::Value => "a value".into(),
            Self::Text => "some text".into(),
            Self::Flag => "nothing".into(),
        }
    }

    /// The words that it accepts.
    pub(crate) fn words(self) -> Vec<&'static str> {
        match self {
            Self::Switch => vec!["ON", "OFF"],
            Self::Choice(words) => words.to_vec(),
            Self::Code(codes) | Self::Wide(codes) => {
                codes.names.iter().map(|(name, _)| *name).collect()
            }
            _ => Vec::new(),
        }
    }
}

/// One argument of a command.
#[derive(Clone, Copy, Debug)]
pub struct Parameter {
    pub(crate) name: &'static str,
    pub(crate) kind: Kind,
    pub(crate) optional: bool,
    pub(crate) repeated: bool,
    pub(crate) keyword: bool,
}

impl Parameter {
    /// A required argument, known by its position.
    pub const fn new(name: &'static str, kind: Kind) -> Self {
        Self { name, kind, optional: false, repeated: false, keyword: false }
    }

    /// An option: its name, then its value. Options follow the other arguments, in any order.
    pub const fn option(name: &'static str, kind: Kind) -> Self {
        Self { keyword: true, ..Self::new(name, kind).optional() }
    }

    /// Lets it be left out. If others follow, it is taken only when the word fits its kind.
    #[must_use]
    pub const fn optional(self) -> Self {
        Self { optional: true, ..self }
    }

    /// Makes it a list, which runs to the next option or the end of the line.
    #[must_use]
    pub const fn repeated(self) -> Self {
        Self { repeated: true, ..self }
    }
}

impl fmt::Display for Parameter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = match self.kind {
            Kind::Flag => String::new(),
            Kind::Switch => "ON|OFF".into(),
            Kind::Choice(words) if words.len() <= 8 => words.join("|"),
            Kind::Hex(_) | Kind::Code(_) | Kind::Wide(_) | Kind::Address => {
                format!("<{}:h>", self.name.to_lowercase())
            }
            Kind::Count(_) => format!("<{}:n>", self.name.to_lowercase()),
            _ => format!("<{}>", self.name.to_lowercase()),
        };
        if self.repeated || matches!(self.kind, Kind::Text) {
            text.push('…');
        }
        if self.keyword {
            text = format!("{} {text}", self.name).trim_end().to_owned();
        }
        if self.optional { write!(f, "[{text}]") } else { f.write_str(&text) }
    }
}

/// One command of a component.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CommandSyntax {
    /// The name, then its aliases.
    pub names: Vec<&'static str>,
    /// The arguments.
    pub parameters: Vec<Parameter>,
    /// Options that it shares with other commands, and that its usage leaves out.
    pub common_options: &'static [Parameter],
    /// What it does, in Markdown.
    pub help: &'static str,
    /// Whether it may end in `&`.
    pub background: bool,
    /// Whether its `text` argument starts a test case.
    pub starts_case: bool,
}

impl CommandSyntax {
    /// A command with this name and these aliases, separated by blanks.
    pub fn new(names: &'static str, parameters: &[Parameter], help: &'static str) -> Self {
        let (names, parameters) = (names.split(' ').collect(), parameters.to_vec());
        Self { names, parameters, common_options: &[], help, background: false, starts_case: false }
    }

    /// Whether any words at all may follow it, so that it can have no options.
    pub fn takes_free_text(&self) -> bool {
        let free = |one: &Parameter| {
            matches!(one.kind, Kind::Text) || (one.repeated && matches!(one.kind, Kind::Value))
        };
        self.parameters.last().is_some_and(free)
    }
}

impl fmt::Display for CommandSyntax {
    /// How the command is written.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.names[0])?;
        self.parameters.iter().try_for_each(|parameter| write!(f, " {parameter}"))?;
        f.write_str(if self.background { " [&]" } else { "" })
    }
}

/// One component.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ComponentSyntax {
    /// The name, then its aliases.
    pub names: Vec<&'static str>,
    /// What it is for, in Markdown.
    pub help: &'static str,
    /// An argument that stands before the command, as a status component's signal does.
    pub subject: Option<Parameter>,
    /// Whether `NAME[instance]` is allowed.
    pub indexed: bool,
    /// Its own commands.
    pub commands: Vec<CommandSyntax>,
    /// The commands that it shares with other components. They never take the subject.
    pub common_commands: Arc<[CommandSyntax]>,
}

impl ComponentSyntax {
    /// A component with this name and these aliases, separated by blanks.
    pub fn new(names: &'static str, help: &'static str) -> Self {
        Self {
            names: names.split(' ').collect(),
            help,
            subject: None,
            indexed: false,
            commands: Vec::new(),
            common_commands: Arc::default(),
        }
    }

    /// Its own commands, then the common ones: the order of [`Command::verb`](crate::Command::verb).
    pub fn all_commands(&self) -> impl Iterator<Item = &CommandSyntax> {
        self.commands.iter().chain(self.common_commands.iter())
    }
}

/// Each statement that is not a command: its keyword, what follows that, and what it does.
#[doc(hidden)]
pub fn statements() -> impl Iterator<Item = (&'static str, &'static str, &'static str)> {
    let in_procedures = [
        (
            "LOCAL",
            " <name> = <expression> | <name>…",
            "In a PROC, makes names its own until it ends. Without an expression they start at 0.",
        ),
        (
            "RETURN",
            " [<expression>]",
            "Leaves a PROC. `LET <name> = CALL <procedure> …` takes the value.",
        ),
    ];
    let default = (
        "DEFAULT",
        " PROC <name> [<parameter>…]",
        "Defines a procedure, unless a script or the device's `procedures` has done so already.",
    );
    STATEMENTS.into_iter().chain(in_procedures).chain([default])
}

/// Each statement that may stand anywhere: its keyword, what follows that, and what it does.
pub const STATEMENTS: [(&str, &str, &str); 11] = [
    ("INCLUDE", " <path>", "Reads another script in place. The path is relative to this file."),
    ("LET", " <name> = <expression>", "Sets a value, which arguments name as `$name`."),
    ("IF", " <expression>", "Runs the lines up to ELSE or END, unless the expression is 0."),
    ("ELSE", " [IF <expression>]", "Starts the other arm of an IF."),
    ("REPEAT", " <count> [AS <name>]", "Repeats the lines up to END. The counter starts at 0."),
    ("FOR", " <name> IN <value>…", "Runs the lines up to END for each value."),
    ("PROC", " <name> [<parameter>…]", "Defines a procedure, up to END."),
    ("CALL", " <name> [<value>…]", "Runs a procedure that has been defined above."),
    ("END", "", "Closes an IF, REPEAT, FOR or PROC."),
    (
        "REQUIRE",
        " <expression> [ELSE <reason>]",
        "If it is 0, skips the rest of the script or independent case.",
    ),
    ("INDEPENDENT_CASES", "", "Makes each later TB REF in this file start on a fresh device."),
];
