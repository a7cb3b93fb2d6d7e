//! Named scenarios, solved in turn and compared with the first.

mod comparison;
mod file;
mod json;
mod regret;
mod restore;
mod scenario;
mod sheets;

use std::path::{Path, PathBuf};

pub use comparison::{Comparison, PreparedStudy};
use regret::regrets;
pub use scenario::Scenario;
pub(crate) use scenario::{Prepared, described};

use crate::error::Error;
use crate::options::Options;

/// Options that hold for every scenario, and each scenario's own, which are laid over them.
#[derive(Debug, Clone, Default, PartialEq)]
#[must_use]
pub struct Study {
    pub(crate) shared: Options,
    pub(crate) scenarios: Vec<(String, Options)>,
    /// Where it was read from, which no output may replace.
    pub(crate) file: Option<PathBuf>,
}

impl Study {
    /// A study with no scenario yet. If it gets none, `shared` itself is the one, as `baseline`.
    pub fn new(shared: Options) -> Self {
        Self { shared, ..Self::default() }
    }

    /// Reads a study file, whose paths are relative to itself.
    ///
    /// # Errors
    /// If it is unreadable or malformed, or has a key or a value that no option takes. The message
    /// gives the line.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        file::read(path.as_ref())
    }

    /// Adds a scenario. One with the option `plan` is priced as by `check`, not optimised.
    ///
    /// # Errors
    /// If the name is empty or taken.
    pub fn with_scenario(mut self, name: impl Into<String>, own: Options) -> Result<Self, Error> {
        let name = name.into();
        if name.trim().is_empty() {
            return Err(Error::usage("a scenario needs a name"));
        }
        if self.scenarios.iter().any(|scenario| scenario.0 == name) {
            return Err(Error::Usage(format!("there is a scenario {name:?} already")));
        }
        self.scenarios.push((name, own));
        Ok(self)
    }

    /// Lays `options` over those that the scenarios share.
    pub fn overlaid(self, options: &Options) -> Self {
        Self { shared: self.shared.overlaid(options), ..self }
    }

    /// Sets an option for every scenario, even those that have their own.
    ///
    /// # Errors
    /// As [`Options::with`].
    pub fn with_everywhere(self, name: &str, value: &str) -> Result<Self, Error> {
        let scenarios = self.scenarios.into_iter().map(|(id, own)| (id, own.without(name)));
        Ok(Self { shared: self.shared.with(name, value)?, scenarios: scenarios.collect(), ..self })
    }

    /// Each scenario's name and all of its options, for [`Session::run_scenario`].
    ///
    /// [`Session::run_scenario`]: crate::Session::run_scenario
    pub fn scenarios(&self) -> Vec<(String, Options)> {
        let whole = |(name, own): (String, Options)| (name, self.shared.overlaid(&own));
        self.clone().with_baseline().scenarios.into_iter().map(whole).collect()
    }

    /// The study as a file that can be kept anywhere: its paths are absolute.
    pub fn to_toml(&self) -> String {
        file::write(self)
    }

    pub(crate) fn with_baseline(mut self) -> Self {
        if self.scenarios.is_empty() {
            self.scenarios.push(("baseline".into(), Options::default()));
        }
        self
    }
}
