//! What is inside a file: its compression, its kind, and the structure of its pages.
//!
//! [`compression::open`] gives any stored file as the stream a reader should get, and
//! [`Kind::of`] names that stream by its first bytes.

pub(crate) mod compression;
mod lzw;
mod sniff;

pub(crate) use sniff::Kind;
