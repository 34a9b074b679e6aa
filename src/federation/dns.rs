//! TXT records, by which the CS-TR proposals find a publisher's sites and single documents.
//!
//! The packets are made here because a report's number may hold any byte, and the crates that
//! need no async runtime take only host names.

use std::fmt::Write as _;
use std::io::{self, Read, Write};
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, TcpStream, UdpSocket};
use std::time::{Duration, Instant};

use crate::layout::Layout;

const TXT: u16 = 16;
const RESEND_AFTER: Duration = Duration::from_millis(400);

/// A name's labels, if DNS can hold it.
fn labels(name: &str) -> Option<Vec<&[u8]>> {
    let labels: Vec<_> =
        name.trim_end_matches('.').as_bytes().split(|byte| *byte == b'.').collect();
    (name.len() <= 253 && labels.iter().all(|label| (1..=63).contains(&label.len())))
        .then_some(labels)
}

/// One line of a zone file; `None` if DNS cannot hold the name. A name that ends in a dot is absolute.
pub(crate) fn zone_line(name: &str, text: &str) -> Option<String> {
    let escape = |bytes: &[u8], is_plain: fn(u8) -> bool| {
        bytes.iter().fold(String::new(), |mut out, &byte| {
            let _ = if is_plain(byte) {
                write!(out, "{}", char::from(byte))
            } else {
                write!(out, "\\{byte:03}")
            };
            out
        })
    };
    let owner = labels(name)?
        .into_iter()
        .map(|label| escape(label, |byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte)));
    let strings = text.as_bytes().chunks(255).map(|part| {
        format!(
            "\"{}\"",
            escape(part, |byte| (b' '..=b'~').contains(&byte) && !b"\"\\".contains(&byte))
        )
    });
    let root = if name.ends_with('.') { "." } else { "" };
    Some(format!(
        "{}{root} 3600 IN TXT {}",
        owner.collect::<Vec<_>>().join("."),
        strings.collect::<Vec<_>>().join(" ")
    ))
}

fn servers(layout: &Layout) -> Vec<SocketAddr> {
    if let Some(resolver) = layout.federation.dns_server {
        return vec![resolver.0];
    }
    let settings = std::fs::read_to_string("/etc/resolv.conf").unwrap_or_default();
    let named = settings
        .lines()
        .filter_map(|line| line.strip_prefix("nameserver")?.trim().parse::<IpAddr>().ok());
    named.map(|host| (host, 53).into()).collect()
}

/// The name's TXT records, sorted, since servers shuffle them. A name that is not there has none.
pub(super) fn texts(layout: &Layout, name: &str, deadline: Instant) -> io::Result<Vec<String>> {
    let Some(labels) = labels(name) else { return Ok(Vec::new()) };
    let id = std::hash::BuildHasher::hash_one(&std::hash::RandomState::new(), name) as u16;
    let mut query = [id, 0x0100, 1, 0, 0, 0].map(u16::to_be_bytes).concat();
    labels.iter().for_each(|label| query.extend([label.len() as u8].iter().chain(*label)));
    query.extend([0, 0, TXT as u8, 0, 1]);
    let mut outcome = Err(io::Error::other("no name server is configured"));
    let servers = servers(layout);
    for server in
        servers.iter().cycle().take(servers.len() * 3).take_while(|_| Instant::now() < deadline)
    {
        outcome = exchange(*server, &query, deadline).and_then(|reply| {
            read_reply(&query, &reply)
                .ok_or_else(|| io::Error::other("the name server failed or made no sense"))
        });
        if outcome.is_ok() {
            break;
        }
    }
    outcome
}

fn exchange(server: SocketAddr, query: &[u8], deadline: Instant) -> io::Result<Vec<u8>> {
    let left = || deadline.saturating_duration_since(Instant::now()).max(Duration::from_millis(1));
    let any: IpAddr =
        if server.is_ipv4() { Ipv4Addr::UNSPECIFIED.into() } else { Ipv6Addr::UNSPECIFIED.into() };
    let socket = UdpSocket::bind((any, 0))?;
    socket.connect(server)?;
    socket.set_read_timeout(Some(left().min(RESEND_AFTER)))?;
    socket.send(query)?;
    let mut reply = vec![0; 4096];
    let length = socket.recv(&mut reply)?;
    reply.truncate(length);
    if reply.get(2).is_none_or(|flags| flags & 0x02 == 0) {
        return Ok(reply);
    }
    // It was cut short, so it must come over TCP.
    let mut stream = TcpStream::connect_timeout(&server, left())?;
    stream.write_all(&[&(query.len() as u16).to_be_bytes(), query].concat())?;
    reply.clear();
    while reply
        .split_first_chunk()
        .is_none_or(|(length, rest)| rest.len() < u16::from_be_bytes(*length).into())
    {
        let mut piece = [0; 4096];
        stream.set_read_timeout(Some(left()))?;
        match stream.read(&mut piece)? {
            count if count == 0 || Instant::now() > deadline => {
                return Err(io::ErrorKind::TimedOut.into());
            }
            count => reply.extend(&piece[..count]),
        }
    }
    Ok(reply.split_off(2))
}

pub(super) fn read_reply(query: &[u8], reply: &[u8]) -> Option<Vec<String>> {
    let number =
        |bytes: &[u8], at: usize| Some(u16::from_be_bytes(*bytes.get(at..)?.first_chunk()?));
    let (flags, answers) = (number(reply, 2)?, number(reply, 6)?);
    let is_ours =
        reply[..2] == query[..2] && reply.get(12..query.len())?.eq_ignore_ascii_case(&query[12..]);
    // Success, or no such name.
    if !is_ours || flags & 0x8000 == 0 || !matches!(flags & 0xf, 0 | 3) {
        return None;
    }
    let (mut rest, mut texts) = (&reply[query.len()..], Vec::new());
    for _ in 0..answers {
        // The owner's name ends with an empty label or with a pointer.
        while let length @ 1..64 = usize::from(*rest.first()?) {
            rest = rest.get(1 + length..)?;
        }
        rest = rest.get(if rest[0] == 0 { 1 } else { 2 }..)?;
        let (mut data, after) = rest.get(10..)?.split_at_checked(number(rest, 8)?.into())?;
        if number(rest, 0)? == TXT {
            let mut text = Vec::new();
            while let Some((&length, more)) = data.split_first() {
                let string;
                (string, data) = more.split_at_checked(length.into())?;
                text.extend(string);
                // A short string is a word; a full one was cut from a longer text.
                text.extend((length < 255).then_some(b' '));
            }
            texts.push(super::wire::clean(&String::from_utf8_lossy(&text)));
        }
        rest = after;
    }
    texts.sort();
    Some(texts)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_zone_line_keeps_any_text_inside_its_quotes() {
        assert_eq!(
            zone_line("a/b$.P.", "x\"\n;").unwrap(),
            r#"a\047b\036.P. 3600 IN TXT "x\034\010;""#
        );
        assert_eq!(zone_line(&"x".repeat(64), ""), None);
    }

    #[test]
    fn a_reply_is_read_and_any_damage_to_it_is_survived() {
        let query = b"\x12\x34\x01\0\0\x01\0\0\0\0\0\0\x01p\0\0\x10\0\x01";
        let mut reply = [&query[..], b"\xc0\x0c\0\x10\0\x01\0\0\0\0\0\x07\x04CSTR\x01u"].concat();
        (reply[2], reply[7]) = (0x81, 1);
        assert_eq!(read_reply(query, &reply).unwrap(), ["CSTR u"]);
        let mut random = fastrand::Rng::with_seed(10);
        let refused = (0..50_000).filter(|_| {
            let mut damaged = reply[..random.usize(1..=reply.len())].to_vec();
            *random.choice(damaged.iter_mut()).unwrap() = random.u8(..);
            read_reply(query, &damaged).is_none()
        });
        assert!((1..50_000).contains(&refused.count()));
    }
}
