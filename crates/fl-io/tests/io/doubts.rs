//! What a table says is read, and what it leaves in doubt is refused.

use fl_io::{Column, Frame, HiddenRows, Options, read_tables};

use crate::formats::bytes;
use crate::support::{Files, client_ids, clients, costs, demands, sheet, warnings, workbook};

const ABSENT: f64 = f64::INFINITY;

fn alone(table: &str) -> Files {
    Files::new().costs(table)
}

/// Each site's and client's ids, with their cost, in order.
fn pairs(files: &Files) -> String {
    let problem = files.problem();
    let all = (0..problem.site_count())
        .flat_map(|site| (0..problem.client_count()).map(move |it| (site, it)));
    let told = |(site, client)| {
        Some(format!(
            "{}{}{}",
            problem.site_id(site),
            problem.client_id(client),
            problem.cost(site, client)?
        ))
    };
    let mut all: Vec<String> = all.filter_map(told).collect();
    all.sort();
    all.join(" ")
}

#[test]
fn places_with_themselves_are_completed() {
    let tables = [
        "km,a,b,c\na,,1,2\nb,1,,3\nc,2,3,",
        "km,a,b,c\na,0,,\nb,1,0,\nc,2,3,0",
        "km,a,b,c\na,,1,2\nb,,,3\nc,,,",
        "km,c,a,b\na,2,NA,1\nb,3,NA,NA\nc,NA,NA,NA",
        "km,a,b\nb,1,\nc,2,3",
        "from,to,km\na,b,1\na,c,2\nb,c,3",
        "from,to,km\nb,a,1\na,c,2\nc,b,3\na,a,0",
    ];
    for table in tables {
        for files in [alone(table), clients("id\na\nb\nc").costs(table)] {
            assert_eq!(pairs(&files), "aa0 ab1 ac2 ba1 bb0 bc3 ca2 cb3 cc0", "{table}");
        }
    }
    let by_position = alone(",1,2\n1,,3\n2,3,").with(|tables| tables.with_costs_by_position(true));
    assert_eq!(pairs(&by_position.down()), "123 213");
    assert_eq!(pairs(&alone("km,a,b\na,inf,1\nb,4,")), "ab1 ba4 bb0");
    assert_eq!(pairs(&alone("site,client,km\na,b,1\na,c,2")), "ab1 ac2");
    assert_eq!(pairs(&alone("site,client,km\na,b,1\na,c,2\nb,a,1")), "aa0 ab1 ac2 ba1 bb0");
}

#[test]
fn numbered_sites_are_not_the_clients_of_their_numbers() {
    let table = "site,client,cost\n1,1,4\n1,2,5\n2,1,6\n2,3,7\n3,2,8\n3,3,9";
    assert_eq!(pairs(&alone(table)), "114 125 216 237 328 339");
    let hollow = "site,client,cost\n1,2,5\n2,1,6\n2,3,7\n3,2,8";
    assert_eq!(pairs(&alone(hollow)), "110 125 216 220 237 328 330");
    let apart = clients("x,y\n0,0\n1,0\n2,0").sites("x,y\n0,5\n1,5\n2,5").costs(hollow);
    assert_eq!(pairs(&apart), "125 216 237 328");
}

#[test]
fn a_direction_is_shown_or_said() {
    let (down, across) = ("Ap1 Aq2 Bp3 Bq4", "pA1 pB3 qA2 qB4");
    let long = "A,p,1\nA,q,2\nB,p,3\nB,q,4";
    let tables =
        [",p,q\nA,1,2\nB,3,4".into(), format!("from,to,km\n{long}"), format!("to,from,km\n{long}")];
    for table in tables {
        alone(&table).refuses(&["--sites-down", "--sites-across"]);
        assert_eq!(pairs(&alone(&table).down()), down, "{table}");
        assert_eq!(pairs(&alone(&table).with(|it| it.with_sites_across(true))), across, "{table}");
    }
    let corners =
        [("Depots", down), ("Site \\ Client", down), ("Kunden", across), ("顧客", across)];
    for (corner, right) in corners {
        assert_eq!(pairs(&alone(&format!("{corner},p,q\nA,1,2\nB,3,4"))), right, "{corner}");
    }
    assert_eq!(costs(&alone(",Hub 1,Hub 2\np,1,2\nq,3,4").problem()), [1.0, 3.0, 2.0, 4.0]);
    alone(&format!("client,site,km\n{long}")).down().refuses(&["\"site\" holds the sites"]);
    let known = clients("id\nA\nB").costs(",p,q\nA,1,2\nB,3,4").down();
    known.warns(&["--sites-down does not apply"]);
    assert_eq!(pairs(&known), across);
    let square = clients("id\np\nq").sites("id\nA\nB").costs("5,2\n3,4");
    let square = square.with(|tables| tables.with_costs_by_position(true));
    square.refuses(&["--sites-down"]);
    assert_eq!(costs(&square.down().problem()), [5.0, 2.0, 3.0, 4.0]);
}

#[test]
fn a_router_s_own_points_show_its_direction_and_its_order() {
    let joined = |towns: &str, answer: &str| {
        clients(format!("id,lat,lon\n{towns}")).sites("id,lat,lon\nA,40,0\nB,41,0").costs(answer)
    };
    let answers = [
        r#"{"durations": [[1, 2], [3, 4]], "sources": [{"location": [0, 50]}, {"location": [0, 51]}],
            "destinations": [{"location": [0, 40]}, {"location": [0, 41]}]}"#,
        r#"{"sources_to_targets": {"durations": [[1, 2], [3, 4]]}, "units": "miles",
            "sources": [[{"lat": 50, "lon": 0}, {"lat": 51, "lon": 0}]],
            "targets": [[{"lat": 40, "lon": 0}, {"lat": 41, "lon": 0}]]}"#,
    ];
    for answer in answers {
        assert_eq!(pairs(&joined("p,50,0\nq,51.001,0", answer)), "Ap1 Aq3 Bp2 Bq4");
        joined("q,51,0\np,50,0", answer).refuses(&["the client \"q\" is at \"p\""]);
    }
    let valhalla = r#"{"sources_to_targets": [[{"time": 60, "distance": 1.5}, {"time": null}]], "units": "miles"}"#;
    let problem = alone(valhalla).down().with(|it| it.with_cost_columns("cost=distance")).problem();
    assert_eq!(costs(&problem), [1.5, ABSENT]);
    assert_eq!(problem.distance_unit(), Some(fl_core::DistanceUnit::Metres(1609.344)));
    alone(r#"{"error_code": 154, "error": "Too far"}"#).refuses(&["Too far"]);
}

#[test]
fn a_marker_of_no_route_is_no_distance() {
    let table =
        |heading: &str, cell: &str| alone(&format!("site,client,{heading}\nA,p,5\nA,q,{cell}"));
    let markers = [
        ("seconds", "-1"),
        ("distance", "-9999"),
        ("time", "65535"),
        ("cost", "2147483647"),
        ("km", "9223372036854775807"),
        ("km", "3.4028235e38"),
    ];
    for (heading, cell) in markers {
        assert_eq!(costs(&table(heading, cell).problem()), [5.0, ABSENT], "{cell}");
    }
    assert_eq!(costs(&table("cost", "-1").problem()), [5.0, -1.0]);
    assert_eq!(costs(&table("cost", "65535").problem()), [5.0, 65535.0]);
    table("km", "-1\nA,r,-2").refuses(&["line 4", "no length or time"]);
    alone("site,p,q\nA,5,-1").refuses(&["--cost-unit min", "--cost-unit money"]);
}

#[test]
fn a_pair_may_be_repeated_exactly() {
    let sparse = "site,client,km\nA,p,1\nB,q,2\nC,r,3\nA,p,1";
    assert_eq!(pairs(&alone(sparse)), "Ap1 Bq2 Cr3");
    alone(&format!("{sparse}.5")).refuses(&["line 5", "from line 2, with another value"]);
}

#[test]
fn a_gap_beside_figures_is_refused_unless_it_cannot_matter() {
    let gapped = || clients("x,y,demand\n0,0,4\n1,1,").sites("x,y,fixed_cost\n0,0,\n1,1,5");
    gapped().refuses(&["sites, line 2", "clients, line 3", "--empty-as-zero"]);
    let problem = gapped().with(|tables| tables.with_empty_as_zero(true)).problem();
    assert_eq!((demands(&problem), problem.fixed_cost(0)), (vec![4.0, 0.0], 0.0));
    alone(",p,q\nA,1,2\nDemand,3,").refuses(&["the client \"q\"", "--empty-as-zero"]);
    let unplaced = clients("x,y,demand\n0,0,4\n,,\n,3,").with(|it| it.with_skip_unplaced(true));
    assert_eq!(demands(&unplaced.problem()), [4.0]);

    let sites = clients("x,y\n0,0").sites("x,y,fixed_cost\n0,0,\n1,1,5");
    let covering = Options::default().with_objective(fl_core::Objective::Coverage);
    assert!(read_tables(&sites.tables, &covering).is_ok());
    let budgeted = covering.clone().with_budget(3.0);
    assert!(read_tables(&sites.tables, &budgeted).is_err() && !covering.reading_serves(&budgeted));
}

#[test]
fn a_rule_that_cannot_be_kept_is_refused_until_it_is_ignored() {
    for heading in ["cost per km", "product"] {
        let files = clients("x,y\n0,0").sites(format!("x,y,{heading}\n0,0,1\n1,1,2"));
        files.refuses(&[heading, "--ignore"]);
        let ignored = files.with(|tables| tables.with_ignored(heading.to_uppercase()));
        assert_eq!(warnings(&ignored.read().unwrap()), "", "{heading}");
    }
    let years = "id,x,y,size,year\nA,0,0,small,2030\nA,0,0,large,2031";
    clients("x,y\n0,0").sites(years).refuses(&["by period", "--ignore year"]);
    alone("site,client,cost,product\nA,p,1,milk\nA,q,1,bread").refuses(&["--ignore product"]);
    alone("site,client,cost,capacity\nA,p,1,5\nA,q,1,6").refuses(&["--ignore capacity"]);
    let both = "x,y,radius\n0,0,3";
    assert_eq!(clients(both).sites(both).problem().clients()[0].max_distance(), Some(3.0));
    let ignoring =
        |list| alone("site,p,\"q, old\"\nA,1,2").with(|tables| tables.with_ignored(list));
    assert_eq!(pairs(&ignoring("q, old")), "Ap1");
    ignoring("q").refuses(&["no table has a column \"q\""]);
}

#[test]
fn the_header_is_told_from_the_rows() {
    let by_position =
        |text, columns| clients(text).with(|tables| tables.with_client_columns(columns));
    let depots = by_position("Shop,0,0,4\nStore,1,1,5", "id=#1,x=#2,y=#3,demand=#4");
    assert_eq!(demands(&depots.problem()), [4.0, 5.0]);
    assert_eq!(demands(&by_position("id,x,y,2031\na,0,0,4", "demand=#4").problem()), [4.0]);
    let years =
        by_position("Bairro;2021;2022\nAlto;4;5", "id=#1,demand=#3").costs("site,Alto\nA,1");
    assert_eq!(demands(&years.problem()), [5.0]);
    clients("a,0,0\nid,x,y\nz,1,1").refuses(&["line 1", "the header is below it"]);
    clients("id,x,y,penalty\na,0,0,1\nb,1,1").refuses(&["line 3", "stops in the middle"]);
    clients("id,x,y,penalty\na,0,0,1\nb,1,1\n").warns(&["line 3", "shorter"]);
}

#[test]
fn both_degrees_may_share_a_cell() {
    let cases = [
        ("Coordinates", "(40.5, -3.25)"),
        ("location", "40.5,-3.25"),
        ("GPS", "40,5; -3,25"),
        ("Position", "40°30'N 3°15'W"),
        ("Lat/Long", "[40.5, -3.25]"),
        ("lon, lat", "-3.25 40.5"),
    ];
    for (heading, cell) in cases {
        let problem = clients(format!("id,\"{heading}\"\na,\"{cell}\"")).problem();
        let point = problem.locations().unwrap().clients[0];
        assert_eq!((point.y, point.x), (40.5, -3.25), "{heading}");
    }
    let far_east = clients("id,coords\na,\"[139.5, 35.5]\"").problem();
    assert_eq!(far_east.locations().unwrap().clients[0].y, 35.5);
}

#[test]
fn east_asian_headings_are_read() {
    let headings = [
        ["客户编号,纬度,经度,需求量", "仓库名称,固定成本,容量", "仓库,客户,距离（公里）"],
        ["顧客ID,緯度,経度,需要量", "施設名,固定費,容量", "施設,顧客,距離(km)"],
        ["고객 코드,위도,경도,수요량", "창고명,고정 비용,용량", "창고,고객,거리(km)"],
    ];
    for [towns, depots, trips] in headings {
        let files = clients(format!("{towns}\np,35,135,4")).sites(format!("{depots}\nA,7,9"));
        let problem = files.costs(format!("{trips}\nA,p,3")).problem();
        assert_eq!(
            (costs(&problem), problem.fixed_cost(0), problem.capacity(0)),
            (vec![12.0], 7.0, 9.0)
        );
        assert_eq!(problem.distance_unit(), Some(fl_core::DistanceUnit::KILOMETRE));
    }
}

#[test]
fn hidden_rows_are_kept_or_skipped_as_asked() {
    let rows = sheet("id|x|y\na|0|0")
        + &sheet("gone|1|1").replace("<row>", r#"<row hidden="1">"#)
        + &sheet("b|2|2");
    for book in [workbook(&[("Towns", &rows)]), bytes("hidden.xls"), bytes("hidden.ods")] {
        clients(&book).refuses(&["row 3 is hidden", "--hidden-rows"]);
        let ids =
            |choice| client_ids(&clients(&book).with(|it| it.with_hidden_rows(choice)).problem());
        assert_eq!(ids(HiddenRows::Keep), ["a", "gone", "b"]);
        assert_eq!(ids(HiddenRows::Skip), ["a", "b"]);
    }
}

#[test]
fn a_figure_that_is_merged_over_rows_is_refused() {
    for name in ["merged.xlsx", "merged.xls", "merged.ods"] {
        clients(bytes(name)).refuses(&["row 2", "\"penalty\" is merged"]);
        let ignored = clients(bytes(name)).with(|tables| tables.with_ignored("penalty"));
        assert_eq!(client_ids(&ignored.problem()), ["a", "gone", "b"], "{name}");
    }
}

#[test]
fn a_frame_around_an_array_has_its_sites_down() {
    let framed = |headings: [&str; 2]| {
        let frame = Frame::default()
            .with_column("", Column::integers([Some(7)]))
            .with_column(headings[0], Column::numbers([3.0]))
            .with_column(headings[1], Column::numbers([4.0]));
        Files::new().with(|tables| tables.with_frame("km", frame).with_costs("km"))
    };
    assert_eq!(pairs(&framed(["0", "1"])), "703 714");
    framed(["p", "q"]).refuses(&["--sites-down"]);
}

#[test]
fn a_site_s_sizes_are_spelled_alike() {
    let sized = |rows: &str| clients("x,y\n0,0").sites(format!("id,size,group,x,y\n{rows}"));
    sized("Lugo,small,N,0,0\nLUGO,large,N,0,0").refuses(&["line 3", "may be one site"]);
    assert_eq!(sized("A,small,León,0,0\nA,large,Leo\u{301}n,0,0").problem().size_sets().len(), 1);
}

#[test]
fn weights_alone_leave_capacities_to_count_clients() {
    clients("x,y,weight\n0,0,7").sites("x,y,capacity\n0,0,5").warns(&["count clients"]);
}
