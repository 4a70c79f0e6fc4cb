//! What runs in place of the design as it is written, for the record.

use std::collections::HashSet;

use spwsim_model::Configuration;
use spwsim_report::{StandIn, Subject};
use spwsim_vendor::Supply;

use crate::paths::short_name;

/// A core whose supply cannot be made is not built either, and that gives the error.
pub(super) fn add_to<'a>(subject: &mut Subject, cores: impl Iterator<Item = &'a Configuration>) {
    let mut plain = HashSet::new();
    for core in cores {
        let is_plain = core.stand_ins.is_empty() && core.patches.is_empty();
        if is_plain && plain.contains(&core.sources) {
            continue;
        }
        let supply = Supply::read(core).unwrap_or_default();
        plain.extend(supply.stand_ins.is_empty().then_some(&core.sources).filter(|_| is_plain));
        for one in supply.stand_ins {
            let mut record = StandIn::default();
            record.place = format!("{}:{}", short_name(&one.place.path), one.place.line);
            record.files = one.files.iter().map(|file| short_name(file)).collect();
            (record.name, record.model) = (one.name, one.model);
            if !subject.stand_ins.contains(&record) {
                subject.stand_ins.push(record);
            }
        }
        subject
            .patches
            .extend(supply.patches.iter().map(|it| (short_name(it.path()), it.text().into())));
    }
}
