use std::mem::take;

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

/// What one site sends to another.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Transfer {
    /// The position of the site that sends.
    pub from: usize,
    /// The position of the site that receives.
    pub to: usize,
    /// In units of demand; above 0.
    pub amount: f64,
}

impl Transfer {
    /// `from` sends `amount` to `to`.
    pub fn new(from: usize, to: usize, amount: f64) -> Self {
        Self { from, to, amount }
    }
}

/// The part of one client that one supplier serves, through no site.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Direct {
    /// The supplier's position in the problem.
    pub supplier: usize,
    /// The client's position in the problem.
    pub client: usize,
    /// The part of the client's demand, above 0 and at most 1.
    pub share: f64,
}

impl Direct {
    /// `supplier` serves `share` of `client`.
    pub fn new(supplier: usize, client: usize, share: f64) -> Self {
        Self { supplier, client, share }
    }
}

/// Open sites and assignments, and the shipments of any suppliers. What a client's shares leave
/// short of 1 is unserved.
///
/// A problem of several [slices](crate::Problem::slices) has a plan [of slices](Self::of_slices).
///
/// A plan is only a claim until [`check`](crate::check) has seen it.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Plan {
    open: Vec<usize>,
    assignments: Vec<Assignment>,
    open_suppliers: Vec<usize>,
    shipments: Vec<Shipment>,
    transfers: Vec<Transfer>,
    direct: Vec<Direct>,
    slices: Vec<Plan>,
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
        let shipping = shipping.chain(self.direct.iter().map(|direct| direct.supplier));
        let mut open_suppliers: Vec<usize> = shipping.chain(also_open).collect();
        open_suppliers.sort_unstable();
        open_suppliers.dedup();
        Self { open_suppliers, shipments, ..self }
    }

    /// Replaces the transfers, leaving out amounts of zero.
    #[must_use]
    pub fn with_transfers(self, transfers: impl IntoIterator<Item = Transfer>) -> Self {
        let mut transfers = Vec::from_iter(transfers.into_iter().filter(|it| it.amount != 0.0));
        transfers.sort_by_key(|transfer| (transfer.from, transfer.to));
        Self { transfers, ..self }
    }

    /// Replaces the direct deliveries, leaving out shares of zero. Their suppliers are open.
    #[must_use]
    pub fn with_direct(mut self, direct: impl IntoIterator<Item = Direct>) -> Self {
        self.direct = direct.into_iter().filter(|it| it.share != 0.0).collect();
        self.direct.sort_by_key(|direct| (direct.client, direct.supplier));
        let (open, shipments) = (take(&mut self.open_suppliers), take(&mut self.shipments));
        self.with_shipments(open, shipments)
    }

    /// The plan that has one plain plan for each of a problem's [slices](crate::Problem::slices).
    /// Those of a period have the same open sites. A supplier that is open in any of them is open
    /// in the period.
    ///
    /// If there are several, the whole has the open sites of the last period, and no flows of its
    /// own.
    pub fn of_slices(mut slices: Vec<Self>) -> Self {
        match slices.last() {
            Some(last) if slices.len() > 1 => {
                let (open, open_suppliers) = (last.open.clone(), last.open_suppliers.clone());
                Self { open, open_suppliers, slices, ..Self::default() }
            }
            _ => slices.pop().unwrap_or_default(),
        }
    }

    /// One plain plan for each slice. A plain plan is its own one slice.
    pub fn slices(&self) -> &[Self] {
        if self.slices.is_empty() { std::slice::from_ref(self) } else { &self.slices }
    }

    /// The transfers, by the site that sends and then by the one that receives.
    pub fn transfers(&self) -> &[Transfer] {
        &self.transfers
    }

    /// The direct deliveries, by client and then by supplier.
    pub fn direct(&self) -> &[Direct] {
        &self.direct
    }

    /// This plan's sites and other flows, with other assignments.
    #[must_use]
    pub fn with_assignments(&self, assignments: impl IntoIterator<Item = Assignment>) -> Self {
        let (open_suppliers, shipments) = (self.open_suppliers.clone(), self.shipments.clone());
        let (transfers, direct) = (self.transfers.clone(), self.direct.clone());
        Self {
            open_suppliers,
            shipments,
            transfers,
            direct,
            ..Self::new(self.open.iter().copied(), assignments)
        }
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
