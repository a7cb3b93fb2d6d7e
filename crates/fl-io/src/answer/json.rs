//! The JSON answer, streamed with one list item to a line.

use std::borrow::Cow;
use std::io::{self, Write};

use fl_core::{Assessment, Plan, Shipment};
use serde::Serialize;
use serde_json::{Value, json};

use super::{Answer, AssignmentRow, FORMAT, UnservedRow, access_json, has_sizes};

/// An answer's `costs`.
pub fn costs_json(found: &Assessment) -> Value {
    json!({
        "fixed": found.fixed_cost(),
        "service": found.service_cost(),
        "penalty": found.penalty_cost(),
        "handling": found.handling_cost(),
        "inbound": found.inbound_cost(),
    })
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
}

#[derive(Serialize)]
pub(super) struct Served<'a> {
    site: Cow<'a, str>,
    client: Cow<'a, str>,
    share: f64,
    amount: f64,
    cost: f64,
}

impl<'a> Served<'a> {
    pub(super) fn new(answer: &Answer<'a>, row: &AssignmentRow) -> Self {
        let &AssignmentRow { site, client, share, amount, cost, .. } = row;
        let (site, client) = (answer.problem.site_id(site), answer.problem.client_id(client));
        Self { site, client, share, amount, cost }
    }
}

#[derive(Serialize)]
pub(super) struct Shipped<'a> {
    supplier: Cow<'a, str>,
    site: Cow<'a, str>,
    amount: f64,
    cost: f64,
}

impl<'a> Shipped<'a> {
    pub(super) fn new(answer: &Answer<'a>, shipment: Shipment, cost: f64) -> Self {
        let Shipment { supplier, site, amount, .. } = shipment;
        let (supplier, site) = (answer.problem.supplier_id(supplier), answer.problem.site_id(site));
        Self { supplier, site, amount, cost: cost + 0.0 }
    }
}

#[derive(Serialize)]
struct Unserved<'a> {
    client: Cow<'a, str>,
    share: f64,
    amount: f64,
}

pub(super) fn write(answer: &Answer, out: &mut dyn Write) -> io::Result<()> {
    let Answer { problem, outcome, method, seconds, .. } = *answer;
    write!(out, "{{\n  \"format\": {FORMAT}")?;
    answer.name.map_or(Ok(()), |name| field(out, "name", name))?;
    field(out, "status", outcome.status().name())?;
    field(out, "stopped_by", outcome.stopped_by().name())?;
    field(out, "method", method)?;
    if let Some(reason) = outcome.infeasibility() {
        field(out, "reason", reason.to_string())?;
    }
    field(out, "objective", outcome.objective())?;
    field(out, "bound", outcome.bound())?;
    field(out, "gap", outcome.gap())?;
    field(out, "seconds", seconds)?;
    field(out, "warnings", answer.warnings().collect::<Vec<_>>())?;
    field(out, "costs", outcome.assessment().map(costs_json))?;
    field(out, "access", answer.access().as_deref().map(access_json))?;
    if let Some(share) = outcome.assessment().and_then(|found| found.service_share()) {
        field(out, "service_share", share)?;
    }

    let open = || answer.sites().filter(|row| row.is_open);
    field(out, "open", open().map(|row| problem.site_id(row.site)).collect::<Vec<_>>())?;
    if answer.new_sites.is_some() {
        list(out, "locations", answer.locations().into_iter())?;
    }
    let has_sizes = has_sizes(problem);
    list(
        out,
        "loads",
        open().map(|row| Load {
            site: problem.site_id(row.site),
            name: problem.site_name(row.site),
            size: has_sizes.then(|| problem.size(row.site)),
            load: row.load,
        }),
    )?;
    if answer.lists_clients {
        list(out, "assignments", answer.assignments().map(|row| Served::new(answer, &row)))?;
        let unserved = answer.unserved().map(|UnservedRow { client, share, amount }| Unserved {
            client: problem.client_id(client),
            share,
            amount,
        });
        list(out, "unserved", unserved)?;
    }
    let suppliers = outcome.plan().map_or(&[][..], Plan::open_suppliers).iter();
    field(out, "open_suppliers", Vec::from_iter(suppliers.map(|&at| problem.supplier_id(at))))?;
    let shipments = answer.shipments().map(|(shipment, cost)| Shipped::new(answer, shipment, cost));
    list(out, "shipments", shipments)?;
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
