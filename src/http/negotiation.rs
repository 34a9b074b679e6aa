//! Chooses among media types by an `Accept` header.

use crate::model::media_type::{essence, parameter, parameters};

/// How closely `range` describes `offered`; `None` if it does not.
fn specificity(range: &str, offered: &str) -> Option<usize> {
    let (kind, subtype) = essence(range).split_once('/').unwrap_or((essence(range), "*"));
    let (offered_kind, offered_subtype) = essence(offered).split_once('/')?;
    let part = |asked: &str, has: &str| {
        if asked == "*" { Some(0) } else { asked.eq_ignore_ascii_case(has).then_some(1) }
    };
    // The charset is not ours to choose, and `q` is no part of the type.
    let asked = parameters(range)
        .filter(|(name, _)| !["q", "charset"].iter().any(|n| name.eq_ignore_ascii_case(n)));
    let agreed = asked.map(|(name, value)| {
        parameter(offered, name).filter(|has| has.eq_ignore_ascii_case(value))
    });
    Some(
        part(kind, offered_kind)?
            + part(subtype, offered_subtype)?
            + agreed.collect::<Option<Vec<_>>>()?.len(),
    )
}

/// The place of the most wanted type. Of equals, one that is named wins, and then the first.
pub(crate) fn choose<'a>(accept: &str, offered: impl Iterator<Item = &'a str>) -> Option<usize> {
    let rated = offered.enumerate().filter_map(|(place, offered)| {
        let ranges =
            accept.split(',').filter_map(|range| Some((specificity(range, offered)?, range)));
        let (specificity, range) = ranges.max_by_key(|(specificity, _)| *specificity)?;
        let quality = parameter(range, "q").and_then(|q| q.parse::<f32>().ok()).unwrap_or(1.0);
        let quality = (quality.clamp(0.0, 1.0) * 1000.0).round() as u32;
        (quality > 0).then_some((std::cmp::Reverse((quality, specificity)), place))
    });
    rated.min().map(|(_, place)| place)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quality_wildcards_and_parameters_decide() {
        let offered = ["application/pdf", "text/plain", "image/gif;dpi=72", "image/gif;dpi=10"];
        for (accept, place) in [
            ("*/*", Some(0)),
            ("TEXT/*", Some(1)),
            ("text/plain, */*", Some(1)),
            ("application/pdf;q=0.2, text/plain; charset=utf-8;q=0.5", Some(1)),
            ("*/*;q=0.5, application/pdf;q=0", Some(1)),
            ("image/gif", Some(2)),
            ("image/gif; dpi=\"10\"", Some(3)),
            ("image/gif;dpi=300", None),
        ] {
            assert_eq!(choose(accept, offered.into_iter()), place, "{accept}");
        }
    }
}
