//! Downloads, by `curl`. It knows the system's certificates and proxies, and spares every other
//! task the build of a TLS library.

use std::process::Command;
use std::time::Duration;
use std::{fmt, fs, thread};

use anyhow::{Context, Result, bail};

/// Far above any listed file or archive.
pub(super) const MOST_BYTES: u64 = 256 << 20;

/// curl's exit codes for a wrong protocol or address, an unknown proxy or host, no connection, a
/// stall, and a failure of TLS or of its certificate.
const UNREACHABLE_CODES: [i32; 8] = [1, 3, 5, 6, 7, 28, 35, 60];

/// curl's exit codes for a transfer that ended early: in HTTP/2, short of its length, with no
/// reply, in sending, in receiving, and in one stream.
const CUT_CODES: [i32; 6] = [16, 18, 52, 55, 56, 92];
const BUSY_STATUSES: [&str; 4] = ["429", "502", "503", "504"];

const RETRIES: u32 = 4;
const FIRST_PAUSE: Duration = Duration::from_millis(if cfg!(test) { 1 } else { 1000 });
const LONGEST_PAUSE: Duration = Duration::from_secs(120);

/// A failure that every other file would meet too.
#[derive(Debug)]
pub(super) struct Unreachable(String);

impl fmt::Display for Unreachable {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

/// A failure that may pass, with the pause that the server asked for.
#[derive(Debug)]
struct Passing(String, Option<Duration>);

impl fmt::Display for Passing {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

/// Tries again after a busy server or a cut transfer, with a pause that doubles.
pub(super) fn download(url: &str) -> Result<Vec<u8>> {
    for retry in 0..RETRIES {
        let error = match try_once(url) {
            Ok(bytes) => return Ok(bytes),
            Err(error) => error,
        };
        let Passing(failure, asked) = error.downcast()?;
        let pause = asked.unwrap_or_default().clamp(FIRST_PAUSE * (1 << retry), LONGEST_PAUSE);
        eprintln!("{failure}; trying again in {} s", pause.as_secs_f64());
        thread::sleep(pause);
    }
    try_once(url)
}

fn try_once(url: &str) -> Result<Vec<u8>> {
    let headers = tempfile::NamedTempFile::new().context("cannot create a temporary file")?;
    let mut curl = Command::new("curl");
    curl.args(["--disable", "--fail", "--location", "--silent", "--show-error", "--globoff"])
        .args(["--proto", "=http,https", "--max-filesize", &MOST_BYTES.to_string()])
        .args(["--connect-timeout", "30", "--speed-time", "60"])
        .arg("--dump-header")
        .arg(headers.path());
    if url.starts_with("http://127.0.0.1:") {
        curl.args(["--noproxy", "*"]);
    }
    let output = match curl.args(["--url", url]).output() {
        Ok(output) => output,
        Err(error) => {
            bail!(Unreachable(format!("cannot run curl, which must be installed: {error}")))
        }
    };
    let failure = format!("cannot get {url}: {}", String::from_utf8_lossy(&output.stderr).trim());
    let (is_busy, pause) = read_headers(&String::from_utf8_lossy(&fs::read(headers.path())?));
    match output.status.code() {
        Some(0) => Ok(output.stdout),
        Some(code) if is_busy || CUT_CODES.contains(&code) => bail!(Passing(failure, pause)),
        Some(code) if UNREACHABLE_CODES.contains(&code) => bail!(Unreachable(failure)),
        _ => bail!(failure),
    }
}

/// Whether the last response says that the server is busy, and its `Retry-After` if in seconds.
fn read_headers(headers: &str) -> (bool, Option<Duration>) {
    let last = headers.trim_end().rsplit("\r\n\r\n").next().unwrap_or_default();
    let is_busy =
        last.split_whitespace().nth(1).is_some_and(|status| BUSY_STATUSES.contains(&status));
    let mut fields = last.lines().filter_map(|line| line.split_once(':'));
    let pause = fields.find(|(name, _)| name.eq_ignore_ascii_case("retry-after"));
    (is_busy, pause.and_then(|(_, value)| value.trim().parse().ok()).map(Duration::from_secs))
}

/// A path as part of a URL.
pub(super) fn escape(path: &str) -> String {
    let escaped = |byte: u8| match byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) {
        true => char::from(byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    path.bytes().map(escaped).collect()
}
