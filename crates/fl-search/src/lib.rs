//! What every search of the engine shares, whatever it searches.
//!
//! A search is an `async fn` that charges its work to a [`Clock`], and awaits [`Clock::go_on`]
//! between steps. There is no runtime: a [`Task`] polls it for one turn, and the compiler keeps its
//! state until the next. So searches take turns and lose nothing by it.
//!
//! ```
//! use fl_core::Stop;
//! use fl_search::{Clock, Task};
//!
//! let mut task = Task::new(Clock::new(Stop::never()), |clock| async move {
//!     let mut steps = 0;
//!     while steps < 10 && clock.go_on().await {
//!         clock.charge(100);
//!         steps += 1;
//!     }
//! });
//! task.turn(250);
//! assert_eq!((task.work(), task.is_done()), (300, false));
//! task.finish();
//! assert_eq!((task.work(), task.is_done()), (1000, true));
//! ```

mod clock;
mod fault;
mod goal;
mod parts;
mod scheduler;
mod sharing;
mod task;

pub use clock::{Clock, Meter};
pub use fault::{fault, make_faults_fatal};
pub use goal::Goal;
pub use parts::{DisjointSets, advance_parts};
pub use scheduler::Scheduler;
pub use sharing::{SharedFigure, lock};
pub use task::Task;
