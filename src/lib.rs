//! Dienst turns a tree of reports into a digital library without changing the tree.

mod catalogue;
mod content;
mod ingest;
mod model;
