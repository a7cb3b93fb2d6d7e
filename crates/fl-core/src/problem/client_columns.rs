//! The user's own columns that sort the clients into districts or kinds.

use std::collections::HashMap;

use super::builder::ProblemBuilder;
use super::definition::Problem;
use super::texts::Texts;

/// A column of text with a cell for each client, such as `district`.
///
/// ```
/// let column = fl_core::ClientColumn::new("ward", ["10", "", "9", "10"]);
/// assert_eq!(Vec::from_iter(column.values()), ["9", "10", ""]);
/// assert_eq!(column.members(), [vec![2], vec![0, 3], vec![1]]);
/// ```
#[derive(Debug)]
pub struct ClientColumn {
    name: String,
    values: Texts,
    /// For each client, its position among the values.
    positions: Vec<u32>,
}

impl ClientColumn {
    /// `cells` has one text for each client. The empty one is for a client that has no value.
    pub fn new<'a>(name: impl Into<String>, cells: impl IntoIterator<Item = &'a str>) -> Self {
        let mut known = HashMap::new();
        let number = |cell| {
            let next = known.len();
            *known.entry(cell).or_insert(next)
        };
        let numbers: Vec<usize> = cells.into_iter().map(number).collect();
        let mut values = Vec::from_iter(known);
        values.sort_by_cached_key(|&(text, _)| (text.is_empty(), natural_key(text), text));
        let mut ranks = vec![0; values.len()];
        (0..).zip(&values).for_each(|(rank, &(_, number))| ranks[number] = rank);
        Self {
            name: name.into(),
            values: values.into_iter().map(|(text, _)| text).collect(),
            positions: numbers.into_iter().map(|number| ranks[number]).collect(),
        }
    }

    /// The column's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Each value that a client has, once, with "Ward 9" before "Ward 10" and the empty one last.
    pub fn values(&self) -> impl Iterator<Item = &str> {
        self.values.iter()
    }

    /// The position of a client's value among the [`values`](Self::values).
    pub fn position(&self, client: usize) -> usize {
        self.positions[client] as usize
    }

    /// A client's value.
    pub fn value(&self, client: usize) -> &str {
        self.values.get(self.position(client)).unwrap_or_default()
    }

    /// For each of the [`values`](Self::values), the clients that have it, in order.
    pub fn members(&self) -> Vec<Vec<usize>> {
        let mut members = vec![Vec::new(); self.values.len()];
        (0..self.len()).for_each(|client| members[self.position(client)].push(client));
        members
    }

    /// The column of these clients alone, in this order.
    pub fn select(&self, clients: &[usize]) -> Self {
        Self::new(&self.name, clients.iter().map(|&client| self.value(client)))
    }

    pub(super) fn len(&self) -> usize {
        self.positions.len()
    }
}

/// Sorts letters whatever their case, and each run of digits by its length first.
fn natural_key(text: &str) -> Vec<(usize, Vec<u8>)> {
    let lower = text.to_lowercase();
    let runs = lower.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    runs.map(|run| (if run[0].is_ascii_digit() { run.len() } else { usize::MAX }, run.to_vec()))
        .collect()
}

impl Problem {
    /// The columns by which figures are reported, or rules are stated.
    pub fn client_columns(&self) -> &[ClientColumn] {
        &self.labels.client_columns
    }

    /// The one of them that has this name.
    pub fn client_column(&self, name: &str) -> Option<&ClientColumn> {
        self.client_columns().iter().find(|column| column.name == name)
    }
}

impl ProblemBuilder {
    /// Replaces the clients' columns. The default is none.
    pub fn client_columns(mut self, columns: impl IntoIterator<Item = ClientColumn>) -> Self {
        self.draft.labels.client_columns = columns.into_iter().collect();
        self
    }
}
