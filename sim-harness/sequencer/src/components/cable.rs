//! `TB_CABLE`: the cables of a network.

use spwsim_component::framework::slot_of;
use spwsim_component::{Call, Component, Objection, Target, Verb};
use spwsim_model::End;
use spwsim_script::{Command, Kind, Parameter};

pub(super) fn component() -> Component {
    let end = [Parameter::new("end", Kind::Word)];
    let verbs = [
        Verb::instant(
            "CUT",
            &end,
            |call| set_cut(call, true),
            "No edge enters the cable, either way. Those already in it arrive.",
        ),
        Verb::instant("MEND", &end, |call| set_cut(call, false), "Joins it again."),
    ];
    let verbs =
        verbs.map(|verb| verb.checked_by(|command, target| ends(command, target).map(drop)));
    let help = "Cuts the cables of a network. A cable is named by either end, as the network file writes it.";
    Component::new("TB_CABLE", help, verbs.into()).for_whole_bench()
}

fn ends(command: &Command, target: &Target) -> Result<[End; 2], Objection> {
    let Some(network) = &target.configuration().network else {
        let error = command.error("", "only a network has cables");
        return Err(Objection::Unsupported(
            error.with_help("for one device, use `TB_SPWR_CTRL CUT`"),
        ));
    };
    let near = network.end(command.text("end")).map_err(|message| command.error("end", message))?;
    let far = network.far_end(near);
    Ok([
        near,
        far.ok_or_else(|| command.error("end", format!("`{}` has no cable", network.name(near))))?,
    ])
}

fn set_cut(call: &Call, cut: bool) {
    let target = call.whole_target();
    let network = target.configuration().network.as_ref().expect("the command was checked");
    let ends = ends(call.command(), target).expect("the command was checked");
    for slot in ends.map(|end| slot_of(network, end)) {
        call.at(slot).link().set_cut(cut);
    }
    let [near, far] = ends.map(|end| network.name(end));
    call.log(format_args!(
        "the cable between {near} and {far} is {}",
        if cut { "cut" } else { "mended" }
    ));
}
