//! Bibliographic formats.
