/// Why a problem could not be built or taken on. An infeasible problem is not an error: see
/// [`Outcome`](crate::Outcome).
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// One site's figures make no sense.
    #[error("site {id}: {cause}")]
    Site {
        /// The site's position.
        site: usize,
        /// The site's id.
        id: String,
        /// What is wrong.
        cause: String,
    },
    /// One client's figures make no sense.
    #[error("client {id}: {cause}")]
    Client {
        /// The client's position.
        client: usize,
        /// The client's id.
        id: String,
        /// What is wrong.
        cause: String,
    },
    /// One pair's distance or cost makes no sense.
    #[error("site {site_id} and client {client_id}: {cause}")]
    Pair {
        /// The site's position.
        site: usize,
        /// The client's position.
        client: usize,
        /// The site's id.
        site_id: String,
        /// The client's id.
        client_id: String,
        /// What is wrong.
        cause: String,
    },
    /// The parts of a problem, or a setting, do not fit together.
    #[error("{0}")]
    Invalid(String),
    /// The numbers are too large, or too far apart, to be solved exactly.
    #[error("out of range: {0}")]
    Range(String),
    /// The method cannot take a part of the problem.
    #[error("{method} cannot take {part}")]
    Unsupported {
        /// The method's name.
        method: &'static str,
        /// The part that it cannot take.
        part: String,
    },
    /// A solver broke its own contract, for example with a plan that failed the checker.
    #[error("internal error, please report it: {0}")]
    Internal(String),
    /// One supplier's figures make no sense.
    #[error("supplier {id}: {cause}")]
    Supplier {
        /// The supplier's position.
        supplier: usize,
        /// The supplier's id.
        id: String,
        /// What is wrong.
        cause: String,
    },
}
