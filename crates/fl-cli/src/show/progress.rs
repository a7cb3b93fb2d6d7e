//! The line that shows a running solve.

use std::io::{self, IsTerminal};
use std::time::Duration;

use fl_study::Progress;
use indicatif::{ProgressBar, ProgressStyle};

use super::text::{number, percent, printable};

/// Disappears when dropped.
pub(crate) struct ProgressLine(ProgressBar);

impl ProgressLine {
    pub(crate) fn on_terminal(quiet: bool, subject: &str) -> Option<Self> {
        (!quiet && io::stderr().is_terminal()).then(|| {
            let style = ProgressStyle::with_template("{spinner} {elapsed:>3}  {prefix}{wide_msg}");
            let bar = ProgressBar::new_spinner().with_style(style.expect("a valid template"));
            bar.set_prefix(printable(subject));
            bar.set_message("searching; Ctrl-C stops and keeps the best plan");
            bar.enable_steady_tick(Duration::from_millis(120));
            Self(bar)
        })
    }

    pub(crate) fn show_steps(&self, stage: &str, done: usize, total: usize) {
        self.0.set_message(format!("{stage}: {done} of {total}"));
    }

    pub(crate) fn show(&self, progress: &Progress) {
        self.0.set_message(describe(progress));
    }
}

impl Drop for ProgressLine {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}

fn describe(&Progress { objective, bound, nodes, .. }: &Progress) -> String {
    let gap = objective.zip(bound).map(|(best, bound)| ((best - bound) / best).abs());
    let shown = |value: Option<f64>, show: fn(f64) -> String| {
        value.filter(|value| value.is_finite()).map_or("-".into(), show)
    };
    let (best, bound) = (shown(objective, number), shown(bound, number));
    format!("best {best}  bound {bound}  gap {}  nodes {nodes}", shown(gap, percent))
}
