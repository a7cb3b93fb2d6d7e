//! Files that are written whole or not at all, and never over an input.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::{NamedTempFile, TempPath};

use crate::Error;

/// A set of files that appear together on [`commit`](Self::commit). Until then each is a
/// temporary file beside its target, and dropping the set removes them.
#[derive(Debug)]
#[must_use]
pub struct OutputFiles {
    inputs: Vec<PathBuf>,
    staged: Vec<(TempPath, PathBuf)>,
}

impl OutputFiles {
    /// An empty set that will not replace any of `inputs`, under whatever name.
    pub fn new(inputs: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        let inputs = inputs.into_iter().filter_map(|path| fs::canonicalize(path).ok()).collect();
        Self { inputs, staged: Vec::new() }
    }

    /// Says whether `path` may be written, touching nothing: ask before a long solve.
    ///
    /// # Errors
    /// If `path` is an input, is not a plain file, or lies under something that is not a folder.
    pub fn check(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        let refuse = |cause: &str| Err(Error::Usage(format!("{} {cause}", path.display())));
        let target = resolve(path);
        if self.inputs.contains(&target) {
            return refuse("is an input and will not be overwritten; write somewhere else");
        }
        if target.exists() && !target.is_file() {
            return refuse("cannot be written: it exists and is not a plain file");
        }
        match target.ancestors().skip(1).find(|folder| folder.exists()) {
            Some(file) if !file.is_dir() => {
                refuse(&format!("cannot be written: {} is not a folder", file.display()))
            }
            _ => Ok(()),
        }
    }

    /// Adds a file with what `contents` writes, making its folder if need be.
    ///
    /// # Errors
    /// As [`check`](Self::check), or if writing fails.
    pub fn add(
        &mut self,
        path: impl AsRef<Path>,
        contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Error> {
        let path = path.as_ref();
        self.check(path)?;
        let target = resolve(path);
        let draft = stage(&target, contents);
        self.staged
            .push((draft.map_err(|cause| Error::Write { path: path.into(), cause })?, target));
        Ok(())
    }

    /// Puts every file in its place.
    ///
    /// # Errors
    /// If one cannot be replaced, as when a spreadsheet holds it open. Those already replaced are
    /// then put back as they were.
    pub fn commit(self) -> Result<(), Error> {
        let mut touched = Vec::new();
        for (draft, target) in self.staged {
            let placed = set_aside(&target).and_then(|former| {
                touched.push((former, target.clone()));
                Ok(draft.persist(&target)?)
            });
            if let Err(cause) = placed {
                touched.into_iter().rev().for_each(put_back);
                return Err(Error::Write { path: target, cause });
            }
        }
        Ok(())
    }
}

/// Where `path` will lead once its folders exist, with links followed and `..` worked out.
fn resolve(path: &Path) -> PathBuf {
    let mut resolved = PathBuf::new();
    for part in std::path::absolute(path).as_deref().unwrap_or(path).components() {
        match part {
            std::path::Component::ParentDir => drop(resolved.pop()),
            _ => resolved.push(part),
        }
        resolved = fs::canonicalize(&resolved).unwrap_or(resolved);
    }
    resolved
}

fn temporary_beside(target: &Path) -> io::Result<NamedTempFile> {
    let folder = target.parent().unwrap_or(target);
    fs::create_dir_all(folder)?;
    // Opened plainly, so that it gets the usual permissions and not a secret's.
    tempfile::Builder::new().prefix(".facloc-").make_in(folder, |path| fs::File::create_new(path))
}

fn stage(
    target: &Path,
    contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<TempPath> {
    let (file, path) = temporary_beside(target)?.into_parts();
    if let Ok(former) = fs::metadata(target) {
        file.set_permissions(former.permissions())?;
    }
    let mut writer = BufWriter::with_capacity(1 << 16, file);
    contents(&mut writer)?;
    writer.into_inner()?.sync_data()?;
    Ok(path)
}

/// Keeps the file at `target`, if there is one, under a temporary name.
fn set_aside(target: &Path) -> io::Result<Option<TempPath>> {
    if !target.exists() {
        return Ok(None);
    }
    let kept = temporary_beside(target)?.into_temp_path();
    fs::rename(target, &kept)?;
    Ok(Some(kept))
}

/// The first failure is the one reported, so these go unreported; but no old file is deleted.
fn put_back((former, target): (Option<TempPath>, PathBuf)) {
    match former {
        Some(former) => drop(former.persist(&target).map_err(|failure| failure.path.keep())),
        None => drop(fs::remove_file(&target)),
    }
}
