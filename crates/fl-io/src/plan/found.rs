//! A plan while it is being read. A site of several sizes stands at its first until the end.

use std::ops::Range;

use fl_core::{Assignment, Direct, Leg, Plan, Problem, Shipment, Slice, Transfer};

use super::known::When;
use super::sizes::Sizes;

pub(super) struct Found<'a> {
    problem: &'a Problem,
    periods: Vec<Choice>,
    /// By slice and leg: each flow's start and end, and its share or amount.
    flows: Vec<[Vec<(usize, usize, f64)>; 4]>,
    pub(super) has_assignments: bool,
    pub(super) has_shipments: bool,
    /// Whether the open sites were given beside the assignments.
    pub(super) lists_open: bool,
}

#[derive(Clone, Default)]
struct Choice {
    open: Vec<usize>,
    sizes: Sizes,
    open_suppliers: Vec<usize>,
}

impl<'a> Found<'a> {
    pub(super) fn new(problem: &'a Problem, has_assignments: bool) -> Self {
        let periods = vec![Choice::default(); problem.period_count()];
        let flows = vec![Default::default(); problem.slices().len()];
        Self { problem, periods, flows, has_assignments, has_shipments: false, lists_open: false }
    }

    fn choices(&mut self, period: Option<usize>) -> impl Iterator<Item = &mut Choice> {
        self.periods[span(period, self.problem.period_count())].iter_mut()
    }

    pub(super) fn open(&mut self, period: Option<usize>, site: usize) {
        self.choices(period).for_each(|choice| choice.open.push(site));
    }

    pub(super) fn open_supplier(&mut self, period: Option<usize>, supplier: usize) {
        self.choices(period).for_each(|choice| choice.open_suppliers.push(supplier));
    }

    pub(super) fn give_size(
        &mut self,
        period: Option<usize>,
        site: usize,
        label: &str,
    ) -> Result<(), String> {
        let problem = self.problem;
        self.choices(period).try_for_each(|choice| choice.sizes.give(problem, site, label))
    }

    /// Adds a flow to each slice that it is for.
    pub(super) fn add(&mut self, when: When, leg: Leg, (from, to): (usize, usize), quantity: f64) {
        let problem = self.problem;
        // An answer lists a client of no demand with its nearest site, even one beyond its limit.
        // A row for every slice does not mean those in which the client wants nothing.
        let is_nominal = |slice: Slice| {
            leg.is_to_client()
                && problem.is_empty(problem.client_in(slice, to))
                && (leg == Leg::Direct
                    || problem.is_sliced()
                    || problem.allowed_distance(from, to).is_none())
        };
        for period in span(when[0], problem.period_count()) {
            for future in span(when[1], problem.future_count()) {
                let products = span(when[2], problem.product_count());
                let slices = products.map(|product| Slice { period, future, product });
                for slice in slices.filter(|&slice| !is_nominal(slice)) {
                    self.flows[problem.slice_position(slice)][leg as usize]
                        .push((from, to, quantity));
                }
            }
        }
    }

    /// Gives a size to each open site that lacks one, and returns those sizes.
    pub(super) fn fill_in_sizes(&mut self) -> Vec<usize> {
        let mut chosen = Vec::new();
        for period in (0..self.periods.len()).filter(|_| !self.problem.size_sets().is_empty()) {
            let loads = self.greatest_loads(period);
            let Choice { open, sizes, .. } = &mut self.periods[period];
            chosen.extend(sizes.fill_in(self.problem, open, &loads));
        }
        chosen
    }

    pub(super) fn has_no_loads(&self) -> bool {
        (0..self.periods.len())
            .flat_map(|period| self.greatest_loads(period))
            .all(|load| load == 0.0)
    }

    /// By site, over the futures.
    fn greatest_loads(&self, period: usize) -> Vec<f64> {
        let problem = self.problem;
        let mut greatest = vec![0.0; problem.site_count()];
        for future in 0..problem.future_count() {
            let mut loads = vec![0.0; problem.site_count()];
            for product in 0..problem.product_count() {
                let (slice, size) =
                    (Slice { period, future, product }, problem.product_load(product));
                let flows = &self.flows[problem.slice_position(slice)];
                for &(site, client, share) in &flows[Leg::Outbound as usize] {
                    loads[site] += size * share * problem.client_in(slice, client).demand();
                }
                flows[Leg::Transfer as usize].iter().for_each(|it| loads[it.0] += size * it.2);
            }
            greatest.iter_mut().zip(loads).for_each(|(most, load)| *most = load.max(*most));
        }
        greatest
    }

    pub(super) fn into_plan(self) -> Plan {
        let plan = |(slice, flows): (Slice, [Vec<_>; 4])| {
            let Choice { open, sizes, open_suppliers } = &self.periods[slice.period];
            let on = |leg: Leg| flows[leg as usize].iter().copied();
            let assignments =
                on(Leg::Outbound).map(|(from, to, it)| Assignment::new(sizes.of(from), to, it));
            let shipments =
                on(Leg::Inbound).map(|(from, to, it)| Shipment::new(from, sizes.of(to), it));
            let transfers = on(Leg::Transfer)
                .map(|(from, to, it)| Transfer::new(sizes.of(from), sizes.of(to), it));
            Plan::new(open.iter().map(|&site| sizes.of(site)), assignments)
                .with_shipments(
                    open_suppliers.iter().copied().filter(|_| self.has_shipments),
                    shipments,
                )
                .with_transfers(transfers)
                .with_direct(on(Leg::Direct).map(|(from, to, share)| Direct::new(from, to, share)))
        };
        Plan::of_slices(self.problem.slices().zip(self.flows).map(plan).collect())
    }
}

fn span(one: Option<usize>, count: usize) -> Range<usize> {
    one.map_or(0..count, |at| at..at + 1)
}
