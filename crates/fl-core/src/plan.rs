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

/// What one supplier sends to one site.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Shipment {
    /// The supplier's position in the problem.
    pub supplier: usize,
    /// The site's position in the problem.
    pub site: usize,
    /// In units of demand; above 0.
    pub amount: f64,
}

impl Shipment {
    /// `supplier` sends `amount` to `site`.
    pub fn new(supplier: usize, site: usize, amount: f64) -> Self {
        Self { supplier, site, amount }
    }
}

/// Open sites and assignments, and the shipments of any suppliers. What a client's shares leave
/// short of 1 is unserved.
///
/// A plan is only a claim until [`check`](crate::check) has seen it.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Plan {
    open: Vec<usize>,
    assignments: Vec<Assignment>,
    open_suppliers: Vec<usize>,
    shipments: Vec<Shipment>,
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
        Self { open, assignments, ..Self::default() }
    }

    /// Replaces the shipments, leaving out amounts of zero. The suppliers that ship are open, and
    /// so are those in `also_open`, which is for required ones.
    #[must_use]
    pub fn with_shipments(
        self,
        also_open: impl IntoIterator<Item = usize>,
        shipments: impl IntoIterator<Item = Shipment>,
    ) -> Self {
        let mut shipments: Vec<Shipment> =
            shipments.into_iter().filter(|shipment| shipment.amount != 0.0).collect();
        shipments.sort_by_key(|shipment| (shipment.supplier, shipment.site));
        let shipping = shipments.iter().map(|shipment| shipment.supplier);
        let mut open_suppliers: Vec<usize> = shipping.chain(also_open).collect();
        open_suppliers.sort_unstable();
        open_suppliers.dedup();
        Self { open_suppliers, shipments, ..self }
    }

    /// This plan's sites and shipments, with other assignments.
    #[must_use]
    pub fn with_assignments(&self, assignments: impl IntoIterator<Item = Assignment>) -> Self {
        let (open_suppliers, shipments) = (self.open_suppliers.clone(), self.shipments.clone());
        Self { open_suppliers, shipments, ..Self::new(self.open.iter().copied(), assignments) }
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

    /// The assignments of one client, by site.
    pub fn assignments_of(&self, client: usize) -> &[Assignment] {
        let later = &self.assignments[self.assignments.partition_point(|it| it.client < client)..];
        &later[..later.iter().take_while(|it| it.client == client).count()]
    }

    /// The open suppliers, in ascending order.
    pub fn open_suppliers(&self) -> &[usize] {
        &self.open_suppliers
    }

    /// The shipments, by supplier and then by site.
    pub fn shipments(&self) -> &[Shipment] {
        &self.shipments
    }
}
