//! What is kept of the user's own tables: the client columns that the problem carries, and the rows
//! behind each site and client, for the results.

use std::sync::Arc;

use fl_core::ClientColumn;
use foldhash::HashMap;

use super::list::List;
use super::places::Places;
use super::reading::Reading;
use super::roster::{self, Roster};
use super::zones::{self, ZONE};
use crate::Error;
use crate::columns::{Distinct, Side, Table, role};
use crate::error::quoted;
use crate::file::folded;
use crate::records::{Records, Rows, Source};

/// What is gathered while the tables are read.
#[derive(Default)]
pub(super) struct Own {
    /// Every table that lists places.
    pub(super) tables: Vec<Arc<Table>>,
    sources: Vec<(Side, Source)>,
    /// With a cell for each row of the clients' table.
    pub(super) columns: Vec<ClientColumn>,
    /// Where the table has those, but for the zones.
    kept: Vec<usize>,
    /// Each row that was summed into a square, with the row that stands for the square.
    pub(super) squares: Vec<(usize, usize)>,
}

impl Reading<'_> {
    /// Reads the columns that the options name.
    pub(super) fn keep_columns(&mut self, clients: Option<&mut Roster>) -> Result<(), Error> {
        let has_zones = self.request.zones.is_some();
        let wanted = &self.options.later.client_columns;
        let mut wanted = wanted.iter().filter(|(_, name)| !has_zones || folded(name) != ZONE);
        let Some(Roster { table, columns, .. }) = clients else {
            let flag = wanted.next().map(|it| it.0).or(has_zones.then_some("--zones"));
            return flag
                .map_or(Ok(()), |flag| Err(Error::Usage(format!("{flag} needs --clients"))));
        };
        for (flag, name) in wanted {
            if self.own.columns.iter().any(|column| column.name() == name) {
                continue;
            }
            let advice = if folded(name) == ZONE { "; --zones LAYER gives one" } else { "" };
            let column = columns.keep(flag, name).map_err(|error| error.and(advice))?;
            table.refuse_merged(&[column])?;
            self.own.kept.push(column);
            // "North" and "north" are one district, as they would be one group of sites.
            let Distinct { first_rows, positions } = Distinct::in_column(table, column);
            let texts = first_rows.iter().map(|&row| table.cell(row, column).text);
            let mut known = HashMap::default();
            let texts =
                Vec::from_iter(texts.map(|text| *known.entry(folded(text)).or_insert(text)));
            let cells = positions.iter().map(|&position| texts[position as usize]);
            self.own.columns.push(ClientColumn::new(name, cells));
        }
        Ok(())
    }

    /// Keeps a table with its places, once their system is known.
    pub(super) fn keep_table(
        &mut self,
        roster: &Roster,
        places: Option<&mut Places>,
    ) -> Result<(), Error> {
        let table = self.own.tables.iter().find(|&table| std::ptr::eq(&**table, roster.table));
        let Some(table) = table.cloned() else { return Ok(()) };
        let roles = roster::roles(roster.side).into_iter();
        let roles = roles.filter_map(|role| Some((role, roster.columns.get(&role)?)));
        // A district's code is text, as a name is.
        let kept = self.own.kept.iter().filter(|_| roster.side == Side::Client);
        let roles = roles.chain(kept.map(|&column| (role::NAME, column))).collect();
        let (places, mark) = (places.map(Places::take_own), self.request.decimal_mark);
        let source = Source { table, roles, mark, places };
        if let Some(layer) = self.sources.zones.as_ref().filter(|_| roster.side == Side::Client) {
            self.own.columns.push(zones::column(layer, &source, &mut self.notes)?);
        }
        self.own.sources.push((roster.side, source));
        Ok(())
    }

    /// The finished clients' columns, and the rows behind the sites and the clients.
    pub(super) fn records(
        &mut self,
        sites: &List,
        clients: &List,
    ) -> Result<(Vec<ClientColumn>, Records), Error> {
        let own = std::mem::take(&mut self.own);
        let of_clients = own.rows_of_clients(clients);
        let columns = own.columns.iter().map(|column| agreed(column, &of_clients, clients));
        let columns = columns.collect::<Result<_, _>>()?;
        let mut records = Records { zones: self.sources.zones.clone(), ..Records::default() };
        let mut of_clients = Some(of_clients);
        for (side, source) in own.sources {
            match side {
                Side::Site => records.sites.push((rows_of_sites(sites, &source), source)),
                Side::Client => records.clients = of_clients.take().map(|rows| (rows, source)),
                Side::Supplier => {}
            }
        }
        Ok((columns, records))
    }
}

impl Own {
    fn rows_of_clients(&self, clients: &List) -> Rows {
        let Some(roster) = clients.roster else { return Rows::new(clients.len(), Vec::new()) };
        let mut owners = vec![None; roster.table.len()];
        for client in 0..clients.len() {
            clients
                .row_in(client, roster.table)
                .into_iter()
                .for_each(|row| owners[row] = Some(client as u32));
        }
        self.squares.iter().for_each(|&(row, heaviest)| owners[row] = owners[heaviest]);
        if roster.may_repeat {
            let ids = roster.ids();
            let Distinct { first_rows, positions } = Distinct::of(ids.iter().map(|id| &**id));
            for (row, position) in positions.into_iter().enumerate() {
                owners[row] = owners[first_rows[position as usize]];
            }
        }
        let pairs = owners.into_iter().zip(0..).filter_map(|(owner, row)| Some((owner?, row)));
        Rows::new(clients.len(), pairs.collect())
    }
}

/// An existing site that is also a candidate has a row in both tables.
fn rows_of_sites(sites: &List, source: &Source) -> Rows {
    let candidates = sites.roster.filter(|roster| std::ptr::eq(roster.table, &*source.table));
    let index = candidates.map(Roster::index);
    let row = |site: usize| {
        sites.row_in(site, &source.table).or_else(|| index.as_ref()?.exactly(&sites.ids[site]))
    };
    let pairs = (0..sites.len()).filter_map(|site| Some((site as u32, row(site)? as u32)));
    Rows::new(sites.len(), pairs.collect())
}

/// The value of each client, on which its rows must agree.
fn agreed(column: &ClientColumn, rows: &Rows, clients: &List) -> Result<ClientColumn, Error> {
    let value = |client: usize| {
        let mut values = rows.of(client).map(|row| column.value(row)).filter(|it| !it.is_empty());
        let first = values.next().unwrap_or_default();
        let Some(other) = values.find(|&other| other != first) else { return Ok(first) };
        let [id, name, first, other] =
            [&*clients.ids[client], column.name(), first, other].map(quoted);
        let cause = format!("the rows of the client {id} have {first} and {other} as their {name}");
        Err(clients.error(client, cause))
    };
    let values = (0..clients.len()).map(value).collect::<Result<Vec<_>, _>>()?;
    Ok(ClientColumn::new(column.name(), values))
}
