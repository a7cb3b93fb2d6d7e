//! A study as TOML. Later versions must go on reading every file that this one reads.

use std::fmt::Display;
use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::Path;

use toml_edit::{Array, Document, DocumentMut, Item, Table, TableLike};

use super::Study;
use crate::error::{Error, nearest};
use crate::options::{Definition, Kind, Options, Value};

const SCENARIOS: &str = "scenarios";
/// Far above any real study, and far below a table given by mistake.
const MOST_BYTES: u64 = 16 << 20;
/// Flags of the command that say nothing about a problem.
const NOT_KEYS: [&str; 4] = ["out", "json", "quiet", "verbose"];

pub(super) fn read(path: &Path) -> Result<Study, Error> {
    let refuse = |cause: &dyn Display| Error::Usage(format!("{}: {cause}", path.display()));
    let mut bytes = Vec::new();
    let loaded =
        File::open(path).and_then(|file| file.take(MOST_BYTES + 1).read_to_end(&mut bytes));
    if loaded.map_err(|cause| refuse(&cause))? as u64 > MOST_BYTES {
        return Err(refuse(&"a study file may hold 16 MB at most"));
    }
    let text = String::from_utf8(bytes).map_err(|_| refuse(&"save a study file as UTF-8"))?;
    Source { path, text: text.trim_start_matches('\u{feff}') }.study()
}

struct Source<'a> {
    path: &'a Path,
    text: &'a str,
}

impl Source<'_> {
    fn study(&self) -> Result<Study, Error> {
        let document = Document::parse(self.text)
            .map_err(|error| self.fault(error.span(), with_advice(error.message())))?;
        let top = document.as_table();
        let shared = self.options(top, |key| key != SCENARIOS)?;
        let mut study = Study { file: Some(self.path.into()), ..Study::new(shared) };
        let Some(scenarios) = top.get(SCENARIOS) else { return Ok(study) };
        const FORM: &str = "give each scenario a heading of its own, such as [scenarios.growth]";
        let scenarios = scenarios.as_table_like().ok_or_else(|| self.at(top, SCENARIOS, FORM))?;
        for (name, keys) in scenarios.iter() {
            let keys = keys.as_table_like().ok_or_else(|| self.at(scenarios, name, FORM))?;
            let added = study.with_scenario(name, self.options(keys, |_| true)?);
            study = added.map_err(|error| self.at(scenarios, name, error))?;
        }
        Ok(study)
    }

    fn options(
        &self,
        table: &dyn TableLike,
        is_option: fn(&str) -> bool,
    ) -> Result<Options, Error> {
        let mut options = Options::default();
        for (key, item) in table.iter().filter(|(key, _)| is_option(key)) {
            options = with_item(options, key, item).map_err(|error| self.at(table, key, error))?;
        }
        Ok(options.in_folder(self.path.parent().unwrap_or(Path::new(""))))
    }

    fn at(&self, table: &dyn TableLike, key: &str, cause: impl Display) -> Error {
        self.fault(table.key(key).and_then(toml_edit::Key::span), cause)
    }

    fn fault(&self, span: Option<Range<usize>>, cause: impl Display) -> Error {
        let line = span.map(|span| {
            let breaks = self.text.bytes().take(span.start).filter(|&byte| byte == b'\n');
            format!(", line {}", breaks.count() + 1)
        });
        Error::Usage(format!("{}{}: {cause}", self.path.display(), line.unwrap_or_default()))
    }
}

fn with_advice(message: &str) -> String {
    match message.contains("escape") || message.contains("unicode") {
        true => format!("{message}; write a path with backslashes in 'single quotes'"),
        false => message.into(),
    }
}

fn with_item(options: Options, key: &str, item: &Item) -> Result<Options, Error> {
    if NOT_KEYS.contains(&key) {
        return Err(Error::Usage(format!("give --{key} on the command line, not in a study")));
    }
    let option = Definition::named(key).map_err(|error| match nearest(key, [SCENARIOS]) {
        Some(_) if item.is_table_like() || item.is_array_of_tables() => {
            Error::Usage(format!("there is no table {key:?} here; did you mean {SCENARIOS:?}?"))
        }
        None if item.is_table() => {
            Error::Usage(format!("there is no table {key:?} here; put a name with a dot in quotes"))
        }
        _ => error,
    })?;
    if options.iter().any(|(given, _)| given.name() == option.name()) {
        return Err(Error::Usage(format!("{} is given twice", option.name())));
    }
    let value = item.clone().into_value().ok().and_then(|value| match value {
        toml_edit::Value::Boolean(is_on) => Some(Value::from(*is_on.value())),
        toml_edit::Value::Array(items) => {
            items.iter().map(text_of).collect::<Option<Vec<_>>>().map(Value::from)
        }
        toml_edit::Value::InlineTable(_) if option.kind() != Kind::List => None,
        other => text_of(&other).map(Value::from),
    });
    options.with(key, value.ok_or_else(|| Error::Usage(format!("{key} takes no such value")))?)
}

/// A value as its flag would take it. `{ id = "Name", demand = "Pop" }` is `id=Name,demand=Pop`.
fn text_of(value: &toml_edit::Value) -> Option<String> {
    match value {
        toml_edit::Value::String(text) => Some(text.value().clone()),
        toml_edit::Value::Integer(number) => Some(number.value().to_string()),
        toml_edit::Value::Float(number) => Some(number.value().to_string()),
        toml_edit::Value::InlineTable(fields) => {
            let fields =
                fields.iter().map(|(name, value)| Some(format!("{name}={}", text_of(value)?)));
            Some(fields.collect::<Option<Vec<_>>>()?.join(","))
        }
        _ => None,
    }
}

pub(super) fn write(study: &Study) -> String {
    let (mut top, mut scenarios) = (table_of(&study.shared), Table::new());
    scenarios.set_implicit(true);
    for (name, own) in &study.scenarios {
        scenarios.insert(name, Item::Table(table_of(own)));
    }
    top.insert(SCENARIOS, Item::Table(scenarios));
    DocumentMut::from(top).to_string()
}

fn table_of(options: &Options) -> Table {
    let entry = |(option, value): (&'static Definition, &Value)| {
        let texts = value.items().iter().map(|item| item.to_string_lossy().into_owned());
        let value: toml_edit::Value = match (value, option.kind()) {
            (Value::On | Value::Off, _) => (*value == Value::On).into(),
            (Value::One(path), Kind::Path) => {
                let path = std::path::absolute(path).unwrap_or_else(|_| path.into());
                path.to_string_lossy().into_owned().into()
            }
            (_, Kind::List) => texts.collect::<Array>().into(),
            _ => figure_or_text(texts.collect()),
        };
        (option.name(), value)
    };
    options.iter().map(entry).collect()
}

/// A number, where reading it back gives the very same text.
fn figure_or_text(text: String) -> toml_edit::Value {
    match (text.parse::<i64>(), text.parse::<f64>()) {
        (Ok(count), _) if count.to_string() == text => count.into(),
        (_, Ok(figure)) if figure.to_string() == text => figure.into(),
        _ => text.into(),
    }
}
