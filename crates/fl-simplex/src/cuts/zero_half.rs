//! Caprara and Fischetti's {0, ½} cuts: half the sum of some whole rows, rounded down.
//!
//! Such a cut is broken if the sum's limit is odd, and the rows' slacks plus the distances from a
//! bound of the columns with odd coefficients come to less than 1. Gaussian elimination modulo 2,
//! heaviest position first, leaves sums that are odd in light positions only. All arithmetic on
//! the cut itself is on whole numbers, and exact.

use std::collections::HashSet;

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::{AT_BOUND, Point};
use crate::program::{Row, floor};
use crate::simplex::Simplex;
use crate::sparse::Accumulator;

/// Twice the violation of a cut is 1 less its weight.
const HEAVIEST: f64 = 0.9;

/// Larger coefficients make weak cuts, and rounding them again makes weaker ones.
const LARGEST_COEFFICIENT: f64 = 64.0;

const MOST_CUTS: usize = 300;
const MOST_ROWS: usize = 6000;

/// `sign·activity ≤ limit`, for a row that is nearly tight.
struct Side<'a> {
    row: &'a Row,
    sign: f64,
    limit: f64,
    slack: f64,
}

/// Sums of sides modulo 2. Each has bits for its odd positions, then for the sides in it, and
/// last for whether its limit is odd.
struct Parities {
    bits: Vec<u64>,
    words: usize,
    position_words: usize,
    /// By position, heaviest first: a fractional column's distance or a side's slack.
    weights: Vec<f64>,
}

/// Returns the work.
pub(super) fn separate(
    point: Point,
    simplex: &Simplex,
    random: &mut ChaCha8Rng,
    cuts: &mut Vec<Row>,
) -> usize {
    let sides = nearly_tight_sides(point, simplex);
    let mut parities = Parities::new(point, &sides, random);
    let (mut sums, mut work) = parities.eliminate();
    sums.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut total = Accumulator::new(point.values.len());
    for (_, members) in sums.iter().take(MOST_CUTS) {
        let mut limit = 0.0;
        for side in ones(members).filter_map(|member| sides.get(member)) {
            total.add_multiple(side.sign, &side.row.entries);
            limit += side.limit;
            work += 4 * side.row.entries.len();
        }
        cuts.extend(halve(point, &mut total, limit));
    }
    work + sides.iter().map(|side| 4 * side.row.entries.len()).sum::<usize>()
}

fn nearly_tight_sides<'a>(point: Point<'a>, simplex: &'a Simplex) -> Vec<Side<'a>> {
    let held = simplex.rows().iter().enumerate().map(|(at, row)| (&**row, simplex.activity(at)));
    let implied = point.model.implied.iter().map(|row| (row, row.activity(point.values)));
    let is_usable = |row: &Row| row.is_whole && row.scale * LARGEST_COEFFICIENT >= 1.0;
    let sides =
        held.chain(implied).filter(|(row, _)| is_usable(row)).filter_map(|(row, activity)| {
            let slack = |(sign, limit): (f64, f64)| limit - sign * activity;
            let (sign, limit) = row.sides().find(|&side| slack(side) < HEAVIEST)?;
            Some(Side { row, sign, limit, slack: slack((sign, limit)) })
        });
    let mut sides: Vec<Side> = sides.collect();
    // A short row makes a sparse pivot.
    sides.sort_by_key(|side| side.row.entries.len());
    sides.truncate(MOST_ROWS);
    sides
}

/// The bound nearer to a column's value, and the value's distance from it.
fn nearer_bound(point: Point, column: usize) -> (f64, f64) {
    let (lower, upper, value) = (point.lower[column], point.upper[column], point.values[column]);
    if value - lower <= upper - value { (lower, value - lower) } else { (upper, upper - value) }
}

fn is_odd(value: f64) -> bool {
    value as i64 & 1 == 1
}

/// Makes each coefficient even with the nearer bound, halves, and rounds the limit down.
fn halve(point: Point, total: &mut Accumulator, mut limit: f64) -> Option<Row> {
    let mut entries = total.take();
    for entry in &mut entries {
        let (bound, _) = nearer_bound(point, entry.at());
        if is_odd(entry.value) {
            let step = if bound == point.lower[entry.at()] { -1.0 } else { 1.0 };
            entry.value += step;
            limit += step * bound;
        }
        entry.value /= 2.0;
    }
    entries.retain(|entry| entry.value != 0.0);
    let kinds = &point.model.program.kinds;
    (!entries.is_empty()).then(|| Row::new(entries, f64::NEG_INFINITY, floor(limit / 2.0), kinds))
}

fn ones(words: &[u64]) -> impl Iterator<Item = usize> {
    words.iter().enumerate().flat_map(|(word, &bits)| {
        let rest = |bits: u64| (bits != 0).then_some(bits);
        std::iter::successors(rest(bits), move |&bits| rest(bits & (bits - 1)))
            .map(move |bits| 64 * word + bits.trailing_zeros() as usize)
    })
}

fn flip(words: &mut [u64], bit: usize) {
    words[bit / 64] ^= 1 << (bit % 64);
}

impl Parities {
    fn new(point: Point, sides: &[Side], random: &mut ChaCha8Rng) -> Self {
        let width = point.values.len();
        let is_integer = |column: usize| point.model.program.is_integer(column);
        let distance = |at: usize| if is_integer(at) { nearer_bound(point, at).1 } else { 0.0 };
        let all = (0..width).map(distance).chain(sides.iter().map(|side| side.slack)).enumerate();
        // Noise in the order gives other sums in each round.
        let mut order: Vec<(f64, usize, f64)> = all
            .filter(|&(_, weight)| weight > AT_BOUND)
            .map(|(item, weight)| (weight * random.random_range(0.6..1.0), item, weight))
            .collect();
        order.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut positions = vec![None; width + sides.len()];
        order.iter().zip(0u32..).for_each(|(&(_, item, _), at)| positions[item] = Some(at));
        let position_words = order.len().div_ceil(64);
        let words = position_words + (sides.len() + 1).div_ceil(64);
        let mut bits = vec![0; words * sides.len()];
        for (member, (side, sum)) in sides.iter().zip(bits.chunks_mut(words)).enumerate() {
            let odd = side.row.entries.iter().filter(|entry| is_odd(entry.value));
            let shifted = odd.clone().filter(|e| is_odd(nearer_bound(point, e.at()).0)).count();
            if is_odd(side.limit + shifted as f64) {
                flip(sum, 64 * words - 1);
            }
            let items = odd.map(|entry| entry.at()).chain([width + member]);
            items.filter_map(|item| positions[item]).for_each(|at| flip(sum, at as usize));
            flip(sum, 64 * position_words + member);
        }
        let weights = order.into_iter().map(|(.., weight)| weight).collect();
        Self { bits, words, position_words, weights }
    }

    /// The weight of `sum`, if it gives a broken cut.
    fn weigh(&self, sum: &[u64]) -> Option<f64> {
        if sum[self.words - 1] >> 63 == 0 {
            return None;
        }
        ones(&sum[..self.position_words]).try_fold(0.0, |total, position| {
            Some(total + self.weights[position]).filter(|&total| total < HEAVIEST)
        })
    }

    /// Every broken sum met on the way, with a score that is low for a deep cut of few rows;
    /// and the work.
    fn eliminate(&mut self) -> (Vec<(f64, Vec<u64>)>, usize) {
        let (words, count) = (self.words, self.bits.len() / self.words);
        let (mut found, mut seen) = (Vec::new(), HashSet::new());
        let mut note = |parities: &Self, sum: usize| {
            let sum = &parities.bits[sum * words..][..words];
            let members = &sum[parities.position_words..];
            if let Some(weight) = parities.weigh(sum).filter(|_| seen.insert(fingerprint(members)))
            {
                found.push((
                    (weight - 1.0) / f64::from(count_ones(members)).sqrt(),
                    members.to_vec(),
                ));
            }
        };
        (0..count).for_each(|sum| note(self, sum));
        let (mut is_used, mut holders, mut pivot) = (vec![false; count], Vec::new(), Vec::new());
        let mut work = 0;
        for position in 0..self.weights.len() {
            let has = |&sum: &usize| self.bits[sum * words + position / 64] >> (position % 64) & 1;
            holders.clear();
            holders.extend((0..count).filter(|sum| has(sum) == 1));
            work += count + holders.len() * (2 * words + 20);
            let size = |&&sum: &&usize| count_ones(&self.bits[sum * words..][..words]);
            let unused = holders.iter().filter(|&&sum| !is_used[sum]);
            let Some(&chosen) = unused.take(8).min_by_key(size) else { continue };
            is_used[chosen] = true;
            pivot.clear();
            pivot.extend_from_slice(&self.bits[chosen * words..][..words]);
            for &sum in holders.iter().filter(|&&sum| sum != chosen) {
                self.bits[sum * words..].iter_mut().zip(&pivot).for_each(|(a, b)| *a ^= b);
                note(self, sum);
            }
        }
        (found, work)
    }
}

fn count_ones(words: &[u64]) -> u32 {
    words.iter().map(|word| word.count_ones()).sum()
}

/// Two sums that collide only cost a cut.
fn fingerprint(words: &[u64]) -> u64 {
    words
        .iter()
        .fold(0, |hash, word| (hash ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29))
}
