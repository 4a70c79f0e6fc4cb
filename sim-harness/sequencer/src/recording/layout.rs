//! The GTKWave layout that goes with a wave file.

use std::path::Path;

use spwsim_component::Context;
use spwsim_model::LABELS;
use spwsim_results::{Case, Lane, Timeline, write_whole};

use super::names::{Content, LaneName};

/// GTKWave's flags for a row.
const TEXT: &str = "@820";
const BITS: &str = "@28";
const COMMENT: &str = "@200";
/// Most of the width of the waves, in the window that the layout asks for.
const PIXELS: f64 = 740.0;
/// The view opens on this many characters of the busier end.
const CHARACTERS: usize = 14;

/// Writes `NAME.gtkw` beside a wave file. It shows the labels and the wires, as they lead up to
/// the first failure or else to the end.
pub(crate) fn write_layout(
    waves: &Path,
    context: &Context,
    labels: Option<&Timeline>,
    cases: &[Case],
) -> Result<(), spwsim_results::Error> {
    let path = waves.with_extension("gtkw");
    let name = |path: &Path| {
        path.file_name().unwrap_or_default().to_string_lossy().replace(['"', '\n'], "?")
    };
    // GTKWave looks for the waves beside the layout only if it is told that both were together.
    let mut layout = format!("[dumpfile] \"/{}\"\n[savefile] \"/{}\"\n", name(waves), name(&path));
    let fault = cases.iter().flat_map(|case| &case.faults).map(|fault| fault.time_ps).next();
    layout += &view(labels, fault.unwrap_or(context.elapsed()), fault.is_some());
    let mut lanes = labels.iter().flat_map(|labels| &labels.lanes);
    let port = lanes.find_map(|lane| LaneName::parse(&lane.name)?.port);
    layout.extend(port.map(|port| format!("{COMMENT}\n-Labels are of port {port}\n")));
    write_whole(&path, (layout + &rows(context)).as_bytes())
}

fn view(labels: Option<&Timeline>, end: u64, marked: bool) -> String {
    let lanes = labels.iter().flat_map(|labels| &labels.lanes);
    let shows_characters = |lane: &&Lane| {
        LaneName::parse(&lane.name).is_some_and(|name| name.content == Content::Characters)
    };
    let starts = lanes.filter(shows_characters).filter_map(|lane| {
        let before = lane.spans.partition_point(|span| span.0 < end);
        Some(lane.spans[before.checked_sub(CHARACTERS)?].0)
    });
    let start = starts.max().unwrap_or(0);
    // At zoom -z, 200 pixels are 2^z picoseconds.
    let zoom = -((end - start).max(1000) as f64 * 200.0 / PIXELS).log2();
    let marker = if marked { end.to_string() } else { "-1".into() };
    format!(
        "[timestart] {start}\n[size] 1400 600\n[signals_width] 300\n[sst_width] 200\n*{zoom:.6} {marker}\n"
    )
}

fn rows(context: &Context) -> String {
    let [case, device_state, device_sends, partner_state, partner_sends] = LABELS;
    let device = [case, device_state, device_sends, "DOUT", "SOUT"];
    let partner = [partner_state, partner_sends, "DIN", "SIN", "RST_N"];
    let first_port = context.target().configuration().links.first().copied().unwrap_or(0);
    let row = |name: &str| {
        let (format, low) = if LABELS.contains(&name) { (TEXT, 0) } else { (BITS, first_port) };
        Some(match context.pins().signal(name)?.width() {
            1 => format!("{format}\nTOP.{name}\n"),
            width if format == TEXT => format!("{format}\nTOP.{name}[{}:0]\n", width - 1),
            width => {
                let (high, bit) = (low + width - 1, 0..width);
                bit.map(|bit| format!("{format}\n({bit})TOP.{name}[{high}:{low}]\n")).collect()
            }
        })
    };
    device.into_iter().chain(partner).filter_map(row).collect()
}
