//! A figure keeps its unit and its scale, from the cell to the problem.

use fl_core::DistanceUnit::{self, Metres, Seconds};
use fl_core::Problem;
use fl_core::ndarray::array;
use fl_io::{Column, Frame, Options, Unit, read_tables};

use crate::support::{Files, clients, costs, demands};

fn beside(demand: &str, heading: &str, cell: &str) -> Files {
    let sites = format!("x,y,\"{heading}\"\n0,0,\"{cell}\"");
    clients(format!("x,y,\"{demand}\"\n0,0,8")).sites(sites)
}

fn limit(problem: &Problem) -> f64 {
    problem.clients()[0].max_distance().unwrap()
}

fn in_unit(files: Files, unit: &str) -> Files {
    files.with(|tables| tables.with_cost_unit(unit.parse::<Unit>().unwrap()))
}

#[test]
fn a_scale_in_a_heading_multiplies_its_column() {
    let scales = [
        (
            1e3,
            "Fixed cost (k EUR)|Fixed cost (k€)|fixed_cost_k|Fixed cost ($000)|Fixed cost (£'000s)",
        ),
        (
            1e3,
            "FixedCost_kEUR|Fixkosten (TEUR)|Fixed cost in thousands|Fixed cost (x1000)|固定費（千円）",
        ),
        (
            1e3,
            "Fixed cost (1,000s)|Fixed cost 2030 (000s)|Fixed cost (1000 USD)|Fixed cost (k$/year)",
        ),
        (1e3, "Fixed cost Y1 (k€)|fixed_cost_y1_thousands|Fixed cost Y1 k EUR"),
        (1e4, "固定成本(万元)|고정비(만원)"),
        (
            1e6,
            "fixed_cost_million_idr|Fixed cost (€m)|Fixed cost ($M)|Fixed cost (MEUR)|fixed_cost_m",
        ),
        (1e6, "Fixkosten (Mio. €)|Fixed cost (US$ mn)|固定費（百万円）"),
        (1.0, "Fixed cost (EUR, 2025)|fixed_cost_2000|Fixed cost (USD/yr)|Fixed cost (500 m2)"),
    ];
    for (scale, headings) in scales {
        for heading in headings.split('|') {
            let problem = beside("demand", heading, "2.5").read().expect(heading).into_problem();
            assert_eq!(problem.fixed_cost(0), 2.5 * scale, "{heading}");
        }
    }
    let loads = [
        ("Population (000s)", 8e3),
        ("Population (M)", 8e6),
        ("需求量（万吨）", 8e4),
        ("POP2000", 8.0),
        ("pop_1000", 8.0),
        ("Demand K-12", 8.0),
        ("demand_10k", 8.0),
        ("Demand (kVA)", 8.0),
        ("Demand (towns over 2 million)", 8.0),
        ("Demand (over 50,000)", 8.0),
    ];
    for (heading, demand) in loads {
        assert_eq!(demands(&beside(heading, "capacity", "9").problem()), [demand], "{heading}");
    }
    clients("Population in thousands\nx,y,demand\n0,0,1").refuses(&["line 1", "gives a scale"]);
    clients("id,x,y,demand\n,km,km,t\na,0,0,1").refuses(&["line 2"]);
    beside("Demand (m)", "capacity", "9").refuses(&["millions or metres"]);
    let tableau =
        Files::new().costs("Cost (k€),p,Fixed cost (M€)\nA,2,3\nDemand (000s),4,").problem();
    assert_eq!((costs(&tableau), tableau.fixed_cost(0)), (vec![8e6], 3e6));
}

#[test]
fn capacities_are_given_in_the_demand_s_unit() {
    let cases = [
        ("Demand (kg)", "Capacity (tonnes)", "3", 3000.0),
        ("demand_t", "capacity_kg", "570", 0.57),
        ("Demand (lb)", "Capacity (kg)", "0.45359237", 1.0),
        ("Demand (litres)", "Capacity (m³)", "3", 3000.0),
        ("Demand (l)", "Capacity (cubic metres)", "3", 3000.0),
        ("Demand (kg)", "Capacity ('000 t)", "3", 3e6),
        ("Demand (kg)", "capacity", "3,5 t", 3500.0),
        ("Demand (minutes)", "Capacity (hours/day)", "3", 180.0),
        ("Annual demand (t)", "Capacity (kg/month)", "500", 6.0),
        ("需求量（千克）", "容量（吨）", "3", 3000.0),
        ("Demand (pallets)", "Capacity (pallets)", "3", 3.0),
        ("demand_units", "Capacity (t)", "3", 3.0),
        ("Demand Q1 (kg)", "capacity_y1_t", "3", 3000.0),
        ("Demand (kWh)", "Capacity (MWh)", "3", 3000.0),
        ("Demand (25 kg bags)", "Capacity (t)", "3", 3.0),
    ];
    for (demand, heading, cell, capacity) in cases {
        let input = beside(demand, heading, cell).read().expect(heading);
        assert_eq!(input.problem().capacity(0), capacity, "{demand} and {heading}");
    }
    assert_eq!(beside("Demand (kg)", "min_load_t", "2").problem().min_load(0), 2000.0);
    assert_eq!(beside("Demand (kg)", "Handling cost (€/t)", "30").problem().unit_cost(0), 0.03);
    let lanes = clients("id,Demand (kg)\np,500").costs("site,client,cost per tonne\nA,p,30");
    assert_eq!(costs(&lanes.problem()), [15.0]);
}

#[test]
fn units_of_different_kinds_are_refused() {
    let clashes = [
        ("Demand (kg)", "Capacity (pallets)"),
        ("Demand (t)", "Capacity (m3)"),
        ("Demand (cases)", "Capacity (sq ft)"),
        ("Demand (lb)", "Capacity (tons)"),
        ("Daily demand", "Annual capacity"),
        ("Demand (kg)", "Handling cost per pallet"),
    ];
    for (demand, heading) in clashes {
        beside(demand, heading, "3").refuses(&[demand, heading]);
    }
    let sites = |text| clients("x,y\n0,0").sites(text);
    sites("x,y,Fixed cost (USD),Unit cost (€)\n0,0,1,1").refuses(&["in USD", "in EUR"]);
    sites("x,y,fixed_cost\n0,0,$5\n1,1,€5").refuses(&["line 3", "another currency"]);
    sites("x,y,fixed_cost\n0,0,5 km").refuses(&["not a number"]);
    sites("x,y,Capacity (t),Min load (kg)\n0,0,1,1").refuses(&["in t", "in kg"]);
    assert_eq!(sites("x,y,Fixed cost (USD),unit_cost\n0,0,1,$2").problem().unit_cost(0), 2.0);
}

#[test]
fn limits_are_given_in_the_distances_unit() {
    let limited = |heading: &str, cell: &str, unit: &str| {
        clients(format!("id,{heading}\np,{cell}")).costs(format!("site,client,{unit}\nA,p,1"))
    };
    let cases = [
        ("max_distance (min)", "15", "seconds", 900.0),
        ("Max travel time (h)", "0.1", "minutes", 6.0),
        ("max_km", "0.57", "Distance (m)", 570.0),
        ("Cutoff_Miles", "1", "km", 1.609344),
        ("radius", "800 m", "km", 0.8),
        ("max_time", "1 h 30 min", "hours", 1.5),
        ("max_distance", "7", "minutes", 7.0),
        ("max_time", "7", "seconds", 7.0),
    ];
    for (heading, cell, unit, right) in cases {
        assert_eq!(limit(&limited(heading, cell, unit).problem()), right, "{heading}");
    }
    limited("max_km", "2", "minutes").refuses(&["\"max_km\" is in km", "in min"]);
    limited("max_time", "2", "km").refuses(&["holds times"]);
    limited("max_km", "2", "distance").refuses(&["--cost-unit km"]);
    assert_eq!(limit(&in_unit(limited("max_km", "2", "distance"), "m").problem()), 2000.0);
    in_unit(limited("max_km", "2", "km"), "mi").refuses(&["is in km"]);

    assert_eq!(limit(&clients("lat,lon,max_distance_miles\n1,1,1").problem()), 1.609344);
    assert_eq!(limit(&clients("x_m,y_m,max_km\n1,1,2").problem()), 2000.0);
    clients("x,y,max_km\n1,1,2").refuses(&["--cost-unit"]);
    let projected = clients("x,y,max_km\n500000,0,2").with(|it| it.with_client_crs("EPSG:32631"));
    assert_eq!(limit(&projected.problem()), 2000.0);
}

#[test]
fn cells_may_have_units_of_their_own() {
    let read = |heading: &str, cells: [&str; 2]| {
        Files::new().costs(format!("site;client;{heading}\nA;p;{}\nA;q;{}", cells[0], cells[1]))
    };
    let cases: [(_, _, _, DistanceUnit); 7] = [
        ("distance", ["800 m", "1,2 km"], [0.8, 1.2], Metres(1000.0)),
        ("Distance (m)", ["800", "1,2 km"], [800.0, 1200.0], Metres(1.0)),
        ("distance", ["0", "2 mi"], [0.0, 2.0], Metres(1609.344)),
        ("time", ["1h 6 min", "1,5 h"], [66.0, 90.0], Seconds(60.0)),
        ("time (mm:ss)", ["12:30", "1:00:00"], [12.5, 60.0], Seconds(60.0)),
        ("time (hh:mm)", ["12:30", "0:05"], [750.0, 5.0], Seconds(60.0)),
        ("hours", ["1:30", "0:15"], [90.0, 15.0], Seconds(60.0)),
    ];
    for (heading, cells, values, unit) in cases {
        let problem = read(heading, cells).read().expect(heading).into_problem();
        assert_eq!(
            (costs(&problem), problem.distance_unit()),
            (values.into(), Some(unit)),
            "{heading}"
        );
    }
    read("cost", ["2 km", "5 min"]).refuses(&["cannot be given in"]);
    read("cost", ["2 km", "5"]).refuses(&["line 2", "line 3 has a bare number"]);
    read("time", ["12:30", "0:45"]).refuses(&["--cost-unit h or --cost-unit min"]);
    assert_eq!(costs(&in_unit(read("time", ["12:30", "0:45"]), "min").problem()), [12.5, 0.75]);
}

#[test]
fn durations_in_a_frame_count_wherever_they_are() {
    let towns = Frame::default().with_column("max_distance", Column::minutes([15.0]));
    let seconds = Frame::matrix(array![[420.0]]).with_unit("s".parse().unwrap());
    let files = Files::new().with(|tables| {
        tables.with_frame("c", towns).with_frame("t", seconds).with_clients("c").with_costs("t")
    });
    assert_eq!(limit(&files.problem()), 900.0);
}

#[test]
fn one_rate_prices_both_legs_alike() {
    let legs = |unit: &str| {
        let files = Files::new().costs("site,client,km\nA,p,1");
        let inbound = files.put("inbound", format!("supplier,site,{unit}\nMill,A,500"));
        files.with(|tables| tables.with_inbound(inbound))
    };
    let input = read_tables(&legs("metres").tables, &Options::default().with_rate(2.0)).unwrap();
    assert_eq!(input.problem().inbound_cost(0, 0), Some(1.0));
    legs("minutes").refuses(&["--inbound-rate"]);
}
