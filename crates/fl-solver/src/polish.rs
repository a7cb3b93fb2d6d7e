//! Objectives that ignore costs leave many assignments equally good. This picks a sensible one.

use fl_core::transport::Transport;
use fl_core::{Assignment, Feature, Objective, Plan, Problem, Sourcing, Stop, check};

/// `plan` with the same sites and an objective no worse, and the shortest trips that are easy to
/// find.
pub(crate) fn shorten_trips(problem: &Problem, plan: Plan, stop: &Stop) -> Plan {
    if matches!(problem.objective(), Objective::Cost | Objective::Profit) {
        return plan;
    }
    let before = check(problem, &plan);
    if !before.is_feasible() {
        return plan;
    }
    let has_loads = problem.has(Feature::Capacities) || problem.has(Feature::MinimumLoads);
    let shorter = if !has_loads {
        Some(to_nearest_sites(problem, &plan))
    } else if problem.sourcing() == Sourcing::Single {
        Some(shift_nearer(problem, &plan, before.loads().to_vec()))
    } else {
        reflow(problem, &plan, &before, stop)
    };
    let is_no_worse = |shorter: &Plan| {
        let after = check(problem, shorter);
        let loss = after.objective() - before.objective();
        let loss = if problem.objective().is_maximised() { -loss } else { loss };
        after.is_feasible() && loss <= 1e-14 * before.objective().abs()
    };
    shorter.filter(is_no_worse).unwrap_or(plan)
}

fn nearest(problem: &Problem, client: usize, sites: impl Iterator<Item = usize>) -> Option<usize> {
    let reachable = sites.filter_map(|site| Some((problem.allowed_distance(site, client)?, site)));
    reachable.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, site)| site)
}

fn to_nearest_sites(problem: &Problem, plan: &Plan) -> Plan {
    let open = || plan.open().iter().copied();
    let clients = 0..problem.client_count();
    Plan::new(
        open(),
        clients.filter_map(|j| Some(Assignment::whole(nearest(problem, j, open())?, j))),
    )
}

/// Moves each whole client to the nearest site that has room for it.
fn shift_nearer(problem: &Problem, plan: &Plan, mut loads: Vec<f64>) -> Plan {
    let shifted = plan.assignments().iter().map(|&Assignment { site: home, client, .. }| {
        let demand = problem.demand(client);
        loads[home] -= demand;
        let may_leave = loads[home] >= problem.min_load(home);
        let has_room = |&site: &usize| {
            site == home || (may_leave && loads[site] + demand <= problem.capacity(site))
        };
        let site =
            nearest(problem, client, plan.open().iter().copied().filter(has_room)).unwrap_or(home);
        loads[site] += demand;
        Assignment::whole(site, client)
    });
    Plan::new(plan.open().iter().copied(), shifted)
}

/// Serves the same share of each client at the least total distance.
fn reflow(
    problem: &Problem,
    plan: &Plan,
    before: &fl_core::Assessment,
    stop: &Stop,
) -> Option<Plan> {
    let mut served = vec![1.0; problem.client_count()];
    before.unserved().iter().for_each(|&(client, share)| served[client] = 1.0 - share);
    let is_center = problem.objective() == Objective::Center;
    let radius = before.worst_distance().filter(|_| is_center).unwrap_or(f64::INFINITY);
    let by_distance = crate::center::within(problem, radius).objective(Objective::Cost).rate(1.0);
    let by_distance = by_distance.map_clients(|position, client| {
        let client = client.with_demand(client.demand() * served[position]);
        client.with_penalty((served[position] == 0.0).then_some(0.0))
    });
    let mut transport = Transport::new(&by_distance.build().ok()?).ok()?;
    plan.open().iter().for_each(|&site| transport.open(site));
    let flows = transport.solve(stop).flows()?;
    let scaled =
        flows.shipments().map(|a| Assignment::new(a.site, a.client, a.share * served[a.client]));
    Some(Plan::new(plan.open().iter().copied(), scaled))
}
