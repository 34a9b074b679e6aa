use std::ffi::OsString;
use std::io::{Read, Write};
use std::net::TcpStream;
use std::os::unix::ffi::OsStringExt;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use super::{Process, Reply, Site, escape, servers};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// The gateway alone, with the environment that a server would give it.
    Cgi,
    Preview,
    /// With the shipped configuration of this name.
    Apache(&'static str),
    Nginx(&'static str),
}

pub struct Front<'a> {
    pub site: &'a Site,
    pub kind: Kind,
    pub port: u16,
    pub mount: &'static str,
    /// More of the CGI environment, for [`Kind::Cgi`].
    pub environment: Vec<(&'static str, String)>,
    _processes: Vec<Process>,
}

/// `tests/run` points this at the static gateway that `cgi-bin/build` makes.
pub fn gateway() -> PathBuf {
    std::env::var_os("DIENST_TEST_GATEWAY")
        .unwrap_or(env!("CARGO_BIN_EXE_dienst-cgi").into())
        .into()
}

impl<'a> Front<'a> {
    pub fn start(site: &'a Site, kind: Kind) -> Front<'a> {
        Self::start_at(site, kind, super::free_port())
    }

    pub fn start_at(site: &'a Site, kind: Kind, port: u16) -> Front<'a> {
        let processes = match kind {
            Kind::Cgi => Vec::new(),
            Kind::Preview => servers::preview(site, port),
            Kind::Apache(name) => servers::apache(site, name, port),
            Kind::Nginx(name) => servers::nginx(site, name, port),
        };
        let mount = match kind {
            Kind::Preview | Kind::Apache("root") | Kind::Nginx("root") => "",
            Kind::Apache("shared") => "/cgi-bin/dienst.cgi",
            _ => "/reports",
        };
        Front { site, kind, port, mount, environment: Vec::new(), _processes: processes }
    }

    /// For a server that the test has started itself.
    pub fn already_at(site: &'a Site, port: u16) -> Front<'a> {
        Front { kind: Kind::Preview, mount: "", ..Self::start_at(site, Kind::Cgi, port) }
    }

    pub fn with(mut self, name: &'static str, value: &str) -> Self {
        self.environment.push((name, value.to_owned()));
        self
    }

    pub fn origin(&self) -> String {
        format!("http://127.0.0.1:{}", self.port)
    }

    pub fn base(&self) -> String {
        format!("{}{}", self.origin(), self.mount)
    }

    pub fn get(&self, target: &str) -> Reply {
        self.send("GET", target, &[])
    }

    /// The text of a reply that must be 200.
    #[track_caller]
    pub fn text(&self, target: &str) -> String {
        self.get(target).is(200).text()
    }

    /// Follows a link that this site wrote, with or without its origin.
    pub fn follow(&self, link: &str) -> Reply {
        let path = link.strip_prefix(&self.origin()).unwrap_or(link).split('#').next().unwrap();
        self.get(
            path.strip_prefix(self.mount)
                .unwrap_or_else(|| panic!("{link} leaves {}", self.base())),
        )
    }

    /// The docids that `/api/search` gives, best first. `more` is the rest of the query.
    pub fn search(&self, words: &str, more: &str) -> Vec<String> {
        let answer = self.get(&format!("/api/search?q={}&{more}", escape(words))).is(200).json();
        answer["hits"]
            .as_array()
            .unwrap()
            .iter()
            .map(|hit| hit["docid"].as_str().unwrap().to_owned())
            .collect()
    }

    pub fn send(&self, method: &str, target: &str, headers: &[(&str, &str)]) -> Reply {
        self.exchange(method, &format!("{}{target}", self.mount), headers, "")
    }

    pub fn post(&self, target: &str, form: &str) -> Reply {
        let headers = [("Content-Type", "application/x-www-form-urlencoded")];
        self.exchange("POST", &format!("{}{target}", self.mount), &headers, form)
    }

    /// `target` counts from the server's root.
    pub fn exchange(
        &self,
        method: &str,
        target: &str,
        headers: &[(&str, &str)],
        body: &str,
    ) -> Reply {
        let mut raw = Vec::new();
        if self.kind == Kind::Cgi {
            let mut command = self.cgi_command(Command::new(gateway()), method, target, headers);
            let mut child = command
                .env("CONTENT_LENGTH", body.len().to_string())
                .stdin(Stdio::piped())
                .stdout(Stdio::piped())
                .spawn()
                .unwrap();
            // The gateway need not read a body that it refuses.
            let _ = child.stdin.take().unwrap().write_all(body.as_bytes());
            raw = child.wait_with_output().unwrap().stdout;
        } else {
            let mut stream = TcpStream::connect(("127.0.0.1", self.port)).unwrap();
            let lines: String =
                headers.iter().map(|(name, value)| format!("{name}: {value}\r\n")).collect();
            let (port, length) = (self.port, body.len());
            let request = format!(
                "{method} {target} HTTP/1.0\r\nHost: 127.0.0.1:{port}\r\nContent-Length: {length}\r\n{lines}\r\n{body}"
            );
            stream.write_all(request.as_bytes()).unwrap();
            stream.read_to_end(&mut raw).unwrap();
        }
        Reply::parse(&format!("{:?} {method} {target}", self.kind), &raw)
    }

    /// Gives `command` the CGI environment of a request.
    pub fn cgi_command(
        &self,
        mut command: Command,
        method: &str,
        target: &str,
        headers: &[(&str, &str)],
    ) -> Command {
        let (path, query) = target.split_once('?').unwrap_or((target, ""));
        let mut path: Vec<u8> =
            percent_encoding::percent_decode_str(&path[self.mount.len()..]).collect();
        path.dedup_by(|a, b| *a == b'/' && *b == b'/');
        command
            .env_clear()
            .env("DIENST_CONFIG", self.site.path("storage-layout.toml"))
            .env("PATH_INFO", OsString::from_vec(path));
        command.envs([
            ("REQUEST_METHOD", method),
            ("REQUEST_URI", target),
            ("QUERY_STRING", query),
            ("SCRIPT_NAME", self.mount),
        ]);
        command.envs([
            ("REMOTE_ADDR", "127.0.0.1"),
            ("HTTP_HOST", "127.0.0.1"),
            ("SERVER_PORT", &self.port.to_string()),
        ]);
        command.envs(headers.iter().map(|(name, value)| {
            (format!("HTTP_{}", name.to_uppercase().replace('-', "_")), value)
        }));
        command.envs(self.environment.iter().cloned());
        command
    }
}
