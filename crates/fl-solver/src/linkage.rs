//! Average linkage on a sparse graph, with a limit on the size of a group.

use std::collections::{BTreeMap, BinaryHeap};

/// Two members, and how alike they are: above zero.
pub(crate) type Edge = ([usize; 2], f64);

/// Joins the two groups that are most alike, again and again, as long as the `sizes` of their members
/// add up to no more than `most`. Returns the members of each group that is left.
pub(crate) fn link(
    mut sizes: Vec<usize>,
    edges: impl IntoIterator<Item = Edge>,
    most: usize,
) -> Vec<Vec<usize>> {
    let mut groups = Vec::from_iter((0..sizes.len()).map(|member| vec![member]));
    let mut neighbours = vec![Vec::new(); groups.len()];
    // The bits of positive numbers are in the same order as they are.
    let mut queue = BinaryHeap::new();
    for ([a, b], likeness) in edges {
        neighbours[a].push((b, likeness));
        neighbours[b].push((a, likeness));
        queue.push((likeness.to_bits(), [a, b]));
    }
    while let Some((_, [a, b])) = queue.pop() {
        if groups[a].is_empty() || groups[b].is_empty() || sizes[a] + sizes[b] > most {
            continue;
        }

        let (joined, members) =
            (groups.len(), [a, b].map(|it| std::mem::take(&mut groups[it])).concat());
        let mut sums = BTreeMap::<usize, f64>::new();
        let of_parts = [a, b].map(|part| std::mem::take(&mut neighbours[part]));
        for (other, likeness) in
            of_parts.into_iter().flatten().filter(|it| !groups[it.0].is_empty())
        {
            *sums.entry(other).or_default() += likeness;
        }
        for (&other, &sum) in &sums {
            neighbours[other].push((joined, sum));
            let mean = sum / (members.len() * groups[other].len()) as f64;
            queue.push((mean.to_bits(), [other, joined]));
        }
        neighbours.push(Vec::from_iter(sums));
        sizes.push(sizes[a] + sizes[b]);
        groups.push(members);
    }
    groups.retain(|members| !members.is_empty());
    groups
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn groups_join_by_their_mean_likeness_within_the_limit() {
        let edges = [([0, 1], 9.0), ([1, 2], 8.0), ([2, 3], 5.0), ([3, 4], 1.0)];
        let groups = |most| link(vec![1; 6], edges, most);
        assert_eq!(groups(2), [vec![4], vec![5], vec![0, 1], vec![2, 3]]);
        assert_eq!(groups(4), [vec![4], vec![5], vec![0, 1, 2, 3]]);
    }
}
