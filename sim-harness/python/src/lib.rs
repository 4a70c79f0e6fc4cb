//! `spwsim._native`: what the Python package cannot do in Python. `_native.pyi` gives its types.

mod connection;
mod link;

use std::ffi::OsString;
use std::path::PathBuf;

use pyo3::prelude::*;

/// Runs the `spwsim` command in this process, and gives its exit code.
#[pyfunction]
fn main(arguments: Vec<OsString>, program: PathBuf, leading: Vec<OsString>) -> u8 {
    spwsim::main(arguments, program, leading)
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", spwsim_session::VERSION)?;
    module.add("PAYLOAD_LIMIT", spwsim_session::PAYLOAD_LIMIT)?;
    module.add_function(wrap_pyfunction!(main, module)?)?;
    module.add_function(wrap_pyfunction!(link::picoseconds, module)?)?;
    module.add_class::<connection::Connection>()?;
    module.add_class::<link::Observer>()?;
    module.add_class::<link::Partner>()
}
