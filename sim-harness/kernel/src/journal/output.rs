//! Files that a script asks for: logs, transaction records and captures.

use std::cell::{Cell, RefCell};
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::rc::Rc;

use crate::{Call, Failure};

/// A file that is written as the run goes. A write that fails is reported at the script's end.
pub(crate) struct Output {
    writer: RefCell<io::Result<BufWriter<File>>>,
    pub is_used: Cell<bool>,
}

impl Output {
    /// Creates the file that an argument names, in which `%c` stands for the configuration's number.
    pub fn create(call: &Call, argument: &str) -> Result<Rc<Self>, Failure> {
        let number = call.bench.target.configuration().number.to_string();
        let path = call.command().text(argument).replace("%c", &number);
        let file = File::create(&path);
        let failed =
            move |cause: &io::Error| Failure::fatal(format!("cannot write `{path}`: {cause}"));
        let writer = RefCell::new(Ok(BufWriter::new(file.map_err(|cause| failed(&cause))?)));
        let output = Rc::new(Self { writer, is_used: Cell::new(false) });
        let (kept, asker) = (output.clone(), call.clone());
        call.at_end(move || {
            kept.attempt(BufWriter::flush);
            let failure = kept.writer.borrow().as_ref().err().map(failed);
            failure.into_iter().for_each(|failure| asker.fail(failure));
        });
        Ok(output)
    }

    fn attempt(&self, act: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>) {
        let mut writer = self.writer.borrow_mut();
        if let Ok(Err(cause)) = writer.as_mut().map(act) {
            *writer = Err(cause);
        }
    }

    pub fn write(&self, bytes: &[u8]) {
        self.is_used.set(true);
        self.attempt(|writer| writer.write_all(bytes));
    }
}
