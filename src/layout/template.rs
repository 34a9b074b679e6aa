//! Templates such as `19{yy}/{yy}-{n}/{page:04}.gif`, which can be filled in or matched.

use std::collections::HashMap;

use regex::bytes::Regex;
use serde::Deserialize;

/// The variable that numbers a document's pages.
pub(super) const PAGE: &str = "page";

#[derive(Clone, Debug, Default, Hash, Deserialize)]
#[serde(try_from = "String")]
pub(super) struct Template(Vec<Part>);

#[derive(Clone, Debug, Hash)]
enum Part {
    Text(String),
    /// With a width, the value is a number padded with zeros.
    Variable {
        name: String,
        width: Option<usize>,
    },
}

/// Variables and their values, as slices of the matched text.
pub(super) type Values<'a> = Vec<(&'a str, &'a [u8])>;

/// What each variable may match, where the layout file says.
pub(super) type Shapes = HashMap<String, Regex>;

pub(super) fn value_of<'a>(values: &Values<'a>, name: &str) -> Option<&'a [u8]> {
    values.iter().find(|(known, _)| *known == name).map(|(_, value)| *value)
}

impl TryFrom<String> for Template {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let wrong = |expected: &str| format!("in `{text}`: expected {expected}");
        if text.starts_with('/') || text.split('/').any(|step| step == "..") {
            return Err(wrong("a path below the series' root"));
        }
        let mut parts = Vec::new();
        let mut rest = text.strip_prefix("./").unwrap_or(&text).trim_end_matches('/');
        while !rest.is_empty() && rest != "." {
            let (literal, after) = rest.split_at(rest.find('{').unwrap_or(rest.len()));
            if literal.contains('}') {
                return Err(wrong("`{` before `}`"));
            }
            parts.extend((!literal.is_empty()).then(|| Part::Text(literal.to_owned())));
            let Some(after) = after.strip_prefix('{') else { break };
            let (inside, after) = after.split_once('}').ok_or_else(|| wrong("a closing `}`"))?;
            let (name, width) =
                inside.split_once(':').map_or((inside, None), |(n, w)| (n, Some(w)));
            if name.is_empty() || !name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') {
                return Err(wrong("a variable's name in braces, such as `{n}`"));
            }
            let width = width
                .map(|width| width.parse().ok().filter(|width| (1..=20).contains(width)))
                .map(|width| width.ok_or_else(|| wrong("a width, as in `{n:04}`")))
                .transpose()?;
            parts.push(Part::Variable { name: name.to_owned(), width });
            rest = after;
        }
        Ok(Template(parts))
    }
}

impl Template {
    /// `self`, a slash, and `below`.
    pub fn join(&self, below: &Template) -> Template {
        let slash = (!self.0.is_empty()).then(|| Part::Text("/".to_owned()));
        Template(self.0.iter().cloned().chain(slash).chain(below.0.iter().cloned()).collect())
    }

    pub fn variables(&self) -> impl Iterator<Item = &str> {
        self.0.iter().filter_map(|part| match part {
            Part::Variable { name, .. } => Some(name.as_str()),
            Part::Text(_) => None,
        })
    }

    /// Fills in the values, with `missing` for a variable that has none.
    pub fn fill(&self, values: &Values, missing: &[u8]) -> Vec<u8> {
        let mut filled = Vec::new();
        for part in &self.0 {
            match part {
                Part::Text(text) => filled.extend(text.as_bytes()),
                Part::Variable { name, width } => {
                    let value = value_of(values, name).unwrap_or(missing);
                    let zeros = width.unwrap_or(0).saturating_sub(value.len());
                    filled.extend(std::iter::repeat_n(b'0', zeros).chain(value.iter().copied()));
                }
            }
        }
        filled
    }

    /// Calls `accept` with each way to match the whole of `text`, until it returns true.
    pub fn matches<'a>(
        &'a self,
        text: &'a [u8],
        shapes: &Shapes,
        accept: &mut dyn FnMut(&Values<'a>) -> bool,
    ) -> bool {
        let mut attempt = Attempt { shapes, accept, values: Vec::new(), steps_left: 100_000 };
        attempt.run(&self.0, text)
    }

    /// Whether the file's own name is spelt out, with no variable in it.
    pub fn spells_name(&self) -> bool {
        matches!(&self.0[..], [Part::Text(_)])
            || matches!(self.0.last(), Some(Part::Text(end)) if end.contains('/'))
    }

    /// Whether `text` could match, judging by the template's literal end alone.
    pub fn may_end(&self, text: &[u8]) -> bool {
        match self.0.last() {
            Some(Part::Text(end)) => strip_end(text, end).is_some(),
            _ => true,
        }
    }
}

/// A file's suffix matches in any case; the rest must be exact.
fn strip_end<'a>(text: &'a [u8], end: &str) -> Option<&'a [u8]> {
    let (rest, found) = text.split_at_checked(text.len().checked_sub(end.len())?)?;
    let dot = end.rfind('.').filter(|dot| !end[*dot..].contains('/')).unwrap_or(end.len());
    let end = end.as_bytes();
    (found[..dot] == end[..dot] && found[dot..].eq_ignore_ascii_case(&end[dot..])).then_some(rest)
}

/// A backtracking match, since a variable may occur twice and a regex cannot say so.
struct Attempt<'a, 'b> {
    shapes: &'b Shapes,
    accept: &'b mut dyn FnMut(&Values<'a>) -> bool,
    values: Values<'a>,
    steps_left: u32,
}

impl<'a> Attempt<'a, '_> {
    fn run(&mut self, parts: &'a [Part], text: &'a [u8]) -> bool {
        match parts {
            [] => text.is_empty() && (self.accept)(&self.values),
            [Part::Text(end)] => strip_end(text, end).is_some_and(|rest| self.run(&[], rest)),
            [Part::Text(start), after @ ..] => {
                text.strip_prefix(start.as_bytes()).is_some_and(|rest| self.run(after, rest))
            }
            [Part::Variable { name, width }, after @ ..] => {
                let longest = match self.shapes.contains_key(name) {
                    true => text.len(),
                    false => memchr::memchr(b'/', text).unwrap_or(text.len()),
                };
                let is_followed = |rest: &[u8]| match after.first() {
                    Some(Part::Text(next)) => rest.first() == next.as_bytes().first(),
                    Some(Part::Variable { .. }) => !rest.is_empty(),
                    None => rest.is_empty(),
                };
                let mut cuts = (1..=longest).rev().map(|length| text.split_at(length));
                cuts.any(|(taken, rest)| {
                    is_followed(rest) && self.bind(name, *width, taken, after, rest)
                })
            }
        }
    }

    fn bind(
        &mut self,
        name: &'a str,
        width: Option<usize>,
        taken: &'a [u8],
        after: &'a [Part],
        rest: &'a [u8],
    ) -> bool {
        self.steps_left = self.steps_left.saturating_sub(1);
        let is_number = taken.iter().all(u8::is_ascii_digit);
        if self.steps_left == 0 || !is_number && (width.is_some() || name == PAGE) {
            return false;
        }
        let mut value = taken;
        if let Some(width) = width {
            let zeros = taken.iter().take_while(|digit| **digit == b'0').count();
            value = &taken[zeros.min(taken.len() - 1)..];
            if taken.len() != width.max(value.len()) {
                return false;
            }
        }
        if let Some(known) = value_of(&self.values, name) {
            return known == value && self.run(after, rest);
        }
        if self.shapes.get(name).is_some_and(|s| !s.is_match(value) && !s.is_match(taken)) {
            return false;
        }
        self.values.push((name, value));
        let matched = self.run(after, rest);
        self.values.pop();
        matched
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn template(text: &str) -> Template {
        text.to_owned().try_into().unwrap()
    }

    fn translate(from: &str, to: &str, text: &str) -> Option<String> {
        let (from, to, mut filled) = (template(from), template(to), None);
        from.matches(text.as_bytes(), &Shapes::new(), &mut |values| {
            filled = String::from_utf8(to.fill(values, b"*")).ok();
            true
        });
        filled
    }

    #[test]
    fn a_template_works_in_both_directions() {
        let (id, path) = ("TR{yy}-{n}", "19{yy}/{yy}-{n:04}.ps");
        assert_eq!(translate(id, path, "TR92-21").unwrap(), "1992/92-0021.ps");
        assert_eq!(translate(path, id, "1992/92-0021.PS").unwrap(), "TR92-21");
        assert_eq!(translate(id, "{topic}/{n}", "TR92-21").unwrap(), "*/21");
    }

    #[test]
    fn a_repeated_variable_must_agree_and_padding_must_be_exact() {
        for path in ["1993/92-0021.ps", "1992/92-021.ps", "1992/92-00021.ps", "1992/x/92-0021.ps"] {
            assert_eq!(translate("19{yy}/{yy}-{n:04}.ps", "{n}", path), None, "{path}");
        }
    }

    #[test]
    fn whatever_matches_fills_back_to_itself() {
        let mut random = fastrand::Rng::with_seed(4);
        let pieces = ["{a}", "{b}", "{c:03}", "-", "/", "x", "0", "{", "}", ":"];
        let mut matched = 0;
        for _ in 0..20_000 {
            let text: String =
                (0..random.usize(1..6)).map(|_| pieces[random.usize(..10)]).collect();
            let Ok(parsed) = Template::try_from(text.clone()) else { continue };
            let path: Vec<u8> =
                (0..random.usize(1..7)).map(|_| b"x-/01"[random.usize(..5)]).collect();
            parsed.matches(&path, &Shapes::new(), &mut |values| {
                matched += 1;
                assert_eq!(parsed.fill(values, b""), path, "{text}");
                false
            });
        }
        assert!(matched > 100);
    }
}
