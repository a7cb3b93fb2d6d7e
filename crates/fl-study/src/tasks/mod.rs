//! What can be asked about a problem, a task to a file.

mod check;
mod completion;
mod export;
mod json;
mod matrix;
mod mean_plan;
mod solve;
mod sweep;

pub use check::Checked;
pub use json::objective_label;
pub use solve::Solved;
pub use sweep::{Step, Sweep};
