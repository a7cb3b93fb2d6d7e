//! A running `facloc explore`, and plain HTTP to it.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};

use serde_json::Value;

pub(crate) struct Explorer {
    process: Child,
    /// As printed.
    pub(crate) address: String,
    pub(crate) host: String,
    pub(crate) token: String,
}

pub(crate) struct Reply {
    pub(crate) status: u16,
    pub(crate) head: String,
    pub(crate) body: Vec<u8>,
}

impl Reply {
    pub(crate) fn text(&self) -> String {
        String::from_utf8_lossy(&self.body).into()
    }

    pub(crate) fn json(&self) -> Value {
        assert_eq!(self.status, 200, "{}", self.text());
        serde_json::from_slice(&self.body).unwrap()
    }
}

impl Explorer {
    pub(crate) fn start(mut command: Command) -> Self {
        let mut process = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let address = BufReader::new(process.stdout.take().unwrap()).lines().next();
        let address = address.expect("facloc printed no address").unwrap();
        let [_, _, host, token, _] = address.split('/').collect::<Vec<_>>()[..] else {
            panic!("{address}")
        };
        Self { host: host.into(), token: token.into(), process, address }
    }

    /// Sends a request's first line, its headers and its body as they are.
    pub(crate) fn raw(&self, line: &str, headers: &str, body: &str) -> Reply {
        let mut stream = TcpStream::connect(&self.host).unwrap();
        let length = body.len();
        let request = format!(
            "{line} HTTP/1.1\r\n{headers}Connection: close\r\nContent-Length: {length}\r\n\r\n{body}"
        );
        // A refusal may close the connection before all of the request has gone.
        let (mut bytes, _) = (Vec::new(), stream.write_all(request.as_bytes()));
        let _ = stream.read_to_end(&mut bytes);
        let end = bytes.windows(4).position(|four| four == b"\r\n\r\n").expect("no reply");
        let (body, head) = (bytes.split_off(end + 4), String::from_utf8(bytes).unwrap());
        Reply { status: head[9..12].parse().unwrap(), head, body }
    }

    pub(crate) fn ask(&self, method: &str, name: &str, body: &str) -> Reply {
        self.raw(
            &format!("{method} /{}/{name}", self.token),
            &format!("Host: {}\r\n", self.host),
            body,
        )
    }

    /// Makes a change, and returns the number of its turn.
    pub(crate) fn change(&self, change: Value) -> u64 {
        let made = self.ask("POST", "change", &change.to_string()).json();
        made["turn"].as_u64().unwrap_or_else(|| panic!("{change}: {made}"))
    }

    /// Follows the page's views until one is as wanted.
    pub(crate) fn view_once(&self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        let mut version = 0;
        loop {
            let view = self.ask("GET", &format!("view?after={version}"), "").json();
            assert_eq!(view["status"]["failure"], Value::Null);
            if is_wanted(&view) {
                return view;
            }
            version = view["version"].as_u64().unwrap();
        }
    }

    /// The page, once `turn` has its answer.
    pub(crate) fn answer(&self, turn: u64) -> String {
        self.view_once(|view| {
            view["status"]["turn"] == turn && view["status"]["is_solving"] == false
        });
        self.ask("GET", "", "").text()
    }
}

impl Drop for Explorer {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}
