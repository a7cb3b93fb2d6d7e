//! What the live page can ask for. Nothing here names a file.

use fl_core::Point;
use fl_report::Mark;
use serde::Deserialize;

use super::controls::{FIELDS, marks};
use crate::error::Error;
use crate::options::{Candidate, Definition, Kind, Options, Value};
use crate::study::Prepared;

/// One change. As JSON it is `{"do": "require", "id": "Getafe"}`, and so on.
#[derive(Debug, Clone, PartialEq, Deserialize)]
#[serde(tag = "do", rename_all = "lowercase", deny_unknown_fields)]
#[allow(missing_docs, reason = "each variant's line explains its fields")]
pub enum Change {
    /// Sets a count, the budget, the distance limit, the service level or the demand factor, by
    /// its option's name. An empty value takes it away.
    Set { name: String, value: String },
    /// Requires a site.
    Require { id: String },
    /// Forbids a site.
    Forbid { id: String },
    /// Takes back `Require` or `Forbid`.
    Free { id: String },
    /// Adds a candidate, where `x` is the longitude on a globe. A figure that is not given is the
    /// nearest site's.
    Add { x: f64, y: f64, fixed_cost: Option<String>, capacity: Option<String> },
    /// Takes back `Add`.
    Remove { id: String },
    /// Asks for the best plan, in place of a given one.
    Optimise,
    /// Goes back to how things stood before the last change.
    Undo,
    /// Adds what is shown to the study's scenarios. An empty name gets a number.
    Keep { name: String },
    /// Goes to one of the study's scenarios.
    Show { name: String },
    /// Takes a scenario out of the study, unless it is the baseline.
    Drop { name: String },
}

/// Makes a scenario's own options anew, from those that it has and those that all share.
pub(super) struct Editor<'a> {
    pub(super) shared: &'a Options,
    pub(super) current: &'a Prepared,
}

impl Editor<'_> {
    pub(super) fn set(&self, name: &str, value: &str) -> Result<Options, Error> {
        if !FIELDS.iter().any(|field| field.name == name) {
            return Err(Error::Usage(format!("{name:?} cannot be changed from the page")));
        }
        // A given plan is priced under new conditions, but a count asks for another plan.
        let is_count = Definition::named(name)?.kind() == Kind::Count;
        let own = if is_count { self.optimised()? } else { self.current.own.clone() };
        // What is no plain figure, such as 15min, is left to the option's own parser.
        // So is a count for each period, whose commas are no decimal marks.
        let is_list = ["open", "add"].contains(&name) && value.contains(',');
        let figure = self.current.job.input.read_figure(name, value).ok().filter(|_| !is_list);
        let value = (!value.is_empty()).then(|| figure.map_or(value.into(), Value::from));
        self.with(own, name, value)
    }

    /// Leaves site `id` with the decision that `mark` makes of it, or with none.
    pub(super) fn decide(
        &self,
        id: &str,
        mark: Option<fn(String) -> Mark>,
    ) -> Result<Options, Error> {
        let mut marks = marks(&self.current.job);
        marks.retain(|old| !matches!(old, Mark::Required(of) | Mark::Forbidden(of) if of == id));
        marks.extend(mark.map(|mark| mark(id.into())));
        let (mut required, mut forbidden) = (Vec::new(), Vec::new());
        for mark in marks {
            match mark {
                Mark::Required(id) => required.push(id),
                Mark::Forbidden(id) => forbidden.push(id),
                Mark::Added(_) => {}
            }
        }
        let own = self.with(self.optimised()?, "require", listed(required))?;
        self.with(own, "forbid", listed(forbidden))
    }

    /// `number` makes an id that no other scenario has given to another place.
    pub(super) fn add(
        &self,
        number: usize,
        point: Point,
        figures: [(&str, &Option<String>); 2],
    ) -> Result<Options, Error> {
        let places = self.current.job.problem.locations();
        let places = places.ok_or(Error::usage("there is no map to put a candidate on"))?;
        // No click is truer than this, and the study file stays readable.
        let tidy = |value: f64| format!("{value:.6e}").parse().unwrap_or(value);
        let point =
            if places.is_geographic { Point::new(tidy(point.x), tidy(point.y)) } else { point };
        let mut text =
            Candidate::new(candidate_id(number), point, places.is_geographic).to_string();
        for (name, typed) in figures {
            if let Some(typed) = typed {
                text += &format!(",{name}={}", self.current.job.input.read_figure(name, typed)?);
            }
        }
        let known = self.candidates().iter().map(ToString::to_string);
        self.with(self.optimised()?, "candidate", listed(known.chain([text]).collect()))
    }

    pub(super) fn remove(&self, id: &str) -> Result<Options, Error> {
        let kept = self.candidates().iter().filter(|candidate| candidate.id != id);
        let kept = listed(kept.map(ToString::to_string).collect());
        self.with(self.decide(id, None)?, "candidate", kept)
    }

    fn candidates(&self) -> &[Candidate] {
        &self.current.job.settings.candidates.candidate
    }

    /// The same scenario with the best plan, where it had a given one.
    pub(super) fn optimised(&self) -> Result<Options, Error> {
        self.with(self.current.own.clone(), "plan", None)
    }

    /// Says no more in `own` than it takes for the option to come out as `value`.
    fn with(&self, own: Options, name: &str, value: Option<Value>) -> Result<Options, Error> {
        let own = own.without(name);
        match value {
            _ if self.shared.overlaid(&own).get(name) == value.as_ref() => Ok(own),
            value => Ok(own.overlaid(&Options::default().with(name, value.unwrap_or(Value::Off))?)),
        }
    }
}

pub(super) fn candidate_id(number: usize) -> String {
    format!("Candidate {number}")
}

fn listed(items: Vec<String>) -> Option<Value> {
    (!items.is_empty()).then(|| items.into())
}
