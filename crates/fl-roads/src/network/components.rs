//! Connected components of a graph.

use super::rows::Rows;

/// For each of `count` vertices, one that stands for all that `edges` join it to, either way.
pub(super) fn weak(count: usize, edges: impl Iterator<Item = [u32; 2]>) -> Vec<u32> {
    let mut parents = Vec::from_iter(0..count as u32);
    let root = |parents: &mut [u32], mut at: u32| {
        while parents[at as usize] != at {
            parents[at as usize] = parents[parents[at as usize] as usize];
            at = parents[at as usize];
        }
        at
    };
    for ends in edges {
        let [one, other] = ends.map(|end| root(&mut parents, end));
        parents[one.max(other) as usize] = one.min(other);
    }
    // A parent is never greater than its child.
    (0..count).for_each(|at| parents[at] = parents[parents[at] as usize]);
    parents
}

/// The number of [`weak`] components.
pub(crate) fn count(vertices: usize, edges: impl Iterator<Item = [u32; 2]>) -> usize {
    (0..).zip(weak(vertices, edges)).filter(|(vertex, first)| vertex == first).count()
}

/// Each vertex's strongly connected component, and their number. Arcs with no `head` are left out.
pub(super) fn strong<T: Copy>(arcs: &Rows<T>, head: impl Fn(T) -> Option<u32>) -> (Vec<u32>, u32) {
    let (times, components) = (vec![0; arcs.count()], vec![0; arcs.count()]);
    let mut state =
        Tarjan { times, clock: 0, path: vec![], unassigned: vec![], components, count: 0 };
    for root in 0..arcs.count() {
        if state.times[root] == 0 {
            state.enter(root as u32);
            state.explore(arcs, &head);
        }
    }
    (state.components, state.count)
}

/// Tarjan's algorithm, with a stack of its own, since a country's roads would overflow a thread's.
struct Tarjan {
    /// When each vertex was first visited: 0 before, and `u32::MAX` once it has its component.
    times: Vec<u32>,
    clock: u32,
    path: Vec<Visit>,
    unassigned: Vec<u32>,
    components: Vec<u32>,
    count: u32,
}

struct Visit {
    vertex: u32,
    next_arc: u32,
    low_link: u32,
}

impl Tarjan {
    fn explore<T: Copy>(&mut self, arcs: &Rows<T>, head: impl Fn(T) -> Option<u32>) {
        while let Some(visit) = self.path.last_mut() {
            let Some(&arc) = arcs.row(visit.vertex).get(visit.next_arc as usize) else {
                self.leave();
                continue;
            };
            visit.next_arc += 1;
            let Some(head) = head(arc) else { continue };
            match self.times[head as usize] {
                0 => self.enter(head),
                time => visit.low_link = visit.low_link.min(time),
            }
        }
    }

    fn enter(&mut self, vertex: u32) {
        self.clock += 1;
        self.times[vertex as usize] = self.clock;
        self.unassigned.push(vertex);
        self.path.push(Visit { vertex, next_arc: 0, low_link: self.clock });
    }

    fn leave(&mut self) {
        let Some(Visit { vertex, low_link, .. }) = self.path.pop() else { return };
        if let Some(parent) = self.path.last_mut() {
            parent.low_link = parent.low_link.min(low_link);
        }
        if low_link < self.times[vertex as usize] {
            return;
        }
        while let Some(member) = self.unassigned.pop() {
            (self.components[member as usize], self.times[member as usize]) =
                (self.count, u32::MAX);
            if member == vertex {
                break;
            }
        }
        self.count += 1;
    }
}
