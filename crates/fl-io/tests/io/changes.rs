//! The costs of opening and closing, the sites that are open today, and their sizes.

use fl_core::SiteStatus::{self, Candidate, Required};

use crate::support::Files;

fn sites(rows: &str) -> Files {
    Files::new().table("clients", "id,x,y a,0,0").table("sites", rows)
}

/// Each site's fixed, opening and closing cost.
fn costs(files: &Files) -> Vec<[f64; 3]> {
    let of = |site: &fl_core::Site| [site.fixed_cost(), site.opening_cost(), site.closing_cost()];
    files.problem().sites().iter().map(of).collect()
}

fn statuses(files: &Files) -> Vec<(SiteStatus, bool)> {
    files.problem().sites().iter().map(|site| (site.status(), site.is_open_before())).collect()
}

#[test]
fn a_lone_opening_cost_in_one_period_is_the_fixed_cost() {
    let lone = || sites("id,x,y,opening_cost,status A,0,0,5,existing B,1,0,6,");
    assert_eq!(costs(&lone()), [[5.0, 0.0, 0.0], [6.0, 0.0, 0.0]]);
    let named =
        sites("id,x,y,Bau A,0,0,5").with(|tables| tables.with_site_columns("setup_cost=Bau"));
    assert_eq!(costs(&named), [[5.0, 0.0, 0.0]]);
    assert_eq!(costs(&Files::new().table("costs", "site,a,Opening~cost A,1,5")), [[5.0, 0.0, 0.0]]);
    let supplied = || lone().table("suppliers", "id,x,y,setup_cost Mill,0,0,9");
    assert_eq!(supplied().problem().suppliers()[0].fixed_cost(), 9.0);

    let two = |files: Files| files.table("periods", "period 1 2");
    assert_eq!(costs(&two(lone())), [[0.0, 5.0, 0.0], [0.0, 6.0, 0.0]]);
    two(supplied()).refuses(&["a supplier's cost of opening", "--ignore setup_cost"]);
    assert_eq!(costs(&sites("id,x,y,opening_cost,status A,0,0,5,current")), [[0.0, 5.0, 0.0]]);
}

#[test]
fn the_three_costs_are_told_apart() {
    let all = "id,x,y,status,Operating~cost~(k€),Setup~cost~(€),Closing~cost";
    let files = sites(&format!("{all} A,0,0,current,1,,-3 B,1,0,,2,4,"));
    assert_eq!(costs(&files), [[1000.0, 0.0, -3.0], [2000.0, 4.0, 0.0]]);
    sites(&format!("{all} A,0,0,,1,,3 B,1,0,,2,4,")).refuses(&["line 2", "opening_cost is empty"]);
    assert_eq!(sites("id,x,y,Operating~cost~(€/t) A,0,0,3").problem().sites()[0].unit_cost(), 3.0);
    sites("id,x,y,closure_fee A,0,0,3").refuses(&["closing_cost=\"closure_fee\""]);
    sites("id,x,y A,0,0")
        .table("suppliers", "id,x,y,closing_cost Mill,0,0,9")
        .refuses(&["cost of closing"]);
}

#[test]
fn current_and_existing_sites_are_open_before() {
    let four = [(Candidate, true), (Required, true), (Required, false), (Candidate, false)];
    assert_eq!(
        statuses(&sites("id,x,y,Status A,0,0,Current B,1,0,existing C,2,0,required D,3,0,")),
        four
    );
    let answers = "id,x,y,current,required A,0,0,yes, B,1,0,x,x C,2,0,no,yes D,3,0,,";
    assert_eq!(statuses(&sites(answers)), four);
    assert_eq!(statuses(&sites("id,x,y,existing A,0,0,yes")), [(Required, true)]);
    let beside = sites("id,x,y A,0,0 B,1,0").table("existing", "id,x,y B,, C,2,0");
    assert_eq!(statuses(&beside), [(Candidate, false), (Required, true), (Required, true)]);
    sites("id,x,y,type A,0,0,current B,1,0,new").refuses(&["status=\"type\""]);
}

#[test]
fn the_status_stands_on_the_row_of_the_size_of_today() {
    let sized = |small: &str, large: &str, cost: u8| {
        sites(&format!(
            "id,x,y,size,status,fixed_cost,opening_cost A,0,0,small,{small},1,1 A,0,0,large,{large},2,{cost}"
        ))
    };
    assert_eq!(statuses(&sized("", "current", 5)), [(Candidate, false), (Candidate, true)]);
    assert_eq!(statuses(&sized("", "existing", 5)), [(Required, false), (Required, true)]);
    assert_eq!(statuses(&sized("existing", "existing", 1)), [(Required, true), (Required, false)]);
    let listed = |files: Files| files.table("existing", "id A");
    assert_eq!(statuses(&listed(sized("", "current", 5))), [(Required, false), (Required, true)]);
    for files in
        [sized("current", "current", 1), sized("existing", "existing", 5), listed(sized("", "", 5))]
    {
        files.refuses(&["in which size"]);
    }
    sized("required", "", 5).refuses(&["disagree on its status"]);
}

#[test]
fn sizes_side_by_side_are_those_of_rows() {
    let rows = sites(
        "id,x,y,size,status,fixed_cost,capacity,unit_cost A,0,0,small,,1000,5,3 A,0,0,large,current,2000,9,3 \
         B,1,0,large,,4000,,2",
    );
    for headings in [
        "Fixed~cost~(small;~k),Capacity~(small),Fixed~cost~(large;~k),Capacity~(large)",
        "small_fixed_cost_k,small_capacity,fixed_cost_large_k,capacity_large",
    ] {
        let beside = sites(&format!(
            "id,x,y,status,size,unit_cost,{headings} A,0,0,current,Large,3,1,5,2,9 B,1,0,,,2,,,4,"
        ));
        let [one, other] = [&rows, &beside].map(Files::problem);
        assert_eq!(one.sites(), other.sites());
        assert_eq!(
            [0, 1, 2].map(|site| one.site_label(site)),
            [0, 1, 2].map(|site| other.site_label(site))
        );
    }
    sites("id,x,y,Capacity~(frozen),Capacity~(dry) A,0,0,1,2")
        .refuses(&["could both be the capacity"]);
    let gap = "id,x,y,fixed_cost_small,capacity_small,fixed_cost_large A,0,0,,5,2";
    sites(gap).refuses(&["line 2", "fixed_cost is empty"]);
}
