//! Drives a real Chromium through its DevTools protocol, over a pipe.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::os::unix::fs::MetadataExt;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;
use std::{env, fs, thread};

use serde_json::{Value, json};
use tempfile::TempDir;

/// A guard against a hang, far above any real wait.
const PATIENCE: Duration = Duration::from_secs(120);
/// One green pixel, as a GIF in base 64: the answer to every request for the network.
const TILE: &str = "R0lGODlhAQABAIAAAAD/AAAAACwAAAAAAQABAAACAkQBADs=";
const SERVED_PAGE: &str = "served-report.html";

pub(crate) struct Browser {
    process: Child,
    messages: Receiver<Value>,
    folder: TempDir,
    session: Option<Value>,
    last_id: u64,
    /// Every address that a page asked the network for. None is let through.
    pub(crate) requests: Vec<String>,
    /// The `Referer` of the last request, if it had one.
    pub(crate) referer: Option<String>,
    /// The status that comes with each tile.
    pub(crate) tile_status: u16,
}

impl Browser {
    /// Starts the browser that `CHROMIUM` names, or else `chromium` on the `PATH`.
    pub(crate) fn start(width: u32, height: u32, density: f64) -> Self {
        let folder = TempDir::new().unwrap();
        let is_root = folder.path().metadata().unwrap().uid() == 0;
        let flags = "--headless --remote-debugging-pipe --disable-gpu --disable-quic --no-first-run \
                     --disable-background-networking --disable-component-update --disable-sync \
                     --hide-scrollbars --no-proxy-server";
        // The browser listens on descriptor 3 and answers on 4, which a shell can arrange.
        let mut process = Command::new("sh")
            .args(["-c", r#"exec "$@" 3<&0 4>&1 >/dev/null"#, "sh"])
            .arg(env::var_os("CHROMIUM").unwrap_or("chromium".into()))
            .args(flags.split(' '))
            .arg("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
            .arg(format!("--user-data-dir={}", folder.path().join("profile").display()))
            .args(is_root.then_some("--no-sandbox"))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let (sender, messages) = channel();
        let texts = BufReader::new(process.stdout.take().unwrap()).split(0).map_while(Result::ok);
        let parsed = texts.filter_map(|text| serde_json::from_slice(&text).ok());
        thread::spawn(move || parsed.map(|message| sender.send(message)).all(|sent| sent.is_ok()));
        let mut browser = Self {
            process,
            messages,
            folder,
            session: None,
            last_id: 0,
            requests: Vec::new(),
            referer: None,
            tile_status: 200,
        };
        browser.attach(width, height, density);
        browser
    }

    fn attach(&mut self, width: u32, height: u32, density: f64) {
        let target = self.call("Target.createTarget", json!({"url": "about:blank"}));
        let attachment = json!({"targetId": target["targetId"], "flatten": true});
        self.session = Some(self.call("Target.attachToTarget", attachment)["sessionId"].take());
        for domain in ["Page", "Runtime", "Log"] {
            self.call(&format!("{domain}.enable"), json!({}));
        }
        self.call("Fetch.enable", json!({"patterns": [{"urlPattern": "http*"}]}));
        self.call(
            "Emulation.setDeviceMetricsOverride",
            json!({"width": width, "height": height, "deviceScaleFactor": density, "mobile": false}),
        );
    }

    /// Opens `page` from a file, as a reader would.
    pub(crate) fn open(&mut self, page: &str) {
        let path = self.folder.path().join(format!("{}.html", self.last_id));
        fs::write(&path, page).unwrap();
        self.send("Page.navigate", json!({"url": format!("file://{}", path.display())}));
        while self.receive()["method"] != "Page.loadEventFired" {}
    }

    /// Opens `page` from a web server of its own on this machine. Returns the page's origin.
    #[allow(dead_code, reason = "the example that times frames has no use for it")]
    pub(crate) fn open_served(&mut self, page: &str) -> String {
        let server = TcpListener::bind("127.0.0.1:0").unwrap();
        let origin = format!("http://{}/", server.local_addr().unwrap());
        let head = format!("HTTP/1.1 200 OK\r\nContent-Length: {}\r\n\r\n", page.len());
        let reply = head + page;
        thread::spawn(move || {
            // The browser may first open a connection that it never uses.
            for mut stream in server.incoming().map_while(Result::ok) {
                if BufReader::new(&stream).lines().map_while(Result::ok).any(|line| line.is_empty())
                {
                    return stream.write_all(reply.as_bytes()).unwrap();
                }
            }
        });
        self.send("Page.navigate", json!({"url": format!("{origin}{SERVED_PAGE}")}));
        while self.receive()["method"] != "Page.loadEventFired" {}
        origin
    }

    /// Opens a page that a server on this machine serves, and lets it talk to that server. No
    /// other host has an address in this browser.
    #[allow(dead_code, reason = "only the command serves pages")]
    pub(crate) fn visit(&mut self, address: &str) {
        self.call("Fetch.disable", json!({}));
        self.send("Page.navigate", json!({"url": address}));
        while self.receive()["method"] != "Page.loadEventFired" {}
    }

    /// The value of `script`, run once the page has drawn what is due.
    pub(crate) fn evaluate(&mut self, script: &str) -> Value {
        let frame = "await new Promise(requestAnimationFrame);";
        let expression = format!("(async () => {{ {frame} {frame} return {script}; }})()");
        let options =
            json!({"expression": expression, "awaitPromise": true, "returnByValue": true});
        let mut answer = self.call("Runtime.evaluate", options);
        assert!(answer["exceptionDetails"].is_null(), "{script}: {answer}");
        answer["result"]["value"].take()
    }

    pub(crate) fn call(&mut self, method: &str, parameters: Value) -> Value {
        let id = self.send(method, parameters);
        loop {
            let mut message = self.receive();
            if message["id"] == id {
                assert!(message["error"].is_null(), "{method}: {message}");
                return message["result"].take();
            }
        }
    }

    fn send(&mut self, method: &str, parameters: Value) -> u64 {
        self.last_id += 1;
        let mut message = json!({"id": self.last_id, "method": method, "params": parameters});
        if let Some(session) = &self.session {
            message["sessionId"] = session.clone();
        }
        // If the browser is gone, `receive` says so.
        let _ = self.process.stdin.as_mut().unwrap().write_all(format!("{message}\0").as_bytes());
        self.last_id
    }

    /// The next message. Panics on any error in the page, and answers its requests.
    fn receive(&mut self) -> Value {
        let message = self.messages.recv_timeout(PATIENCE);
        let message = message.expect("no answer from Chromium: install it, or name it in CHROMIUM");
        let details = &message["params"];
        let is_error = message["method"] == "Runtime.exceptionThrown"
            || message["method"] == "Page.javascriptDialogOpening"
            || (details["entry"]["level"] == "error" && self.tile_status == 200);
        assert!(!is_error, "the page failed: {message}");
        if message["method"] == "Fetch.requestPaused" {
            self.answer(details);
        }
        message
    }

    fn answer(&mut self, paused: &Value) {
        let (id, request) = (&paused["requestId"], &paused["request"]);
        let address = request["url"].as_str().unwrap();
        if address.starts_with("http://127.0.0.1:") && address.ends_with(SERVED_PAGE) {
            self.send("Fetch.continueRequest", json!({"requestId": id}));
            return;
        }
        self.requests.push(address.to_owned());
        self.referer = request["headers"]["Referer"].as_str().map(str::to_owned);
        let headers = json!([{"name": "Access-Control-Allow-Origin", "value": "*"}]);
        let reply = json!({"requestId": id, "responseCode": self.tile_status, "responseHeaders": headers, "body": TILE});
        self.send("Fetch.fulfillRequest", reply);
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        self.session = None;
        self.send("Browser.close", json!({}));
        // The pipe closes when the browser has ended; only one that hangs is left to kill.
        while self.messages.recv_timeout(Duration::from_secs(10)).is_ok() {}
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}
