//! Rows that share an id, such as a customer's order lines, as one client.

use fl_core::Point;

use super::List;
use crate::columns::{Distinct, Side, role};
use crate::error::quoted;
use crate::geometry::is_placed;
use crate::join::reading::Reading;
use crate::{Error, Note};

impl List<'_> {
    pub(in crate::join) fn with_repeats_summed(
        mut self,
        reading: &mut Reading,
    ) -> Result<Self, Error> {
        let Some(roster) =
            self.roster.filter(|roster| roster.may_repeat && self.side == Side::Client)
        else {
            return Ok(self);
        };
        let Distinct { first_rows, positions } = Distinct::of(self.ids.iter().map(|id| &**id));
        let (name, rows, clients) = (roster.name(), self.len(), first_rows.len());
        if roster.is_sliced() {
            self.refuse_two_spellings(&first_rows)?;
        }
        let text = match clients == rows {
            true => format!("{name}: no id is repeated"),
            false => format!("{name}: the {rows} rows are summed into {clients} clients"),
        };
        reading.notes.extend((!roster.is_sliced()).then(|| Note::remark(text)));
        if clients == rows {
            return Ok(self);
        }
        self.fill_in_summands()?;
        let mut merged = self.select(&first_rows);
        let later = positions.iter().map(|&client| client as usize).enumerate();
        for (row, client) in later.filter(|&(row, client)| row != first_rows[client]) {
            merged.absorb(client, &self, row).map_err(|what| {
                let (id, first) = (quoted(&self.ids[row]), roster.table.label(first_rows[client]));
                self.error(row, format!("the client {id} has another {what} than in {first}"))
            })?;
        }
        Ok(merged)
    }

    /// Gives each row the demand and the weight that it would have as a client of its own.
    pub(super) fn fill_in_summands(&mut self) -> Result<(), Error> {
        let clients = self.clients();
        // A sum would hide it from the model's own check.
        if let Some(row) =
            clients.iter().position(|client| client.demand() < 0.0 || client.weight() < 0.0)
        {
            return Err(self.error(row, "the demand or the weight is negative".into()));
        }
        self.figures.retain(|(own, _)| ![role::DEMAND, role::WEIGHT].contains(own));
        self.figures.push((role::DEMAND, clients.iter().map(|client| client.demand()).collect()));
        self.figures.push((role::WEIGHT, clients.iter().map(|client| client.weight()).collect()));
        Ok(())
    }

    /// Adds a row of `rows` to a client, or says what they disagree on.
    fn absorb(&mut self, client: usize, rows: &Self, row: usize) -> Result<(), &'static str> {
        for ((role, kept), (_, values)) in self.figures.iter_mut().zip(&rows.figures) {
            match (&mut kept[client], values[row]) {
                (kept, value) if [role::DEMAND, role::WEIGHT].contains(role) => *kept += value,
                (kept, value) if kept.is_nan() => *kept = value,
                (kept, value) if *kept != value && !value.is_nan() => return Err(role.name),
                _ => {}
            }
        }
        if let (Some(kept), Some(points)) = (&mut self.points, &rows.points) {
            let (kept, point): (&mut Point, Point) = (&mut kept[client], points[row]);
            if !is_placed(*kept) {
                *kept = point;
            } else if is_placed(point) && *kept != point {
                return Err("place");
            }
        }
        Ok(())
    }
}
