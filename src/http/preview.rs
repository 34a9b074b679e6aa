//! A small server on loopback, for looking at a library before a web server has it.

use std::fs::File;
use std::io::{self, Read};
use std::net::{Ipv4Addr, SocketAddr, TcpListener};
use std::os::fd::OwnedFd;
use std::thread;

use percent_encoding::percent_decode_str;
use tiny_http::{Header, StatusCode};

use super::{Handler, Method, Request, Response};

pub(crate) struct Server {
    server: tiny_http::Server,
    pub address: SocketAddr,
}

impl Server {
    pub fn bind(port: u16) -> io::Result<Server> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))?;
        let address = listener.local_addr()?;
        Ok(Server {
            server: tiny_http::Server::from_listener(listener, None).map_err(io::Error::other)?,
            address,
        })
    }

    pub fn run(&self, handler: &Handler) {
        thread::scope(|scope| {
            for mut incoming in self.server.incoming_requests() {
                scope.spawn(move || {
                    let request = read(&mut incoming, self.address.port());
                    let mut incoming = Some(incoming);
                    // A client that has gone away is its own affair.
                    handler(&request, &mut |response| {
                        _ = incoming.take().map(|to| send(to, response))
                    });
                });
            }
        });
    }
}

fn read(incoming: &mut tiny_http::Request, port: u16) -> Request {
    let (path, query) = incoming.url().split_once('?').unwrap_or((incoming.url(), ""));
    let mut path: Vec<u8> = percent_decode_str(path).collect();
    // As Apache and nginx do.
    path.dedup_by(|a, b| *a == b'/' && *b == b'/');
    let headers = incoming.headers().iter();
    let mut request = Request {
        method: Method::named(incoming.method().as_str()),
        query: query.into(),
        headers: headers
            .map(|h| (h.field.to_string().to_ascii_lowercase(), h.value.to_string()))
            .collect(),
        address: incoming.remote_addr().map(SocketAddr::ip),
        server_name: Ipv4Addr::LOCALHOST.to_string(),
        server_port: Some(port),
        ..Request::default()
    };
    request.set_path(&path);
    let _ =
        incoming.as_reader().take(Request::LONGEST_QUERY as u64 + 1).read_to_end(&mut request.form);
    request
}

fn send(incoming: tiny_http::Request, mut response: Response) -> io::Result<()> {
    let length = response.header("Content-Length").and_then(|length| length.parse().ok());
    let length = length.or((response.status == 304).then_some(0));
    if length.is_none() {
        // The server measures a list for an HTTP/1.0 client, even on HEAD, and then sends none of it.
        response.part = None;
    }
    let headers = response
        .headers
        .iter()
        .filter_map(|(name, value)| Header::from_bytes(*name, &**value).ok());
    // The server pulls a body, where a response pushes it.
    let (reader, writer) = io::pipe()?;
    let reply = tiny_http::Response::new(
        StatusCode(response.status),
        headers.collect(),
        reader,
        length,
        None,
    );
    thread::scope(|scope| {
        scope.spawn(|| incoming.respond(reply.with_chunked_threshold(usize::MAX)));
        response.write(Vec::new(), &mut File::from(OwnedFd::from(writer)))
    })
}
