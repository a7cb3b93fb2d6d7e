/// A list for each of a range of numbers, all in one allocation.
pub(super) struct Rows<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T: Copy> Rows<T> {
    /// `entries` are `(row, item)`, in any order.
    pub(super) fn new(count: usize, entries: impl Iterator<Item = (u32, T)> + Clone) -> Self {
        let mut starts = vec![0; count + 2];
        entries.clone().for_each(|(row, _)| starts[row as usize + 2] += 1);
        (2..starts.len()).for_each(|row| starts[row] += starts[row - 1]);
        let filler = entries.clone().next();
        let mut items = filler.map_or(vec![], |(_, item)| vec![item; starts[count + 1] as usize]);
        // Filling a row moves its cursor on to where the next row starts.
        entries.for_each(|(row, item)| {
            let cursor = &mut starts[row as usize + 1];
            items[*cursor as usize] = item;
            *cursor += 1;
        });
        starts.pop();
        Self { starts, items }
    }

    pub(super) fn count(&self) -> usize {
        self.starts.len() - 1
    }

    pub(super) fn row_mut(&mut self, row: u32) -> &mut [T] {
        &mut self.items[self.starts[row as usize] as usize..self.starts[row as usize + 1] as usize]
    }

    #[inline]
    pub(super) fn row(&self, row: u32) -> &[T] {
        &self.items[self.starts[row as usize] as usize..self.starts[row as usize + 1] as usize]
    }
}
