//! Files that are written whole or not at all, and never over an input or a file of the user's.

mod record;

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use flate2::CrcWriter;
use tempfile::{NamedTempFile, TempPath};

use crate::Error;
use record::{Fingerprint, Record};

/// The temporary files of every set. Whoever holds the lock knows that none is being made or moved.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A set of files that appear together on [`commit`](Self::commit). Until then each is a
/// temporary file beside its target, and dropping the set removes them.
#[derive(Debug)]
#[must_use]
pub struct OutputFiles {
    inputs: Vec<PathBuf>,
    staged: Vec<(TempPath, PathBuf)>,
    records: Vec<Record>,
}

impl OutputFiles {
    /// An empty set that will not replace any of `inputs`, under whatever name.
    pub fn new(inputs: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        let inputs = inputs.into_iter().filter_map(|path| fs::canonicalize(path).ok()).collect();
        Self { inputs, staged: Vec::new(), records: Vec::new() }
    }

    /// Makes `folder` an output folder, which keeps a record of the files written in it. There the
    /// set replaces only what an earlier one wrote, and removes what is left of that one.
    pub fn claim(&mut self, folder: impl AsRef<Path>) {
        let folder = resolve(folder.as_ref());
        if self.record_of(&folder).is_none() {
            self.records.push(Record::of(folder));
        }
    }

    /// The position of the record that covers `target`, and its name there.
    fn record_of(&self, target: &Path) -> Option<(usize, String)> {
        self.records.iter().enumerate().find_map(|(at, record)| Some((at, record.name_of(target)?)))
    }

    /// Why the file at `path` is the user's, if it is in an output folder.
    fn objection_to(&self, path: &Path) -> Option<&'static str> {
        let (record, name) = self.record_of(&in_resolved_folder(path))?;
        self.records[record].objection_to(&name)
    }

    /// Says whether `path` may be written, touching nothing.
    ///
    /// # Errors
    /// If `path` is an input or another file of the user's, is not a plain file, or lies under
    /// something that is not a folder.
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
        if let Some(objection) = self.objection_to(path) {
            let remedy = "move or delete it, or write into another folder";
            return refuse(&format!("{objection}, and will not be overwritten; {remedy}"));
        }
        match target.ancestors().skip(1).find(|folder| folder.exists()) {
            Some(file) if !file.is_dir() => {
                refuse(&format!("cannot be written: {} is not a folder", file.display()))
            }
            _ => Ok(()),
        }
    }

    /// As [`check`](Self::check) for these files in the output `folder`, and then finds out by
    /// trying whether the system lets them be made. Nothing is left behind. Ask before a long solve.
    ///
    /// # Errors
    /// As [`check`](Self::check), or if the system refuses.
    pub fn try_out(
        mut self,
        folder: impl AsRef<Path>,
        names: impl IntoIterator<Item = impl AsRef<Path>>,
    ) -> Result<(), Error> {
        let folder = folder.as_ref();
        self.claim(folder);
        names.into_iter().try_for_each(|name| self.check(folder.join(name)))?;
        let _no_exit = unfinished();
        rehearse(&resolve(folder)).map_err(|cause| Error::Write { path: folder.into(), cause })
    }

    /// Ends the process at once, as on a signal, but first removes every set's temporary files.
    /// A commit that has begun is let finish.
    pub fn exit_leaving_none(status: i32) -> ! {
        let paths = unfinished();
        paths.iter().for_each(|path| drop(fs::remove_file(path)));
        std::process::exit(status)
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
        let (draft, written) =
            stage(&target, contents).map_err(|cause| Error::Write { path: path.into(), cause })?;
        if let Some((record, name)) = self.record_of(&in_resolved_folder(path)) {
            self.records[record].note(name, written);
        }
        self.staged.push((draft, target));
        Ok(())
    }

    /// Puts every file in its place.
    ///
    /// # Errors
    /// If one cannot be replaced, as when a spreadsheet holds it open. Those already replaced are
    /// then put back as they were.
    pub fn commit(mut self) -> Result<(), Error> {
        let mut stale = Vec::new();
        for record in &self.records {
            let refused = |cause| Error::Write { path: record.path(), cause };
            let (text, left) = record.close().map_err(refused)?;
            let (draft, _) = stage(&record.path(), |out| out.write_all(&text)).map_err(refused)?;
            self.staged.push((draft, record.path()));
            stale.extend(left.into_iter().filter(|path| !self.inputs.contains(path)));
        }
        let _no_exit = unfinished();
        let mut touched = Vec::new();
        let placings = self.staged.into_iter().map(|(draft, target)| (Some(draft), target));
        for (draft, target) in stale.iter().map(|path| (None, path.clone())).chain(placings) {
            let placed = set_aside(&target).and_then(|former| {
                touched.push((former, target.clone()));
                Ok(draft.map_or(Ok(()), |draft| draft.persist(&target))?)
            });
            if let Err(cause) = placed {
                touched.into_iter().rev().for_each(put_back);
                return Err(Error::Write { path: target, cause });
            }
        }
        drop(touched);
        // This removes the folder of a scenario that has been dropped, and none that holds a file.
        stale.iter().filter_map(|path| path.parent()).for_each(|it| drop(fs::remove_dir(it)));
        Ok(())
    }
}

/// As [`resolve`], but a link in the file's own place is not followed.
fn in_resolved_folder(path: &Path) -> PathBuf {
    let parts = path.parent().zip(path.file_name());
    parts.map_or_else(
        || resolve(path),
        |(folder, name)| resolve(&Path::new(".").join(folder)).join(name),
    )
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

/// Makes what is missing of `folder`, and a file in it, inside a temporary folder.
fn rehearse(folder: &Path) -> io::Result<()> {
    let existing = folder.ancestors().find(|folder| folder.exists()).unwrap_or(folder);
    // The system's own reason, without the temporary name that the crate adds to it.
    let plain = |error: io::Error| io::Error::from(error.kind());
    let trial = tempfile::Builder::new().prefix(".facloc-").tempdir_in(existing).map_err(plain)?;
    let inner = trial.path().join(folder.strip_prefix(existing).unwrap_or(Path::new("")));
    fs::create_dir_all(&inner)?;
    fs::write(inner.join("trial"), "trial")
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
) -> io::Result<(TempPath, Fingerprint)> {
    let (file, path) = {
        let mut paths = unfinished();
        let (file, path) = temporary_beside(target)?.into_parts();
        paths.retain(|path| path.exists());
        paths.push(path.to_path_buf());
        (file, path)
    };
    if let Ok(former) = fs::metadata(target) {
        file.set_permissions(former.permissions())?;
    }
    let mut writer = BufWriter::with_capacity(1 << 16, CrcWriter::new(&file));
    contents(&mut writer)?;
    writer.flush()?;
    file.sync_data()?;
    Ok((path, Fingerprint::new(&file, writer.get_ref().crc())?))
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
