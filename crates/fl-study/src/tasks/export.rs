//! Writes the model for a MIP solver.

use std::path::Path;

use crate::error::Error;
use crate::job::Job;

impl Job {
    /// Writes the model to an `.mps` or `.lp` file.
    ///
    /// # Errors
    /// If the name has another ending, the model is too large, or the file cannot be written.
    pub fn export(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let mut files = self.output_files();
        fl_io::export(&self.problem, path.as_ref(), &mut files)?;
        Ok(files.commit()?)
    }
}
