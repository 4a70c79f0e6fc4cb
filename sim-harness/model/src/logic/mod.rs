//! Verilog expressions as gates, so that a device file's mapping works where no Verilog is run.

mod arithmetic;
mod circuit;
mod expression;
mod literal;

pub(crate) use circuit::{Circuit, Net};
pub(crate) use expression::{Operand, Refusal, compile, constant};
