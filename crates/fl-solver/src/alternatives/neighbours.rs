//! The sets that add, drop or swap one site, and about what each costs.

use fl_core::transport::Transport;
use fl_model::{Model, SiteSet, Solution, State};
use fl_search::Clock;

/// Up to `count` neighbours of a plan that keep the rows, each with an estimate of its cost, the cheapest
/// first. The estimate is exact where no load is limited, and otherwise prices the loads as the plan does.
pub(super) fn most_promising(
    model: &Model,
    around: &Solution,
    count: usize,
    clock: &Clock,
) -> Vec<(f64, Vec<usize>)> {
    let (layer, open) = (&model.layer, around.plan.open());
    let is_free = |site: &usize| model.states[*site] == State::Free;
    let prices = load_prices(model, open, clock);
    // By client: its two cheapest costs, and the place of the cheapest site among the open ones.
    let never = 1e3 * (1.0 + around.cost.abs());
    let mut best =
        Vec::from_iter(layer.demands().iter().map(|it| ([it.penalty.min(never); 2], open.len())));
    for (place, &site) in open.iter().enumerate() {
        layer.for_each_client(site, |client, cost| {
            let (([first, second], from), cost) =
                (&mut best[client], cost + prices[place] * layer.demand(client));
            *second = second.min(cost.max(*first));
            if cost < *first {
                (*first, *from) = (cost, place);
            }
        });
    }
    // By place, with one more for closing nothing: what closing it adds.
    let worth = |place: usize| {
        prices[place]
            * if prices[place] > 0.0 {
                layer.capacity(open[place])
            } else {
                layer.min_load(open[place])
            }
    };
    let mut losses = Vec::from_iter(
        (0..open.len()).map(|place| worth(place) - model.costs[open[place]]).chain([0.0]),
    );
    best.iter().for_each(|&([first, second], from)| losses[from] += second - first);

    let mut set = SiteSet::required(model);
    open.iter().filter(|site| is_free(site)).for_each(|&site| set.flip(site));
    let (mut moves, mut worst) = (Vec::new(), f64::INFINITY);
    let closed = model.usable_sites().filter(|&site| !around.plan.is_open(site));
    for added in closed.map(Some).chain([None]).take_while(|_| !clock.is_over()) {
        let (mut change, mut losses) = (0.0, losses.clone());
        if let Some(site) = added {
            let price = price_of_new_site(model, site, &best);
            change =
                model.costs[site] - if price > 0.0 { price * layer.capacity(site) } else { 0.0 };
            layer.for_each_client(site, |client, cost| {
                let (([first, second], from), cost) =
                    (best[client], cost + price * layer.demand(client));
                change += (cost - first).min(0.0);
                losses[from] += (cost.max(first) - second).min(0.0);
            });
            set.flip(site);
        }
        clock.charge((10 * layer.client_count() + 20 * open.len()) as u64);
        let shortfall = set.shortfall();
        for (place, loss) in losses.into_iter().enumerate() {
            let (dropped, estimate) = (open.get(place), around.cost + change + loss);
            if estimate < worst
                && dropped.map_or(added.is_some(), is_free)
                && shortfall + dropped.map_or(0.0, |&site| set.harm(site)) < 1e-9
            {
                moves.push((estimate, added, dropped));
            }
        }
        added.into_iter().for_each(|site| set.flip(site));
        if moves.len() >= 2 * count || added.is_none() {
            moves.sort_by(|a, b| a.0.total_cmp(&b.0));
            moves.truncate(count);
            worst = moves.last().map_or(worst, |it| it.0);
        }
    }
    let applied = |(estimate, added, dropped): (f64, Option<usize>, Option<&usize>)| {
        let mut sites =
            Vec::from_iter(open.iter().filter(|&site| Some(site) != dropped).copied().chain(added));
        sites.sort_unstable();
        (estimate, sites)
    };
    moves.into_iter().map(applied).collect()
}

/// By place among `open`: the price of a unit of load in the cheapest split flows.
fn load_prices(model: &Model, open: &[usize], clock: &Clock) -> Vec<f64> {
    let priced = || {
        let mut transport = Transport::on(&model.layer).ok()?;
        open.iter().for_each(|&site| transport.open(site));
        let flows = transport.solve(clock.stop()).flows()?;
        Some(open.iter().map(|&site| flows.site_price(site)).collect())
    };
    model.has_loads().then(priced).flatten().unwrap_or_else(|| vec![0.0; open.len()])
}

/// The price at which the clients that would gain by `site` just fill it.
fn price_of_new_site(model: &Model, site: usize, best: &[([f64; 2], usize)]) -> f64 {
    let (layer, mut gains) = (&model.layer, Vec::new());
    let mut room = layer.capacity(site);
    if room < layer.total_demand() {
        layer.for_each_client(site, |client, cost| {
            let (gain, amount) = (best[client].0[0] - cost, layer.demand(client));
            gains.extend((gain > 0.0 && amount > 0.0).then(|| (gain / amount, amount)));
        });
    }
    gains.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
    let overflows = |(_, amount): &(f64, f64)| {
        room -= amount;
        room < 0.0
    };
    gains.into_iter().find(overflows).map_or(0.0, |it| it.0)
}
