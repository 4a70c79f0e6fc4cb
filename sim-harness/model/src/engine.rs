//! What an engine does for a [`Builder`](crate::Builder).
//!
//! It builds a [`Compiled`](crate::runtime::Compiled) design, whose copies are each
//! [`Running`](crate::runtime::Running).

use std::collections::BTreeSet;
use std::path::PathBuf;

use crate::design::Design;
use crate::runtime::Model;
use crate::{BuildOptions, Error, Interface, Port};

pub(crate) trait Engine {
    /// The ports of the top module or entity. It needs no mapping.
    fn ports(&self, design: &Design) -> Result<Vec<Port>, Error>;

    /// Checks the sources and the mapping, with as little work as it can.
    fn interface(&self, design: &Design) -> Result<Interface, Error>;

    /// The files that its tools read, besides the sources.
    fn files_read(&self, design: &Design) -> Result<BTreeSet<PathBuf>, Error>;

    fn model(&self, design: &Design, options: &BuildOptions) -> Result<Model, Error>;
}
