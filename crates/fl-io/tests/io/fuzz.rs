//! Seeded mutations of valid files: each must be read or refused, with no panic.
//! `FACLOC_FUZZ_ROUNDS` sets a longer run.

use std::panic::{AssertUnwindSafe, catch_unwind};

use fl_io::{Error, ModelFormat, Options, read_benchmark, read_plan, write_model};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::formats::bytes;
use crate::support::{Files, sheet, workbook};
use crate::{answers, benchmarks, geojson, kml, workbooks};

const SPLICES: &str = "0 1 -1 . , ; \t \n \r \" ' = # ( [ { } ] : \0 é € \u{feff} e9 1e308 1e-320 NaN inf \
    4294967296 18446744073709551616 1.234 1,234 total id site client lat sep= null EOF \\";

fn mutated(seed: &[u8], random: &mut ChaCha8Rng) -> Vec<u8> {
    let (mut bytes, splices) = (seed.to_vec(), SPLICES.split(' ').collect::<Vec<_>>());
    for _ in 0..random.random_range(1..5) {
        let from = random.random_range(0..=bytes.len());
        let span = from..bytes.len().min(from + *[0, 1, 1, 2, 5, 20, 999].choose(random).unwrap());
        let splice = match random.random_range(0..8) {
            0 => vec![random.random()],
            1 => bytes[span.clone()].repeat(2),
            2 | 3 => Vec::new(),
            _ => splices.choose(random).unwrap().as_bytes().to_vec(),
        };
        bytes.splice(span, splice);
    }
    bytes
}

/// A binary file keeps its length, or nothing in it would be where its offsets say.
fn overwritten(seed: &[u8], random: &mut ChaCha8Rng) -> Vec<u8> {
    const WORDS: [&[u8]; 7] =
        [&[0], &[1], &[0x80], &[0xff], &[0xff; 4], &[0xff, 0xff, 0xff, 0x7f], &[0; 8]];
    let mut bytes = seed.to_vec();
    let used: Vec<usize> = (0..seed.len()).filter(|&at| seed[at] != 0).collect();
    for _ in 0..random.random_range(1..4) {
        let (at, noise) =
            (used.choose(random).unwrap() + random.random_range(0..2), [random.random()]);
        let word = if random.random() { &noise[..] } else { WORDS.choose(random).unwrap() };
        bytes[at..].iter_mut().zip(word).for_each(|(byte, new)| *byte = *new);
    }
    if random.random_ratio(1, 20) {
        bytes.truncate(random.random_range(0..bytes.len()));
    }
    bytes
}

fn fuzz(seeds: &[impl AsRef<[u8]>], mut read: impl FnMut(usize, &[u8]) -> Result<(), Error>) {
    let rounds = std::env::var("FACLOC_FUZZ_ROUNDS").map_or(1500, |rounds| rounds.parse().unwrap());
    let (mut random, mut accepted) = (ChaCha8Rng::seed_from_u64(rounds as u64), 0);
    for which in (0..seeds.len()).cycle().take(rounds) {
        let seed = seeds[which].as_ref();
        let bytes = if seed.contains(&0) {
            overwritten(seed, &mut random)
        } else {
            mutated(seed, &mut random)
        };
        match catch_unwind(AssertUnwindSafe(|| read(which, &bytes))) {
            Ok(Ok(())) => accepted += 1,
            Ok(Err(error)) => assert!(error.is_bad_input(), "{error}"),
            Err(_) => panic!("seed {which} became b\"{}\"", bytes.escape_ascii()),
        }
    }
    assert!((1..rounds).contains(&accepted), "the mutations are too harsh or too mild");
}

#[test]
fn benchmark_files() {
    let files = Files::new();
    fuzz(&benchmarks::SAMPLES.map(|(_, text)| text), |which, bytes| {
        let format = Some(benchmarks::SAMPLES[which].0).filter(|_| bytes.len() % 4 != 0);
        read_benchmark(files.put("instance", bytes), format, &Options::default()).map(drop)
    });
}

#[test]
fn tables() {
    let layer = geojson::layer(&geojson::SHAPES);
    let seeds = [
        (
            "sites",
            "Depots\nid;lat;lon;Fixed cost (€);capacity;status\nA;40,5;-3,25;1.200,50 €;9;required\nB;41;2;;;\n",
        ),
        ("clients", "name,lat,lon,demand,penalty\n\"p\",40.1,-3.5,\"1,200\",\nq,41°7'N,2,3,4\n"),
        ("costs", "site,client,cost\nA,p,1\nB,p,2.5\nA,q,\nB,q,4\n"),
        ("costs", "km\tA\tB\np\t1\t2\nq\t\t4\n"),
        ("clients", &layer),
    ];
    let files = Files::new().sites("").clients("").costs("");
    let alone =
        [("sites", 0), ("clients", 1), ("costs", 2)].map(|(name, seed)| (name, seeds[seed].1));
    fuzz(&seeds.map(|(_, text)| text), |which, bytes| {
        alone.iter().for_each(|(name, text)| drop(files.put(name, text)));
        let (name, path) = (seeds[which].0, files.put(seeds[which].0, bytes));
        let tables = match name {
            "clients" if which == 4 || bytes.len() % 2 == 0 => {
                fl_io::Tables::default().with_clients(path)
            }
            "costs" if bytes.len() % 2 == 0 => fl_io::Tables::default().with_costs(path),
            _ => files.tables.clone(),
        };
        let input = fl_io::read_tables(&tables, &Options::default())?;
        write_model(input.problem(), ModelFormat::Mps, std::io::sink()).unwrap();
        Ok(())
    });
}

#[test]
fn demands_products_and_lanes() {
    let seeds = [
        (
            "sites",
            "id,x,y,status,size,Fixed cost (small),capacity_small,Fixed cost (large),opening_cost,closing_cost,Rate (€/km),co2\nA,0,0,current,small,1,5,2,,3,1,2\nB,3,4,,,,,4,9,,,\n",
        ),
        ("clients", "id,x,y,penalty\np,1,1,9\nq,2,2,\n"),
        ("suppliers", "id,x,y,co2_rate (kg/km)\nMill,9,9,0.1\n"),
        (
            "demand",
            "client,year,scenario,product,Demand (t)\np,2027,low,milk,1\np,2028,,milk,2.5\nq,,high,bread,3\n",
        ),
        ("periods", "period,weight\n2027,1\n2028,90%\n"),
        ("futures", "future;probability\nlow;0,25\nhigh;0,75\n"),
        ("products", "product,load (pallets)\nmilk,2\nbread,\n"),
        ("site-products", "site,product,capacity (kg),unit_cost\nA,milk,4000,1\nB,bread,,\n"),
        ("supplier-products", "supplier,product,price\nMill,milk,1\nMill,bread,2\n"),
        (
            "lanes",
            "from,to,to_kind,cost,km,product,co2 (kg)\nMill,A,,1,,,2\nA,B,site,,5,,\nA,p,client,2,3,milk,\nB,q,,NA,1,,\nMill,q,,7,9,,1\n",
        ),
        (
            "demand",
            "client,product,scenario,Demand 2027,Demand 2028 (k)\np,milk,low,1,2\nq,bread,high,3,4\n",
        ),
    ];
    let files = seeds.iter().fold(Files::new(), |files, (name, _)| files.table(name, ""));
    let options = Options::default().with_limit("co2", 50.0, None);
    let read = |which: usize, bytes: &[u8]| {
        seeds[..10].iter().for_each(|(name, text)| drop(files.put(name, text)));
        files.put(seeds[which].0, bytes);
        let tables = files.tables.clone().with_cost_unit("km".parse().ok());
        let tables = tables
            .with_periods_across(which == 10)
            .with_sum_repeated(bytes.len().is_multiple_of(2));
        fl_io::read_tables(&tables.with_skip_unplaced(bytes.len().is_multiple_of(3)), &options)
            .map(drop)
    };
    (0..seeds.len()).for_each(|which| read(which, seeds[which].1.as_bytes()).unwrap());
    fuzz(&seeds.map(|(_, text)| text), read);
}

#[test]
fn clients_by_period_and_sites_by_tier() {
    let seeds = [
        (
            "clients",
            "name,x,y,year,product,demand\np,1,1,Q1 2027,milk,1\np,1,1,Q2 2027,tea,2\nq,2,2,,tea,3\n",
        ),
        (
            "sites",
            "id,x,y,size,status,level,setup_cost\nA,0,0,small,existing,1,1\nA,0,0,large,,1,2\nB,3,4,,,2,1\n",
        ),
    ];
    let files = Files::new().sites("").clients("").with(|it| it.with_site_columns("tier=level"));
    fuzz(&seeds.map(|(_, text)| text), |which, bytes| {
        seeds.iter().for_each(|(name, text)| drop(files.put(name, text)));
        files.put(seeds[which].0, bytes);
        let side = (bytes.len() % 2 == 0).then_some(fl_io::Span::Bare(5.0));
        fl_io::read_tables(&files.tables.clone().with_cell_size(side), &Options::default())
            .map(drop)
    });
}

#[test]
fn sheets() {
    let files = Files::new().clients("");
    let rows = sheet(workbooks::TOWNS)
        + r#"<row r="8" hidden="1"/><row r="9"><c r="B9" t="b"><v>1</v></c><c r="C9"><v>1</v></c><c r="D9"><v>2</v></c></row>"#;
    fuzz(&[&rows], |_, bytes| {
        files.put("clients", workbook(&[("Towns", &String::from_utf8_lossy(bytes))]));
        files.read().map(drop)
    });
}

#[test]
fn matrices() {
    let seeds = [
        "Plant,p,q,Fixed cost,Capacity,Notes\nA,1,NA,3,6,shut\nB,3,4,2,5,\nDemand,3,2,,,\n",
        "p,q,id\n1:30,PT2M,A\n0 days 00:04:00,5 min,B\n",
        ",0,1\n0,0,2\n1,2,0\n",
        "p,q\n0,2\n2,0\n",
        "from_id,to_id,total_cost,demand\np,A,1,4\np,B,NULL,4\nq,B,2,5\n",
        r#"{"code": "Ok", "durations": [[0, 2], [null, 0]]}"#,
        r#"{"sources_to_targets": [[{"time": 1, "distance": 2, "to_index": 0}]], "sources": [{"lat": 0, "lon": 0}]}"#,
        "km,p,q,B\np,,,\nq,2,,\nB,-1,3 mi,\n",
        "from,to,time (mm:ss)\np,q,1:30\np,B,2:00\nq,B,0:10\n",
    ];
    let files = Files::new().costs("");
    let (towns, existing) =
        (files.put("towns", "id,x,y\np,0,0\nq,,\np,0,0"), files.put("old", "id\nB"));
    fuzz(&seeds, |_, bytes| {
        files.put("costs", bytes);
        let alone = files.tables.clone().with_costs_by_position(bytes.len() % 3 == 0);
        let joined =
            alone.clone().with_clients(&towns).with_existing(&existing).with_sum_repeated(true);
        let [alone, joined] = [alone, joined.with_skip_unplaced(true)]
            .map(|tables| fl_io::read_tables(&tables, &Options::default()));
        alone.or(joined).map(drop)
    });
}

#[test]
fn placemarks() {
    let files = Files::new().clients("");
    fuzz(&[kml::TOWNS], |_, bytes| {
        files.put("clients", bytes);
        files.read().map(drop)
    });
}

#[test]
fn figures_with_units() {
    let seeds = [
        "id;Coordinates;Demand (000s t/year);max_time\np;40,5 -3,2;4;1:30:00\n",
        "id,GPS,需求量（万吨）,max_km\np,\"(40.5, -3.25)\",3 kg,800 m\n",
    ];
    let files = Files::new().clients("").costs("site,client,km\nA,p,1");
    fuzz(&seeds, |_, bytes| {
        files.put("clients", bytes);
        files.read().map(drop)
    });
}

#[test]
fn shapes_in_cells() {
    let files = Files::new().clients("");
    fuzz(&["wkt.csv", "postgis.csv"].map(bytes), |_, bytes| {
        files.put("clients", bytes);
        files.read().map(drop)
    });
}

#[test]
fn binary_files() {
    let mut seeds = vec![bytes("towns.xls"), bytes("hidden.xls")];
    if cfg!(feature = "gis") {
        seeds.push(bytes("study.gpkg"));
    }
    if cfg!(feature = "parquet") {
        seeds.extend(
            ["none", "typed", "areas", "durations"].map(|name| bytes(&format!("{name}.parquet"))),
        );
    }
    let files = Files::new();
    fuzz(&seeds, |_, bytes| {
        let layer = if bytes.starts_with(b"SQLite") { "#areas" } else { "" };
        let path = format!("{}{layer}", files.put("towns", bytes).display());
        fl_io::read_tables(&fl_io::Tables::default().with_clients(path), &Options::default())
            .map(drop)
    });
}

/// A length or a count of 0 is what these formats' crates expect least.
#[test]
fn any_one_byte_may_be_lost() {
    let files = Files::new().clients("");
    for whole in ["towns.xls", "none.parquet"].map(bytes) {
        let is_refused = |&at: &usize| {
            files.put("clients", [&whole[..at], &[0], &whole[at + 1..]].concat());
            files.read().is_err_and(|error| error.is_bad_input())
        };
        let small = (0..whole.len()).filter(|&at| (1..0x20).contains(&whole[at]));
        assert!(small.filter(is_refused).count() > 0);
    }
}

#[cfg(feature = "gis")]
#[test]
fn shapefiles() {
    let names = ["areas.shp", "areas.shx", "areas.dbf", "areas.prj", "areas.cpg"];
    let (files, parts) = (Files::new(), names.map(bytes));
    let tables = fl_io::Tables::default().with_clients(files.put(names[0], ""));
    fuzz(&parts, |which, bytes| {
        names.iter().zip(&parts).for_each(|(name, part)| drop(files.put(name, part)));
        files.put(names[which], bytes);
        fl_io::read_tables(&tables, &Options::default()).map(drop)
    });
}

#[test]
fn plans() {
    let (files, problem) = (Files::new(), answers::example().0);
    let seeds = [
        answers::FORMAT_1,
        "site,client,share\nNorth,08302,1\nNorth,'=1+1,0.5\n",
        "id,open\nNorth,1\n",
        "North\nSouth\n",
    ];
    fuzz(&seeds, |_, bytes| {
        let given = read_plan(files.put("plan", bytes), &problem)?;
        fl_core::check(&problem, given.plan());
        Ok(())
    });
}

#[test]
fn rasters() {
    let names = ["plain", "packbits", "lzw", "deflate", "big-endian", "mollweide", "sparse"];
    let files = Files::new().clients("");
    fuzz(&names.map(|name| std::fs::read(crate::rasters::path(name)).unwrap()), |_, bytes| {
        files.put("clients", bytes);
        let side = (bytes.len() % 4 > 0).then_some(fl_io::Span::Metres(500.0));
        fl_io::read_tables(&files.tables.clone().with_cell_size(side), &Options::default())
            .map(drop)
    });
}

#[test]
fn roads_and_links() {
    let seeds = [
        "wkt,kmh,oneway\n\"LINESTRING (1 1, 2 2)\",50,yes\n\"MULTILINESTRING ((2 2, 3 3))\",,\n",
        r#"{"features": [{"properties": {"mph": 9}, "geometry": {"type": "LineString", "coordinates": [[1, 1], [2, 2]]}}]}"#,
        "from,to,km,oneway\np,q,1.5,yes\nq,r,2,\n",
    ];
    let files = Files::new().clients("id,lat,lon\np,1,1\nq,2,2");
    let input = files.read().unwrap();
    fuzz(&seeds, |which, bytes| {
        let path = files.put("network", bytes);
        match which {
            2 => {
                fl_io::read_tables(&files.tables.clone().with_links(path, ""), &Options::default())
                    .map(drop)
            }
            _ => input.read_roads(&path, "").map(|layer| assert!(layer.roads().count() < 99)),
        }
    });
}

#[test]
fn zones() {
    let seeds = [
        "name,wkt\nA,\"POLYGON((0 0,3 0,3 3,0 3,0 0),(1.5 1.5,2.5 1.5,2 2.5,1.5 1.5))\"\nB,\"SRID=4326;MULTIPOLYGON(((4 0,6 0,6 6,4 0)))\"\n",
        r#"{"crs": {"properties": {"code": 3857}}, "features": [{"properties": {"zone": 9}, "geometry": {"type": "Polygon", "coordinates": [[[0, 0], [9e5, 0], [0, 9e5]]]}}]}"#,
    ];
    let files = Files::new().clients("id,lat,lon\np,1,1\nq,2,2");
    fuzz(&seeds, |_, bytes| {
        let tables = files.tables.clone().with_zones(files.put("zones", bytes), "");
        fl_io::read_tables(&tables, &Options::default()).map(drop)
    });
}

#[cfg(feature = "gis")]
#[test]
fn shapes_and_columns_are_written_again() {
    use fl_core::{Assignment, Outcome, Plan, StoppedBy};

    let areas = "id,Site,fid,geom,wkt\na,1,2,x,\"POLYGON((500 0,503 0,503 3,500 0))\"\n\
                 b,007,-2.5,y,\"MULTIPOLYGON(((504 0,506 0,506 6,504 0)),((500 0,501 0,501 3,500 0)))\"\n";
    let files = Files::new().clients("");
    fuzz(&[areas, &geojson::layer(&geojson::SHAPES)], |_, bytes| {
        files.put("clients", bytes);
        let input = files.read()?;
        let problem = input.problem();
        let plan = Plan::new([0], (0..problem.client_count()).map(|at| Assignment::whole(0, at)));
        if let Ok(outcome) = Outcome::solved(problem, plan, None, StoppedBy::Time) {
            let answer = fl_io::Answer::new(problem, &outcome, "", 0.0).with_system_of(&input);
            answer.layers().unwrap().write_geopackage(std::io::sink()).unwrap();
        }
        Ok(())
    });
}
