use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

/// A peer that the test writes: `answer` gets each request's head and the connection.
pub struct Mock {
    pub url: String,
    heads: Arc<Mutex<Vec<String>>>,
    is_stopped: Arc<AtomicBool>,
}

impl Mock {
    pub fn new(answer: impl Fn(&str, &mut TcpStream) + Send + Sync + 'static) -> Mock {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let mock = Mock {
            url: format!("http://{}", listener.local_addr().unwrap()),
            heads: Arc::default(),
            is_stopped: Arc::default(),
        };
        let (heads, is_stopped, answer) =
            (mock.heads.clone(), mock.is_stopped.clone(), Arc::new(answer));
        std::thread::spawn(move || {
            for mut stream in
                listener.incoming().flatten().take_while(|_| !is_stopped.load(Ordering::SeqCst))
            {
                let (heads, answer) = (heads.clone(), answer.clone());
                std::thread::spawn(move || {
                    let lines = BufReader::new(&stream)
                        .lines()
                        .map_while(Result::ok)
                        .take_while(|line| !line.is_empty());
                    let head = lines.collect::<Vec<_>>().join("\n");
                    heads.lock().unwrap().push(head.clone());
                    answer(&head, &mut stream);
                });
            }
        });
        mock
    }

    /// Answers every request with this status and body.
    pub fn saying(status: u16, body: &'static str) -> Mock {
        Mock::new(move |_, stream| Mock::send(stream, status, body.as_bytes()))
    }

    /// Passes on to the real site at `port` and `mount` the requests that `passes`; the rest are 404.
    pub fn in_front_of(
        port: u16,
        mount: &'static str,
        passes: impl Fn(&str) -> bool + Send + Sync + 'static,
    ) -> Mock {
        Mock::new(move |head, stream| match passes(head) {
            true => _ = stream.write_all(&Mock::forward(head, port, mount)),
            false => Mock::send(stream, 404, b"<html>Not found</html>"),
        })
    }

    pub fn forward(head: &str, port: u16, mount: &str) -> Vec<u8> {
        let (mut real, mut reply) = (TcpStream::connect(("127.0.0.1", port)).unwrap(), Vec::new());
        let head =
            head.replacen("GET ", &format!("GET {mount}"), 1).replacen("HTTP/1.1", "HTTP/1.0", 1);
        write!(real, "{}\r\n\r\n", head.replace('\n', "\r\n")).unwrap();
        std::io::copy(&mut real, &mut reply).unwrap();
        reply
    }

    pub fn send(stream: &mut TcpStream, status: u16, body: &[u8]) {
        let head = format!(
            "HTTP/1.1 {status} X\r\nContent-Length: {}\r\nConnection: close\r\n\r\n",
            body.len()
        );
        // The gateway may have stopped listening.
        let _ = stream.write_all(&[head.as_bytes(), body].concat());
    }

    /// The heads of the requests since this was last asked.
    pub fn heard(&self) -> Vec<String> {
        std::mem::take(&mut self.heads.lock().unwrap())
    }
}

impl Drop for Mock {
    fn drop(&mut self) {
        self.is_stopped.store(true, Ordering::SeqCst);
        let _ = TcpStream::connect(&self.url["http://".len()..]);
    }
}
