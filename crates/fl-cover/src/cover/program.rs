//! A covering problem as a program: a column for each site, then one for each row that may be
//! missed.

use fl_simplex::{Kind, Program};

use super::model::Cover;

impl Cover {
    pub(crate) fn program(&self) -> Program {
        let mut program = Program::new(self.offset);
        let mut limits = vec![Vec::new(); self.limits.len()];
        for (&cost, uses) in self.costs.iter().zip(&self.uses) {
            let site = program.add_column(cost, 0.0..=1.0, Kind::Decision);
            uses.iter().for_each(|&(limit, amount)| limits[limit].push((site, amount)));
        }
        let mut weights = Vec::new();
        for (sites, need) in self.rows.iter().zip(&self.needs) {
            // With one site enough, whole sites make the row whole.
            let kind = if need.count == 1 { Kind::Consequence } else { Kind::Decision };
            let missed =
                (!need.is_hard()).then(|| program.add_column(need.penalty, 0.0..=1.0, kind));
            weights.extend(missed.map(|missed| (missed, need.weight)));
            let count = f64::from(need.count);
            let terms = sites.iter().map(|&site| (site as usize, 1.0));
            program
                .add_row(count..=f64::INFINITY, terms.chain(missed.map(|missed| (missed, count))));
        }
        for (terms, &most) in limits.into_iter().zip(&self.limits) {
            program.add_row(f64::NEG_INFINITY..=most, terms);
        }
        program.add_row(f64::NEG_INFINITY..=self.spare_weight, weights);
        program
    }

    pub(crate) fn values_of(&self, open: &[u32]) -> Vec<f64> {
        let mut values = vec![0.0; self.site_count()];
        open.iter().for_each(|&site| values[site as usize] = 1.0);
        let soft =
            self.missed(open).into_iter().zip(&self.needs).filter(|(_, need)| !need.is_hard());
        values.extend(soft.map(|(is_missed, _)| f64::from(is_missed)));
        values
    }

    pub(crate) fn open_in(&self, values: &[f64]) -> Vec<u32> {
        (0..self.site_count() as u32).filter(|&site| values[site as usize] > 0.5).collect()
    }
}
