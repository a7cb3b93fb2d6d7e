//! What the report says.

use std::time::Duration;

use fl_core::ndarray::array;
use fl_core::{
    Client, Distances, Infeasibility, Metric, Objective, Outcome, Point, Problem, ProblemBuilder,
    Site, SiteStatus, Sourcing, Stop, StoppedBy,
};
use fl_study::report;

use crate::plans;

/// Opening the first two sites costs 20, and serving from them 1 × 6 + 2 × 2 + 5 × 2 = 20.
fn towns() -> ProblemBuilder {
    let distances = array![[1.0, 8.0, 9.0], [7.0, 2.0, 5.0], [3.0, 4.0, 6.0]];
    let clients = [6.0, 2.0, 2.0].map(Client::new);
    Problem::builder(vec![Site::new(10.0); 3], clients.into(), Distances::dense(distances))
        .site_ids(["Ash", "Birch", "Cedar"])
}

fn page(builder: ProblemBuilder, bound: Option<f64>) -> String {
    plans::report_on(&builder.build().unwrap(), &[0, 1], bound, &Stop::never())
}

/// Asserts that the page's text, without its tags, has each phrase.
#[track_caller]
fn assert_says(page: &str, phrases: &[&str]) {
    let body = page.split_once("<body>").unwrap().1;
    let texts = body.split('<').map(|piece| piece.split_once('>').map_or(piece, |split| split.1));
    let text = texts.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ");
    for phrase in phrases {
        assert!(text.contains(phrase), "no {phrase:?} in: {text}");
    }
}

#[test]
fn an_optimal_plan_is_told_in_full_without_a_map() {
    let page = page(towns(), Some(40.0));
    assert_says(
        &page,
        &[
            "Open 2 of 3 sites, at a total cost of 40 No plan is cheaper.",
            "Opening the sites 50% 20 Serving the clients 50% 20 Total cost 40",
            "Half of it is within 1, and 90% within 5.",
            "Ash 6 1 1.00 10 +26 +12 by Cedar Birch 4 2 3.50 10 +10 +6 by Cedar",
            "Cedar In place of Birch 10 +6",
            "Who serves whom Each client, its site and the distance. 1 ← Ash 1 2 ← Birch 2",
        ],
    );
    assert!(!page.contains("<canvas"));
}

#[test]
fn the_rules_are_shown_and_the_what_ifs_keep_them() {
    let west = fl_core::Group::new("West", [0]).with_min_open(1);
    let level = fl_core::ServiceLevel::new(0.7, 2.0);
    let page = page(towns().groups([west]).budget(25.0).service_level(level), None);
    assert_says(
        &page,
        &[
            "Served within 2 80% (70% promised) Budget spent 20 of 25",
            "West 1 · at least 1",
            "Ash 6 1 1.00 10 cannot close Birch",
            "None of these changes leaves a plan that meets the rules",
        ],
    );
}

#[test]
fn rounded_parts_add_up_to_their_total() {
    let (sites, clients) = (vec![Site::new(10_000.5)], vec![Client::new(1.0)]);
    let problem = Problem::from_costs(sites, clients, array![[70_001.5]]).unwrap();
    let page = plans::report_on(&problem, &[0], None, &Stop::never());
    assert_says(&page, &["sites 13% 10,001 Serving the clients 87% 70,001 Total cost 80,002"]);
}

#[test]
fn each_objective_has_its_own_verdict() {
    use Objective::*;
    let within = |limit| towns().map_clients(move |_, client| client.with_max_distance(limit));
    let cases = [
        // The gap is 25% of the plan, but 33.3% of the best, and is rounded up.
        (towns(), 30.0, "At most 34% above the best possible. No plan can cost less than 30."),
        (towns(), -5.0, "At most 45 above the best possible."),
        (towns(), 39.99999, "No plan is cheaper. This is proved to one part in a million"),
        (towns().objective(Profit), 0.0, "for a profit of 0 No plan earns more."),
        (towns().objective(Profit), 70.0, "At most 70 below the best possible."),
        (within(2.0).objective(Coverage), 8.0, "to cover 8 of 10 (80%) No plan covers more."),
        (within(2.0).objective(Coverage), 10.0, "At most 20% below the best possible."),
        (within(5.0).objective(FewestSites), 2.0, "No plan needs fewer sites."),
        (towns().objective(FewestSites), 0.4, "At most 1 site above the best possible."),
        (towns().objective(Center), 5.0, "within 5 No plan has a shorter worst distance."),
        (towns().objective(Center), 4.0, "No plan can have a worst distance below 4."),
    ];
    for (builder, bound, phrase) in cases {
        assert_says(&page(builder, Some(bound)), &[phrase]);
    }
    assert_says(&page(towns(), None), &["a better one may exist", "ran out of time"]);
}

#[test]
fn no_plan_is_told_apart_from_none_found() {
    let problem = towns().build().unwrap();
    let page = |outcome| report(&problem, &outcome, "auto", &Stop::never());
    let reason = Infeasibility::new("demand 11 exceeds capacity 10 by 1").with_sites(vec![2]);
    assert_says(
        &page(Outcome::infeasible(reason)),
        &[
            "No plan can meet all the rules This is proved: demand 11 exceeds capacity 10 by 1.",
            "Sites involved 1 site, with capacity. Cedar",
        ],
    );
    assert_says(
        &page(Outcome::unknown(Some(12.0), StoppedBy::Interrupt)),
        &["One may still exist. The search was interrupted. No plan can cost less than 12."],
    );
}

#[test]
fn a_what_if_says_what_it_is_worth() {
    let holding = |most: f64| towns().map_sites(move |_, site| site.with_capacity(most));
    assert_says(&page(holding(8.0), None), &["6 of 8 · 75%", "cannot close"]);
    assert_says(&page(towns().open(2), None), &["sets aside the rule that at least 2 sites"]);
    let required = towns().map_sites(|at, site| match at {
        1 => site.with_status(SiteStatus::Required),
        _ => site,
    });
    assert_says(&page(required, None), &["+10 were it not required", "Cedar As one more site"]);
    let tight =
        holding(6.0).map_sites(|at, site| if at == 2 { site.with_capacity(3.0) } else { site });
    let single = tight.sourcing(Sourcing::Single).map_clients(|_, client| client.with_penalty(7.0));
    assert_says(
        &page(single, None),
        &["In place of Birch 3 10 at best +7", "lets sites share a client"],
    );
    let late =
        plans::report_on(&towns().build().unwrap(), &[0, 1], None, &Stop::after(Duration::ZERO));
    assert_says(
        &late,
        &["not worked out", "Time ran out for 2 sites", "before any could be tried"],
    );
}

#[test]
fn plans_with_nothing_in_them_have_a_page() {
    let optional = towns().map_clients(|_, client| client.with_penalty(1.0)).build().unwrap();
    let page_of_none = plans::report_on(&optional, &[], Some(10.0), &Stop::never());
    assert_says(&page_of_none, &["Open none of 3 sites", "Not fully served 3 clients"]);
    let weightless = page(towns().map_clients(|_, _| Client::new(0.0)), None);
    assert_says(&weightless, &["at a total cost of 20"]);
    for page in [weightless, page_of_none] {
        assert!(!page.split_once("<script").unwrap().0.contains("NaN"));
    }
}

#[test]
fn ids_that_look_like_markup_stay_text() {
    let ids = ["</script><zap>", "\"><zap a='{{ 7 * 191 }}'>", "<!--<zap>&lt;"];
    let points = vec![Point::default(); 3];
    let named = towns().site_ids(ids).client_ids(ids).locations(points.clone(), points, true);
    let reason = Infeasibility::new(ids[0]).with_sites(vec![0, 1, 2]).with_clients(vec![0, 1, 2]);
    let problem = named.clone().build().unwrap();
    let infeasible = report(&problem, &Outcome::infeasible(reason), ids[1], &Stop::never());
    for page in [page(named, None), infeasible] {
        assert!(!page.contains("<zap") && !page.contains("<!--") && !page.contains("1337"));
        assert!(page.contains("&lt;zap&gt;&amp;lt;"));
        let json =
            page.split_once("id=\"map-data\">").unwrap().1.split_once("</script>").unwrap().0;
        let data: serde_json::Value = serde_json::from_str(json).unwrap();
        assert_eq!(data["clients"]["id"], serde_json::json!(ids));
    }
}

#[test]
fn coastlines_add_at_most_150_kb_even_to_the_most_ragged_countries() {
    let norway_canada_indonesia_and_the_world = [
        [(58.0, 5.0), (71.0, 31.0)],
        [(42.0, -141.0), (83.0, -52.0)],
        [(-11.0, 95.0), (6.0, 141.0)],
        [(-55.0, -70.0), (65.0, 100.0)],
    ];
    for corners in norway_canada_indonesia_and_the_world {
        let bytes = |metric| {
            let points = corners.map(|(lat, lon)| Point::from_lat_lon(lat, lon)).to_vec();
            let distances = Distances::from_points(points.clone(), points, metric);
            let problem =
                Problem::builder(vec![Site::new(0.0); 2], vec![Client::new(1.0); 2], distances);
            plans::report_on(&problem.build().unwrap(), &[0], None, &Stop::never()).len()
        };
        let added = bytes(Metric::GreatCircle) - bytes(Metric::Euclidean);
        assert!((50_000..=150_000).contains(&added), "{corners:?}: {added}");
    }
}
