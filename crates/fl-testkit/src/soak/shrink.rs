//! Takes from a failing problem whatever its failure does not need.

use fl_core::{
    Client, Distances, Handling, Lanes, Leg, Period, Plan, Problem, ProblemBuilder, Site,
    SiteStatus, Slice, Sourcing,
};

use super::trial::Trial;
use crate::draw::Drawn;

/// Returns a trial that no one step simplifies without losing the kind of `fault`, and its fault.
pub(super) fn shrink(
    mut trial: Trial,
    mut fault: String,
    fault_in: impl Fn(&Trial) -> Option<String>,
) -> (Trial, String) {
    let kind = |fault: &str| fault.split(':').next().map(str::to_owned);
    loop {
        let text = trial.to_string();
        let simpler = simplifications(&trial).into_iter().filter(|it| it.to_string() != text);
        let mut failing = simpler.filter_map(|simpler| Some((fault_in(&simpler)?, simpler)));
        match failing.find(|(found, _)| kind(found) == kind(&fault)) {
            Some(found) => (fault, trial) = found,
            None => return (trial, fault),
        }
    }
}

fn simplifications(trial: &Trial) -> Vec<Trial> {
    let problem = &trial.drawn.problem;
    let with = |draft: ProblemBuilder| {
        let drawn = Drawn { problem: draft.build().ok()?, ..trial.drawn.clone() };
        let is_known = |&site: &usize| site < drawn.problem.site_count();
        let known = |start: &Plan| Plan::new(start.open().iter().copied().filter(is_known), []);
        Some(Trial { start: trial.start.as_ref().map(known), drawn, ..trial.clone() })
    };
    let settings = [
        Trial { has_two_threads: false, ..trial.clone() },
        Trial { has_low_thresholds: false, ..trial.clone() },
        Trial { start: None, ..trial.clone() },
    ];
    let drafts = [without_a_slice, without_a_rule, without_a_member, without_lanes];
    let drafts = drafts.into_iter().flat_map(|simplify| simplify(problem));
    settings.into_iter().chain(drafts.filter_map(with)).collect()
}

pub(crate) fn without_a_rule(problem: &Problem) -> Vec<ProblemBuilder> {
    let draft = || problem.to_builder();
    let sites = |change: fn(Site) -> Site| draft().map_sites(|_, site| change(site));
    let clients = |change: fn(Client) -> Client| draft().map_clients(|_, client| change(client));
    vec![
        draft().clear_suppliers(),
        draft().map_suppliers(|_, supplier| supplier.with_capacity(None)),
        draft().map_suppliers(|_, supplier| supplier.with_fixed_cost(0.0)),
        draft().service_level(None),
        draft().sites_in_reach(1),
        draft().decay(None),
        draft().distance_power(1.0),
        draft().nearest_only(false),
        draft().min_spacing(None),
        sites(|site| site.with_max_distance(None)),
        draft().budget(None),
        draft().groups([]),
        draft().clear_sizes(),
        draft().min_open(0),
        draft().max_open(None),
        draft().sourcing(Sourcing::Split),
        draft().rate(1.0),
        sites(|site| site.with_unit_cost(0.0)),
        sites(|site| site.with_min_load(0.0)),
        sites(|site| site.with_capacity(None)),
        sites(|site| site.with_fixed_cost(0.0)),
        sites(|site| site.with_status(SiteStatus::Candidate)),
        draft().measures([]),
        draft().site_products([]),
        draft().supplier_products([]),
        draft().max_openings(None),
        draft().max_closings(None),
        draft().periods(problem.periods().iter().map(|period| Period::new(period.name()))),
        draft().min_charge(None),
        draft().map_suppliers(|_, supplier| supplier.with_rate(None)),
        sites(|site| site.with_rate(None)),
        sites(|site| site.with_tier(1)),
        sites(|site| site.with_opening_cost(0.0)),
        sites(|site| site.with_closing_cost(0.0)),
        sites(|site| site.with_open_before(false)),
        clients(|client| client.with_penalty(None)),
        clients(|client| client.with_max_distance(None)),
    ]
}

/// Without the first or the last period or future, or without the last product.
fn without_a_slice(problem: &Problem) -> Vec<ProblemBuilder> {
    let keeping = |is_kept: &dyn Fn(Slice) -> bool| match problem.demands() {
        Some(demands) => {
            let kept = problem.slices().zip(demands).filter(|(slice, _)| is_kept(*slice));
            problem.to_builder().demands(kept.map(|(_, amounts)| amounts.clone()))
        }
        None => problem.to_builder(),
    };
    fn but<T: Clone>(all: &[T], gone: usize) -> Vec<T> {
        [&all[..gone], &all[gone + 1..]].concat()
    }
    let (periods, futures, products) = (problem.periods(), problem.futures(), problem.products());
    let ends = |count: usize| if count > 1 { vec![count - 1, 0] } else { Vec::new() };
    let mut drafts = Vec::new();
    for gone in ends(periods.len()) {
        drafts.push(keeping(&|slice| slice.period != gone).periods(but(periods, gone)));
    }
    for gone in ends(futures.len()) {
        drafts.push(keeping(&|slice| slice.future != gone).futures(but(futures, gone)));
    }
    if let Some(&gone) = ends(products.len()).first() {
        let others =
            |all: &[Handling]| Vec::from_iter(all.iter().copied().filter(|it| it.product != gone));
        let draft = keeping(&|slice| slice.product != gone).products(but(products, gone));
        let draft = draft.site_products(others(problem.site_products()));
        drafts.push(draft.supplier_products(others(problem.supplier_products())));
    }
    drafts
}

/// Without the costs of one table of lanes, or without any of its lanes.
pub(crate) fn without_lanes(problem: &Problem) -> Vec<ProblemBuilder> {
    let simpler = |(leg, product, lanes): (Leg, Option<usize>, Lanes)| {
        let (starts, ends) = problem.leg_shape(leg);
        [Lanes { costs: None, ..lanes }, Distances::sparse(starts, ends, []).into()]
            .map(|lanes| problem.to_builder().lanes(leg, product, lanes))
    };
    problem.lanes().flat_map(simpler).collect()
}

fn without_a_member(problem: &Problem) -> Vec<ProblemBuilder> {
    let (sites, clients) = (problem.site_count(), problem.client_count());
    let all_but = |count: usize, left_out: Option<usize>| -> Vec<usize> {
        (0..count).filter(|&at| Some(at) != left_out).collect()
    };
    let without =
        |site, client| problem.subproblem(&all_but(sites, site), &all_but(clients, client));
    let fewer_sites = (0..sites).filter(|_| sites > 1).map(|site| without(Some(site), None));
    let fewer_clients = (0..clients).filter(|_| clients > 1).map(|j| without(None, Some(j)));
    fewer_sites.chain(fewer_clients).collect()
}
