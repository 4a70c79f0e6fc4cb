//! SpaceWire characters, data-strobe coding, a link partner and a wire monitor.
