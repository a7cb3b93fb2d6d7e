//! From a solution of the flows' program to plans, cleared of rounding.

use fl_core::quantity::{Sum, total};
use fl_core::{Assignment, Direct, Plan, Shipment, Transfer};
use fl_model::State;

use super::program::Restricted;
use super::{Flows, Request};

/// A share this small is the simplex's rounding.
const NOISE: f64 = 1e-11;

/// The flows of one product.
#[derive(Clone, Default)]
struct Goods {
    assignments: Vec<Assignment>,
    direct: Vec<Direct>,
    /// By facility: what it delivers.
    delivered: Vec<Sum>,
}

impl Restricted<'_> {
    pub(super) fn read(&self, request: &Request, values: &[f64]) -> Flows {
        let Request { layout, case, open, .. } = *request;
        let (sites, shortlist) = (layout.network.site_count(), self.shortlist);
        let blank =
            Goods { delivered: vec![Sum::default(); layout.facility_count()], ..Goods::default() };
        let (mut goods, mut cost) = (vec![blank; layout.product_count()], Sum::default());
        let (mut moves, mut shares) = (values[self.frame.columns.len()..].iter(), Vec::new());
        for (choice, &key) in shortlist.choices.iter().zip(&self.keys) {
            shares.clear();
            shares.extend(
                choice.sources.clone().filter(|&it| it != key).zip(moves.by_ref().copied()),
            );
            shares.push((key, 1.0 - shares.iter().map(|it| it.1).sum::<f64>()));
            shares.retain(|it| it.1 > NOISE);
            let (sum, client) =
                (shares.iter().map(|it| it.1).sum::<f64>(), layout.order[choice.slot] as usize);
            for (source, share) in
                shares.iter().map(|&(at, share)| (&shortlist.sources[at], share / sum))
            {
                cost += share * source.cost;
                let Some(facility) = source.facility else { continue };
                for commodity in choice.commodities.clone() {
                    let (terms, size) = (
                        &layout.commodities[commodity],
                        layout.needs[case][commodity].exact[choice.slot],
                    );
                    let goods = &mut goods[terms.product];
                    match facility.checked_sub(sites) {
                        _ if size == 0.0 => continue,
                        Some(supplier) => goods.direct.push(Direct::new(supplier, client, share)),
                        None => goods.assignments.push(Assignment::new(facility, client, share)),
                    }
                    goods.delivered[facility] += if terms.is_carried { share * size } else { 0.0 };
                }
            }
        }
        self.frame
            .columns
            .iter()
            .zip(values)
            .for_each(|(column, value)| cost += column.cost * value);
        let states = &layout.network.stages[layout.network.cases[case].period].states;
        let plan = |(product, goods): (usize, Goods)| {
            let sent = self.sent(product, values, &goods.delivered);
            let shipments = sent.iter().filter_map(|&(from, to, amount)| {
                Some(Shipment::new(from.checked_sub(sites)?, to, amount))
            });
            let transfers = sent
                .iter()
                .filter(|it| it.0 < sites)
                .map(|&(from, to, amount)| Transfer::new(from, to, amount));
            let required =
                (sites..states.len()).filter(|&it| states[it] == State::Open).map(|it| it - sites);
            let plan = Plan::new(open.iter().copied().filter(|&it| it < sites), goods.assignments);
            plan.with_shipments(required, shipments)
                .with_transfers(transfers)
                .with_direct(goods.direct)
        };
        Flows { cost: cost.value(), plans: goods.into_iter().enumerate().map(plan).collect() }
    }

    /// What is sent on each lane, stretched so that each site takes in exactly what leaves it.
    fn sent(&self, product: usize, values: &[f64], delivered: &[Sum]) -> Vec<(usize, usize, f64)> {
        let links = self
            .frame
            .links
            .iter()
            .filter(|link| link.product == product && values[link.column] > 0.0);
        let mut sent = Vec::from_iter(
            links.map(|it| (it.from, it.to, values[it.column] * self.frame.units[product])),
        );
        for _ in 0..=sent.len() {
            let mut outflows = delivered.to_vec();
            sent.iter().for_each(|&(from, _, amount)| outflows[from] += amount);
            let mut is_settled = true;
            for intake in sent.chunk_by_mut(|a, b| a.1 == b.1) {
                let (outflow, inflow) =
                    (outflows[intake[0].1].value(), total(intake.iter().map(|it| it.2)));
                intake.iter_mut().filter(|it| it.2 < NOISE * inflow).for_each(|it| it.2 = 0.0);
                let inflow = total(intake.iter().map(|it| it.2));
                if (outflow - inflow).abs() > 1e-13 * outflow && inflow > 0.0 {
                    intake.iter_mut().for_each(|it| it.2 *= outflow / inflow);
                    is_settled = false;
                }
            }
            if is_settled {
                break;
            }
        }
        sent
    }
}
