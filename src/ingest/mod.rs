//! From an archive to an index.

pub(crate) mod convert;
