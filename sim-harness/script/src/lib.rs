//! The spwsim command-script language: text to a checked program.
//!
//! The crate knows no simulator and no component. Its caller declares a vocabulary, loads a
//! [`Program`], rehearses it against a configuration, and then takes commands from a [`Cursor`].
//! [`Source`], [`Diagnostic`] and [`Quantity`] serve every other file that users write, too.
//!
//! ```
//! use spwsim_script::*;
//! let mut bench = ComponentSyntax::new("TB", "The bench.");
//! bench.commands.push(CommandSyntax::new("WAIT", &[Parameter::new("time", Kind::Time)], "Waits."));
//! let program = Program::parse("a.cmd".as_ref(), "LET gap = 3.2 us\ntb wait (2 * gap)", &[bench]);
//! assert!(program.errors().is_empty());
//!
//! let environment = Environment::default();
//! let mut cursor = program.start(&program.units()[0], &environment, 0);
//! let Ok(Step::Command(wait)) = cursor.next(0) else { panic!() };
//! assert_eq!(wait.integer("time"), 6_400_000);
//! ```

mod command;
mod cursor;
mod expression;
mod include;
mod lack;
mod lexer;
mod operand;
mod parser;
mod program;
mod scope;
mod syntax;
mod template;

pub use command::{Command, Index};
#[doc(hidden)]
pub use cursor::Walk;
pub use cursor::{Cursor, Step};
#[doc(hidden)]
pub use lack::Lack;
pub use program::{Program, Reference, Unit};
pub use scope::{Environment, Function};
pub use spwsim_text::{Diagnostic, Diagnostics, Place, Quantity, Source, Value, nearest};
#[doc(hidden)]
pub use syntax::statements;
pub use syntax::{Codes, CommandSyntax, ComponentSyntax, Kind, Parameter, STATEMENTS};
