use fl_core::Stop;

/// Which of the paper's two heuristics to run.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The earlier heuristic, which the note modifies.
    One,
    /// The note's own.
    #[default]
    Two,
}

impl Method {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::One => "adi-sinha-1",
            Self::Two => "adi-sinha",
        }
    }
}

/// How [`solve`](crate::solve) runs. Neither method draws random numbers, so there is no seed.
#[derive(Debug, Clone, Default)]
pub struct Settings {
    pub(crate) method: Method,
    pub(crate) stop: Stop,
}

impl Settings {
    /// The default is [`Method::Two`].
    #[must_use]
    pub fn with_method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Sets when to hand back the plan so far. The default is to run to a local optimum.
    #[must_use]
    pub fn with_stop(self, stop: Stop) -> Self {
        Self { stop, ..self }
    }
}
