//! The study's instances.

use std::path::PathBuf;

use anyhow::Result;
use cflp_5approx::Kind;
use fl_core::Problem;
use fl_io::{Format, Options, read_benchmark};

use crate::reproduce::Design;

pub(super) const KINDS: [Kind; 3] = [Kind::A, Kind::B, Kind::C];
/// Sites, and as many clients.
pub(super) const SIZES: [usize; 5] = [50, 100, 200, 400, 500];
pub(super) const VERY_SMALL: &[usize] = SIZES.split_at(3).0;
pub(super) const SMALL: &[usize] = SIZES.split_at(3).1;

/// The capacities with which OR-Library poses its three large files.
const LARGE_FILES: [(&str, [u32; 4]); 3] = [
    ("capa", [8000, 10000, 12000, 14000]),
    ("capb", [5000, 6000, 7000, 8000]),
    ("capc", [5000, 5750, 6500, 7250]),
];

pub(super) struct Instance {
    pub(super) name: String,
    pub(super) source: Source,
}

#[derive(Clone)]
pub(super) enum Source {
    Drawn { kind: Kind, size: usize, seed: u64 },
    File { path: PathBuf, capacity: Option<f64> },
}

impl Source {
    pub(super) fn problem(&self) -> Result<Problem> {
        Ok(match *self {
            Self::Drawn { kind, size, seed } => cflp_5approx::generate(kind, size, size, seed)?,
            Self::File { ref path, capacity } => {
                let options = Options::default().with_capacity(capacity);
                read_benchmark(path, Some(Format::Orlib), &options)?.into_problem()
            }
        })
    }
}

pub(super) const NAMING: &str = "A-50-1 is the first instance of type A and 50 × 50.";

fn count(design: &Design, size: usize) -> usize {
    design.draws(if SMALL.contains(&size) { 2 } else { 5 }, 5)
}

pub(super) fn sample(design: &Design) -> String {
    let [smaller, larger] = [VERY_SMALL[0], SMALL[0]].map(|size| count(design, size));
    format!(
        "{smaller} instances a size up to 200, and {larger} of 400 and of 500; the paper has 5."
    )
}

pub(super) fn drawn(design: &Design, kind: Kind, sizes: &[usize]) -> Vec<Instance> {
    sizes.iter().flat_map(|&size| first(design, kind, size, count(design, size))).collect()
}

/// The first `count` instances of a type and size.
pub(super) fn first(design: &Design, kind: Kind, size: usize, count: usize) -> Vec<Instance> {
    let instance = |number| {
        let name = format!("{kind:?}-{size}-{number}");
        Instance { source: Source::Drawn { kind, size, seed: design.seed_of(&name) }, name }
    };
    (1..=count).map(instance).collect()
}

/// cap41 to cap134, and in a full run the twelve large problems too.
pub(super) fn library(design: &Design) -> Result<Vec<Instance>> {
    let numbers =
        (4..=13).flat_map(|set| (1..=if set == 5 { 1 } else { 4 }).map(move |at| 10 * set + at));
    let small = numbers.map(|number| (format!("cap{number}"), None));
    let large = design.pick(&[][..], &LARGE_FILES).iter().flat_map(|(file, capacities)| {
        capacities.map(|capacity| (file.to_string(), Some(f64::from(capacity))))
    });
    let instance = |(file, capacity): (String, Option<f64>)| {
        let path = design.data_file(&format!("orlib-cap/{file}.txt"))?;
        let name = capacity.map_or(file.clone(), |capacity| format!("{file}-{capacity}"));
        Ok(Instance { name, source: Source::File { path, capacity } })
    };
    small.chain(large).map(instance).collect()
}
