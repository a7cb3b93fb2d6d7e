//! Runs the commands that the manual shows, and compares the output that it shows after them.

use std::fs;

use crate::desk::{Desk, workspace};

/// Runs each `facloc` line of a page's `sh` blocks beside a copy of the sample. Every line of a
/// `text` block must then be in what the last one printed, and every line of a `csv` or `toml`
/// block in the sample.
fn follow(page: &str) {
    let desk = Desk::with(&[]);
    let mut sample = String::new();
    for folder in ["data/iberia", "data/town", "data/drinks"] {
        fs::create_dir_all(desk.path(folder)).unwrap();
        let paths = fs::read_dir(workspace().join(folder)).unwrap().map(|it| it.unwrap().path());
        for path in paths.filter(|path| path.is_file()) {
            fs::copy(&path, desk.path(folder).join(path.file_name().unwrap())).unwrap();
            sample += &fs::read_to_string(path).unwrap_or_default();
        }
    }
    let page = fs::read_to_string(workspace().join(page)).unwrap().replace("\\\n", "");
    let (mut printed, mut folder) = (String::new(), ".");
    for block in page.split("```").skip(1).step_by(2) {
        let (language, body) = block.split_once('\n').unwrap();
        for line in body.lines() {
            match language {
                "sh" if line.starts_with("cd ") => folder = &line[3..],
                "sh" => printed = run(&desk, folder, line).unwrap_or(printed),
                "text" => assert_shown(line, &printed),
                "csv" | "toml" => assert_shown(line, &sample),
                _ => {}
            }
        }
    }
    assert_ne!(printed, "", "the page has no command");
}

/// A command must succeed, unless a comment such as `# exit status 3` follows it.
fn run(desk: &Desk, folder: &str, line: &str) -> Option<String> {
    let line = line.strip_prefix("facloc ").or(line.strip_prefix("cargo run --release -- "))?;
    // It would serve for ever, and has tests of its own.
    let line = Some(line).filter(|line| !line.starts_with("explore "))?;
    let (line, status) = line.split_once("# exit status ").unwrap_or((line, "0"));
    let output = desk.command(line).current_dir(desk.path(folder)).output().unwrap();
    let printed = String::from_utf8([output.stderr, output.stdout].concat()).unwrap();
    assert_eq!(output.status.code(), status.parse().ok(), "facloc {line}\n{printed}");
    Some(printed)
}

fn assert_shown(line: &str, text: &str) {
    let timeless = match line.rsplit_once(" (") {
        Some((before, time)) if time.ends_with(" s)") => before,
        _ => line,
    };
    assert!(line == "…" || text.contains(timeless), "{line:?} is not in:\n{text}");
}

#[test]
fn readme() {
    follow("README.md");
}

#[test]
fn tutorial() {
    follow("docs/tutorial.md");
}

#[test]
fn network() {
    follow("docs/network.md");
}

#[test]
fn studies() {
    follow("docs/studies.md");
}

#[test]
fn roads() {
    follow("docs/clinics.md");
    follow("docs/roads.md");
}

#[test]
fn command() {
    follow("docs/command.md");
}
