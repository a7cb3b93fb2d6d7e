//! Demand by period, future and product: from a table of its own, or from the clients' table.

pub(super) mod across;
mod columns;
mod mentions;
mod names;
mod order;
mod rows;
mod terms;

use std::borrow::Cow;

use fl_core::{Future, Period, ProblemBuilder, Product};

use super::list::List;
use super::listing;
use super::reading::Reading;
use super::roster::Roster;
use crate::columns::role::{CLIENT, DEMAND, FUTURE, ID, PERIOD, PRODUCT, WEIGHT};
use crate::columns::{Columns, Distinct, Named, Role, Stated, Table, is_total, total_cause};
use crate::error::{listed, quoted};
use crate::{Error, Note};
use across::Across;
use columns::{amounts, choose};
pub(super) use names::{ALL, Names};
use rows::Rows;
use terms::Terms;

/// What tells one table of demand from another.
pub(super) const AXES: [Role; 3] = [PERIOD, FUTURE, PRODUCT];
const ROLES: [Role; 5] = [CLIENT, PERIOD, DEMAND, FUTURE, PRODUCT];

pub(super) struct Demand<'a> {
    /// The periods, the futures and the products.
    terms: [Terms; 3],
    /// `None` if the clients' table gives one demand for each client.
    rows: Option<Rows<'a>>,
}

/// The table of `--demand`, and the columns that are named in it.
pub(super) fn open(reading: &mut Reading) -> Result<Option<(Table, Named)>, Error> {
    let Some(path) = &reading.request.demand else { return Ok(None) };
    let named = Named::parse("--demand-columns", &reading.request.demand_columns, &ROLES)?;
    Ok(Some((listing::open(path, &named, &ROLES, reading)?, named)))
}

impl<'a> Demand<'a> {
    pub(super) fn read(
        own: Option<&'a (Table, Named)>,
        clients: Option<&Roster<'a>>,
        reading: &mut Reading,
    ) -> Result<Self, Error> {
        let request = reading.request;
        let mut terms: [Terms; 3] = Default::default();
        for (axis, path) in
            [&request.periods, &request.futures, &request.products].iter().enumerate()
        {
            if let Some(path) = path {
                terms[axis] = Terms::read(path, &terms::ROLES[axis], reading)?;
            }
        }
        let mut demand = Self { terms, rows: None };
        if let Some((table, named)) = own {
            let (columns, across) = choose(table, named, clients, reading)?;
            demand.read_rows(&columns, &across, columns.get(&CLIENT), reading)?;
        } else if let Some(roster) = clients.filter(|roster| roster.is_sliced()) {
            columns::refuse_terms(&roster.columns, &roster.across)?;
            demand.read_rows(&roster.columns, &roster.across, roster.columns.get(&ID), reading)?;
        }
        demand.refuse_misfits(clients, reading)?;
        Ok(demand)
    }

    fn read_rows(
        &mut self,
        columns: &Columns<'a>,
        across: &Across,
        id: Option<usize>,
        reading: &mut Reading,
    ) -> Result<(), Error> {
        let table = columns.table;
        let clients =
            id.map_or_else(|| Ok(Distinct::of(0..table.len())), |id| listing::ids(table, id))?;
        let id_of = |&row: &usize| {
            id.map_or_else(|| table.default_id(row), |id| Cow::Borrowed(table.cell(row, id).text))
        };
        let ids = Vec::from_iter(clients.first_rows.iter().map(id_of));
        let lacks_axis =
            |row| AXES.iter().filter_map(|it| columns.get(it)).any(|at| table.is_empty(row, at));
        if let Some((id, &row)) =
            ids.iter().zip(&clients.first_rows).find(|it| is_total(it.0) && lacks_axis(*it.1))
        {
            return Err(table.error(row, total_cause(id)));
        }
        let mut positions: [Vec<u32>; 3] = Default::default();
        for (axis, role) in AXES.iter().enumerate() {
            if let Some(column) = columns.get(role).filter(|&at| table.sample(at).next().is_some())
            {
                positions[axis] = self.positions_in(table, column, axis)?;
            }
        }
        let periods = self.periods_across(table, across)?;
        let wanted = across.iter().map(|&(_, column)| column).chain(columns.get(&DEMAND));
        let (amounts, stated) = amounts(columns, &Vec::from_iter(wanted), reading)?;
        let amounts =
            amounts.into_iter().enumerate().map(|(at, it)| (periods.get(at).copied(), it));
        self.rows =
            Some(Rows { table, ids, clients, positions, amounts: amounts.collect(), stated });
        Ok(())
    }

    /// Each row's period, future or product. Their names are the column's, unless a table lists them.
    fn positions_in(
        &mut self,
        table: &Table,
        column: usize,
        axis: usize,
    ) -> Result<Vec<u32>, Error> {
        let (terms, role) = (&mut self.terms[axis], &AXES[axis]);
        if terms.names.is_empty() {
            let mut names = Names::in_column(table, column)?;
            if *role == PERIOD {
                let (order, is_sure) = order::natural(&names.all);
                if !is_sure && !order.is_sorted() {
                    return Err(table.grid.error(format_args!(
                        "the names {} do not show the order of the periods; list them from first \
                         to last in a table with the column period, and give it to --periods",
                        listed(&names.all, 8)
                    )));
                }
                names = names.in_order(&order);
            }
            *terms = Terms::of_names(names);
        }
        let positions = terms.names.of_rows(table, column, role)?;
        match positions.iter().position(|&at| at == ALL) {
            Some(row) if *role == PRODUCT => Err(table.error(row, "the product is empty")),
            None if *role != PRODUCT => {
                refuse_unused(terms, role, &positions, table).map(|()| positions)
            }
            _ => Ok(positions),
        }
    }

    /// The period of each column. Where their names do not show an order, the columns do.
    fn periods_across(&mut self, table: &Table, across: &Across) -> Result<Vec<u32>, Error> {
        if across.is_empty() {
            return Ok(Vec::new());
        }
        let (terms, mut own) = (&mut self.terms[0], Names::from(&table.grid.name));
        for (at, (name, column)) in across.iter().enumerate() {
            let first = across[own.admit(name) as usize].1;
            if own.len() == at {
                let [one, other] = [first, *column].map(|column| table.title(column));
                let cause = format!("the columns {one} and {other} are for the same period");
                return Err(table.grid.error(cause));
            }
        }
        if terms.names.is_empty() {
            across::refuse_twins(table, across)?;
            let (order, is_sure) = order::natural(&own.all);
            *terms = Terms::of_names(if is_sure { own.in_order(&order) } else { own });
        }
        let find = |(name, _): &(String, usize)| {
            terms
                .names
                .position(name)
                .ok_or_else(|| table.grid.error(terms.names.lacks(&PERIOD, name)))
        };
        let periods: Vec<u32> = across.iter().map(find).collect::<Result<_, _>>()?;
        refuse_unused(terms, &PERIOD, &periods, table).map(|()| periods)
    }

    fn refuse_misfits(&self, clients: Option<&Roster>, reading: &mut Reading) -> Result<(), Error> {
        let lacks = |axis: usize| self.rows.as_ref().is_none_or(|it| it.positions[axis].is_empty());
        for (axis, most) in [(1, 1), (2, 0)] {
            let (names, noun) = (&self.terms[axis].names, AXES[axis].name);
            if names.len() > most && lacks(axis) {
                let cause =
                    format!("the demand has no column {noun}, so it is the same for all of these");
                return Err(Error::at(&names.source, cause));
            }
        }
        if let [first, .., last] = &self.terms[0].names.all[..] {
            let (count, [first, last]) = (self.period_count(), [first, last].map(|it| quoted(it)));
            let is_even = lacks(0) && !reading.request.periods_across;
            let demand = if is_even { ", with the same demand in each" } else { "" };
            let text = format!("there are {count} periods, from {first} to {last}{demand}");
            reading.notes.push(Note::remark(text));
        }
        let weights = clients.and_then(|roster| Some((roster.table, roster.columns.get(&WEIGHT)?)));
        match weights.filter(|_| self.is_sliced()) {
            Some((table, column)) => Err(table.grid.error(format_args!(
                "the column {} gives weights, but a demand by period, future or product is its own \
                 weight; to leave it out, give {}",
                table.title(column),
                table.ignoring(&[column])
            ))),
            None => Ok(()),
        }
    }

    /// The clients that have rows, if there is a table of demand.
    pub(super) fn client_ids(&self) -> Option<Vec<Cow<'a, str>>> {
        self.rows.as_ref().map(|rows| rows.ids.clone())
    }

    pub(super) fn is_sliced(&self) -> bool {
        self.rows.as_ref().is_some_and(Rows::is_sliced)
    }

    pub(super) fn period_count(&self) -> usize {
        self.terms[0].names.len()
    }

    pub(super) fn products(&self) -> &Names {
        &self.terms[2].names
    }

    /// What the amounts are counted in, and what the products' loads are.
    pub(super) fn stated(&self) -> [Option<&Stated>; 2] {
        [self.rows.as_ref().and_then(|rows| rows.stated.as_ref()), self.terms[2].stated.as_ref()]
    }

    pub(super) fn give_to(&self, clients: &mut List, reading: &mut Reading) -> Result<(), Error> {
        if let Some(rows) = &self.rows {
            let sums = rows.sums(&self.terms, clients, reading)?;
            clients.take_demands(sums, rows.is_sliced());
        }
        Ok(())
    }

    /// `amounts` are the clients', by slice, or empty if each slice has the clients as they are.
    pub(super) fn add_to(&self, problem: ProblemBuilder, amounts: Vec<Vec<f64>>) -> ProblemBuilder {
        let [periods, futures, products] = &self.terms;
        let problem = problem
            .periods(periods.iter().map(|(name, weight)| Period::new(name).with_weight(weight)))
            .futures(futures.iter().map(|(name, probability)| Future::new(name, probability)))
            .products(products.iter().map(|(name, load)| Product::new(name, load)));
        if amounts.is_empty() { problem } else { problem.demands(amounts) }
    }
}

/// A period or future that no demand names would be planned for as one in which nothing is wanted.
fn refuse_unused(terms: &Terms, role: &Role, used: &[u32], table: &Table) -> Result<(), Error> {
    let mut is_used = vec![false; terms.names.len()];
    used.iter().for_each(|&at| is_used[at as usize] = true);
    let Some(at) = is_used.iter().position(|is_used| !is_used) else { return Ok(()) };
    let (noun, name, source) = (role.name, quoted(&terms.names.all[at]), &table.grid.name);
    let cause =
        format!("the {noun} {name} is not in {source}; if it has no demand, add a 0 for it there");
    Err(Error::at(&terms.places[at], cause))
}
