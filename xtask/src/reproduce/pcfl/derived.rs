//! The first experiments: prize problems derived from public instances.

use anyhow::Result;
use fl_core::Problem;
use fl_io::{Format, Options, read_benchmark};
use serde::Deserialize;

use super::claims;
use super::groups::{Group, gather, middle, runs};
use super::trials::Method::{self, Engine, Heur, Ilp, NoFloor};
use super::trials::{self, Run};
use crate::reproduce::{
    Design, Estimate, Job, Records, Report, Table, fixed, percent, published, row,
};

const XI: f64 = 2.0;
const METHODS: &[Method] = &[Heur, NoFloor, Ilp, Engine];
/// The sites and clients of the two derived instances after which the paper drew its classes.
const PAPERS_SIZE: (usize, usize) = (30, 200);

/// A set of public instances.
pub(super) struct Set {
    format: Format,
    names: fn() -> Vec<String>,
}

pub(super) const HOLMBERG: Set = Set {
    format: Format::Holmberg,
    names: || (1..=71).map(|number| format!("p{number}")).collect(),
};

/// The paper does not list them. These are OR-Library's small problems in which every client fits
/// one site, and with Holmberg's they make its 95.
pub(super) const BEASLEY: Set = Set {
    format: Format::Orlib,
    names: || {
        let of_set = |set| (1..=4).map(move |number| format!("cap{set}{number}"));
        [6, 7, 9, 10, 12, 13].into_iter().flat_map(of_set).collect()
    },
};

/// A prize problem, and every instance from which it is derived.
struct Derived {
    names: Vec<String>,
    problem: Problem,
}

impl Set {
    fn read(&self, design: &Design, name: &str) -> Result<Problem> {
        let path = design.data_file(&match self.format {
            Format::Holmberg => format!("holmberg/{name}"),
            _ => format!("orlib-cap/{name}.txt"),
        })?;
        Ok(read_benchmark(path, Some(self.format), &Options::default())?.into_problem())
    }

    /// The factor h cancels the scale of the fixed costs, so instances that differ only in that
    /// scale give one prize problem.
    fn distinct(&self, design: &Design) -> Result<Vec<Derived>> {
        let mut all: Vec<Derived> = Vec::new();
        for name in (self.names)() {
            let problem = pcfl::derive(&self.read(design, &name)?, XI)?;
            match all.iter_mut().find(|known| are_same(&known.problem, &problem)) {
                Some(known) => known.names.push(name),
                None => all.push(Derived { names: vec![name], problem }),
            }
        }
        Ok(all)
    }

    pub(super) fn jobs(&self, design: &Design) -> Result<Vec<Job>> {
        let of = |Derived { names, problem }| jobs(design, &names[0], problem, METHODS);
        Ok(self.distinct(design)?.into_iter().flat_map(of).collect())
    }
}

fn are_same(a: &Problem, b: &Problem) -> bool {
    let is_same_site = |site| {
        a.capacity(site) == b.capacity(site)
            && (a.fixed_cost(site) - b.fixed_cost(site)).abs() <= 1e-12 * a.fixed_cost(site)
    };
    a.site_count() == b.site_count()
        && (0..a.site_count()).all(is_same_site)
        && a.clients() == b.clients()
        && a.cost_matrix() == b.cost_matrix()
}

fn jobs(design: &Design, name: &str, problem: Problem, methods: &[Method]) -> Vec<Job> {
    trials::jobs(design, name.into(), name, move || Ok(problem.clone()), methods)
}

pub(super) fn holmberg(design: &Design, records: &Records) -> Result<Report> {
    let (derived, groups) = (HOLMBERG.distinct(design)?, gather(&records.all()?, METHODS)?);
    let mut report = report(design, &derived, &groups);
    let has_size =
        |one: &Derived| (one.problem.site_count(), one.problem.client_count()) == PAPERS_SIZE;
    let sized: Vec<&Group> = derived
        .iter()
        .zip(&groups)
        .filter(|(one, _)| has_size(one))
        .map(|(_, group)| group)
        .collect();
    let median = |gap: fn(&Group, Method) -> Option<f64>, method| {
        middle(sized.iter().map(|group| gap(group, method)))
    };
    report.note(format!(
        "{} of them have 30 sites and 200 clients, the size after which the paper drew its classes. \
         There the median gap with no floor is {}%.",
        sized.len(),
        percent(median(Group::gap, NoFloor), 1)
    ));
    let [typical, within_10, within_20] = &claims::AT_THE_PAPERS_SIZE;
    report
        .judge(typical, Estimate::between(median(Group::gap, Heur), median(Group::most_gap, Heur)));
    for (claim, mark) in [(within_10, 0.1), (within_20, 0.2)] {
        report.judge(claim, Estimate::exact_share(sized.iter().map(|group| group.is_within(mark))));
    }
    Ok(report)
}

pub(super) fn beasley(design: &Design, records: &Records) -> Result<Report> {
    Ok(report(design, &BEASLEY.distinct(design)?, &gather(&records.all()?, METHODS)?))
}

fn report(design: &Design, derived: &[Derived], groups: &[Group]) -> Report {
    let mut report = Report::new(format!(
        "With ξ = 2, the {} instances give {} distinct prize problems, and each counts once. Each \
         method had one thread and {} processor seconds. The paper ran only the ILP on them. \"No \
         floor\" is Heur with a window from 0 in place of 0.8. Gaps are to the best plan of \
         any method.",
        derived.iter().map(|one| one.names.len()).sum::<usize>(),
        derived.len(),
        trials::time_limit(design).as_secs_f64(),
    ));
    let profits = ["Instances", "Bound", "ILP", "Engine", "Heur", "Heur gap %", "No floor gap %"];
    let mut table = Table::new(profits.into_iter().chain(["ILP s", "Engine s"]));
    for (Derived { names, .. }, group) in derived.iter().zip(groups) {
        let mut cells = row![names.join(" "), fixed(group.bound(), 1)];
        cells.extend([Ilp, Engine, Heur].map(|method| fixed(group.profit(method), 1)));
        cells.extend([Heur, NoFloor].map(|method| percent(group.gap(method), 2)));
        cells.extend([Ilp, Engine].map(|method| fixed(group.seconds(method), 3)));
        table.push(cells);
    }
    report.table(table);
    let [ilp, engine] = [Ilp, Engine].map(|method| {
        let proofs = runs(groups, method).filter(|run| run.is_proved).count();
        let seconds = middle(runs(groups, method).map(|run| Some(run.seconds)));
        format!("{proofs} optima, in a median of {seconds:.3} s")
    });
    let [heur, no_floor] =
        [Heur, NoFloor].map(|method| percent(middle(groups.iter().map(|g| g.gap(method))), 1));
    report.note(format!(
        "The ILP proved {ilp}, and the default engine {engine}. Heur's median gap is {heur}%, and \
         {no_floor}% with no floor."
    ));
    let quick = runs(groups, Ilp).filter(|run| run.is_proved && run.seconds <= 1.0).count();
    report.judge(&claims::ILP_IS_QUICK, Estimate::once(quick as f64 / groups.len() as f64));
    report
}

#[derive(Deserialize)]
struct Known {
    instance: String,
    factor: Option<f64>,
    optimum: f64,
}

fn known_optima() -> Result<Vec<Known>> {
    published(include_str!("../../../../data/published/pcfl/optima.csv"))
}

pub(super) fn known(design: &Design) -> Result<Vec<Job>> {
    let mut all = Vec::new();
    for Known { instance, .. } in known_optima()? {
        let problem = pcfl::derive(&HOLMBERG.read(design, &instance)?, XI)?;
        all.extend(jobs(design, &instance, problem, &[Ilp, Engine]));
    }
    Ok(all)
}

pub(super) fn optima(design: &Design, records: &Records) -> Result<Report> {
    let mut table = Table::new(["Instance", "h", "Known h", "ILP", "Engine", "Known optimum"]);
    let (known, mut agreeing) = (known_optima()?, 0);
    for Known { instance, factor, optimum } in &known {
        let source = HOLMBERG.read(design, instance)?;
        let ours = fixed(pcfl::opening_factor(&source, XI)?, 4);
        let run = |method| records.get::<Run>(&format!("{method:?}/{instance}"));
        let [ilp, engine] = [run(Ilp)?, run(Engine)?].map(|run| fixed(run.profit, 3));
        let is_known = [&ilp, &engine].iter().all(|found| **found == fixed(*optimum, 3));
        agreeing += usize::from(is_known && run(Ilp)?.is_proved && run(Engine)?.is_proved);
        table.push(row![instance, ours, fixed(*factor, 4), ilp, engine, fixed(*optimum, 3)]);
    }
    let mut report = Report::new("Prize problems derived from Holmberg's instances with ξ = 2.");
    report.table(table);
    report.note(format!(
        "The ILP and the engine both proved {agreeing} of the {} known optima.",
        known.len()
    ));
    Ok(report)
}

#[cfg(test)]
mod tests {
    use fl_core::ndarray::array;
    use fl_core::{Client, Site};

    use super::*;

    #[test]
    fn only_the_scale_of_the_fixed_costs_cancels() {
        let derive = |costs: [f64; 2], capacity: f64| {
            let sites = costs.map(|cost| Site::new(cost).with_capacity(capacity)).to_vec();
            let source = Problem::from_costs(sites, vec![Client::new(3.0)], array![[2.0], [5.0]]);
            pcfl::derive(&source.unwrap(), XI).unwrap()
        };
        let others = [derive([0.7, 2.1], 4.0), derive([3.0, 1.0], 4.0), derive([1.0, 3.0], 5.0)];
        assert_eq!(
            others.map(|other| are_same(&derive([1.0, 3.0], 4.0), &other)),
            [true, false, false]
        );
    }
}
