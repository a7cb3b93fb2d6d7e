//! The suites of our own small problems, which are tests of the crates.

use std::process::Stdio;

use super::suites::Verdict;
use crate::workspace;

#[derive(Clone, Copy)]
pub(super) struct Small {
    pub(super) name: &'static str,
    pub(super) target: &'static str,
    /// What follows `cargo test`.
    selection: &'static str,
}

pub(super) const SMALL: [Small; 2] = [
    Small {
        name: "enumeration",
        target: "seeded problems of every feature proved at the optimum that enumeration finds",
        selection: "--package fl-solver --test oracles",
    },
    Small {
        name: "cases",
        target: "the right answer to each input of a kind that breaks other tools",
        selection: "--package fl-cli --test facloc cases::",
    },
];

impl Small {
    pub(super) fn run(&self) -> Verdict {
        let mut test = workspace::cargo();
        test.current_dir(workspace::root()).arg("test").args(self.selection.split(' '));
        let (passes, finding) = match test.stderr(Stdio::inherit()).output() {
            Ok(output) => {
                let log = String::from_utf8_lossy(&output.stdout);
                print!("{log}");
                let totals = log.lines().rev().find_map(|line| line.strip_prefix("test result: "));
                let totals = totals.and_then(|line| line.split([' ', ';']).nth(1));
                let passed = totals.and_then(|count| count.parse().ok()).unwrap_or(0);
                (output.status.success() && passed > 0, format!("{passed} tests passed"))
            }
            Err(error) => (false, format!("cannot start cargo: {error}")),
        };
        Verdict { suite: self.name, target: self.target.into(), passes, findings: vec![finding] }
    }
}
