//! Scripts that test each link of a device through its four wires alone.

use spwsim_device::{CLOCKS, Kind, Packets};
use spwsim_results::Case;
use spwsim_script::{Command, Diagnostic, Program, Unit, Value};

use crate::framework::{Effect, Target};

/// The signals that such a script can ask for. It learns nothing from any other.
const VISIBLE: [&str; 5] = ["RST_N", "DIN", "SIN", "DOUT", "SOUT"];

/// A script's `TB EACH_LINK` commands.
pub struct LinkTests(Vec<Command>);

impl LinkTests {
    /// `None` for any other script.
    pub fn of(program: &Program, target: &Target) -> Option<Self> {
        let vocabulary = &target.vocabulary;
        let commands =
            program.sketches(|one| vocabulary.look_up(one).1.effect == Effect::TestsEachLink);
        (!commands.is_empty()).then_some(Self(commands))
    }

    /// Each name of a case that is given, and the command that gives it.
    fn patterns(&self) -> impl Iterator<Item = (&str, &Command)> {
        self.0.iter().flat_map(|one| one.text("cases").split_whitespace().map(move |it| (it, one)))
    }

    /// Where no case is named, all are meant.
    pub(crate) fn include(&self, unit: &Unit) -> bool {
        self.patterns().next().is_none() || self.patterns().any(|(it, _)| is_named(unit, it))
    }

    /// A name that no case has would leave a test out in silence.
    pub(crate) fn errors(&self, program: &Program) -> Vec<Diagnostic> {
        let is_known = |pattern| program.units().iter().any(|unit| is_named(unit, pattern));
        let unknown = self.patterns().filter(|(pattern, _)| !is_known(pattern));
        let error = |(pattern, command): (&str, &Command)| {
            program.quote(command.error("cases", format!("the script has no case `{pattern}`")))
        };
        unknown.map(error).collect()
    }
}

fn is_named(unit: &Unit, pattern: &str) -> bool {
    unit.references.iter().any(|case| match pattern.strip_suffix('*') {
        Some(start) => case.id.starts_with(start),
        None => case.id == pattern,
    })
}

/// The device as the link tests see it, through the link at this position.
pub fn view(device: &Target, link: usize) -> Target {
    let mut view = device.clone();
    view.default_link = link;
    view.late_setups.extend(device.link_setup.clone());
    let environment = &mut view.environment;
    for (name, is_mapped) in &mut environment.signals {
        *is_mapped &= VISIBLE.contains(&name.as_str()) || CLOCKS.contains(&name.as_str());
    }
    let discards_strays = matches!(device.configuration().kind, Kind::RmapTarget | Kind::Router);
    if discards_strays {
        // A reserved address, and a protocol that is not RMAP.
        environment.constants.entry("PACKET_HEADER".into()).or_insert("FF 02".into());
    }
    let packets = match device.configuration().packets {
        Some(Packets::Sink) => "sink",
        Some(Packets::Loop) => "loop",
        Some(Packets::Source) => "source",
        _ if discards_strays => "sink",
        _ => "unknown",
    };
    let port = device.configuration().links.get(link).copied().unwrap_or(0);
    environment.constants.extend([
        ("LINK_UNDER_TEST".into(), Value::integer(port)),
        ("PACKETS".into(), packets.into()),
        ("SHIPPED_RTL".into(), false.into()),
    ]);
    view
}

/// Where a device has several links, names each case after its port too: `T.SIG.8@3`.
pub fn name_cases(view: &Target, cases: &mut [Case]) {
    let ports = &view.configuration().links;
    for case in cases.iter_mut().filter(|_| ports.len() > 1) {
        case.id += &format!("@{}", ports[view.default_link]);
    }
}
