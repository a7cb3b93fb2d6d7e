//! The user's own columns, beside those of a result.

use std::rc::Rc;

use foldhash::HashSet;

use super::{Rows, Source};
use crate::columns::role::{FUTURE, GEOMETRY, LAT, LON, PERIOD, PRODUCT, X, Y};
use crate::columns::{Figures, Kind, Role};
use crate::file::folded;
use crate::formats::Origin;
use crate::sheet::{Entry, Sheet};

/// Goes before a heading of the user's that the result has too.
const PREFIX: &str = "input_";

/// A row of a table that has one of these is true of its own slice alone.
const AXES: [Role; 3] = [PERIOD, FUTURE, PRODUCT];

/// A float holds no more digits than this, so a longer whole number is a code.
const MOST_DIGITS: usize = 15;

/// Adds the columns of `tables` to `sheet`, whose rows are these `members` of the tables. One is
/// left out if the sheet has what it was read as, under the same heading.
pub(crate) fn with_own_columns<'a>(
    mut sheet: Sheet<'a>,
    tables: &'a [(Rows, Source)],
    members: Rc<[Option<usize>]>,
) -> Sheet<'a> {
    let mut taken: HashSet<String> = sheet.headings().iter().map(|it| it.to_lowercase()).collect();
    let mut columns: Vec<(&str, Vec<OwnColumn>)> = Vec::new();
    for (rows, source) in tables {
        let shared = columns.len();
        for (column, heading) in source.table.headings.iter().enumerate() {
            let is_read_as_itself = source.role_of(column).is_some_and(|role| {
                heading.eq_ignore_ascii_case(role.name) && taken.contains(role.name)
            });
            if heading.is_empty() || source.is_shape(column) || is_read_as_itself {
                continue;
            }
            let own = OwnColumn { rows, source, column, figures: source.figures(column) };
            let is_by_slice = source.roles.iter().any(|(role, _)| AXES.contains(role));
            let is_axis = source.role_of(column).is_some_and(|role| AXES.contains(&role));
            if is_axis || (is_by_slice && own.figures.is_some()) {
                continue;
            }
            match columns[..shared].iter_mut().find(|(known, _)| known == heading) {
                Some((_, others)) => others.push(own),
                None => columns.push((heading, vec![own])),
            }
        }
    }
    for (heading, own) in columns {
        let mut heading = heading.to_owned();
        while !taken.insert(heading.to_lowercase()) {
            heading.insert_str(0, PREFIX);
        }
        let members = Rc::clone(&members);
        // The existing sites' table comes last, and its cells go before the candidates'.
        sheet = sheet.column(heading, move |row| {
            own.iter().rev().find_map(|column| column.entry(members[row]?))
        });
    }
    sheet
}

struct OwnColumn<'a> {
    rows: &'a Rows,
    source: &'a Source,
    column: usize,
    /// For each row of the table, if the column holds nothing but numbers.
    figures: Option<Vec<f64>>,
}

impl<'a> OwnColumn<'a> {
    /// Of several rows, only the text that they all have is true of their sum. A number may be a
    /// count, a rate or a code, so it can be neither summed nor kept.
    fn entry(&self, member: usize) -> Option<Entry<'a>> {
        let (mut rows, table) = (self.rows.of(member), &*self.source.table);
        let first = rows.next()?;
        if let Some(figures) = &self.figures {
            return (rows.len() == 0 && !figures[first].is_nan()).then(|| figures[first].into());
        }
        let text = table.cell(first, self.column).text;
        let is_same = |other: &str| other == text || folded(other) == folded(text);
        let is_shared = rows.all(|row| is_same(table.cell(row, self.column).text));
        (is_shared && !text.is_empty()).then(|| text.into())
    }
}

impl Source {
    fn role_of(&self, column: usize) -> Option<Role> {
        self.roles.iter().find(|&&(_, own)| own == column).map(|&(role, _)| role)
    }

    fn is_shape(&self, column: usize) -> bool {
        self.table.is_geometry(column) || self.role_of(column) == Some(GEOMETRY)
    }

    /// Ids, names and codes such as `007` stay text, and so does what a typed file calls text.
    fn figures(&self, column: usize) -> Option<Vec<f64>> {
        let (table, role) = (&*self.table, self.role_of(column));
        let is_typed = !matches!(table.grid.origin, Origin::Delimited(_));
        let is_figure = |row: usize| match table.number(row, column) {
            Some(figure) => {
                !table.grid.holds_integers(column) || figure.is_nan() || figure.abs() < 1e15
            }
            None => {
                let cell = table.cell(row, column);
                cell.text.is_empty() || (cell.is_number == is_typed && is_plain_numeral(cell.text))
            }
        };
        let kind = role.map_or(Kind::Finite, |role| role.kind);
        let is_axis = role.is_some_and(|role| [LAT, LON, X, Y].contains(&role));
        if kind == Kind::Text || !(is_axis || (0..table.len()).all(is_figure)) {
            return None;
        }
        let numeric = self.roles.iter().filter(|(role, _)| role.kind != Kind::Text);
        let witnesses = numeric.map(|&(role, column)| (column, role.kind)).chain([(column, kind)]);
        let (reader, mut doubts) =
            (Figures { table, witnesses: witnesses.collect(), mark: self.mark }, Vec::new());
        let figures = reader.read(column, kind, &mut doubts).ok();
        figures.filter(|_| role.is_some() || doubts.is_empty())
    }
}

fn is_plain_numeral(text: &str) -> bool {
    let digits = text.strip_prefix('-').unwrap_or(text).as_bytes();
    let is_code = matches!(digits, [b'0', b'0'..=b'9', ..])
        || (digits.len() > MOST_DIGITS && digits.iter().all(u8::is_ascii_digit));
    !is_code && digits.iter().all(|byte| matches!(byte, b'0'..=b'9' | b'.' | b','))
}
