use fl_core::ClientColumn;

use crate::depots;

#[test]
fn a_column_follows_its_clients_and_must_have_a_cell_for_each() {
    let wards = ClientColumn::new("ward", ["Ward 10", "ward 9", "Ward 10"]);
    let problem = depots().client_columns([wards]).build().unwrap();
    let values = |problem: &fl_core::Problem| {
        Vec::from_iter(problem.client_column("ward").unwrap().values()).join("|")
    };
    assert_eq!(values(&problem), "ward 9|Ward 10");
    assert_eq!(values(&problem.subproblem(&[2], &[2, 0]).build().unwrap()), "Ward 10");

    let short = depots().client_columns([ClientColumn::new("ward", ["a"])]).build();
    assert_eq!(short.unwrap_err().to_string(), "there are 1 cells in a client column, not 3");
}
