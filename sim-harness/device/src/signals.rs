//! The harness signals that a device file can map. A new one is one line here.

use crate::Direction::{self, Input, Output};

/// How wide a harness signal is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum Width {
    Bits(u32),
    /// One bit for each link.
    Links,
    /// That of the port it is connected to by its bare name, or else [`Width::WIDEST`].
    OfPort,
}

use Width::{Bits, Links, OfPort};

impl Width {
    pub const WIDEST: u32 = 32;
}

#[doc(hidden)]
pub const CLOCKS: [&str; 5] = ["SYSCLK", "TXCLK", "SLOWCLK", "RDCLK", "TX_WRCLK"];

#[doc(hidden)]
pub const SIGNALS: &[(&str, Direction, Width)] = &[
    ("SYSCLK", Input, Bits(1)),
    ("TXCLK", Input, Bits(1)),
    ("SLOWCLK", Input, Bits(1)),
    ("RDCLK", Input, Bits(1)),
    ("TX_WRCLK", Input, Bits(1)),
    ("RST_N", Input, Bits(1)),
    ("DIN", Input, Links),
    ("SIN", Input, Links),
    ("LINK_START", Input, Bits(1)),
    ("AUTO_START", Input, Bits(1)),
    ("LINK_DISABLE", Input, Bits(1)),
    ("TXRATE", Input, OfPort),
    ("CFG_SLOWRATE_TXCLK", Input, OfPort),
    ("CFG_SLOWRATE_SYSCLK", Input, OfPort),
    ("CFG_SLOW_CE", Input, Bits(1)),
    ("CFG_MAXCREDIT", Input, OfPort),
    ("TX_WRITE", Input, Bits(1)),
    ("TX_DATA", Input, Bits(9)),
    ("FLUSH_TX", Input, Bits(1)),
    ("RX_READ", Input, Bits(1)),
    ("RX_PROGVAL", Input, OfPort),
    ("TICK_IN", Input, Bits(1)),
    ("TIME_IN", Input, Bits(8)),
    ("MEM_RDATA", Input, OfPort),
    ("MEM_ACK", Input, Bits(1)),
    ("MEM_ERR", Input, Bits(1)),
    ("DOUT", Output, Links),
    ("SOUT", Output, Links),
    ("TX_FULL", Output, Bits(1)),
    ("RXBUF_CLK", Output, Bits(1)),
    ("RX_DATA", Output, Bits(9)),
    ("RX_EMPTY", Output, Bits(1)),
    ("RX_PROGFLAG", Output, Bits(1)),
    ("TICK_OUT", Output, Bits(1)),
    ("TIME_OUT", Output, Bits(8)),
    ("DISC_RUN_ERR", Output, Bits(1)),
    ("PARITY_RUN_ERR", Output, Bits(1)),
    ("ESCAPE_RUN_ERR", Output, Bits(1)),
    ("CREDIT_RUN_ERR", Output, Bits(1)),
    ("STAT_DISC_ERR", Output, Bits(1)),
    ("STAT_PARITY_ERR", Output, Bits(1)),
    ("STAT_ESCAPE_ERR", Output, Bits(1)),
    ("STAT_RXCREDIT_ERR", Output, Bits(1)),
    ("STAT_TXCREDIT_ERR", Output, Bits(1)),
    ("STAT_STATE", Output, Bits(3)),
    ("STAT_RUNNING", Output, Bits(1)),
    ("STAT_GOT_NULL", Output, Bits(1)),
    ("STAT_GOT_FCT", Output, Bits(1)),
    ("STAT_GOT_NCHAR", Output, Bits(1)),
    ("STAT_GOT_TIMECODE", Output, Bits(1)),
    ("STAT_HAS_CREDIT", Output, Bits(1)),
    ("STAT_NCHAR_SEQ_ERR", Output, Bits(1)),
    ("STAT_TCODE_SEQ_ERR", Output, Bits(1)),
    ("MEM_CYC", Output, Bits(1)),
    ("MEM_STB", Output, Bits(1)),
    ("MEM_WE", Output, Bits(1)),
    ("MEM_ADR", Output, OfPort),
    ("MEM_SEL", Output, OfPort),
    ("MEM_WDATA", Output, OfPort),
];

/// What every SpaceWire device must map. Any one name in a group will do.
pub(crate) const REQUIRED: &[&[&str]] =
    &[&CLOCKS, &["RST_N"], &["DIN"], &["SIN"], &["DOUT"], &["SOUT"]];

/// The memory bus: a device that maps one of these must map them all.
pub(crate) const MEMORY_BUS: [&str; 6] =
    ["MEM_STB", "MEM_WE", "MEM_ADR", "MEM_WDATA", "MEM_RDATA", "MEM_ACK"];

/// What a codec must map as well.
pub(crate) const REQUIRED_OF_CODEC: &[&[&str]] = &[&["LINK_START", "AUTO_START", "LINK_DISABLE"]];

/// The transmit side and the receive side of a codec's host.
pub(crate) const HOST_SIDES: [[&str; 3]; 2] =
    [["TX_WRITE", "TX_DATA", "TX_FULL"], ["RX_READ", "RX_DATA", "RX_EMPTY"]];

/// The harness outputs that a host on a bus writes to registers, and those that show its accesses.
pub(crate) const REGISTER_WORDS: [&str; 4] =
    ["HOST_CONTROL", "HOST_TRANSMIT", "HOST_WRITING", "HOST_READING"];

/// The name of every signal that the harness knows.
pub fn harness_signals() -> impl Iterator<Item = &'static str> {
    SIGNALS.iter().map(|signal| signal.0)
}
