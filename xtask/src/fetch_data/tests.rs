//! Against a server of our own on the loopback address. No test reaches a real host.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::sync::{Arc, Mutex};
use std::thread;

use serde_json::{Value, json};
use tempfile::TempDir;
use zip::write::{SimpleFileOptions, ZipWriter};

use super::*;

const CONTENT: &[u8] = b"abc";
/// The example in the SHA-256 standard.
const DIGEST: &str = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";

struct Fixture {
    mirror: String,
    requests: Arc<Mutex<Vec<String>>>,
    directory: TempDir,
}

impl Fixture {
    fn new() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let mirror = format!("http://{}/", listener.local_addr().unwrap());
        let requests = Arc::new(Mutex::new(Vec::<String>::new()));
        let log = Arc::clone(&requests);
        thread::spawn(move || {
            for mut stream in listener.incoming().flatten() {
                let lines = BufReader::new(&stream).lines().map_while(Result::ok);
                let head: Vec<String> = lines.take_while(|line| !line.is_empty()).collect();
                let path = head[0].split(' ').nth(1).unwrap();
                let mut log = log.lock().unwrap();
                let before = log.iter().filter(|&other| other == path).count();
                log.push(path.to_owned());
                stream.write_all(&respond(path, before)).unwrap();
            }
        });
        Self { mirror, requests, directory: TempDir::new().unwrap() }
    }

    /// Each file is a name, and a path with any zip member after a `!`.
    fn fetch(&self, files: &[(&str, &str)], only: &[&str]) -> Result<(), String> {
        let entry = |&(name, place): &(&str, &str)| {
            let (path, member) = (place.split('!').next(), place.split('!').nth(1));
            json!({ "name": name, "path": path, "zip_member": member, "sha256": DIGEST })
        };
        let files: Vec<Value> = files.iter().map(entry).collect();
        let manifest = json!([{ "repository": "owner/repo", "commit": "c0", "files": files }]);
        let args = Args {
            directory: Some(self.directory.path().into()),
            only: only.iter().map(|set| set.to_string()).collect(),
            mirror: self.mirror.clone(),
        };
        fetch_all(&manifest.to_string(), &args).map_err(|error| format!("{error:#}"))
    }

    fn path(&self, name: &str) -> PathBuf {
        self.directory.path().join(name)
    }

    fn request_count(&self) -> usize {
        self.requests.lock().unwrap().len()
    }
}

/// The reply to a path that was asked for so many times `before`.
fn respond(path: &str, before: usize) -> Vec<u8> {
    let reply = |status: &str, length: usize, body: &[u8]| {
        let head =
            format!("HTTP/1.1 {status}\r\nContent-Length: {length}\r\nConnection: close\r\n\r\n");
        [head.as_bytes(), body].concat()
    };
    let whole = |body: &[u8]| reply("200 OK", body.len(), body);
    match path.strip_prefix("/owner/repo/c0/").unwrap() {
        "plain" | "a%20dir/%281%29" => whole(CONTENT),
        "moved" => reply("302 Found\r\nLocation: plain", 0, b""),
        "altered" => whole(b"abd"),
        "cut" => reply("200 OK", CONTENT.len(), &CONTENT[..2]),
        "flaky" => match before {
            0 => reply("429 Too Many Requests\r\nRetry-After: 1", 4, b"wait"),
            1 => reply("200 OK", CONTENT.len(), &CONTENT[..2]),
            2 => Vec::new(),
            _ => whole(CONTENT),
        },
        "busy" => reply("503 Service Unavailable", 0, b""),
        "all.zip" => {
            let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
            for member in ["x/one", "x/two"] {
                zip.start_file(member, SimpleFileOptions::default()).unwrap();
                zip.write_all(CONTENT).unwrap();
            }
            whole(zip.finish().unwrap().get_ref())
        }
        _ => reply("404 Not Found", 0, b""),
    }
}

#[test]
fn files_and_archives_are_downloaded_once() {
    let fixture = Fixture::new();
    let files = [
        ("a/spaced", "a dir/(1)"),
        ("a/deep/moved", "moved"),
        ("b/one", "all.zip!x/one"),
        ("b/two", "all.zip!x/two"),
    ];
    for (only, requests) in [(&["b"][..], 1), (&[], 4), (&[], 4)] {
        fixture.fetch(&files, only).unwrap();
        assert_eq!(fixture.request_count(), requests);
    }
    for (name, _) in files {
        assert_eq!(fs::read(fixture.path(name)).unwrap(), CONTENT);
    }
    assert!(fixture.fetch(&files, &["c"]).unwrap_err().ends_with("there are a, b"));
}

#[test]
fn a_bad_download_leaves_nothing_and_stops_no_other() {
    let fixture = Fixture::new();
    let files = [
        ("a/1", "altered"),
        ("a/2", "cut"),
        ("a/3", "absent"),
        ("a/4", "all.zip!x/three"),
        ("a/5", "plain!x/one"),
        ("a/6", "plain"),
    ];
    let error = fixture.fetch(&files, &[]).unwrap_err();
    for part in ["5 of 6 files", "altered gave SHA-256", "a/2: cannot get", "404", "take x/three"] {
        assert!(error.contains(part), "{error}");
    }
    let left = fs::read_dir(fixture.path("a")).unwrap().map(|entry| entry.unwrap().file_name());
    assert_eq!(left.collect::<Vec<_>>(), ["6"]);
}

#[test]
fn a_passing_failure_is_tried_again_and_a_missing_file_is_not() {
    let fixture = Fixture::new();
    fixture.fetch(&[("a/1", "flaky")], &[]).unwrap();
    assert_eq!(fs::read(fixture.path("a/1")).unwrap(), CONTENT);
    for (path, status, requests) in [("busy", "503", 4 + 4), ("absent", "404", 4 + 4 + 1)] {
        assert!(fixture.fetch(&[("a/2", path)], &[]).unwrap_err().contains(status));
        assert_eq!(fixture.request_count(), requests);
    }
}

#[test]
fn another_file_of_the_same_name_is_kept() {
    let fixture = Fixture::new();
    write_whole(&fixture.path("a/1"), b"mine").unwrap();
    assert!(fixture.fetch(&[("a/1", "plain")], &[]).unwrap_err().contains("differs"));
    assert_eq!(fs::read(fixture.path("a/1")).unwrap(), b"mine");
}

#[test]
fn a_mirror_that_is_no_web_address_fails_once() {
    let mut fixture = Fixture::new();
    fixture.mirror = format!("file://{}", fixture.directory.path().display());
    let error = fixture.fetch(&[("a/1", "plain"), ("a/2", "plain")], &[]).unwrap_err();
    assert!(error.starts_with("cannot get file://") && !error.contains('\n'), "{error}");
}

#[test]
fn the_manifest_has_distinct_names_and_whole_digests() {
    let sources: Vec<Source> = serde_json::from_str(MANIFEST).unwrap();
    let files = choose(&sources, &[]).unwrap();
    assert!(files.len() > 200 && files.windows(2).all(|pair| pair[0].1.name != pair[1].1.name));
    assert!(
        files.iter().all(|(source, file)| source.commit.len() == 40 && file.sha256.len() == 64)
    );
}
