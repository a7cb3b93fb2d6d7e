//! CBC writes to the process's own streams, which only a second process can watch.

use std::process::Command;

use fl_core::Stop;
use fl_mip::{Lp, Simplex};
use fl_testkit::Family;

use crate::files::{LP, MPS, solve_text};
use crate::stopping::hard_problem;
use crate::{solve, solve_within};

const IS_CHILD: &str = "FL_MIP_TEST_CHILD";

fn use_everything() {
    (0..30).for_each(|seed| _ = solve(&Family::new(4..=8, 8..=16).draw(seed).problem));
    [0, 5, 300].into_iter().for_each(|limit| _ = solve_within(&hard_problem(), limit));
    let continuous = LP.replace("Generals\n a b\n", "");
    let prose = "No model.\nEnd\nENDATA\n";
    for (name, text) in
        [("a.lp", LP), ("b.lp", &continuous), ("c.mps", MPS), ("d.lp", prose), ("e.mps", prose)]
    {
        _ = solve_text(name, text);
    }
    let mut lp = Lp::new();
    let column = lp.add_column(1.0, 0.0..=1.0, []);
    for least in [0.5, 2.0] {
        lp.add_row(least..=9.0, [(column, 1.0)]);
        lp.solve(Simplex::Dual, &Stop::never()).unwrap();
    }
}

#[test]
fn nothing_is_printed() {
    if std::env::var_os(IS_CHILD).is_some() {
        println!("begin");
        use_everything();
        // Not a return: this flushes C's buffers before the test harness writes again.
        std::process::exit(0);
    }
    let mut child = Command::new(std::env::current_exe().unwrap());
    child.args(["--exact", "silence::nothing_is_printed", "--nocapture"]).env(IS_CHILD, "1");
    let output = child.output().unwrap();
    let printed = String::from_utf8_lossy(&output.stdout);
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
    assert_eq!(printed.split_once("begin\n").map(|(_, after)| after), Some(""));
}
