//! What is inside a file: its compression, its kind, and the structure of its pages.
//!
//! [`compression::open`] gives any stored file as the stream a reader should get, and
//! [`Kind::of`] names that stream by its first bytes. A [`derived::Folder`] reads what conversion
//! has made of it.

pub(crate) mod compression;
pub(crate) mod derived;
mod lzw;
pub(crate) mod os;
mod sniff;

pub(crate) use sniff::Kind;
