//! Demands, and the limits on loads. All are whole numbers of one quantum.

use super::dice::Dice;

/// Returns the quantum, and each client's demand in quanta.
pub(super) fn demands(count: usize, dice: &mut Dice) -> (f64, Vec<f64>) {
    let quantum = if dice.has("decimal demands", 0.35) {
        dice.pick(&[0.1, 0.1, 0.01, 0.37, 1e-6])
    } else if dice.has("demands with no decimal form", 0.1) {
        dice.pick(&[1.0 / 3.0, std::f64::consts::PI])
    } else {
        1.0
    };
    let (name, digits) = match dice.is_mild {
        true => ("demands from 1 to 10^4", 4.0),
        false => ("demands from 1 to 10^7", 7.0),
    };
    let is_wide = dice.has(name, 0.25);
    let (least, most) = dice.pick(&[(1, 1), (0, 3), (0, 3), (1, 12), (0, 40), (100, 999)]);
    let demand = |_| match is_wide {
        true => 10f64.powf(dice.real(-0.5, digits + 0.5).clamp(0.0, digits)).round(),
        false => dice.count(least..=most) as f64,
    };
    (quantum, (0..count).map(demand).collect())
}

/// The least and the most that each of `count` sites carries, in quanta.
pub(super) fn limits(count: usize, demands: &[f64], dice: &mut Dice) -> Vec<(f64, f64)> {
    let (capped, loaded) = (1.0 - dice.frequency(), dice.frequency());
    if dice.has("exactly full capacities", 0.2) {
        let least = |full: f64, dice: &mut Dice| if dice.chance(loaded) { full } else { 0.0 };
        let loads = exact_loads(count, demands, dice).into_iter();
        return loads.map(|full| (least(full, dice), full)).collect();
    }
    let largest = demands.iter().copied().fold(0.0, f64::max);
    let share = (demands.iter().sum::<f64>() / count as f64).max(0.5 * largest) + 1.0;
    let site = |_| {
        let least = if dice.chance(loaded) { dice.real(0.0, 1.5 * share).round() } else { 0.0 };
        let most = dice.real(0.5 * share, 3.0 * share).round();
        (least, if dice.chance(capped) { most } else { f64::INFINITY })
    };
    (0..count).map(site).collect()
}

/// Loads at which some of `count` holders take the demands exactly, or fall one quantum short.
/// The others repeat one of those loads.
pub(super) fn exact_loads(count: usize, demands: &[f64], dice: &mut Dice) -> Vec<f64> {
    let used = dice.count(count.div_ceil(2)..=count);
    let mut loads = vec![0.0; used];
    demands.iter().for_each(|demand| loads[dice.count(0..=used - 1)] += demand);
    if loads[0] > 0.0 && dice.has("a capacity one unit short", 0.25) {
        loads[0] -= 1.0;
    }
    while loads.len() < count {
        loads.push(dice.pick(&loads));
    }
    dice.shuffle(&mut loads);
    loads
}
