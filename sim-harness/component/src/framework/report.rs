//! Log lines and faults that belong to no command.

use std::fmt::Display;

use spwsim_kernel::Level;
use spwsim_kernel::journal::CaseId;
use spwsim_model::End;
use spwsim_script::Place;

use super::Context;

impl Context {
    /// Adds a line to the log.
    pub fn log(&self, text: impl Display) {
        self.journal().log(self.elapsed(), format_args!("{text}"));
    }

    /// Fails the current case for something that no command asked about, and no script can expect.
    pub fn report(&self, message: &str) {
        raise(self, message, None, Some(self.slot.instance));
    }

    /// Raises an alert in the current case for something that no command asked about, as a monitor does.
    pub fn alert(&self, level: Level, scope: &str, message: &str) {
        raise(self, message, Some((level, scope)), None);
    }
}

/// Records a fault in the current case, as an alert if that is given, with the history of a link.
pub fn raise(context: &Context, message: &str, alert: Option<(Level, &str)>, link: Option<usize>) {
    let journal = context.journal();
    let (case, place) = (journal.current(), journal.place.clone());
    drop(journal);
    // The script's line is only where it stood when this was found.
    let found_by = alert.map_or("the harness", |(_, scope)| scope).to_owned();
    record_fault(context, case, (&place, Some(found_by)), message.into(), link, alert);
}

pub(super) fn record_fault(
    context: &Context,
    case: CaseId,
    (place, found_by): (&Place, Option<String>),
    mut message: String,
    link: Option<usize>,
    alert: Option<(Level, &str)>,
) {
    log_model_output(context);
    if let Some(history) = link.and_then(|link| wire_history(context, link)) {
        message = format!("{message}\n{history}");
    }
    let (now, mut journal) = (context.elapsed(), context.journal());
    let earlier = journal.case_mut(case).faults.len();
    match alert {
        Some(alert) => journal.alert(now, case, place, alert, message),
        None => journal.fail(now, case, place, message),
    }
    if let Some(fault) = journal.case_mut(case).faults.get_mut(earlier) {
        fault.found_by = found_by;
    }
}

/// Logs what the design has printed since the last call.
pub fn log_model_output(context: &Context) {
    for line in context.pins().with_instance(|instance| instance.take_output()).lines() {
        context.log(format_args!("device: {line}"));
    }
}

/// The last characters in both directions, for the message of a failure.
fn wire_history(context: &Context, link: usize) -> Option<String> {
    if link >= context.link().siblings().count() {
        return None;
    }
    let handle = context.link().siblings().clone().into_link(link);
    let (monitor, partner) = (handle.monitor(), handle.partner());
    let ports = &context.target().configuration().links;
    let port = if ports.len() > 1 { format!(" on port {}", ports[link]) } else { String::new() };
    if let Some(network) = &context.whole_target().configuration().network {
        let port = network.name(End::Port { member: context.slot.node, link });
        return Some(format!(
            "{port} sent:     {}\n{port} received: {}",
            monitor.sent(),
            monitor.received()
        ));
    }
    let status = partner.status();
    let error = status.error.map(|error| format!(" ({error:?} error)")).unwrap_or_default();
    Some(format!(
        "device sent{port}:  {}\npartner sent{port}: {}\npartner state: {}{error}",
        monitor.sent(),
        monitor.received(),
        status.state,
    ))
}
