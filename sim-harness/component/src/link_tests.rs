//! Scripts that test each link of a device through its four wires alone.

use spwsim_device::{CLOCKS, Kind, Packets};
use spwsim_results::Case;
use spwsim_script::{Program, Unit, Value};

use crate::framework::{Effect, Target};

/// The signals that such a script can ask for. It learns nothing from any other.
const VISIBLE: [&str; 5] = ["RST_N", "DIN", "SIN", "DOUT", "SOUT"];

/// What a script's `TB EACH_LINK` commands say.
pub struct LinkTests {
    /// The names of the cases to run, or their beginnings before a `*`. Empty means all.
    patterns: Vec<String>,
}

impl LinkTests {
    /// `None` for any other script.
    pub fn of(program: &Program, target: &Target) -> Option<Self> {
        let vocabulary = &target.vocabulary;
        let commands =
            program.sketches(|one| vocabulary.look_up(one).1.effect == Effect::TestsEachLink);
        let words = commands.iter().flat_map(|command| command.text("cases").split_whitespace());
        (!commands.is_empty()).then(|| Self { patterns: words.map(Into::into).collect() })
    }

    pub(crate) fn include(&self, unit: &Unit) -> bool {
        let is_named = |id: &str| {
            self.patterns.iter().any(|pattern| match pattern.strip_suffix('*') {
                Some(start) => id.starts_with(start),
                None => id == pattern,
            })
        };
        self.patterns.is_empty() || unit.references.iter().any(|one| is_named(&one.id))
    }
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
