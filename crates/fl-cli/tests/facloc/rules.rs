//! The rules of a study and suppliers, from the tables to the answer and back into `check`.

use serde_json::json;

use crate::desk::{Desk, POINTS, TABLES, assert_close, assert_mentions};

/// Alder, large, is best at 170 + 70 × 1 + 20 × 5 = 340. Both small hold too little.
fn sizes() -> Desk {
    Desk::with(&[
        (
            "sites",
            "id,size,group,fixed_cost,capacity Alder,small,North,100,40 Birch,small,South,90,40 \
             Alder,large,North,170,100 Birch,large,South,200,100",
        ),
        ("clients", "id,demand n,70 s,20"),
        ("costs", ",n,s Alder,1,5 Birch,6,2"),
        ("groups", "group,min_open,max_open south,1,"),
    ])
}

/// Two free sites, each at a client. Mill, at A, holds 12 of the 20; Port, at B, costs 30 to use.
fn suppliers() -> Desk {
    Desk::with(&[
        ("sites", "id,x,y A,0,0 B,10,0"),
        ("clients", "id,x,y,demand a,0,0,10 b,10,0,10"),
        ("plants", "id,x,y,capacity,unit_cost,fixed_cost Mill,0,0,12,1,0 Port,10,0,,4,30"),
    ])
}

#[track_caller]
fn refused(desk: &Desk, flags: &str, words: &[&str]) {
    assert_mentions(&desk.run(2, &format!("export {flags} --to model.lp")).err, words);
}

#[test]
fn one_size_is_built_and_every_file_of_the_plan_checks() {
    let desk = sizes();
    let answer = desk.optimum(&format!("{TABLES} --out plan"), 340.0);
    assert_eq!(
        (&answer["open"], &answer["loads"][0]["size"]),
        (&json!(["Alder"]), &json!("large"))
    );
    desk.write("list", "site Alder");
    desk.write("unsized", "site,client Alder,n Alder,s");
    for plan in
        ["plan/plan.json", "plan/sites.csv", "plan/assignments.csv", "list.csv", "unsized.csv"]
    {
        let checked = desk.json(0, &format!("check {TABLES} --plan {plan}"));
        assert_close(&checked["objective"], 340.0);
        assert_eq!(checked["sizes"], json!(["large"]));
        desk.optimum(&format!("{TABLES} --start {plan}"), 340.0);
    }
    desk.write("small", "site,size Alder,small");
    desk.run(3, &format!("check {TABLES} --plan small.csv"));
    desk.write("huge", "site,size Alder,huge");
    assert_mentions(
        &desk.run(2, &format!("check {TABLES} --plan huge.csv")).err,
        &["no size \"huge\""],
    );
}

#[test]
fn groups_and_budgets_hold_and_a_list_that_breaks_them_is_told_so() {
    let desk = sizes();
    desk.optimum(&format!("{TABLES} --groups groups.csv"), 170.0 + 90.0 + 70.0 + 40.0);
    desk.optimum(&format!("{TABLES} --groups groups.csv --budget 259"), 200.0 + 420.0 + 40.0);
    desk.infeasible(&format!("{TABLES} --budget 169"), &["budget", "170"]);
    desk.write("list", "site Alder");
    let printed =
        desk.run(3, &format!("check {TABLES} --plan list.csv --groups groups.csv --budget 50"));
    assert_mentions(&printed.out, &["in the group south; the least is 1", "the budget is 50"]);
}

#[test]
fn handling_is_paid_by_the_unit() {
    let desk = Desk::with(&[
        ("sites", "id,x,y,fixed_cost,variable_cost A,0,0,100,1 B,10,0,100,20"),
        ("clients", "x,y 9,0 10,0 11,0"),
    ]);
    assert_close(&desk.optimum(POINTS, 133.0)["costs"]["handling"], 3.0);
}

#[test]
fn a_service_level_and_backup_need_more_sites() {
    let desk = Desk::with(&[
        ("sites", "id,x,y Alder,0,0 Birch,40,0 Cedar,12,5 Dale,30,22"),
        ("clients", "x,y,demand 10,4,5 14,9,3 33,20,4 28,25,6 3,2,1"),
    ]);
    let fewest = format!("{POINTS} --objective fewest-sites");
    assert_close(
        &desk.optimum(&format!("{fewest} --service-level 80%@6"), 2.0)["service_share"],
        18.0 / 19.0,
    );
    desk.optimum(&format!("{fewest} --max-distance 26 --sites-in-reach 2"), 3.0);
    let sweep =
        desk.json(0, &format!("sweep {fewest} --service-level 50%..100%:25%@6 --out swept"));
    let steps = sweep["sweep"].as_array().unwrap().iter();
    let steps: Vec<_> =
        steps.map(|step| json!([step["service_level"], step["objective"]])).collect();
    assert_eq!(steps, [json!([50.0, 1.0]), json!([75.0, 2.0]), json!([100.0, 3.0])]);
    assert_mentions(&desk.read("swept/sweep.svg"), &["Service level (%)"]);
}

#[test]
fn suppliers_ship_every_load_and_a_plan_without_shipments_gets_the_cheapest() {
    let (desk, problem) =
        (suppliers(), format!("{POINTS} --suppliers plants.csv --inbound-rate 0.1"));
    // Mill sends 10 to A at 1 and 2 to B at 2; Port sends 8 at 4.
    let answer = desk.optimum(&format!("{problem} --out plan"), 10.0 + 4.0 + 32.0 + 30.0);
    assert_eq!(answer["open_suppliers"], json!(["Mill", "Port"]));
    assert_close(&answer["costs"]["inbound"], 76.0);
    assert_eq!(answer["shipments"][2]["supplier"], "Port");
    assert_close(&answer["shipments"][2]["cost"], 32.0);
    assert!(
        desk.read("plan/shipments.csv").starts_with("supplier,site,amount,cost,distance\nMill,A,")
    );
    for plan in ["plan.json", "sites.csv", "assignments.csv"] {
        assert_close(
            &desk.json(0, &format!("check {problem} --plan plan/{plan}"))["objective"],
            76.0,
        );
    }
    let printed = desk.run(3, &format!("check {problem} --plan plan/plan.json --demand-factor 2"));
    assert_mentions(&printed.out, &["site A has load 20, but suppliers bring it 10"]);
}

#[test]
fn an_inbound_table_is_long_or_wide_and_a_missing_pair_is_not_allowed() {
    let desk = suppliers();
    desk.write("long", "site,supplier,cost A,Mill,0 B,Port,1");
    desk.write("wide", "site,Port,Mill B,1, A,,0");
    desk.write("named", "Plant,Depot,Km,Toll Mill,A,0,9 Port,B,1,9");
    for inbound in ["long.csv", "wide.csv", "named.csv --inbound-columns cost=Km"] {
        desk.optimum(
            &format!("{POINTS} --suppliers plants.csv --inbound {inbound}"),
            10.0 + 50.0 + 30.0,
        );
    }
    desk.optimum(&format!("{POINTS} --inbound long.csv"), 10.0);
}

#[test]
fn nonsense_is_refused_with_its_row() {
    let desk = sizes();
    for (rows, words) in [
        ("group,min_open East,1", ["line 2", "no site is in the group \"East\""]),
        ("group,min_open,max_open North,2,1", ["line 2", "min_open 2 is above max_open 1"]),
        ("group,max_open North,1.5", ["line 2", "not a number of sites"]),
        ("group,max_open North,1 North,2", ["line 3", "repeated"]),
        ("group,max_open,floor North,1,1", ["min_open", "--group-columns"]),
    ] {
        desk.write("bad", rows);
        refused(&desk, &format!("{TABLES} --groups bad.csv"), &words);
    }
    desk.write("places", "x,y 0,0");
    for (rows, words) in [
        ("id,size,x,y A,s,0,0 A,l,0,1", ["line 3", "disagree on its place"]),
        ("id,size,x,y,status A,s,0,0,required A,l,0,0,", ["line 3", "disagree on its status"]),
        ("id,size,x,y,group A,s,0,0,N A,l,0,0,S", ["line 3", "disagree on its group"]),
        ("id,size,x,y A,s,0,0 A,s,0,0", ["line 3", "given twice"]),
        ("id,x,y A,0,0 A,0,0", ["line 3", "add a column size"]),
    ] {
        desk.write("bad", rows);
        refused(&desk, "--clients places.csv --sites bad.csv", &words);
    }
    desk.write("bad", "id,x,y,capacity P,0,0,-1");
    for (flags, words) in [
        ("--service-level 120%@5", "between 0% and 100%"),
        ("--service-level 90@5", "90%@50"),
        ("--service-level 90%@5km", "not known"),
        ("--sites-in-reach 0", "1 or more"),
        ("--budget -1", "0 or more"),
        ("--inbound-rate 1", "needs --suppliers"),
        ("--groups groups.csv", "each site's group"),
        ("--suppliers bad.csv", "bad.csv, line 2"),
        ("--suppliers clients.csv", "or --inbound"),
    ] {
        refused(&desk, &format!("--clients places.csv {flags}"), &[words]);
    }
}

#[test]
fn a_floor_area_is_no_size_and_an_existing_site_may_have_sizes() {
    let desk = Desk::with(&[("sites", "id,x,y,size A,0,0,1200"), ("clients", "x,y,demand 0,0,5")]);
    assert!(desk.optimum(POINTS, 0.0)["loads"][0].get("size").is_none());
    desk.write("ours", "id,size,x,y,capacity,fixed_cost Old,as-is,0,0,2,1 Old,extended,0,0,9,4");
    let answer = desk.optimum(&format!("{POINTS} --existing ours.csv --open 1"), 4.0);
    assert_eq!(answer["loads"][0]["size"], "extended");
}
