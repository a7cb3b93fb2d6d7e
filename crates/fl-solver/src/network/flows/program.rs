//! The frame with a shortlist, as a program. Each client takes its *key*, the source that is cheapest
//! at the box's centre, and a column moves it to another. So only a client with three or more sources
//! needs a row.

use fl_core::quantity::Sum;
use fl_simplex::{Kind, Program};

use super::PriceBox;
use super::frame::Frame;
use super::shortlist::Shortlist;

/// A stretch of less than this is rounding.
const NEGLIGIBLE: f64 = 1e-10;

/// The columns are the frame's, then each source that is no key, then two for each boxed row.
pub(super) struct Restricted<'a> {
    pub(super) frame: &'a Frame,
    pub(super) shortlist: &'a Shortlist,
    /// By choice.
    pub(super) keys: Vec<usize>,
}

/// A program whose rows are still to be added.
struct Draft<'a> {
    /// Costs are reduced by these, which starts the simplex near its end.
    shift: &'a [f64],
    columns: Vec<(f64, (f64, f64), Kind)>,
    rows: Vec<Vec<(usize, f64)>>,
    sides: Vec<Sum>,
    groups: Vec<std::ops::Range<usize>>,
    offset: Sum,
}

fn reduced(cost: f64, entries: &[(usize, f64)], prices: &[f64]) -> f64 {
    cost - entries.iter().map(|&(row, coefficient)| prices[row] * coefficient).sum::<f64>()
}

impl Draft<'_> {
    fn add(
        &mut self,
        cost: f64,
        bounds: (f64, f64),
        kind: Kind,
        entries: impl Iterator<Item = (usize, f64)>,
    ) {
        let (column, mut cost) = (self.columns.len(), cost);
        for (row, coefficient) in entries {
            cost -= self.shift[row] * coefficient;
            match self.rows[row].last_mut().filter(|last| last.0 == column) {
                Some(last) => last.1 += coefficient,
                None => self.rows[row].push((column, coefficient)),
            }
        }
        self.columns.push((cost, bounds, kind));
    }

    fn finish(self) -> Program {
        let mut program = Program::new(self.offset.value());
        self.columns.into_iter().for_each(|(cost, bounds, kind)| {
            _ = program.add_column(cost, bounds.0..=bounds.1, kind)
        });
        for (terms, side) in self.rows.into_iter().zip(self.sides) {
            program.add_row(side.value()..=side.value(), terms);
        }
        self.groups
            .into_iter()
            .for_each(|group| program.add_row(f64::NEG_INFINITY..=1.0, group.map(|it| (it, 1.0))));
        program
    }
}

impl<'a> Restricted<'a> {
    /// The linear program in which a boxed row may be stretched, at the price of the side of its box.
    /// Its duals are the changes to the box's centre.
    pub(super) fn elastic(
        frame: &'a Frame,
        shortlist: &'a Shortlist,
        prices: &PriceBox,
    ) -> (Self, Program) {
        let (restricted, mut draft) =
            Self::draft(frame, shortlist, (&prices.centre, &prices.centre), Kind::Continuous);
        for boxed in &frame.boxed {
            for unit in [boxed.unit, -boxed.unit] {
                let cost = prices.centre[boxed.row] * unit + prices.widths[boxed.row] * boxed.unit;
                let most =
                    if prices.widths[boxed.row] > 0.0 { boxed.reach / boxed.unit } else { 0.0 };
                draft.add(cost, (0.0, most), Kind::Continuous, [(boxed.row, unit)].into_iter());
            }
        }
        (restricted, draft.finish())
    }

    /// The program in which each client takes one source whole. Its objective is the flows' cost.
    pub(super) fn whole(
        frame: &'a Frame,
        shortlist: &'a Shortlist,
        prices: &[f64],
    ) -> (Self, Program) {
        let zeros = vec![0.0; prices.len()];
        let (restricted, draft) = Self::draft(frame, shortlist, (prices, &zeros), Kind::Decision);
        (restricted, draft.finish())
    }

    fn draft<'s>(
        frame: &'a Frame,
        shortlist: &'a Shortlist,
        (prices, shift): (&[f64], &'s [f64]),
        kind: Kind,
    ) -> (Self, Draft<'s>) {
        let rows = frame.sides.len();
        let (sides, groups) = (vec![Sum::default(); rows], Vec::new());
        let mut draft = Draft {
            shift,
            columns: Vec::new(),
            rows: vec![Vec::new(); rows],
            sides,
            groups,
            offset: Sum::default(),
        };
        draft.sides.iter_mut().zip(&frame.sides).for_each(|(sum, &side)| *sum += side);
        frame.columns.iter().for_each(|it| {
            draft.add(it.cost, it.bounds, Kind::Continuous, it.entries.iter().copied())
        });
        let mut keys = Vec::with_capacity(shortlist.choices.len());
        for choice in &shortlist.choices {
            let cost = |at: &usize| {
                reduced(
                    shortlist.sources[*at].cost,
                    shortlist.entries_of(&shortlist.sources[*at]),
                    prices,
                )
            };
            let at = choice
                .sources
                .clone()
                .min_by(|a, b| cost(a).total_cmp(&cost(b)))
                .expect("a choice has a source");
            let (key, first) = (&shortlist.sources[at], draft.columns.len());
            let taken =
                || shortlist.entries_of(key).iter().map(|&(row, coefficient)| (row, -coefficient));
            taken().for_each(|(row, coefficient)| draft.sides[row] += coefficient);
            draft.offset += key.cost;
            for other in
                choice.sources.clone().filter(|&it| it != at).map(|it| &shortlist.sources[it])
            {
                draft.add(
                    other.cost - key.cost,
                    (0.0, 1.0),
                    kind,
                    shortlist.entries_of(other).iter().copied().chain(taken()),
                );
            }
            draft.groups.extend((choice.sources.len() > 2).then_some(first..draft.columns.len()));
            keys.push(at);
        }
        (Self { frame, shortlist, keys }, draft)
    }

    /// Whether a solution of the [elastic](Self::elastic) program gives each choice one source.
    pub(super) fn is_whole(&self, values: &[f64]) -> bool {
        let moves = &values[self.frame.columns.len()..values.len() - 2 * self.frame.boxed.len()];
        moves.iter().all(|share| share.min(1.0 - share) < 0.01 * NEGLIGIBLE)
    }

    /// The boxed rows that a solution of the [elastic](Self::elastic) program does not keep, in
    /// ascending order.
    pub(super) fn stretched_rows(&self, values: &[f64]) -> Vec<usize> {
        let stretches = values[values.len() - 2 * self.frame.boxed.len()..].chunks(2);
        self.frame
            .boxed
            .iter()
            .zip(stretches)
            .filter(|(_, it)| (it[0] - it[1]).abs() > NEGLIGIBLE)
            .map(|it| it.0.row)
            .collect()
    }
}
