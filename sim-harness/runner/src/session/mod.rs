//! Simulates for a program in Python or C, whose requests come on the socket that is standard input.

mod bench;
mod buffers;
mod cases;
mod channel;
mod choices;
mod conversation;
mod failure;
mod interrupts;

use std::rc::Rc;

pub use failure::end_of_timeline;
use spwsim_report::Results;
use spwsim_session::{Answer, Request, VERSION};

use crate::error::Error;
use crate::settings::Scheduling;
use channel::Channel;

/// Answers requests until there are no more, or until a bench has ended.
pub fn serve_session(scheduling: &Scheduling) -> Result<(), Error> {
    let channel = Rc::new(Channel::on_standard_input()?);
    let mut next = channel.receive();
    while let Some((request, _)) = next.take() {
        let answer = match request {
            Request::Open { version, .. } if version != VERSION => Err(Error::new(
                format_args!("the library is of spwsim {version}, and the command of {VERSION}"),
                "install both from one release",
            )),
            Request::Open { choices, config, waves, .. } => {
                if let Err(Error(text)) = bench::serve(&channel, &choices, config, waves) {
                    channel.answer(Answer::Refused(text));
                }
                return Ok(());
            }
            Request::List { choices, configs, script } => {
                cases::list(&choices, &configs, script, scheduling)
            }
            Request::Run { choices, unit } => match cases::run(&channel, choices, unit, scheduling)
            {
                Ok(other) => {
                    next = other.map(|request| (request, Vec::new()));
                    continue;
                }
                Err(error) => Err(error),
            },
            Request::ReadResults(folder) => Results::read(&folder)
                .map_err(Error::from)
                .and_then(|results| Ok(Answer::Document(serde_json::to_value(results)?))),
            _ => Err(Error::new("no bench is open", "open one first")),
        };
        channel.answer(answer.unwrap_or_else(|Error(text)| Answer::Refused(text)));
        next = channel.receive();
    }
    Ok(())
}
