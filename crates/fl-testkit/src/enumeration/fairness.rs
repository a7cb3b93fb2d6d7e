//! The rules and objectives of access and fairness, stated afresh.

use fl_core::{Decay, Objective, Problem, SiteStatus};

/// The distance of a pair, unless it is beyond the client's limit or the site's.
pub(super) fn trip(problem: &Problem, site: usize, client: usize) -> Option<f64> {
    let limits = [problem.sites()[site].max_distance(), problem.clients()[client].max_distance()];
    problem
        .distances()
        .get(site, client)
        .filter(|&distance| limits.into_iter().flatten().all(|it| distance <= it))
}

/// Whether the rule on the nearest site, if there is one, allows a trip of `distance`.
pub(super) fn is_near_enough(
    problem: &Problem,
    open: &[usize],
    client: usize,
    distance: f64,
) -> bool {
    !problem.is_nearest_only()
        || open.iter().filter_map(|&site| trip(problem, site, client)).all(|it| it >= distance)
}

/// The part of a client that counts at `distance` under coverage.
pub(super) fn attendance(problem: &Problem, distance: f64) -> f64 {
    log_decay(problem, distance).exp()
}

fn log_decay(problem: &Problem, distance: f64) -> f64 {
    match problem.decay() {
        Some(Decay::Linear(_, none)) if distance >= none => f64::NEG_INFINITY,
        Some(Decay::Linear(full, none)) if distance > full => {
            (1.0 - (distance - full) / (none - full)).ln()
        }
        Some(Decay::Exponential(half)) => distance / half * 0.5f64.ln(),
        Some(Decay::Power(power)) => -power * distance.ln(),
        _ => 0.0,
    }
}

fn gaps(problem: &Problem, open: &[usize]) -> Vec<(usize, usize, f64)> {
    let distances = problem.site_distances().expect("the sites are measured");
    let pairs = open
        .iter()
        .flat_map(|&from| open.iter().map(move |&to| (from, to)))
        .filter(|it| it.0 != it.1);
    pairs.filter_map(|(from, to)| Some((from, to, distances.get(from, to)?))).collect()
}

pub(super) fn keeps_spacing(problem: &Problem, open: &[usize]) -> bool {
    let is_required = |site: usize| problem.sites()[site].status() == SiteStatus::Required;
    problem.min_spacing().is_none_or(|least| {
        gaps(problem, open)
            .into_iter()
            .all(|(from, to, gap)| gap >= least || (is_required(from) && is_required(to)))
    })
}

/// What the objective makes of the sites themselves, to be maximised; 0 under the other objectives.
pub(super) fn worth(problem: &Problem, open: &[usize]) -> f64 {
    let weighted = |part: &dyn Fn(usize) -> f64| {
        problem.clients().iter().enumerate().map(|(at, it)| it.weight() * part(at)).sum()
    };
    match problem.objective() {
        Objective::Dispersion => {
            gaps(problem, open).into_iter().map(|it| it.2).fold(f64::INFINITY, f64::min)
        }
        Objective::Backup => weighted(&|client| {
            f64::from(open.iter().filter_map(|&site| trip(problem, site, client)).count() > 1)
        }),
        Objective::MarketShare => {
            weighted(&|client| open.iter().map(|&site| share(problem, open, site, client)).sum())
        }
        _ => 0.0,
    }
}

/// One over the sum of each site's draw as a multiple of this one's.
fn share(problem: &Problem, open: &[usize], site: usize, client: usize) -> f64 {
    let draw = |site: usize| {
        let (attraction, decay) =
            (problem.sites()[site].attraction(), log_decay(problem, trip(problem, site, client)?));
        (attraction > 0.0 && decay > f64::NEG_INFINITY).then_some((attraction, decay))
    };
    let Some((attraction, decay)) = draw(site) else { return 0.0 };
    let present = (0..problem.site_count())
        .filter(|it| open.contains(it) || problem.sites()[*it].is_competitor());
    let multiple = |other: (f64, f64)| {
        other.0 / attraction * if other.1 == decay { 1.0 } else { (other.1 - decay).exp() }
    };
    present.filter_map(draw).map(multiple).sum::<f64>().recip()
}
