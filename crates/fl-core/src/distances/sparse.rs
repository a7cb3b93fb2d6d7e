/// A list of pairs, indexed both by site and by client.
#[derive(Debug)]
pub(super) struct Sparse {
    by_site: Rows,
    by_client: Rows,
}

/// Compressed rows, each in the order in which its entries came.
#[derive(Debug)]
struct Rows {
    starts: Vec<usize>,
    columns: Vec<u32>,
    values: Vec<f64>,
}

impl Rows {
    fn new(count: usize, entries: impl Iterator<Item = (u32, u32, f64)> + Clone) -> Self {
        let mut starts = vec![0; count + 1];
        entries.clone().for_each(|(row, ..)| starts[row as usize + 1] += 1);
        (0..count).for_each(|row| starts[row + 1] += starts[row]);
        let (mut columns, mut values) = (vec![0; starts[count]], vec![0.0; starts[count]]);
        let mut next = starts.clone();
        for (row, column, value) in entries {
            let slot = &mut next[row as usize];
            (columns[*slot], values[*slot]) = (column, value);
            *slot += 1;
        }
        Self { starts, columns, values }
    }

    /// Transposing also sorts each row.
    fn transposed(&self, count: usize) -> Self {
        let entries = (0..self.starts.len() - 1).flat_map(|row| {
            self.row(row).map(move |(column, value)| (column as u32, row as u32, value))
        });
        Self::new(count, entries)
    }

    fn slices(&self, row: usize) -> (&[u32], &[f64]) {
        let span = self.starts[row]..self.starts[row + 1];
        (&self.columns[span.clone()], &self.values[span])
    }

    fn row(&self, row: usize) -> impl Iterator<Item = (usize, f64)> + Clone {
        let (columns, values) = self.slices(row);
        columns.iter().zip(values).map(|(&column, &value)| (column as usize, value))
    }
}

impl Sparse {
    pub(super) fn new((sites, clients): (usize, usize), pairs: &[(u32, u32, f64)]) -> Self {
        let by_client = Rows::new(sites, pairs.iter().copied()).transposed(clients);
        Self { by_site: by_client.transposed(sites), by_client }
    }

    pub(super) fn get(&self, site: usize, client: usize) -> Option<f64> {
        let (sites, values) = self.by_client.slices(client);
        sites.binary_search(&(site as u32)).ok().map(|position| values[position])
    }

    pub(super) fn sites_of(&self, client: usize) -> impl Iterator<Item = (usize, f64)> {
        self.by_client.row(client)
    }

    pub(super) fn clients_of(&self, site: usize) -> impl Iterator<Item = (usize, f64)> {
        self.by_site.row(site)
    }

    pub(super) fn repeated_pair(&self) -> Option<(usize, usize)> {
        (0..self.by_site.starts.len() - 1).find_map(|site| {
            let twice = self.by_site.slices(site).0.windows(2).find(|two| two[0] == two[1])?;
            Some((site, twice[0] as usize))
        })
    }
}
