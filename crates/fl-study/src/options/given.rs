//! Options by name, as a study file, Python or the live page gives them. They are laid over each
//! other as they were written, so that a study can be written out again, and become [`Settings`].

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::parser::ValueSource;
use clap::{ArgMatches, Command};

use super::catalogue::{Definition, Kind};
use super::range::Range;
use super::settings::{Settings, Task};
use crate::error::Error;

/// An option's value. Numbers are held as their text.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Value {
    /// A switch that is on.
    On,
    /// A switch that is off, or any option taken away.
    Off,
    /// A number, a text or a path.
    One(OsString),
    /// The items of a list.
    Many(Vec<OsString>),
}

impl Value {
    /// The texts that it holds: none, one or a list's.
    pub fn items(&self) -> &[OsString] {
        match self {
            Self::On | Self::Off => &[],
            Self::One(item) => std::slice::from_ref(item),
            Self::Many(items) => items,
        }
    }
}

macro_rules! value_from {
    ($($source:ty),+ => $convert:expr) => {$(
        impl From<$source> for Value {
            fn from(source: $source) -> Self {
                ($convert)(source)
            }
        }
    )+};
}

value_from!(bool => |is_on| if is_on { Value::On } else { Value::Off });
value_from!(i32, i64, usize, f64 => |number| Value::One(format!("{number}").into()));
value_from!(&str, String, &Path, PathBuf => |text| Value::One(OsString::from(text)));

impl<T: Into<OsString>> From<Vec<T>> for Value {
    fn from(items: Vec<T>) -> Self {
        Self::Many(items.into_iter().map(Into::into).collect())
    }
}

/// Named values, in the order given. The names are those of the flags.
#[derive(Debug, Clone, Default, Eq)]
#[must_use]
pub struct Options(Vec<(&'static str, Value)>);

/// The order makes no difference.
impl PartialEq for Options {
    fn eq(&self, other: &Self) -> bool {
        self.0.len() == other.0.len() && self.0.iter().all(|entry| other.0.contains(entry))
    }
}

impl Options {
    /// Sets an option, in place of any value that it had.
    ///
    /// # Errors
    /// If there is no such option, or it cannot have that value.
    pub fn with(mut self, name: &str, value: impl Into<Value>) -> Result<Self, Error> {
        let option = Definition::named(name)?;
        let value = match value.into() {
            Value::Many(counts) if option.takes_counts() => Value::One(counts.join(",".as_ref())),
            value => value,
        };
        let name = option.name();
        match (option.kind(), &value) {
            (_, Value::Off) | (Kind::Switch, Value::On) | (Kind::List, Value::Many(_)) => {}
            (Kind::Switch, _) => return Err(Error::Usage(format!("{name} is true or false"))),
            (_, Value::One(_)) => {}
            _ => return Err(Error::Usage(format!("{name} takes one value"))),
        }
        if range_in(name, &value).transpose()?.is_none() {
            value.items().iter().try_for_each(|item| option.validate(item))?;
        }
        self.put(name, value);
        Ok(self)
    }

    /// The options on a command line that [`Task::augment`] made.
    #[doc(hidden)]
    pub fn from_matches(matches: &ArgMatches) -> Self {
        let is_given = |option: &&Definition| {
            matches.ids().any(|id| id == option.id())
                && matches.value_source(option.id()) == Some(ValueSource::CommandLine)
        };
        let entry = |option: &'static Definition| {
            let mut items = matches.get_raw(option.id()).into_iter().flatten().map(OsString::from);
            let value = match option.kind() {
                Kind::Switch => Value::On,
                Kind::List => Value::Many(items.collect()),
                _ => items.next().map_or(Value::Off, Value::One),
            };
            (option.name(), value)
        };
        Self(Definition::all().iter().filter(is_given).map(entry).collect())
    }

    /// An option's value, unless it was not given or is off.
    pub fn get(&self, name: &str) -> Option<&Value> {
        let found = self.0.iter().find(|entry| entry.0 == name);
        found.map(|entry| &entry.1).filter(|value| **value != Value::Off)
    }

    /// Each option that was given, with its value.
    pub(crate) fn iter(&self) -> impl Iterator<Item = (&'static Definition, &Value)> {
        self.0.iter().filter_map(|(name, value)| Some((Definition::named(name).ok()?, value)))
    }

    /// These options with `top` laid over them. What `top` contradicts gives way: `max-open`
    /// displaces `open`, and a site that it forbids is no longer required.
    pub fn overlaid(&self, top: &Self) -> Self {
        let is_displaced = |below: &Definition| {
            top.iter().any(|(above, value)| *value != Value::Off && above.conflicts_with(below))
        };
        let kept = self.iter().filter(|(option, _)| !is_displaced(option));
        let mut laid = Self(kept.map(|(option, value)| (option.name(), value.clone())).collect());
        for (below, above) in [("require", "forbid"), ("forbid", "require")] {
            if let Some((ids, opposed)) = laid.get(below).zip(top.get(above)) {
                laid.put(below, without(ids, opposed));
            }
        }
        top.0.iter().for_each(|(name, value)| laid.put(name, value.clone()));
        laid
    }

    /// The same options, with relative paths starting from `folder`.
    pub fn in_folder(&self, folder: &Path) -> Self {
        let moved = self.iter().map(|(option, value)| match (option.kind(), value) {
            (Kind::Path, Value::One(path)) => (option.name(), folder.join(path).into()),
            _ => (option.name(), value.clone()),
        });
        Self(moved.collect())
    }

    /// The same options, as if `name` had never been given.
    pub fn without(mut self, name: &str) -> Self {
        self.0.retain(|entry| entry.0 != name);
        self
    }

    fn put(&mut self, name: &'static str, value: Value) {
        match self.0.iter_mut().find(|entry| entry.0 == name) {
            Some(entry) => entry.1 = value,
            None => self.0.push((name, value)),
        }
    }

    /// The one range among the options. A lone count stands for a range of one.
    pub(crate) fn range(&self) -> Result<Range, Error> {
        let ranges = self.0.iter().filter_map(|(name, value)| range_in(name, value));
        let lone = |name| match self.get(name)?.items() {
            [only] => Range::parse(Definition::named(name).ok()?, only.to_str()?).ok(),
            _ => None,
        };
        match &ranges.collect::<Result<Vec<_>, _>>()?[..] {
            [range] => Ok(range.clone()),
            [] => Range::USUAL
                .into_iter()
                .find_map(lone)
                .ok_or_else(|| Error::usage("give the range to sweep, as in --open 1..12")),
            [first, second, ..] => Err(Error::Usage(format!(
                "give a range for --{} or for --{}, not both",
                first.option, second.option
            ))),
        }
    }

    /// Parses the options as the command line would, so that every front end has the same rules.
    pub(crate) fn settle(&self, task: Task) -> Result<Settings, Error> {
        // The steps of a sweep are solves, each with one value in place of the range.
        let command =
            if task == Task::Sweep { Task::Solve } else { task }.augment(Command::new("facloc"));
        let (mut flags, mut files) = (vec![OsString::from("facloc")], vec![OsString::from("--")]);
        for (option, value) in self.iter().filter(|(_, value)| **value != Value::Off) {
            let name = option.name();
            if !command.get_arguments().any(|arg| arg.get_id() == option.id()) {
                return Err(Error::Usage(format!("{} does not take --{name}", task.name())));
            }
            if range_in(name, value).is_some() {
                return Err(Error::Usage(format!("only sweep takes a range for --{name}")));
            }
            let with_value =
                |item| OsString::from_iter([OsString::from(format!("--{name}=")), item]);
            match value {
                _ if option.is_positional() => files.extend_from_slice(value.items()),
                Value::On => flags.push(format!("--{name}").into()),
                _ => flags.extend(value.items().iter().cloned().map(with_value)),
            }
        }
        let matches = command.try_get_matches_from(flags.into_iter().chain(files));
        Ok(Settings::from_matches(task, &matches.map_err(|error| in_a_line(&error))?))
    }
}

/// The range among an option's items.
fn range_in(name: &str, value: &Value) -> Option<Result<Range, Error>> {
    let option = Definition::named(name).ok().filter(|option| option.takes_range())?;
    let is_range = |item: &OsString| item.to_string_lossy().contains("..");
    let (ranges, others): (Vec<_>, _) = value.items().iter().cloned().partition(is_range);
    let text = ranges.first()?.to_string_lossy();
    let range = if ranges.len() > 1 { Err("give one range") } else { Range::parse(option, &text) };
    let refuse = |cause| Error::Usage(format!("{name} cannot be {text:?}: {cause}"));
    Some(range.map(|range| range.beside(others)).map_err(refuse))
}

/// The lists of ids in `ids`, less those in `opposed`.
fn without(ids: &Value, opposed: &Value) -> Value {
    let opposed: Vec<_> = opposed.items().iter().map(|list| list.to_string_lossy()).collect();
    let is_whole = |list: &str| opposed.iter().any(|other| other == list);
    let is_opposed =
        |id: &str| opposed.iter().flat_map(|list| list.split(',')).any(|o| o.trim() == id.trim());
    let lists = ids.items().iter().map(|list| list.to_string_lossy()).filter(|l| !is_whole(l));
    let kept = lists.map(|list| match ids {
        // Each item of a list is one id, whatever commas it holds.
        Value::Many(items) if items.len() > 1 => (!is_opposed(&list)).then(|| list.into_owned()),
        _ => Some(Vec::from_iter(list.split(',').filter(|id| !is_opposed(id))).join(",")),
    });
    kept.flatten().collect::<Vec<_>>().into()
}

/// What clap has to say, without its advice on the command line.
fn in_a_line(error: &clap::Error) -> Error {
    let text = error.render().to_string();
    let cause = text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
    Error::Usage(cause.split_whitespace().collect::<Vec<_>>().join(" "))
}
