//! Files that a command asks for: logs, transaction records and captures.

use std::rc::Rc;

use spwsim_kernel::journal::Output;

use crate::failure::Failure;
use crate::framework::Call;

/// Creates the file that an argument names, in which `%c` stands for the configuration's number.
/// A write that fails is reported at the script's end.
pub fn create_output(call: &Call, argument: &str) -> Result<Rc<Output>, Failure> {
    let number = call.whole_target().configuration().number.to_string();
    let path = call.command().text(argument).replace("%c", &number);
    let created = Output::create(&path);
    let failed = move |cause: String| Failure::fatal(format!("cannot write `{path}`: {cause}"));
    let output = Rc::new(created.map_err(|cause| failed(cause.to_string()))?);
    let (kept, asker) = (output.clone(), call.clone());
    call.at_end(move || {
        if let Err(cause) = kept.flush() {
            asker.fail(failed(cause));
        }
    });
    Ok(output)
}
