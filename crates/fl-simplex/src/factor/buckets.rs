//! Lines of a matrix, listed by their number of entries.

const NONE: u32 = u32::MAX;

#[derive(Debug, Clone, Default)]
pub(super) struct Buckets {
    heads: Vec<u32>,
    links: Vec<Link>,
}

#[derive(Debug, Clone, Copy, Default)]
struct Link {
    previous: u32,
    next: u32,
    count: u32,
}

impl Buckets {
    pub(super) fn reset(&mut self, size: usize) {
        self.heads.clear();
        self.heads.resize(size + 1, NONE);
        self.links.resize(size, Link::default());
    }

    #[inline]
    pub(super) fn insert(&mut self, line: usize, count: usize) {
        let next = std::mem::replace(&mut self.heads[count], line as u32);
        self.links[line] = Link { previous: NONE, next, count: count as u32 };
        if next != NONE {
            self.links[next as usize].previous = line as u32;
        }
    }

    #[inline]
    pub(super) fn remove(&mut self, line: usize) {
        let Link { previous, next, count } = self.links[line];
        match previous {
            NONE => self.heads[count as usize] = next,
            _ => self.links[previous as usize].next = next,
        }
        if next != NONE {
            self.links[next as usize].previous = previous;
        }
    }

    #[inline]
    pub(super) fn recount(&mut self, line: usize, count: usize) {
        if self.links[line].count as usize != count {
            self.remove(line);
            self.insert(line, count);
        }
    }

    pub(super) fn with_count(&self, count: usize) -> impl Iterator<Item = usize> {
        let some = |line: u32| (line != NONE).then_some(line as usize);
        std::iter::successors(some(self.heads[count]), move |&line| some(self.links[line].next))
    }
}
