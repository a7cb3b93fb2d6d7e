//! A plan as the JSON answer, or as a JSON list of sites.

use fl_core::{Assignment, Shipment};
use serde::Deserialize;
use serde_json::value::RawValue;

use super::{Found, Known};
use crate::answer::FORMAT;
use crate::columns::Side;
use crate::file::line_at;
use crate::{Error, json};

const WHAT: &str = "a plan";

#[derive(Deserialize, Default)]
#[serde(expecting = "an object with \"open\" or \"assignments\"")]
struct PlanFile<'a> {
    format: Option<f64>,
    status: Option<String>,
    #[serde(borrow)]
    open: Option<Vec<&'a RawValue>>,
    assignments: Option<Vec<Row<'a>>>,
    loads: Option<Vec<Load<'a>>>,
    open_suppliers: Option<Vec<&'a RawValue>>,
    shipments: Option<Vec<Shipped<'a>>>,
}

#[derive(Deserialize)]
#[serde(expecting = "an object with \"site\"")]
struct Load<'a> {
    #[serde(borrow)]
    site: &'a RawValue,
    size: Option<&'a RawValue>,
}

#[derive(Deserialize)]
#[serde(expecting = "an object with \"supplier\", \"site\" and \"amount\"")]
struct Shipped<'a> {
    #[serde(borrow)]
    supplier: &'a RawValue,
    site: &'a RawValue,
    amount: f64,
}

#[derive(Deserialize)]
#[serde(expecting = "an object with \"site\" and \"client\"")]
struct Row<'a> {
    #[serde(borrow)]
    site: &'a RawValue,
    client: &'a RawValue,
    share: Option<f64>,
    amount: Option<f64>,
}

pub(super) fn read(name: &str, text: &str, known: &Known) -> Result<Found, Error> {
    let file: PlanFile = match text.trim_start().starts_with('[') {
        true => PlanFile { open: Some(json::parse(name, text, WHAT)?), ..PlanFile::default() },
        false => json::parse(name, text, WHAT)?,
    };
    refuse_unusable(&file).map_err(|cause| Error::at(name, cause))?;
    let error_at = |value: &RawValue, cause: String| {
        let offset = value.get().as_ptr().addr() - text.as_ptr().addr();
        Error::at(format_args!("{name}, line {}", line_at(text, offset)), cause)
    };
    let position = |side, id: &RawValue| {
        known.position(side, &json::text_of(id)).map_err(|cause| error_at(id, cause))
    };
    let assignment = |row: &Row| {
        let (site, client) = (position(Side::Site, row.site)?, position(Side::Client, row.client)?);
        Ok(Assignment::new(site, client, known.share(client, row.share, row.amount)))
    };
    let assignments: Option<Vec<Assignment>> = file
        .assignments
        .map(|rows| rows.iter().map(assignment).collect::<Result<_, Error>>())
        .transpose()?;
    let lists_open = file.open.is_some();
    let open = match file.open {
        Some(ids) => {
            ids.into_iter().map(|id| position(Side::Site, id)).collect::<Result<_, _>>()?
        }
        None => assignments.iter().flatten().map(|assignment| assignment.site).collect(),
    };
    let mut found = Found { open, lists_open, assignments, ..Found::default() };
    for Load { site, size } in file.loads.into_iter().flatten() {
        let Some(size) = size else { continue };
        let given =
            found.sizes.give(known.problem, position(Side::Site, site)?, &json::text_of(size));
        given.map_err(|cause| error_at(size, cause))?;
    }
    // A plan that was made without suppliers may be tried with them, and the other way round.
    if let Some(rows) =
        file.shipments.filter(|rows| !rows.is_empty() && !known.problem.suppliers().is_empty())
    {
        let shipment = |row: &Shipped| {
            Ok(Shipment::new(
                position(Side::Supplier, row.supplier)?,
                position(Side::Site, row.site)?,
                row.amount,
            ))
        };
        found.shipments = Some(rows.iter().map(shipment).collect::<Result<_, Error>>()?);
        let open = file.open_suppliers.into_iter().flatten();
        found.open_suppliers =
            open.map(|id| position(Side::Supplier, id)).collect::<Result<_, _>>()?;
    }
    Ok(found)
}

fn refuse_unusable(file: &PlanFile) -> Result<(), String> {
    match (file.format, file.status.as_deref()) {
        (Some(format), _) if format != f64::from(FORMAT) => {
            Err(format!("the plan is in format {format}, and this version reads format {FORMAT}"))
        }
        (_, Some(status @ ("infeasible" | "unknown")))
            if file.open.as_ref().is_none_or(Vec::is_empty) =>
        {
            Err(format!("there is no plan in it: its status is {status}"))
        }
        _ if file.open.is_none() && file.assignments.is_none() => {
            Err("this is not a plan: it has neither \"open\" nor \"assignments\"".into())
        }
        _ => Ok(()),
    }
}
