//! The table of lanes between suppliers, sites and clients.

mod columns;
mod ends;
mod figures;

use std::borrow::Cow;
use std::collections::{BTreeMap, HashSet};
use std::ops::Range;

use fl_core::ndarray::Array2;
use fl_core::{Distances, Lanes, Leg};

use super::demand::{ALL, Demand, Names};
use super::handling;
use super::list::List;
use super::listing;
use super::places::Space;
use super::reading::Reading;
use super::units::Units;
use crate::columns::role::{FROM, PRODUCT, TO};
use crate::columns::{Columns, Index, Named, Table};
use crate::error::{listed, quoted};
use crate::file::folded;
use crate::{Error, Unit};
use ends::Ends;
use figures::Figures;

/// The table of `--lanes`, and the columns that are named in it.
pub(super) fn open(reading: &mut Reading) -> Result<Option<(Table, Named)>, Error> {
    let Some(path) = &reading.request.lanes else { return Ok(None) };
    let named = Named::parse("--lane-columns", &reading.request.lane_columns, &columns::ROLES)?;
    Ok(Some((listing::open(path, &named, &columns::ROLES, reading)?, named)))
}

/// A table of lanes, in its own ids.
pub(super) struct LaneTable<'a> {
    columns: Columns<'a>,
    figures: Figures,
}

/// The lanes in the lists' positions.
pub(super) struct Network {
    pub(super) tables: BTreeMap<(Leg, Option<usize>), Lanes>,
    pub(super) unit: Option<Unit>,
    /// Whether every distance is a straight line between coordinates.
    pub(super) is_measured: bool,
}

/// A row, and the first positions of its start and of its end with the numbers of their sizes.
#[derive(Clone, Copy)]
struct Placed {
    firsts: [u32; 2],
    counts: [u32; 2],
    row: u32,
}

impl Placed {
    fn span(self, end: usize) -> Range<usize> {
        self.firsts[end] as usize..(self.firsts[end] + self.counts[end]) as usize
    }
}

impl<'a> LaneTable<'a> {
    pub(super) fn read(
        (table, named): &'a (Table, Named),
        reading: &mut Reading,
    ) -> Result<Self, Error> {
        let (columns, measures) = columns::choose(table, named, reading)?;
        let figures = Figures::read(&columns, &measures, reading)?;
        reading.has_products |=
            columns.get(&PRODUCT).is_some_and(|at| table.sample(at).next().is_some());
        reading.measures_lanes = figures.lacks_distances();
        Ok(Self { columns, figures })
    }

    pub(super) fn refuse_conditions(&self, demand: &Demand) -> Result<(), Error> {
        columns::refuse_conditions(&self.columns, demand)
    }

    /// The unit of the distances that the table gives.
    pub(super) fn unit(&self) -> Option<Unit> {
        self.figures.unit
    }

    /// The places that lanes leave, and those that they only reach.
    pub(super) fn places(&self) -> Result<[Vec<Cow<'a, str>>; 2], Error> {
        let table = self.columns.table;
        let ids = |role| {
            let column = listing::needed(&self.columns, role)?;
            let rows = listing::ids(table, column)?.first_rows;
            let ids = rows.into_iter().map(|row| table.cell(row, column).text);
            let mut seen = HashSet::new();
            Ok::<_, Error>(Vec::from_iter(
                ids.filter(|id| seen.insert(folded(id))).map(Cow::Borrowed),
            ))
        };
        let (starts, mut ends) = (ids(&FROM)?, ids(&TO)?);
        let index = Index::of_first(starts.iter().map(|id| &**id));
        ends.retain(|id| index.get(id).is_none());
        Ok([starts, ends])
    }

    /// `lists` are the sites and the clients, and the suppliers if there are any.
    pub(super) fn join(
        mut self,
        lists: &[&List],
        products: &Names,
        (units, space): (&mut Units, &Space),
        reading: &mut Reading,
    ) -> Result<Network, Error> {
        let table = self.columns.table;
        let goods = self.columns.get(&PRODUCT).map(|at| handling::positions(products, table, at));
        let goods = goods.transpose()?.unwrap_or_default();
        let product = |row: usize| goods.get(row).filter(|&&at| at != ALL).map(|&at| at as usize);
        self.figures.convert(units, |row| product(row).is_some(), reading)?;

        let finders = Vec::from_iter(lists.iter().map(|list| list.finder(reading)));
        let ends = Ends::new(&self.columns, &finders)?;
        let mut groups: BTreeMap<_, Vec<Placed>> = BTreeMap::new();
        let mut entering = Vec::new();
        for row in 0..table.len() {
            let Some((leg, spans)) = ends.of(row)? else { continue };
            if leg == Leg::Transfer && lists.len() == 2 && !spans[1].is_empty() {
                entering.push((spans[1].start, row));
            }
            let firsts = spans.each_ref().map(|span| span.start as u32);
            let placed =
                Placed { firsts, counts: spans.map(|span| span.len() as u32), row: row as u32 };
            if !placed.counts.contains(&0) {
                groups.entry((leg, product(row))).or_default().push(placed);
            }
        }
        for lanes in groups.values_mut() {
            self.drop_repeats(lanes, &ends)?;
        }
        self.drop_closed(&mut groups, &ends)?;
        refuse_cut_off(table, lists[0], &entering, &groups)?;
        warn_of_idle(table, lists, &groups, reading);
        let costs = &self.figures.costs;
        let is_priced = |lane: &Placed| costs.get(lane.row as usize).is_some_and(|it| !it.is_nan());
        if reading.options.rate.is_some() && groups.values().flatten().all(is_priced) {
            reading.warn(format!(
                "{}: every lane has a cost, so --rate plays no part",
                table.grid.name
            ));
        }

        let sides = |leg: Leg| {
            [
                lists[if leg.is_from_supplier() { 2 } else { 0 }],
                lists[usize::from(leg.is_to_client())],
            ]
        };
        let lanes = groups.iter().flat_map(|(&(leg, _), lanes)| {
            lanes.iter().map(move |lane| {
                let point = |end: usize| sides(leg)[end].point(lane.firsts[end] as usize);
                (lane.row as usize, leg, point(0).zip(point(1)))
            })
        });
        let is_measured = self.figures.fill_distances(lanes, (table, &ends), space, reading)?;
        let lanes = |((leg, product), lanes): ((Leg, _), Vec<Placed>)| {
            let shape = sides(leg).map(List::len);
            let of = |values: &[f64]| tabulated(shape, &lanes, values);
            let Figures { distances, costs, measures, .. } = &self.figures;
            let lanes = Lanes {
                distances: of(distances)
                    .unwrap_or_else(|| Distances::sparse(shape[0], shape[1], [])),
                costs: of(costs),
                measures: measures.iter().map(|values| of(values)).collect(),
            };
            ((leg, product), lanes)
        };
        Ok(Network {
            tables: groups.into_iter().map(lanes).collect(),
            unit: self.unit(),
            is_measured,
        })
    }

    /// Sorts the lanes of one leg and product. An exact repeat is no doubt.
    fn drop_repeats(&self, lanes: &mut Vec<Placed>, ends: &Ends) -> Result<(), Error> {
        lanes.sort_unstable_by_key(|lane| (lane.firsts, lane.row));
        let rows = lanes.windows(2).filter(|two| two[0].firsts == two[1].firsts);
        let mut rows = rows.map(|two| [two[0].row as usize, two[1].row as usize]);
        if let Some([above, row]) = rows.find(|&rows| self.figures.differ(rows)) {
            let (table, lane) = (self.columns.table, ends.name(row));
            let cause =
                format!("{lane} is repeated from {}, with other figures", table.label(above));
            return Err(table.error(row, cause));
        }
        lanes.dedup_by_key(|lane| lane.firsts);
        Ok(())
    }

    /// Leaves out the lanes that are marked as having no route.
    fn drop_closed(
        &self,
        groups: &mut BTreeMap<(Leg, Option<usize>), Vec<Placed>>,
        ends: &Ends,
    ) -> Result<(), Error> {
        let is_closed = |lane: &Placed| self.figures.is_closed(lane.row as usize);
        for (&(leg, _), lanes) in groups.iter().filter(|((_, product), _)| product.is_some()) {
            let shared = groups.get(&(leg, None)).map_or(&[][..], Vec::as_slice);
            let is_shared = |lane: &Placed| {
                let found = shared.binary_search_by_key(&lane.firsts, |it| it.firsts);
                found.is_ok_and(|at| !is_closed(&shared[at]))
            };
            if let Some(lane) = lanes.iter().find(|lane| is_closed(lane) && is_shared(lane)) {
                let row = lane.row as usize;
                return Err(self.columns.table.error(row, format_args!(
                    "{} is closed to this product, but open to all in another row; give it a row \
                     for each product that may take it",
                    ends.name(row)
                )));
            }
        }
        groups.values_mut().for_each(|lanes| lanes.retain(|lane| !is_closed(lane)));
        groups.retain(|_, lanes| !lanes.is_empty());
        Ok(())
    }
}

/// Without suppliers, a site that lost all of its `entering` lanes would make its own goods.
fn refuse_cut_off(
    table: &Table,
    sites: &List,
    entering: &[(usize, usize)],
    groups: &BTreeMap<(Leg, Option<usize>), Vec<Placed>>,
) -> Result<(), Error> {
    let mut is_entered = vec![false; sites.len()];
    let transfers = groups.iter().filter(|((leg, _), _)| *leg == Leg::Transfer);
    transfers.flat_map(|(_, lanes)| lanes).for_each(|lane| is_entered[lane.span(1)].fill(true));
    let Some(&(site, row)) = entering.iter().find(|(site, _)| !is_entered[*site]) else {
        return Ok(());
    };
    Err(table.error(row, format_args!(
        "every lane into {} is closed, so it would make its own goods; if it does, delete those \
         lanes, and if not, list the places that do in --suppliers",
        quoted(&sites.ids[site])
    )))
}

fn warn_of_idle(
    table: &Table,
    lists: &[&List],
    groups: &BTreeMap<(Leg, Option<usize>), Vec<Placed>>,
    reading: &mut Reading,
) {
    for (is_supplier, list) in [false, true].into_iter().zip(lists.iter().step_by(2)) {
        let mut is_left = vec![false; list.len()];
        let own = groups.iter().filter(|((leg, _), _)| leg.is_from_supplier() == is_supplier);
        own.flat_map(|(_, lanes)| lanes).for_each(|lane| is_left[lane.span(0)].fill(true));
        let mut idle =
            Vec::from_iter(list.ids.iter().zip(is_left).filter(|it| !it.1).map(|it| it.0));
        idle.dedup();
        if !idle.is_empty() {
            let (name, noun, idle) = (&table.grid.name, list.side.noun(), listed(idle, 5));
            reading.warn(format!("{name}: no lane leaves the {noun} {idle}"));
        }
    }
}

/// The `values` of the lanes' rows by start and end, unless all are empty.
fn tabulated([starts, ends]: [usize; 2], lanes: &[Placed], values: &[f64]) -> Option<Distances> {
    let given = lanes.iter().filter_map(|lane| Some((lane, *values.get(lane.row as usize)?)));
    let cells = given.filter(|(_, value)| !value.is_nan()).flat_map(|(lane, value)| {
        lane.span(0).flat_map(move |from| lane.span(1).map(move |to| (from, to, value)))
    });
    match cells.clone().count() {
        0 => None,
        count if 2 * count < starts.saturating_mul(ends) => {
            Some(Distances::sparse(starts, ends, cells))
        }
        _ => {
            let mut matrix = Array2::from_elem((starts, ends), f64::INFINITY);
            cells.for_each(|(from, to, value)| matrix[(from, to)] = value);
            Some(Distances::dense(matrix))
        }
    }
}
