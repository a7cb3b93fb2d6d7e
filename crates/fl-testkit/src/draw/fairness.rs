//! The rules and objectives of access and fairness, added to a drawn problem.

use fl_core::{
    ClientColumn, Decay, Feature, Objective, Point, Problem, ProblemBuilder, SiteStatus, Sourcing,
};

use super::dice::Dice;
use super::places::{Space, ranked};
use super::rules;

/// The features that a [`Family`](super::Family) draws only [if asked to](super::Family::with_fairness).
pub const FAIRNESS: [Feature; 9] = [
    Feature::Objective(Objective::Backup),
    Feature::Objective(Objective::Dispersion),
    Feature::Objective(Objective::MarketShare),
    Feature::Decay,
    Feature::DistancePower,
    Feature::SiteReach,
    Feature::NearestOnly,
    Feature::Spacing,
    Feature::Floors,
];

/// One of `features`, and perhaps more, in their order.
pub(super) fn choose(features: &[Feature], dice: &mut Dice) -> Vec<Feature> {
    let surely = (!features.is_empty()).then(|| dice.pick(features));
    let chance =
        |feature: &Feature| if matches!(feature, Feature::Objective(_)) { 0.05 } else { 0.25 };
    features.iter().copied().filter(|it| Some(*it) == surely || dice.chance(chance(it))).collect()
}

/// `problem` with as many of `features` as combine with it and with each other.
pub(super) fn extend(mut problem: Problem, features: &[Feature], dice: &mut Dice) -> Problem {
    for &feature in features {
        problem = with(&problem, feature, dice).build().unwrap_or(problem);
    }
    problem
}

fn with(problem: &Problem, feature: Feature, dice: &mut Dice) -> ProblemBuilder {
    let (draft, objective) = (problem.to_builder(), problem.objective());
    let client = dice.count(0..=problem.client_count() - 1);
    let distances = ranked(problem.distances(), client);
    let usual = dice.pick(&distances).abs().max(0.5);
    match feature {
        Feature::Objective(Objective::Backup) => {
            draft.objective(Objective::Backup).sites_in_reach(1)
        }
        Feature::Objective(Objective::Dispersion) => {
            let draft = with_site_distances(problem, without_flows(draft), 0.0, dice);
            let count = problem.min_open().max(dice.count(2..=3));
            draft
                .objective(Objective::Dispersion)
                .min_open(count)
                .max_open(problem.max_open().map(|it| it.max(count)))
        }
        Feature::Objective(_) => {
            let draft =
                without_flows(draft).sourcing(Sourcing::Split).objective(Objective::MarketShare);
            let draft = draft.map_sites(|at, site| {
                match site.with_attraction(dice.pick(&[0.0, 0.3, 1.0, 1.0, 1.0, 2.0, 50.0])) {
                    site if problem.size_set_of(at).is_none() && dice.chance(0.25) => {
                        site.as_competitor()
                    }
                    site => site,
                }
            });
            let steep = dice.has("a steep decay", 0.3);
            let decays = [
                Decay::Exponential(if steep { usual / 300.0 } else { usual }),
                Decay::Power(if steep { 20.0 } else { 2.0 }),
            ];
            let is_negative =
                (0..problem.client_count()).any(|it| ranked(problem.distances(), it)[0] < 0.0);
            draft.decay((!is_negative && dice.chance(0.9)).then(|| dice.pick(&decays)))
        }
        Feature::Decay => {
            let objective =
                if objective == Objective::MarketShare { objective } else { Objective::Coverage };
            let decays = [
                Decay::Linear(0.0, usual),
                Decay::Linear(0.5 * usual, 2.0 * usual),
                Decay::Exponential(usual),
            ];
            draft.objective(objective).decay(dice.pick(&decays))
        }
        Feature::DistancePower => draft.distance_power(dice.pick(&[0.5, 1.3, 2.0, 2.0])),
        Feature::SiteReach => draft.map_sites(|_, site| {
            site.with_max_distance(dice.chance(0.5).then(|| dice.pick(&distances).max(usual)))
        }),
        Feature::NearestOnly => draft.nearest_only(true),
        Feature::Spacing => {
            let draft = if objective == Objective::Dispersion {
                draft
            } else {
                with_site_distances(problem, draft, 0.2, dice)
            };
            let between = draft.clone().build().ok().and_then(|it| it.site_distances());
            let between = between.map_or(vec![1.0], |it| ranked(&it, 0));
            let required =
                problem.sites().iter().filter(|it| it.status() == SiteStatus::Required).count();
            draft.min_spacing(
                dice.pick(&between) + if required > 1 { 1.0 } else { dice.pick(&[0.0, 0.0, 1.0]) },
            )
        }
        _ => {
            let is_by_district = dice.chance(0.7);
            let count = dice.count(if is_by_district { 1 } else { 2 }..=2);
            let levels =
                Vec::from_iter((0..count).filter_map(|_| rules::service_level(problem, dice)));
            let cells =
                (0..problem.client_count()).map(|_| dice.pick(&["a", "a", "b", "b", "c", ""]));
            let draft =
                draft.service_levels(levels).client_columns([ClientColumn::new("district", cells)]);
            draft.service_level_by(is_by_district.then_some("district"))
        }
    }
}

fn without_flows(draft: ProblemBuilder) -> ProblemBuilder {
    let draft = draft.map_sites(|_, site| site.with_capacity(None).with_min_load(0.0));
    draft.clear_suppliers().service_level(None).sites_in_reach(1)
}

/// A table, which need not be a metric, where there are no coordinates and at times where there are.
fn with_site_distances(
    problem: &Problem,
    draft: ProblemBuilder,
    absent: f64,
    dice: &mut Dice,
) -> ProblemBuilder {
    if problem.distances().geometry().is_some() && dice.chance(0.8) {
        return draft;
    }
    let (count, owners) = (
        problem.site_count(),
        Vec::from_iter((0..problem.site_count()).map(|it| problem.first_size(it))),
    );
    let table = match dice.chance(0.5) {
        true => {
            let points: Vec<Point> = Space::Table.points(count, dice);
            Space::Plane(fl_core::Metric::Euclidean).distances(&points, &points, dice)
        }
        false => {
            let cell = |_| if dice.chance(absent) { f64::INFINITY } else { dice.figure(9.0) };
            fl_core::Distances::dense(fl_core::ndarray::Array2::from_shape_fn((count, count), cell))
        }
    };
    draft.site_distances(table.select(&owners, &owners))
}
