//! Who hears how a task is going.

use fl_core::Plan;
use fl_io::Note;
use fl_solver::Progress;

/// Hears how a task is going, from any thread.
pub trait Observer: Send + Sync {
    /// How a file was understood, or a warning. A session tells each note once.
    fn note(&self, _note: &Note) {}
    /// So many of the steps of a `stage` of reading or routing are done, such as "reading the roads".
    fn routing(&self, _stage: &str, _done: usize, _total: usize) {}
    /// No more such steps are coming for now.
    fn routing_ended(&self) {}
    /// A search begins, so from here on an interrupt has something to keep.
    fn search_started(&self) {}
    /// The plan or the bound has improved.
    fn progress(&self, _progress: &Progress) {}
    /// Whether to call [`plan`](Self::plan), which costs the search a little.
    fn wants_plans(&self) -> bool {
        false
    }
    /// The default method has a better plan. It has not been checked yet.
    fn plan(&self, _plan: &Plan) {}
    /// The search is over.
    fn search_ended(&self) {}
    /// The searches that follow are for this scenario of a study.
    fn scenario_started(&self, _name: &str) {}
    /// The searches that follow price each scenario's sites under the others' conditions.
    fn comparison_started(&self) {}
}

pub(crate) struct Nobody;

impl Observer for Nobody {}
