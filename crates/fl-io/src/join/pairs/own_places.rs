//! A table of places with themselves, which may leave out its diagonal or one of its halves.

use super::table::{Layout, Pairs};
use crate::Error;
use crate::columns::{Index, is_numeral};

/// The ids of both edges as one list of places: the first edge's, and then the second's others.
struct Places {
    /// For each position along the second edge, its place.
    of_second: Vec<usize>,
    /// For each place, its position along the second edge once that has them all.
    in_second: Vec<usize>,
    /// Those on both edges.
    shared: Vec<usize>,
}

/// What the filled cells show.
struct Filled {
    diagonal: Vec<f64>,
    /// The least value in each place's row.
    least: Vec<f64>,
    /// How many lie above the diagonal, and how many below.
    halves: [usize; 2],
    /// How many of each are 0.
    zeros: [usize; 2],
}

impl Pairs<'_> {
    /// Whether both edges are the same places. If `fills`, adds what such a table, but no array, leaves out.
    /// `are_apart` says whether an id is a site and a client in different places, and `is_listed`
    /// whether it may be both.
    pub(in crate::join) fn complete(
        &mut self,
        fills: bool,
        are_apart: impl Fn(&str) -> bool,
        is_listed: impl Fn(&str) -> bool,
    ) -> Result<bool, Error> {
        let Some(places) = self.places() else { return Ok(false) };
        let (count, filled) = (places.in_second.len(), self.filled(&places));
        let shared_ids = || places.shared.iter().map(|&place| &*self.edges[0].ids[place]);
        let (is_square, is_nested) = (
            places.shared.len() == count,
            self.edges.iter().any(|edge| edge.ids.len() == places.shared.len()),
        );
        let is_blank = filled.diagonal.iter().all(|&value| value == 0.0 || value.is_nan());
        let is_half = is_blank
            && self.has_each_pair_once(&places, &filled)
            && self.edges.iter().flat_map(|edge| &edge.ids).all(|id| is_listed(id));
        // Site 1 and client 1 are as likely to be different places.
        let are_same = if shared_ids().all(is_numeral) {
            let is_zero = filled.diagonal.iter().all(|&value| value == 0.0);
            let is_nearest =
                filled.diagonal.iter().zip(&filled.least).all(|(own, least)| own <= least);
            (is_half || (is_square && (is_zero || (count > 2 && (is_blank || is_nearest)))))
                && !shared_ids().any(are_apart)
        } else {
            is_half || is_square || (is_nested && is_blank)
        };
        let is_triangle = !matches!(self.layout, Layout::Long { .. }) && filled.halves.contains(&0);
        let half = count * (count - 1) / 2;
        let is_padded = count > 2 && filled.zeros.contains(&half) && filled.zeros != [half; 2];
        if are_same && fills && is_padded {
            let cause = "one half of the table is all 0, which would make those trips free; give \
                         each pair's distance both ways";
            return Err(Error::at(self.name, cause));
        } else if are_same && fills && self.table.is_some() {
            self.imply(&places, &filled, is_half || (is_square && is_triangle));
        }
        Ok(are_same && (is_square || is_half))
    }

    /// `None` if the edges share no id.
    fn places(&self) -> Option<Places> {
        let [first, second] = &self.edges;
        let index = Index::of_first(first.ids.iter().map(|id| &**id));
        let mut fresh = first.ids.len()..;
        let of_second: Vec<usize> =
            second.ids.iter().filter_map(|id| index.exactly(id).or_else(|| fresh.next())).collect();
        let shared: Vec<usize> =
            of_second.iter().copied().filter(|&it| it < first.ids.len()).collect();
        let (mut found, mut beyond) = (vec![None; fresh.start], second.ids.len()..);
        of_second.iter().enumerate().for_each(|(at, &place)| found[place] = Some(at));
        let in_second = found.into_iter().filter_map(|at| at.or_else(|| beyond.next())).collect();
        (!shared.is_empty()).then_some(Places { of_second, in_second, shared })
    }

    fn filled(&self, places: &Places) -> Filled {
        let empty = vec![f64::NAN; places.in_second.len()];
        let mut filled =
            Filled { diagonal: empty.clone(), least: empty, halves: [0; 2], zeros: [0; 2] };
        self.for_each(|_, [from, to], value| {
            filled.least[from] = filled.least[from].min(value);
            match places.of_second[to] {
                _ if value.is_nan() => {}
                to if to == from => filled.diagonal[from] = value,
                to => {
                    filled.halves[usize::from(to < from)] += 1;
                    filled.zeros[usize::from(to < from)] += usize::from(value == 0.0);
                }
            }
        });
        filled
    }

    /// Whether every two of three or more places are given one way round, as in a road atlas.
    fn has_each_pair_once(&self, places: &Places, filled: &Filled) -> bool {
        let count = places.in_second.len();
        if count < 3 || filled.halves.iter().sum::<usize>() != count * (count - 1) / 2 {
            return false;
        }
        let mut is_given = vec![false; count * (count - 1) / 2];
        self.for_each(|_, [from, to], value| {
            let (low, high) = (from.min(places.of_second[to]), from.max(places.of_second[to]));
            if low < high && !value.is_nan() {
                is_given[high * (high - 1) / 2 + low] = true;
            }
        });
        !is_given.contains(&false)
    }

    fn imply(&mut self, places: &Places, filled: &Filled, mirrors: bool) {
        let pair = |from: usize, to: usize| [from as u32, places.in_second[to] as u32];
        let mut implied = Vec::new();
        if mirrors {
            self.for_each(|at, [from, to], value| {
                if from != places.of_second[to] && !value.is_nan() {
                    implied.push((pair(places.of_second[to], from), Some(at as u32)));
                }
            });
            let [first, second] = &mut self.edges;
            let [rows, columns] = [first.ids.len(), second.ids.len()];
            let others = (0..columns).filter(|&at| places.of_second[at] >= rows);
            first.ids.extend(others.map(|at| second.ids[at].clone()));
            let others = (0..rows).filter(|&place| places.in_second[place] >= columns);
            second.ids.extend(others.map(|place| first.ids[place].clone()));
        }
        let own =
            if mirrors { Vec::from_iter(0..filled.diagonal.len()) } else { places.shared.clone() };
        let absent = own.into_iter().filter(|&place| filled.diagonal[place].is_nan());
        implied.extend(absent.map(|place| (pair(place, place), None)));
        self.implied = implied;
    }

    /// Says what was added.
    pub(in crate::join) fn what_is_implied(&self) -> Option<String> {
        let has =
            |is_mirrored| self.implied.iter().any(|(_, source)| source.is_some() == is_mirrored);
        let what = match (has(false), has(true)) {
            (false, false) => return None,
            (true, false) => "each place is 0 from itself",
            (false, true) => "the empty half mirrors the other",
            (true, true) => "each place is 0 from itself, and the empty half mirrors the other",
        };
        Some(format!("{}: these are places with themselves, so {what}", self.name))
    }
}
