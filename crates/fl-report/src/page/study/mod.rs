//! The pages of a study: the comparison of scenarios, and the live page. Both extend the report.

mod comparison;
mod horizon;
mod live;
mod regret;
mod scenario;
mod tables;

pub use comparison::Comparison;
pub use live::{Controls, Field, Live, Mark};
pub use scenario::Scenario;

const STYLE: &str = include_str!("../../../assets/study/study.css");
