//! From an archive to an index.
