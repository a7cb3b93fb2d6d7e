//! `cargo xtask fetch-data`: downloads the public instances that data/public-files.json lists.

mod download;

use std::collections::hash_map::{Entry, HashMap};
use std::fs;
use std::io::{Cursor, ErrorKind, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use serde::Deserialize;
use sha2::{Digest, Sha256};

use crate::files::write_whole;
use crate::workspace;
use download::{MOST_BYTES, Unreachable, download, escape};

const MANIFEST: &str = include_str!("../../../data/public-files.json");

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Where the files go [default: target/data]
    #[arg(value_name = "DIR")]
    directory: Option<PathBuf>,
    /// Only this set, such as `orlib-cap` or `tsplib`; may be repeated
    #[arg(long, value_name = "SET")]
    only: Vec<String>,
    /// A server that has each file at URL/OWNER/REPOSITORY/COMMIT/PATH
    #[arg(long, value_name = "URL", default_value = "https://raw.githubusercontent.com")]
    mirror: String,
}

/// A public repository at one commit.
#[derive(Deserialize)]
struct Source {
    repository: String,
    commit: String,
    files: Vec<PublicFile>,
}

#[derive(Deserialize)]
struct PublicFile {
    /// Its place in the data directory: the set, a slash, and more.
    name: String,
    /// Its place in the repository, or that of the archive which holds it.
    path: String,
    zip_member: Option<String>,
    sha256: String,
}

impl PublicFile {
    fn set(&self) -> &str {
        self.name.split_once('/').map_or(&self.name, |(set, _)| set)
    }

    fn is(&self, bytes: &[u8]) -> bool {
        sha256(bytes) == self.sha256
    }
}

pub(crate) fn run(args: &Args) -> Result<()> {
    fetch_all(MANIFEST, args)
}

fn fetch_all(manifest: &str, args: &Args) -> Result<()> {
    let sources: Vec<Source> =
        serde_json::from_str(manifest).context("cannot read the manifest")?;
    let wanted = choose(&sources, &args.only)?;
    let directory = args.directory.clone().unwrap_or_else(|| workspace::target_dir().join("data"));
    let mirror = args.mirror.trim_end_matches('/');

    let (mut archives, mut fetched, mut failures) = (HashMap::new(), 0, Vec::new());
    for (number, (Source { repository, commit, .. }, file)) in (1..).zip(&wanted) {
        let url = format!("{mirror}/{repository}/{commit}/{}", escape(&file.path));
        match fetch(file, &url, &directory.join(&file.name), &mut archives) {
            Ok(false) => {}
            Ok(true) => {
                fetched += 1;
                eprintln!("{number} of {}: {}", wanted.len(), file.name);
            }
            Err(error) if error.is::<Unreachable>() => return Err(error),
            Err(error) => failures.push(format!("\n  {}: {error:#}", file.name)),
        }
    }
    let (total, failed) = (wanted.len(), failures.len());
    ensure!(failed == 0, "{failed} of {total} files could not be fetched:{}", failures.concat());
    println!("{total} files checked, {fetched} of them new. Use `--data {}`.", directory.display());
    Ok(())
}

fn choose<'a>(sources: &'a [Source], sets: &[String]) -> Result<Vec<(&'a Source, &'a PublicFile)>> {
    let with_files = |source: &'a Source| source.files.iter().map(move |file| (source, file));
    let mut files: Vec<_> = sources.iter().flat_map(with_files).collect();
    files.sort_by_key(|(_, file)| &file.name);
    let mut known: Vec<&str> = files.iter().map(|(_, file)| file.set()).collect();
    known.dedup();
    if let Some(set) = sets.iter().find(|set| !known.contains(&set.as_str())) {
        bail!("there is no set called {set}; there are {}", known.join(", "));
    }
    files.retain(|(_, file)| sets.is_empty() || sets.iter().any(|set| set == file.set()));
    Ok(files)
}

/// Whether the file had to be fetched. Another file in its place is the user's, and is kept.
fn fetch(
    file: &PublicFile,
    url: &str,
    path: &Path,
    archives: &mut HashMap<String, Vec<u8>>,
) -> Result<bool> {
    match fs::read(path) {
        Ok(bytes) if file.is(&bytes) => return Ok(false),
        Ok(_) => bail!("{} differs from the public file; remove it to fetch that", path.display()),
        Err(error) if error.kind() == ErrorKind::NotFound => {}
        Err(error) => return Err(error).context(format!("cannot read {}", path.display())),
    }
    let bytes = match &file.zip_member {
        None => download(url)?,
        Some(member) => {
            let archive = match archives.entry(url.to_owned()) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) => new.insert(download(url)?),
            };
            extract(archive, member).with_context(|| format!("cannot take {member} from {url}"))?
        }
    };
    ensure!(file.is(&bytes), "{url} gave SHA-256 {}, not {}", sha256(&bytes), file.sha256);
    write_whole(path, &bytes)?;
    Ok(true)
}

fn extract(archive: &[u8], member: &str) -> Result<Vec<u8>> {
    let mut archive = zip::ZipArchive::new(Cursor::new(archive))?;
    let mut bytes = Vec::new();
    archive.by_name(member)?.take(MOST_BYTES).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn sha256(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

/// Against a server of our own on the loopback address. No test reaches a real host.
#[cfg(test)]
mod tests {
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
            let head = format!(
                "HTTP/1.1 {status}\r\nContent-Length: {length}\r\nConnection: close\r\n\r\n"
            );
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
        for part in
            ["5 of 6 files", "altered gave SHA-256", "a/2: cannot get", "404", "take x/three"]
        {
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
}
