/// The part of one client that one site serves.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Assignment {
    /// The site's position in the problem.
    pub site: usize,
    /// The client's position in the problem.
    pub client: usize,
    /// The part of the client's demand, above 0 and at most 1.
    pub share: f64,
}

impl Assignment {
    /// `site` serves `share` of `client`.
    pub fn new(site: usize, client: usize, share: f64) -> Self {
        Self { site, client, share }
    }

    /// `site` serves all of `client`.
    pub fn whole(site: usize, client: usize) -> Self {
        Self::new(site, client, 1.0)
    }
}

/// Open sites and assignments. What a client's shares leave short of 1 is unserved.
///
/// A plan is only a claim until [`check`](crate::check) has seen it.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Plan {
    open: Vec<usize>,
    assignments: Vec<Assignment>,
}

impl Plan {
    /// Collects a plan, leaving out repeated sites and shares of zero.
    pub fn new(
        open: impl IntoIterator<Item = usize>,
        assignments: impl IntoIterator<Item = Assignment>,
    ) -> Self {
        let mut open: Vec<usize> = open.into_iter().collect();
        open.sort_unstable();
        open.dedup();
        let mut assignments: Vec<Assignment> =
            assignments.into_iter().filter(|assignment| assignment.share != 0.0).collect();
        assignments.sort_by_key(|assignment| (assignment.client, assignment.site));
        Self { open, assignments }
    }

    /// The open sites, in ascending order.
    pub fn open(&self) -> &[usize] {
        &self.open
    }

    /// Whether `site` is open.
    pub fn is_open(&self, site: usize) -> bool {
        self.open.binary_search(&site).is_ok()
    }

    /// The assignments, by client and then by site.
    pub fn assignments(&self) -> &[Assignment] {
        &self.assignments
    }
}
