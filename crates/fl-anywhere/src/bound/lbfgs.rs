//! Limited-memory BFGS, for a convex function with a continuous gradient.

use std::collections::VecDeque;

use fl_core::Stop;

const MEMORY: usize = 8;
const MOST_STEPS: usize = 150;
/// Progress is judged over this many steps, since a single one may be short.
const WINDOW: usize = 10;
const MOST_TRIALS: usize = 30;
/// The usual constants of Wolfe's conditions.
const SUFFICIENT_DECREASE: f64 = 1e-4;
const CURVATURE: f64 = 0.9;

pub(super) trait Function {
    /// The value at `point`. It also writes the gradient.
    fn evaluate(&mut self, point: &[f64], gradient: &mut [f64]) -> f64;
}

#[derive(Clone)]
struct Iterate {
    point: Vec<f64>,
    gradient: Vec<f64>,
    value: f64,
}

/// A step and the change of gradient along it.
struct Secant {
    step: Vec<f64>,
    change: Vec<f64>,
    product: f64,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn add_multiple(sum: &mut [f64], factor: f64, term: &[f64]) {
    sum.iter_mut().zip(term).for_each(|(sum, term)| *sum += factor * term);
}

fn difference(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

/// Descends from `start` until several steps together gain less than `tolerance`. `scales` is a
/// guess at the diagonal of the inverse Hessian.
pub(super) fn minimise(
    function: &mut impl Function,
    start: Vec<f64>,
    scales: &[f64],
    tolerance: f64,
    stop: &Stop,
) -> Vec<f64> {
    let mut gradient = vec![0.0; start.len()];
    let value = function.evaluate(&start, &mut gradient);
    let mut current = Iterate { point: start, gradient, value };
    let (mut secants, mut values) = (VecDeque::new(), vec![value]);
    while values.len() <= MOST_STEPS {
        let direction = direction(&current.gradient, &secants, scales);
        let Some(next) = line_search(function, &current, &direction, stop) else { break };
        let step = difference(&next.point, &current.point);
        let change = difference(&next.gradient, &current.gradient);
        let product = dot(&step, &change);
        if product > 0.0 {
            secants.push_front(Secant { step, change, product });
            secants.truncate(MEMORY);
        }
        current = next;
        values.push(current.value);
        if values.iter().nth_back(WINDOW).is_some_and(|past| past - current.value < tolerance) {
            break;
        }
    }
    current.point
}

/// Nocedal's two loops, over secants from the newest to the oldest.
fn direction(gradient: &[f64], secants: &VecDeque<Secant>, scales: &[f64]) -> Vec<f64> {
    let mut direction: Vec<f64> = gradient.iter().map(|slope| -slope).collect();
    let mut factors = Vec::new();
    for secant in secants {
        let factor = dot(&secant.step, &direction) / secant.product;
        add_multiple(&mut direction, -factor, &secant.change);
        factors.push(factor);
    }
    let size = secants.front().map_or(1.0, |newest| {
        let squares =
            newest.change.iter().zip(scales).map(|(change, scale)| change * change * scale);
        newest.product / squares.sum::<f64>()
    });
    direction.iter_mut().zip(scales).for_each(|(part, scale)| *part *= size * scale);
    for (secant, factor) in secants.iter().zip(factors).rev() {
        let back = dot(&secant.change, &direction) / secant.product;
        add_multiple(&mut direction, factor - back, &secant.step);
    }
    direction
}

/// A point along `direction` that meets Wolfe's conditions, or at least the first of them.
fn line_search(
    function: &mut impl Function,
    from: &Iterate,
    direction: &[f64],
    stop: &Stop,
) -> Option<Iterate> {
    let slope = dot(&from.gradient, direction);
    if !(f64::MIN..0.0).contains(&slope) {
        return None;
    }
    let (mut too_short, mut too_long, mut length) = (0.0, f64::INFINITY, 1.0);
    let (mut trial, mut best) = (from.clone(), None);
    for _ in (0..MOST_TRIALS).take_while(|_| !stop.is_due()) {
        trial.point.copy_from_slice(&from.point);
        add_multiple(&mut trial.point, length, direction);
        trial.value = function.evaluate(&trial.point, &mut trial.gradient);
        let has_fallen = trial.value <= from.value + SUFFICIENT_DECREASE * length * slope;
        if !has_fallen {
            too_long = length;
        } else if dot(&trial.gradient, direction) < CURVATURE * slope {
            (too_short, best) = (length, Some(trial.clone()));
        } else {
            return Some(trial);
        }
        length = (too_short + 0.3 * (too_long - too_short)).min(4.0 * length);
    }
    best
}
