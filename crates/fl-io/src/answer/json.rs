//! The JSON answer, streamed with one list item to a line.

use std::borrow::Cow;
use std::io::{self, Write};

use fl_core::{Assessment, Feature, Leg, MeanPlan, Problem};
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};
use serde_json::{Map, Value, json};

use super::rows::{FlowRow, When, ends};
use super::{Answer, FORMATS, access_json, has_sizes};

/// An answer's `costs`.
pub fn costs_json(found: &Assessment) -> Value {
    json!({
        "fixed": found.fixed_cost(),
        "service": found.service_cost(),
        "penalty": found.penalty_cost(),
        "handling": found.handling_cost(),
        "inbound": found.inbound_cost(),
        "opening": found.opening_cost(),
        "closing": found.closing_cost(),
        "transfer": found.transfer_cost(),
    })
}

/// An answer's `periods`, `futures` and `measures`, as far as the problem has them. Where sites
/// open and close in a problem without periods, `periods` has one that has no name.
pub fn horizon_json(problem: &Problem, found: Option<&Assessment>) -> Map<String, Value> {
    let mut fields = Map::new();
    let ids = |sites: &[usize]| Value::from_iter(sites.iter().map(|&site| problem.site_id(site)));
    let periods =
        found.into_iter().flat_map(Assessment::periods).enumerate().map(|(at, chosen)| {
            let mut period = json!({
                "period": problem.periods().get(at).map(|period| period.name()),
                "weight": problem.period_weight(at),
                "open": ids(&chosen.open),
                "opened": ids(&chosen.opened),
                "closed": ids(&chosen.closed),
                "objective": chosen.objective,
            });
            if has_sizes(problem) {
                period["sizes"] = chosen.open.iter().map(|&site| problem.size(site)).collect();
            }
            if problem.has(Feature::Suppliers) {
                let open = chosen.open_suppliers.iter();
                period["open_suppliers"] = open.map(|&at| problem.supplier_id(at)).collect();
            }
            period
        });
    if problem.has(Feature::Periods) || problem.has(Feature::Changes) || problem.has_current_sites()
    {
        fields.insert("periods".into(), periods.collect());
    }
    let futures =
        problem.futures().iter().zip(found.map_or(&[][..], Assessment::future_objectives));
    let futures = futures.enumerate().map(|(at, (future, objective))| {
        json!({ "future": future.name(), "probability": problem.probability(at), "objective": objective })
    });
    if problem.has(Feature::Futures) {
        fields.insert("futures".into(), futures.collect());
    }
    let measures = problem.measures().iter().zip(found.map_or(&[][..], Assessment::measures));
    if problem.has(Feature::Limits) {
        fields.insert("measures".into(), measures.map(|(it, &total)| (&*it.name, total)).collect());
    }
    fields
}

/// The rules that a given plan breaks.
pub fn violations_json(problem: &Problem, found: &Assessment) -> impl Iterator<Item = Value> {
    found.violations().iter().map(|fault| {
        let site = fault.site().map(|site| problem.site_id(site));
        let client = fault.client().map(|client| problem.client_id(client));
        json!({ "message": fault.to_string(), "site": site, "client": client })
    })
}

/// An answer's `mean_plan`.
pub fn mean_plan_json(MeanPlan { status, objective, reason, open }: &MeanPlan) -> Value {
    json!({ "status": status.name(), "objective": objective, "reason": reason, "open": open })
}

#[derive(Serialize)]
struct Load<'a> {
    site: Cow<'a, str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<&'a str>,
    /// Null for a site of one size, and left out where no site has a size.
    #[serde(skip_serializing_if = "Option::is_none")]
    size: Option<Option<&'a str>>,
    load: f64,
    #[serde(flatten)]
    when: When<'a>,
}

impl Serialize for FlowRow<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (mut fields, [from, to]) = (serializer.serialize_map(None)?, ends(self.leg));
        fields.serialize_entry(from, &self.start_id())?;
        fields.serialize_entry(to, &self.end_id())?;
        self.flow.share.iter().try_for_each(|share| fields.serialize_entry("share", share))?;
        fields.serialize_entry("amount", &self.flow.amount)?;
        fields.serialize_entry("cost", &self.flow.cost)?;
        for (heading, name) in When::of(self.problem, self.slice).names() {
            name.iter().try_for_each(|name| fields.serialize_entry(heading, name))?;
        }
        fields.end()
    }
}

#[derive(Serialize)]
struct Unserved<'a> {
    client: Cow<'a, str>,
    share: f64,
    amount: f64,
    #[serde(flatten)]
    when: When<'a>,
}

pub(super) fn write(answer: &Answer, out: &mut dyn Write) -> io::Result<()> {
    let Answer { problem, outcome, method, seconds, .. } = *answer;
    let found = answer.assessment();
    let has_lanes = problem.has_leg(Leg::Transfer) || problem.has_leg(Leg::Direct);
    write!(out, "{{\n  \"format\": {}", FORMATS[usize::from(problem.is_sliced() || has_lanes)])?;
    answer.name.map_or(Ok(()), |name| field(out, "name", name))?;
    field(out, "status", outcome.status().name())?;
    field(out, "stopped_by", outcome.stopped_by().name())?;
    field(out, "method", method)?;
    if let Some(reason) = outcome.infeasibility() {
        field(out, "reason", reason.to_string())?;
    }
    if let Some(found) = found.filter(|found| !found.is_feasible()) {
        list(out, "violations", violations_json(problem, found))?;
    }
    field(out, "objective", found.map(Assessment::objective))?;
    field(out, "bound", outcome.bound())?;
    field(out, "gap", outcome.gap())?;
    field(out, "seconds", seconds)?;
    field(out, "warnings", answer.warnings().collect::<Vec<_>>())?;
    field(out, "costs", found.map(costs_json))?;
    field(out, "access", answer.access().as_deref().map(access_json))?;
    if let Some(share) = found.and_then(|found| found.service_share()) {
        field(out, "service_share", share)?;
    }

    let last = found.and_then(|found| found.periods().last());
    let open = last.into_iter().flat_map(|last| &last.open);
    field(out, "open", Vec::from_iter(open.map(|&site| problem.site_id(site))))?;
    if answer.new_sites.is_some() {
        list(out, "locations", answer.locations().into_iter())?;
    }
    for (name, value) in
        horizon_json(problem, found).into_iter().chain(super::fairness::fields(answer))
    {
        match value {
            Value::Array(items) => list(out, &name, items.iter())?,
            value => field(out, &name, value)?,
        }
    }
    answer.mean_plan.map_or(Ok(()), |plan| field(out, "mean_plan", mean_plan_json(plan)))?;
    let has_sizes = has_sizes(problem);
    let loads = answer.loads().map(|row| Load {
        site: problem.site_id(row.site),
        name: problem.site_name(row.site),
        size: has_sizes.then(|| problem.size(row.site)),
        load: row.load,
        when: When::of(problem, row.slice),
    });
    list(out, "loads", loads)?;
    if answer.lists_clients {
        list(out, "assignments", answer.flows(Leg::Outbound))?;
        let unserved = answer.unserved().map(|row| Unserved {
            client: problem.client_id(row.client),
            share: row.share,
            amount: row.amount,
            when: When::of(problem, row.slice),
        });
        list(out, "unserved", unserved)?;
        list(out, "direct", answer.flows(Leg::Direct))?;
    }
    let suppliers = last.into_iter().flat_map(|last| &last.open_suppliers);
    field(out, "open_suppliers", Vec::from_iter(suppliers.map(|&at| problem.supplier_id(at))))?;
    list(out, "shipments", answer.flows(Leg::Inbound))?;
    list(out, "transfers", answer.flows(Leg::Transfer))?;
    out.write_all(b"\n}\n")
}

fn field(out: &mut dyn Write, name: &str, value: impl Serialize) -> io::Result<()> {
    write!(out, ",\n  \"{name}\": ")?;
    Ok(serde_json::to_writer(out, &value)?)
}

/// Writes a further field of an object that is already begun.
pub(super) fn list(
    out: &mut dyn Write,
    name: &str,
    items: impl Iterator<Item = impl Serialize>,
) -> io::Result<()> {
    write!(out, ",\n  \"{name}\": [")?;
    let mut line = Vec::new();
    for (position, item) in items.enumerate() {
        line.clear();
        line.extend_from_slice(if position == 0 { b"\n    " } else { b",\n    " });
        serde_json::to_writer(&mut line, &item)?;
        out.write_all(&line)?;
    }
    out.write_all(if line.is_empty() { b"]" } else { b"\n  ]" })
}
