//! Tables are read as they were meant, or refused; and what a refusal suggests then works.

use crate::desk::{Desk, assert_close, assert_mentions, workspace};
use crate::files;

fn case(name: &str) -> Desk {
    files::case(&format!("tables/{name}"))
}

/// Each line has a folder, the optimum, the sites that are open in it, and the arguments.
const OPTIMA: &str = "
answers-as-header 400 - --clients survey.csv --open 1
arcgis-status 111.19508 1+3 --sites sites.csv --clients clients.csv --open 2
arcgis-status 111.19508 2 --sites sites2.csv --clients clients.csv --open 1
arcgis-weight 100 A --sites sites.csv --clients clients.csv --objective coverage --max-distance 50 --open 1
client-not-in-matrix 140 North --clients towns.csv --costs times.csv --open 1 --skip-unreachable
corner-names-the-rows 42 Base_A --costs times.csv --open 1
empty-demand 55.59754 B --sites s.csv --clients c.csv --empty-as-zero
gpkg-wal 11119.508 B --clients towns.gpkg --open 1
half-table 20 B --costs t.csv --open 1
headerless 50 3 --clients shops.csv --client-columns id=#1,x=#2,y=#3,demand=#4 --open 1
kml 222.39016 Middle --clients stations.kml --open 1
lat-lon-in-one-cell 222.39016 Middle --clients places.csv --open 1
limit-unit-costs 1 1 --clients c.csv --costs t.json --objective coverage --open 1
limit-unit-roads 1 A --sites s.csv --clients c.csv --roads r.osm.pbf --objective coverage --open 1 --measure km
load-units 5000 A --sites s.csv --clients c.csv
long-table-unknown-headings 300 Norte --costs tempos.csv --open 1
mmss 12.5 A --costs t.csv
no-diagonal 100 Ash+Dale --clients towns.csv --costs pairs.csv --open 2
no-diagonal 100 Ash+Dale --clients towns.csv --costs wide.csv --open 2
no-route-marker 594000 North --clients towns.csv --costs times.csv --open 1
osrm-square 16400 B --sites s.csv --clients c.csv --costs t.json --open 1
pair-twice 9 1 --costs od.csv --open 1 --sites-down
scale-in-heading 2100000 West --sites sites.csv --clients clients.csv
time-and-length 2 Ring --costs ors.csv --sites-down --objective coverage --max-distance 15min --open 1
time-and-length 2 Centre --costs ors.csv --sites-down --objective coverage --max-distance 7km --open 1
units-in-cells 20.4 Norte --costs trips.csv --open 1
units-in-cells 83.5 Norte --costs minutes.csv --open 1
useless-id-column 300 2 --clients stands.shp --open 1
useless-id-column 300 2 --clients stations.gpkg --open 1
valhalla-json 260 2 --costs matrix.json --open 1 --sites-down
wrong-demand-hint 1500 C --clients counties.csv --open 1 --client-columns demand=TotPop10
xlsx-filtered 111.19508 b --clients c.xlsx --open 1 --hidden-rows skip
years-in-header 1700 Norte --clients calls.csv --costs times.csv --open 1 --client-columns demand=Total
";

#[test]
fn each_table_gives_its_right_answer() {
    for line in OPTIMA.trim().lines() {
        let [name, optimum, open, arguments] = Vec::from_iter(line.splitn(4, ' '))[..] else {
            panic!("{line}")
        };
        let answer = case(name).optimum(arguments, optimum.parse().unwrap());
        let found = answer["open"].as_array().unwrap().iter().map(|id| id.as_str().unwrap());
        // A dash stands for a tie.
        assert!(open == "-" || Vec::from_iter(found).join("+") == open.replace('_', " "), "{line}");
    }
}

#[test]
fn each_doubt_is_refused_with_its_cause() {
    const BOTH: &str = "--sites s.csv --clients c.csv";
    let cases: [(_, _, &[&str]); 5] = [
        ("empty-demand", BOTH, &["s.csv, line 3", "c.csv, line 2"]),
        ("limit-unit-roads", &format!("{BOTH} --roads r.osm.pbf"), &["--measure km"]),
        ("summary-not-matrix", "--clients towns.csv --costs summary.csv", &["no pairs"]),
        ("summary-not-matrix", "--clients towns.csv --costs after-advice.csv", &["no pairs"]),
        ("xlsx-filtered", "--clients c.xlsx", &["row 4", "--hidden-rows"]),
    ];
    for (name, arguments, words) in cases {
        assert_mentions(&case(name).run(2, &format!("solve {arguments} --open 1")).err, words);
    }
    let answer =
        case("site-radius-ignored").json(0, &format!("solve {BOTH} --open 1 --objective coverage"));
    assert_eq!(
        (answer["objective"].as_f64(), answer["open"][0].as_str()),
        (Some(10.0), Some("Hospital"))
    );
    case("no-route-marker").infeasible("--clients towns.csv --costs intmax.csv --open 1", &[]);
    let hint = case("wrong-demand-hint").run(0, "solve --clients counties.csv --open 1").err;
    assert_mentions(&hint, &["\"PERIMETER\", \"TotPop10\"", "demand=COLUMN"]);
}

#[test]
fn a_history_of_shipments_adds_up() {
    let (desk, line) =
        (case("shipment-history"), "check --sites s.csv --clients c.csv --plan h.csv");
    assert_mentions(&desk.run(2, line).err, &["line 3", "--sum-repeated"]);
    assert_close(&desk.json(0, &format!("{line} --sum-repeated"))["objective"], 10.0);
}

#[test]
fn unreachable_clients_are_skipped_however_distances_are_measured() {
    let desk = case("client-not-in-matrix");
    desk.infeasible("--clients towns.csv --costs times.csv --open 1", &["--skip-unreachable"]);
    let desk = case("limit-unit-roads");
    desk.write("c", "id,lat,lon Far,0.012,10 Near,0,10");
    for way in ["", "--detour 1.1", "--roads r.osm.pbf --measure km"] {
        let line = format!("--sites s.csv --clients c.csv --max-distance 1km {way}");
        desk.infeasible(&line, &["Far", "--skip-unreachable"]);
        let answer = desk.json(0, &format!("solve {line} --skip-unreachable --out plan"));
        assert_eq!(answer["assignments"][0]["client"], "Near", "{way}");
        assert_mentions(&answer["warnings"].to_string(), &["left out 1 client", "Far"]);
    }
}

/// Every run of flags that a refusal offers.
fn offers(message: &str) -> Vec<String> {
    let refusal = message.lines().find(|line| line.starts_with("error")).expect(message);
    let clauses = refusal.split(';').flat_map(|clause| clause.split(" or "));
    let flags = clauses.filter_map(|clause| Some(&clause[clause.find("--")?..]));
    flags
        .filter(|flags| !flags.contains("COLUMN") && !flags.contains("CODE"))
        .map(|flags| flags.replace(['"', '\''], ""))
        .collect()
}

#[test]
fn every_flag_that_a_refusal_offers_gives_its_reading() {
    const BOTH: &str = "--sites s.csv --clients c.csv";
    type Trial<'a> = (Vec<(&'a str, String)>, &'a str, &'a [f64]);
    // The nearer site costs 1, and the farther 9.
    let sites = |heading: &str, near: &str, far: &str, optima| -> Trial {
        let rows = format!("id,x,y,{heading} near,0,0,{near} far,5,0,{far}");
        (vec![("s", rows), ("c", "id,x,y a,0,0 b,1,0".into())], BOTH, optima)
    };
    let lone =
        |rows: &str, optima| -> Trial { (vec![("c", rows.into())], "--clients c.csv", optima) };
    let costs =
        |rows: &str, arguments, optima| -> Trial { (vec![("k", rows.into())], arguments, optima) };
    let (k, by_position) = ("--costs k.csv", "--costs k.csv --costs-by-position");
    let with = |(mut tables, _, optima): Trial<'static>, name, rows: &str, arguments| -> Trial {
        tables.retain(|(own, _)| *own != name);
        tables.push((name, rows.into()));
        (tables, arguments, optima)
    };
    let trials = [
        sites("open", "", "yes", &[9.0, 9.0, 1.0]),
        sites("keep", "no", "yes", &[9.0, 1.0]),
        sites("built_already", "0", "1", &[9.0, 1.0]),
        sites("available", "no", "yes", &[9.0, 1.0]),
        sites("closed", "TRUE", "FALSE", &[9.0, 1.0]),
        sites("type", "candidate", "existing", &[9.0, 1.0]),
        sites("status", "open", "shut", &[1.0]),
        sites("rent", "20", "1", &[10.0, 1.0]),
        sites("cost_per_pallet", "20", "1", &[11.0, 1.0]),
        sites("fixed_cost", "20", "", &[9.0]),
        sites("fixed_cost,operating_cost", "20,0", "1,0", &[10.0]),
        with(
            sites("note", "", "", &[7.0, 4.0]),
            "p",
            "id,x,y,cost Mill,0,0,3",
            "--sites s.csv --clients c.csv --suppliers p.csv",
        ),
        lone("id,x,y,Weight(kg) a,0,0,7 b,2,0,3", &[6.0, 2.0]),
        lone("id,x,y,demand,existing a,0,0,7, b,2,0,3,yes", &[14.0, 6.0]),
        lone("id,x,y a,0,0 b,2,0 a,0,0 b,2,0 b,2,0", &[4.0]),
        lone("id,x,y a,0,0 b,2,0 c,,", &[2.0]),
        lone("id,x,y,max_km a,0,0,5 b,2,0,5", &[2.0]),
        lone("id,lat,lon a,100,50 b,100,51", &[111.19508]),
        lone("id;coords a;[60.0,0.5] b;[60.0,1.5]", &[55.597011, 111.19508]),
        lone("x;y;demand 0;0;1.250 2;0;1.500", &[2.5, 2500.0]),
        costs(",p,q A,1,9 B,2,9", k, &[10.0, 3.0]),
        costs("3,9 4,9", by_position, &[12.0, 7.0]),
        costs("from,to,km A,p,1 A,q,9 B,p,2 B,q,9", k, &[10.0, 3.0]),
        costs("site,client,cost,volume A,p,1,4 A,q,2,5", k, &[14.0, 3.0]),
        costs("site,client,km,minutes A,p,1,4", k, &[1.0]),
        costs("site,client,cost,km A,p,1,4 A,q,2,5", "--costs k.csv --max-distance 6", &[9.0, 3.0]),
        costs("site,client,time A,p,1:30", k, &[90.0, 1.5]),
        costs("site,p,q A,-1,2 B,3,4", k, &[7.0, 1.0]),
        costs("A,B,C 0,4,9 4,0,6 9,6,0", k, &[10.0]),
        costs("A,0,4,9 B,4,0,6 C,9,6,0", k, &[10.0]),
    ];
    for (tables, arguments, optima) in trials {
        let tables = Vec::from_iter(tables.iter().map(|(name, rows)| (*name, rows.as_str())));
        let (desk, line) = (Desk::with(&tables), format!("solve {arguments} --open 1"));
        let offers = offers(&desk.run(2, &line).err);
        assert_eq!(offers.len(), optima.len(), "{offers:?} for {tables:?}");
        for (flags, &optimum) in offers.iter().zip(optima) {
            assert_close(&desk.json(0, &format!("{line} {flags}"))["objective"], optimum);
        }
    }
}

#[test]
fn a_database_s_decimal_ids_keep_every_digit() {
    let answer = case("parquet-decimal-ids").json(0, "solve --clients c.parquet --open 2");
    assert_eq!(answer["open"], serde_json::json!(["617700169958293503", "617700169958031359"]));
}

/// The crates that read these formats panic on some such files.
#[test]
fn a_damaged_file_gives_one_message() {
    let (desk, mut panics) = (Desk::with(&[]), 0);
    for name in ["towns.xls", "none.parquet"] {
        let whole =
            std::fs::read(workspace().join("crates/fl-io/tests/fixtures/formats").join(name))
                .unwrap();
        let damaged = |at: usize| [&whole[..at], &[0], &whole[at + 1..]].concat();
        let is_fatal = |&at: &usize| {
            std::fs::write(desk.path(name), damaged(at)).unwrap();
            let tables = fl_io::Tables::default().with_clients(desk.path(name));
            let read = fl_io::read_tables(&tables, &fl_io::Options::default());
            read.is_err_and(|error| {
                error.to_string().ends_with("the file is damaged; save it again")
            })
        };
        if (0..whole.len()).filter(|&at| (1..0x20).contains(&whole[at])).any(|at| is_fatal(&at)) {
            let message = desk.run(2, &format!("solve --clients {name} --open 1")).err;
            assert_eq!(message, format!("error: {name}: the file is damaged; save it again\n"));
            panics += 1;
        }
    }
    assert!(panics > 0);
}

#[test]
fn the_flags_that_are_offered_among_other_words_work_too() {
    let follow = |desk: &Desk, line: &str, flags: &str, optimum| {
        let flag = flags.split(' ').next().unwrap();
        assert_mentions(&desk.run(2, &format!("solve {line}")).err, &[flag]);
        desk.optimum(&format!("{line} {flags}"), optimum);
    };
    let desk = Desk::with(&[
        ("numbers", "A,B,C 3,14,25 17,8,2"),
        ("bare", "site,client,distance A,p,900"),
        ("km", "site,client,km A,p,1"),
        ("minutes", "supplier,site,minutes Mill,A,30"),
        ("timed", "id,lat,lon,max_minutes p,0,10,5"),
    ]);
    follow(&desk, "--costs numbers.csv --open 1", "--sites-down", 10.0);
    follow(&desk, "--costs numbers.csv --open 1", "--sites-across", 22.0);
    follow(&desk, "--costs bare.csv --max-distance 1km", "--cost-unit m", 900.0);
    follow(&desk, "--costs km.csv --inbound minutes.csv", "--inbound-rate 2", 61.0);
    follow(&desk, "--clients timed.csv --objective coverage", "--speed 50", 1.0);
    let desk = case("limit-unit-roads");
    desk.write("c", "id,lat,lon,max_minutes B,0.012,10,9");
    let line = "solve --sites s.csv --clients c.csv --roads r.osm.pbf --objective coverage";
    assert_mentions(&desk.run(2, &format!("{line} --measure km")).err, &["--measure minutes"]);
    assert_close(&desk.json(0, &format!("{line} --measure minutes"))["objective"], 1.0);
}
