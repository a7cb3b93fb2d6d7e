//! The experimental study of Bansal, Garg and Gupta's local search.

mod claims;
mod instances;
mod quality;
mod starts;
mod times;

use anyhow::{Context, Result};
use cflp_5approx::Kind::{A, B, C};
use cflp_5approx::{Operation, Settings, Start};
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
        Exhibit::new("table1", "OR-Library", quality::library_jobs, quality::library_table)
            .claiming(&[claims::LIBRARY]),
        of_kind!("table2", "Random against sorted starts, type A", starts, A)
            .claiming(&[claims::SORTED_IS_CHEAPER, claims::SORTED_IS_QUICKER]),
        of_kind!("table3", "Random against sorted starts, type B", starts, B),
        of_kind!("table4", "Random against sorted starts, type C", starts, C)
            .claiming(&[claims::START_MATTERS_LITTLE.0]),
        of_kind!("table5", "Error, type A", quality, A).claiming(&[claims::ERRORS[0].0]),
        of_kind!("table6", "Error, type B", quality, B).claiming(&[claims::ERRORS[1].0]),
        of_kind!("table7", "Error, type C", quality, C).claiming(&[claims::ERRORS[2].0]),
        Exhibit::new("summary", "Error on all types", quality::summary_jobs, quality::summary)
            .claiming(&[claims::ANY_TYPE.0, claims::B_ERRS_MORE]),
        Exhibit::new("filter", "Times, and the half-full filter", times::jobs, times::report)
            .claiming(&[
                claims::FILTER[0],
                claims::FILTER[1],
                claims::FILTER[2],
                claims::A_IS_SLOWER,
                claims::C_IS_QUICKEST,
                claims::C_TAKES_10_MS,
            ]),
    ],
    omitted: &[
        ("The factor of 5", "it is a theorem of another paper, which no experiment can confirm"),
        (
            "That closing takes longer than opening",
            "it would only time our own two knapsacks, as `cargo bench` does",
        ),
    ],
};

/// The ways in which the search is run. Their names are in the keys of checkpoints.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Variant {
    /// The four operations that the study names, from the sorted start.
    Named,
    /// The same, from a random start.
    NamedRandom,
    /// As `Named`, with the half-full filter.
    Filtered,
    /// The crate's default: with our exactly priced drops and swaps too, from the sorted start.
    Sorted,
    /// The same, from a random start.
    Random,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
struct Trial {
    cost: f64,
    seconds: f64,
}

impl Instance {
    fn job(&self, design: &Design, variant: Variant) -> Job {
        let key = format!("search/{variant:?}/{}", self.name);
        let is_random = matches!(variant, Variant::Random | Variant::NamedRandom);
        let mut settings = Settings::default()
            .with_start(if is_random { Start::Random } else { Start::Sorted })
            .with_seed(design.seed_of(&key))
            .with_half_full_filter(variant == Variant::Filtered);
        if !matches!(variant, Variant::Sorted | Variant::Random) {
            settings = settings.with_operations(Operation::NAMED);
        }
        let source = self.source.clone();
        Job::new(key, move || {
            let problem = source.problem()?;
            let (outcome, seconds) = cpu_timed(|| cflp_5approx::solve(&problem, &settings));
            let cost = outcome?.objective().context("the search found no plan")?;
            Ok(Trial { cost, seconds })
        })
    }

    fn trial(&self, records: &Records, variant: Variant) -> Result<Trial> {
        records.get(&format!("search/{variant:?}/{}", self.name))
    }

    fn engine_job(&self, design: &Design) -> Job {
        let source = self.source.clone();
        Yardstick::job(format!("engine{NODES}/{}", self.name), allowance(design), move || {
            source.problem()
        })
    }

    fn yardstick(&self, records: &Records) -> Result<Yardstick> {
        records.get(&format!("engine{NODES}/{}", self.name))
    }
}

const BOTH: &str = "Claims are judged on the study's four operations. \"Six\" adds the exactly priced \
    drops and swaps of the crate's default, which the study does not have.";

/// More would take minutes, and hardly move a bound.
const NODES: u64 = 300;

fn allowance(design: &Design) -> Allowance {
    Allowance::new(design, NODES)
}
