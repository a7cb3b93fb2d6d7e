//! `cargo xtask fetch-data`: downloads the public instances that data/public-files.json lists.

mod download;
#[cfg(test)]
mod tests;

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
