/// Why a task could not be done. An infeasible problem is an answer, not an error.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The options do not fit each other or the problem.
    #[error("{0}")]
    Usage(String),
    /// A file could not be read or written.
    #[error(transparent)]
    Files(#[from] fl_io::Error),
    /// The model or a method refused the problem.
    #[error(transparent)]
    Model(#[from] fl_core::Error),
    /// The system refused something other than a file.
    #[error("{0}")]
    System(String),
    /// One scenario of a study is at fault.
    #[error("scenario {name:?}: {cause}")]
    #[non_exhaustive]
    Scenario {
        /// Its name.
        name: String,
        /// What is wrong with it.
        cause: Box<Error>,
    },
}

impl From<fl_roads::Error> for Error {
    fn from(error: fl_roads::Error) -> Self {
        match error {
            fl_roads::Error::Stopped => Self::System(error.to_string()),
            fl_roads::Error::TooManyPairs => {
                Self::Usage(format!("{error}; give a smaller --max-distance or fewer sites"))
            }
            _ => Self::Usage(error.to_string()),
        }
    }
}

impl Error {
    /// Whether the fault lies in the files or options given, and not in facloc or the machine.
    pub fn is_bad_input(&self) -> bool {
        match self {
            Self::Scenario { cause, .. } => cause.is_bad_input(),
            Self::Files(error) => error.is_bad_input(),
            Self::Model(fl_core::Error::Internal(_)) | Self::System(_) => false,
            Self::Usage(_) | Self::Model(_) => true,
        }
    }

    /// Whether the time limit passed before there was a problem to solve.
    pub fn is_out_of_time(&self) -> bool {
        match self {
            Self::Scenario { cause, .. } => cause.is_out_of_time(),
            _ => matches!(self, Self::Files(fl_io::Error::Stopped(_))),
        }
    }

    pub(crate) fn in_scenario(self, name: &str) -> Self {
        Self::Scenario { name: name.into(), cause: Box::new(self) }
    }

    pub(crate) fn usage(message: impl Into<String>) -> Self {
        Self::Usage(message.into())
    }
}

/// The one of `known` that `given` is most likely a slip for.
pub(crate) fn nearest<T: AsRef<str>>(given: &str, known: impl IntoIterator<Item = T>) -> Option<T> {
    const LEAST_LIKENESS: f64 = 0.75;
    let given = given.to_lowercase();
    let likeness = |name: &T| strsim::jaro_winkler(&given, &name.as_ref().to_lowercase());
    let scored = known.into_iter().map(|name| (likeness(&name), name));
    let best = scored.reduce(|best, next| if next.0 > best.0 { next } else { best });
    best.filter(|best| best.0 >= LEAST_LIKENESS).map(|best| best.1)
}
