//! The range of values that a sweep runs through.

use std::ffi::OsString;

use clap::Arg;
use fl_core::quantity::tidied;

use super::catalogue::{Definition, Kind};
use super::given::Value;

/// Without a step of its own, a range of figures is cut into this many. Each count is tried.
const DEFAULT_STEPS: f64 = 10.0;
const MOST_STEPS: f64 = 1000.0;

/// `A..B` or `A..B:STEP`, both ends included. The figures may have a unit, as in `10..60min`, and
/// may be a part of the option's value, as in `80%..95%:5%@50` or `co2=100..200`.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Range {
    pub(crate) option: &'static str,
    pub(crate) is_whole: bool,
    first: f64,
    pub(crate) last: f64,
    step: f64,
    /// What comes before each value, its unit, and what follows that.
    pub(crate) prefix: String,
    pub(crate) unit: String,
    tail: String,
    /// The other items of an option that is repeated.
    others: Vec<OsString>,
}

impl Range {
    /// A lone value of one of these stands for a range of one, by preference.
    pub(super) const USUAL: [&str; 5] = ["open", "add", "budget", "service-level", "demand-factor"];

    pub(super) fn parse(option: &'static Definition, text: &str) -> Result<Self, &'static str> {
        let dots = text.find("..").unwrap_or(0);
        let (prefix, rest) = text.split_at(text[..dots].rfind(['=', '@']).map_or(0, |at| at + 1));
        let (span, tail) = rest.split_at(rest.find('@').unwrap_or(rest.len()));
        let is_level = option.name() == "service-level" && prefix.is_empty();
        if is_level && !(span.contains('%') && tail.len() > 1) {
            return Err("expected a range such as 80%..95%@50");
        }
        let (ends, step) = span.split_once(':').map_or((span, None), |(a, b)| (a, Some(b)));
        let (first, last) = ends.split_once("..").unwrap_or((ends, ends));
        let parts = [first, last.trim_start_matches('='), step.unwrap_or_default()].map(with_unit);
        let mut units = parts.iter().map(|part| part.1).filter(|unit| !unit.is_empty());
        let unit = units.next().unwrap_or_default();
        let is_whole = option.kind() == Kind::Count;
        let [first, last, own_step] = parts.map(|(figure, _)| match is_whole {
            true => figure.parse::<usize>().ok().map(|count| count as f64),
            false => figure.parse().ok().filter(|figure: &f64| figure.is_finite()),
        });
        if first.and(last).is_some() && units.any(|other| other != unit) {
            return Err("expected one unit for the ends and the step, as in 500..2000m");
        }
        let (first, last) = (first.zip(last).filter(|(first, last)| first <= last))
            .ok_or("expected a range such as 1..12, the smaller end first")?;
        let step = match step {
            Some(_) => own_step.filter(|&step| step > 0.0).ok_or("expected a step above 0")?,
            None if is_whole || first == last => 1.0,
            None => (last - first) / DEFAULT_STEPS,
        };
        let [prefix, unit, tail] = [prefix, unit, tail].map(String::from);
        let (option, others) = (option.name(), Vec::new());
        let range = Self { option, is_whole, first, last, step, prefix, unit, tail, others };
        // Counts of sites are first cut down to the number that there are.
        if range.counts_sites() { Ok(range) } else { range.refuse_too_long().map(|()| range) }
    }

    pub(super) fn beside(self, others: Vec<OsString>) -> Self {
        Self { others, ..self }
    }

    pub(crate) fn refuse_too_long(&self) -> Result<(), &'static str> {
        let fits = self.steps() <= MOST_STEPS;
        fits.then_some(()).ok_or("that is over 1,000 steps; give a larger step after a colon")
    }

    /// The steps after the first value. The excess keeps a last one that rounding would miss.
    fn steps(&self) -> f64 {
        ((self.last - self.first) / self.step + 1e-6).floor()
    }

    /// Whether each value fixes the number of open sites.
    pub(crate) fn counts_sites(&self) -> bool {
        ["open", "add"].contains(&self.option)
    }

    pub(crate) fn first(&self) -> f64 {
        self.first
    }

    pub(crate) fn values(&self) -> impl Iterator<Item = f64> {
        let mut previous = None;
        let values = (0..=self.steps() as u64).map(|steps| {
            let exact = (self.first + steps as f64 * self.step).min(self.last);
            // 0.1 + 0.2 reads as 0.3, but 1e15 + 1 keeps its last digit.
            let is_noise = |tidy: &f64| steps > 0 && (tidy - exact).abs() <= 1e-6 * self.step;
            Some(tidied(exact)).filter(is_noise).unwrap_or(exact)
        });
        // A step may be too small to change a large value.
        values.filter(move |&value| previous.replace(value) != Some(value))
    }

    /// One of the values, as the option takes it.
    pub(crate) fn text(&self, value: f64) -> String {
        format!("{}{value}{}{}", self.prefix, self.unit, self.tail)
    }

    /// The same, with the option's other items.
    pub(crate) fn whole_value(&self, value: f64) -> Value {
        match &self.others[..] {
            [] => self.text(value).into(),
            others => Value::Many([others, &[self.text(value).into()]].concat()),
        }
    }
}

/// A figure, and the letters or the percent sign after it.
fn with_unit(text: &str) -> (&str, &str) {
    let figure = text.trim_end_matches(|last: char| last.is_alphabetic() || last == '%');
    (figure.trim(), &text[figure.len()..])
}

/// Lets a flag take a range, if it is one that can be swept.
pub(super) fn widen(arg: Arg) -> Arg {
    let option = arg.get_long().and_then(|name| Definition::named(name).ok());
    let Some(option) = option.filter(|option| option.takes_range()) else { return arg };
    arg.value_parser(move |text: &str| match text.contains("..") {
        true => Range::parse(option, text).map(drop),
        false => Ok(()),
    })
}
