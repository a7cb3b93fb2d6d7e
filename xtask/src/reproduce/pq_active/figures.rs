//! Figures 3 to 7, 9 and 10: how integrality and gaps depend on p, the coverage and the costs.

use anyhow::Result;

use super::groups::{Groups, sample_report};
use super::trial::{Trial, fractional, integrality, lead, mean_gap, select, split};
use super::{claims, grid};
use crate::reproduce::{Design, Estimate, Records, Report};

fn search_gap(trial: &Trial) -> Option<f64> {
    (!trial.is_integral).then(|| trial.search_gap())
}

fn exact_gap(trial: &Trial) -> Option<f64> {
    trial.lp_to_exact().map(f64::abs)
}

fn integral_lps(trials: &[Trial], name: &str) -> Report {
    let mut report = sample_report(trials.len(), &format!("{name} problems"));
    for groups in Groups::both_ways(trials) {
        groups.show_integrality(&mut report, &format!("Integral LPs of {name}"));
    }
    report
}

fn lead_of_low_coverage(trials: &[Trial]) -> Estimate {
    lead(split(trials, |trial| trial.coverage() < 0.5), integrality)
}

pub(super) fn figure3(_: &Design, records: &Records) -> Result<Report> {
    let trials: Vec<Trial> = records.all()?;
    let mut report = integral_lps(&trials, "STD");
    report.judge(&claims::LOW_COVERAGE, lead_of_low_coverage(&trials));
    report.judge(&claims::SMALL_P, lead(split(&trials, |trial| trial.p <= 20), integrality));
    Ok(report)
}

pub(super) fn figure4(_: &Design, records: &Records) -> Result<Report> {
    let trials: Vec<Trial> = records.all()?;
    let mut report = integral_lps(&trials, "RAND");
    report.judge(&claims::RAND_LARGE_P, integrality(&select(&trials, |trial| trial.p > 20)));
    report.judge(&claims::RAND_COVERAGE, lead_of_low_coverage(&trials));
    Ok(report)
}

/// Figures 5 and 6 show the same relations, for different gaps.
fn gap_relations(trials: &[Trial], title: &str, gap: fn(&Trial) -> Option<f64>) -> Report {
    let mut report = sample_report(trials.len(), "STD problems");
    Groups::both_ways(trials).iter().for_each(|groups| groups.show_gaps(&mut report, title, gap));
    let mean = |trials: &[Trial]| Estimate::mean(trials.iter().filter_map(gap));
    report.judge(&claims::GAPS_BY_P, lead(split(trials, |trial| trial.p <= 20), mean));
    report.judge(&claims::GAPS_BY_COVERAGE, lead(split(trials, |t| t.coverage() >= 0.8), mean));
    report
}

pub(super) fn figure5(_: &Design, records: &Records) -> Result<Report> {
    let trials: Vec<Trial> = records.all()?;
    let mut report = gap_relations(&trials, "Gap between the LP and the optimum", exact_gap);
    let mean = Estimate::mean(trials.iter().filter_map(exact_gap));
    let count = fractional(&trials, Trial::search_gap).len();
    report.note(format!("The default engine proved {} of the {count} optima needed.", mean.size));
    report.judge(&claims::EXACT_GAP, mean);
    Ok(report)
}

pub(super) fn figure6(_: &Design, records: &Records) -> Result<Report> {
    Ok(gap_relations(&records.all()?, "Gap between the search and the LP", search_gap))
}

fn by_variant(groups: &Groups, records: &Records) -> Report {
    let mut report = sample_report(records.0.len(), "problems");
    groups.show_integrality(&mut report, "Integral LPs");
    groups.show_gaps(&mut report, "Gap between the search and the LP", search_gap);
    report
}

pub(super) fn figure7(_: &Design, records: &Records) -> Result<Report> {
    let groups = Groups::named("Cluster type", records, grid::cluster_variants())?;
    let mut report = by_variant(&groups, records);
    let [standard, hard, spread] =
        [&["STD"][..], &["3", "4", "5", "13"], &["6", "14"]].map(|labels| groups.pooled(labels));
    report.judge(&claims::CLUSTER_GAPS, mean_gap(&hard).minus(mean_gap(&standard)));
    report.judge(&claims::CLUSTER_INTEGRAL, lead([standard, spread], integrality));
    Ok(report)
}

pub(super) fn figure9(_: &Design, records: &Records) -> Result<Report> {
    let groups = Groups::named("K", records, grid::ratio_variants())?;
    let mut report = by_variant(&groups, records);
    let (small, large) = (groups.pooled(&["0.001", "0.01", "0.1"]), groups.pooled(&["10", "100"]));
    report.judge(&claims::K_INTEGRAL, integrality(&large).minus(integrality(&small)));
    report.judge(&claims::K_GAPS, lead([small, large], mean_gap));
    Ok(report)
}

pub(super) fn figure10(_: &Design, records: &Records) -> Result<Report> {
    let groups = Groups::named("Norm", records, grid::norm_variants())?;
    let mut report = by_variant(&groups, records);
    report.judge(&claims::NORM_INTEGRAL, Estimate::spread(&groups.each(integrality)));
    report.judge(&claims::NORM_GAPS, Estimate::spread(&groups.each(mean_gap)));
    Ok(report)
}
