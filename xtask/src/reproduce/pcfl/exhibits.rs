//! Tables I to III and Figure 1, on our classes.

use anyhow::Result;
use fl_report::{Axis, Plot, Series};
use pcfl::{Class, Prizes};
use serde::Deserialize;

use super::claims;
use super::groups::{Group, gather, is_slower, middle, runs};
use super::trials::Method::{self, Engine, Heur, Ilp, NoFloor};
use super::trials::{self, MIX};
use crate::reproduce::{
    Design, Estimate, Job, Records, Report, Table, fixed, percent, published, row,
};

const METHODS: &[Method] = &[Heur, NoFloor, MIX, Ilp, Engine];

pub(super) fn sampled(design: &Design) -> Result<Vec<Job>> {
    Ok(trials::sampled(design, METHODS))
}

pub(super) fn every(design: &Design) -> Result<Vec<Job>> {
    Ok(trials::every_nth_class(design, 1, METHODS))
}

/// One of the paper's classes, which are not ours, so that only medians are compared.
#[derive(Deserialize)]
struct Published {
    ilp: Option<f64>,
    heur: Option<f64>,
    mix: Option<f64>,
}

pub(super) fn table1(_: &Design, _: &Records) -> Result<Report> {
    let mut table =
        Table::new(["Class", "Sites", "Clients", "Prizes", "Sites are", "Capacity ratio"]);
    for class in Class::all() {
        let prizes = if class.prizes() == Prizes::Uniform { "uniform" } else { "distances" };
        let kind = if class.has_varied_sites() { "varied" } else { "equal" };
        let (sites, clients) = (class.site_count(), class.client_count());
        table.push(row![class.number(), sites, clients, prizes, kind, class.capacity_ratio()]);
    }
    let mut report = Report::new("The paper's Table I is lost. These classes are our own.");
    report.table(table);
    Ok(report)
}

type Part = fn(&mut Report, &[Group]) -> Result<()>;

fn report(design: &Design, records: &Records, parts: &[Part]) -> Result<Report> {
    let groups = gather(&records.all()?, METHODS)?;
    let mut report = Report::new(format!(
        "{} instances in {} classes of our own, not the paper's. Each method had one thread and {} \
         processor seconds an instance, and the ILP ran on CBC. Mix-Assign has α = 75%. Engine is \
         the default engine, and \"no floor\" is Heur with a window from 0 in place of 0.8.",
        runs(&groups, Ilp).count(),
        groups.len(),
        trials::time_limit(design).as_secs_f64(),
    ));
    parts.iter().try_for_each(|part| part(&mut report, &groups))?;
    Ok(report)
}

pub(super) fn table2(design: &Design, records: &Records) -> Result<Report> {
    report(design, records, &[profits])
}

pub(super) fn table3(design: &Design, records: &Records) -> Result<Report> {
    report(design, records, &[times])
}

pub(super) fn figure1(design: &Design, records: &Records) -> Result<Report> {
    report(design, records, &[trade_off])
}

pub(super) fn together(design: &Design, records: &Records) -> Result<Report> {
    report(design, records, &[profits, times, trade_off])
}

fn profits(report: &mut Report, groups: &[Group]) -> Result<()> {
    let columns = ["Class", "Bound", "ILP", "Engine", "Heur", "Heur gap %", "Mix", "Mix gap %"];
    let mut table = Table::new(columns.into_iter().chain(["No floor gap %"]));
    for group in groups {
        let [ilp, engine, heur, mix] = [Ilp, Engine, Heur, MIX].map(|m| fixed(group.profit(m), 1));
        let [heur_gap, mix_gap, no_floor] =
            [Heur, MIX, NoFloor].map(|method| percent(group.gap(method), 2));
        let bound = fixed(group.bound(), 1);
        table.push(row![group.name, bound, ilp, engine, heur, heur_gap, mix, mix_gap, no_floor]);
    }
    report.table(table);
    let theirs: Vec<Published> =
        published(include_str!("../../../../data/published/pcfl/table2.csv"))?;
    let [heur, mix, ilp, engine] =
        [Heur, MIX, Ilp, Engine].map(|m| percent(middle(groups.iter().map(|g| g.gap(m))), 2));
    let [by_ilp, by_engine] =
        [Ilp, Engine].map(|method| runs(groups, method).filter(|r| r.is_proved).count());
    let cut_short: usize = groups.iter().map(|group| group.stopped(MIX)).sum();
    report.note(format!(
        "Gaps are to the best plan of any method, and no plan exceeds the bound. The median gap is \
         {heur}% for Heur (the paper: {:.2}%), {mix}% for Mix (the paper: {:.2}%), {ilp}% for the \
         ILP and {engine}% for the engine. The ILP proved {by_ilp} optima and the engine {by_engine}. \
         The time limit cut Mix short on {cut_short} instances.",
        middle(theirs.iter().map(|class| class.heur)),
        middle(theirs.iter().map(|class| class.mix)),
    ));
    let [heur, no_floor] = [Heur, NoFloor].map(|method| {
        groups.iter().filter(|group| group.gap(method).is_some_and(|gap| gap > 0.2)).count()
    });
    report.note(format!(
        "Heur's gap is above 20% in {heur} classes. With no floor it is in {no_floor}, and its median \
         is {}%.",
        percent(middle(groups.iter().map(|group| group.gap(NoFloor))), 2)
    ));
    let with_gaps = || groups.iter().filter(|group| group.gap(Heur).is_some());
    report
        .judge(&claims::WITHIN_10, Estimate::share(with_gaps().map(|group| group.is_within(0.1))));
    report
        .judge(&claims::WITHIN_20, Estimate::share(with_gaps().map(|group| group.is_within(0.2))));
    report.judge(
        &claims::MIX_EQUALS_HEUR,
        Estimate::share(with_gaps().map(|group| group.equals_heur(MIX))),
    );
    Ok(())
}

fn times(report: &mut Report, groups: &[Group]) -> Result<()> {
    let mut table = Table::new([
        "Class",
        "ILP s",
        "Stopped",
        "Heur s",
        "Mix s",
        "Mix stopped",
        "Engine s",
        "Engine stopped",
        "TI",
    ]);
    for group in groups {
        let [ilp, heur, mix, engine] = [Ilp, Heur, MIX, Engine].map(|m| fixed(group.seconds(m), 4));
        let [ilps, mixes, engines] = [Ilp, MIX, Engine].map(|method| group.stopped(method));
        let index = fixed(group.time_index(), 0);
        table.push(row![group.name, ilp, ilps, heur, mix, mixes, engine, engines, index]);
    }
    report.table(table);
    let theirs: Vec<Published> =
        published(include_str!("../../../../data/published/pcfl/table3.csv"))?;
    let [ilp, heur, mix, engine] = [Ilp, Heur, MIX, Engine]
        .map(|method| fixed(middle(groups.iter().map(|group| Some(group.seconds(method)))), 4));
    report.note(format!(
        "Times are processor seconds, and \"stopped\" counts runs that met the time limit. TI is the \
         ILP's time over Heur's, so it is only a lower bound where the ILP was stopped. The medians \
         are {ilp} s for the ILP, {heur} s for Heur, {mix} s for Mix and {engine} s for the engine. \
         Among the cells that can be read, the paper's are {:.0} s, {:.1} s and {:.0} s.",
        middle(theirs.iter().map(|class| class.ilp)),
        middle(theirs.iter().map(|class| class.heur)),
        middle(theirs.iter().map(|class| class.mix)),
    ));
    let faster = |factor| Estimate::share(groups.iter().map(|group| group.is_faster(factor)));
    report.judge(&claims::FASTER_10, faster(10.0));
    report.judge(&claims::FASTER_100, faster(100.0));
    let pairs = runs(groups, MIX).zip(runs(groups, Heur));
    report.judge(&claims::HEUR_IS_FASTER, Estimate::share(pairs.map(is_slower)));
    Ok(())
}

fn trade_off(report: &mut Report, groups: &[Group]) -> Result<()> {
    let title = "Heur-Assign: quality against speed";
    let points = |is_stopped: bool| {
        let alike = groups.iter().filter(move |group| (group.stopped(Ilp) > 0) == is_stopped);
        alike.filter_map(|group| Some((group.time_index(), 1.0 - group.gap(Heur)?)))
    };
    let plot = Plot::new(title)
        .with_x(Axis::log("TI: the ILP's time over Heur-Assign's"))
        .with_y(Axis::linear("OFI: profit over the best known").including(1.0))
        .with_series(Series::scatter("ILP finished", points(false)))
        .with_series(Series::scatter("ILP stopped: TI is a lower bound", points(true)).dashed());
    report.figure(title, plot.to_svg());
    Ok(())
}
