//! The options by name, for the front ends that are not a command line.

use std::any::TypeId;
use std::ffi::OsStr;
use std::path::PathBuf;
use std::sync::LazyLock;

use clap::{Arg, ArgAction, Command};

use super::settings::Task;
use super::sites::Counts;
use crate::error::{Error, nearest};

static ALL: LazyLock<Vec<Definition>> = LazyLock::new(|| {
    let command = Task::Check.augment(Command::new("facloc"));
    command.get_arguments().map(|arg| Definition::new(&command, arg)).collect()
});

/// What an option's value is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// On or off.
    Switch,
    /// A whole number.
    Count,
    /// Any number.
    Number,
    /// Text: one of the option's choices if it has any, or a figure with its unit.
    Text,
    /// Several texts.
    List,
    /// The path of a table or another file.
    Path,
}

/// One option.
#[derive(Debug)]
pub struct Definition {
    name: String,
    kind: Kind,
    arg: Arg,
    excludes: Vec<String>,
}

impl Definition {
    fn new(command: &Command, arg: &Arg) -> Self {
        let excludes = command.get_arg_conflicts_with(arg).into_iter().map(name_of).collect();
        Self { name: name_of(arg), kind: kind_of(arg), arg: arg.clone(), excludes }
    }

    /// Every option, by topic.
    pub fn all() -> &'static [Self] {
        &ALL
    }

    /// The option of this name, in which underscores may stand for hyphens.
    ///
    /// # Errors
    /// If there is none. The message gives the nearest name.
    pub fn named(name: &str) -> Result<&'static Self, Error> {
        let hyphenated = name.replace('_', "-");
        ALL.iter().find(|option| option.name == hyphenated).ok_or_else(|| {
            let meant = nearest(&hyphenated, ALL.iter().map(Self::name));
            let hint = meant.map(|meant| format!("; did you mean {meant:?}?"));
            Error::Usage(format!("there is no option {name:?}{}", hint.unwrap_or_default()))
        })
    }

    /// The flag's name, without its two hyphens.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What it takes.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// The heading that it stands under in `--help`.
    pub fn topic(&self) -> &str {
        self.arg.get_help_heading().unwrap_or_default()
    }

    /// What it means.
    pub fn help(&self) -> String {
        self.arg.get_help().map(ToString::to_string).unwrap_or_default()
    }

    /// The values that it takes, if it takes only a few.
    pub fn choices(&self) -> Vec<String> {
        let choices = self.arg.get_possible_values().into_iter();
        let choices = choices.filter(|_| self.kind != Kind::Switch);
        choices.map(|choice| choice.get_name().to_owned()).collect()
    }

    /// Whether `sweep` takes a range for it.
    pub fn takes_range(&self) -> bool {
        let is_distance = self.arg.get_value_names().is_some_and(|names| names == ["D"]);
        let holds_figure = ["service-level", "limit", "discount"].contains(&self.name());
        matches!(self.kind, Kind::Count | Kind::Number) || is_distance || holds_figure
    }

    /// Whether it takes a count for each period.
    pub(super) fn takes_counts(&self) -> bool {
        self.arg.get_value_parser().type_id() == TypeId::of::<Counts>()
    }

    pub(super) fn id(&self) -> &str {
        self.arg.get_id().as_str()
    }

    pub(super) fn is_positional(&self) -> bool {
        self.arg.is_positional()
    }

    pub(super) fn conflicts_with(&self, other: &Self) -> bool {
        self.excludes.contains(&other.name) || other.excludes.contains(&self.name)
    }

    /// Parses one value alone, so that a fault in it can be traced to where it was given.
    pub(super) fn validate(&self, value: &OsStr) -> Result<(), Error> {
        let alone = Arg::new("value").value_parser(self.arg.get_value_parser().clone());
        let command = Command::new("facloc").no_binary_name(true).arg(alone);
        let Err(error) = command.try_get_matches_from([OsStr::new("--"), value]) else {
            return Ok(());
        };
        let cause = match (std::error::Error::source(&error), self.kind) {
            (_, Kind::Count) if value.to_string_lossy().parse::<u64>().is_err() => {
                "expected a whole number".into()
            }
            (Some(cause), _) if !cause.is::<std::num::ParseFloatError>() => cause.to_string(),
            (_, Kind::Number) => "expected a number".into(),
            (_, Kind::Path) => "expected a path".into(),
            _ => format!("expected one of {}", self.choices().join(", ")),
        };
        Err(Error::Usage(format!("{} cannot be {value:?}: {cause}", self.name)))
    }
}

impl Task {
    /// The options that mean something to the task.
    #[doc(hidden)]
    pub fn options(self) -> Vec<&'static Definition> {
        let command = self.augment(Command::new("facloc"));
        let shown = || command.get_arguments().filter(|arg| !arg.is_hide_set());
        ALL.iter().filter(|option| shown().any(|arg| arg.get_id() == option.id())).collect()
    }
}

fn name_of(arg: &Arg) -> String {
    arg.get_long().unwrap_or(arg.get_id().as_str()).to_owned()
}

fn kind_of(arg: &Arg) -> Kind {
    let parsed = arg.get_value_parser().type_id();
    let is_any_of = |types: &[TypeId]| types.iter().any(|&one| parsed == one);
    let counts =
        [TypeId::of::<usize>(), TypeId::of::<u64>(), TypeId::of::<u16>(), TypeId::of::<Counts>()];
    match arg.get_action() {
        ArgAction::SetTrue => Kind::Switch,
        ArgAction::Append => Kind::List,
        _ if is_any_of(&[TypeId::of::<PathBuf>()]) => Kind::Path,
        _ if is_any_of(&counts) => Kind::Count,
        _ if is_any_of(&[TypeId::of::<f64>(), TypeId::of::<std::time::Duration>()]) => Kind::Number,
        _ => Kind::Text,
    }
}
