//! The experimental study of Bansal, Garg and Gupta's local search.

mod instances;
mod quality;
mod starts;
mod times;

use anyhow::{Context, Result};
use cflp_5approx::Kind::{A, B, C};
use cflp_5approx::{Settings, Start};
use serde::{Deserialize, Serialize};

use super::yardstick::{Allowance, Yardstick};
use super::{Design, Exhibit, Job, Paper, Records, cpu_timed};
use instances::Instance;

/// An exhibit whose two functions take a type of instance.
macro_rules! of_kind {
    ($name:literal, $title:literal, $module:ident, $kind:ident) => {
        Exhibit::new(
            $name,
            $title,
            |design| Ok($module::jobs(design, $kind)),
            |design, records| $module::table(design, records, $kind),
        )
    };
}

pub(super) const PAPER: Paper = Paper {
    name: "cflp-5approx",
    title: "A study of the local search of Bansal, Garg and Gupta",
    revision: 1,
    exhibits: &[
        Exhibit::new("table1", "OR-Library", quality::library_jobs, quality::library_table),
        of_kind!("table2", "Random against sorted starts, type A", starts, A),
        of_kind!("table3", "Random against sorted starts, type B", starts, B),
        of_kind!("table4", "Random against sorted starts, type C", starts, C),
        of_kind!("table5", "Error, type A", quality, A),
        of_kind!("table6", "Error, type B", quality, B),
        of_kind!("table7", "Error, type C", quality, C),
        Exhibit::new("summary", "Error on all types", quality::summary_jobs, quality::summary),
        Exhibit::new("filter", "Times, and the half-full filter", times::jobs, times::report),
    ],
};

/// The ways in which the study runs the search.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Variant {
    Sorted,
    Random,
    Filtered,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
struct Trial {
    cost: f64,
    seconds: f64,
}

impl Instance {
    fn job(&self, design: &Design, variant: Variant) -> Job {
        let key = format!("{variant:?}/{}", self.name);
        let settings = Settings::default()
            .with_start(if variant == Variant::Random { Start::Random } else { Start::Sorted })
            .with_seed(design.seed_of(&key))
            .with_half_full_filter(variant == Variant::Filtered);
        let source = self.source.clone();
        Job::new(key, move || {
            let problem = source.problem()?;
            let (outcome, seconds) = cpu_timed(|| cflp_5approx::solve(&problem, &settings));
            Ok(Trial { cost: outcome?.objective().context("the search found no plan")?, seconds })
        })
    }

    fn trial(&self, records: &Records, variant: Variant) -> Result<Trial> {
        records.get(&format!("{variant:?}/{}", self.name))
    }

    fn engine_job(&self, design: &Design) -> Job {
        let source = self.source.clone();
        Yardstick::job(format!("engine/{}", self.name), allowance(design), move || source.problem())
    }

    fn yardstick(&self, records: &Records) -> Result<Yardstick> {
        records.get(&format!("engine/{}", self.name))
    }
}

fn allowance(design: &Design) -> Allowance {
    Allowance::new(design, 5000)
}
