use fl_io::DecimalMark;

use crate::support::{Files, clients, demands, warnings};

fn table(delimiter: &str, cells: &[&str]) -> Files {
    let rows = cells.iter().map(|cell| ["0", "0", &format!("\"{cell}\"")].join(delimiter) + "\n");
    clients(["x", "y", "demand\n"].join(delimiter) + &rows.collect::<String>())
}

#[test]
fn dressed_numbers_keep_their_value() {
    let spellings = [
        "1234.5",
        "1234,5",
        "1,234.50",
        "1.234,50",
        "1 234,5",
        "1\u{a0}234.5",
        "1\u{202f}234,5",
        "1'234.5",
        "$1,234.50",
        "1.234,50 €",
        "R$ 1.234,50",
        "USD 1234.5",
        "Rs. 1,234.5",
        "+1234.5",
        "1.2345E+03",
        "1,2345e3",
        " 1234.5\u{200b}",
        "001234.5",
        "１，２３４．５",
    ];
    for spelling in spellings {
        assert_eq!(demands(&table(",", &[spelling]).problem()), [1234.5], "{spelling}");
    }
    assert_eq!(demands(&table(";", &["12,34,567", "1,234,567"]).problem()), [1234567.0; 2]);
}

#[test]
fn negatives_come_in_several_dresses() {
    for spelling in ["-5", "−5", "(5)", "-$5", "$-5", "($5.00)", "-5 €"] {
        let problem = Files::new().costs(format!("site,client,cost\na,b,{spelling}")).problem();
        assert_eq!(problem.cost(0, 0), Some(-5.0), "{spelling}");
    }
}

#[test]
fn near_numbers_are_refused() {
    let spellings = [
        "NaN",
        "inf",
        "n/a",
        "-",
        "12%",
        "5k",
        "1.2.3",
        "1,23,4",
        "1 2",
        "10-20",
        "1e999",
        "--5",
        "0x10",
        "1,234.567,8",
        "2024-01-02",
        "5 M",
        "$",
    ];
    for spelling in spellings {
        table(",", &["1", spelling]).refuses(&["line 3", "\"demand\"", "is not a number"]);
    }
    table(",", &["1", "-2"]).refuses(&["line 3", "negative"]);
}

#[test]
fn the_rest_of_a_column_settles_an_ambiguous_number() {
    let cases = [
        (["1.250", "2,5"], [1250.0, 2.5]),
        (["1.250", "2.5"], [1.25, 2.5]),
        (["1,250", "2.5"], [1250.0, 2.5]),
        (["1,250", "0,250"], [1.25, 0.25]),
        (["1.250", "1.000.000"], [1250.0, 1e6]),
    ];
    for (cells, expected) in cases {
        let input = table(";", &cells).read().unwrap();
        assert_eq!(
            (demands(input.problem()), warnings(&input)),
            (expected.to_vec(), String::new())
        );
    }
    table(";", &["1.5", "2,5"]).refuses(&["line 3", "another decimal mark", "line 2"]);
}

#[test]
fn a_number_that_nothing_settles_is_never_silent() {
    table(";", &["7", "1.250"]).refuses(&["line 3", "\"1.250\"", "--decimal"]);
    table("\t", &["1,250"]).refuses(&["--decimal"]);
    table("\t", &["1.250"]).refuses(&["--decimal"]);
    table(",", &["1,250", "3,125"]).refuses(&["--decimal"]);
    table(";", &["1,250", "7"]).refuses(&["--decimal"]);
    clients("lat;lon;demand\n40.5;3.5;1.250").refuses(&["--decimal"]);
    assert_eq!(demands(&table(";", &["1,250"]).problem()), [1.25]);
    assert_eq!(demands(&table(",", &["1,250", "7"]).problem()), [1250.0, 7.0]);
    assert_eq!(demands(&table(",", &["$1,250"]).problem()), [1250.0]);
    for (mark, value) in [(DecimalMark::Point, 1.25), (DecimalMark::Comma, 1250.0)] {
        let files = table(";", &["1.250"]).with(|tables| tables.with_decimal_mark(mark));
        assert_eq!(demands(&files.problem()), [value]);
    }
}

#[test]
fn degrees_are_never_thousands() {
    let problem = clients("lat;lon\n40,125;-3,500\n12,5° S;7,25W").problem();
    let places: Vec<_> =
        problem.locations().unwrap().clients.iter().map(|at| (at.y, at.x)).collect();
    assert_eq!(places, [(40.125, -3.5), (-12.5, -7.25)]);
}

#[test]
fn degrees_may_have_minutes_and_seconds() {
    let read = |latitude: &str| clients(format!("lat\tlon\n{latitude}\t1"));
    let spellings = [
        ("40°30'N", 40.5),
        ("40° 7′ 30″ S", -40.125),
        ("40º7,5'", 40.125),
        ("-0°30'", -0.5),
        ("40°07'30.0\"N", 40.125),
        ("−12.5°", -12.5),
    ];
    for (spelling, value) in spellings {
        assert_eq!(read(spelling).problem().locations().unwrap().clients[0].y, value, "{spelling}");
    }
    for spelling in ["40°75'", "40.5°30'", "40°30", "40°30\"", "-40°30'S", "40°-3'", "40°1'2\"3'"]
    {
        read(spelling).refuses(&["line 2", "is not a number"]);
    }
}
