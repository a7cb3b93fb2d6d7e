//! The time from a file to a validated problem.

use std::fmt::Write;
use std::path::PathBuf;

use criterion::Criterion;
use fl_io::{Format, Options, Tables, read_benchmark, read_tables};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use tempfile::TempDir;

/// A file of `header` and then `count` lines.
fn file(
    folder: &TempDir,
    header: &str,
    count: usize,
    line: impl Fn(usize, &mut ChaCha8Rng) -> String,
) -> PathBuf {
    let (mut text, mut random) = (format!("{header}\n"), ChaCha8Rng::seed_from_u64(1));
    (0..count).for_each(|at| writeln!(text, "{}", line(at, &mut random)).unwrap());
    let path = folder.path().join(format!("{count}-{}", header.len()));
    std::fs::write(&path, text).unwrap();
    path
}

fn tables(criterion: &mut Criterion, folder: &TempDir) {
    let place = |at, random: &mut ChaCha8Rng| {
        let (lat, lon) = (random.random_range(36.0..43.0), random.random_range(-9.0..3.0));
        format!("C{at:07},{lat:.6},{lon:.6},{}", random.random_range(1..5000))
    };
    let sites = file(folder, "id,lat,lon,fixed_cost", 100, place);
    let clients = file(folder, "id,lat,lon,demand", 1_000_000, place);
    let costs = file(folder, "site,client,cost", 1_000_000, |at, random| {
        format!("S{},C{},{:.2}", at / 10_000, at % 10_000, random.random_range(1.0..900.0))
    });
    let cases = [
        ("a million clients", Tables::default().with_sites(sites).with_clients(clients)),
        ("a million pairs", Tables::default().with_costs(costs)),
    ];
    for (name, tables) in cases {
        let read = || read_tables(&tables, &Options::default()).unwrap();
        criterion.bench_function(name, |bencher| bencher.iter(read));
    }
}

fn benchmark_files(criterion: &mut Criterion, folder: &TempDir) {
    let matrix = file(folder, "100 1000", 200 + 101 * 1000, |_, random| {
        format!("{:.5}", random.random_range(1.0..90_000.0))
    });
    let graph = file(folder, "900 16200 90", 16_200, |_, random| {
        [900, 900, 100].map(|most| random.random_range(1..=most).to_string()).join(" ")
    });
    for (name, path, format) in
        [("orlib 100 x 1000", matrix, Format::Orlib), ("pmed 900", graph, Format::Pmed)]
    {
        let read = || read_benchmark(&path, Some(format), &Options::default()).unwrap();
        criterion.bench_function(name, |bencher| bencher.iter(read));
    }
}

fn main() {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    let folder = TempDir::new().unwrap();
    benchmark_files(&mut criterion, &folder);
    tables(&mut criterion, &folder);
    criterion.final_summary();
}
