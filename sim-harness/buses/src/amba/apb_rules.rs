//! The rules that an APB master must keep.

use spwsim_component::{Context, Line};

/// What must stay as it is from the setup cycle to the end of an access.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Access {
    pub address: u64,
    protection: u64,
    /// The data and the byte strobes.
    pub written: Option<(u64, u64)>,
}

/// What a master drives in one cycle.
#[derive(Clone, Copy)]
pub(super) struct Cycle {
    pub selected: bool,
    enabled: bool,
    has_strobes: bool,
    pub access: Access,
}

/// The lines that a master drives.
pub(super) struct Signals([Line; 7]);

impl Signals {
    pub fn new(context: &Context) -> Self {
        let roles = ["psel", "penable", "pwrite", "paddr", "pwdata", "pstrb", "pprot"];
        Self(roles.map(|role| context.line(role)))
    }

    pub fn cycle(&self) -> Cycle {
        let [select, enable, write, address, data, executors, protection] =
            self.0.each_ref().map(Line::get);
        Cycle {
            selected: select == 1,
            enabled: enable == 1,
            has_strobes: self.0[5].width() > 0 && executors != 0,
            access: Access {
                address,
                protection,
                written: (write == 1).then_some((data, executors)),
            },
        }
    }
}

/// Watches one master, a cycle at a time.
#[derive(Default)]
pub(super) struct MasterRules {
    under_way: Option<Access>,
}

impl MasterRules {
    pub fn cycle(&mut self, now: Cycle, ready: bool) -> Result<(), &'static str> {
        let Cycle { selected, enabled, has_strobes, access } = now;
        let goes_on = selected && !(enabled && ready);
        match std::mem::replace(&mut self.under_way, goes_on.then_some(access)) {
            None if selected && enabled => Err("PENABLE is high without a setup cycle"),
            Some(_) if !selected || !enabled => {
                Err("PSEL or PENABLE is low before PREADY has ended the access")
            }
            Some(before) if before.protection != access.protection => {
                Err("PPROT changed during an access")
            }
            Some(before) if before != access => {
                Err("the address, direction or data changed during an access")
            }
            _ if selected && has_strobes && access.written.is_none() => {
                Err("PSTRB must be low in a read")
            }
            _ => Ok(()),
        }
    }
}
