//! The process that simulates for Python.

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::Command;

use pyo3::exceptions::{PyChildProcessError, PyKeyboardInterrupt};
use pyo3::prelude::*;
use spwsim_session::{Frame, Loss};

#[pyclass]
pub(crate) struct Connection(Option<spwsim_session::Connection>);

#[pymethods]
impl Connection {
    #[new]
    fn new(program: PathBuf, leading: Vec<OsString>, folder: Option<PathBuf>) -> PyResult<Self> {
        let mut command = Command::new(program);
        command.args(leading);
        folder.map(|folder| command.current_dir(folder));
        Ok(Self(Some(spwsim_session::Connection::start(command)?)))
    }

    /// Other threads run while it waits, and so do Python's signal handlers. If one of those raises,
    /// the process is ended.
    fn call(&mut self, py: Python, header: &str, payload: &[u8]) -> PyResult<(Vec<u8>, Vec<u8>)> {
        let connection =
            self.0.as_mut().ok_or_else(|| PyChildProcessError::new_err("it is closed"))?;
        let (request, mut raised) =
            (Frame { header: header.into(), payload: payload.into() }, None);
        let mut goes_on = || {
            raised = Python::attach(|py| py.check_signals()).err();
            raised.is_none()
        };
        match py.detach(|| connection.call(&request, &mut goes_on)) {
            Ok(Frame { header, payload }) => Ok((header, payload)),
            Err(Loss::Died(reason)) => Err(PyChildProcessError::new_err(reason)),
            Err(Loss::Interrupted) => {
                Err(raised.unwrap_or_else(|| PyKeyboardInterrupt::new_err(())))
            }
        }
    }

    fn close(&mut self) {
        self.0 = None;
    }
}
