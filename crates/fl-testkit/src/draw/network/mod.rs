//! Periods, futures, products and lanes, drawn over a plain problem.

mod goods;
mod horizon;
mod lanes;

use fl_core::{Feature, Problem, ProblemBuilder};

use super::dice::Dice;
use super::rules::Market;

/// The features that a [`Family`](super::Family) draws if given them
/// [as a network](super::Family::with_network).
pub const NETWORK: [Feature; 6] = [
    Feature::Periods,
    Feature::Changes,
    Feature::Futures,
    Feature::Products,
    Feature::Lanes,
    Feature::Limits,
];

/// A lone feature always, and at least one of several.
pub(super) fn choose(features: &[Feature], dice: &mut Dice) -> Vec<Feature> {
    loop {
        let mut chosen = Vec::new();
        for &feature in features {
            // Without changes the periods have nothing to do with each other.
            let is_needed = feature == Feature::Changes && chosen.contains(&Feature::Periods);
            chosen.extend(dice.chance(if is_needed { 0.85 } else { 0.45 }).then_some(feature));
        }
        if !chosen.is_empty() || features.is_empty() {
            return chosen;
        }
    }
}

pub(super) fn extend(
    plain: &Problem,
    features: &[Feature],
    market: &Market,
    dice: &mut Dice,
) -> ProblemBuilder {
    let known_traits = dice.traits.len();
    loop {
        let mut builder = horizon::slices(plain, features, market, dice);
        if features.contains(&Feature::Changes) {
            builder = horizon::changes(builder, plain, market, dice);
        }
        if dice.has("no limits on loads", 0.15) {
            builder = builder.map_sites(|_, site| site.with_capacity(None).with_min_load(0.0));
        }
        let sliced = builder.build().expect("the slices are valid");
        builder = goods::handling(&sliced, market, dice);
        if features.contains(&Feature::Lanes) {
            builder = lanes::lanes(builder, &sliced, market, dice);
        }
        if features.contains(&Feature::Limits) {
            builder = goods::measures(builder, features.contains(&Feature::Lanes), market, dice);
        }
        match builder.clone().build() {
            Err(error) if error.to_string().contains("circle") => {
                dice.traits.truncate(known_traits)
            }
            _ => return builder,
        }
    }
}
