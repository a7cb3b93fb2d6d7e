//! Ctrl-C and SIGTERM.
#![cfg(target_os = "linux")]

use std::process::{Child, Command, Output, Stdio};
use std::time::Duration;
use std::{fs, thread};

use crate::desk::{Desk, TABLES, draws, rows};

/// Runs `facloc`, and sends it `signal` as soon as `is_time` says so of its process id.
pub(crate) fn signalled(
    mut command: Command,
    signal: &str,
    is_time: impl Fn(u32) -> bool,
) -> Output {
    let mut child: Child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    while !is_time(child.id()) {
        assert_eq!(child.try_wait().unwrap(), None);
        thread::sleep(Duration::from_millis(5));
    }
    let kill = format!("kill -{signal} {}", child.id());
    Command::new("sh").args(["-c", &kill]).status().unwrap();
    child.wait_with_output().unwrap()
}

pub(crate) fn catches_interrupts(id: u32) -> bool {
    let status = fs::read_to_string(format!("/proc/{id}/status")).unwrap();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigCgt:")).unwrap();
    u64::from_str_radix(mask.trim(), 16).unwrap() & 0b10 != 0
}

#[test]
fn a_signal_returns_the_best_plan_so_far() {
    let desk = Desk::hard();
    // With a start there is a plan to return, however early the signal comes.
    desk.stopped(TABLES, "--gap 0.2");
    for signal in ["INT", "TERM"] {
        let line = format!("solve {TABLES} --start plan.json --json --out {signal}");
        let output = signalled(desk.command(&line), signal, catches_interrupts);
        let answer: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
        assert_eq!(answer["stopped_by"], "interrupt");
        assert_eq!((answer["status"].as_str(), output.status.code()), (Some("feasible"), Some(0)));
        assert!(desk.path(signal).join("report.html").is_file());
    }
}

#[test]
fn an_interrupted_export_leaves_no_file() {
    let mut draw = draws();
    let towns = rows("x,y", 2000, |_| format!("{},{}", draw(999), draw(999)));
    let desk = Desk::with(&[("towns", &towns)]);
    let files = || fs::read_dir(desk.path("")).unwrap().count();
    for (signal, status) in [("INT", 130), ("TERM", 143)] {
        let command = desk.command("export --clients towns.csv --open 5 --to model.lp");
        assert_eq!(signalled(command, signal, |_| files() > 1).status.code(), Some(status));
        assert_eq!(files(), 1);
    }
}
