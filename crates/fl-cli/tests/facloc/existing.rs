//! The flags for every site leave alone what `--existing` gives.

use crate::desk::Desk;

const TABLES: &str = "--existing old.csv --clients clients.csv";
const COVERAGE: &str = "--objective coverage --max-distance 5";

fn desk(old: &str) -> Desk {
    Desk::with(&[("old", old), ("clients", "id,x,y,demand City,0,0,900 Village,50,0,80")])
}

#[test]
fn a_capacity_for_new_clinics_leaves_the_hospital_its_own() {
    let desk = desk("id,x,y,capacity Hospital,0,0,1000");
    desk.optimum(&format!("{TABLES} {COVERAGE} --add 1 --capacity 100"), 980.0);
    desk.optimum(&format!("{TABLES} {COVERAGE} --add 1 --capacity 50 --anywhere"), 950.0);
    let candidate = "--candidate id=New,x=1,y=0 --forbid City,Village";
    desk.optimum(&format!("{TABLES} --add 1 --capacity 100 {candidate}"), 80.0 * 49.0);
    desk.write("old", "id,x,y,capacity Hospital,0,0,500");
    desk.optimum(&format!("{TABLES} {COVERAGE} --add 1 --capacity 100 {candidate}"), 600.0);
    desk.optimum(&format!("{TABLES} {COVERAGE} --add 0 --uncapacitated"), 900.0);
}

#[test]
fn the_flags_fill_only_what_it_leaves_out() {
    let desk = desk("id,x,y,fixed_cost,min_load Hospital,0,0,7,0");
    desk.optimum(&format!("{TABLES} --add 1 --fixed-cost 100"), 107.0);
    // The new site takes 950, of which the village's 80 travel. The hospital keeps its minimum of 0.
    desk.optimum(&format!("{TABLES} --add 1 --min-load 950"), 7.0 + 80.0 * 50.0);
    desk.write("old", "id,x,y,capacity Hospital,0,0, Post,50,0,30");
    desk.optimum(&format!("{TABLES} {COVERAGE} --add 0 --capacity 100"), 130.0);
}

#[test]
fn it_holds_for_sizes_and_for_a_site_that_is_a_candidate_too() {
    let desk = desk("id,size,x,y,capacity H,small,0,0,300 H,large,0,0,700");
    desk.optimum(&format!("{TABLES} {COVERAGE} --add 1 --capacity 10"), 710.0);
    desk.write("sites", "id,x,y,capacity A,0,0,1 B,50,0,1");
    desk.write("old", "id,x,y,capacity A,0,0,400 B,50,0,");
    desk.optimum(&format!("{TABLES} --sites sites.csv {COVERAGE} --capacity 10"), 410.0);
}
