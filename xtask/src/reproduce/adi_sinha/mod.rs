//! Sinha's note: two add-drop-interchange heuristics, compared on random instances.

mod claims;
mod large;
mod readings;
mod small;

use adi_sinha::{FixedCosts, GeneratorReading, Method, Settings};
use anyhow::{Context, Result};
use fl_core::Problem;
use serde::{Deserialize, Serialize};

use super::yardstick::{Allowance, Yardstick};
use super::{Design, Exhibit, Job, Paper, Records, cpu_timed};

pub(super) const PAPER: Paper = Paper {
    name: "adi-sinha",
    title: "Sinha's add-drop-interchange heuristics",
    revision: 1,
    exhibits: &[
        Exhibit::new("table1", "The large instances", large::design_jobs, large::table1),
        Exhibit::new("table2", "Method 1 against Method 2", large::jobs, large::table2).claiming(
            &[
                claims::TYPE_1,
                claims::TYPE_2,
                claims::TYPE_3,
                claims::NEITHER_WINS,
                claims::NEAR_COSTS,
                claims::NEAR_TIMES,
            ],
        ),
        Exhibit::new("small", "The 15 × 100 study", small::jobs, small::report).claiming(&[
            claims::SAME,
            claims::OPTIMAL,
            claims::MEAN_EFFICIENCY,
            claims::LEAST_EFFICIENCY,
        ]),
        Exhibit::new(
            "readings",
            "Table 2 under other readings of the note",
            readings::jobs,
            readings::report,
        ),
    ],
    omitted: &[("The slowest run, of 1,093 s", "it measures Visual Basic on a Pentium IV")],
};

/// Instances of one recipe.
#[derive(Clone, Copy)]
struct Family {
    /// The paper's type, from 1 to 3.
    kind: usize,
    sites: usize,
    clients: usize,
    capacity_ratio: u32,
}

/// What Methods 1 and 2 did on one instance.
#[derive(Serialize, Deserialize)]
struct Trial {
    costs: [f64; 2],
    seconds: [f64; 2],
}

impl Family {
    /// The start of its jobs' keys.
    fn name(self) -> String {
        format!("{}x{}/type{}/ratio{}/", self.sites, self.clients, self.kind, self.capacity_ratio)
    }

    /// The paper's `count` instances, as often as the design repeats them: the name of each, and how to draw it.
    fn instances(
        self,
        design: &Design,
        count: usize,
    ) -> impl Iterator<Item = (String, impl Fn() -> Result<Problem> + Copy + use<>)> {
        self.instances_by(GeneratorReading::Ours, design, count)
    }

    fn instances_by(
        self,
        reading: GeneratorReading,
        design: &Design,
        count: usize,
    ) -> impl Iterator<Item = (String, impl Fn() -> Result<Problem> + Copy + use<>)> {
        let Self { kind, sites, clients, capacity_ratio } = self;
        let kind =
            [FixedCosts::Proportional, FixedCosts::SquareRoot, FixedCosts::Constant][kind - 1];
        (1..=design.draws(count, count)).map(move |number| {
            let name = format!("{}{number}", self.name());
            let seed = design.seed_of(&name);
            (name, move || {
                Ok(adi_sinha::generate_by(
                    reading,
                    kind,
                    sites,
                    clients,
                    capacity_ratio.into(),
                    seed,
                )?)
            })
        })
    }

    fn jobs(self, design: &Design, count: usize) -> impl Iterator<Item = Job> {
        self.instances(design, count).flat_map(|(name, draw)| {
            let methods = Job::new(format!("methods/{name}"), move || Trial::run(&draw()?));
            [methods, Yardstick::job(format!("engine/{name}"), allowance(design), draw)]
        })
    }

    fn results(self, records: &Records) -> Result<Vec<(Trial, Yardstick)>> {
        let trials: Vec<Trial> = records.starting_with(&format!("methods/{}", self.name()))?;
        let engine = records.starting_with(&format!("engine/{}", self.name()))?;
        Ok(trials.into_iter().zip(engine).collect())
    }
}

impl Trial {
    fn run(problem: &Problem) -> Result<Self> {
        let mut trial = Self { costs: [0.0; 2], seconds: [0.0; 2] };
        for (at, method) in [Method::One, Method::Two].into_iter().enumerate() {
            let settings = Settings::default().with_method(method);
            let (outcome, seconds) = cpu_timed(|| adi_sinha::solve(problem, &settings));
            trial.costs[at] = outcome?.objective().context("the method found no plan")?;
            trial.seconds[at] = seconds;
        }
        Ok(trial)
    }

    /// The cost of Method 1 over that of Method 2.
    fn ratio(&self) -> f64 {
        ratio(self.costs[0], self.costs[1])
    }
}

/// Exactly 1 for costs that differ only by rounding.
fn ratio(first: f64, second: f64) -> f64 {
    if (first / second - 1.0).abs() < 1e-9 { 1.0 } else { first / second }
}

fn allowance(design: &Design) -> Allowance {
    Allowance::new(design, 5000)
}
