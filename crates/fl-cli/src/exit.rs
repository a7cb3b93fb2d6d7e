//! The exit statuses, which scripts rely on.

use fl_core::{Outcome, Status};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Exit {
    Success = 0,
    Failure = 1,
    /// Also what clap ends with.
    BadInput = 2,
    Infeasible = 3,
    NoPlan = 4,
}

impl Exit {
    pub(crate) fn of_outcome(outcome: &Outcome) -> Self {
        match outcome.status() {
            Status::Optimal | Status::Feasible => Self::Success,
            Status::Infeasible => Self::Infeasible,
            _ => Self::NoPlan,
        }
    }

    pub(crate) fn of_error(error: &anyhow::Error) -> Self {
        let is_bad_input = match (error.downcast_ref(), error.downcast_ref::<fl_io::Error>()) {
            (Some(fl_core::Error::Internal(_)), _) => false,
            (Some(_), _) => true,
            (None, error) => error.is_some_and(fl_io::Error::is_bad_input),
        };
        if is_bad_input { Self::BadInput } else { Self::Failure }
    }
}

/// An error for flags that do not fit together or do not fit the problem.
pub(crate) fn misuse(message: impl Into<String>) -> anyhow::Error {
    fl_core::Error::Invalid(message.into()).into()
}
