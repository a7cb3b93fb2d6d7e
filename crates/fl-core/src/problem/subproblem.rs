//! A problem on some of the sites and clients of another.

use std::sync::Arc;

use super::builder::ProblemBuilder;
use super::definition::{Map, Problem};
use super::fairness::Fairness;
use super::handling::{Goods, Handling, Measure, sorted};
use super::horizon::Horizon;
use super::labels::Labels;
use super::lanes::{Lanes, Leg, Network};
use super::rules::Group;
use super::sizes::Sizes;
use super::supply::Supply;
use super::texts::Texts;
use crate::distances::Distances;

impl Problem {
    /// Starts a problem on these sites and clients alone, in these orders, each with all of its
    /// figures, its id and its place. Every supplier stays.
    ///
    /// The counts, the groups' limits, the budget and the service level are copied as they stand:
    /// set what is left of them on the builder. A group with no site here is left out.
    ///
    /// # Panics
    /// If a position is out of range.
    pub fn subproblem(&self, sites: &[usize], clients: &[usize]) -> ProblemBuilder {
        let map = self.map.as_deref().map(|map| Map {
            sites: pick(&map.sites, sites),
            clients: pick(&map.clients, clients),
            is_geographic: map.is_geographic,
        });
        let sizes = self.sizes.as_ref().map(|sizes| Sizes::new(pick(&sizes.labels, sites), None));
        let suppliers: Vec<usize> = (0..self.suppliers().len()).collect();
        let inbound = self.inbound().map(|inbound| inbound.select(&suppliers, sites));
        let site_distances =
            self.fairness.site_distances.as_ref().map(|it| it.select(sites, sites));
        let draft = Self {
            sites: pick(&self.sites, sites),
            clients: Arc::new(pick(&self.clients, clients)),
            distances: self.distances.select(sites, clients),
            site_ids: Some(Arc::new(sites.iter().map(|&site| self.site_id(site)).collect())),
            client_ids: Some(Arc::new(clients.iter().map(|&j| self.client_id(j)).collect())),
            labels: self.labels_among(sites, clients),
            map: map.map(Arc::new),
            sizes: sizes.map(Arc::new),
            groups: self.groups_among(sites).into(),
            supply: Supply { inbound, ..self.supply.clone() },
            horizon: self.horizon_among(sites, clients),
            network: self.network_among(sites, clients),
            goods: self.goods_among(sites),
            fairness: Fairness { site_distances, ..self.fairness.clone() },
            layer: Arc::default(),
            ..*self
        };
        ProblemBuilder { draft }
    }

    fn horizon_among(&self, sites: &[usize], clients: &[usize]) -> Horizon {
        let among = |open: &Vec<usize>| {
            Vec::from_iter((0..sites.len()).filter(|&at| open.binary_search(&sites[at]).is_ok()))
        };
        Horizon {
            demands: self.demands().map(|all| all.iter().map(|it| pick(it, clients)).collect()),
            fixed_sites: self.horizon.fixed_sites.as_ref().map(|it| it.iter().map(among).collect()),
            ..self.horizon.clone()
        }
    }

    fn network_among(&self, sites: &[usize], clients: &[usize]) -> Network {
        let suppliers = Vec::from_iter(0..self.suppliers().len());
        let among = |(leg, product, lanes): (Leg, _, Lanes)| {
            let starts = if leg.is_from_supplier() { &suppliers } else { sites };
            let ends = if leg.is_to_client() { clients } else { sites };
            let select = |table: &Distances| table.select(starts, ends);
            let measures = lanes.measures.iter().map(|it| it.as_ref().map(select)).collect();
            let costs = lanes.costs.as_ref().map(select);
            ((leg, product), Lanes { distances: select(&lanes.distances), costs, measures })
        };
        Network { lanes: Arc::new(self.lanes().map(among).collect()), ..self.network }
    }

    fn goods_among(&self, sites: &[usize]) -> Goods {
        let all = self.site_products();
        let terms = sites.iter().enumerate().flat_map(|(owner, &site)| {
            let later = all[all.partition_point(|it| it.owner < site)..].iter();
            later.take_while(move |it| it.owner == site).map(move |&it| Handling { owner, ..it })
        });
        let measure = |it: &Measure| Measure {
            sites: sites.iter().map(|&site| it.at(false, site)).collect(),
            ..it.clone()
        };
        let measures = self.measures().iter().map(measure).collect();
        Goods { at_sites: sorted(terms), measures, ..self.goods.clone() }
    }

    fn labels_among(&self, sites: &[usize], clients: &[usize]) -> Labels {
        let among = |names: &Option<Arc<Texts>>, positions: &[usize]| {
            let names = names.as_ref()?;
            Some(Arc::new(positions.iter().map(|&at| names.get(at).unwrap_or("")).collect()))
        };
        Labels {
            site_names: among(&self.labels.site_names, sites),
            client_names: among(&self.labels.client_names, clients),
            client_columns: self.client_columns().iter().map(|it| it.select(clients)).collect(),
            ..self.labels
        }
    }

    fn groups_among(&self, sites: &[usize]) -> Vec<Group> {
        if self.groups.is_empty() {
            return Vec::new();
        }
        let mut positions = vec![Vec::new(); self.site_count()];
        sites.iter().enumerate().for_each(|(new, &site)| positions[site].push(new));
        let narrow = |group: &Group| {
            let members = group.sites().iter().flat_map(|&site| positions[site].iter().copied());
            Group::new(group.name(), members)
                .with_min_open(group.min_open())
                .with_max_open(group.max_open())
        };
        self.groups.iter().map(narrow).filter(|group| !group.sites().is_empty()).collect()
    }
}

fn pick<T: Clone>(all: &[T], positions: &[usize]) -> Vec<T> {
    positions.iter().map(|&position| all[position].clone()).collect()
}
