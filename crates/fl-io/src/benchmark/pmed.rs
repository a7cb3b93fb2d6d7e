//! OR-Library's p-median graphs, whose costs are shortest paths.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fl_core::{ProblemBuilder, Stop};

use super::{Tokens, dense, expect_computable, keep_time, median_problem};
use crate::Error;

/// Each vertex's neighbours, with the lengths of the edges to them.
type Graph = Vec<Vec<(usize, f64)>>;

pub(super) fn read(tokens: &mut Tokens, stop: &Stop) -> Result<ProblemBuilder, Error> {
    let vertices = tokens.count("the number of vertices", 1)?;
    let edges = tokens.count("the number of edges", 0)?;
    let medians = tokens.count("the number of medians", 1)?;
    expect_computable(tokens, vertices)?;
    tokens.expect_room(edges.saturating_mul(3), format_args!("{edges} edges"))?;
    let mut graph: Graph = vec![Vec::new(); vertices];
    for _ in 0..edges {
        let from = tokens.position("a vertex", vertices)?;
        let to = tokens.position("a vertex", vertices)?;
        let length = tokens.non_negative("an edge's length")?;
        graph[from].push((to, length));
        graph[to].push((from, length));
    }
    tokens.expect_end()?;
    keep_last_of_repeats(&mut graph);
    Ok(median_problem(dense(vertices, vertices, shortest_paths(&graph, stop)?)).open(medians))
}

/// The published optima hold only if the last of a repeated edge counts.
fn keep_last_of_repeats(graph: &mut Graph) {
    let mut seen_from = vec![usize::MAX; graph.len()];
    for (vertex, edges) in graph.iter_mut().enumerate() {
        edges.reverse();
        edges.retain(|&(to, _)| std::mem::replace(&mut seen_from[to], vertex) != vertex);
    }
}

/// Dijkstra's method from each vertex. A search that meets a vertex whose row is finished takes
/// every path through it from that row and goes no further, so later searches are short.
fn shortest_paths(graph: &Graph, stop: &Stop) -> Result<Vec<f64>, Error> {
    let count = graph.len();
    let mut matrix = Vec::with_capacity(count * count);
    // The bits of non-negative floats are in the same order as their values.
    let mut queue = BinaryHeap::new();
    for source in 0..count {
        keep_time(stop, count)?;
        matrix.resize((source + 1) * count, f64::INFINITY);
        let (finished, row) = matrix.split_at_mut(source * count);
        row[source] = 0.0;
        queue.push((Reverse(0), source));
        while let Some((Reverse(bits), vertex)) = queue.pop() {
            let distance = f64::from_bits(bits);
            if distance > row[vertex] {
                continue;
            }
            if vertex < source {
                for (best, onward) in row.iter_mut().zip(&finished[vertex * count..]) {
                    let through = distance + onward;
                    *best = if through < *best { through } else { *best };
                }
                continue;
            }
            for &(next, length) in &graph[vertex] {
                if distance + length < row[next] {
                    row[next] = distance + length;
                    queue.push((Reverse(row[next].to_bits()), next));
                }
            }
        }
    }
    Ok(matrix)
}
