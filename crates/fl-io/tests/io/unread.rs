//! No column that bears on the plan is dropped or misread.

use fl_io::{Error, Input, Options, read_tables};

use crate::support::{Files, assert_mentions, warnings};

const PRODUCTS: &str = "demand client,product,demand c,milk,10 c,bread,10";
const YEARS: &str = "demand client,year,demand c,2027,10 c,2028,10";

/// Bars part the changes to a small network: a table's name and rows, or an option.
fn read(case: &str) -> Result<Input, Error> {
    let mut files =
        Files::new().table("sites", "id,fixed_cost A,10 B,10").table("clients", "id,demand c,10");
    if !case.contains("costs ") {
        files = files.table("lanes", "from,to,cost A,c,1 B,c,2");
    }
    let mut options = Options::default();
    for change in case.split('|') {
        match change.split_once(' ').unwrap_or((change, "")) {
            ("across", _) => files = files.with(|it| it.with_periods_across(true)),
            ("ignore", column) => files = files.with(|it| it.with_ignored(column)),
            ("limit", name) => options = options.with_limit(name, 50.0, None),
            ("rate", _) => options = options.with_rate(2.0),
            (name, rows) => files = files.table(name, rows),
        }
    }
    read_tables(&files.tables, &options)
}

#[test]
fn a_column_that_may_bear_on_the_plan_is_refused_until_it_is_ignored() {
    // The case, with a `@` for the heading, and the headings.
    let cases = [
        ("clients id,scenario,@,demand c,low,0.9,10 c,high,0.1,100".into(), "probability p"),
        ("clients id,product,@,demand c,milk,2,10 c,bread,1,10".into(), "load"),
        ("demand client,year,@,demand c,1,1,10 c,2,0.9,10".into(), "load discount_factor p"),
        (
            "lanes from,to,cost,@ A,c,1,5 B,c,2,-".into(),
            "capacity capacities maxload fixedcost Kapazität capacidad Fixkosten throughput \
             upper~bound surcharge Mileage",
        ),
        ("lanes from,to,cost,@ A,c,1,0 B,c,2,".into(), "capacity"),
        ("lanes from,to,cost,@ A,c,1,no B,c,2,yes".into(), "enabled valid in~use"),
        ("lanes from,to,cost,@ A,c,1,2028-01-01 B,c,2,".into(), "valid_from"),
        ("lanes from,to,cost,@ A,c,1,closed B,c,2,closed".into(), "status"),
        ("lanes from,to,cost,@ A,c,1,yes B,c,2,yes".into(), "closed"),
        (
            "lanes from,to,distance,@ A,c,1,9 B,c,2,1".into(),
            "€/pallet EUR $ USD~per~unit shipping Frachtkosten",
        ),
        (format!("{PRODUCTS}|lanes from,to,cost,@ A,c,1,milk B,c,2,bread"), "item Product~family"),
        (format!("{PRODUCTS}|sites id,@ A,milk B,milk"), "sku item makes"),
        (format!("{PRODUCTS}|suppliers id,@ P,milk/bread Q,"), "item makes"),
        (format!("{PRODUCTS}|costs site,client,cost,@ A,c,1,milk B,c,2,milk"), "sku"),
        (format!("{PRODUCTS}|sites id,capacity,@ A,20,5 B,20,5"), "capacity_milk milk"),
        (format!("{PRODUCTS}|sites id,@ A,5 B,5"), "capacity_milk"),
        (
            format!("{PRODUCTS}|site-products site,product,@ A,milk,no A,bread,yes"),
            "allowed status handles",
        ),
        (format!("{YEARS}|lanes from,to,cost,@ A,c,1,2027 B,c,2,2027"), "period"),
        (format!("{YEARS}|sites id,@ A,2028 B,2027"), "available_from earliest_period"),
        (
            "limit co2|sites id,co2 A,1 B,1|lanes from,to,cost,@ A,c,1,9 B,c,2,1".into(),
            "CO2~emissions kg~CO2 tCO2e",
        ),
        (
            "limit co2|lanes from,to,cost,co2 A,c,1,9|sites id,@ A,5 B,1".into(),
            "fixed_co2 co2~(t/year)",
        ),
        ("existing id,@ A,competitor".into(), "status type"),
        ("existing id,@ A,forbidden".into(), "status"),
        ("existing id,@ A,yes".into(), "forbidden competitor"),
        ("sites id,@ A,5 B,1".into(), "Rate~(€/pallet) Rate~(€/m2) Rate~(%)"),
        ("across|demand client,Demand~2027,Demand~2028,@ c,1,2,3".into(), "Forecast~2029"),
        ("across|clients id,Demand~2027,Demand~2028,@ c,1,2,3".into(), "Forecast~2029 2029"),
    ];
    let mut faults = Vec::new();
    for (case, headings) in cases {
        for heading in headings.split_whitespace() {
            let (case, heading) = (case.replace('@', heading), heading.replace('~', " "));
            match read(&case).map_err(|error| error.to_string()) {
                Err(cause) if cause.contains(&heading) && cause.contains("--ignore") => {}
                other => faults.push(format!("{case}: {:?}", other.map(drop))),
            }
            let ignoring = read(&format!("{case}|ignore {heading}"));
            faults.extend(ignoring.err().map(|error| format!("{case}, ignored: {error}")));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn what_would_be_misread_is_refused_with_its_remedy() {
    let sizes = "sites id,Fixed~cost~(milk),Capacity~(milk),Fixed~cost~(bread),Capacity~(bread) A,1,2,3,4 B,1,2,3,4";
    for (case, remedy) in [
        ("clients id,scenario,probability,demand c,low,0.9,10 c,high,0.1,100", "--futures"),
        ("demand client,month,demand c,Nov,1 c,Dec,1 c,Jan,1", "--periods"),
        ("across|demand client,Demand~2027~low,Demand~2027~high c,1,2", "same period"),
        ("sites id P A B|lanes from,to,cost P,A,NA A,c,1 P,B,1 B,c,1.5", "into \"A\" is closed"),
        ("lanes from,to,Cost~per~100~units A,c,1", "several units"),
        (&format!("{PRODUCTS}|sites id,product A,milk B,milk"), "delete it"),
        (&format!("{YEARS}|lanes from,to,cost,year A,c,1,2027"), "delete it"),
        (&format!("{PRODUCTS}|{sizes}"), "--site-products"),
    ] {
        assert_mentions(&read(case).expect_err(case).to_string(), &[remedy]);
    }
}

#[test]
fn harmless_columns_pass() {
    for case in [
        "lanes lane_id,from,to,cost,km,Transit~time,co2,notes,mode,active 1,A,c,1,5,2,3,2~a~week,rail,yes",
        "demand client,zip,lat,lon,year,demand c,10115,52.5,13.4,2027,1",
        "across|demand client,Demand~spring~2027,Demand~autumn~2027,Total c,1,2,3",
        "existing id,status,parking A,existing,prohibited",
        &format!("{YEARS}|sites id,year_built,area_m2 A,1990,2027 B,2001,800"),
    ] {
        read(case).expect(case);
    }
}

#[test]
fn months_without_a_year_keep_the_order_of_their_columns() {
    let problem = read("across|demand client,Nov,Dec,Jan c,1,2,3").unwrap().into_problem();
    assert_eq!(problem.demands().unwrap(), [[1.0], [2.0], [3.0]]);
}

#[test]
fn a_figure_that_comes_to_nothing_is_warned_of() {
    let gap = format!("{PRODUCTS}|site-products site,product,unit_cost A,milk,1 A,bread,");
    assert_mentions(&warnings(&read(&gap).unwrap()), &["line 3", "counts as 0"]);
    assert_mentions(&warnings(&read("rate").unwrap()), &["--rate plays no part"]);
}
