//! The exit statuses, which scripts rely on.

use fl_core::Status;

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
    /// Success if any of the answers has a plan.
    pub(crate) fn of_answers(statuses: impl IntoIterator<Item = Status>) -> Self {
        let statuses = Vec::from_iter(statuses);
        if statuses.iter().any(|status| matches!(status, Status::Optimal | Status::Feasible)) {
            Self::Success
        } else if !statuses.is_empty() && statuses.iter().all(|&s| s == Status::Infeasible) {
            Self::Infeasible
        } else {
            Self::NoPlan
        }
    }

    pub(crate) fn of_error(error: anyhow::Error) -> Self {
        let known = error
            .downcast::<fl_study::Error>()
            .or_else(|error| error.downcast::<fl_core::Error>().map(Into::into))
            .or_else(|error| error.downcast::<fl_io::Error>().map(Into::into));
        match known {
            Ok(error) if error.is_bad_input() => Self::BadInput,
            Ok(error) if error.is_out_of_time() => Self::NoPlan,
            _ => Self::Failure,
        }
    }
}
