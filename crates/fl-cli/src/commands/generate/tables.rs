//! A drawn problem as the tables and flags that `facloc solve` reads it back from, to the last bit.

use std::io::{self, Write};
use std::path::Path;

use anyhow::Result;
use fl_core::{CostBasis, Locations, Metric, Objective, Point, Problem, Sourcing};
use fl_io::OutputFiles;

/// A heading and each row's figure, if it has one.
type Column = (&'static str, Vec<Option<f64>>);

/// Writes the tables into `folder`, and returns the flags as a shell takes them.
pub(super) fn write(problem: &Problem, folder: &Path) -> Result<Vec<String>> {
    let (mut files, mut flags) = (OutputFiles::new([""; 0]), Vec::new());
    files.claim(folder);
    let mut add = |name: &str, contents: &dyn Fn(&mut dyn Write) -> io::Result<()>| {
        let path = folder.join(format!("{name}.csv"));
        flags.push(format!("--{name} {}", shell_word(&path.to_string_lossy())));
        files.add(path, contents)
    };
    add("sites", &|out| write_roster(out, 's', &site_columns(problem)))?;
    add("clients", &|out| write_roster(out, 'c', &client_columns(problem)))?;
    let metric = problem.distances().geometry().map(|geometry| geometry.metric());
    match metric {
        _ if problem.objective() == Objective::Profit => {
            add("prizes", &|out| write_pairs(out, problem))?;
        }
        Some(Metric::Euclidean | Metric::GreatCircle) => {}
        Some(Metric::Manhattan) => flags.push("--metric manhattan".into()),
        Some(Metric::Chebyshev) => flags.push("--metric chebyshev".into()),
        _ => add("costs", &|out| write_pairs(out, problem))?,
    }
    files.commit()?;
    let points =
        problem.locations().map(|places| places.sites.iter().chain(places.clients).copied());
    if metric == Some(Metric::Euclidean) && points.is_some_and(fl_io::look_like_degrees) {
        flags.push("--metric euclidean".into());
    }
    flags.extend(rules(problem));
    Ok(flags)
}

fn rules(problem: &Problem) -> impl Iterator<Item = String> {
    let (least, most) = (problem.min_open(), problem.max_open());
    let is_exact = most == Some(least);
    let is_about_money = matches!(problem.objective(), Objective::Cost | Objective::Profit);
    let flags = [
        is_exact.then(|| format!("--open {least}")),
        (!is_exact && least > 0).then(|| format!("--min-open {least}")),
        most.filter(|_| !is_exact).map(|most| format!("--max-open {most}")),
        (problem.sourcing() == Sourcing::Single).then(|| "--single-source".into()),
        (problem.cost_basis() == CostBasis::Total).then(|| "--cost-basis total".into()),
        (problem.rate() != 1.0).then(|| format!("--rate {}", problem.rate())),
        (!is_about_money).then(|| format!("--objective {}", problem.objective().name())),
    ];
    flags.into_iter().flatten()
}

fn site_columns(problem: &Problem) -> Vec<Column> {
    let sites = problem.sites();
    let mut columns = vec![
        column("fixed_cost", sites, |site| Some(site.fixed_cost())),
        column("capacity", sites, |site| site.capacity()),
        column("min_load", sites, |site| Some(site.min_load()).filter(|&load| load > 0.0)),
    ];
    columns.extend(problem.locations().into_iter().flat_map(|all| axes(all, all.sites)));
    columns
}

fn client_columns(problem: &Problem) -> Vec<Column> {
    let clients = problem.clients();
    let is_weighted = clients.iter().any(|client| client.weight() != client.demand());
    let mut columns = vec![
        column("demand", clients, |client| Some(client.demand())),
        column("weight", clients, |client| is_weighted.then(|| client.weight())),
        column("penalty", clients, |client| client.penalty()),
        column("max_distance", clients, |client| client.max_distance()),
    ];
    columns.extend(problem.locations().into_iter().flat_map(|all| axes(all, all.clients)));
    columns
}

fn axes(locations: Locations, points: &[Point]) -> [Column; 2] {
    let [x, y] = if locations.is_geographic { ["lon", "lat"] } else { ["x", "y"] };
    [column(x, points, |point| Some(point.x)), column(y, points, |point| Some(point.y))]
}

fn column<T>(heading: &'static str, rows: &[T], figure: impl Fn(&T) -> Option<f64>) -> Column {
    (heading, rows.iter().map(figure).collect())
}

/// Ids bear a letter, so that no one can take a wide table the wrong way round.
fn write_roster(out: &mut dyn Write, letter: char, columns: &[Column]) -> io::Result<()> {
    let filled: Vec<_> =
        columns.iter().filter(|(_, cells)| cells.iter().any(Option::is_some)).collect();
    let headings: Vec<_> = filled.iter().map(|(heading, _)| *heading).collect();
    writeln!(out, "id,{}", headings.join(","))?;
    (0..columns[0].1.len())
        .try_for_each(|row| write_row(out, letter, row, filled.iter().map(|(_, cells)| cells[row])))
}

fn write_pairs(out: &mut dyn Write, problem: &Problem) -> io::Result<()> {
    let clients = || 0..problem.client_count();
    write!(out, "site")?;
    clients().try_for_each(|client| write!(out, ",c{}", client + 1))?;
    writeln!(out)?;
    (0..problem.site_count()).try_for_each(|site| {
        write_row(out, 's', site, clients().map(|client| problem.distances().get(site, client)))
    })
}

fn write_row(
    out: &mut dyn Write,
    letter: char,
    row: usize,
    cells: impl Iterator<Item = Option<f64>>,
) -> io::Result<()> {
    write!(out, "{letter}{}", row + 1)?;
    for cell in cells {
        write!(out, ",")?;
        cell.map_or(Ok(()), |figure| write!(out, "{figure}"))?;
    }
    writeln!(out)
}

fn shell_word(text: &str) -> String {
    match text.chars().all(|c| c.is_alphanumeric() || "/._-".contains(c)) {
        true => text.into(),
        false => format!("'{}'", text.replace('\'', r"'\''")),
    }
}

#[cfg(test)]
mod tests {
    use fl_core::{Client, Distances, Site};
    use fl_study::{Options, Session, Task};

    use super::*;

    /// Everything that a solver can see.
    fn terms(problem: &Problem) -> String {
        let rules = (problem.min_open(), problem.max_open(), problem.sourcing());
        let (sites, clients, costs) = (problem.sites(), problem.clients(), problem.cost_matrix());
        let penalties: Vec<_> = (0..clients.len()).map(|client| problem.penalty(client)).collect();
        format!("{rules:?} {:?} {sites:?} {clients:?} {costs:?} {penalties:?}", problem.objective())
    }

    #[test]
    fn a_problem_reads_back_unchanged() {
        let points = vec![Point::new(0.1, 1.0 / 3.0), Point::new(7.125, 2e-7)];
        let sites = vec![Site::new(1.234).with_capacity(9.0), Site::new(0.0).with_min_load(2.0)];
        let limited = Client::new(1.0).with_weight(0.7).with_penalty(5.0).with_max_distance(4.0);
        let draft = |metric, first| {
            let distances = Distances::from_points(points.clone(), points.clone(), metric);
            Problem::builder(sites.clone(), vec![first, Client::new(3.0)], distances)
        };
        for draft in [
            draft(Metric::Euclidean, limited).open(1).rate(0.25),
            draft(Metric::GreatCircle, limited).objective(Objective::Center),
            draft(Metric::Chebyshev, limited).min_open(1).max_open(2).sourcing(Sourcing::Single),
            draft(Metric::CeilingEuclidean, limited).cost_basis(CostBasis::Total),
            draft(Metric::Euclidean, Client::new(2.0)).objective(Objective::Profit),
        ] {
            let (problem, folder) = (draft.build().unwrap(), tempfile::tempdir().unwrap());
            let line = format!("facloc {}", write(&problem, folder.path()).unwrap().join(" "));
            let flags = Task::Solve.augment(clap::Command::new("facloc"));
            let options = Options::from_matches(&flags.get_matches_from(line.split(' ')));
            let input = Session::default().prepare(Task::Solve, &options).unwrap();
            assert_eq!(terms(input.problem()), terms(&problem), "{line}");
        }
    }

    #[test]
    fn a_path_is_one_word_to_a_shell() {
        assert_eq!(["out/a.csv", "Bo's plan"].map(shell_word), ["out/a.csv", r"'Bo'\''s plan'"]);
    }
}
