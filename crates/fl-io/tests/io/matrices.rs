//! Cost tables as routers and textbooks lay them out.

use fl_core::DistanceUnit;

use crate::support::{Files, client_ids, clients, costs, demands, sheet, warnings, workbook};

const ABSENT: f64 = f64::INFINITY;

fn joined(table: impl AsRef<[u8]>) -> Files {
    clients("id\np\nq\nr").sites("id\nA\nB").costs(table)
}

fn by_position(files: Files) -> Files {
    files.with(|tables| tables.with_costs_by_position(true))
}

#[test]
fn each_router_s_layout_gives_the_same_matrix() {
    let rows = |line: &dyn Fn(&str, &str, &str) -> String, absent: &str| -> String {
        let pairs = [
            ("A", "p", "1"),
            ("A", "q", "2"),
            ("A", "r", absent),
            ("B", "p", "4"),
            ("B", "q", "5"),
            ("B", "r", "6"),
        ];
        pairs.iter().map(|(site, client, cost)| format!("\n{}", line(site, client, cost))).collect()
    };
    let (minutes, metres) = (Some(DistanceUnit::MINUTE), Some(DistanceUnit::Metres(1.0)));
    let layouts = [
        (
            format!(
                "from_id,to_id,travel_time_p50{}",
                rows(&|s, c, v| format!("{c},{s},{v}"), "NA")
            ),
            minutes,
        ),
        (format!("InputID,TargetID,Distance{}", rows(&|s, c, v| format!("{s},{c},{v}"), "")), None),
        (
            format!(
                "origin_id,destination_id,entry_cost,network_cost,exit_cost,total_cost{}",
                rows(&|s, c, v| format!("{c},{s},0,9,0,{v}"), "NULL")
            ),
            None,
        ),
        (
            format!(
                "ObjectID,Name,OriginID,DestinationID,DestinationRank,Total_Minutes,Shape_Length{}",
                rows(&|s, c, v| format!("1,{s} - {c},{s},{c},1,{v},77"), "<Null>")
            ),
            minutes,
        ),
        (
            format!(
                "OriginOID,OriginName,DestinationOID,DestinationName,Total_Meters{}",
                rows(&|s, c, v| format!("1,{s},2,{c},{v}"), "")
            ),
            metres,
        ),
        (
            format!(
                "OBJECTID,IN_FID,NEAR_FID,NEAR_DIST,NEAR_RANK{}",
                rows(&|s, c, v| format!("1,{c},{s},{v},1"), "nan")
            ),
            None,
        ),
        (
            format!(
                "site,client,cost,minutes,km{}",
                rows(&|s, c, v| format!("{s},{c},{v},{v},9"), "")
            ),
            minutes,
        ),
        ("p,q,r,depot\n1,2,,A\n4,5,6,B".into(), None),
        ("metres,p,q,r,Remarks\nA,1,2,N/A,bridge shut\nB,4,5,6,".into(), metres),
        (",A,B\np,0:01:00,0 days 00:04:00\nq,PT2M,5 min\nr,,0:06:00".into(), minutes),
        (
            r#"{"code": "Ok", "durations": [[1, 2, null], [4, 5, 6]], "sources": []}"#.into(),
            Some(DistanceUnit::Seconds(1.0)),
        ),
        (r#"{"distances": [[1, 4], [2, 5], [null, 6]]}"#.into(), metres),
    ];
    for (table, unit) in layouts {
        let problem = joined(&table).read().expect(&table).into_problem();
        assert_eq!(
            (costs(&problem), problem.distance_unit()),
            (vec![1.0, 2.0, ABSENT, 4.0, 5.0, 6.0], unit),
            "{table}"
        );
    }
    joined(r#"{"code": "TooBig", "message": "Too many"}"#).refuses(&["TooBig"]);
    joined(",p,q,r\nA,1:30:00,2,3").refuses(&["is a duration, but"]);
}

#[test]
fn a_matrix_without_ids_follows_the_tables() {
    let book = workbook(&[("Km", &sheet("Distances\n\n|1|2|3\n|4|5|7"))]);
    let texts = [
        "9,2,3\n4,5,7",
        "9 2 3\n4 5 7",
        "# km, by road\n9.0e+00 2 3\n4 5 7",
        "9,4\n2,5\n3,7",
        "0,1,2\n9,2,3\n4,5,7",
        ",0,1,2\n0,9,2,3\n1,4,5,7",
        "\"\",V1,V2,V3\n1,9,2,3\n2,4,5,7",
        "r,q,p\n3,2,9\n7,5,4",
        "B,4,5,7\nA,9,2,3",
        "Road distances\n9;2;3\n4;5;7",
    ];
    for text in texts {
        let input = by_position(joined(text)).read().expect(text);
        assert_eq!(
            (costs(input.problem()), warnings(&input)),
            (vec![9.0, 2.0, 3.0, 4.0, 5.0, 7.0], String::new()),
            "{text}"
        );
    }
    // Here the shape shows that 1, 2, 3 are distances.
    assert_eq!(costs(&by_position(joined(book)).problem()), [1.0, 2.0, 3.0, 4.0, 5.0, 7.0]);
    by_position(joined("9,2,3\n4,5,7\n6,6,6\n8,8,8"))
        .refuses(&["4 rows and 3 columns", "2 sites and 3 clients"]);
    by_position(joined("p,q,z\n9,2,3\n4,5,7")).refuses(&["\"z\" is not in"]);
    by_position(joined("9,2,3\n4,5")).refuses(&["line 2", "shorter"]);
}

#[test]
fn places_and_their_own_distances_need_no_direction() {
    let cases = [
        ("0,1,2\n1,0,1\n2,1,0", ["1", "2", "3"]),
        ("a,b,c\n0,1,2\n1,0,1\n2,1,0", ["a", "b", "c"]),
        ("29601,29605,29607\n0,1,2\n1,0,1\n2,1,0", ["29601", "29605", "29607"]),
        ("a,0,1,2\nb,1,0,1\nc,2,1,0", ["a", "b", "c"]),
    ];
    for (text, ids) in cases {
        let input = by_position(Files::new().costs(text)).read().expect(text);
        assert_eq!(costs(input.problem()), [0.0, 1.0, 2.0, 1.0, 0.0, 1.0, 2.0, 1.0, 0.0], "{text}");
        assert_eq!(
            (client_ids(input.problem()), warnings(&input)),
            (ids.map(String::from).into(), String::new()),
            "{text}"
        );
        Files::new().costs(text).refuses(&["--costs-by-position"]);
    }
    Files::new()
        .costs("Alder,Birch,Cedar\n3,14,25\n17,8,2")
        .refuses(&["ids or distances", "--costs-by-position"]);
}

#[test]
fn a_tableau_has_its_figures_along_either_edge() {
    let tableaux = [
        "Plant,p,q,Fixed cost,Supply\nA,1,2,300,60\nB,3,4,250,50\nDemand,30,25,,110",
        ",Demand,A,B\nCapacity,,60,50\np,30,1,3\nq,25,2,4\nFixed cost,,300,250",
    ];
    for text in tableaux {
        let input = Files::new().costs(text).read().expect(text);
        let problem = input.problem();
        assert_eq!(
            (demands(problem), costs(problem)),
            (vec![30.0, 25.0], vec![30.0, 50.0, 90.0, 100.0])
        );
        assert_eq!(
            (problem.fixed_cost(1), problem.capacity(1), warnings(&input)),
            (250.0, 50.0, String::new())
        );
        clients("id,demand\np,1\nq,1").costs(text).refuses(&["demand is in their own table too"]);
    }
}

#[test]
fn a_demand_among_the_pairs_is_the_same_for_all_of_a_client_s() {
    let named = |text| Files::new().costs(text).with(|tables| tables.with_cost_columns("demand=n"));
    assert_eq!(
        demands(&named("site,client,cost,n\nA,p,1,5\nB,p,2,\nB,q,3,7").problem()),
        [5.0, 7.0]
    );
    named("site,client,cost,n\nA,p,1,5\nB,p,2,6")
        .refuses(&["line 3: the demand of \"p\" is 6, but 5 above"]);
}

/// Enough rows to be shared among threads, with the one cell that settles the others at the end.
#[test]
fn a_large_table_reads_as_a_small_one() {
    let rows =
        (0..90_000).map(|pair| format!("s{};c{};1.{:03}\n", pair / 300, pair % 300, pair % 1000));
    let text = format!("site;client;cost\n{}", rows.collect::<String>());
    let problem = Files::new().costs(format!("{text}t;c0;0,5")).problem();
    assert_eq!(
        (problem.cost(299, 299), problem.cost(0, 7), problem.cost(300, 0)),
        (Some(1999.0), Some(1007.0), Some(0.5))
    );
    Files::new()
        .costs(format!("{text}s0;c1;0,5"))
        .refuses(&["line 90002: the pair", "from line 3"]);
}
