//! The last screen of a run: how many claims got each verdict, and which do not hold.

use std::path::Path;

use super::verdict::{Judgement, Verdict};
use super::{Table, row};

/// With the table of counts, this many lines fit on a screen.
const MOST_FAILURES: usize = 10;

/// The verdicts of one paper, each with the name of its exhibit.
pub(super) struct Verdicts {
    pub(super) paper: &'static str,
    pub(super) judged: Vec<(&'static str, Judgement)>,
}

pub(super) fn summary(papers: &[Verdicts], out: &Path) -> String {
    let mut table = Table::new(["Paper"].into_iter().chain(Verdict::ALL.map(Verdict::name)));
    let mut failures = Vec::new();
    for Verdicts { paper, judged } in papers.iter().filter(|paper| !paper.judged.is_empty()) {
        let with = |verdict| judged.iter().filter(move |(_, one)| one.verdict() == verdict);
        table
            .push([row![paper], Verdict::ALL.map(|v| with(v).count().to_string()).into()].concat());
        failures.extend(with(Verdict::DoesNotHold).map(|(exhibit, one)| {
            format!("- {paper} {exhibit}: {}. {}.\n", one.claim.text, one.finding())
        }));
    }
    let mut blocks = vec!["## Summary\n".to_owned()];
    if papers.iter().any(|paper| !paper.judged.is_empty()) {
        blocks.push(table.to_markdown());
    }
    if failures.len() > MOST_FAILURES {
        let others = failures.split_off(MOST_FAILURES - 1).len();
        failures.push(format!("- {others} more, which each paper's verdicts.csv lists.\n"));
    }
    if !failures.is_empty() {
        blocks.push(format!("These claims do not hold:\n{}", failures.concat()));
    }
    blocks.push(format!("The tables, figures and verdicts are in {}.", out.display()));
    blocks.join("\n")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::reproduce::verdict::{Threshold, Unit};
    use crate::reproduce::{Claim, Estimate};

    #[test]
    fn any_number_of_verdicts_fits_on_a_screen() {
        let claim = Claim::new("It is 3 at most", "Mean", Threshold::AtMost(3.0), Unit::Number);
        let paper = |count: u32| {
            let found = (1..=count).map(|value| Estimate::exact(value.into()));
            let judged = found.map(|found| ("table2", Judgement { claim, found })).collect();
            Verdicts { paper: "toy", judged }
        };
        let text = summary(&[paper(4)], Path::new("out"));
        assert!(text.contains("| toy   |     3 |             1 |"), "{text}");
        assert!(text.contains("- toy table2: It is 3 at most. Mean: 4.\n"), "{text}");
        let text = summary(&[40; 5].map(paper), Path::new("out"));
        assert!(text.lines().count() <= 24 && text.contains("- 176 more"), "{text}");
    }
}
