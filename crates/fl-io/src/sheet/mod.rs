//! A table on its way out: to CSV, to a workbook or to a data frame.

mod delimited;
mod workbook;

use std::borrow::Cow;
use std::fmt;

pub(crate) use delimited::unguarded;
pub use workbook::write_workbook;

/// One value of a [`Sheet`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Entry<'a> {
    /// Nothing.
    Empty,
    /// Text, which stays text however much it looks like a number or a formula.
    Text(Cow<'a, str>),
    /// A figure.
    Number(f64),
}

impl From<f64> for Entry<'_> {
    fn from(figure: f64) -> Self {
        // Adding zero turns −0 into 0.
        Self::Number(figure + 0.0)
    }
}

impl<'a> From<Cow<'a, str>> for Entry<'a> {
    fn from(text: Cow<'a, str>) -> Self {
        Self::Text(text)
    }
}

impl<'a> From<&'a str> for Entry<'a> {
    fn from(text: &'a str) -> Self {
        Self::Text(text.into())
    }
}

impl From<String> for Entry<'_> {
    fn from(text: String) -> Self {
        Self::Text(text.into())
    }
}

impl<T: Into<Self>> From<Option<T>> for Entry<'_> {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Empty, Into::into)
    }
}

type Column<'a> = Box<dyn Fn(usize) -> Entry<'a> + 'a>;

/// Named columns whose entries are made as they are asked for, since there may be millions.
#[must_use]
pub struct Sheet<'a> {
    name: String,
    row_count: usize,
    headings: Vec<String>,
    columns: Vec<Column<'a>>,
}

impl<'a> Sheet<'a> {
    /// A sheet of this many rows, and no columns yet.
    pub fn new(name: impl Into<String>, row_count: usize) -> Self {
        Self { name: name.into(), row_count, headings: Vec::new(), columns: Vec::new() }
    }

    /// Adds a column, given as a function of the row.
    pub fn column<T: Into<Entry<'a>>>(
        mut self,
        heading: impl Into<String>,
        entry: impl Fn(usize) -> T + 'a,
    ) -> Self {
        self.headings.push(heading.into());
        self.columns.push(Box::new(move |row| entry(row).into()));
        self
    }

    /// Adds a column if it `applies`.
    pub fn column_if<T: Into<Entry<'a>>>(
        self,
        applies: bool,
        heading: impl Into<String>,
        entry: impl Fn(usize) -> T + 'a,
    ) -> Self {
        if applies { self.column(heading, entry) } else { self }
    }

    /// The same sheet under another name.
    pub fn renamed(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// The name, such as `sites`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The number of rows under the headings.
    pub fn row_count(&self) -> usize {
        self.row_count
    }

    /// The columns' names.
    pub fn headings(&self) -> &[String] {
        &self.headings
    }

    /// One value.
    ///
    /// # Panics
    /// If there is no such row or column.
    pub fn entry(&self, row: usize, column: usize) -> Entry<'a> {
        self.columns[column](row)
    }
}

impl fmt::Debug for Sheet<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Sheet");
        fields.field("name", &self.name).field("headings", &self.headings).finish_non_exhaustive()
    }
}
