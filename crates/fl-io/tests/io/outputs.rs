use std::path::Path;
use std::{fs, io};

use fl_io::OutputFiles;

use crate::support::{Files, assert_refused};

/// Each file in the folder, hidden ones too, with what it holds.
fn listing(folder: &Path) -> Vec<String> {
    let describe = |entry: io::Result<fs::DirEntry>| {
        let entry = entry.unwrap();
        format!(
            "{}: {}",
            entry.file_name().display(),
            fs::read_to_string(entry.path()).unwrap_or_default()
        )
    };
    let mut found: Vec<String> = fs::read_dir(folder).unwrap().map(describe).collect();
    found.sort();
    found
}

/// A folder that holds an old `a`, and a set with a new `a` and `b`.
fn staged() -> (Files, OutputFiles) {
    let (files, mut set) = (Files::new(), OutputFiles::new([""; 0]));
    for path in [files.put("a", "old"), files.folder.path().join("b")] {
        set.add(path, |out| out.write_all(b"new")).unwrap();
    }
    (files, set)
}

#[test]
fn files_appear_together() {
    let (files, set) = staged();
    set.commit().unwrap();
    assert_eq!(listing(files.folder.path()), ["a: new", "b: new"]);
}

#[test]
fn a_failed_write_leaves_nothing() {
    let (files, mut set) = staged();
    let error = set
        .add(files.folder.path().join("c"), |_| Err(io::ErrorKind::StorageFull.into()))
        .unwrap_err();
    assert!(!error.is_bad_input());
    drop(set);
    assert_eq!(listing(files.folder.path()), ["a: old"]);
}

#[test]
fn a_failed_commit_puts_the_old_files_back() {
    let (files, set) = staged();
    fs::create_dir(files.folder.path().join("b")).unwrap();
    assert!(set.commit().is_err());
    assert_eq!(listing(files.folder.path()), ["a: old", "b: "]);
}

#[test]
fn an_input_is_safe_under_any_name() {
    let files = Files::new();
    let (input, folder) = (files.put("sites.csv", "mine"), files.folder.path());
    let mut set = OutputFiles::new([&input]);
    let mut names = vec!["sites.csv", "./sites.csv", "new/../sites.csv"];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink(&input, folder.join("link")).unwrap();
        names.push("link");
    }
    for name in names {
        assert_refused(set.add(folder.join(name), |out| out.write_all(b"lost")), &["is an input"]);
    }
    assert_refused(set.check(input.join("plan.json")), &["not a folder"]);
    assert_refused(set.check(folder), &["not a plain file"]);
    set.commit().unwrap();
    assert_eq!(fs::read_to_string(input).unwrap(), "mine");
}
