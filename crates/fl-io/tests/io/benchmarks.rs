use fl_core::{CostBasis, Leg, Metric, Objective, Problem, Sourcing};
use fl_io::{Format, Options};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::support::{assert_mentions, assert_refused, benchmark, costs, demands, warnings};

const ORLIB: &str =
    " 2 3 \r\n 10 7500. \r\n 12 0. \r\n 2\r\n 2 8\r\n 4\r\n 8 20\r\n 5\r\n 15 3e1\r\n";
const HOLMBERG: &str = "2 3\n10 7500\n12 0\n2 4\n5\n2 8 15\n8 20 30\n";
const AVELLA: &str = "3\t2\n\n2 4 5\n10 12\n7500 0\n1 2 3\n4 5 6\n";
const KLOSE: &str = "[CFLP-PROBLEMFILE]\nany words\n\n[DEPOTS]\ncapacity fixcost varcost xcoord ycoord name\n\
    10 7500 0 1 2 Depot0\n12 0 0 3 4 Depot1\n\n[CUSTOMERS]\ndemand xcoord ycoord name\n\
    2 0 0 a\n4 0 1 b\n5 0 2 c\n[COSTMATRIX]\nc= d\n[MATRIX]\nDim 2 3\n2 8 15\n8 20 30\n";
const UFLLIB: &str = "FILE: tiny\n2 3 0\n1 7500 2 8 15\n2 0 8 20 30\n";
const PMED: &str = "4 4 2\n1 2 1\n2 3 2\n3 1 9\n2 1 5\n";
const TSPLIB: &str = "NAME : tiny\nDIMENSION: 2\nEDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 10 1.0e+1\n";
const EXPLICIT: &str = "DIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\n\
    EDGE_WEIGHT_SECTION\n1 2 3\nEOF\n";

pub(crate) const SAMPLES: [(Format, &str); 8] = [
    (Format::Orlib, ORLIB),
    (Format::Holmberg, HOLMBERG),
    (Format::Avella, AVELLA),
    (Format::Klose, KLOSE),
    (Format::Ufllib, UFLLIB),
    (Format::Pmed, PMED),
    (Format::Tsplib, TSPLIB),
    (Format::Tsplib, EXPLICIT),
];
const COSTS: [f64; 6] = [2.0, 8.0, 15.0, 8.0, 20.0, 30.0];

fn read(text: &str, format: Format, options: Options) -> Problem {
    benchmark(text, Some(format), &options).unwrap().into_problem()
}

fn plain(text: &str, format: Format) -> Problem {
    read(text, format, Options::default())
}

#[test]
fn five_formats_hold_one_problem() {
    for &(format, text) in &SAMPLES[..5] {
        let problem = plain(text, format);
        assert_eq!(costs(&problem), COSTS, "{format}");
        assert_eq!([problem.fixed_cost(0), problem.fixed_cost(1)], [7500.0, 0.0]);
        assert_eq!(problem.sourcing() == Sourcing::Single, format == Format::Holmberg);
        if format != Format::Ufllib {
            assert_eq!((demands(&problem), problem.capacity(1)), (vec![2.0, 4.0, 5.0], 12.0));
        }
    }
}

#[test]
fn mauris_files_have_figures_for_each_product() {
    let text = "1 2 1 2\n3 4\n50 60 700\n1 2\n5 6\n10 11 80\n12 13 90\n7\n8\n17\n18\n";
    let problem = plain(text, Format::Mauri);
    assert_eq!(problem.demands().unwrap(), [[3.0], [4.0]]);
    assert_eq!((problem.suppliers()[0].fixed_cost(), problem.fixed_cost(1)), (700.0, 90.0));
    let terms = [problem.supplier_handling(0, 1), problem.site_handling(1, 0)];
    assert_eq!(terms.map(|it| it.unwrap().capacity), [Some(60.0), Some(12.0)]);
    let lanes = [problem.lane(Leg::Inbound, 1, 0, 1), problem.lane(Leg::Outbound, 1, 1, 0)];
    assert_eq!(lanes.map(|it| it.unwrap().cost), [6.0, 18.0]);
    let read = |text: &str| benchmark(text, Some(Format::Mauri), &Options::default());
    assert_refused(read(&text.replace("18", "")), &["a cost should follow"]);
    assert_refused(read("9 99999 99999 9"), &["the header claims"]);
}

#[test]
fn a_format_is_detected_only_beyond_doubt() {
    for (format, text) in SAMPLES {
        let detected = benchmark(text, None, &Options::default());
        match format {
            Format::Orlib | Format::Holmberg | Format::Avella => {
                assert_refused(detected, &["--format"])
            }
            _ => assert_eq!(costs(detected.unwrap().problem()), costs(&plain(text, format))),
        }
    }
    let misnamed = benchmark(ORLIB, Some(Format::Holmberg), &Options::default()).unwrap();
    assert_mentions(&warnings(&misnamed), &["suggest --format orlib"]);
}

#[test]
fn capacities_may_be_left_open_or_all_zero() {
    let open = ORLIB.replace(" 10 ", " capacity ").replace(" 12 ", " capacity ");
    assert_refused(benchmark(&open, None, &Options::default()), &["line 2", "--capacity"]);
    assert_eq!(read(&open, Format::Orlib, Options::default().with_capacity(9.0)).capacity(1), 9.0);
    let zero = open.replace("capacity", "0");
    assert_eq!(plain(&zero, Format::Orlib).capacity(0), f64::INFINITY);
}

#[test]
fn holmberg_files_may_end_in_rubbish() {
    for (tail, warning) in [("\0\0\0", "NUL"), ("7. 8.", "line 8")] {
        let input =
            benchmark(format!("{HOLMBERG}{tail}"), Some(Format::Holmberg), &Options::default())
                .unwrap();
        assert_eq!(costs(input.problem()), COSTS);
        assert_mentions(&warnings(&input), &[warning]);
    }
}

#[test]
fn faults_are_named_with_their_line() {
    let cases = [
        (Format::Orlib, ORLIB.replace("20", "2O"), "line 7: expected a cost, found \"2O\""),
        (Format::Orlib, ORLIB.replace("20", "NaN"), "line 7"),
        (Format::Orlib, ORLIB.replace(" 4\r", " -4\r"), "line 6: a demand is negative"),
        (Format::Orlib, ORLIB.replace("3e1", ""), "line 9: the file ends"),
        (Format::Orlib, format!("{ORLIB}1"), "line 10: there is more"),
        (Format::Orlib, "4000000000 4000000000 1 2".into(), "line 1: the header claims"),
        (Format::Pmed, "2000000000 1 1\n1 2 3".into(), "limit"),
        (Format::Pmed, "5 9000000000 1\n1 2 3".into(), "the header claims"),
        (Format::Pmed, PMED.replace("3 1", "5 1"), "line 4: a vertex is 5"),
        (Format::Klose, KLOSE.replace("Dim 2 3", "Dim 3 2"), "3 × 2"),
        (Format::Tsplib, TSPLIB.replace(": 2", ": 9000000000"), "line 2: the header claims"),
        (Format::Tsplib, TSPLIB.replace("2 10", "1 10"), "node 1 is given twice"),
        (Format::Tsplib, TSPLIB.replace("EUC_2D", "XRAY1"), "line 3"),
        (Format::Ufllib, " \n".into(), "empty"),
    ];
    for (format, text, message) in cases {
        assert_refused(benchmark(text, Some(format), &Options::default()), &["instance", message]);
    }
}

#[test]
fn shortest_paths_agree_with_floyd_and_warshall() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for _ in 0..200 {
        let (count, edges) = (random.random_range(1..20), random.random_range(0..40));
        let (mut text, mut expected) =
            (format!("{count} {edges} 1\n"), vec![f64::INFINITY; count * count]);
        for _ in 0..edges {
            let (from, to) = (random.random_range(0..count), random.random_range(0..count));
            let length = f64::from(random.random_range(0..9));
            text += &format!("{} {} {length}\n", from + 1, to + 1);
            (expected[from * count + to], expected[to * count + from]) = (length, length);
        }
        expected.iter_mut().step_by(count + 1).for_each(|own| *own = 0.0);
        for (via, pair) in
            (0..count).flat_map(|via| (0..count * count).map(move |pair| (via, pair)))
        {
            let through =
                expected[pair / count * count + via] + expected[via * count + pair % count];
            expected[pair] = expected[pair].min(through);
        }
        assert_eq!(costs(&plain(&text, Format::Pmed)), expected, "{text}");
    }
}

#[test]
fn tsplib_distances_are_rounded_as_the_file_says() {
    // Ten degrees north and east of the origin are 1570.3 km away on the format's sphere.
    for (kind, distance) in [("EUC_2D", 14.0), ("CEIL_2D", 15.0), ("ATT", 5.0), ("GEO", 1571.0)] {
        let problem = plain(&TSPLIB.replace("EUC_2D", kind), Format::Tsplib);
        assert_eq!(costs(&problem), [0.0, distance, distance, 0.0], "{kind}");
    }
    let blocks = read(TSPLIB, Format::Tsplib, Options::default().with_metric(Metric::Manhattan));
    assert_eq!(blocks.cost(0, 1), Some(20.0));
}

#[test]
fn every_explicit_layout_gives_one_matrix() {
    let layouts = [
        ("FULL_MATRIX", "99 1 2 1 99 3 2 3 99"),
        ("UPPER_ROW", "1 2 3"),
        ("LOWER_ROW", "1 2 3"),
        ("UPPER_DIAG_ROW", "0 1 2 0 3 0"),
        ("LOWER_DIAG_ROW", "0 1 0 2 3 0"),
        ("UPPER_DIAG_COL", "0 1 0 2 3 0"),
    ];
    for (layout, numbers) in layouts {
        let problem =
            plain(&EXPLICIT.replace("UPPER_ROW", layout).replace("1 2 3", numbers), Format::Tsplib);
        assert_eq!(costs(&problem), [0.0, 1.0, 2.0, 1.0, 0.0, 3.0, 2.0, 3.0, 0.0], "{layout}");
    }
}

#[test]
fn options_change_the_problem() {
    let counted = read(AVELLA, Format::Avella, Options::default().with_unit_demand(true));
    assert_eq!((demands(&counted), costs(&counted)), (vec![1.0; 3], COSTS.to_vec()));

    let options = Options::default()
        .with_capacity(f64::INFINITY)
        .with_min_load(1.0)
        .with_fixed_cost(3.0)
        .with_rate(2.0)
        .with_cost_basis(CostBasis::Unit)
        .with_penalty(6.0)
        .with_max_distance(20.0)
        .with_sourcing(Sourcing::Split);
    let problem = read(HOLMBERG, Format::Holmberg, options);
    assert_eq!(
        [problem.capacity(0), problem.min_load(0), problem.fixed_cost(0)],
        [f64::INFINITY, 1.0, 3.0]
    );
    assert_eq!(
        [problem.cost(1, 1), problem.cost(1, 2), problem.penalty(1)],
        [Some(160.0), None, Some(24.0)]
    );
    assert_eq!(problem.sourcing(), Sourcing::Split);
    assert_refused(benchmark(PMED, None, &Options::default().with_rate(-1.0)), &["--rate"]);
}

#[test]
fn any_count_replaces_that_of_a_graph() {
    let counts = |options| {
        let problem = read(PMED, Format::Pmed, options);
        (problem.min_open(), problem.max_open())
    };
    assert_eq!(counts(Options::default()), (2, Some(2)));
    assert_eq!(counts(Options::default().with_min_open(3)), (3, None));
    assert_eq!(counts(Options::default().with_objective(Objective::FewestSites)), (0, None));
}

#[test]
fn numbers_are_read_to_the_last_bit() {
    let mut random = ChaCha8Rng::seed_from_u64(2);
    let numbers: Vec<String> = (0..5000)
        .map(|_| format!("{:.*}", random.random_range(0..14), random.random_range(-9.0..1e5)))
        .collect();
    let problem = plain(&format!("1 5000 0 1 1 {}", numbers.join(" ")), Format::Ufllib);
    assert_eq!(
        costs(&problem),
        numbers.iter().map(|text| text.parse().unwrap()).collect::<Vec<f64>>()
    );
}
