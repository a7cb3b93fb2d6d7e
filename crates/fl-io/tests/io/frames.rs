//! Tables in memory.

use fl_core::Point;
use fl_core::ndarray::array;
use fl_io::{Column, Frame, Options, Tables};

use crate::support::{Files, client_ids, costs, demands};

fn framed(clients: Frame) -> Files {
    Files::new().with(|_| Tables::default().with_frame("towns", clients).with_clients("towns"))
}

fn towns() -> Frame {
    Frame::default()
        .with_column("id", Column::integers([Some(9_007_199_254_740_993), None, Some(7)]))
        .with_column("demand", Column::numbers([1.234, f64::NAN, 0.1 + 0.2]))
        .with_column(
            "at",
            Column::points([Some(Point::new(0.0, 0.0)), None, Some(Point::new(300.0, 400.0))]),
        )
}

#[test]
fn cells_keep_every_digit_and_blank_rows_go() {
    let problem = framed(towns()).problem();
    assert_eq!(client_ids(&problem), ["9007199254740993", "7"]);
    assert_eq!(
        (demands(&problem), problem.distances().get(0, 1)),
        (vec![1.234, 0.1 + 0.2], Some(500.0))
    );
}

#[test]
fn faults_name_the_frame_and_its_row() {
    framed(towns().with_column("penalty", Column::texts([None, None, Some("high")])))
        .refuses(&["towns, row 3", "\"high\""]);
    framed(towns().with_column("weight", Column::numbers([1.0])))
        .refuses(&["\"weight\" has 1 cells"]);
    framed(Frame::default().with_column("at", Column::wkb([Some([1, 2, 3])])))
        .refuses(&["row 1", "not WKB"]);
    framed(Frame::matrix(array![[1.0]])).refuses(&["a bare matrix"]);
}

#[test]
fn a_matrix_has_a_row_for_each_site() {
    let with = |matrix| {
        framed(towns())
            .with(|tables| tables.with_frame("km", Frame::matrix(matrix)).with_costs("km"))
    };
    let options = Options::default().with_cost_basis(fl_core::CostBasis::Total);
    let input =
        with(array![[1.0, f64::NAN], [3.0, 4.0]]).read().unwrap().with_options(&options).unwrap();
    assert_eq!(costs(input.problem()), [1.0, f64::INFINITY, 3.0, 4.0]);
    assert_eq!(input.problem().max_open(), None);
    let turned = with(array![[1.0], [2.0]]);
    turned.refuses(&["2 rows and 1 columns, but there are 2 clients"]);
    assert_eq!(turned.with(|tables| tables.with_sites_across(true)).problem().site_count(), 1);
}

#[test]
fn a_plan_may_be_a_frame() {
    let plan = Frame::default()
        .with_column("id", Column::texts([Some("9007199254740993"), Some("7")]))
        .with_column("open", Column::booleans([Some(false), Some(true)]));
    let input = framed(towns()).with(|tables| tables.with_frame("today", plan)).read().unwrap();
    assert_eq!(input.read_plan("today").unwrap().plan().open(), [1]);
}

#[test]
fn typed_ids_may_neither_repeat_nor_be_missing() {
    let with_ids = |ids: Column| {
        let axis = || Column::numbers([1.0, 2.0, 3.0]);
        framed(
            Frame::default()
                .with_column("id", ids)
                .with_column("x", axis())
                .with_column("y", axis()),
        )
    };
    let repeated = ["row 3", "the id \"7\" is repeated from row 1"];
    with_ids(Column::integers([7, -7, 7].map(Some))).refuses(&repeated);
    with_ids(Column::numbers([7.0, 8.0, 7.0])).refuses(&repeated);
    with_ids(Column::categories(["7", "8", " 7"], [0, 1, 2].map(Some))).refuses(&repeated);
    with_ids(Column::integers([Some(7), None, Some(8)])).refuses(&["row 2", "is empty"]);
}
