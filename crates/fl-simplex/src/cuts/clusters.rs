//! Sums of rows that say how much a cluster of sites must carry between them.
//!
//! A cluster starts at one tight load row, takes in the equations of the clients that it serves,
//! and then the tight load row that shares most with those. Rounding the sum gives the cut-set and
//! flow-cover inequalities of capacitated location, which single paths of rows seldom reach.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::rounding::{Rounding, Summand};
use super::{AT_BOUND, Point};
use crate::program::{Kind, Row};
use crate::sparse::{Accumulator, Entry};

const MOST_LOAD_ROWS: usize = 8;

/// A row whose scaled slack is larger is left to its switches.
const MOST_SLACK: f64 = 0.02;

/// A row that is longer spans too much to start a cluster or to join one.
const LONGEST_ROW: usize = 400;

struct Cluster<'a, 'b> {
    point: Point<'a>,
    /// By row of the program, its activity if it is a tight load row.
    tight: &'b [Option<f64>],
    summands: Vec<Summand<'a>>,
    total: &'b mut Accumulator,
}

/// Returns those of the `weighted_rows` that are no loads.
pub(super) fn separate(
    point: Point,
    weighted_rows: &[usize],
    rounding: &mut Rounding,
    random: &mut ChaCha8Rng,
    cuts: &mut Vec<Row>,
) -> Vec<usize> {
    let rows = &point.model.program.rows;
    let (mut tight, mut others) = (vec![None; rows.len()], Vec::new());
    for &at in weighted_rows {
        let (row, activity) = (&rows[at], rows[at].activity(point.values));
        let slack = (row.upper - activity).min(activity - row.lower) * row.scale;
        let is_load = row.lower < row.upper
            && row.entries.len() <= LONGEST_ROW
            && flows(point, &row.entries).next().is_some();
        others.extend((!is_load).then_some(at));
        tight[at] = (is_load && slack < MOST_SLACK).then_some(activity);
    }
    let total = &mut Accumulator::new(point.values.len());
    for &start in weighted_rows {
        let Some(activity) = tight[start] else { continue };
        let row = &*rows[start];
        let sign = if row.upper - activity < activity - row.lower { 1.0 } else { -1.0 };
        let mut cluster = Cluster { point, tight: &tight, summands: Vec::new(), total };
        let mut next = Some(Summand { row, multiple: sign * row.scale, activity });
        let least_share = [AT_BOUND, 0.3, 0.6][random.random_range(0..3)];
        let mut deepest: Option<(f64, Row)> = None;
        for _ in 0..MOST_LOAD_ROWS {
            let Some(load) = next else { break };
            cluster.add(load);
            cluster.add_equations(load.row, least_share);
            if let Some(cut) = rounding.cut(point, &cluster.summands) {
                let depth = cut.violation(point.values) / cut.norm();
                if deepest.as_ref().is_none_or(|deepest| depth > deepest.0) {
                    deepest = Some((depth, cut));
                }
            }
            next = cluster.closest_load_row(random);
        }
        cuts.extend(deepest.map(|(_, cut)| cut));
        total.clear();
    }
    others
}

/// The entries of the columns in use, decisions aside.
fn flows<'a>(point: Point<'a>, entries: &'a [Entry]) -> impl Iterator<Item = &'a Entry> {
    entries.iter().filter(move |entry| is_flow(point, entry))
}

fn is_flow(point: Point, entry: &Entry) -> bool {
    point.values[entry.at()] > AT_BOUND && point.model.program.kinds[entry.at()] != Kind::Decision
}

impl<'a> Cluster<'a, '_> {
    fn add(&mut self, summand: Summand<'a>) {
        self.total.add_multiple(summand.multiple, &summand.row.entries);
        self.summands.push(summand);
    }

    fn has(&self, row: &Row) -> bool {
        self.summands.iter().any(|summand| std::ptr::eq(summand.row, row))
    }

    /// Cancels each of the load's columns that has at least `least_share`.
    fn add_equations(&mut self, load: &'a Row, least_share: f64) {
        let (point, model) = (self.point, self.point.model);
        for entry in flows(point, &load.entries).filter(|it| point.values[it.at()] >= least_share) {
            let rows = model.columns.line(entry.at()).iter();
            let mut rows = rows.map(|other| (&*model.program.rows[other.at()], other.value));
            let Some((row, value)) = rows.find(|(row, _)| row.lower == row.upper) else { continue };
            if !self.has(row) {
                let multiple = -self.total.value(entry.at()) / value;
                self.add(Summand { row, multiple, activity: row.lower });
            }
        }
    }

    /// The tight load row that cancels the most flow, with some noise.
    fn closest_load_row(&self, random: &mut ChaCha8Rng) -> Option<Summand<'a>> {
        let (point, model) = (self.point, self.point.model);
        let mut options: Vec<(f64, Summand)> = Vec::new();
        for entry in self.total.nonzeros().filter(|it| it.value.abs() > 1e-9 && is_flow(point, it))
        {
            let flow = entry.value.abs() * point.values[entry.at()];
            for other in model.columns.line(entry.at()) {
                let row = &*model.program.rows[other.at()];
                let Some(activity) = self.tight[other.at()].filter(|_| !self.has(row)) else {
                    continue;
                };
                match options.iter_mut().find(|option| std::ptr::eq(option.1.row, row)) {
                    Some(option) => option.0 += flow,
                    None => options.push((
                        flow,
                        Summand { row, multiple: -entry.value / other.value, activity },
                    )),
                }
            }
        }
        options.iter_mut().for_each(|option| option.0 *= random.random_range(0.3..1.0));
        options.into_iter().max_by(|a, b| a.0.total_cmp(&b.0)).map(|option| option.1)
    }
}
