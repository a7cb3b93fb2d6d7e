//! Model files.

use fl_core::{Error, Status};
use fl_mip::{FileOutcome, Settings};

pub(crate) fn solve_text(name: &str, text: &str) -> Result<FileOutcome, Error> {
    let directory = tempfile::tempdir().unwrap();
    std::fs::write(directory.path().join(name), text).unwrap();
    let _turn = crate::take_turn();
    fl_mip::solve_file(directory.path().join(name), &Settings::default())
}

/// The most of 5a + 4b + 10 with 2a + 2b ≤ 3 and both at most 1: 15 in integers, else 17.
pub(crate) const LP: &str = "Maximize\n gain: 5 a + 4 b + 10\nSubject To\n room: 2 a + 2 b <= 3\n\
                             Bounds\n a <= 1\n b <= 1\nGenerals\n a b\nEnd\n";

pub(crate) const MPS: &str = "NAME small FREE\nOBJSENSE\n    MAX\nROWS\n N gain\n L room\nCOLUMNS\n \
                              a gain 5 room 2\n b gain 4 room 2\nRHS\n rhs room 3 gain -10\n\
                              BOUNDS\n BV bound a\n BV bound b\nENDATA\n";

#[test]
fn senses_and_constants_are_kept() {
    let files = [
        ("most.lp", LP.to_owned(), 15.0),
        ("least.lp", LP.replace("Maximize", "Minimize"), 10.0),
        ("continuous.lp", LP.replace("Generals\n a b\n", ""), 17.0),
        ("most.mps", MPS.to_owned(), 15.0),
        ("one-line.MPS", MPS.replace("OBJSENSE\n    MAX", "OBJSENSE MAX"), 15.0),
        ("least.mps", MPS.replace("OBJSENSE\n    MAX\n", ""), 10.0),
    ];
    for (name, text, expected) in files {
        let outcome = solve_text(name, &text).unwrap();
        assert_eq!(
            (outcome.status, outcome.objective),
            (Status::Optimal, Some(expected)),
            "{name}"
        );
    }
}

#[test]
fn an_infeasible_model_has_no_objective() {
    let outcome = solve_text("odd.lp", &LP.replace("<= 3", "= 3")).unwrap();
    assert_eq!((outcome.status, outcome.objective), (Status::Infeasible, None));
}

#[test]
fn bad_files_are_errors_that_name_them() {
    let files = [
        ("model.txt", LP, "must end in"),
        ("short.lp", &LP[..60], "not a whole model"),
        ("empty.mps", "", "not a whole model"),
        ("prose.lp", "This is no model.\nEnd\n", "cannot read"),
        ("prose.mps", "This is no model.\nENDATA\n", "cannot read"),
        ("endless.lp", "Maximize\n a + b\nSubject To\n a - b <= 1\nEnd\n", "unbounded"),
    ];
    for (name, text, cause) in files {
        let message = solve_text(name, text).unwrap_err().to_string();
        assert!(message.contains(name) && message.contains(cause), "{message}");
    }
    assert!(fl_mip::solve_file("no-such-file.mps", &Settings::default()).is_err());
}
