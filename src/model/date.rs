//! A publication date, as precise as its source and no more.

use std::fmt;
use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct Date {
    pub year: u16,
    pub month: Option<u8>,
    pub day: Option<u8>,
}

/// Each month in English, then without accents in the other languages that catalogues use.
const MONTHS: [&[&str]; 12] = [
    &["January", "janvier", "januari", "enero", "gennaio", "janeiro", "janner"],
    &["February", "fevrier", "februari", "febrero", "febbraio", "fevereiro"],
    &["March", "mars", "marz", "maerz", "mrz", "maart", "marzo", "marco"],
    &["April", "avril", "abril", "aprile"],
    &["May", "mai", "mei", "maj", "mayo", "maggio", "maio"],
    &["June", "juin", "juni", "junio", "giugno", "junho"],
    &["July", "juillet", "juli", "julio", "luglio", "julho"],
    &["August", "aout", "augustus", "augusti", "agosto"],
    &["September", "septembre", "septiembre", "settembre", "setembro"],
    &["October", "octobre", "oktober", "octubre", "ottobre", "outubro"],
    &["November", "novembre", "noviembre", "novembro"],
    &["December", "decembre", "dezember", "diciembre", "dicembre", "dezembro"],
];
const SEASONS: [&str; 5] = ["spring", "summer", "fall", "autumn", "winter"];
const WEEKDAYS: [&str; 7] =
    ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
const FILLERS: [&str; 13] =
    ["st", "nd", "rd", "th", "er", "of", "de", "t", "z", "am", "pm", "gmt", "utc"];
const YEARS: RangeInclusive<u32> = 1400..=2199;
/// Two-digit years from here on are in the 1900s.
const PIVOT: u32 = 40;

#[derive(Clone, Copy)]
struct Number {
    value: u32,
    digits: usize,
    /// The character before it.
    mark: char,
}

impl Number {
    fn full_year(self) -> Option<u32> {
        (self.digits == 4 && YEARS.contains(&self.value)).then_some(self.value)
    }

    fn year(self) -> Option<u32> {
        let century = if self.value < PIVOT { 2000 } else { 1900 };
        if self.digits == 2 { Some(century + self.value) } else { self.full_year() }
    }

    fn cannot_be_a_day(self) -> bool {
        self.value > 31 || self.value == 0 || matches!(self.mark, '\'' | '’')
    }
}

/// The numbers and words of a text, up to the end of its first date.
#[derive(Default)]
struct Parts {
    numbers: Vec<Number>,
    month: Option<u32>,
    has_season: bool,
    has_other_words: bool,
}

impl Parts {
    fn of(text: &str) -> Parts {
        let mut parts = Parts::default();
        let mut rest = text;
        let mut mark = ' ';
        while let Some(first) = rest.chars().next() {
            let run = |keep: fn(char) -> bool| rest.find(|c| !keep(c)).unwrap_or(rest.len());
            let mut used = first.len_utf8();
            if first.is_ascii_digit() {
                used = run(|c| c.is_ascii_digit());
                let is_time = used <= 2 && rest[used..].starts_with(':');
                if is_time {
                    used = run(|c| c.is_ascii_digit() || ":.+-".contains(c));
                } else if !parts.is_complete() {
                    let value = rest[..used].parse().unwrap_or(u32::MAX);
                    parts.numbers.push(Number { value, digits: used, mark });
                }
            } else if first.is_alphabetic() {
                used = run(char::is_alphabetic);
                parts.add_word(&super::words::squash(&rest[..used]));
            }
            (mark, rest) = (first, &rest[used..]);
        }
        parts
    }

    fn has_year(&self) -> bool {
        self.numbers.iter().any(|number| number.full_year().is_some())
    }

    fn is_complete(&self) -> bool {
        self.has_year() && (self.numbers.len() >= 3 || self.has_other_words)
    }

    fn add_word(&mut self, word: &str) {
        if let Some(month) = month_named(word) {
            if !self.is_complete() {
                self.month.get_or_insert(month);
            }
        } else if SEASONS.contains(&word) {
            self.has_season = true;
        } else if !FILLERS.contains(&word) && !WEEKDAYS.iter().any(|day| abbreviates(word, day)) {
            self.has_other_words = true;
        }
    }

    fn date(&self) -> Option<Date> {
        match self.month {
            Some(month) => self.with_named_month(month),
            None => self.in_figures().or_else(|| {
                Date::checked(self.numbers.iter().find_map(|number| number.full_year())?, 0, 0)
            }),
        }
    }

    fn with_named_month(&self, month: u32) -> Option<Date> {
        let numbers = &self.numbers;
        let year_at = (numbers.iter().position(|number| number.full_year().is_some()))
            .or_else(|| numbers.iter().position(|number| number.cannot_be_a_day()))
            .or((numbers.len() == 2).then_some(1))
            // A spreadsheet's `Jun-05`.
            .or(matches!(numbers[..], [Number { mark: '-', .. }]).then_some(0))?;
        let day = match numbers[..] {
            [day, _] | [day, _, _] if year_at > 0 => day.value,
            [_, day] => day.value,
            _ => 0,
        };
        let is_numbered = self.has_other_words && numbers.len() > 2;
        Date::checked(numbers[year_at].year()?, month, if is_numbered { 0 } else { day })
    }

    fn in_figures(&self) -> Option<Date> {
        let joined = |number: Number| matches!(number.mark, '-' | '/' | '.' | '–');
        match self.numbers[..] {
            [year] if self.has_season || matches!(year.mark, '\'' | '’') => {
                Date::checked(year.year()?, 0, 0)
            }
            [y, m, d] if y.full_year().is_some() => Date::checked(y.value, m.value, d.value),
            [y, m] if y.full_year().is_some() && joined(m) => Date::checked(y.value, m.value, 0),
            _ if self.has_other_words => None,
            [Number { value, digits: 8, .. }] => {
                Date::checked(value / 10_000, value / 100 % 100, value % 100)
            }
            [Number { value, digits: 6, .. }] if value % 100 <= 12 => {
                Date::checked(value / 100, value % 100, 0)
            }
            [m, y] if m.value <= 12 && y.cannot_be_a_day() => Date::checked(y.year()?, m.value, 0),
            [y, m, d] if y.value > 31 && m.value <= 12 => {
                Date::checked(y.year()?, m.value, d.value)
            }
            [_, _, y] if self.is_ambiguous() => Date::checked(y.year()?, 0, 0),
            [m, d, y] if m.value <= 12 && d.value > 12 => {
                Date::checked(y.year()?, m.value, d.value)
            }
            [d, m, y] if m.value <= 12 => Date::checked(y.year()?, m.value, d.value),
            _ => None,
        }
    }

    /// Those who write dates with dots put the day first; slashes and dashes go both ways.
    fn is_ambiguous(&self) -> bool {
        let may_be_month = |number: Number| (1..=12).contains(&number.value);
        self.month.is_none()
            && matches!(self.numbers[..], [a, b, _]
                if may_be_month(a) && may_be_month(b) && a.value != b.value && b.mark != '.')
    }
}

fn abbreviates(word: &str, name: &str) -> bool {
    word.len() >= 3 && name.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word))
}

fn month_named(word: &str) -> Option<u32> {
    let at = MONTHS.iter().position(|names| names.iter().any(|name| abbreviates(word, name)))?;
    Some(at as u32 + 1)
}

impl Date {
    /// Reads the first date in `text`, in any usual spelling. A season, or figures that could be
    /// read in two ways, give only the year.
    pub fn parse(text: &str) -> Option<Date> {
        Parts::of(text).date()
    }

    /// As [`Date::parse`], for a text that holds no words but those of a date.
    pub fn parse_whole(text: &str) -> Option<Date> {
        let parts = Parts::of(text);
        parts.date().filter(|_| !parts.has_other_words)
    }

    /// Whether day and month cannot be told apart, as in `01/02/1994`.
    pub fn is_ambiguous(text: &str) -> bool {
        Parts::of(text).is_ambiguous()
    }

    /// Drops a month or day that the calendar does not have.
    fn checked(year: u32, month: u32, day: u32) -> Option<Date> {
        let is_leap =
            year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400));
        let days = match month {
            2 => 28 + u32::from(is_leap),
            4 | 6 | 9 | 11 => 30,
            1..=12 => 31,
            _ => 0,
        };
        YEARS.contains(&year).then(|| Date {
            year: year as u16,
            month: (days > 0).then_some(month as u8),
            day: (1..=days).contains(&day).then_some(day as u8),
        })
    }

    /// `1994-06-24`, `1994-06` or `1994`.
    pub fn iso(self) -> String {
        match (self.month, self.day) {
            (Some(month), Some(day)) => format!("{:04}-{month:02}-{day:02}", self.year),
            (Some(month), None) => format!("{:04}-{month:02}", self.year),
            _ => format!("{:04}", self.year),
        }
    }
}

/// The form of RFC 1807: `June 24, 1994`, `June 1994` or `1994`.
impl fmt::Display for Date {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let names = self.month.and_then(|month| MONTHS.get(usize::from(month).checked_sub(1)?));
        match (names, self.day) {
            (Some(names), Some(day)) => write!(f, "{} {day}, {}", names[0], self.year),
            (Some(names), None) => write!(f, "{} {}", names[0], self.year),
            _ => write!(f, "{}", self.year),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_usual_spellings_are_read() {
        let cases = [
            ("1994-06-24", "June 24, 1994|1994-06-24|24.06.1994|24 Jun 94|6/24/94|24/6/1994"),
            ("1994-06-24", "19940624|1994/06/24/|24th of June 1994|24-JUN-94|94-06-24"),
            ("1994-06-24", "Fri, 24 Jun 1994 10:11:12 +0200|1994-06-24T10:11:12Z|24. Juni 1994"),
            ("1994-06-24", "Fri Jun 24 10:11:12 EDT 1994|June 24-26, 1994|6/24/1994 0:00"),
            ("1994-02-01", "01.02.1994|1 févr. 1994|1994 Feb 1"),
            ("2015-01", "2015-01|Jan. 2015|1/2015|201501|Jan '15|Jan-15|January/February 2015"),
            ("1974-05", "May 1974, revised April 1977|May 74|5/74|1974/05//"),
            ("1993", "Fall 1993|1993//|01/02/1993|1993-94|c. 1993|Winter '93|1993a|(1993)"),
            ("1993", "1993, revised 3 April 1977|vol. 3, no. 2, 1993"),
            ("1993-02", "February 30, 1993"),
        ];
        for (iso, spellings) in cases {
            for text in spellings.split('|') {
                assert_eq!(Date::parse(text).map(Date::iso).as_deref(), Some(iso), "{text}");
            }
        }
    }

    #[test]
    fn what_is_no_date_gives_none() {
        for text in ["", "to appear", "June", "June 24", "12", "TR 94-12", "99999999999", "0000"] {
            assert_eq!(Date::parse(text), None, "{text}");
        }
        assert_eq!(Date::parse_whole("Usenix 1992"), None);
        assert!(Date::is_ambiguous("01/02/1994") && !Date::is_ambiguous("13/02/1994"));
    }

    #[test]
    fn dates_are_shown_as_rfc_1807_writes_them() {
        for text in ["June 4, 1994", "June 1994", "1994"] {
            assert_eq!(Date::parse(text).unwrap().to_string(), text);
        }
    }
}
