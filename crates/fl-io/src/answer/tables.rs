//! The plan as three CSV tables.

use std::borrow::Cow;
use std::fmt::Write as _;
use std::io::{self, Write};

use fl_core::Objective;

use super::Answer;
use crate::number::Exact;

pub(super) fn sites(answer: &Answer, out: &mut dyn Write) -> io::Result<()> {
    let (problem, locations) = (answer.problem, answer.problem.locations());
    let axes: &[&str] = match locations {
        Some(locations) if locations.is_geographic => &["lon", "lat"],
        Some(_) => &["x", "y"],
        None => &[],
    };
    let mut table =
        Table::new(out, &[&["id", "open", "load", "capacity", "fixed_cost"], axes].concat())?;
    for row in answer.sites() {
        let site = problem.sites()[row.site];
        let point = locations.map(|locations| locations.sites[row.site]);
        let figures = [f64::from(row.is_open), row.load].map(Some).into_iter();
        let figures = figures
            .chain([site.capacity(), Some(site.fixed_cost())])
            .chain(point.into_iter().flat_map(|point| [Some(point.x), Some(point.y)]));
        table.row(&[problem.site_id(row.site)], figures)?;
    }
    table.writer.flush()
}

pub(super) fn assignments(answer: &Answer, out: &mut dyn Write) -> io::Result<()> {
    let problem = answer.problem;
    let given = if problem.objective() == Objective::Profit { "prize" } else { "distance" };
    let mut table = Table::new(out, &["site", "client", "share", "amount", "cost", given])?;
    for row in answer.assignments() {
        let ids = [problem.site_id(row.site), problem.client_id(row.client)];
        let distance = problem.distances().get(row.site, row.client);
        table.row(&ids, [Some(row.share), Some(row.amount), Some(row.cost), distance])?;
    }
    table.writer.flush()
}

pub(super) fn unserved(answer: &Answer, out: &mut dyn Write) -> io::Result<()> {
    let mut table = Table::new(out, &["client", "share", "amount"])?;
    for row in answer.unserved() {
        table.row(&[answer.problem.client_id(row.client)], [row.share, row.amount].map(Some))?;
    }
    table.writer.flush()
}

struct Table<'a> {
    writer: csv::Writer<&'a mut dyn Write>,
    figure: String,
}

impl<'a> Table<'a> {
    fn new(out: &'a mut dyn Write, headings: &[&str]) -> io::Result<Self> {
        let mut writer = csv::Writer::from_writer(out);
        writer.write_record(headings)?;
        Ok(Self { writer, figure: String::new() })
    }

    fn row(
        &mut self,
        ids: &[Cow<str>],
        figures: impl IntoIterator<Item = Option<f64>>,
    ) -> io::Result<()> {
        for id in ids {
            match looks_like_formula(id) {
                true => self.writer.write_field(format!("'{id}"))?,
                false => self.writer.write_field(id.as_bytes())?,
            }
        }
        for figure in figures {
            self.figure.clear();
            if let Some(figure) = figure {
                write!(self.figure, "{}", Exact(figure)).map_err(io::Error::other)?;
            }
            self.writer.write_field(&self.figure)?;
        }
        Ok(self.writer.write_record(None::<&[u8]>)?)
    }
}

/// Apostrophes already in front count too, which makes the guard reversible.
fn looks_like_formula(id: &str) -> bool {
    id.trim_start_matches(['\'', ' ']).starts_with(['=', '+', '-', '@', '\t', '\r', '\n'])
}

/// The id in `cell`, if it bears the apostrophe that keeps a spreadsheet from running it.
pub(crate) fn unguarded(cell: &str) -> Option<&str> {
    cell.strip_prefix('\'').filter(|id| looks_like_formula(id))
}
