//! The range of values that a sweep runs through.

use clap::Arg;
use fl_core::quantity::tidied;

/// Whole numbers. Each is tried.
const COUNTS: [&str; 2] = ["open", "add"];
/// Any figures. Without a step of its own, a range of them is cut into [`DEFAULT_STEPS`].
const FIGURES: [&str; 3] = ["budget", "service-level", "demand-factor"];
const DEFAULT_STEPS: f64 = 10.0;
const MOST_STEPS: f64 = 1000.0;

/// `A..B` or `A..B:STEP`, both ends included. A service level is `80%..95%:5%@50`.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Range {
    pub(crate) option: &'static str,
    first: f64,
    pub(crate) last: f64,
    step: f64,
    /// What follows each value, such as `%@50`.
    suffix: String,
}

impl Range {
    /// The options that take a range, by preference.
    pub(super) fn options() -> impl Iterator<Item = &'static str> {
        COUNTS.into_iter().chain(FIGURES)
    }

    pub(super) fn parse(option: &'static str, text: &str) -> Result<Self, &'static str> {
        let (span, tail) = text.split_at(text.find('@').unwrap_or(text.len()));
        let suffix = format!("{}{tail}", if span.contains('%') { "%" } else { "" });
        if option == "service-level" && !(span.contains('%') && tail.len() > 1) {
            return Err("expected a range such as 80%..95%@50");
        }
        let (ends, step) = span.split_once(':').map_or((span, None), |(a, b)| (a, Some(b)));
        let (first, last) = ends.split_once("..").unwrap_or((ends, ends));
        let is_count = COUNTS.contains(&option);
        let figure = |text: &str| match is_count {
            true => text.parse::<usize>().ok().map(|count| count as f64),
            false => text.trim_end_matches('%').parse().ok().filter(|f: &f64| f.is_finite()),
        };
        let ends = figure(first).zip(figure(last.trim_start_matches('=')));
        let (first, last) = ends
            .filter(|(first, last)| first <= last)
            .ok_or("expected a range such as 1..12, the smaller end first")?;
        let step = match step {
            Some(step) => {
                figure(step).filter(|&step| step > 0.0).ok_or("expected a step above 0")?
            }
            None if is_count || first == last => 1.0,
            None => (last - first) / DEFAULT_STEPS,
        };
        if !is_count && (last - first) / step > MOST_STEPS {
            return Err("that is over 1,000 steps; give a larger one");
        }
        Ok(Self { option, first, last, step, suffix })
    }

    pub(crate) fn is_count(&self) -> bool {
        COUNTS.contains(&self.option)
    }

    pub(crate) fn first(&self) -> f64 {
        self.first
    }

    pub(crate) fn values(&self) -> impl Iterator<Item = f64> {
        // Otherwise rounding could miss the last value.
        let values = (0u32..).map(move |steps| tidied(self.first + f64::from(steps) * self.step));
        values.take_while(move |&value| value <= tidied(self.last))
    }

    /// One of the values, as the option takes it.
    pub(crate) fn text(&self, value: f64) -> String {
        format!("{value}{}", self.suffix)
    }
}

/// Lets a flag take a range, if it is one that can be swept.
pub(super) fn widen(arg: Arg) -> Arg {
    let Some(option) = Range::options().find(|&name| arg.get_long() == Some(name)) else {
        return arg;
    };
    let help = arg.get_help().map(ToString::to_string).unwrap_or_default();
    arg.value_name("A..B")
        .help(format!("{help}; a range such as A..B or A..B:STEP is swept"))
        .value_parser(move |text: &str| match text.contains("..") {
            true => Range::parse(option, text).map(drop),
            false => Ok(()),
        })
}
