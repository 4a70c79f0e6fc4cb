//! The rules for what the device sends on a GMII or an RGMII, held while a command receives and between.

use spwsim_component::Context;
use spwsim_component::bus::rules::Checker;
use spwsim_component::logging::Hex;

use super::{FRAME_SEVERITY, GAP, LONGEST_FRAME, Link, Medium, RECEIVE, Symbol};

/// What may be on the data lines while the error line is high between frames: from a MAC, low-power
/// idle and the two of carrier extension; from a PHY, also plain idle and false carrier.
const MAC_CODES: &[u64] = &[0x01, 0x0F, 0x1F];
const PHY_CODES: &[u64] = &[0x00, 0x01, 0x0E, 0x0F, 0x1F];
/// RGMII adds carrier sense.
const CARRIER_SENSE: u64 = 0xFF;
/// The gap that a PHY may have left of a MAC's 12 bytes.
const PHY_GAP: u64 = 8;
const SHORTEST_FRAME: usize = 64;

/// The remainder of a frame with its check sequence, if that is right.
const CRC_RESIDUE: u32 = 0xDEBB_20E3;

fn crc(bytes: &[u64]) -> u32 {
    let shift = |crc: u32, _| (crc >> 1) ^ ((crc & 1) * 0xEDB8_8320);
    bytes.iter().fold(u32::MAX, |crc, &byte| (0..8).fold(crc ^ byte as u32, shift))
}

/// Holds what came between two gaps to the form of an Ethernet frame.
fn check_frame(checker: &Checker, bytes: &[u64], is_phy: bool) {
    let broken = |rule, seen: String| checker.broken_at(FRAME_SEVERITY, rule, seen);
    let preamble = bytes.iter().take_while(|&&byte| byte == 0x55).count();
    let frame = bytes.get(preamble + 1..).unwrap_or_default();
    // A PHY may lose some of the preamble.
    if bytes.get(preamble) != Some(&0xD5) || preamble != 7 && !is_phy {
        let seen = format!("it begins {}", Hex(&bytes[..bytes.len().min(8)]));
        broken("a frame must begin with seven bytes of 55 and a D5", seen);
    } else if frame.len() < SHORTEST_FRAME {
        broken("a frame must have at least 64 bytes", format!("it has {}", frame.len()));
    } else if frame.len() as u64 > checker.settings().get(LONGEST_FRAME) {
        broken("a frame must be within max_frame_length", String::new());
    } else if crc(frame) != CRC_RESIDUE {
        broken("a frame's check sequence must be right", String::new());
    }
}

pub(crate) async fn check<M: Medium>(context: Context) {
    let checker = Checker::new(&context, M::NAMES[RECEIVE], M::NAMES[2]);
    let Some(port) = context.binding().port_name(M::ROLES[RECEIVE][0]) else { return };
    let is_phy = port.to_ascii_lowercase().contains("rxd");
    let (link, medium) = (Link::<M>::of(&context), M::new(&context, RECEIVE));
    let settings = checker.settings();
    // The half bytes of idle since the last frame, as long as another would be too soon.
    let (mut frame, mut is_marked, mut gap) = (Vec::new(), false, None::<u64>);
    let mut was_nibble_wide = medium.is_nibble_wide(settings);
    loop {
        if frame.is_empty() && gap.is_none() {
            medium.until_active(&context, &link, &checker).await;
        }
        let symbol = medium.sample(&context, settings).await;
        if checker.is_in_reset() || checker.is_unreset() {
            (frame, is_marked, gap) = (Vec::new(), false, None);
            continue;
        }
        let is_nibble_wide = medium.is_nibble_wide(settings);
        // A gap across a change of speed has no length in bytes.
        if std::mem::replace(&mut was_nibble_wide, is_nibble_wide) != is_nibble_wide {
            gap = None;
        }
        let least = settings.get(GAP).min(if is_phy { PHY_GAP } else { u64::MAX });
        if let Symbol::Byte { byte, error } = symbol {
            if let Some(gap) = gap.take() {
                let rule = format!("the gap between frames must be at least {least} bytes");
                checker.broken(&rule, format_args!("it was {}", gap / 2));
            }
            // A command judges the bytes that it takes.
            if error && link.taken.get() != Some(context.now()) && !link.is_receiving.get() {
                checker.broken(&format!("{} a frame that no command received", M::ERROR), "");
            }
            is_marked |= error;
            if (frame.len() as u64) < settings.get(LONGEST_FRAME) + 16 {
                frame.push(byte);
            }
            continue;
        }
        if !frame.is_empty() {
            if !std::mem::take(&mut is_marked) {
                check_frame(&checker, &frame, is_phy);
            }
            frame.clear();
            gap = Some(0);
        }
        let half_bytes = if is_nibble_wide { 1 } else { 2 };
        gap = gap.map(|gap| gap + half_bytes).filter(|&gap| gap < 2 * least);
        if let Symbol::Signal(code) = symbol
            && !if is_phy { PHY_CODES } else { MAC_CODES }.contains(&code)
            && !(is_phy && code == CARRIER_SENSE && M::NAMES[2] == "RGMII")
        {
            let rule = "an error between frames must come with a code that has a meaning";
            checker.broken(rule, format_args!("{code:02X} is reserved"));
        }
    }
}
