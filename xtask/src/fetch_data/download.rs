//! Downloads, by `curl`. It knows the system's certificates and proxies, and spares every other
//! task the build of a TLS library.

use std::process::Command;
use std::{fmt, fs};

use anyhow::{Context, Result, anyhow, bail};

/// Far above any listed file or archive.
pub(super) const MOST_BYTES: u64 = 256 << 20;

/// curl's exit codes for a wrong protocol or address, an unknown proxy or host, no connection, a
/// stall, and a failure of TLS or of its certificate.
const UNREACHABLE_CODES: [i32; 8] = [1, 3, 5, 6, 7, 28, 35, 60];

/// A failure that every other file would meet too.
#[derive(Debug)]
pub(super) struct Unreachable(String);

impl fmt::Display for Unreachable {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

/// curl tries again after a busy server or a cut transfer, with a pause that doubles.
pub(super) fn download(url: &str) -> Result<Vec<u8>> {
    // curl empties a file before it tries again, which it cannot do to a pipe.
    let body = tempfile::NamedTempFile::new().context("cannot create a temporary file")?;
    let mut curl = Command::new("curl");
    curl.args(["--disable", "--location", "--silent", "--show-error", "--globoff"])
        .args(["--proto", "=http,https", "--max-filesize", &MOST_BYTES.to_string()])
        .args(["--connect-timeout", "30", "--speed-time", "60"])
        .args(["--retry", "3", "--retry-all-errors", "--retry-max-time", "300"])
        // With `--fail` a missing file would count among "all errors", so we read the status.
        .args(["--write-out", "%{http_code}", "--output"])
        .arg(body.path());
    if url.starts_with("http://127.0.0.1:") {
        curl.args(["--noproxy", "*"]);
    }
    let output = curl.args(["--url", url]).output().map_err(|error| {
        anyhow!(Unreachable(format!("cannot run curl, which must be installed: {error}")))
    })?;
    let [status, errors] =
        [&output.stdout, &output.stderr].map(|text| String::from_utf8_lossy(text));
    let failure = format!("cannot get {url}: {}", errors.lines().last().unwrap_or_default());
    match output.status.code() {
        Some(0) if status == "200" => Ok(fs::read(body.path())?),
        Some(0) => bail!("cannot get {url}: the server answered {status}"),
        Some(code) if UNREACHABLE_CODES.contains(&code) => bail!(Unreachable(failure)),
        _ => bail!(failure),
    }
}

/// A path as part of a URL.
pub(super) fn escape(path: &str) -> String {
    let escaped = |byte: u8| match byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) {
        true => char::from(byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    path.bytes().map(escaped).collect()
}
