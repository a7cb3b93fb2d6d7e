//! Solves for each value in a range, each time from the last plan.

use std::path::Path;

use fl_core::{Access, Problem, Status, StoppedBy};
use fl_io::{ACCESS_COLUMNS, Note, Sheet};
use fl_report::{Axis, Plot, Series};
use serde_json::{Value, json};

use super::json::{brief_of, objective_label};
use super::solve::Solved;
use crate::error::Error;
use crate::job::Job;
use crate::options::{Options, Range, Task, count_sites, required_count};
use crate::session::Session;

/// The figures for each district and step.
const DISTRICTS: &str = "sweep-access.csv";

/// A range of problems, and the steps of it that have been solved.
pub struct Sweep {
    first: Job,
    options: Options,
    range: Range,
    steps: Vec<Step>,
}

/// What is kept of one solve. Its assignments are not, since they may be millions.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Step {
    /// The swept option's value. A service level is in percent.
    pub value: f64,
    /// What is known.
    pub status: Status,
    /// The best plan's objective.
    pub objective: Option<f64>,
    /// A value that no plan improves on.
    pub bound: Option<f64>,
    /// The proved relative gap.
    pub gap: Option<f64>,
    /// Why there is no plan, if that was proved.
    pub reason: Option<String>,
    /// The number of sites that were asked for, or else that the plan opens.
    pub sites: Option<usize>,
    /// How far everyone is from a site.
    pub access: Option<Access>,
    /// The total of each of the problem's second measures, if there is a plan.
    pub measures: Vec<f64>,
    seconds: f64,
    json: Value,
}

impl Session {
    /// Reads the problem of a sweep. One of the options is a range, as in `open = "1..12"`.
    ///
    /// # Errors
    /// As [`prepare`](Self::prepare), or if there is not exactly one range.
    pub fn prepare_sweep(&self, options: &Options) -> Result<Sweep, Error> {
        let mut range = options.range()?;
        let at_first = options.clone().with(range.option, range.whole_value(range.first()))?;
        let mut first = self.prepare(Task::Sweep, &at_first)?;
        let (sites, required) = (count_sites(&first.problem, None), required_count(&first.problem));
        let (most, noun) = match range.option {
            "add" => (sites - required, "sites to add"),
            _ => (sites, "sites"),
        };
        let is_listed = !first.settings.placing.is_asked();
        if is_listed && range.counts_sites() && range.last > most as f64 {
            first.add_notes([Note::warning(format!("there are only {most} {noun}"))]);
            range.last = range.first().max(most as f64);
        }
        if !is_listed {
            let refuse = |cause| Error::Usage(format!("--{}: {cause}", range.option));
            range.refuse_too_long().map_err(refuse)?;
        }
        // A last value that the option cannot take is refused now, and not after the other steps.
        let options = options.clone().with(range.option, range.whole_value(range.last))?;
        Ok(Sweep { first, options, range, steps: Vec::new() })
    }
}

impl Sweep {
    /// The names of the files that [`save`](Self::save) writes.
    pub const FILES: [&str; 3] = ["sweep.csv", "sweep.svg", "sweep.json"];

    /// Solves each step within the whole time limit. An interrupt keeps the steps so far.
    ///
    /// # Errors
    /// If the method cannot take the problem.
    pub fn solve(mut self) -> Result<Self, Error> {
        let (mut steps, mut start) = (Vec::new(), self.first.start.clone());
        let mut points = self.first.placing.start.clone();
        let mut last_size = (self.problem().site_count(), self.problem().client_count());
        for value in self.range.values() {
            let mut job = if steps.is_empty() { self.first.clone() } else { self.job_at(value)? };
            // Squares of another size, say, are other sites and clients.
            let size = (job.problem.site_count(), job.problem.client_count());
            start = start.filter(|_| last_size == size);
            last_size = size;
            (job.start, job.placing.start) = (start.clone(), points);
            let solved = job.solve()?;
            steps.push(self.step(value, &solved));
            if solved.job.stop().reason() == Some(StoppedBy::Interrupt) {
                break;
            }
            points = solved.job.new_points().to_vec();
            start = solved.outcome.plan().cloned().or(start);
        }
        self.steps = steps;
        Ok(self)
    }

    /// Each step's value and what the option then holds, for a caller that solves the steps itself.
    pub fn values(&self) -> impl Iterator<Item = (f64, crate::Value)> {
        self.range.values().map(|value| (value, self.range.whole_value(value)))
    }

    /// The flag that asks for one step alone.
    pub fn flag_at(&self, value: f64) -> String {
        format!("--{} {}", self.range.option, self.range.text(value))
    }

    /// Adds a step that the caller solved.
    pub fn record(&mut self, value: f64, solved: &Solved) {
        self.steps.push(self.step(value, solved));
    }

    fn job_at(&self, value: f64) -> Result<Job, Error> {
        let options =
            self.options.clone().with(self.range.option, self.range.whole_value(value))?;
        self.first.session.prepare(Task::Sweep, &options.with("start", false)?)
    }

    fn step(&self, value: f64, solved: &Solved) -> Step {
        let (outcome, seconds) = (&solved.outcome, solved.seconds);
        let sites = match self.range.counts_sites() {
            true => Some(solved.problem().min_open()),
            false => outcome.plan().map(|plan| plan.open().len()),
        };
        let mut json = brief_of(solved);
        (json["sites"], json["seconds"]) = (sites.into(), seconds.into());
        if let Some(field) = self.field() {
            json[field] = if self.range.is_whole { json!(value as usize) } else { json!(value) };
        }
        let (objective, bound, gap) = (outcome.objective(), outcome.bound(), outcome.gap());
        let (status, reason) = (outcome.status(), outcome.infeasibility().map(ToString::to_string));
        let access = solved.access().cloned();
        let measures = outcome.assessment().map_or(Vec::new(), |found| found.measures().into());
        Step {
            value,
            status,
            objective,
            bound,
            gap,
            reason,
            sites,
            access,
            measures,
            seconds,
            json,
        }
    }

    /// The swept value's name in the JSON and the table, unless it is `sites` itself.
    fn field(&self) -> Option<String> {
        match self.range.option {
            "open" => None,
            "gap" => Some("gap_asked".into()),
            option => Some(option.replace('-', "_")),
        }
    }

    /// The problem of the first step.
    pub fn problem(&self) -> &Problem {
        &self.first.problem
    }

    /// The name of the option that is swept.
    pub fn option(&self) -> &str {
        self.range.option
    }

    /// What the swept value is called.
    pub fn label(&self) -> String {
        let Range { option, prefix, unit, .. } = &self.range;
        let name = match *option {
            "open" => "Open sites".into(),
            "add" => "Sites added".into(),
            _ => option[..1].to_uppercase() + &option[1..].replace('-', " "),
        };
        let name = format!("{name} {}", prefix.trim_end_matches('=').replace('@', " within"))
            .trim_end()
            .to_owned();
        if unit.is_empty() { name } else { format!("{name} ({unit})") }
    }

    /// The steps that have been solved.
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// The steps as JSON.
    pub fn to_json(&self) -> Value {
        let steps: Vec<_> = self.steps.iter().map(|step| &step.json).collect();
        let (method, warnings) = (self.first.settings.search.method.name(), self.first.warnings());
        json!({ "format": 1, "method": method, "warnings": warnings, "sweep": steps })
    }

    fn sheet(&self) -> Sheet<'_> {
        let (steps, field) = (&self.steps, self.field());
        let sheet = Sheet::new("sweep", steps.len())
            .column("sites", |row| steps[row].sites.map(|count| count as f64))
            .column("status", |row| steps[row].status.name())
            .column("objective", |row| steps[row].objective)
            .column("bound", |row| steps[row].bound)
            .column("gap", |row| steps[row].gap)
            .column("seconds", |row| steps[row].seconds)
            .column_if(field.is_some(), field.unwrap_or_default(), |row| steps[row].value);
        let sheet =
            ACCESS_COLUMNS.into_iter().enumerate().fold(sheet, |sheet, (figure, heading)| {
                sheet.column(heading, move |row| steps[row].access.as_ref()?.figures()[figure].1)
            });
        let sheet = self.problem().measures().iter().enumerate().fold(sheet, |sheet, (at, it)| {
            sheet.column(&it.name, move |row| steps[row].measures.get(at).copied())
        });
        sheet.with_bands(steps.iter().map(|step| step.access.as_ref()).collect())
    }

    /// The objective against the swept value, as SVG.
    pub fn plot(&self) -> String {
        let (label, steps) = (objective_label(self.problem()), &self.steps);
        let points = |figure: fn(&Step) -> Option<f64>| {
            steps.iter().filter_map(move |step| Some((step.value, figure(step)?)))
        };
        let against = match self.range.option {
            "open" => "number of sites".into(),
            _ => self.label().to_lowercase(),
        };
        let mut plot = Plot::new(format!("{label} against the {against}"))
            .with_x(Axis::linear(self.label()))
            .with_y(Axis::linear(label))
            .with_series(Series::line("Best plan", points(|step| step.objective)));
        if steps.iter().any(|step| step.status == Status::Feasible && step.bound.is_some()) {
            plot = plot.with_series(Series::line("Bound", points(|step| step.bound)).dashed());
        }
        plot.to_svg()
    }

    /// Finds out, before the solves, whether [`save`](Self::save) could write into `folder`.
    ///
    /// # Errors
    /// If it could not.
    pub fn check_folder(&self, folder: impl AsRef<Path>) -> Result<(), Error> {
        let has_districts = !self.problem().client_columns().is_empty();
        let names = Self::FILES.into_iter().chain(has_districts.then_some(DISTRICTS));
        Ok(self.first.output_files().try_out(folder, names)?)
    }

    /// Writes [`FILES`](Self::FILES) into `folder`, and `sweep-access.csv` if there are districts.
    ///
    /// # Errors
    /// If one cannot be written, or would replace an input. Then none is written.
    pub fn save(&self, folder: impl AsRef<Path>) -> Result<(), Error> {
        let mut files = self.first.output_files();
        files.claim(&folder);
        let [table, plot, json] = Self::FILES.map(|name| folder.as_ref().join(name));
        files.add(table, |out| self.sheet().write_csv(out))?;
        files.add(plot, |out| out.write_all(self.plot().as_bytes()))?;
        files.add(json, |out| writeln!(out, "{:#}", self.to_json()))?;
        let steps = self.steps.iter().filter_map(|it| Some((it.value.into(), it.access.as_ref()?)));
        let swept = self.range.option.replace('-', "_");
        let sheet = Sheet::of_access(Some(&swept), steps.filter(|(_, it)| !it.by.is_empty()));
        if let Some(sheet) = sheet {
            files.add(folder.as_ref().join(DISTRICTS), |out| sheet.write_csv(out))?;
        }
        Ok(files.commit()?)
    }
}
