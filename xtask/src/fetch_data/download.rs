//! Downloads, by `curl`. It knows the system's certificates and proxies, and spares every other
//! task the build of a TLS library.

use std::fmt;
use std::process::Command;

use anyhow::{Result, bail};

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

pub(super) fn download(url: &str) -> Result<Vec<u8>> {
    let mut curl = Command::new("curl");
    curl.args(["--disable", "--fail", "--location", "--silent", "--show-error", "--globoff"])
        .args(["--proto", "=http,https", "--max-filesize", &MOST_BYTES.to_string()])
        .args(["--connect-timeout", "30", "--speed-time", "60"]);
    if url.starts_with("http://127.0.0.1:") {
        curl.args(["--noproxy", "*"]);
    }
    let output = match curl.args(["--url", url]).output() {
        Ok(output) => output,
        Err(error) => {
            bail!(Unreachable(format!("cannot run curl, which must be installed: {error}")))
        }
    };
    let failure =
        || format!("cannot get {url}: {}", String::from_utf8_lossy(&output.stderr).trim());
    match output.status.code() {
        Some(0) => Ok(output.stdout),
        Some(code) if UNREACHABLE_CODES.contains(&code) => bail!(Unreachable(failure())),
        _ => bail!(failure()),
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
