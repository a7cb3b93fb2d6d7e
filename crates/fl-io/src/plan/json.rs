//! A plan as the JSON answer, or as a JSON list of sites.

use fl_core::Leg;
use serde::Deserialize;
use serde_json::value::RawValue;

use super::known::When;
use super::{Found, Known};
use crate::answer::{FORMATS, ends};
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
    periods: Option<Vec<Period<'a>>>,
    loads: Option<Vec<Row<'a>>>,
    open_suppliers: Option<Vec<&'a RawValue>>,
    assignments: Option<Vec<Row<'a>>>,
    direct: Option<Vec<Row<'a>>>,
    shipments: Option<Vec<Row<'a>>>,
    transfers: Option<Vec<Row<'a>>>,
}

#[derive(Deserialize)]
#[serde(expecting = "an object with \"period\" and \"open\"")]
struct Period<'a> {
    #[serde(borrow)]
    period: Option<&'a RawValue>,
    open: Vec<&'a RawValue>,
    sizes: Option<Vec<&'a RawValue>>,
    open_suppliers: Option<Vec<&'a RawValue>>,
}

/// A load or a flow.
#[derive(Deserialize)]
#[serde(expecting = "an object such as one with \"site\" and \"client\"")]
struct Row<'a> {
    #[serde(borrow)]
    site: Option<&'a RawValue>,
    client: Option<&'a RawValue>,
    supplier: Option<&'a RawValue>,
    from: Option<&'a RawValue>,
    to: Option<&'a RawValue>,
    size: Option<&'a RawValue>,
    share: Option<f64>,
    amount: Option<f64>,
    period: Option<&'a RawValue>,
    future: Option<&'a RawValue>,
    product: Option<&'a RawValue>,
}

struct Reader<'a, 'k> {
    name: &'a str,
    text: &'a str,
    known: &'a Known<'k>,
    found: Found<'k>,
}

pub(super) fn read<'k>(name: &str, text: &str, known: &Known<'k>) -> Result<Found<'k>, Error> {
    let file: PlanFile = match text.trim_start().starts_with('[') {
        true => PlanFile { open: Some(json::parse(name, text, WHAT)?), ..PlanFile::default() },
        false => json::parse(name, text, WHAT)?,
    };
    refuse_unusable(&file).map_err(|cause| Error::at(name, cause))?;
    let found = Found::new(known.problem, file.assignments.is_some());
    let mut reader = Reader { name, text, known, found };
    reader.choices(&file)?;
    if file.assignments.is_some() {
        reader.flows(&file)?;
    }
    Ok(reader.found)
}

impl Reader<'_, '_> {
    fn error_at(&self, value: &RawValue, cause: String) -> Error {
        let offset = value.get().as_ptr().addr() - self.text.as_ptr().addr();
        Error::at(format_args!("{}, line {}", self.name, line_at(self.text, offset)), cause)
    }

    fn position(&self, side: Side, id: &RawValue) -> Result<usize, Error> {
        self.known.position(side, &json::text_of(id)).map_err(|cause| self.error_at(id, cause))
    }

    fn when(&self, names: [Option<&RawValue>; 3]) -> Result<When, Error> {
        let Some(first) = names.iter().flatten().next() else { return Ok([None; 3]) };
        let texts = names.map(|name| name.map(json::text_of).unwrap_or_default());
        let when = self.known.when(texts.each_ref().map(|text| &**text));
        when.map_err(|cause| self.error_at(first, cause))
    }

    /// The open sites, their sizes and the open suppliers.
    fn choices(&mut self, file: &PlanFile) -> Result<(), Error> {
        let mut periods = Vec::new();
        for Period { period, open, sizes, open_suppliers } in file.periods.iter().flatten() {
            let [period, ..] = self.when([*period, None, None])?;
            if periods.contains(&period) {
                return Err(Error::at(
                    self.name,
                    "each of \"periods\" needs a \"period\" of its own",
                ));
            }
            periods.push(period);
            self.open(period, open, open_suppliers.as_deref())?;
            for (site, size) in open.iter().zip(sizes.iter().flatten()) {
                self.give_size(period, site, size)?;
            }
        }
        self.known.has_every_period(&periods).map_err(|cause| Error::at(self.name, cause))?;
        if periods.is_empty() {
            self.open(
                None,
                file.open.as_deref().unwrap_or_default(),
                file.open_suppliers.as_deref(),
            )?;
        }
        self.found.lists_open = file.open.is_some() || !periods.is_empty();
        for row in file.loads.iter().flatten() {
            let Some((site, size)) = row.site.zip(row.size) else { continue };
            self.give_size(self.when([row.period, None, None])?[0], site, size)?;
        }
        Ok(())
    }

    fn open(
        &mut self,
        period: Option<usize>,
        sites: &[&RawValue],
        suppliers: Option<&[&RawValue]>,
    ) -> Result<(), Error> {
        for id in sites {
            self.found.open(period, self.position(Side::Site, id)?);
        }
        for id in suppliers.filter(|_| self.has_suppliers()).unwrap_or_default() {
            self.found.open_supplier(period, self.position(Side::Supplier, id)?);
        }
        Ok(())
    }

    fn give_size(
        &mut self,
        period: Option<usize>,
        site: &RawValue,
        size: &RawValue,
    ) -> Result<(), Error> {
        let given =
            self.found.give_size(period, self.position(Side::Site, site)?, &json::text_of(size));
        given.map_err(|cause| self.error_at(size, cause))
    }

    /// A plan that was made without suppliers may be tried with them, and the other way round.
    fn has_suppliers(&self) -> bool {
        !self.known.problem.suppliers().is_empty()
    }

    fn flows(&mut self, file: &PlanFile) -> Result<(), Error> {
        let [assignments, direct, shipments, transfers] =
            [&file.assignments, &file.direct, &file.shipments, &file.transfers]
                .map(|rows| rows.as_deref().unwrap_or_default());
        let shipments = if self.has_suppliers() { shipments } else { &[] };
        assignments.iter().try_for_each(|row| self.flow(Leg::Outbound, row))?;
        direct.iter().try_for_each(|row| self.flow(Leg::Direct, row))?;
        // Shares suit any demand, but amounts that were found for another do not.
        let is_of_one_slice = |row: &Row| {
            self.known
                .left_open([row.period, row.future, row.product].map(|it| it.is_some()))
                .is_none()
        };
        let is_stated = match self.has_suppliers() {
            true => !shipments.is_empty() || (file.direct.is_some() && self.found.has_no_loads()),
            false => file.transfers.is_some(),
        };
        self.found.has_shipments =
            is_stated && shipments.iter().chain(transfers).all(is_of_one_slice);
        if self.found.has_shipments {
            shipments.iter().try_for_each(|row| self.flow(Leg::Inbound, row))?;
            transfers.iter().try_for_each(|row| self.flow(Leg::Transfer, row))?;
        }
        Ok(())
    }

    fn flow(&mut self, leg: Leg, row: &Row) -> Result<(), Error> {
        let ids = match leg {
            Leg::Outbound => [row.site, row.client],
            Leg::Inbound => [row.supplier, row.site],
            Leg::Transfer => [row.from, row.to],
            Leg::Direct => [row.supplier, row.client],
        };
        let lacks = |field: &str| {
            let cause = format!("this is not {WHAT}: missing field `{field}`");
            match ids.into_iter().flatten().next() {
                Some(id) => self.error_at(id, cause),
                None => Error::at(self.name, cause),
            }
        };
        let id = |end: usize| ids[end].ok_or_else(|| lacks(ends(leg)[end]));
        let (start, end) = (id(0)?, id(1)?);
        let from =
            self.position(if leg.is_from_supplier() { Side::Supplier } else { Side::Site }, start)?;
        let to = self.position(if leg.is_to_client() { Side::Client } else { Side::Site }, end)?;
        let when = self.when([row.period, row.future, row.product])?;
        let quantity = match leg.is_to_client() {
            true => self
                .known
                .share(when, to, row.share, row.amount)
                .map_err(|cause| self.error_at(end, cause))?,
            false => row.amount.ok_or_else(|| lacks("amount"))?,
        };
        if !self.found.lists_open && !leg.is_from_supplier() {
            self.found.open(when[0], from);
        }
        self.found.add(when, leg, (from, to), quantity);
        Ok(())
    }
}

fn refuse_unusable(file: &PlanFile) -> Result<(), String> {
    match (file.format, file.status.as_deref()) {
        (Some(format), _) if !FORMATS.map(f64::from).contains(&format) => {
            let [first, last] = FORMATS;
            Err(format!(
                "the plan is in format {format}, and this version reads formats {first} and {last}"
            ))
        }
        (_, Some(status @ ("infeasible" | "unknown")))
            if file.open.as_ref().is_none_or(Vec::is_empty) =>
        {
            Err(format!("there is no plan in it: its status is {status}"))
        }
        _ if file.open.is_none() && file.periods.is_none() && file.assignments.is_none() => {
            Err("this is not a plan: it has neither \"open\" nor \"assignments\"".into())
        }
        _ => Ok(()),
    }
}
