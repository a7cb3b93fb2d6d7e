//! Clients by the squares that they lie in: `--cell-size` and `--candidates-every`.

use fl_core::{Client, Point};
use foldhash::HashMap;

use super::List;
use crate::columns::role;
use crate::formats::Origin;
use crate::join::places::Space;
use crate::join::reading::Reading;
use crate::{Error, Note};

impl List<'_> {
    /// The clients of each square as one, at their centre of weight and under the heaviest's name.
    /// Those with different limits, penalties or client columns stay apart.
    pub(in crate::join) fn in_cells(
        mut self,
        space: &Space,
        reading: &mut Reading,
    ) -> Result<Self, Error> {
        let origin = self.roster.map(|roster| roster.table.grid.origin);
        let is_summed = origin == Some(Origin::Raster { is_summed: true });
        let Some(side) = reading.request.cell_size.filter(|_| !is_summed) else { return Ok(self) };
        let square_of = space.squares(side, "--cell-size", reading)?;
        self.fill_in_summands()?;
        let (clients, points) = (self.clients(), self.points.as_deref().unwrap_or_default());
        let terms = |client: &Client| {
            [client.max_distance(), client.penalty()].map(|term| term.map(f64::to_bits))
        };
        let row = |client: usize| self.rows[client].map_or(0, |(_, row)| row);
        let kind = |at| Vec::from_iter(reading.own.columns.iter().map(|it| it.position(row(at))));
        let (heaviest, cells) =
            gather(&clients, |at| (square_of(points[at]), terms(&clients[at]), kind(at)));
        reading.own.squares =
            cells.iter().enumerate().map(|(at, &cell)| (row(at), row(heaviest[cell]))).collect();
        // The demand, the weight, and the moments of the weight about the heaviest.
        let mut sums = vec![[0.0; 4]; heaviest.len()];
        for ((client, at), &cell) in clients.iter().zip(points).zip(&cells) {
            let (weight, anchor) = (client.weight(), points[heaviest[cell]]);
            let own =
                [client.demand(), weight, weight * (at.x - anchor.x), weight * (at.y - anchor.y)];
            sums[cell] = [0, 1, 2, 3].map(|figure| sums[cell][figure] + own[figure]);
        }
        let mut merged = self.select(&heaviest);
        for (at, &[_, weight, east, north]) in
            merged.points.iter_mut().flatten().zip(&sums).filter(|cell| cell.1[1] > 0.0)
        {
            *at = Point::new(at.x + east / weight, at.y + north / weight);
        }
        for (own, values) in &mut merged.figures {
            if let Some(figure) = [role::DEMAND, role::WEIGHT].iter().position(|role| role == own) {
                *values = sums.iter().map(|sums| sums[figure]).collect();
            }
        }
        for (sums, amounts) in merged.demands.iter_mut().zip(&self.demands) {
            sums.fill(0.0);
            cells.iter().zip(amounts).for_each(|(&cell, amount)| sums[cell] += amount);
        }
        let (before, after) = (self.len(), merged.len());
        reading
            .notes
            .push(Note::remark(format!("the {before} clients are summed into {after} squares")));
        Ok(merged)
    }

    /// A site at each of these clients, or at the heaviest of each square.
    pub(in crate::join) fn as_candidates(
        &self,
        space: &Space,
        reading: &mut Reading,
    ) -> Result<Self, Error> {
        let Some(side) = reading.request.candidates_every else {
            reading.notes.push(Note::remark("there is a site at each client".into()));
            return Ok(self.as_sites().named_after(self));
        };
        let square_of = space.squares(side, "--candidates-every", reading)?;
        let points = self.points.as_deref().unwrap_or_default();
        let (heaviest, _) = gather(&self.clients(), |at| square_of(points[at]));
        let count = heaviest.len();
        reading.notes.push(Note::remark(format!(
            "there are {count} sites, each at the heaviest client of its square"
        )));
        Ok(self.select(&heaviest).as_sites().named_after(self))
    }

    /// A grid's cells are numbered, as existing sites often are, so the sites there say what they are.
    fn named_after(mut self, clients: &Self) -> Self {
        if clients.roster.is_some_and(|roster| roster.table.grid.lattice.is_some()) {
            self.ids.iter_mut().for_each(|id| *id = format!("cell-{id}").into());
        }
        self
    }
}

/// The heaviest client with each key, in the order in which the keys come, and each client's place
/// in that list.
fn gather<K: Eq + std::hash::Hash>(
    clients: &[Client],
    key: impl Fn(usize) -> K,
) -> (Vec<usize>, Vec<usize>) {
    let (mut known, mut heaviest) = (HashMap::default(), Vec::new());
    let place = |client: usize| {
        let place = *known.entry(key(client)).or_insert(heaviest.len());
        match heaviest.get_mut(place) {
            None => heaviest.push(client),
            Some(best) if clients[client].weight() > clients[*best].weight() => *best = client,
            Some(_) => {}
        }
        place
    };
    let places = (0..clients.len()).map(place).collect();
    (heaviest, places)
}
