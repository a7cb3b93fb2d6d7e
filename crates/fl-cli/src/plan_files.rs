//! The folder of `--out`: the plan's files and the report.

use std::path::Path;

use anyhow::Result;
use fl_core::Problem;
use fl_io::{Answer, OutputFiles};

use crate::show;

const REPORT: &str = "report.html";

pub(crate) struct PlanFiles<'a> {
    folder: &'a Path,
    files: OutputFiles,
}

impl<'a> PlanFiles<'a> {
    /// Finds out before a long solve whether its files may be written.
    pub(crate) fn reserve(folder: &'a Path, problem: &Problem, files: OutputFiles) -> Result<Self> {
        for name in Answer::file_names(problem).iter().chain([&REPORT]) {
            files.check(folder.join(name))?;
        }
        Ok(Self { folder, files })
    }

    pub(crate) fn write(mut self, answer: &Answer, report: &str) -> Result<()> {
        let page = self.folder.join(REPORT);
        answer.add_files(self.folder, &mut self.files)?;
        self.files.add(&page, |out| out.write_all(report.as_bytes()))?;
        self.files.commit()?;
        show::remark(format_args!("wrote {} and the plan's files beside it", page.display()));
        Ok(())
    }
}
