//! The time from a file to a validated problem: the best and the worst of five runs.
//! An argument picks the cases whose names contain it.

use std::fmt::Write;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use fl_io::{Format, Input, Options, Tables, read_benchmark, read_tables};
use parquet::basic::Compression;
use parquet::data_type::{ByteArray, ByteArrayType, DoubleType};
use parquet::file::properties::WriterProperties;
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::parser::parse_message_type;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use tempfile::TempDir;

const RUNS: usize = 5;
const SITES: usize = 1000;
const CLIENTS: usize = 10_000;

/// Writes its files in a folder, and returns what is to be timed.
type Case = fn(&Path) -> Box<dyn Fn() -> Input>;

/// A file of `header` and then `count` lines.
fn text(
    folder: &Path,
    header: &str,
    count: usize,
    line: impl Fn(usize, &mut ChaCha8Rng) -> String,
) -> PathBuf {
    let (mut text, mut random) = (format!("{header}\n"), ChaCha8Rng::seed_from_u64(1));
    (0..count).for_each(|at| writeln!(text, "{}", line(at, &mut random)).unwrap());
    let path = folder.join(count.to_string());
    std::fs::write(&path, text).unwrap();
    path
}

/// As pandas writes it: nullable columns, Snappy, and a million rows to a group.
fn parquet_pairs(folder: &Path) -> PathBuf {
    const GROUP: usize = 1_000_000;
    let schema = "message pairs { optional binary site (STRING); optional binary client (STRING); optional double cost; }";
    let (path, mut random) = (folder.join("pairs.parquet"), ChaCha8Rng::seed_from_u64(1));
    let properties = WriterProperties::builder().set_compression(Compression::SNAPPY).build();
    let (file, schema) = (File::create(&path).unwrap(), parse_message_type(schema).unwrap());
    let mut writer =
        SerializedFileWriter::new(file, Arc::new(schema), Arc::new(properties)).unwrap();
    let ids = |letter, count| {
        Vec::from_iter((0..count).map(|at| ByteArray::from(&*format!("{letter}{at}"))))
    };
    let (sites, clients, filled) = (ids('S', SITES), ids('C', CLIENTS), vec![1; GROUP]);
    for pairs in (0..SITES * CLIENTS).step_by(GROUP).map(|first| first..first + GROUP) {
        let mut group = writer.next_row_group().unwrap();
        let ends: [Vec<ByteArray>; 2] = [
            pairs.clone().map(|pair| sites[pair / CLIENTS].clone()).collect(),
            pairs.clone().map(|pair| clients[pair % CLIENTS].clone()).collect(),
        ];
        for ids in ends {
            let mut column = group.next_column().unwrap().unwrap();
            column.typed::<ByteArrayType>().write_batch(&ids, Some(&filled), None).unwrap();
            column.close().unwrap();
        }
        let costs: Vec<f64> = pairs.map(|_| random.random_range(1.0..900.0)).collect();
        let mut column = group.next_column().unwrap().unwrap();
        column.typed::<DoubleType>().write_batch(&costs, Some(&filled), None).unwrap();
        column.close().unwrap();
        group.close().unwrap();
    }
    writer.close().unwrap();
    path
}

fn tables(tables: Tables) -> Box<dyn Fn() -> Input> {
    Box::new(move || read_tables(&tables, &Options::default()).unwrap())
}

fn benchmark(path: PathBuf, format: Format) -> Box<dyn Fn() -> Input> {
    Box::new(move || read_benchmark(&path, Some(format), &Options::default()).unwrap())
}

fn place(at: usize, random: &mut ChaCha8Rng) -> String {
    let (lat, lon) = (random.random_range(36.0..43.0), random.random_range(-9.0..3.0));
    format!("C{at:07},{lat:.6},{lon:.6},{}", random.random_range(1..5000))
}

fn demand(folder: &Path, clients: usize, axis: &str, slices: usize) -> Box<dyn Fn() -> Input> {
    let row = |at: usize, random: &mut ChaCha8Rng| {
        format!("C{:07},{},{}", at % clients, 2027 + at / clients, random.random_range(1..5000))
    };
    let demand = text(folder, &format!("client,{axis},demand"), clients * slices, row);
    let sites = text(folder, "id,lat,lon,fixed_cost", 100, place);
    let clients = text(folder, "id,lat,lon,demand", clients, place);
    tables(Tables::default().with_sites(sites).with_clients(clients).with_demand(demand))
}

const CASES: [(&str, Case); 8] = [
    ("100,000 clients, 5 periods", |folder| demand(folder, 100_000, "year", 5)),
    ("1,000 clients, 100 futures", |folder| demand(folder, 1000, "future", 100)),
    ("a million lanes", |folder| {
        let places = |count| {
            text(folder, "id,lat,lon,figure", count, |at, random| place(count + at, random))
        };
        let lane = |at: usize, random: &mut ChaCha8Rng| {
            let [cost, km] = [9.0, 900.0].map(|most| random.random_range(1.0..most));
            format!("C{:07},C{:07},{cost:.2},{km:.1}", 100 + at / CLIENTS, CLIENTS + at % CLIENTS)
        };
        let lanes = text(folder, "from,to,cost,km", 100 * CLIENTS, lane);
        tables(
            Tables::default()
                .with_sites(places(100))
                .with_clients(places(CLIENTS))
                .with_lanes(lanes),
        )
    }),
    ("a million clients, CSV", |folder| {
        let sites = text(folder, "id,lat,lon,fixed_cost", 100, place);
        tables(Tables::default().with_sites(sites).with_clients(text(
            folder,
            "id,lat,lon,demand",
            1_000_000,
            place,
        )))
    }),
    ("ten million pairs, CSV", |folder| {
        tables(Tables::default().with_costs(text(
            folder,
            "site,client,cost",
            SITES * CLIENTS,
            |at, random| {
                format!(
                    "S{},C{},{:.2}",
                    at / CLIENTS,
                    at % CLIENTS,
                    random.random_range(1.0..900.0)
                )
            },
        )))
    }),
    ("ten million pairs, Parquet", |folder| {
        tables(Tables::default().with_costs(parquet_pairs(folder)))
    }),
    ("orlib, 100 x 1000", |folder| {
        let cost =
            |_, random: &mut ChaCha8Rng| format!("{:.5}", random.random_range(1.0..90_000.0));
        benchmark(text(folder, "100 1000", 200 + 101 * 1000, cost), Format::Orlib)
    }),
    ("pmed, 900 vertices", |folder| {
        let edge = |_, random: &mut ChaCha8Rng| {
            [900, 900, 100].map(|most| random.random_range(1..=most).to_string()).join(" ")
        };
        benchmark(text(folder, "900 16200 90", 16_200, edge), Format::Pmed)
    }),
];

fn main() {
    let wanted =
        std::env::args().skip(1).find(|argument| !argument.starts_with('-')).unwrap_or_default();
    for (name, prepare) in CASES.into_iter().filter(|(name, _)| name.contains(&wanted)) {
        let folder = TempDir::new().unwrap();
        let read = prepare(folder.path());
        let timed = |_| {
            let (start, _input) = (Instant::now(), read());
            start.elapsed().as_secs_f64()
        };
        let mut seconds: Vec<f64> = (0..RUNS).map(timed).collect();
        seconds.sort_by(f64::total_cmp);
        println!("{name:28} {:.3} to {:.3} s", seconds[0], seconds[RUNS - 1]);
    }
}
