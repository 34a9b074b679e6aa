//! HTTP to other sites: bounded in time and size, with no redirects and no proxies.

use std::fmt;
use std::io::Read;
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use ureq::tls::TlsConfig;

use crate::model::{self, Seconds};

/// Marks a request made on behalf of a site's readers. The site that gets it asks no other, so
/// requests never loop, and treats it as from nobody, so no site's access passes to its readers.
pub(crate) const HOP_HEADER: &str = "dienst-hop";

/// The most that the gateway reads of one reply.
pub(super) const LARGEST_ANSWER: u64 = 8 << 20;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Failure {
    /// With the first line of the reply.
    Status(u16, String),
    Unreachable(String),
    Garbled(&'static str),
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Failure::Status(status @ 300..400, _) => {
                write!(f, "it redirects ({status}); give its final address")
            }
            Failure::Status(status, line) if line.starts_with('<') => {
                write!(f, "it answers {status}")
            }
            Failure::Status(status, line) => write!(f, "it answers {status}: {line}"),
            Failure::Unreachable(cause) => write!(f, "it cannot be reached: {cause}"),
            Failure::Garbled(what) => write!(f, "its reply is not {what}"),
        }
    }
}

impl std::error::Error for Failure {}

impl Failure {
    /// Whether the site is up, but may not speak this protocol.
    pub(super) fn is_misunderstanding(&self) -> bool {
        matches!(self, Failure::Status(400 | 403 | 404 | 501, _) | Failure::Garbled(_))
    }
}

fn unreachable(error: impl fmt::Display) -> Failure {
    Failure::Unreachable(error.to_string())
}

#[derive(Clone)]
pub(super) struct Client {
    agent: ureq::Agent,
    /// `None` gives each request its own, generous limit.
    deadline: Option<Instant>,
    is_hop: bool,
}

pub(super) struct Reply {
    pub is_partial: bool,
    /// The site's clock.
    pub date: Option<Seconds>,
    pub body: Box<dyn Read + Send>,
}

impl Client {
    pub fn new(deadline: Option<Instant>, is_hop: bool) -> Client {
        #[expect(
            deprecated,
            reason = "the other provider is minutes of C to build, for public records"
        )]
        let provider = rustls::crypto::ring::default_provider();
        let tls = TlsConfig::builder().unversioned_rustls_crypto_provider(Arc::new(provider));
        let config = ureq::Agent::config_builder()
            .tls_config(tls.build())
            // Under CGI a request's `Proxy` header can become `HTTP_PROXY`.
            .proxy(None)
            .max_redirects(0)
            .max_idle_connections(0)
            .http_status_as_error(false)
            .timeout_connect(Some(Duration::from_secs(15)))
            .timeout_recv_response(Some(Duration::from_secs(30)))
            .user_agent(concat!("dienst/", env!("CARGO_PKG_VERSION")));
        Client { agent: config.build().into(), deadline, is_hop }
    }

    /// `from` asks for the rest of a body, from that byte on.
    pub fn open(&self, url: &str, from: u64) -> Result<Reply, Failure> {
        let time = self
            .deadline
            .map_or(Duration::from_secs(900), |end| end.saturating_duration_since(Instant::now()));
        let mut request = self.agent.get(url);
        if self.is_hop {
            request = request.header(HOP_HEADER, "1");
        }
        if from > 0 {
            request = request.header("range", format!("bytes={from}-"));
        }
        let response =
            request.config().timeout_global(Some(time)).build().call().map_err(unreachable)?;
        let date =
            response.headers().get("date").and_then(|date| model::parse_time(date.to_str().ok()?));
        let (status, mut body) = (response.status().as_u16(), response.into_body().into_reader());
        if !matches!(status, 200 | 206) {
            let mut start = Vec::new();
            // The status is the news; the words are a courtesy.
            let _ = body.by_ref().take(300).read_to_end(&mut start);
            return Err(Failure::Status(
                status,
                super::wire::clean(
                    String::from_utf8_lossy(&start).lines().next().unwrap_or_default(),
                ),
            ));
        }
        Ok(Reply { is_partial: status == 206, date, body: Box::new(body) })
    }
}

impl Reply {
    pub fn bytes(self, most: u64) -> Result<Vec<u8>, Failure> {
        let mut bytes = Vec::new();
        self.body.take(most + 1).read_to_end(&mut bytes).map_err(unreachable)?;
        if bytes.len() as u64 > most {
            Err(Failure::Garbled("of a size that we accept"))
        } else {
            Ok(bytes)
        }
    }
}

/// Starts `work` on every item at once. Yields each result with its item's place as it comes,
/// until the deadline; what is still running then is left behind.
pub(crate) fn in_parallel<T: Send + 'static, R: Send + 'static>(
    items: Vec<T>,
    deadline: Instant,
    work: impl Fn(T) -> R + Send + Sync + 'static,
) -> impl Iterator<Item = (usize, R)> {
    let (work, (sender, receiver)) = (Arc::new(work), mpsc::channel());
    for (place, item) in items.into_iter().enumerate() {
        let (work, sender) = (Arc::clone(&work), sender.clone());
        // An item that gets no thread is one more that does not answer.
        let _ = std::thread::Builder::new()
            .stack_size(1 << 20)
            .spawn(move || sender.send((place, work(item))).is_ok());
    }
    std::iter::from_fn(move || {
        receiver.recv_timeout(deadline.saturating_duration_since(Instant::now())).ok()
    })
}
