//! Step 1 of Phase 2: what each drop, add and interchange is sure to save.

use fl_core::Problem;

use crate::settings::{Method, Operation, Reading, Settings, SharedReading};
use crate::solution::{Flow, Solution};

/// A share this small is what rounding leaves of a flow that fits exactly.
const NEGLIGIBLE_SHARE: f64 = 1e-12;

/// A drop, an add, or both: an interchange.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Move {
    pub(crate) drop: Option<usize>,
    pub(crate) add: Option<usize>,
    pub(crate) saving: f64,
}

impl Move {
    pub(crate) fn operation(self) -> Operation {
        match (self.drop, self.add) {
            (Some(_), Some(_)) => Operation::Interchange,
            (Some(_), None) => Operation::Drop,
            (None, _) => Operation::Add,
        }
    }
}

/// A site that could take a client, at a cost for the whole client.
#[derive(Clone, Copy)]
struct Outlet {
    site: usize,
    cost: f64,
}

/// An unused site, the paper's `l`.
struct Newcomer {
    site: usize,
    /// The flows that it would take, in order, each with the saving on the whole client.
    takeovers: Vec<(Flow, f64)>,
}

pub(crate) struct Neighbourhood<'a> {
    problem: &'a Problem,
    solution: &'a Solution,
    settings: &'a Settings,
    /// For each client, the used sites that have room for some of it, cheapest first.
    outlets: Vec<Vec<Outlet>>,
    /// The paper's `r[i]`; for an unused site, its capacity.
    room: Vec<f64>,
    /// What `room` held before the estimate under way changed it.
    undo: Vec<(usize, f64)>,
}

impl<'a> Neighbourhood<'a> {
    /// `None` if the stop rule comes first.
    pub(crate) fn new(
        problem: &'a Problem,
        solution: &'a Solution,
        settings: &'a Settings,
    ) -> Option<Self> {
        let stop = &settings.stop;
        let spare = |site| (problem.capacity(site) - solution.load(site)).max(0.0);
        let room: Vec<f64> = (0..problem.site_count()).map(spare).collect();
        let can_gain_room = settings.shared_reading == SharedReading::AddsFirst;
        let outlets_of = |client| {
            let fits =
                |&site: &usize| can_gain_room || has_room(room[site], problem.demand(client));
            let outlet = |site| Some(Outlet { site, cost: problem.cost(site, client)? });
            let mut outlets: Vec<Outlet> =
                solution.used.iter().copied().filter(fits).filter_map(outlet).collect();
            outlets.sort_by(|a, b| a.cost.total_cmp(&b.cost));
            outlets
        };
        let outlets = (0..problem.client_count())
            .map(|client| (client % 64 > 0 || !stop.is_due()).then(|| outlets_of(client)))
            .collect::<Option<_>>()?;
        Some(Self { problem, solution, settings, outlets, room, undo: Vec::new() })
    }

    /// The move that saves most, if that is more than `least` and the stop rule does not come
    /// first. It adds the number of its estimates to `work`.
    pub(crate) fn best(mut self, least: f64, work: &mut u64) -> Option<Move> {
        let Solution { used, unused, .. } = self.solution;
        let Settings { operations, stop, .. } = self.settings;
        let dropped_in = |operation| if operations.contains(&operation) { &used[..] } else { &[] };
        let takes_ties = self.reading() == Reading::LastOfTies;
        let favours_interchanges = self.settings.shared_reading == SharedReading::InterchangesFirst;
        let rank = |one: Move| {
            let is_saving_interchange =
                one.saving > least && one.operation() == Operation::Interchange;
            (favours_interchanges && is_saving_interchange, one.saving)
        };
        let mut best = Move { drop: None, add: None, saving: least };
        let mut consider = |other: Move| {
            *work += 1;
            if rank(other) > rank(best) || (takes_ties && rank(other) == rank(best)) {
                best = other;
            }
        };
        for &drop in dropped_in(Operation::Drop) {
            consider(self.estimate(Some(drop), None));
        }
        for &site in unused {
            if stop.is_due() {
                return None;
            }
            let newcomer = self.newcomer(site);
            if operations.contains(&Operation::Add) {
                consider(self.estimate(None, Some(&newcomer)));
            }
            for &drop in dropped_in(Operation::Interchange) {
                consider(self.estimate(Some(drop), Some(&newcomer)));
            }
        }
        (best.saving > least).then_some(best)
    }

    fn reading(&self) -> Reading {
        match self.settings.method {
            Method::One => self.settings.reading,
            Method::Two => Reading::SkipLosses,
        }
    }

    /// `(f[k] − D[k]) + (D[l] − f[l])`, for whichever of `k` and `l` the move has.
    fn estimate(&mut self, drop: Option<usize>, newcomer: Option<&Newcomer>) -> Move {
        let add = newcomer.map(|newcomer| newcomer.site);
        let mut saving = drop.map_or(0.0, |site| self.problem.fixed_cost(site))
            - add.map_or(0.0, |site| self.problem.fixed_cost(site));
        let reading = self.settings.shared_reading;
        let spared = drop.filter(|_| reading != SharedReading::CountsTwice);
        let (first, last) = match reading {
            SharedReading::AddsFirst => (newcomer, None),
            _ => (None, newcomer),
        };
        saving += first.map_or(0.0, |newcomer| self.saving_of_filling(newcomer, spared));
        saving -= drop.map_or(0.0, |site| self.cost_of_emptying(site, add));
        saving += last.map_or(0.0, |newcomer| self.saving_of_filling(newcomer, spared));
        while let Some((site, room)) = self.undo.pop() {
            self.room[site] = room;
        }
        Move { drop, add, saving }
    }

    /// Step 1 (i), `D[k]`: each client in turn goes to the cheapest sites that still have room.
    fn cost_of_emptying(&mut self, site: usize, add: Option<usize>) -> f64 {
        let mut extra = 0.0;
        for flow in &self.solution.flows[site] {
            let mut left = flow.share;
            while left > NEGLIGIBLE_SHARE {
                let Some(outlet) = self.cheapest_outlet(flow, add) else { return f64::INFINITY };
                self.undo.push((outlet.site, self.room[outlet.site]));
                let share = admit(&mut self.room[outlet.site], left, flow.demand);
                extra += share * (outlet.cost - flow.cost);
                left -= share;
            }
        }
        extra
    }

    fn cheapest_outlet(&self, flow: &Flow, add: Option<usize>) -> Option<Outlet> {
        let fits = |site: usize| site != flow.site && has_room(self.room[site], flow.demand);
        let used = self.outlets[flow.client].iter().copied().find(|outlet| fits(outlet.site));
        let added = add
            .filter(|&site| fits(site))
            .and_then(|site| Some(Outlet { site, cost: self.problem.cost(site, flow.client)? }));
        match (used, added) {
            (Some(used), Some(added)) if added.cost < used.cost => Some(added),
            _ => used.or(added),
        }
    }

    /// Step 1 (ii), `D[l]`. It takes no flow from the site `spared`, whose flows a drop moves.
    fn saving_of_filling(&mut self, newcomer: &Newcomer, spared: Option<usize>) -> f64 {
        let (mut room, mut saving) = (self.room[newcomer.site], 0.0);
        for (flow, gain) in newcomer.takeovers.iter().filter(|(flow, _)| spared != Some(flow.site))
        {
            if room <= 0.0 {
                break;
            }
            let share = admit(&mut room, flow.share, flow.demand);
            saving += share * gain;
            if self.settings.shared_reading == SharedReading::AddsFirst {
                self.undo.push((flow.site, self.room[flow.site]));
                self.room[flow.site] += share * flow.demand;
            }
        }
        self.undo.push((newcomer.site, std::mem::replace(&mut self.room[newcomer.site], room)));
        saving
    }

    /// Step 1 (ii) (c), where the two methods differ.
    fn newcomer(&self, site: usize) -> Newcomer {
        let reading = self.reading();
        let meets_losses = matches!(reading, Reading::StopAtLoss | Reading::TakeLosses);
        let takeover = |flow: &Flow| {
            let gain = flow.cost - self.problem.cost(site, flow.client)?;
            (gain > 0.0 || meets_losses).then_some((*flow, gain))
        };
        let priority = |&(flow, gain): &(Flow, f64)| match self.settings.method {
            _ if flow.demand == 0.0 => f64::INFINITY,
            Method::One => flow.cost / flow.demand,
            Method::Two => gain / flow.demand,
        };
        let flows = self.solution.used.iter().flat_map(|&used| &self.solution.flows[used]);
        let mut takeovers: Vec<(Flow, f64)> = flows.filter_map(takeover).collect();
        if reading == Reading::LastOfTies {
            takeovers.reverse();
        }
        takeovers.sort_by(|a, b| priority(b).total_cmp(&priority(a)));
        if reading == Reading::StopAtLoss {
            takeovers.truncate(takeovers.iter().take_while(|(_, gain)| *gain > 0.0).count());
        }
        Newcomer { site, takeovers }
    }
}

fn has_room(room: f64, demand: f64) -> bool {
    room > 0.0 || demand == 0.0
}

/// Puts as much of `share` as fits into `room`, and returns how much that was.
fn admit(room: &mut f64, share: f64, demand: f64) -> f64 {
    if share * demand <= *room {
        *room -= share * demand;
        share
    } else {
        std::mem::take(room) / demand
    }
}

#[cfg(test)]
mod tests {
    use fl_core::ndarray::array;
    use fl_core::transport::Transport;
    use fl_core::{Assignment, Client, Distances, Site, Stop};

    use super::*;
    use crate::{FixedCosts, generate};

    /// Sites 0 and 1 are used. Site 0 sends 4 units to client 0 at 9 each and has no room left; site 1
    /// sends 4 to client 1 at 6 and has room for 2. Site 2, of capacity 5, would charge 8 and 1.
    fn worked_savings(settings: Settings) -> [f64; 4] {
        let site = |fixed_cost, capacity| Site::new(fixed_cost).with_capacity(capacity);
        let sites = vec![site(20.0, 4.0), site(30.0, 6.0), site(10.0, 5.0)];
        let unit_costs = Distances::dense(array![[9.0, 9.0], [7.0, 6.0], [8.0, 1.0]]);
        let problem =
            Problem::builder(sites, vec![Client::new(4.0); 2], unit_costs).build().unwrap();
        let solution =
            Solution::new(&problem, [0, 1].map(|at| Assignment::whole(at, at)).into_iter());
        let mut moves = Neighbourhood::new(&problem, &solution, &settings).unwrap();
        let newcomer = moves.newcomer(2);
        let add = Some(&newcomer);
        [(Some(0), None), (None, add), (Some(0), add), (Some(1), add)]
            .map(|(drop, add)| moves.estimate(drop, add).saving)
    }

    /// - Dropping 0 fails: 4 units do not fit into 2.
    /// - Adding 2: Method 2 takes client 1 (4 × 5) and a unit of client 0 (1), less 10, so 11.
    ///   Method 1 takes the dearer client 0 first (4 × 1) and a unit of client 1 (5), so −1.
    /// - 0 for 2: two units go to site 1 (2 × 2) and two to site 2 (2 × 1), whose other three take
    ///   from client 1 (3 × 5): 20 + 4 + 2 + 15 − 10 = 31.
    /// - 1 for 2: client 1 goes to site 2 (4 × 5), whose last unit takes from client 0 (1):
    ///   30 + 20 + 1 − 10 = 41.
    #[test]
    fn a_worked_case() {
        let by = |method| worked_savings(Settings::default().with_method(method));
        assert_eq!(by(Method::Two), [f64::NEG_INFINITY, 11.0, 31.0, 41.0]);
        assert_eq!(by(Method::One), [f64::NEG_INFINITY, -1.0, 31.0, 41.0]);
    }

    /// - Counting twice, the last unit of "1 for 2" takes from client 1 again: 30 + 20 + 5 − 10.
    /// - Adding first, in "0 for 2" site 2 takes client 1 (4 × 5), which leaves site 1 room for
    ///   client 0 (4 × 2): 20 + 20 + 8 − 10. In "1 for 2" it takes client 0 (4 × 1) and then a
    ///   unit of client 1 (5), whose other three go to site 0 (3 × −3): 30 + 4 + 5 − 9 − 10.
    #[test]
    fn the_worked_case_under_other_readings_of_an_interchange() {
        let by = |reading| worked_savings(Settings::default().with_shared_reading(reading));
        assert_eq!(by(SharedReading::CountsTwice), [f64::NEG_INFINITY, 11.0, 31.0, 45.0]);
        assert_eq!(by(SharedReading::AddsFirst), [f64::NEG_INFINITY, 11.0, 38.0, 20.0]);
    }

    /// Site 0 sends a unit each at 9, 8 and 7. Site 1, which is free, would charge 5, 10 and 6: it
    /// gains 4, loses 2 and gains 1, in Method 1's order.
    #[test]
    fn the_readings_of_method_1_part_at_a_loss() {
        let costs = array![[9.0, 8.0, 7.0], [5.0, 10.0, 6.0]];
        let problem =
            Problem::from_costs(vec![Site::new(0.0); 2], vec![Client::new(1.0); 3], costs);
        let problem = problem.unwrap();
        let solution = Solution::new(&problem, (0..3).map(|client| Assignment::whole(0, client)));
        let savings =
            [Reading::SkipLosses, Reading::StopAtLoss, Reading::TakeLosses].map(|reading| {
                let settings = Settings::default().with_method(Method::One).with_reading(reading);
                let mut moves = Neighbourhood::new(&problem, &solution, &settings).unwrap();
                let newcomer = moves.newcomer(1);
                moves.estimate(None, Some(&newcomer)).saving
            });
        assert_eq!(savings, [5.0, 4.0, 3.0]);
    }

    #[test]
    fn no_estimate_exceeds_what_a_solve_delivers() {
        let mut positive = 0;
        for seed in 0..40 {
            let problem = generate(FixedCosts::SquareRoot, 8, 20, 2.5, seed).unwrap();
            let solved = |is_open: &dyn Fn(usize) -> bool| {
                let mut transport = Transport::new(&problem).unwrap();
                (0..8).for_each(|site| transport.set_open(site, is_open(site)));
                Some(Solution::new(&problem, transport.solve(&Stop::never()).flows()?.shipments()))
            };
            let Some(solution) = solved(&|site| site < 5) else { continue };
            let method = [Method::One, Method::Two][seed as usize % 2];
            let settings = Settings::default().with_method(method);
            let mut moves = Neighbourhood::new(&problem, &solution, &settings).unwrap();
            for (drop, add) in every_move(&solution) {
                let newcomer = add.map(|site| moves.newcomer(site));
                let promised = moves.estimate(drop, newcomer.as_ref()).saving;
                let stays = |site| solution.used.contains(&site) && drop != Some(site);
                match solved(&|site| stays(site) || add == Some(site)) {
                    Some(next) => {
                        assert!(
                            promised.is_finite(),
                            "seed {seed}: every pair is allowed, so it fits"
                        );
                        assert!(promised <= solution.cost - next.cost + 1e-7, "seed {seed}");
                    }
                    None => assert_eq!(promised, f64::NEG_INFINITY, "seed {seed}"),
                }
                positive += usize::from(promised > 0.0);
            }
        }
        assert!(positive > 100, "only {positive} moves saved anything");
    }

    /// Step 1 as the paper prints it: amounts, unit costs, and a fresh search for every transfer.
    fn transcribed_saving(problem: &Problem, solution: &Solution, method: Method, of: Move) -> f64 {
        let c = |i, j| problem.distances().get(i, j).unwrap();
        let arcs = solution.flows.iter().flatten().map(|x| (x.site, x.client, x.share * x.demand));
        let (emptied, mut kept): (Vec<_>, Vec<_>) = arcs.partition(|&(i, ..)| of.drop == Some(i));
        let mut r: Vec<f64> =
            (0..problem.site_count()).map(|i| problem.capacity(i) - solution.load(i)).collect();
        let mut saving = of.drop.map_or(0.0, |k| problem.fixed_cost(k));
        for (k, p, mut rest) in emptied {
            while rest > 1e-9 {
                let open =
                    solution.used.iter().copied().chain(of.add).filter(|&i| i != k && r[i] > 0.0);
                let Some(i) = open.min_by(|&a, &b| c(a, p).total_cmp(&c(b, p))) else {
                    return f64::NEG_INFINITY;
                };
                let z = rest.min(r[i]);
                (saving, rest, r[i]) = (saving - z * (c(i, p) - c(k, p)), rest - z, r[i] - z);
            }
        }
        let Some(l) = of.add else { return saving };
        kept.retain(|&(i, j, _)| c(i, j) > c(l, j));
        let rank = |(i, j, _)| if method == Method::One { c(i, j) } else { c(i, j) - c(l, j) };
        // Of equal arcs, the first.
        while let Some(at) =
            (0..kept.len()).min_by(|&a, &b| rank(kept[b]).total_cmp(&rank(kept[a])))
        {
            let (i, j, x) = kept.remove(at);
            let z = x.min(r[l]);
            (saving, r[l]) = (saving + z * (c(i, j) - c(l, j)), r[l] - z);
        }
        saving - problem.fixed_cost(l)
    }

    #[test]
    fn every_estimate_is_the_papers() {
        let mut differing = 0;
        for seed in 0..20 {
            let problem = generate(FixedCosts::Constant, 16, 40, 3.0, seed).unwrap();
            let mut transport = Transport::new(&problem).unwrap();
            (0..9).for_each(|site| transport.open(site));
            let Some(flows) = transport.solve(&Stop::never()).flows() else { continue };
            let solution = Solution::new(&problem, flows.shipments());
            for (drop, add) in every_move(&solution) {
                let [first, second] = [Method::One, Method::Two].map(|method| {
                    let settings = Settings::default().with_method(method);
                    let mut moves = Neighbourhood::new(&problem, &solution, &settings).unwrap();
                    let newcomer = add.map(|site| moves.newcomer(site));
                    let ours = moves.estimate(drop, newcomer.as_ref());
                    let theirs = transcribed_saving(&problem, &solution, method, ours);
                    assert!(
                        ours.saving == theirs || (ours.saving - theirs).abs() < 1e-7,
                        "{ours:?}"
                    );
                    theirs
                });
                differing += usize::from(second > first + 1e-7);
            }
        }
        assert!(differing > 100, "the methods differ on only {differing} moves");
    }

    /// Each drop, add and interchange.
    fn every_move(solution: &Solution) -> Vec<(Option<usize>, Option<usize>)> {
        fn some_or_none(sites: &[usize]) -> impl Iterator<Item = Option<usize>> {
            sites.iter().copied().map(Some).chain([None])
        }
        let with_each_add = |drop| some_or_none(&solution.unused).map(move |add| (drop, add));
        some_or_none(&solution.used).flat_map(with_each_add).collect()
    }
}
