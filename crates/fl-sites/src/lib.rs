//! Branch and bound on the sites, for any Lagrangean relaxation that gives each site a value.
//!
//! ```text
//! bound = constant + min { Σ value[i]·open[i] : the count holds }
//! ```
//!
//! A [`Method`] supplies the constant and the values, as functions of its own multipliers. This crate
//! prices the model's rows, raises the bound by the volume algorithm, fixes sites and branches. It drops
//! a set of sites only for a bound, so it also serves a store that lists several.

mod choice;
mod tree;
mod volume;

use fl_model::State;
pub use tree::search;

/// One kind of model's relaxation, and its ways to plans.
pub trait Method: Sync {
    /// The multipliers that a node leaves for its children.
    type Start: Send + Sync;
    /// The relaxation at one node.
    type Relaxation: Relaxation<Start = Self::Start> + Send;

    /// What the log calls the search.
    const NAME: &'static str;

    /// The tree branches on the site that has lately opened nearest to this share of the time.
    const BRANCHING_POINT: f64;

    /// The relaxation of the plans with these `states`.
    fn relax(&self, states: &[State], start: &Self::Start) -> Self::Relaxation;

    /// Fixes the sites that its own rule leaves no choice about. Returns `false` if that allows no plan.
    fn propagate(&self, _states: &mut [State]) -> bool {
        true
    }

    /// No plan costs more.
    fn ceiling(&self) -> f64;

    /// Offers the best plan that opens just `sites`, if it could beat the incumbent. Returns a bound on
    /// any that it may have missed.
    fn settle(&self, sites: &[usize]) -> f64;

    /// Offers a plan that opens just `sites`, if it is quick to find and beats the incumbent.
    fn try_sites(&self, sites: &[usize]);

    /// Spends about `work` on plans near one that opens `start`. The `others` are the most promising
    /// sites besides.
    fn improve(&self, start: &[usize], others: &[usize], work: u64);
}

/// Multipliers, and the subproblems that they leave. There are two points: the *centre*, which has
/// the best bound so far, and a *trial*, which starts as the same.
pub trait Relaxation {
    /// As [`Method::Start`].
    type Start;

    /// Solves the subproblems at the trial.
    fn solve(&mut self) -> Values;

    /// Moves the mean subgradient by the share `novelty` towards that of the trial with these sites open.
    fn blend(&mut self, is_open: &[bool], novelty: f64);

    /// Makes the trial the centre.
    fn accept(&mut self);

    /// How fast the bound would rise with the length of a step, were the mean subgradient its slope.
    fn rise(&self) -> f64;

    /// What a step of length 1 adds to a row's multiplier, for each site that the row lacks, where
    /// `open` free sites open.
    fn row_pace(&self, open: usize) -> f64;

    /// Puts the trial a step of `length` from the centre.
    fn step(&mut self, length: f64);

    /// The centre, and about how many bytes it takes.
    fn start(&self) -> (Self::Start, usize);
}

/// What the subproblems come to.
pub struct Values {
    /// What does not depend on the sites.
    pub constant: f64,
    /// By site; infinite if it cannot open. That of a closed site is not read.
    pub sites: Vec<f64>,
    /// The size of any terms that have cancelled in these, which sets their rounding.
    pub size: f64,
}
