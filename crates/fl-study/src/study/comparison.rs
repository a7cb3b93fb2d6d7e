//! Solves a study's scenarios, and writes out their comparison.

use std::collections::HashSet;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use fl_core::StoppedBy;
use fl_io::{Answer, OutputFiles, Sheet};
use fl_report::findings::{Difference, Regrets, SiteRow};

use super::{Prepared, Scenario, Study, described, json, regrets, sheets};
use crate::compare::sites_across;
use crate::error::Error;
use crate::options::Options;
use crate::session::Session;

const REPORT: &str = "report.html";
const TABLE: &str = "comparison.csv";
const WORKBOOK: &str = "study.xlsx";
const JSON: &str = "study.json";
const FILES: [&str; 4] = [REPORT, TABLE, WORKBOOK, JSON];

/// A study whose every scenario has been read.
pub struct PreparedStudy {
    session: Session,
    scenarios: Vec<Prepared>,
    inputs: Vec<PathBuf>,
    shared: Options,
}

/// The answers of a study, side by side. The first is the baseline.
#[derive(Clone, Default)]
pub struct Comparison {
    pub(crate) scenarios: Vec<Scenario>,
    pub(crate) regrets: Regrets,
    pub(crate) unfinished: Vec<String>,
    pub(crate) inputs: Vec<PathBuf>,
    /// What holds for every scenario that does not say otherwise.
    pub(crate) shared: Options,
}

impl Session {
    /// Reads every scenario, so that a fault in any is found before one is solved.
    ///
    /// # Errors
    /// As [`prepare`](Self::prepare), naming the scenario.
    pub fn prepare_study(&self, study: &Study) -> Result<PreparedStudy, Error> {
        let study = study.clone().with_baseline();
        study.scenarios.iter().for_each(|(_, own)| self.foresee(&study.shared.overlaid(own)));
        let prepare = |(name, own): &(String, _)| {
            Prepared::new(self, name, &study.shared, own).map_err(|error| error.in_scenario(name))
        };
        let scenarios = study.scenarios.iter().map(prepare).collect::<Result<Vec<_>, _>>()?;
        let read = scenarios.iter().flat_map(|scenario| &scenario.job.files);
        let inputs = read.chain(&study.file).cloned().collect();
        Ok(PreparedStudy { session: self.clone(), scenarios, inputs, shared: study.shared })
    }

    /// Reads, solves and compares a study's scenarios.
    ///
    /// # Errors
    /// As [`prepare_study`](Self::prepare_study) and [`PreparedStudy::solve`].
    pub fn run(&self, study: &Study) -> Result<Comparison, Error> {
        self.prepare_study(study)?.solve()
    }

    /// Compares scenarios that have been solved. It prices the sites of each under every other's
    /// conditions, for up to the time limit each, or 5 s if none was given.
    pub fn compare(&self, scenarios: Vec<Scenario>) -> Comparison {
        self.observer.comparison_started();
        let read = scenarios.iter().flat_map(|scenario| &scenario.solved.job.files);
        let (inputs, regrets) = (read.cloned().collect(), regrets(self, &scenarios));
        Comparison { scenarios, regrets, inputs, ..Comparison::default() }
    }
}

impl PreparedStudy {
    pub(crate) fn into_scenarios(self) -> Vec<Prepared> {
        self.scenarios
    }

    /// Finds out, before the solves, whether [`Comparison::save`] could write into `folder`.
    ///
    /// # Errors
    /// If it could not.
    pub fn check_folder(&self, folder: impl AsRef<Path>) -> Result<(), Error> {
        let names = self.scenarios.iter().map(|scenario| &*scenario.name);
        Comparison::check_folder(folder.as_ref(), names, &self.inputs)
    }

    /// Solves each scenario within its own time limit. An interrupt keeps those that have an
    /// answer, which for the one under way is its best plan so far.
    ///
    /// # Errors
    /// If a method cannot take its scenario's problem.
    pub fn solve(self) -> Result<Comparison, Error> {
        let (mut finished, mut unfinished) = (Vec::new(), Vec::new());
        for prepared in self.scenarios {
            let name = prepared.name.clone();
            if self.session.is_interrupted() {
                unfinished.push(name);
                continue;
            }
            self.session.observer.scenario_started(&name);
            let scenario = prepared.solve().map_err(|error| error.in_scenario(&name))?;
            let outcome = scenario.solved.outcome();
            match outcome.stopped_by() == StoppedBy::Interrupt && outcome.plan().is_none() {
                true => unfinished.push(name),
                false => finished.push(scenario),
            }
        }
        let (inputs, shared) = (self.inputs, self.shared);
        Ok(Comparison { unfinished, inputs, shared, ..self.session.compare(finished) })
    }
}

impl Comparison {
    /// The scenarios that have an answer, in the study's order.
    pub fn scenarios(&self) -> &[Scenario] {
        &self.scenarios
    }

    /// The names of the scenarios that an interrupt left without one.
    pub fn unfinished(&self) -> &[String] {
        &self.unfinished
    }

    /// Each scenario's sites under every scenario's conditions.
    #[doc(hidden)]
    pub fn regrets(&self) -> &Regrets {
        &self.regrets
    }

    /// What each scenario changes from the baseline, where both have a plan.
    #[doc(hidden)]
    pub fn differences(&self) -> Vec<Option<Difference>> {
        self.scenarios.iter().map(|scenario| scenario.difference_from(&self.scenarios[0])).collect()
    }

    /// The sites that any scenario opens.
    #[doc(hidden)]
    pub fn sites(&self) -> Vec<SiteRow<'_>> {
        sites_across(&self.scenarios.iter().map(Scenario::priced).collect::<Vec<_>>())
    }

    /// Writes every answer, and then the comparison, as JSON. Give it a buffered writer.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write_json(&self, mut out: impl Write) -> io::Result<()> {
        json::write(self, &mut out)
    }

    /// Writes a row for each scenario as CSV.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write_csv(&self, out: impl Write) -> io::Result<()> {
        self.sheet().write_csv(out)
    }

    /// A row for each scenario: its figures, and what it changes from the baseline.
    pub fn sheet(&self) -> Sheet<'_> {
        sheets::overview(&self.scenarios, &self.differences())
    }

    /// Writes the comparison and every scenario's tables as an `.xlsx` file.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write_workbook(&self, out: impl Write) -> io::Result<()> {
        sheets::write_workbook(self, out)
    }

    /// The comparison as one HTML page.
    pub fn report(&self) -> String {
        self.shown().render()
    }

    pub(crate) fn shown(&self) -> fl_report::Comparison<'_> {
        fl_report::Comparison {
            scenarios: self.scenarios.iter().map(Scenario::shown).collect(),
            differences: self.differences(),
            sites: self.sites(),
            regrets: &self.regrets,
            unfinished: &self.unfinished,
            shared: described(&self.shared),
            links: Vec::new(),
        }
    }

    /// Finds out whether scenarios of these names could be [saved](Self::save) into `folder`.
    ///
    /// # Errors
    /// If they could not.
    #[doc(hidden)]
    pub fn check_folder<'a>(
        folder: &Path,
        scenarios: impl Iterator<Item = &'a str>,
        inputs: &[PathBuf],
    ) -> Result<(), Error> {
        let mut names = Vec::from(FILES.map(String::from));
        for scenario in folder_names(scenarios) {
            let own = Answer::FILES.iter().chain([&REPORT]);
            names.extend(own.map(|name| format!("{scenario}/{name}")));
        }
        Ok(OutputFiles::new(inputs).try_out(folder, names)?)
    }

    /// Writes `report.html`, `comparison.csv`, `study.xlsx`, `study.json` and a folder for each
    /// scenario into `folder`, and returns the report's path.
    ///
    /// # Errors
    /// If a file cannot be written, or would replace an input. Then none is written.
    pub fn save(&self, folder: impl AsRef<Path>) -> Result<PathBuf, Error> {
        let (mut files, folder) = (OutputFiles::new(&self.inputs), folder.as_ref());
        files.claim(folder);
        let names = folder_names(self.scenarios.iter().map(Scenario::name));
        for (scenario, name) in self.scenarios.iter().zip(&names) {
            let report =
                scenario.solved.as_report().in_study(&scenario.name, described(&scenario.own));
            scenario.solved.add_files(&folder.join(name), &report, &mut files)?;
        }
        let links = names.iter().map(|name| format!("{name}/{REPORT}")).collect();
        let page = fl_report::Comparison { links, ..self.shown() };
        files.add(folder.join(REPORT), |out| out.write_all(page.render().as_bytes()))?;
        files.add(folder.join(TABLE), |out| self.write_csv(out))?;
        files.add(folder.join(WORKBOOK), |out| self.write_workbook(out))?;
        files.add(folder.join(JSON), |out| self.write_json(out))?;
        files.commit()?;
        Ok(folder.join(REPORT))
    }
}

/// A folder's name for each scenario: one that no system refuses, that needs no escape in a link,
/// that leads nowhere else, and that differs from the others in more than case.
fn folder_names<'a>(names: impl Iterator<Item = &'a str>) -> Vec<String> {
    const LONGEST: usize = 50;
    let devices =
        ["com", "lpt"].into_iter().flat_map(|port| (1..=9).map(move |n| format!("{port}{n}")));
    let reserved = FILES.into_iter().chain(["con", "prn", "aux", "nul"]).map(String::from);
    let mut taken: HashSet<String> = reserved.chain(devices).collect();
    let fresh = |name: &str| {
        let plain = |c: char| if c.is_alphanumeric() || "-_ +.,()".contains(c) { c } else { '_' };
        let plain: String = name.chars().take(LONGEST).map(plain).collect();
        let plain = Some(plain.trim_matches([' ', '.'])).filter(|name| !name.is_empty());
        let plain = plain.unwrap_or("scenario");
        let numbered = (2..).map(|number| format!("{plain}-{number}"));
        let mut choices = [plain.to_owned()].into_iter().chain(numbered);
        choices.find(|name| taken.insert(name.to_lowercase())).expect("numbers do not run out")
    };
    names.map(fresh).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_gives_a_folder_of_its_own_inside_the_output() {
        let names = ["Écija 2030", "../up", "..", "a/b", "A?b", "report.html", "NUL", "x1.5"];
        let folders = "Écija 2030|_up|scenario|a_b|A_b-2|report.html-2|NUL-2|x1.5";
        assert_eq!(folder_names(names.into_iter()).join("|"), folders);
    }
}
