//! Lists of small numbers, end to end.

#[derive(Debug, Clone)]
pub(crate) struct Lists {
    starts: Vec<usize>,
    items: Vec<u32>,
}

impl Default for Lists {
    fn default() -> Self {
        Self { starts: vec![0], items: Vec::new() }
    }
}

impl Lists {
    pub(crate) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub(crate) fn item_count(&self) -> usize {
        self.items.len()
    }

    #[inline]
    pub(crate) fn get(&self, list: usize) -> &[u32] {
        &self.items[self.starts[list]..self.starts[list + 1]]
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &[u32]> {
        (0..self.len()).map(|list| self.get(list))
    }

    pub(crate) fn push(&mut self, items: &[u32]) {
        self.items.extend_from_slice(items);
        self.starts.push(self.items.len());
    }

    /// For each item below `width`, the lists that have it.
    pub(crate) fn transposed(&self, width: usize) -> Self {
        let mut starts = vec![0; width + 2];
        self.items.iter().for_each(|&item| starts[item as usize + 2] += 1);
        (2..width + 2).for_each(|at| starts[at] += starts[at - 1]);
        let mut items = vec![0; self.items.len()];
        for (list, members) in self.iter().enumerate() {
            for &item in members {
                items[starts[item as usize + 1]] = list as u32;
                starts[item as usize + 1] += 1;
            }
        }
        starts.pop();
        Self { starts, items }
    }
}
