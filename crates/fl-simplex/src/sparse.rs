//! Sparse vectors, alone and packed into a matrix.

/// One nonzero.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Entry {
    pub(crate) index: u32,
    pub(crate) value: f64,
}

impl Entry {
    #[inline]
    pub(crate) fn new(index: usize, value: f64) -> Self {
        Self { index: index as u32, value }
    }

    #[inline]
    pub(crate) fn at(self) -> usize {
        self.index as usize
    }
}

#[inline]
pub(crate) fn dot(entries: &[Entry], dense: &[f64]) -> f64 {
    // Four sums, so that an addition need not wait for the last.
    let (chunks, rest) = entries.as_chunks::<4>();
    let mut sums = [0.0; 4];
    for chunk in chunks {
        for (sum, entry) in sums.iter_mut().zip(chunk) {
            *sum += entry.value * dense[entry.at()];
        }
    }
    let rest: f64 = rest.iter().map(|entry| entry.value * dense[entry.at()]).sum();
    (sums[0] + sums[1]) + (sums[2] + sums[3]) + rest
}

#[inline]
pub(crate) fn add_multiple(dense: &mut [f64], multiple: f64, entries: &[Entry]) {
    for entry in entries {
        dense[entry.at()] += multiple * entry.value;
    }
}

/// The rows, or the columns, of a matrix, end to end.
#[derive(Debug, Clone)]
pub(crate) struct Packed {
    starts: Vec<u32>,
    pub(crate) entries: Vec<Entry>,
}

impl Default for Packed {
    fn default() -> Self {
        Self { starts: vec![0], entries: Vec::new() }
    }
}

impl Packed {
    pub(crate) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub(crate) fn line(&self, line: usize) -> &[Entry] {
        &self.entries[self.starts[line] as usize..self.starts[line + 1] as usize]
    }

    #[inline]
    pub(crate) fn push_line(&mut self, entries: impl IntoIterator<Item = Entry>) {
        self.entries.extend(entries);
        self.starts.push(self.entries.len() as u32);
    }

    pub(crate) fn truncate(&mut self, lines: usize) {
        self.starts.truncate(lines + 1);
        self.entries.truncate(self.starts[lines] as usize);
    }

    /// Becomes the transpose of `lines`, each times its multiple, whose indices are below `width`.
    pub(crate) fn transpose_from<'a>(
        &mut self,
        width: usize,
        lines: impl Iterator<Item = (&'a [Entry], f64)> + Clone,
    ) {
        self.starts.clear();
        self.starts.resize(width + 2, 0);
        for (line, _) in lines.clone() {
            line.iter().for_each(|entry| self.starts[entry.at() + 2] += 1);
        }
        for line in 2..width + 2 {
            self.starts[line] += self.starts[line - 1];
        }
        self.entries.resize(self.starts[width + 1] as usize, Entry::default());
        for (index, (line, multiple)) in lines.enumerate() {
            for entry in line {
                let next = &mut self.starts[entry.at() + 1];
                self.entries[*next as usize] = Entry::new(index, entry.value * multiple);
                *next += 1;
            }
        }
        self.starts.pop();
    }

    pub(crate) fn transpose_of(&mut self, width: usize, other: &Self) {
        self.transpose_from(width, (0..other.len()).map(|line| (other.line(line), 1.0)));
    }
}

/// A sum of sparse vectors, which remembers where it may be nonzero.
#[derive(Debug, Clone, Default)]
pub(crate) struct Accumulator {
    values: Vec<f64>,
    is_listed: Vec<bool>,
    listed: Vec<u32>,
}

impl Accumulator {
    pub(crate) fn new(width: usize) -> Self {
        Self { values: vec![0.0; width], is_listed: vec![false; width], listed: Vec::new() }
    }

    #[inline]
    pub(crate) fn add(&mut self, index: usize, value: f64) {
        if !std::mem::replace(&mut self.is_listed[index], true) {
            self.listed.push(index as u32);
        }
        self.values[index] += value;
    }

    pub(crate) fn add_multiple(&mut self, multiple: f64, entries: &[Entry]) {
        entries.iter().for_each(|entry| self.add(entry.at(), multiple * entry.value));
    }

    pub(crate) fn value(&self, index: usize) -> f64 {
        self.values[index]
    }

    pub(crate) fn nonzeros(&self) -> impl Iterator<Item = Entry> {
        let entry = |&index: &u32| Entry { index, value: self.values[index as usize] };
        self.listed.iter().map(entry).filter(|entry| entry.value != 0.0)
    }

    pub(crate) fn clear(&mut self) {
        for index in self.listed.drain(..) {
            (self.values[index as usize], self.is_listed[index as usize]) = (0.0, false);
        }
    }

    pub(crate) fn take(&mut self) -> Vec<Entry> {
        let entries = self.nonzeros().collect();
        self.clear();
        entries
    }
}
