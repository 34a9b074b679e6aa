//! Tells a structured catalogue from a document that merely quotes one.

use super::fields::strip_prefix_in_any_case;
use super::{Syntax, decode, rfc1807};

/// How much of a file [`recognise`] looks at.
pub(crate) const HEAD: usize = 64 * 1024;

/// The structured syntax of the file that starts with `head`, if it has one.
pub(crate) fn recognise(head: &[u8]) -> Option<Syntax> {
    of_text(&decode(&head[..head.len().min(HEAD)], None))
}

pub(super) fn of_text(text: &str) -> Option<Syntax> {
    let is_tag = |line: &str, tag| {
        rfc1807::split_field(line).is_some_and(|(name, _)| name.eq_ignore_ascii_case(tag))
    };
    let (mut inside, mut outside, mut is_open) = (0, 0, false);
    for line in text.lines().filter(|line| !line.trim().is_empty()) {
        is_open |= is_tag(line, "BIB-VERSION") || is_tag(line, "ID");
        if is_open && outside == 0 {
            return Some(Syntax::Rfc1807);
        }
        *(if is_open { &mut inside } else { &mut outside }) += 1;
        is_open &= strip_prefix_in_any_case(line.trim_start(), "END::").is_none();
    }
    (inside > outside).then_some(Syntax::Rfc1807)
}
