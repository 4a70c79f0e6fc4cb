//! The names of a timeline's lanes. A timeline keeps only their text, so it is read here too.

use std::fmt;

/// The lane that shows which case is running.
pub(super) const CASE: &str = "case";

/// One end of a simulated link.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    Device,
    Partner,
}

/// What a lane shows of its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Content {
    State,
    Characters,
    Packets,
    Rmap,
    Credit,
}

impl Side {
    fn word(self) -> &'static str {
        match self {
            Self::Device => "device",
            Self::Partner => "partner",
        }
    }

    /// The name of this end of a link. A device that has several gives the port.
    pub fn name(self, port: Option<u32>) -> String {
        port.map_or(self.word().into(), |port| format!("{port} {}", self.word()))
    }
}

impl Content {
    const ALL: [Self; 5] = [Self::State, Self::Characters, Self::Packets, Self::Rmap, Self::Credit];

    fn word(self) -> &'static str {
        match self {
            Self::State => "state",
            Self::Characters => "sends",
            Self::Packets => "packets",
            Self::Rmap => "RMAP",
            Self::Credit => "credit",
        }
    }

    /// The name of this lane of an end.
    pub fn name(self, end: impl fmt::Display) -> String {
        format!("{end} {}", self.word())
    }
}

/// The name of one of a simulated link's lanes, taken apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct LaneName {
    pub port: Option<u32>,
    pub side: Side,
    pub content: Content,
}

impl LaneName {
    pub fn parse(name: &str) -> Option<Self> {
        let mut words = name.rsplit(' ');
        let (content, side) = (words.next()?, words.next()?);
        Some(Self {
            content: Content::ALL.into_iter().find(|one| one.word() == content)?,
            side: [Side::Device, Side::Partner].into_iter().find(|one| one.word() == side)?,
            port: words.next().map(str::parse).transpose().ok()?,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_name_reads_back() {
        for content in Content::ALL {
            for (side, port) in [(Side::Device, None), (Side::Partner, Some(31))] {
                let name = content.name(side.name(port));
                assert_eq!(LaneName::parse(&name), Some(LaneName { port, side, content }));
            }
        }
        assert_eq!(LaneName::parse(CASE), None);
    }
}
