//! Plans from sets of sites that are drawn at random, as one of each province's is.

use fl_core::Plan;
use rand_chacha::ChaCha8Rng;

use super::guide::Guide;
use super::local_search::descend;
use super::planner::Planner;
use super::rounding::try_start;
use crate::rules::Tally;

const MOST_DRAWS: usize = 40;
const MOST_TRIES: usize = 4;

/// Tries `first`, and a few new sets from `draw` that keep the rules on sites. It descends from the
/// best of them, if that is no further above the incumbent than the bound is below.
pub(super) fn try_drawn(
    planner: &mut Planner,
    first: Vec<usize>,
    draw: impl Fn(&mut ChaCha8Rng) -> Vec<usize>,
    guide: &Guide,
) -> Option<()> {
    let (layout, store) = (planner.layout, planner.context.store);
    let is_allowed = |sites: &[usize]| {
        Tally::new(&layout.rules, &layout.facilities_with_sites(&Plan::default(), sites))
            .is_allowed()
    };
    let (mut first, mut tried) = (Some(first), Vec::new());
    for _ in 0..if layout.is_large { 1 } else { MOST_DRAWS } {
        let sites =
            first.take().or_else(|| Some(draw(&mut planner.rng)).filter(|it| is_allowed(it)));
        if let Some(sites) = sites.filter(|it| tried.len() < MOST_TRIES && planner.is_new(it)) {
            let cost = try_start(planner, &Plan::new(sites, []));
            tried.push((cost.unwrap_or(f64::INFINITY), planner.allocator.open().to_vec()));
        }
    }
    let (cost, open) = tried.into_iter().min_by(|a, b| a.0.total_cmp(&b.0))?;
    (!layout.is_large && cost - store.cost() < store.cost() - store.bound()).then_some(())?;
    let cost = planner.allocator.solve(&open, f64::INFINITY).cost()?;
    descend(planner, guide, cost);
    Some(())
}
