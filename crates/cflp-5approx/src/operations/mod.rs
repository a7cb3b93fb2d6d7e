//! The four operations. Each finds its best move, if that gains more than a given floor.

mod add;
mod close;
mod open;

use fl_core::Stop;

use crate::instance::Instance;
use crate::packing::Gainer;
use crate::solution::{OpenSite, Solution};

#[derive(Debug)]
pub(crate) struct Move {
    pub(crate) open: Vec<usize>,
    pub(crate) close: Vec<usize>,
    /// The least by which the cost falls.
    pub(crate) gain: f64,
}

/// What one site offers the open ones.
struct Offer {
    /// For each member, what its service would cost more if all of it came from this site.
    moving_costs: Vec<f64>,
    /// Best first. An open site has room for none, since the flow is optimal.
    gainers: Vec<Gainer>,
}

/// The moves from one solution. Once `stop` is due, a search returns the best that it has seen.
pub(crate) struct Neighbourhood<'a> {
    instance: &'a Instance<'a>,
    solution: &'a Solution,
    stop: &'a Stop,
    /// By site.
    offers: Vec<Offer>,
}

impl<'a> Neighbourhood<'a> {
    /// `None` if `stop` comes first.
    pub(crate) fn new(
        instance: &'a Instance,
        solution: &'a Solution,
        stop: &'a Stop,
    ) -> Option<Self> {
        let offer = |site| (!stop.is_due()).then(|| Offer::new(instance, solution, site));
        let offers = (0..instance.problem.site_count()).map(offer).collect::<Option<_>>()?;
        Some(Self { instance, solution, stop, offers })
    }

    fn closed_sites(&self) -> impl Iterator<Item = usize> {
        self.solution.closed.iter().copied().take_while(|_| !self.stop.is_due())
    }

    fn fixed_cost(&self, site: usize) -> f64 {
        self.instance.problem.fixed_cost(site)
    }

    /// Looks at `candidates` in falling order of their bounds, until none can beat the best move.
    /// `search` is given the gain to beat.
    fn best_first<Candidate>(
        &self,
        mut candidates: Vec<(f64, Candidate)>,
        mut floor: f64,
        mut search: impl FnMut(Candidate, f64) -> Option<Move>,
    ) -> Option<Move> {
        candidates.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut best = None;
        for (bound, candidate) in candidates {
            if bound <= floor || self.stop.is_due() {
                break;
            }
            if let Some(found) = search(candidate, floor).filter(|found| found.gain > floor) {
                floor = found.gain;
                best = Some(found);
            }
        }
        best
    }
}

impl Offer {
    fn new(instance: &Instance, solution: &Solution, site: usize) -> Self {
        let (unit_costs, is_closed) = (instance.unit_costs(site), !solution.plan.is_open(site));
        let mut gainers = Vec::new();
        let moving_cost = |(member, open): (usize, &OpenSite)| {
            let mut cost = 0.0;
            for flow in &open.flows {
                let unit_gain = flow.unit_cost - unit_costs[flow.client];
                cost -= flow.amount * unit_gain;
                if is_closed && unit_gain > 0.0 {
                    gainers.push(Gainer { member, amount: flow.amount, unit_gain });
                }
            }
            cost
        };
        let moving_costs = solution.open.iter().enumerate().map(moving_cost).collect();
        gainers.sort_by(|a, b| b.unit_gain.total_cmp(&a.unit_gain));
        Self { moving_costs, gainers }
    }
}

/// Each search against all subsets. A subset is priced by the flow that the crate's page
/// describes, one unit at a time, with no table or bound.
#[cfg(test)]
mod tests {
    use fl_core::ndarray::Array2;
    use fl_core::transport::Transport;
    use fl_core::{Client, Distances, Problem, Site};
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    const SITES: usize = 8;
    const NO_MOVE: f64 = f64::NEG_INFINITY;

    /// Costs are not metric. With `unit` 1, every demand and capacity is whole.
    fn draw(seed: u64, unit: f64) -> (Problem, Transport) {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let spread = [1.0, 6.0, 30.0][seed as usize % 3] / unit;
        let costs = Array2::from_shape_simple_fn((SITES, 6), || random.random_range(0.0..spread));
        let mut amount = |most: i32| f64::from(random.random_range(0..=most)) * unit;
        let clients = (0..6).map(|_| Client::new(amount(6))).collect();
        let site = |site| Site::new(amount(400) / unit / 10.0).with_capacity(amount(4 + 2 * site));
        let sites = (0..SITES as i32).map(site).collect();
        let problem = Problem::builder(sites, clients, Distances::dense(costs)).build().unwrap();
        let mut transport = Transport::new(&problem).unwrap();
        (0..SITES).for_each(|site| transport.set_open(site, random.random()));
        (problem, transport)
    }

    fn subsets<T: Copy>(items: &[T]) -> impl Iterator<Item = Vec<T>> {
        let members = |set: usize| (0..items.len()).filter(move |at| set >> at & 1 == 1);
        (0..1 << items.len()).map(move |set| members(set).map(|at| items[at]).collect())
    }

    fn except(items: impl IntoIterator<Item = usize>, unwanted: usize) -> Vec<usize> {
        items.into_iter().filter(|&item| item != unwanted).collect()
    }

    fn most(values: impl Iterator<Item = f64>) -> f64 {
        values.fold(NO_MOVE, f64::max)
    }

    struct Enumeration<'a> {
        problem: &'a Problem,
        solution: &'a Solution,
    }

    impl Enumeration<'_> {
        /// What each unit of `member`'s load gains by moving to `site`.
        fn unit_gains(&self, member: usize, site: usize) -> Vec<f64> {
            let open = &self.solution.open[member];
            let cost = |site, client| self.problem.distances().get(site, client).unwrap();
            let units =
                open.flows.iter().flat_map(|flow| vec![flow.client; flow.amount.round() as usize]);
            units.map(|client| cost(open.site, client) - cost(site, client)).collect()
        }

        fn mean_gain(&self, member: usize, site: usize) -> f64 {
            let gains = self.unit_gains(member, site);
            gains.iter().sum::<f64>() / gains.len().max(1) as f64
        }

        /// `site` opens and takes `sent` units of `sender`, the members `closing`, and then gainers.
        fn open(&self, site: usize, sender: Option<(usize, usize)>, closing: &[usize]) -> f64 {
            let (mut room, mut gain) =
                (self.problem.capacity(site), -self.problem.fixed_cost(site));
            let mut gainers = Vec::new();
            for (member, open) in self.solution.open.iter().enumerate() {
                let sent = match sender {
                    Some((sender, sent)) if sender == member => sent as f64,
                    _ if closing.contains(&member) => open.load,
                    _ => {
                        gainers.extend(self.unit_gains(member, site));
                        continue;
                    }
                };
                room -= sent;
                gain += open.fixed_cost + sent * self.mean_gain(member, site);
            }
            gain + if room < 0.0 { NO_MOVE } else { best_units(gainers, room as usize, 0.0) }
        }

        /// The sites `opening` open, and `units` of `member` go to them or, if allowed, to spare room.
        fn spread(&self, member: usize, units: usize, opening: &[usize], uses_spare: bool) -> f64 {
            let others =
                except(0..self.solution.open.len(), member).into_iter().filter(|_| uses_spare);
            let spare =
                others.map(|other| &self.solution.open[other]).map(|open| (open.site, open.load));
            let places =
                spare.chain(opening.iter().map(|&site| (site, 0.0))).flat_map(|(site, load)| {
                    vec![
                        self.mean_gain(member, site);
                        (self.problem.capacity(site) - load) as usize
                    ]
                });
            let fixed: f64 = opening.iter().map(|&site| self.problem.fixed_cost(site)).sum();
            best_units(places.collect(), units, NO_MOVE) - fixed
        }

        fn mopen(&self) -> f64 {
            let members: Vec<usize> = (0..self.solution.open.len()).collect();
            let best_at =
                |&site: &usize| most(subsets(&members).map(|set| self.open(site, None, &set)));
            most(self.solution.closed.iter().map(best_at))
        }

        fn mclose(&self, has_filter: bool) -> f64 {
            let members = self.solution.open.iter().enumerate();
            let tried = members.filter(|(_, open)| {
                !has_filter || open.load <= 0.5 * self.problem.capacity(open.site)
            });
            most(tried.map(|(member, open)| {
                let spread = |set: Vec<usize>| self.spread(member, open.load as usize, &set, true);
                let alone = open.fixed_cost + most(subsets(&self.solution.closed).map(spread));
                alone.max(self.with_partner(member, &[], true))
            }))
        }

        fn mmulti(&self) -> f64 {
            let members = 0..self.solution.open.len();
            let best_of =
                |member| self.with_partner(member, &except(members.clone(), member), false);
            most(members.clone().map(best_of))
        }

        fn with_partner(&self, member: usize, closable: &[usize], uses_spare: bool) -> f64 {
            let (closed, load) = (&self.solution.closed, self.solution.open[member].load as usize);
            let splits = closed.iter().flat_map(|&site| (0..=load).map(move |sent| (site, sent)));
            most(splits.map(|(site, sent)| {
                let spread = |set: Vec<usize>| self.spread(member, load - sent, &set, uses_spare);
                let open = |set: Vec<usize>| self.open(site, Some((member, sent)), &set);
                most(subsets(&except(closed.iter().copied(), site)).map(spread))
                    + most(subsets(closable).map(open))
            }))
        }
    }

    /// The sum of the `count` largest gains, where any number of `filler` may stand in.
    fn best_units(mut gains: Vec<f64>, count: usize, filler: f64) -> f64 {
        gains.extend(vec![filler; count]);
        gains.sort_by(|a, b| b.total_cmp(a));
        gains[..count].iter().sum()
    }

    /// What a solve from scratch finds that the move gains.
    fn delivered(instance: &Instance, solution: &Solution, open: &[usize], close: &[usize]) -> f64 {
        let mut transport = Transport::new(instance.problem).unwrap();
        solution.plan.open().iter().chain(open).for_each(|&site| transport.open(site));
        close.iter().for_each(|&site| transport.close(site));
        let flows = transport.solve(&Stop::never()).flows().expect("a move keeps enough capacity");
        solution.cost - Solution::new(instance, &flows).cost
    }

    /// Calls `test` on each feasible draw, with the best `add`, `mopen`, `mclose`, filtered `mclose`
    /// and `mmulti` that gains anything.
    fn for_each_draw(
        unit: f64,
        resolution: usize,
        mut test: impl FnMut(u64, &Instance, &Solution, [Option<Move>; 5]),
    ) {
        for seed in 0..600 {
            let ((problem, mut transport), stop) = (draw(seed, unit), Stop::never());
            let instance = Instance::new(&problem, resolution, &stop).unwrap().unwrap();
            let Some(flows) = transport.solve(&stop).flows() else { continue };
            let solution = Solution::new(&instance, &flows);
            let moves = Neighbourhood::new(&instance, &solution, &stop).unwrap();
            let found = [
                moves.add(&mut transport, 0.0),
                moves.mopen(0.0),
                moves.mclose(false, 0.0),
                moves.mclose(true, 0.0),
                moves.mmulti(0.0),
            ];
            test(seed, &instance, &solution, found);
        }
    }

    #[test]
    fn each_search_finds_the_best_of_all_subsets() {
        let mut larger_than_a_swap = [0; 5];
        for_each_draw(1.0, 256, |seed, instance, solution, found| {
            let all = Enumeration { problem: instance.problem, solution };
            let add = most(
                solution.closed.iter().map(|&site| delivered(instance, solution, &[site], &[])),
            );
            let best = [add, all.mopen(), all.mclose(false), all.mclose(true), all.mmulti()];
            for (operation, (found, best)) in found.into_iter().zip(best).enumerate() {
                let gain = found.as_ref().map_or(0.0, |found| found.gain);
                assert!(
                    (gain - best.max(0.0)).abs() < 1e-7,
                    "{seed}, {operation}: {found:?}, {best}"
                );
                let opened = |found: &Move| {
                    found.open.iter().filter(|site| solution.closed.contains(site)).count()
                };
                let is_large = found.is_some_and(|found| opened(&found) + found.close.len() > 2);
                larger_than_a_swap[operation] += usize::from(is_large);
            }
        });
        assert!(larger_than_a_swap[1..].iter().all(|&count| count >= 5), "{larger_than_a_swap:?}");
    }

    #[test]
    fn no_move_promises_more_than_it_delivers_on_any_grid() {
        for (unit, resolution) in [(1.0, 256), (1.0, 3), (0.1, 256), (1.0 / 3.0, 7), (1000.0, 16)] {
            let mut moves = 0;
            for_each_draw(unit, resolution, |seed, instance, solution, found| {
                for found in found.into_iter().flatten() {
                    let gain = delivered(instance, solution, &found.open, &found.close);
                    assert!(found.gain <= gain + 1e-7, "{seed}, {unit}: {found:?} gains {gain}");
                    moves += 1;
                }
            });
            assert!(moves > 500, "only {moves} moves with unit {unit}");
        }
    }
}
