//! A descent for thousands of open sites with no limits on loads.
//!
//! A move then changes only the clients around it, so one pass over the clients prices every add,
//! drop and swap, and all the gainful ones that touch different open sites are made at once. An add
//! in one place is paired with a drop in another, which regions cannot do.

use fl_model::{Model, State};
use rayon::prelude::*;

use super::planner::Planner;
use crate::rules::Tally;

const WORK_PER_CLIENT: u64 = 2000;
const WORK_PER_PAIR: u64 = 60;
/// A pass that gains less than this share of the cost is the last.
const LEAST_GAIN: f64 = 1e-6;

/// A client's two cheapest open sites, and what each costs. `None` stands for going unserved.
#[derive(Clone, Copy)]
struct Served {
    sites: [Option<usize>; 2],
    costs: [f64; 2],
}

/// A change of one facility, or of two near each other, and what it adds to the cost.
struct Step {
    add: Option<usize>,
    drop: Option<usize>,
    change: f64,
}

struct Survey {
    served: Vec<Served>,
    /// By site: the clients that it is, or would be, among the two cheapest for, with its cost.
    clients: Vec<Vec<(usize, f64)>>,
}

/// Improves the best plan until no move helps.
pub(super) fn descend_by_exchanges(planner: &mut Planner, states: &[State]) {
    let (layout, Some(best)) = (planner.layout, planner.context.store.best()) else { return };
    let mut tally = Tally::new(&layout.rules, &layout.model.facilities_of(&best.plan));
    while !planner.must_stop() {
        let Some(survey) = Survey::new(layout.model, &tally.open_sites()) else { break };
        let pairs: usize = survey.clients.iter().map(Vec::len).sum();
        planner.own_work +=
            WORK_PER_CLIENT * survey.served.len() as u64 + WORK_PER_PAIR * pairs as u64;
        let steps = survey.steps(layout.model, &tally, states);
        if survey.make_independent(steps, &mut tally) <= LEAST_GAIN * best.cost.abs() {
            break;
        }
    }
    planner.try_set(&tally.open(), best.cost);
}

impl Survey {
    fn new(model: &Model, open: &[usize]) -> Option<Self> {
        let layer = &model.layer;
        let among = (!open.is_empty()).then(|| layer.among(open))?;
        let look_around = |client: usize| {
            let penalty = layer.penalty(client).unwrap_or(f64::INFINITY);
            let mut served = Served { sites: [None; 2], costs: [penalty; 2] };
            for (rank, (place, cost)) in among.cheapest_sites(client, 2).into_iter().enumerate() {
                if cost <= penalty {
                    (served.sites[rank], served.costs[rank]) = (Some(open[place]), cost);
                }
            }
            let mut rivals = Vec::new();
            layer.for_each_site_below(client, served.costs[1], |site, cost| {
                rivals.extend((Some(site) != served.sites[0]).then_some((site, cost)));
            });
            rivals.extend(served.sites[0].map(|site| (site, served.costs[0])));
            (served, rivals)
        };
        let (served, rivals): (Vec<_>, Vec<_>) =
            (0..layer.client_count()).into_par_iter().map(look_around).unzip();
        let mut clients = vec![Vec::new(); layer.site_count()];
        for (client, rivals) in rivals.into_iter().enumerate() {
            rivals.into_iter().for_each(|(site, cost)| clients[site].push((client, cost)));
        }
        Some(Self { served, clients })
    }

    /// Every add and drop, and each closed site's best swap with a neighbour.
    fn steps(&self, model: &Model, tally: &Tally, states: &[State]) -> Vec<Step> {
        let movable = (0..model.site_count()).filter(|&site| states[site] == State::Free);
        let (open, closed): (Vec<usize>, Vec<usize>) = movable.partition(|&it| tally.is_open(it));
        let (mut drops, mut steps) = (vec![f64::INFINITY; model.site_count()], Vec::new());
        for site in open {
            let loss = |&(client, cost): &(usize, f64)| self.served[client].costs[1] - cost;
            drops[site] = self.clients[site].iter().map(loss).sum::<f64>() - model.costs[site];
            steps.push(Step { add: None, drop: Some(site), change: drops[site] });
        }
        for site in closed {
            let (mut change, mut refunds) = (model.costs[site], Vec::new());
            for &(client, cost) in &self.clients[site] {
                let Served { sites: [owner, _], costs: [first, second] } = self.served[client];
                change -= (first - cost).max(0.0);
                refunds.extend(owner.map(|owner| (owner, second - cost.max(first))));
            }
            steps.push(Step { add: Some(site), drop: None, change });
            refunds.sort_unstable_by_key(|&(owner, _)| owner);
            let swaps = refunds.chunk_by(|a, b| a.0 == b.0).map(|same| {
                let (owner, refund) = (same[0].0, same.iter().map(|it| it.1).sum::<f64>());
                Step { add: Some(site), drop: Some(owner), change: change + drops[owner] - refund }
            });
            let gainful = swaps.filter(|swap| swap.change < 0.0);
            steps.extend(gainful.min_by(|a, b| a.change.total_cmp(&b.change)));
        }
        steps.sort_unstable_by(|a, b| a.change.total_cmp(&b.change));
        steps
    }

    /// The sites whose clients' costs a step changes, or rests on. Each unserved client counts as
    /// one more site.
    fn footprint(&self, step: &Step) -> impl Iterator<Item = usize> {
        let sites = step.add.into_iter().chain(step.drop);
        let clients = sites.clone().flat_map(|site| &self.clients[site]);
        let serving = |&(client, _): &(usize, f64)| match self.served[client].sites {
            [None, _] => [Some(self.clients.len() + client), None],
            sites => sites,
        };
        sites.chain(clients.flat_map(serving).flatten())
    }

    /// Makes the gainful `steps`, best first, that touch no site that an earlier one has. An add
    /// that the rules or its own cost rule out takes the cheapest drop with it. Returns the gain.
    fn make_independent(&self, steps: Vec<Step>, tally: &mut Tally) -> f64 {
        let mut is_touched = vec![false; self.clients.len() + self.served.len()];
        let is_free =
            |step: &Step, is_touched: &[bool]| !self.footprint(step).any(|it| is_touched[it]);
        let (mut drops, mut gain) =
            (steps.iter().filter(|step| step.add.is_none()).peekable(), 0.0);
        for step in steps.iter().filter(|step| step.change.is_finite()) {
            if !is_free(step, &is_touched) {
                continue;
            }
            let mut partner = None;
            if step.change >= 0.0 || !tally.permits(step.add, step.drop) {
                while drops.next_if(|drop| !is_free(drop, &is_touched)).is_some() {}
                partner = drops.next_if(|drop| {
                    step.drop.is_none()
                        && step.change + drop.change < 0.0
                        && tally.permits(step.add, drop.drop)
                });
                if partner.is_none() {
                    continue;
                }
            }
            for step in [step].into_iter().chain(partner) {
                self.footprint(step).for_each(|site| is_touched[site] = true);
                step.add.into_iter().chain(step.drop).for_each(|site| tally.flip(site));
                gain -= step.change;
            }
        }
        gain
    }
}

#[cfg(test)]
mod tests {
    use fl_testkit::scattered;

    use super::*;
    use crate::rules::SiteRules;

    fn cost_of(problem: &fl_core::Problem, open: &[usize]) -> f64 {
        let served = |client| {
            let costs = open.iter().filter_map(|&site| problem.cost(site, client));
            costs.chain(problem.penalty(client)).fold(f64::INFINITY, f64::min)
        };
        let fixed: f64 = open.iter().map(|&site| problem.fixed_cost(site)).sum();
        fixed + (0..problem.client_count()).map(served).sum::<f64>()
    }

    #[test]
    fn passes_gain_what_they_claim_and_end_where_no_swap_does() {
        for seed in 0..30 {
            let builder = scattered(seed, 40, 60, 3.0).to_builder().map_sites(|_, site| {
                site.with_capacity(None).with_fixed_cost(site.fixed_cost() / 20.0)
            });
            let problem = match seed % 3 {
                0 => builder.open(15),
                1 => builder.open(15).map_clients(|_, client| client.with_penalty(1.0)),
                _ => builder,
            };
            let problem = problem.build().unwrap();
            let model = Model::compile(&problem);
            let rules = SiteRules::new(&model);
            let mut tally = Tally::new(&rules, &Vec::from_iter(0..15));
            let (open, cost) = loop {
                let (open, before) = (tally.open(), cost_of(&problem, &tally.open()));
                let survey = Survey::new(&model, &open).unwrap();
                let steps = survey.steps(&model, &tally, &rules.initial_states);
                let gain = survey.make_independent(steps, &mut tally);
                assert!(tally.is_allowed(), "seed {seed}");
                assert!(cost_of(&problem, &tally.open()) <= before - gain + 1e-9, "seed {seed}");
                if gain < 1e-9 {
                    break (open, before);
                }
            };
            for (place, add) in (0..open.len()).flat_map(|at| (0..40).map(move |add| (at, add))) {
                let mut swapped = open.clone();
                swapped[place] = add;
                let is_no_better = cost_of(&problem, &swapped) >= cost - 1e-6;
                assert!(open.contains(&add) || is_no_better, "seed {seed}");
            }
        }
    }
}
