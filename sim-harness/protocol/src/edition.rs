//! The two editions of the standard that flight cores are built to.

/// An edition of ECSS-E-ST-50-12C.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Edition {
    /// The issue of 31 July 2008.
    #[default]
    Original,
    /// Revision 1, of 15 May 2019.
    Revision1,
}
