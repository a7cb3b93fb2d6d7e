//! The flags of a task, which `fl-study` defines.

use std::marker::PhantomData;

use clap::{ArgMatches, Args, Command, FromArgMatches};
use fl_study::{Options, Settings, Task};

/// The arguments of a command that does a task.
pub(crate) trait Tasked {
    const TASK: Task;
}

/// What was given for `T`'s task.
pub(crate) struct Flags<T>(ArgMatches, PhantomData<fn(T)>);

impl<T: Tasked> Flags<T> {
    pub(crate) fn settings(&self) -> Settings {
        Settings::from_matches(T::TASK, &self.0)
    }

    /// For the commands that lay further options over these.
    pub(crate) fn options(&self) -> Options {
        Options::from_matches(&self.0)
    }
}

impl<T> FromArgMatches for Flags<T> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        Ok(Self(matches.clone(), PhantomData))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        self.0 = matches.clone();
        Ok(())
    }
}

impl<T: Tasked> Args for Flags<T> {
    fn augment_args(command: Command) -> Command {
        T::TASK.augment(command)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct Printing {
    /// Print the answer as JSON, in place of the summary
    #[arg(long)]
    pub(crate) json: bool,
    /// Show no progress
    #[arg(long, short)]
    quiet: bool,
    /// Log the search: each method, and each better plan and bound. -vv adds the searches within it
    #[arg(long, short, action = clap::ArgAction::Count)]
    verbose: u8,
}

impl Printing {
    pub(crate) fn session(&self) -> fl_study::Session {
        crate::terminal::start_log(self.verbose);
        crate::terminal::session(self.quiet || self.verbose > 0)
    }
}
