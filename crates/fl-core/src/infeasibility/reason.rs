use std::fmt;

/// A proof that no plan exists, with the sites and clients at fault.
#[derive(Debug, Clone, PartialEq)]
pub struct Infeasibility {
    message: String,
    sites: Vec<usize>,
    clients: Vec<usize>,
}

impl Infeasibility {
    /// A reason in words.
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), sites: Vec::new(), clients: Vec::new() }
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
