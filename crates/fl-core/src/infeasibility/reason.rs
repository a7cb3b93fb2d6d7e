use std::fmt;

/// A proof that no plan exists, with the sites and clients at fault.
#[derive(Debug, Clone, PartialEq)]
pub struct Infeasibility {
    message: String,
    sites: Vec<usize>,
    clients: Vec<usize>,
    enough_sites: Option<usize>,
    is_level_out_of_reach: bool,
}

impl Infeasibility {
    /// A reason in words.
    pub fn new(message: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            sites: Vec::new(),
            clients: Vec::new(),
            enough_sites: None,
            is_level_out_of_reach: false,
        }
    }

    /// The reason to give when only a complete search shows it.
    pub fn exhausted_search() -> Self {
        Self::new(
            "no choice of sites and assignments keeps every rule at once; \
             only exhausted search proves it, so no single rule can be named",
        )
    }

    /// Adds the sites at fault.
    #[must_use]
    pub fn with_sites(self, sites: Vec<usize>) -> Self {
        Self { sites, ..self }
    }

    /// Adds the clients at fault.
    #[must_use]
    pub fn with_clients(self, clients: Vec<usize>) -> Self {
        Self { clients, ..self }
    }

    /// Says first where in a larger problem the reason holds, unless `place` is empty. Sites that are
    /// enough there may not be elsewhere.
    #[must_use]
    pub fn within(self, place: &str) -> Self {
        match place {
            "" => self,
            _ => Self { message: format!("{place}: {}", self.message), enough_sites: None, ..self },
        }
    }

    /// Whether the reason is that no site is within the service level's distance of its
    /// [`clients`](Self::clients).
    pub fn is_level_out_of_reach(&self) -> bool {
        self.is_level_out_of_reach
    }

    pub(super) fn of_level(self) -> Self {
        Self { is_level_out_of_reach: true, ..self }
    }

    /// Adds a clause to the message.
    #[must_use]
    pub fn and(self, clause: impl fmt::Display) -> Self {
        Self { message: format!("{}; {clause}", self.message), ..self }
    }

    /// Adds a number of open sites with which there is a plan.
    #[must_use]
    pub fn with_enough_sites(self, count: usize) -> Self {
        Self { enough_sites: Some(count), ..self }
    }

    /// A number of open sites with which there is a plan, if the problem allows fewer.
    pub fn enough_sites(&self) -> Option<usize> {
        self.enough_sites
    }

    /// The sites at fault. The message may name only the first few.
    pub fn sites(&self) -> &[usize] {
        &self.sites
    }

    /// The clients at fault. The message may name only the first few.
    pub fn clients(&self) -> &[usize] {
        &self.clients
    }
}

impl fmt::Display for Infeasibility {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}
