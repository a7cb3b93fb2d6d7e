//! Section 3 of the paper: its random instances.

use fl_core::ndarray::Array2;
use fl_core::{Client, Distances, Error, Problem, Site};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::phases::MOST_PAIRS;

const LEAST_DEMAND: f64 = 5.0;

/// How a site's fixed cost follows from its capacity `S` and a uniform `u` between 0 and 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum FixedCosts {
    /// Type 1: `0.5·S·u`.
    Proportional,
    /// Type 2: `5 + √(S·u)`.
    SquareRoot,
    /// Type 3: 25.
    Constant,
}

/// How the recipe is read. Each reading departs from ours, which [`generate`] states, in one place.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum GeneratorReading {
    /// As the paper prints it.
    #[default]
    Ours,
    /// A capacity is `(5·n·CR/m + 100)·u`.
    WideCapacities,
    /// A capacity is `5·n·CR/m + 10·u`.
    NarrowCapacities,
    /// Type 2 costs `5 + √S·u`.
    RootOfCapacity,
    /// Type 3 costs 2.5.
    SmallConstant,
}

/// Draws an instance whose total capacity is about `capacity_ratio` (`CR`) times its demand.
///
/// With `m` sites, `n` clients and a fresh uniform `u` each time, a unit costs `u` and a capacity
/// is `5·n·CR/m + 100·u`, rounded. Each client demands 5 and a random part of what is left of
/// `ΣS/CR`, rounded. The last takes the remainder; if that is below 5, the shortfall is added to
/// it and to the first site.
///
/// The paper has two steps numbered iii. The first defines a figure that nothing uses, and is
/// left out.
///
/// # Errors
/// Unless there are from 1 to 50 million pairs, and `capacity_ratio` is at least 1.
pub fn generate(
    fixed_costs: FixedCosts,
    sites: usize,
    clients: usize,
    capacity_ratio: f64,
    seed: u64,
) -> Result<Problem, Error> {
    generate_by(GeneratorReading::Ours, fixed_costs, sites, clients, capacity_ratio, seed)
}

/// As [`generate`], under any reading of the recipe.
///
/// # Errors
/// As [`generate`].
pub fn generate_by(
    reading: GeneratorReading,
    fixed_costs: FixedCosts,
    sites: usize,
    clients: usize,
    capacity_ratio: f64,
    seed: u64,
) -> Result<Problem, Error> {
    if !(1..=MOST_PAIRS).contains(&sites.saturating_mul(clients)) {
        let range = format!("from 1 to {MOST_PAIRS} pairs");
        return Err(Error::Invalid(format!("{sites} sites and {clients} clients are not {range}")));
    }
    if !(1.0..f64::INFINITY).contains(&capacity_ratio) {
        let message = format!("the capacity ratio is {capacity_ratio}, not a number of at least 1");
        return Err(Error::Invalid(message));
    }
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut u = || random.random::<f64>();

    let unit_costs = Array2::from_shape_simple_fn((sites, clients), &mut u);
    let base = LEAST_DEMAND * clients as f64 * capacity_ratio / sites as f64;
    let (least, spread) = match reading {
        GeneratorReading::WideCapacities => (0.0, base + 100.0),
        GeneratorReading::NarrowCapacities => (base, 10.0),
        _ => (base, 100.0),
    };
    let mut capacities: Vec<f64> = (0..sites).map(|_| (least + spread * u()).round()).collect();
    let total_demand = (capacities.iter().sum::<f64>() / capacity_ratio).round();
    let parts: Vec<f64> = (0..clients).map(|_| u()).collect();
    let (demands, shortfall) = share_out(total_demand, &parts);
    capacities[0] += shortfall;

    let site = |capacity: f64| {
        let fixed_cost = match fixed_costs {
            FixedCosts::Proportional => 0.5 * capacity * u(),
            FixedCosts::SquareRoot if reading == GeneratorReading::RootOfCapacity => {
                5.0 + capacity.sqrt() * u()
            }
            FixedCosts::SquareRoot => 5.0 + (capacity * u()).sqrt(),
            FixedCosts::Constant if reading == GeneratorReading::SmallConstant => 2.5,
            FixedCosts::Constant => 25.0,
        };
        Site::new(fixed_cost).with_capacity(capacity)
    };
    let sites = capacities.into_iter().map(site).collect();
    let clients = demands.into_iter().map(Client::new).collect();
    Problem::builder(sites, clients, Distances::dense(unit_costs)).build()
}

/// Step v: the demands, and by how much the last had to be raised.
fn share_out(total: f64, parts: &[f64]) -> (Vec<f64>, f64) {
    let spare = (total - LEAST_DEMAND * parts.len() as f64).max(0.0);
    let whole: f64 = parts.iter().sum();
    let demand = |part: &f64| (LEAST_DEMAND + spare * part / whole).round();
    let mut demands: Vec<f64> = parts[..parts.len() - 1].iter().map(demand).collect();
    let remainder = total - demands.iter().sum::<f64>();
    demands.push(remainder.max(LEAST_DEMAND));
    (demands, (LEAST_DEMAND - remainder).max(0.0))
}
