//! Rows that the relaxation takes in only when they are broken.

use std::sync::Arc;

use crate::program::Row;
use crate::simplex::PRIMAL_TOLERANCE;
use crate::sparse::{add_multiple, dot};

/// Two cuts at a smaller angle than this cosine do the same work.
const MOST_PARALLEL: f64 = 0.7;

/// A cut that lies nearer than this to the solution does nothing.
const LEAST_DISTANCE: f64 = 1e-4;

/// A cut is forgotten after this many searches in which it was neither broken nor tight.
const LIFE: u32 = 30;

#[derive(Debug, Clone)]
struct Pooled {
    row: Arc<Row>,
    norm: f64,
    age: u32,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Pool {
    rows: Vec<Pooled>,
    nonzeros: usize,
}

impl Pool {
    pub(crate) fn extend(&mut self, rows: impl IntoIterator<Item = Arc<Row>>) {
        for row in rows {
            self.nonzeros += row.entries.len();
            self.rows.push(Pooled { norm: row.norm(), age: 0, row });
        }
    }

    /// The work of one search.
    pub(crate) fn work(&self) -> usize {
        self.nonzeros + 8 * self.rows.len()
    }

    /// The `most` rows that `values` break by the greatest distance.
    pub(crate) fn broken(&self, values: &[f64], most: usize) -> Vec<Arc<Row>> {
        let distances = self.rows.iter().filter_map(|pooled| {
            let violation = pooled.row.violation(values);
            (violation * pooled.row.scale > 2.0 * PRIMAL_TOLERANCE)
                .then_some((violation / pooled.norm, &pooled.row))
        });
        let mut broken: Vec<_> = distances.collect();
        if broken.len() > most {
            broken.sort_by(|a, b| b.0.total_cmp(&a.0));
        }
        broken.into_iter().take(most).map(|(_, row)| row.clone()).collect()
    }

    /// Up to `most` cuts that are deep, sparse and unlike each other. Forgets idle ones.
    pub(crate) fn select(&mut self, values: &[f64], most: usize) -> Vec<Arc<Row>> {
        let mut broken = Vec::new();
        for pooled in &mut self.rows {
            let distance = pooled.row.violation(values) / pooled.norm;
            pooled.age = if distance.abs() <= LEAST_DISTANCE { 0 } else { pooled.age + 1 };
            if distance > LEAST_DISTANCE {
                let length = pooled.row.entries.len() as f64;
                broken.push((distance / length.sqrt().sqrt(), pooled.clone()));
            }
        }
        self.rows.retain(|pooled| pooled.age < LIFE);
        self.nonzeros = self.rows.iter().map(|pooled| pooled.row.entries.len()).sum();
        broken.sort_by(|a, b| b.0.total_cmp(&a.0));
        broken.truncate(6 * most);
        let (mut chosen, mut dense) = (Vec::<Pooled>::new(), vec![0.0; values.len()]);
        for (_, cut) in broken {
            add_multiple(&mut dense, 1.0, &cut.row.entries);
            let is_like = |other: &Pooled| {
                dot(&other.row.entries, &dense).abs() > MOST_PARALLEL * other.norm * cut.norm
            };
            let is_new = !chosen.iter().any(is_like);
            cut.row.entries.iter().for_each(|entry| dense[entry.at()] = 0.0);
            chosen.extend(is_new.then_some(cut));
            if chosen.len() == most {
                break;
            }
        }
        chosen.into_iter().map(|pooled| pooled.row).collect()
    }
}
