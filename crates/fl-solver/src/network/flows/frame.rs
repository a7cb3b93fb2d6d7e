//! The flows' program without its clients. Every row is an equation:
//!
//! ```text
//! outlet[f,p]   through[f,p] − what f sends and delivers of p = 0
//! intake[f,p]   what is sent to f of p − through[f,p] = 0              unless f is a source
//! share[f]      load[f] − Σ_p load_of[p]·through[f,p] = 0              if f limits its load
//! meter[r]      −Σ figure × flow − slack[r] = −limit[r]
//! ```

use fl_core::quantity::{Sum, TOLERANCE};

use super::shortlist::Shortlist;
use super::{PriceBox, Request};
use crate::network::bound::Hint;
use crate::network::layout::Route;

/// Covers the rounding of a bound's sums, in which large prices cancel.
const ROUNDING: f64 = 16.0 * f64::EPSILON;

/// The price at an outlet that nothing limits is known. Its box is this share of the usual width.
const KNOWN_WIDTH: f64 = 1e-3;

pub(super) struct Column {
    pub(super) cost: f64,
    pub(super) bounds: (f64, f64),
    /// Rows and coefficients.
    pub(super) entries: Vec<(usize, f64)>,
}

/// A lane between two open facilities.
pub(super) struct Link {
    pub(super) column: usize,
    pub(super) product: usize,
    pub(super) from: usize,
    pub(super) to: usize,
}

/// A row whose price is kept in a box.
#[derive(Debug, Clone, Copy)]
pub(super) struct Boxed {
    pub(super) row: usize,
    /// A usual coefficient, and more than any solution's rest could come to.
    pub(super) unit: f64,
    pub(super) reach: f64,
}

#[derive(Default)]
pub(super) struct Frame {
    /// The meters' rows come first.
    pub(super) sides: Vec<f64>,
    /// By meter's row: how far the checker lets it pass its limit.
    tolerances: Vec<f64>,
    pub(super) columns: Vec<Column>,
    pub(super) links: Vec<Link>,
    pub(super) boxed: Vec<Boxed>,
    /// By product and facility: its rows, if it is open and can have the product.
    pub(super) outlets: Vec<Vec<Option<usize>>>,
    intakes: Vec<Vec<Option<usize>>>,
    /// By product: the units that 1 in a column stands for.
    pub(super) units: Vec<f64>,
    /// By product and facility: a unit's least price there.
    routes: Vec<Vec<Route>>,
    is_limited: Vec<bool>,
}

/// A bound by weak duality.
pub(super) struct DualBound {
    pub(super) value: f64,
    /// What has been taken off for rounding.
    pub(super) rounding: f64,
    /// What the checker's tolerances are worth at these prices.
    pub(super) widening: f64,
}

impl Frame {
    pub(super) fn new(request: &Request) -> Self {
        let Request { layout, case, open, .. } = *request;
        let (network, limits) = (layout.network, &layout.network.cases[case].limits);
        let nowhere = vec![vec![None; layout.facility_count()]; layout.product_count()];
        let mut frame = Self {
            sides: limits.iter().map(|limit| -limit.side).collect(),
            tolerances: limits.iter().map(|limit| limit.widest - limit.side).collect(),
            outlets: nowhere.clone(),
            intakes: nowhere,
            is_limited: vec![false; layout.facility_count()],
            ..Self::default()
        };
        for (product, supply) in layout.supplies.iter().enumerate() {
            let (mut routes, total) =
                (vec![Route::NONE; layout.facility_count()], layout.totals[case][product]);
            supply.route(
                &[],
                |it| if open.binary_search(&it).is_ok() { 0.0 } else { f64::INFINITY },
                &mut routes,
            );
            frame.units.push(if total > 0.0 { total / layout.order.len() as f64 } else { 1.0 });
            for &facility in open.iter().filter(|&&it| total > 0.0 && routes[it].price.is_finite())
            {
                let row = frame.add_row();
                frame.outlets[product][facility] = Some(row);
                frame.boxed.push(Boxed { row, unit: frame.units[product], reach: 2.0 * total });
                frame.intakes[product][facility] =
                    (!network.nodes[facility].is_source).then(|| frame.add_row());
            }
            frame.routes.push(routes);
        }
        open.iter().for_each(|&facility| frame.add_facility(request, facility));
        frame.add_slacks(request);
        frame
    }

    pub(super) fn work(&self) -> u64 {
        5000 + 200 * self.columns.len() as u64
    }

    fn add_row(&mut self) -> usize {
        self.sides.push(0.0);
        self.sides.len() - 1
    }

    fn add_facility(&mut self, request: &Request, facility: usize) {
        let Request { layout, case, .. } = *request;
        let (node, meters) = (&layout.network.nodes[facility], &layout.network.meters);
        let in_reach = layout.load_in_reach(case, facility);
        let share = (node.capacity < in_reach || node.min_load > 0.0).then(|| self.add_row());
        let mut unit_load = 0.0;
        for (product, supply) in layout.supplies.iter().enumerate() {
            let (Some(outlet), unit) = (self.outlets[product][facility], self.units[product])
            else {
                continue;
            };
            let measured = |figures: &'_ [f64]| {
                Vec::from_iter(
                    meters.iter().zip(figures).map(|(it, figure)| (it.rows.start, -figure * unit)),
                )
            };
            let (most, intake) =
                (layout.most_units(case, facility, product), self.intakes[product][facility]);
            let mut entries = measured(&supply.origins[facility][1..]);
            entries.extend([(outlet, unit)].into_iter().chain(intake.map(|row| (row, -unit))));
            entries.extend(share.map(|row| (row, -unit * supply.load)));
            self.columns.push(Column {
                cost: supply.origins[facility][0] * unit,
                bounds: (0.0, most / unit),
                entries,
            });
            self.is_limited[facility] |= most < layout.totals[case][product];
            unit_load = f64::max(unit_load, unit * supply.load);
            for inlet in &supply.inlets[facility] {
                let (Some(sender), Some(intake)) = (self.outlets[product][inlet.from], intake)
                else {
                    continue;
                };
                let mut entries = measured(&inlet.figures);
                entries.extend([(sender, -unit), (intake, unit)]);
                self.links.push(Link {
                    column: self.columns.len(),
                    product,
                    from: inlet.from,
                    to: facility,
                });
                // Twice what can pass, so that the lane's own bound never takes a price.
                self.columns.push(Column {
                    cost: inlet.cost * unit,
                    bounds: (0.0, 2.0 * most / unit),
                    entries,
                });
            }
        }
        if let Some(row) = share {
            let unit = [unit_load, node.min_load, in_reach]
                .into_iter()
                .find(|&it| it > 0.0)
                .unwrap_or(1.0);
            // A minimum beyond reach leaves the row with no solution, and need not be huge for that.
            let least = node.min_load.min(2.0 * in_reach + unit);
            let most = node.capacity.min(in_reach).max(least);
            self.columns.push(Column {
                cost: 0.0,
                bounds: (least / unit, most / unit),
                entries: vec![(row, unit)],
            });
            self.is_limited[facility] = true;
        }
    }

    fn add_slacks(&mut self, request: &Request) {
        let Request { layout, case, .. } = *request;
        for (gauge, meter) in (1..).zip(&layout.network.meters) {
            let of_clients = layout.commodities.iter().zip(&layout.needs[case]);
            let of_clients: f64 = of_clients
                .map(|(it, needs)| needs.total * it.scales[gauge] * it.table.largest[gauge])
                .sum();
            let entries = self
                .columns
                .iter()
                .flat_map(|column| column.entries.iter().map(move |it| (it, column.bounds.1)));
            let upstream: f64 = entries
                .filter(|(it, _)| it.0 == meter.rows.start)
                .map(|(it, most)| it.1.abs() * most)
                .sum();
            let unit = Some(
                of_clients.max(upstream / self.columns.len().max(1) as f64)
                    / layout.order.len() as f64,
            )
            .filter(|it| it.is_normal())
            .unwrap_or(1.0);
            for row in meter.rows.clone() {
                let reach = 2.0 * (of_clients + upstream + self.sides[row].abs()) + unit;
                self.columns.push(Column {
                    cost: 0.0,
                    bounds: (0.0, reach / unit),
                    entries: vec![(row, -unit)],
                });
                self.boxed.push(Boxed { row, unit, reach });
            }
        }
        self.boxed.sort_unstable_by_key(|it| it.row);
    }

    /// A box round the prices of `hint`, which reaches `share` of its premiums to each side.
    pub(super) fn first_box(&self, request: &Request, hint: &Hint, share: f64) -> PriceBox {
        let (layout, mut centre) = (request.layout, vec![0.0; self.sides.len()]);
        let mut widths = centre.clone();
        centre[..hint.tolls.len()].copy_from_slice(&hint.tolls);
        widths.iter_mut().zip(&hint.toll_speeds).for_each(|(width, speed)| *width = share * speed);
        let is_any_limited = self.is_limited.contains(&true);
        for (product, routes) in self.routes.iter().enumerate() {
            for &facility in request.open {
                let Some(row) = self.outlets[product][facility] else { continue };
                let is_free = !self.is_limited[facility]
                    && (routes[facility].inlet.is_none() || !is_any_limited);
                let (is_known, least) = (is_free && hint.tolls.is_empty(), routes[facility].price);
                let hinted = Some(hint.outlets[facility * layout.product_count() + product])
                    .filter(|it| it.is_finite() && !is_known);
                let may_be_less =
                    !hint.tolls.is_empty() || layout.network.nodes[facility].min_load > 0.0;
                centre[row] = hinted
                    .map_or(least, |price| if may_be_less { price } else { price.max(least) });
                widths[row] = share
                    * hint.premiums[product].max(0.01 * centre[row].abs())
                    * if is_known { KNOWN_WIDTH } else { 1.0 };
            }
        }
        for link in &self.links {
            let Column { cost, entries, .. } = &self.columns[link.column];
            let ((intake, unit), others) =
                (entries[entries.len() - 1], &entries[..entries.len() - 1]);
            let price =
                (cost - others.iter().map(|&(row, it)| centre[row] * it).sum::<f64>()) / unit;
            centre[intake] = if widths[intake] == 0.0 { price } else { centre[intake].min(price) };
            widths[intake] = -1.0;
        }
        widths.iter_mut().for_each(|width| *width = width.max(0.0));
        self.boxed.iter().for_each(|it| {
            widths[it.row] = widths[it.row].max(1e-6 * centre[it.row].abs()).max(1e-30)
        });
        PriceBox { centre, widths }
    }

    /// Adds to each price its `change`, within the box.
    pub(super) fn move_centre(&self, prices: &mut PriceBox, changes: &[f64]) {
        for ((price, &width), &change) in prices.centre.iter_mut().zip(&prices.widths).zip(changes)
        {
            *price += if width > 0.0 { change.clamp(-width, width) } else { change };
        }
    }

    /// The bound at `prices`, which must be in the box that the shortlist is for.
    pub(super) fn bound(&self, shortlist: &Shortlist, prices: &[f64]) -> DualBound {
        let (mut sum, mut size, mut widening) = (Sum::default(), 0.0, 0.0);
        let priced = |cost: f64, entries: &[(usize, f64)]| {
            let terms = entries.iter().map(|&(row, coefficient)| prices[row] * coefficient);
            (cost - terms.clone().sum::<f64>(), cost.abs() + terms.map(f64::abs).sum::<f64>())
        };
        for choice in &shortlist.choices {
            let sources = shortlist.sources[choice.sources.clone()].iter();
            let least = sources
                .map(|it| priced(it.cost, shortlist.entries_of(it)))
                .reduce(|a, b| if b.0 < a.0 { b } else { a });
            let (reduced, own_size) = least.unwrap_or_default();
            sum += reduced;
            size += own_size;
        }
        for Column { cost, bounds, entries } in &self.columns {
            let (reduced, own_size) = priced(*cost, entries);
            let value = if reduced < ROUNDING * own_size { bounds.1 } else { bounds.0 };
            sum += (reduced * bounds.0).min(reduced * bounds.1);
            (size, widening) =
                (size + own_size * value, widening + TOLERANCE * (reduced * value).abs());
        }
        for (row, (side, price)) in self.sides.iter().zip(prices).enumerate() {
            sum += side * price;
            size += (side * price).abs();
            widening += self.tolerances.get(row).map_or(0.0, |tolerance| tolerance * price.abs());
        }
        let rounding = ROUNDING * size;
        let value =
            Some(sum.value() - rounding).filter(|it| it.is_finite()).unwrap_or(f64::NEG_INFINITY);
        DualBound { value, rounding, widening }
    }
}
