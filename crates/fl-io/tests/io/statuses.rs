//! Sites that exist already, and rows that are merged or left out.

use fl_core::Problem;
use fl_core::SiteStatus::{self, Candidate, Forbidden, Required};

use crate::support::{Files, client_ids, clients, costs, demands, warnings};

const CLIENTS: &str = "id,x,y\np,0,0\nq,3,4";

fn sites(problem: &Problem) -> Vec<(String, SiteStatus)> {
    (0..)
        .zip(problem.sites())
        .map(|(at, site)| (problem.site_id(at).into(), site.status()))
        .collect()
}

fn named<const N: usize>(sites: [(&str, SiteStatus); N]) -> Vec<(String, SiteStatus)> {
    sites.map(|(id, status)| (id.into(), status)).into()
}

fn with_existing(files: Files, text: &str) -> Files {
    let path = files.put("existing", text);
    files.with(|tables| tables.with_existing(path))
}

fn marked(heading: &str, cells: [&str; 3]) -> Files {
    clients(CLIENTS).sites(format!("x,y,{heading}\n0,0,{}", cells.join("\n0,0,")))
}

#[test]
fn a_status_is_read_in_any_usual_words() {
    let cases = [
        ("required", ["yes", "", "No"], Candidate),
        ("Must open?", ["TRUE", "false", "FALSE"], Candidate),
        ("is_existing", ["1.0", "0.0", "0"], Candidate),
        ("existing", ["x", "", "new"], Candidate),
        ("status", ["1", "0", ""], Candidate),
        ("Status", ["Existing", "new", "forbidden"], Forbidden),
        ("status", ["fixed", "no", "candidate"], Candidate),
        ("FacilityType", ["1", "0", "2"], Forbidden),
        ("FacilityType", ["1", "3", "3"], Candidate),
        ("FacilityTy", ["Required", "Chosen", "Candidate"], Candidate),
        ("required,excluded", ["y,n", ",", "n,y"], Forbidden),
    ];
    for (heading, cells, last) in cases {
        let statuses = Vec::from_iter(
            marked(heading, cells).problem().sites().iter().map(|site| site.status()),
        );
        assert_eq!(statuses, [Required, Candidate, last], "{heading}");
    }
    marked("required", ["yes", "maybe", ""]).refuses(&[
        "line 3",
        "\"maybe\"",
        "--site-columns required=",
    ]);
    marked("required,status", ["y,forbidden", ",", ","])
        .refuses(&["line 2", "both required and forbidden"]);
    for (heading, cells) in [("required", ["1", "12", "30"]), ("facility_type", ["1", "2", "3"])] {
        assert_eq!(marked(heading, cells).problem().sites()[0].status(), Candidate, "{heading}");
    }
}

#[test]
fn existing_sites_follow_the_candidates_or_the_clients() {
    let problem = with_existing(clients(CLIENTS), "name,x,y,capacity\nOld,6,8,5").problem();
    assert_eq!(sites(&problem), named([("p", Candidate), ("q", Candidate), ("Old", Required)]));
    assert_eq!(
        (problem.capacity(0), problem.capacity(2), problem.cost(2, 0)),
        (f64::INFINITY, 5.0, Some(10.0))
    );
    let files = with_existing(clients(CLIENTS).sites("x,y,Rent,capacity\n0,0,7,9"), "x,y\n6,8");
    let files = files.with(|tables| tables.with_site_columns("fixed_cost=Rent"));
    files.warns(&["these sites have no limit"]);
    assert_eq!(sites(&files.problem()), named([("1", Candidate), ("existing-1", Required)]));
}

#[test]
fn an_existing_site_with_a_candidate_s_id_is_that_site_unless_it_is_elsewhere() {
    let beside =
        |text| with_existing(clients(CLIENTS).sites("id,x,y,fixed_cost\nA,0,0,7\nB,1,1,8"), text);
    for text in ["id\nB", "id,x,y\nB,1,1"] {
        let problem = beside(text).problem();
        assert_eq!(
            (sites(&problem), problem.fixed_cost(1)),
            (named([("A", Candidate), ("B", Required)]), 8.0)
        );
    }
    beside("id,x,y\nB,5,5").warns(&["\"existing-B\""]);
    beside("id\nZ").refuses(&["existing, line 2", "\"Z\" has no coordinates"]);
    beside("id,x,y\nB,5,5").costs(",p,q\nA,1,2\nB,3,4").refuses(&["cannot tell them apart"]);
}

#[test]
fn existing_sites_settle_the_direction_of_the_costs() {
    let input = with_existing(Files::new().costs(",A,B\np,1,3\nq,2,4"), "id\nB").read().unwrap();
    assert_eq!(sites(input.problem()), named([("A", Candidate), ("B", Required)]));
    assert_eq!(
        (costs(input.problem()), warnings(&input)),
        (vec![1.0, 2.0, 3.0, 4.0], String::new())
    );
}

#[test]
fn repeated_clients_are_summed_if_they_agree() {
    let summed = |text| clients(text).with(|tables| tables.with_sum_repeated(true));
    let problem =
        summed("zip,x,y,demand,weight,penalty\na,0,0,1,10,\nb,1,1,2,,\na,,,4,,9").problem();
    assert_eq!(
        (client_ids(&problem), demands(&problem)),
        (vec!["a".into(), "b".into()], vec![5.0, 2.0])
    );
    assert_eq!((problem.clients()[0].weight(), problem.clients()[0].penalty()), (14.0, Some(9.0)));
    summed("id,x,y\na,0,0\na,0,1").refuses(&["line 3", "another place than in line 2"]);
    summed("id,x,y,penalty\na,0,0,1\na,0,0,2").refuses(&["another penalty"]);
    summed("id,x,y,demand\na,0,0,5\na,0,0,-2").refuses(&["line 3", "negative"]);
}

#[test]
fn repeated_names_are_no_ids_unless_the_costs_use_them() {
    let files = clients("name,x,y\nMill,0,0\nMill,1,1");
    assert_eq!(files.problem().client_title(1), "2 · Mill");
    files.costs("site,client,cost\nA,Mill,1").refuses(&["line 3: the id \"Mill\" is repeated"]);
}

#[test]
fn unplaced_rows_take_their_pairs_with_them() {
    let files = clients("id,x,y\np,NA,NA\nq,3,4")
        .sites("id,x,y\nA,,\nB,0,0\nC,1,1")
        .costs(",p,q\nA,1,2\nB,3,4\nC,5,6");
    let files = files.with(|tables| tables.with_skip_unplaced(true));
    files.warns(&["left out 1 site without coordinates: \"A\"", "left out 1 client"]);
    assert_eq!(costs(&files.problem()), [4.0, 6.0]);
}
