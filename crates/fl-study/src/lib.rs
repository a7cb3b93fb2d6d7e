//! From options and tables to a checked answer: what every front end of facloc shares.
//!
//! Flags, a study file's keys, Python's keywords and the live page's requests all become
//! [`Options`]. A [`Session`] reads what they name, once however often it is asked, and gives a
//! [`Job`] to solve, check or export. A [`Study`] names several sets of options, to be solved and
//! compared.
//!
//! ```
//! use fl_study::{Options, Session, Task};
//!
//! let folder = tempfile::tempdir()?;
//! let towns = folder.path().join("towns.csv");
//! std::fs::write(&towns, "id,x,y\nAsh,0,0\nElm,1,0\nOak,5,0\n")?;
//!
//! let options = Options::default().with("clients", towns)?.with("open", 1)?;
//! let solved = Session::default().prepare(Task::Solve, &options)?.solve()?;
//! assert_eq!(solved.outcome().objective(), Some(5.0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Nothing here prints: notes and progress go to an [`Observer`].

mod access;
mod between_sites;
mod cache;
mod cautions;
mod compare;
mod error;
mod forecast;
mod holding;
mod job;
mod live;
mod method;
mod observer;
mod options;
mod placing;
mod preparation;
mod report;
mod routing;
mod session;
mod study;
mod tasks;
mod travel;
mod unreachable;
mod what_if;

pub use error::Error;
pub use fl_io::Note;
pub use fl_solver::Progress;
pub use job::Job;
pub use observer::Observer;
pub use options::{Options, Task, Value};
pub use report::report;
pub use session::Session;
pub use study::{Comparison, PreparedStudy, Scenario, Study};
pub use tasks::{Checked, Solved, Step, Sweep};
// For the command and the Python package.
#[doc(hidden)]
pub use {
    fl_report::findings,
    live::{Change, Explorer},
    method::needs_cbc,
    options::{Definition, Kind, Settings},
    tasks::objective_label,
    what_if::what_ifs,
};
