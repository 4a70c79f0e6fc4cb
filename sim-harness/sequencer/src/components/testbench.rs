//! `TB`: the sequencer's own commands.

use spwsim_component::framework::Effect;
use spwsim_component::rehearsal::add_clauses;
use spwsim_component::{Call, Component, Failure, Objection, Outcome, Target, Verb};
use spwsim_script::{Command, Kind, Parameter, Reference, Value};

use super::TIME;

pub(super) fn component() -> Component {
    let text = Parameter::new("text", Kind::Text);
    let values = Parameter::new("value", Kind::Value).repeated();
    let quantity = |name| Parameter::new(name, Kind::Quantity);
    let mut reference = Verb::instant(
        "REF",
        &[text],
        |call| call.journal().enter(call.elapsed(), &Reference::of(call.command())),
        "Its first word names the test case that the following checks belong to.",
    )
    .with_effect(Effect::Labels);
    reference.syntax.starts_case = true;
    let verbs = vec![
        Verb::new(
            "WAIT",
            &[TIME],
            wait,
            "Hands out no command for that long. Running commands go on.",
        ).with_effect(Effect::Waits),
        reference,
        Verb::instant(
            "CLAUSE",
            &[text],
            |call| {
                add_clauses(
                    call.journal().case_mut(call.case()),
                    call.command(),
                )
            },
            "Names the ECSS clauses that the case covers. Those in brackets are covered indirectly.",
        ).with_effect(Effect::NamesClauses),
        Verb::instant(
            "ECHO",
            &[text.optional()],
            |call| call.log(call.command().text("text")),
            "Logs the text.",
        ).with_effect(Effect::Labels),
        Verb::instant(
            "PRINT",
            &[values],
            |call| call.log(words(call.command())),
            "Logs words and values.",
        ).with_effect(Effect::Labels),
        Verb::new(
            "CHECK",
            &[Parameter::new("condition", Kind::Switch), values.optional()],
            check,
            "Checks that an expression is true. The other words describe it.",
        ),
        Verb::new(
            "MEASURE",
            &[
                Parameter::new("name", Kind::Word),
                quantity("value"),
                quantity("min").optional(),
                quantity("max").optional(),
            ],
            measure,
            "Records a value in the results. With both limits it is also a check.",
        )
        .checked_by(check_limits),
        Verb::instant(
            "EACH_LINK",
            &[Parameter::new("cases", Kind::Text).optional()],
            |_| {},
            "Makes the script one of the [link tests](link-tests.md#writing-one): it runs once for each link, with only the named cases if any are. A name may end in `*`.",
        )
        .with_effect(Effect::TestsEachLink)
        .checked_by(check_is_one_device),
        Verb::new("HALT", &[], halt, "Stops at once as a failure."),
    ];
    Component::new("TB TB_GENERIC", "The sequencer.", verbs).for_sequencer()
}

fn check_is_one_device(command: &Command, target: &Target) -> Result<(), Objection> {
    if target.members.is_some() {
        return Err(command.error("", "link tests are for one device, not for a network").into());
    }
    Ok(())
}

async fn wait(call: Call) -> Outcome {
    call.sleep(call.command().integer("time")).await;
    Ok(())
}

async fn halt(_: Call) -> Outcome {
    Err(Failure::fatal("the script halted"))
}

pub(super) fn words(command: &Command) -> String {
    command.values("value").iter().map(Value::to_string).collect::<Vec<_>>().join(" ")
}

async fn check(call: Call) -> Outcome {
    let description = words(call.command());
    if !call.command().is_on("condition") {
        return Err(Failure::new(format!("expected true, found false: {description}")));
    }
    call.pass(description);
    Ok(())
}

fn check_limits(command: &Command, _: &Target) -> Result<(), Objection> {
    let comparable =
        |limit| command.quantity("value").partial_cmp(&command.quantity(limit)).is_some();
    match (command.has("min"), command.has("max")) {
        (false, false) => Ok(()),
        (true, true) if comparable("min") && comparable("max") => Ok(()),
        _ => Err(command.error("min", "expected two limits, in the value's kind of unit").into()),
    }
}

async fn measure(call: Call) -> Outcome {
    let command = call.command();
    let window = command.has("max").then(|| ["min", "max"].map(|limit| command.quantity(limit)));
    call.measure(command.text("name"), command.quantity("value"), window)
}
