//! A scratch folder to run `facloc` in.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

/// The problem of [`Desk::depots`], or of any desk with a sites, a clients and a costs table.
pub(crate) const TABLES: &str = "--sites sites.csv --clients clients.csv --costs costs.csv";
/// The same where distances come from coordinates.
pub(crate) const POINTS: &str = "--sites sites.csv --clients clients.csv";

pub(crate) fn workspace() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

pub(crate) struct Desk(TempDir);

impl Desk {
    /// Each table is given by its name and its rows, which spaces separate.
    pub(crate) fn with(tables: &[(&str, &str)]) -> Self {
        let desk = Self(TempDir::new().unwrap());
        tables.iter().for_each(|(name, rows)| desk.write(name, rows));
        desk
    }

    /// Three depots for four shops. North and South are best, at 22 + 13 = 35, with shop c split.
    pub(crate) fn depots() -> Self {
        Self::with(&[
            ("sites", "id,fixed_cost,capacity North,10,5 South,12,6 Hub,30,10"),
            ("clients", "id,demand a,2 b,2 c,4 d,2"),
            ("costs", "site,a,b,c,d North,1,1,1,5 South,5,4,2,1 Hub,2,2,2,2"),
        ])
    }

    /// Random costs, which have weak bounds, so that no solve is over in a moment.
    pub(crate) fn hard() -> Self {
        let mut draw = draws();
        let sites = rows("id,fixed_cost", 150, |site| format!("s{site},{}", 3000 + draw(100)));
        let costs = rows("site,client,cost", 150 * 150, |pair| {
            format!("s{},c{},{}", pair / 150, pair % 150, 1000 + draw(1000))
        });
        let clients = rows("id", 150, |client| format!("c{client}"));
        Self::with(&[("sites", &sites), ("clients", &clients), ("costs", &costs)])
    }

    pub(crate) fn write(&self, table: &str, rows: &str) {
        fs::write(self.path(&format!("{table}.csv")), rows.replace(' ', "\n") + "\n").unwrap();
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub(crate) fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_facloc"));
        command.current_dir(&self.0).args(line.split_whitespace());
        command
    }

    /// Runs `facloc`, which must end with `status`.
    #[track_caller]
    pub(crate) fn run(&self, status: i32, line: &str) -> Printed {
        let output = self.command(line).output().unwrap();
        let [out, err] =
            [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
        assert_eq!(output.status.code(), Some(status), "facloc {line}\n{out}{err}");
        Printed { out, err }
    }

    #[track_caller]
    pub(crate) fn json(&self, status: i32, line: &str) -> Value {
        serde_json::from_str(&self.run(status, &format!("{line} --json")).out).unwrap()
    }

    /// Solves, and expects a proof of this optimum.
    #[track_caller]
    pub(crate) fn optimum(&self, problem: &str, expected: f64) -> Value {
        let answer = self.json(0, &format!("solve {problem}"));
        assert_eq!(answer["status"], "optimal");
        assert_close(&answer["objective"], expected);
        answer
    }

    /// Solves, and expects a proof of infeasibility whose reason has all of `words`.
    #[track_caller]
    pub(crate) fn infeasible(&self, problem: &str, words: &[&str]) {
        let answer = self.json(3, &format!("solve {problem}"));
        assert_eq!(answer["status"], "infeasible");
        assert_mentions(answer["reason"].as_str().unwrap(), words);
    }

    /// Solves under a stop rule. Any plan must then pass `check` at the same cost.
    #[track_caller]
    pub(crate) fn stopped(&self, problem: &str, search: &str) -> Value {
        let output = self.command(&format!("solve {problem} {search} --json")).output().unwrap();
        let answer: Value = serde_json::from_slice(&output.stdout).unwrap();
        assert_eq!(output.status.code(), Some(if answer["status"] == "unknown" { 4 } else { 0 }));
        if let Some(objective) = answer["objective"].as_f64() {
            fs::write(self.path("plan.json"), output.stdout).unwrap();
            let checked = self.json(0, &format!("check {problem} --plan plan.json --no-compare"));
            assert_close(&checked["objective"], objective);
        }
        answer
    }
}

pub(crate) struct Printed {
    pub(crate) out: String,
    pub(crate) err: String,
}

#[track_caller]
pub(crate) fn assert_close(found: &Value, expected: f64) {
    let found = found.as_f64().unwrap();
    assert!((found - expected).abs() <= 1e-6 * expected.abs(), "{found} is not {expected}");
}

#[track_caller]
pub(crate) fn assert_mentions(text: &str, words: &[&str]) {
    for word in words {
        assert!(text.contains(word), "{word:?} is not in:\n{text}");
    }
}

/// A header and `count` rows, for [`Desk::with`].
pub(crate) fn rows(header: &str, count: usize, row: impl FnMut(usize) -> String) -> String {
    format!("{header} {}", (0..count).map(row).collect::<Vec<_>>().join(" "))
}

/// A fixed stream of numbers, each below the bound asked for.
pub(crate) fn draws() -> impl FnMut(u64) -> u64 {
    let mut state = 1u64;
    move |below| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 33) % below
    }
}
