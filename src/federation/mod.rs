//! Other sites: finding them, asking them, and copying from them.
//!
//! The [`Directory`] is the sites that the layout file and the meta server name, each with the
//! [`Description`] that [`sync`] last had of it. A [`Remote`] asks one of them, in whichever
//! protocol it speaks. [`dns`] finds more by publisher. No host is contacted that one of those
//! three does not name; redirects and proxies are ignored, and every reply is untrusted.

mod client;
mod directory;
pub(crate) mod dns;
mod harvest;
mod locate;
mod mirror;
mod plain;
mod remote;
mod statistics;
mod sync;
pub(crate) mod wire;

pub(crate) use client::{HOP_HEADER, in_parallel};
pub(crate) use directory::{Directory, Known};
pub(crate) use locate::{Location, locate};
pub(crate) use remote::{Question, Remote};
pub(crate) use statistics::OPENING as TERMS_OPENING;
pub(crate) use sync::sync;
pub(crate) use wire::Description;
