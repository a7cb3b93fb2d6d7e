//! What every layout of a cost table comes to: two edges of ids, and a value for each pair.

use std::borrow::Cow;

use fl_core::Point;

use crate::Error;
use crate::columns::{
    Columns, Distinct, Measure, Role, Side, Stated, Table, is_total, total_cause,
};

/// The distinct ids on one side of the pairs, in order of first appearance.
#[derive(Default)]
pub(in crate::join) struct Edge<'a> {
    /// Empty for an edge that has none.
    pub(in crate::join) ids: Vec<Cow<'a, str>>,
    /// The row in which each first appears; empty for ids that are headings.
    pub(super) rows: Vec<usize>,
}

impl<'a> Edge<'a> {
    /// The ids in a column, and each row's position among them.
    pub(super) fn in_column(table: &'a Table, column: usize) -> Result<(Self, Vec<u32>), Error> {
        table.refuse_merged(&[column])?;
        let Distinct { first_rows: rows, positions } = Distinct::in_column(table, column);
        let ids: Vec<Cow<str>> =
            rows.iter().map(|&row| table.cell(row, column).text.into()).collect();
        let Some(gap) = ids.iter().position(|id| id.is_empty()) else {
            return Ok((Self { ids, rows }, positions));
        };
        let label = table.filled(rows[gap]).map(|(_, cell)| cell.text).find(|text| is_total(text));
        Err(match label {
            Some(label) => table.error(rows[gap], total_cause(label)),
            None => table.lacking_id(rows[gap], column, ""),
        })
    }
}

/// A figure of the sites or the clients that the cost table holds.
pub(in crate::join) struct Margin {
    pub(in crate::join) role: Role,
    pub(in crate::join) side: Side,
    pub(in crate::join) edge: usize,
    /// One for each id along the edge.
    pub(in crate::join) values: Vec<f64>,
    pub(in crate::join) stated: Stated,
}

pub(in crate::join) enum Layout<'a> {
    /// Each row's position along either edge.
    Long { columns: Box<Columns<'a>>, ends: [Vec<u32>; 2] },
    /// The first edge runs down the column `corner`, and the second along the header, for `width`.
    Wide { corner: usize, width: usize },
    /// Rows and columns, of which an edge may lack ids. The first row is the table's `first_row`.
    Positional { shape: [usize; 2], first_row: usize },
}

pub(in crate::join) struct Pairs<'a> {
    pub(in crate::join) name: &'a str,
    pub(in crate::join) table: Option<&'a Table>,
    pub(in crate::join) layout: Layout<'a>,
    /// Who serves, and who is served.
    pub(in crate::join) sides: [Side; 2],
    pub(in crate::join) edges: [Edge<'a>; 2],
    /// The edge of those who serve, if headings or margins say.
    pub(in crate::join) serving_edge: Option<usize>,
    /// One for each row of a long table, or each cell of a matrix. NaN where it is empty.
    pub(in crate::join) values: Cow<'a, [f64]>,
    pub(in crate::join) measure: Measure,
    /// The longitudes and latitudes along each edge, where a router gives them.
    pub(in crate::join) places: [&'a [Point]; 2],
    /// The pairs that a table of places with themselves leaves out as obvious, each with the
    /// position of the value that it mirrors, or none on the diagonal.
    pub(super) implied: Vec<([u32; 2], Option<u32>)>,
    pub(in crate::join) margins: Vec<Margin>,
}

impl<'a> Pairs<'a> {
    pub(super) fn new(
        name: &'a str,
        layout: Layout<'a>,
        sides: [Side; 2],
        (values, measure): (Cow<'a, [f64]>, Measure),
    ) -> Self {
        Self {
            name,
            table: None,
            layout,
            sides,
            edges: Default::default(),
            serving_edge: None,
            values,
            measure,
            places: [&[], &[]],
            implied: Vec::new(),
            margins: Vec::new(),
        }
    }

    /// How many pairs are allowed.
    pub(in crate::join) fn allowed(&self) -> usize {
        self.values.iter().filter(|&&value| value < f64::INFINITY).count() + self.implied.len()
    }

    /// The ids of each edge that may be those of `side`.
    pub(in crate::join) fn ids_for(&self, side: Side) -> Vec<&[Cow<'a, str>]> {
        let may_be = |&edge: &usize| {
            self.serving_edge.is_none_or(|serving| (edge == serving) == (side == self.sides[0]))
        };
        (0..2)
            .filter(may_be)
            .map(|edge| &self.edges[edge].ids[..])
            .filter(|ids| !ids.is_empty())
            .collect()
    }

    /// Calls `visit` with each value's position, its positions along the edges, and itself.
    #[inline]
    pub(in crate::join) fn for_each(&self, mut visit: impl FnMut(usize, [usize; 2], f64)) {
        // An empty cell gives way to what is implied.
        let counts = |&(_, value): &(usize, &f64)| self.implied.is_empty() || !value.is_nan();
        let values = self.values.iter().enumerate().filter(counts);
        match self.layout {
            Layout::Long { ends: [ref first, ref second], .. } => {
                values.for_each(|(at, &value)| {
                    visit(at, [first[at] as usize, second[at] as usize], value)
                })
            }
            Layout::Wide { width, .. } | Layout::Positional { shape: [_, width], .. } => {
                values.for_each(|(at, &value)| visit(at, [at / width, at % width], value));
            }
        }
        for &(ends, source) in &self.implied {
            let (at, ends) = (source.unwrap_or(0) as usize, ends.map(|end| end as usize));
            visit(at, ends, source.map_or(0.0, |_| self.values[at]));
        }
    }

    /// Whether the table gives the same problem either way round.
    pub(in crate::join) fn is_symmetric(&self) -> bool {
        let count = self.edges[0].ids.len();
        let is_square = match self.layout {
            Layout::Positional { shape: [rows, columns], .. } => rows == columns,
            _ => self.edges[0].ids == self.edges[1].ids,
        };
        if !is_square || count * count > 2 * self.values.len() {
            return false;
        }
        let mut matrix = vec![f64::INFINITY; count * count];
        self.for_each(|_, [row, column], value| {
            matrix[row * count + column] = value.min(f64::INFINITY)
        });
        (0..count).all(|row| {
            (0..row).all(|column| matrix[row * count + column] == matrix[column * count + row])
        })
    }

    /// Whether the values are a square matrix whose diagonal is all `blank`, as between a set of
    /// places and itself.
    pub(in crate::join) fn has_diagonal(&self, blank: impl Fn(f64) -> bool) -> bool {
        let Layout::Positional { shape: [rows, columns], .. } = self.layout else { return false };
        rows == columns && (0..rows).all(|row| blank(self.values[row * (columns + 1)]))
    }

    /// The file and row where an edge's id first appears.
    pub(in crate::join) fn place(&self, edge: usize, position: usize) -> String {
        match self.table.zip(self.edges[edge].rows.get(position)) {
            Some((table, &row)) => table.place(row),
            None => format!("{}, header", self.name),
        }
    }

    /// The file and row of a value.
    pub(in crate::join) fn place_of_value(&self, at: usize) -> String {
        let row = match self.layout {
            Layout::Long { .. } => at,
            Layout::Wide { width, .. } => self.edges[0].rows[at / width],
            Layout::Positional { shape, first_row } => first_row + at / shape[1],
        };
        self.table
            .map_or_else(|| format!("{}, row {}", self.name, row + 1), |table| table.place(row))
    }
}
