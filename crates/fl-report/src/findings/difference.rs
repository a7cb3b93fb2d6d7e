//! What one plan changes from another. Their problems may list other sites and clients.

use std::borrow::Cow;

use fl_core::{Problem, Source};

/// What a plan changes from the baseline, in the last period of each.
#[derive(Debug, Clone, PartialEq)]
pub struct Difference {
    /// The sites that only the plan opens, by their positions in its problem.
    pub opened: Vec<usize>,
    /// The sites that only the baseline opens, by their positions in the baseline's problem.
    pub closed: Vec<usize>,
    /// Where the plan's own problem has those.
    pub closed_here: Vec<usize>,
    /// The sites that both open in different sizes.
    pub resized: Vec<Resize>,
    /// The clients of both whose main site changes, the largest demand first.
    pub moves: Vec<Move>,
}

/// A site that changes its size.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Resize {
    /// Its former size, in the baseline's problem.
    pub from: usize,
    /// Its new one, in the plan's.
    pub to: usize,
    /// Whether that holds at least as much.
    pub grows: bool,
}

impl Resize {
    /// As in "Maia (small to large)".
    pub fn label(self, baseline: &Problem, problem: &Problem) -> String {
        let [from, to] =
            [baseline.size(self.from), problem.size(self.to)].map(|it| it.unwrap_or("one size"));
        format!("{} ({from} to {to})", problem.site_id(self.to))
    }
}

/// A client that goes to another site. `None` stands for being unserved.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Move {
    /// Its position in the plan's problem.
    pub client: usize,
    /// Its demand there.
    pub demand: f64,
    /// In the baseline's problem.
    pub from: Option<Source>,
    /// In the plan's problem.
    pub to: Option<Source>,
}

impl Difference {
    /// The demand of the clients that move.
    pub fn moved_demand(&self) -> f64 {
        self.moves.iter().fold(0.0, |sum, client| sum + client.demand)
    }
}

/// A site that some plan opens.
#[derive(Debug, Clone, PartialEq)]
pub struct SiteRow<'a> {
    /// The first plan that opens it, and its position in that plan's problem.
    pub first: (usize, usize),
    /// Its id, with its size if it has the same in every plan.
    pub label: Cow<'a, str>,
    /// The label, with its name if it has one.
    pub title: Cow<'a, str>,
    /// Its load in each plan that opens it.
    pub loads: Vec<Option<f64>>,
    /// Its size there.
    pub sizes: Vec<Option<&'a str>>,
    /// Whether every plan opens it.
    pub is_always_open: bool,
}
