//! Lists of data bytes in arguments and messages.

pub(super) use spwsim_component::words::BYTE_OR_ANY;

/// A list of [`BYTE_OR_ANY`], with `None` for `XX`.
pub(super) fn expected_bytes(codes: &[u64]) -> impl Iterator<Item = Option<u8>> {
    codes.iter().map(|&code| u8::try_from(code).ok())
}

/// Bytes in hex, with the middle of a long list left out.
pub(super) fn hex(bytes: &[u8]) -> String {
    const SHOWN: usize = 48;
    if bytes.len() > SHOWN {
        let (start, end) = (&bytes[..SHOWN - 8], &bytes[bytes.len() - 8..]);
        return format!("{} ({} more) {}", hex(start), bytes.len() - SHOWN, hex(end));
    }
    bytes.iter().map(|byte| format!("{byte:02X}")).collect::<Vec<_>>().join(" ")
}
