//! A drawn study as the tables and flags that a user would give.

use fl_core::{Point, Problem};

/// One column: its heading, and each row's cell. An empty cell says nothing.
type Column<'a> = (&'a str, &'a dyn Fn(usize) -> String);

/// Each flag, with its value.
pub(super) fn flags(problem: &Problem) -> Vec<(&'static str, String)> {
    let has_tiers = problem.sites().iter().any(|site| site.tier() > 1);
    let mut flags = vec![("metric", text("euclidean"))];
    flags.extend(problem.inbound().map(|_| ("inbound-rate", text(problem.inbound_rate()))));
    flags.extend(has_tiers.then(|| ("site-columns", text("tier=tier"))));
    flags
}

/// Each table that has rows, with the flag that takes it.
pub(super) fn of(problem: &Problem) -> Vec<(&'static str, String)> {
    let (periods, products, made) =
        (problem.periods(), problem.products(), problem.supplier_products());
    let clients = problem.locations().expect("a study is made from points").clients;
    let own_demand =
        |at| if problem.is_sliced() { String::new() } else { text(problem.demand(at)) };
    let tables = [
        ("sites", sites(problem)),
        ("clients", places('c', clients, &[("demand", &own_demand)])),
        ("demand", demand(problem)),
        ("suppliers", suppliers(problem)),
        (
            "periods",
            table(
                periods.len(),
                &[
                    ("period", &|at| text(periods[at].name())),
                    ("weight", &|at| text(periods[at].weight())),
                ],
            ),
        ),
        (
            "products",
            table(
                products.len(),
                &[
                    ("product", &|at| text(products[at].name())),
                    ("load", &|at| text(products[at].load())),
                ],
            ),
        ),
        (
            "supplier-products",
            table(
                made.len(),
                &[
                    ("supplier", &|at| format!("p{}", made[at].owner)),
                    ("product", &|at| text(products[made[at].product].name())),
                    ("unit_cost", &|at| text(made[at].unit_cost)),
                ],
            ),
        ),
    ];
    tables.into_iter().filter(|(_, text)| !text.is_empty()).collect()
}

fn sites(problem: &Problem) -> String {
    let (sites, has_periods) = (problem.sites(), !problem.periods().is_empty());
    let has_tiers = sites.iter().any(|site| site.tier() > 1);
    let status = |at: usize| if sites[at].is_open_before() { "current" } else { "candidate" };
    let columns: &[Column] = &[
        ("fixed_cost", &|at| text(sites[at].fixed_cost())),
        ("capacity", &|at| given(sites[at].capacity())),
        ("opening_cost", &|at| given(has_periods.then(|| sites[at].opening_cost()))),
        ("closing_cost", &|at| given(has_periods.then(|| sites[at].closing_cost()))),
        ("status", &|at| given(has_periods.then(|| status(at)))),
        ("tier", &|at| given(has_tiers.then(|| sites[at].tier()))),
        ("rate", &|at| given(sites[at].rate())),
    ];
    places('s', problem.locations().expect("a study is made from points").sites, columns)
}

fn suppliers(problem: &Problem) -> String {
    let suppliers = problem.suppliers();
    let columns: &[Column] = &[
        ("unit_cost", &|at| text(suppliers[at].unit_cost())),
        ("capacity", &|at| given(suppliers[at].capacity())),
    ];
    places('p', problem.supplier_locations().unwrap_or_default(), columns)
}

fn demand(problem: &Problem) -> String {
    let (demands, count) = (problem.demands().unwrap_or_default(), problem.client_count());
    let slices = Vec::from_iter(problem.slices());
    let slice = |row: usize| slices[row / count];
    let columns: &[Column] = &[
        ("client", &|row| format!("c{}", row % count)),
        ("period", &|row| given(problem.periods().get(slice(row).period).map(|it| it.name()))),
        ("future", &|row| given(problem.futures().get(slice(row).future).map(|it| it.name()))),
        ("product", &|row| given(problem.products().get(slice(row).product).map(|it| it.name()))),
        ("demand", &|row| text(demands[row / count][row % count])),
    ];
    table(demands.len() * count, columns)
}

fn places(prefix: char, points: &[Point], others: &[Column]) -> String {
    let own: &[Column] = &[
        ("id", &|at| format!("{prefix}{at}")),
        ("x", &|at| text(points[at].x)),
        ("y", &|at| text(points[at].y)),
    ];
    table(points.len(), &[own, others].concat())
}

/// Leaves out the empty columns, and is itself empty if all are.
fn table(rows: usize, columns: &[Column]) -> String {
    let is_used = |column: &&Column| (0..rows).any(|row| !column.1(row).is_empty());
    let columns = Vec::from_iter(columns.iter().filter(is_used));
    let line = |cell: &dyn Fn(&Column) -> String| {
        let cells = Vec::from_iter(columns.iter().map(|column| cell(column)));
        if cells.is_empty() { String::new() } else { cells.join(",") + "\n" }
    };
    let mut whole = line(&|column| text(column.0));
    whole.extend((0..rows).map(|row| line(&|column| column.1(row))));
    whole
}

fn text(value: impl ToString) -> String {
    value.to_string()
}

fn given(value: Option<impl ToString>) -> String {
    value.map(text).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use fl_io::{ModelFormat, write_model};
    use fl_study::{Options, Session, Task};
    use fl_testkit::Study;

    use super::*;

    /// Without the comments, which give the ids.
    fn model(problem: &Problem) -> String {
        let mut bytes = Vec::new();
        write_model(problem, ModelFormat::Lp, &mut bytes).unwrap();
        String::from_utf8(bytes).unwrap().lines().filter(|line| !line.starts_with('\\')).collect()
    }

    #[test]
    fn the_tables_read_back_as_the_study() {
        let all = Study { periods: 2, futures: 2, products: 3, ..Study::tiers(3, 2, 4, 7) };
        for study in [
            Study::periods(4, 7, 3),
            Study::futures(4, 7, 12),
            Study::products(3, 4, 7, 2),
            Study::tiers(3, 2, 4, 7),
            all,
        ] {
            let (problem, folder) = (study.draw(1), tempfile::tempdir().unwrap());
            let mut options = Options::default();
            for (flag, value) in flags(&problem) {
                options = options.with(flag, value).unwrap();
            }
            for (flag, table) in of(&problem) {
                let path = folder.path().join(format!("{flag}.csv"));
                std::fs::write(&path, table).unwrap();
                options = options.with(flag, path).unwrap();
            }
            let job = Session::default().prepare(Task::Solve, &options).unwrap();
            assert!(model(job.problem()) == model(&problem), "{study}");
        }
    }
}
