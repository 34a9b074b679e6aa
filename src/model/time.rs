//! Moments, as protocols write them.

use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::tz::Offset;

use super::Date;

/// Seconds since 1970, UTC.
pub(crate) type Seconds = i64;

pub(crate) fn now() -> Seconds {
    Timestamp::now().as_second()
}

fn utc(seconds: Seconds) -> DateTime {
    Offset::UTC.to_datetime(Timestamp::from_second(seconds).unwrap_or_default())
}

/// `1994-06-24T09:16:43Z`
pub(crate) fn iso_time(seconds: Seconds) -> String {
    format!("{}Z", utc(seconds))
}

/// `Fri, 24 Jun 94 09:16:43 GMT`, as RFC 1036 has it.
pub(crate) fn news_time(seconds: Seconds) -> String {
    utc(seconds).strftime("%a, %d %b %y %H:%M:%S GMT").to_string()
}

impl Date {
    pub fn at(seconds: Seconds) -> Date {
        let time = utc(seconds);
        Date {
            year: time.year().unsigned_abs(),
            month: Some(time.month() as u8),
            day: Some(time.day() as u8),
        }
    }
}

/// Reads RFC 1036, RFC 1123 or ISO 8601. A time with no zone is universal time.
pub(crate) fn parse_time(text: &str) -> Option<Seconds> {
    let text = text.trim();
    // In a query, the plus sign of a zone arrives as a space.
    let iso = text.parse::<Timestamp>().or_else(|_| text.replace(' ', "+").parse()).ok();
    let iso = iso.or_else(|| Offset::UTC.to_timestamp(text.parse::<DateTime>().ok()?).ok());
    iso.map(|time| time.as_second()).or_else(|| parse_mail_time(text))
}

fn parse_mail_time(text: &str) -> Option<Seconds> {
    let mut words = text.split([' ', ',']).filter(|word| !word.is_empty());
    let (mut date, mut clock) = (Vec::new(), None);
    for word in words.by_ref() {
        if word.contains(':') {
            clock = Some(word);
            break;
        }
        date.extend(word.split('-'));
    }
    let mut after: Vec<_> = words.collect();
    // The form of `ctime` puts the month first and the year last.
    let (day, month, year) = match date[..] {
        [_, month, day] if date[0].parse::<u8>().is_err() => (day, month, after.pop()?),
        [day, month, year] | [_, day, month, year] => (day, month, year),
        _ => return None,
    };
    let month = Date::parse(&format!("{month} 2000"))?.month?;
    let year = match year.parse::<i16>().ok()? {
        short @ 0..70 => short + 2000,
        short @ 70..100 => short + 1900,
        year => year,
    };
    let date = jiff::civil::Date::new(year, month as i8, day.parse().ok()?).ok()?;
    let clock = clock
        .map_or(Some(jiff::civil::Time::midnight()), |clock| format!("{clock:0>5}").parse().ok())?;
    let zones = ["PST", "PDT", "MST", "MDT", "CST", "CDT", "EST", "EDT"];
    let ahead = match after[..] {
        [] | ["GMT" | "UT" | "UTC" | "Z"] => 0,
        [zone] => match zones.iter().position(|known| *known == zone) {
            Some(at) => (at.div_ceil(2) as i64 - 8) * 3600,
            None => zone
                .parse::<i16>()
                .ok()
                .map(i64::from)
                .map(|hhmm| hhmm / 100 * 3600 + hhmm % 100 * 60)?,
        },
        _ => return None,
    };
    Some(Offset::UTC.to_timestamp(date.to_datetime(clock)).ok()?.as_second() - ahead)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_of_a_moment_reads_the_same() {
        for text in [
            "Thu, 22 Jun 95 09:16:43",
            "Thursday, 22-Jun-95 09:16:43 GMT",
            "Thu, 22 Jun 1995 04:16:43 -0500",
            "22 June 95 11:16:43  0200",
            "Thu, 22 Jun 95 05:16:43 EDT",
            "Thu Jun 22 09:16:43 1995",
            "1995-06-22T09:16:43Z",
            "1995-06-22T09:16:43",
            "1995-06-22T11:16:43 02:00",
        ] {
            assert_eq!(
                parse_time(text).map(iso_time).as_deref(),
                Some("1995-06-22T09:16:43Z"),
                "{text}"
            );
        }
        assert_eq!(parse_time("1995-06-22").map(iso_time).unwrap(), "1995-06-22T00:00:00Z");
        for text in
            ["", "yesterday", "31 Feb 95 00:00:00", "22 Jun 95 25:00:00", "22 Jun 95 09:00 XYZ"]
        {
            assert_eq!(parse_time(text), None, "{text}");
        }
    }
}
