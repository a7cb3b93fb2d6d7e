//! `mopen(t, T)`: open one site and close a set.

use super::{Move, Neighbourhood};
use crate::grid::Grid;
use crate::packing::{Choice, Gainer, Packing, gains_by_step};

impl Neighbourhood<'_> {
    pub(crate) fn mopen(&self, floor: f64) -> Option<Move> {
        let gain_of = |site| {
            self.packing(site, None).gains[self.room_grid(site).steps] - self.fixed_cost(site)
        };
        let gains = self.closed_sites().map(|site| (gain_of(site), site));
        let (gain, site) = gains.max_by(|a, b| a.0.total_cmp(&b.0))?;
        (gain > floor).then(|| {
            let close = self.packing(site, None).closing(self.room_grid(site).steps);
            Move { open: vec![site], close: self.sites_of(close), gain }
        })
    }

    pub(super) fn room_grid(&self, site: usize) -> Grid {
        self.instance.grid(self.instance.capacity(site))
    }

    pub(super) fn sites_of(&self, members: impl IntoIterator<Item = usize>) -> Vec<usize> {
        members.into_iter().map(|member| self.solution.open[member].site).collect()
    }

    /// The uses of `site`'s room that leave the member `without` alone.
    pub(super) fn packing(&self, site: usize, without: Option<usize>) -> Packing {
        let grid = self.room_grid(site);
        let mut gainers: Vec<Gainer> = self.best_gainers(site, without).collect();
        gainers.sort_by_key(|gainer| gainer.member);
        let mut choices = Vec::new();
        for group in gainers.chunk_by(|a, b| a.member == b.member) {
            let gains = gains_by_step(group.iter().copied(), grid).into_iter().enumerate().skip(1);
            let member = group[0].member;
            choices.extend(gains.map(|(steps, gain)| Choice {
                member,
                steps,
                gain,
                closes: false,
            }));
        }
        for (member, open) in self.solution.open.iter().enumerate() {
            let gain = open.fixed_cost - self.offers[site].moving_costs[member];
            if gain > 0.0
                && without != Some(member)
                && let Some(steps) = grid.steps_holding(open.load)
            {
                choices.push(Choice { member, steps, gain, closes: true });
            }
        }
        self.instance.count_solve();
        Packing::new(choices, grid.steps)
    }

    /// The same when no site may close, which needs no knapsack.
    pub(super) fn gains_without_closing(&self, site: usize, without: Option<usize>) -> Vec<f64> {
        let grid = self.room_grid(site);
        let mut gains = gains_by_step(self.best_gainers(site, without), grid);
        gains.resize(grid.steps + 1, gains[gains.len() - 1]);
        gains
    }

    /// As many as fill `site`. A later one is never worth room, for those before it would all
    /// have moved too, whether or not their sites close.
    fn best_gainers(&self, site: usize, without: Option<usize>) -> impl Iterator<Item = Gainer> {
        let mut room = self.instance.capacity(site);
        let gainers = self.offers[site].gainers.iter().copied();
        gainers.filter(move |gainer| without != Some(gainer.member)).take_while(move |gainer| {
            let fits = room > 0.0;
            room -= gainer.amount;
            fits
        })
    }
}
