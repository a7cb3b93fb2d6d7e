//! Tables on their way out. Ids leave as positions, so that Python can give them their own types.

use std::borrow::Cow;
use std::collections::HashMap;

use fl_core::{Point, Problem};
use fl_io::{Entry, Sheet};
use pyo3::prelude::*;

use crate::buffers::Array;

#[derive(IntoPyObject)]
pub(crate) struct Sheets {
    /// By `site`, `client` and `supplier`.
    rosters: HashMap<&'static str, Roster>,
    is_geographic: bool,
    /// Each one's headings and columns, by its name.
    sheets: HashMap<String, Vec<(String, Cells)>>,
}

#[derive(IntoPyObject)]
struct Roster {
    ids: Vec<String>,
    /// Each one's x and y in turn.
    places: Option<Array>,
}

#[derive(IntoPyObject)]
pub(crate) enum Cells {
    Numbers(Array),
    Texts(Vec<Option<String>>),
    /// A roster's name, and positions in it.
    Ids(&'static str, Array),
}

impl Sheets {
    pub(crate) fn new(problem: &Problem, sheets: &[Sheet]) -> Self {
        let places = problem.locations();
        let sites = (0..problem.site_count()).map(|site| problem.site_id(site));
        let clients = (0..problem.client_count()).map(|client| problem.client_id(client));
        let suppliers = (0..problem.suppliers().len()).map(|one| problem.supplier_id(one));
        let rosters = HashMap::from([
            ("site", Roster::new(sites, places.map(|places| places.sites))),
            ("client", Roster::new(clients, places.map(|places| places.clients))),
            ("supplier", Roster::new(suppliers, problem.supplier_locations())),
        ]);
        let columns = |sheet: &Sheet| {
            let cells = |(column, heading): (usize, &String)| {
                let side = match &**heading {
                    "id" | "from" | "to" => "site",
                    side => side,
                };
                let entries = (0..sheet.row_count()).map(|row| sheet.entry(row, column));
                let ids = rosters.get_key_value(side).and_then(|(&side, roster)| {
                    Some(Cells::Ids(side, roster.positions(entries.clone())?))
                });
                (heading.clone(), ids.unwrap_or_else(|| Cells::plain(entries)))
            };
            (sheet.name().to_owned(), sheet.headings().iter().enumerate().map(cells).collect())
        };
        let sheets = sheets.iter().map(columns).collect();
        Self { rosters, is_geographic: places.is_some_and(|places| places.is_geographic), sheets }
    }
}

/// Each column after its heading, with ids as text.
pub(crate) fn plain_columns(sheet: &Sheet) -> Vec<(String, Cells)> {
    let cells =
        |column| Cells::plain((0..sheet.row_count()).map(move |row| sheet.entry(row, column)));
    sheet.headings().iter().cloned().zip((0..).map(cells)).collect()
}

impl Roster {
    fn new<'a>(ids: impl Iterator<Item = Cow<'a, str>>, places: Option<&[Point]>) -> Self {
        let axes = |points: &[Point]| Array::of_numbers(points.iter().flat_map(|at| [at.x, at.y]));
        Self { ids: ids.map(Cow::into_owned).collect(), places: places.map(axes) }
    }

    /// `None` unless every entry is one of the ids.
    fn positions<'a>(&self, entries: impl Iterator<Item = Entry<'a>>) -> Option<Array> {
        let (mut index, mut last) = (None::<HashMap<&str, usize>>, 0);
        let position = |entry| {
            let Entry::Text(id) = entry else { return None };
            // Most columns run through their roster in order, and so need no index.
            let near = (last..last + 2).find(|&at| self.ids.get(at).is_some_and(|own| *own == id));
            let indexed = || self.ids.iter().map(String::as_str).zip(0..).collect();
            last = near.or_else(|| index.get_or_insert_with(indexed).get(&*id).copied())?;
            Some(last)
        };
        let positions: Option<Vec<usize>> = entries.map(position).collect();
        Some(Array::of_positions(positions?.into_iter()))
    }
}

impl Cells {
    fn plain<'a>(entries: impl Iterator<Item = Entry<'a>> + Clone) -> Self {
        if entries.clone().any(|entry| matches!(entry, Entry::Text(_))) {
            let text = |entry| match entry {
                Entry::Text(text) => Some(Cow::into_owned(text)),
                Entry::Number(figure) => Some(figure.to_string()),
                _ => None,
            };
            return Self::Texts(entries.map(text).collect());
        }
        let figure = |entry| if let Entry::Number(figure) = entry { figure } else { f64::NAN };
        Self::Numbers(Array::of_numbers(entries.map(figure)))
    }
}
