//! Turns a list into the model's sites, clients or suppliers.

use fl_core::{Client, Site, SiteStatus, Supplier};

use super::List;
use crate::columns::{Role, role};

impl List<'_> {
    pub(in crate::join) fn sites(&self) -> Vec<Site> {
        let site =
            |(&status, &was_open)| Site::default().with_status(status).with_open_before(was_open);
        let mut sites: Vec<Site> = self.statuses.iter().zip(&self.were_open).map(site).collect();
        self.fill(&mut sites, &role::OPENING_COST, Site::with_opening_cost);
        self.fill(&mut sites, &role::CLOSING_COST, Site::with_closing_cost);
        self.fill(&mut sites, &role::RATE, Site::with_rate);
        self.fill(&mut sites, &role::FIXED_COST, Site::with_fixed_cost);
        self.fill(&mut sites, &role::UNIT_COST, Site::with_unit_cost);
        self.fill(&mut sites, &role::CAPACITY, Site::with_capacity);
        self.fill(&mut sites, &role::MIN_LOAD, Site::with_min_load);
        self.fill(&mut sites, &role::MAX_DISTANCE, Site::with_max_distance);
        self.fill(&mut sites, &role::ATTRACTION, Site::with_attraction);
        // The table of existing sites may have given it another status.
        let compete = |site: Site, _| {
            if site.status() == SiteStatus::Forbidden { site.as_competitor() } else { site }
        };
        self.fill(&mut sites, &role::COMPETITOR, compete);
        sites
    }

    pub(in crate::join) fn clients(&self) -> Vec<Client> {
        let mut clients = vec![Client::new(1.0); self.len()];
        self.fill(&mut clients, &role::DEMAND, |_, demand| Client::new(demand));
        self.fill(&mut clients, &role::WEIGHT, Client::with_weight);
        self.fill(&mut clients, &role::PENALTY, Client::with_penalty);
        self.fill(&mut clients, &role::MAX_DISTANCE, Client::with_max_distance);
        clients
    }

    pub(in crate::join) fn suppliers(&self) -> Vec<Supplier> {
        let mut suppliers: Vec<Supplier> =
            self.statuses.iter().map(|&status| Supplier::default().with_status(status)).collect();
        self.fill(&mut suppliers, &role::FIXED_COST, Supplier::with_fixed_cost);
        self.fill(&mut suppliers, &role::UNIT_COST, Supplier::with_unit_cost);
        self.fill(&mut suppliers, &role::CAPACITY, Supplier::with_capacity);
        self.fill(&mut suppliers, &role::RATE, Supplier::with_rate);
        suppliers
    }

    /// Calls `set` with each filled cell of the column that has `role`, and its member.
    fn fill<T: Copy>(&self, members: &mut [T], role: &Role, set: impl Fn(T, f64) -> T) {
        let values = self.figure(role).unwrap_or_default();
        for (member, &value) in members.iter_mut().zip(values).filter(|(_, value)| !value.is_nan())
        {
            *member = set(*member, value);
        }
    }
}
