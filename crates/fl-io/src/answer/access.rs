//! A plan's access as JSON, and as a table with a row for everyone and for each district.

use std::rc::Rc;

use fl_core::{Access, Band, District};
use serde_json::{Value, json};

use super::ACCESS_COLUMNS;
use crate::number::Exact;
use crate::sheet::{Entry, Sheet};

/// An answer's `access`.
pub fn access_json(access: &Access) -> Value {
    let mut fields = Value::from_iter(access.figures());
    if access.past_nearest > 0.0 {
        fields["past_nearest"] = access.past_nearest.into();
    }
    if !access.bands.is_empty() {
        let band = |&Band { within, share }| json!({ "within": within, "share": share });
        fields["bands"] = access.bands.iter().map(band).collect();
    }
    if !access.by.is_empty() {
        let district = |District { column, value, access }: &District| {
            let value = Some(value).filter(|value| !value.is_empty());
            let mut fields = json!({ "column": column, "value": value, "weight": access.weight });
            if let (Value::Object(fields), Value::Object(more)) = (&mut fields, access_json(access))
            {
                fields.extend(more);
            }
            fields
        };
        fields["by"] = access.by.iter().map(district).collect();
    }
    fields
}

impl<'a> Sheet<'a> {
    /// Adds a column `within_D` for each band that any of the rows' `accesses` has.
    pub fn with_bands(self, accesses: Vec<Option<&'a Access>>) -> Self {
        let limits = Access::band_limits(accesses.iter().flatten().copied());
        let accesses: Rc<[_]> = accesses.into();
        limits.into_iter().fold(self, |sheet, limit| {
            let accesses = Rc::clone(&accesses);
            sheet.column(format!("within_{}", Exact(limit)), move |row| {
                accesses[row]?.share_within(limit)
            })
        })
    }

    /// The sheet `access`, if bands or districts were asked for. Where there are several `plans`,
    /// each has its entry in a first column of this `heading`.
    pub fn of_access(
        heading: Option<&str>,
        plans: impl IntoIterator<Item = (Entry<'a>, &'a Access)>,
    ) -> Option<Self> {
        let mut rows = Vec::new();
        for (key, all) in plans.into_iter().filter(|(_, it)| it.bands.len() + it.by.len() > 0) {
            rows.push((key.clone(), None, all));
            rows.extend(all.by.iter().map(|it| (key.clone(), Some(it), &it.access)));
        }
        let accesses = Vec::from_iter(rows.iter().map(|row| Some(row.2)));
        let rows: Rc<[_]> = Some(rows).filter(|rows| !rows.is_empty())?.into();
        let column = |entry: fn(&(Entry<'a>, Option<&'a District>, &'a Access)) -> Entry<'a>| {
            let rows = Rc::clone(&rows);
            move |row: usize| entry(&rows[row])
        };
        let sheet = Self::new("access", rows.len())
            .column_if(heading.is_some(), heading.unwrap_or_default(), column(|row| row.0.clone()))
            .column("column", column(|row| row.1.map(|it| &*it.column).into()))
            .column("value", column(|row| row.1.map(|it| &*it.value).into()))
            .column("weight", column(|row| row.2.weight.into()));
        let sheet = ACCESS_COLUMNS.into_iter().enumerate().fold(sheet, |sheet, (at, heading)| {
            let rows = Rc::clone(&rows);
            sheet.column(heading, move |row| rows[row].2.figures()[at].1)
        });
        let sheet = sheet.column("weight_past_nearest", column(|row| row.2.past_nearest.into()));
        Some(sheet.with_bands(accesses))
    }
}
