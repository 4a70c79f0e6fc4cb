//! Register models to RTL, software headers, documents and scripts.
//!
//! ```
//! use spwsim_regmap::{Module, ReadOptions};
//! use spwsim_text::Source;
//!
//! let text = "
//! name: spw
//! interfaces:
//!   - name: host
//!     type: APB
//!     registers:
//!       - {name: ROUTE, address: '0x10:stride:4', width: 32, access: RW, signal: unsigned,
//!          reset: 0xFF, location: pif}
//! ";
//! let module = Module::parse(&Source::new("spw.yaml".as_ref(), text), &ReadOptions::default())?;
//! let last = module.interfaces[0].registers.last().unwrap();
//! assert_eq!((last.name.as_str(), last.address, last.reset()), ("ROUTE_3", 0x1C, 0xFF));
//! # Ok::<(), spwsim_text::Diagnostics>(())
//! ```

mod generate;
mod model;
mod outputs;
mod read;
mod settings;

pub use generate::{GenerateOptions, Language};
pub use model::{Bus, Field, Interface, Module, Register};
pub use outputs::Outputs;
pub use read::ReadOptions;
