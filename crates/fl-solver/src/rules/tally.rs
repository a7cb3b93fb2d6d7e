//! How one set of open facilities stands against every row.

use fl_core::Stop;
use fl_core::quantity::Sum;
use fl_model::{Row, State};

use super::site_rules::SiteRules;

/// A facility that a repair flips stays so for this many steps.
const TABU_TENURE: usize = 5;

/// A repair prefers a flip that helps more, but less than it prefers one that the caller favours.
const WORTH_OF_HELP: f64 = 0.1;

/// A repair looks at the clock once in this many steps.
const STEPS_PER_LOOK: usize = 32;

pub(crate) struct Tally<'a> {
    rules: &'a SiteRules,
    is_open: Vec<bool>,
    /// By row: how far its sum is above its least.
    slacks: Vec<Sum>,
}

impl<'a> Tally<'a> {
    pub(crate) fn new(rules: &'a SiteRules, open: &[usize]) -> Self {
        let mut slacks = vec![Sum::default(); rules.rows.len()];
        slacks.iter_mut().zip(&rules.rows).for_each(|(slack, row)| *slack -= row.least);
        let mut tally = Self { rules, is_open: vec![false; rules.facility_count()], slacks };
        open.iter().for_each(|&facility| tally.flip(facility));
        tally
    }

    pub(crate) fn is_open(&self, facility: usize) -> bool {
        self.is_open[facility]
    }

    pub(crate) fn open(&self) -> Vec<usize> {
        (0..self.is_open.len()).filter(|&facility| self.is_open[facility]).collect()
    }

    pub(crate) fn open_sites(&self) -> Vec<usize> {
        self.rules.sites.members.clone().filter(|&site| self.is_open[site]).collect()
    }

    pub(crate) fn flip(&mut self, facility: usize) {
        let sign = self.sign_of_flip(facility);
        self.is_open[facility] ^= true;
        for &(row, coefficient) in self.rules.column(facility) {
            self.slacks[row] += sign * coefficient;
        }
    }

    fn sign_of_flip(&self, facility: usize) -> f64 {
        if self.is_open[facility] { -1.0 } else { 1.0 }
    }

    /// Whether the set keeps every row that cannot be waived.
    pub(crate) fn is_allowed(&self) -> bool {
        self.broken_row().is_none()
    }

    fn broken_row(&self) -> Option<usize> {
        (0..self.slacks.len()).find(|&row| self.is_broken_by(row, 0.0))
    }

    fn is_broken_by(&self, row: usize, change: f64) -> bool {
        self.slacks[row].value() + change < 0.0 && !self.rules.rows[row].is_waivable()
    }

    /// Whether opening `add` and closing `drop` together would leave none of their rows broken.
    pub(crate) fn permits(&self, add: Option<usize>, drop: Option<usize>) -> bool {
        let column = |facility: Option<usize>| facility.map_or(&[][..], |i| self.rules.column(i));
        let (added, dropped) = (column(add), column(drop));
        let term = |column: &[(usize, f64)], row: usize| {
            column.binary_search_by_key(&row, |entry| entry.0).map_or(0.0, |at| column[at].1)
        };
        let mut rows = added.iter().chain(dropped).map(|&(row, _)| row);
        rows.all(|row| !self.is_broken_by(row, term(added, row) - term(dropped, row)))
    }

    /// Whether opening `add` would take no row over its limit. Rows may still be short.
    pub(crate) fn has_room_for(&self, add: usize) -> bool {
        self.rules
            .column(add)
            .iter()
            .all(|&(row, term)| term > 0.0 || !self.is_broken_by(row, term))
    }

    /// The clients that must go unserved, because too few of the sites in their reach are open.
    pub(crate) fn waiving_clients(&self) -> impl Iterator<Item = usize> {
        self.short_rows().flat_map(|row| row.waiving_clients.iter().copied())
    }

    /// The rows that are broken or waived.
    pub(crate) fn short_rows(&self) -> impl Iterator<Item = &Row> {
        let rows = self.rules.rows.iter().zip(&self.slacks);
        rows.filter(|(_, slack)| slack.value() < 0.0).map(|(row, _)| &**row)
    }

    /// Flips free facilities until the set is allowed, following `favour`, from 0 to 1, where it
    /// can. Returns whether that worked.
    pub(crate) fn repair(
        &mut self,
        states: &[State],
        favour: impl Fn(usize) -> f64,
        stop: &Stop,
    ) -> bool {
        if self.is_allowed() {
            return true;
        }
        let units: Vec<f64> = self.rules.rows.iter().map(|row| row.unit()).collect();
        let mut tabu_until = vec![0; states.len()];
        let most_steps = 4 * self.open().len().max(self.rules.sites.min_open) + 40;
        for step in (1..=most_steps).take_while(|step| step % STEPS_PER_LOOK > 0 || !stop.is_due())
        {
            let Some(row) = self.broken_row() else { return true };
            let helpers = self.rules.rows[row].terms.iter().filter(|&&(facility, coefficient)| {
                states[facility] == State::Free && self.sign_of_flip(facility) * coefficient > 0.0
            });
            let ranked = helpers.map(|&(facility, _)| {
                let liking =
                    if self.is_open[facility] { 1.0 - favour(facility) } else { favour(facility) };
                ((tabu_until[facility] > step, self.harm(facility, &units) - liking), facility)
            });
            let least = ranked.min_by(|(a, _), (b, _)| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
            let Some((_, facility)) = least else { return false };
            self.flip(facility);
            tabu_until[facility] = step + TABU_TENURE;
        }
        self.is_allowed()
    }

    /// How much a flip adds to the rows' violations, counted in sites.
    fn harm(&self, facility: usize, units: &[f64]) -> f64 {
        let sign = self.sign_of_flip(facility);
        let firm =
            self.rules.column(facility).iter().filter(|e| !self.rules.rows[e.0].is_waivable());
        let harms = firm.map(|&(row, coefficient)| {
            let slack = self.slacks[row].value();
            let change = (slack.min(0.0) - (slack + sign * coefficient).min(0.0)) / units[row];
            if change > 0.0 { change } else { WORTH_OF_HELP * change }
        });
        harms.sum()
    }
}
