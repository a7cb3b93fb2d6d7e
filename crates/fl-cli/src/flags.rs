//! The flags of a task, which `fl-study` defines.

use std::marker::PhantomData;

use clap::{ArgMatches, Args, Command, FromArgMatches};
use fl_study::{Options, Task};

/// The arguments of a command that does a task.
pub(crate) trait Tasked {
    const TASK: Task;
}

/// The options that were given for `T`'s task.
pub(crate) struct Flags<T>(pub(crate) Options, PhantomData<fn(T)>);

impl<T> FromArgMatches for Flags<T> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        Ok(Self(Options::from_matches(matches), PhantomData))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        self.0 = self.0.overlaid(&Options::from_matches(matches));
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
    pub(crate) quiet: bool,
}
