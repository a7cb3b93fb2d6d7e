//! Which size each of a plan's sites is built in.

use std::collections::HashMap;

use fl_core::quantity::{fits, reaches};
use fl_core::{Problem, SiteStatus};

use crate::error::{listed, quoted};
use crate::file::folded;

/// From the first size of a site, which its id stands for, to the size that is built.
#[derive(Clone, Default)]
pub(super) struct Sizes(HashMap<usize, usize>);

impl Sizes {
    /// Takes note of the size that a plan gives for `site`, if it gives one and there is a choice.
    pub(super) fn give(
        &mut self,
        problem: &Problem,
        site: usize,
        label: &str,
    ) -> Result<(), String> {
        let Some(sizes) = problem.size_set_of(site).filter(|_| !label.is_empty()) else {
            return Ok(());
        };
        let (id, name) = (quoted(&problem.site_id(site)), |size: &usize| {
            problem.size(*size).unwrap_or_default()
        });
        let exact = sizes.iter().find(|size| name(size) == label);
        let &size = exact
            .or_else(|| sizes.iter().find(|size| folded(name(size)) == folded(label)))
            .ok_or_else(|| {
                format!(
                    "the site {id} has no size {}, but {}",
                    quoted(label),
                    listed(sizes.iter().map(name), 10)
                )
            })?;
        match self.0.insert(site, size).filter(|&other| other != size) {
            Some(other) => {
                Err(format!("the site {id} is both {} and {}", quoted(name(&other)), quoted(label)))
            }
            None => Ok(()),
        }
    }

    /// Gives each of `open` that lacks a size the cheapest that suits its load, or else the
    /// largest, and returns those sizes.
    pub(super) fn fill_in(
        &mut self,
        problem: &Problem,
        open: &[usize],
        loads: &[f64],
    ) -> Vec<usize> {
        let mut chosen = Vec::new();
        for &site in open {
            let Some(sizes) = problem.size_set_of(site).filter(|_| !self.0.contains_key(&site))
            else {
                continue;
            };
            let load = loads[site];
            let rank = |&size: &usize| {
                let (terms, capacity) = (problem.sites()[size], problem.capacity(size));
                let suits = fits(load, capacity) && reaches(load, terms.min_load());
                let opening = if terms.is_open_before() { 0.0 } else { terms.opening_cost() };
                let cost = opening + terms.fixed_cost() + terms.unit_cost() * load;
                let cost = if suits { cost } else { -capacity };
                ((terms.status() == SiteStatus::Forbidden, !suits), cost)
            };
            let ranked = sizes.iter().map(|size| (rank(size), *size));
            let best = ranked.min_by(|(a, _), (b, _)| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
            let size = best.map_or(site, |(_, size)| size);
            self.0.insert(site, size);
            chosen.push(size);
        }
        chosen
    }

    pub(super) fn of(&self, site: usize) -> usize {
        self.0.get(&site).copied().unwrap_or(site)
    }
}
