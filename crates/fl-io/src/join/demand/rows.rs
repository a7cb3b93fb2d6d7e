//! The rows of demand, and their sums for each slice and client.

use std::borrow::Cow;
use std::ops::Range;

use super::names::ALL;
use super::terms::Terms;
use crate::columns::{Distinct, Stated, Table, role};
use crate::error::{listed, quoted};
use crate::join::list::List;
use crate::join::matching::unknown;
use crate::join::reading::Reading;
use crate::{Error, limits};

pub(super) struct Rows<'a> {
    pub(super) table: &'a Table,
    /// The id of each of the `clients`.
    pub(super) ids: Vec<Cow<'a, str>>,
    pub(super) clients: Distinct,
    /// Each row's period, future and product. Empty where the table has no such column.
    pub(super) positions: [Vec<u32>; 3],
    /// The one column of amounts, or each with its period.
    pub(super) amounts: Vec<(Option<u32>, Vec<f64>)>,
    pub(super) stated: Option<Stated>,
}

impl Rows<'_> {
    /// Whether the demand differs by period, future or product.
    pub(super) fn is_sliced(&self) -> bool {
        self.positions.iter().any(|it| !it.is_empty()) || self.amounts[0].0.is_some()
    }

    /// The periods, futures and products that a row holds for.
    fn spans(&self, row: usize, period: Option<u32>, counts: [usize; 3]) -> [Range<usize>; 3] {
        [0, 1, 2].map(|axis| {
            let own = period.filter(|_| axis == 0).or(self.positions[axis].get(row).copied());
            own.filter(|&at| at != ALL).map_or(0..counts[axis], |at| at as usize..at as usize + 1)
        })
    }

    /// The amounts by slice, and then by the position in `list`.
    pub(super) fn sums(
        &self,
        terms: &[Terms; 3],
        list: &List,
        reading: &mut Reading,
    ) -> Result<Vec<Vec<f64>>, Error> {
        let (name, is_sliced) = (&self.table.grid.name, self.is_sliced());
        let counts = terms.each_ref().map(|it| if is_sliced { it.names.len().max(1) } else { 1 });
        let slices = counts.into_iter().fold(1, usize::saturating_mul);
        limits::within(name, slices, limits::SLICES, "periods × futures × products")?;
        let cells = slices.saturating_mul(list.len());
        let unit = "demands, with one for each client, period, future and product";
        limits::within(name, cells, limits::CELLS, unit)?;
        let members = self.members(list, reading)?;
        // NaN marks a cell that no row has given yet.
        let mut sums = vec![vec![f64::NAN; list.len()]; slices];
        let mut written = 0;
        for (period, amounts) in &self.amounts {
            for (row, (&client, &amount)) in self.clients.positions.iter().zip(amounts).enumerate()
            {
                let [periods, futures, products] = self.spans(row, *period, counts);
                let cases =
                    periods.flat_map(|at| futures.clone().map(move |it| at * counts[1] + it));
                for case in cases {
                    let sum =
                        &mut sums[case * counts[2] + products.start][members[client as usize]];
                    if !sum.is_nan() && !reading.request.sum_repeated {
                        return Err(self.repeat(row, &members, counts));
                    }
                    (*sum, written) = (sum.max(0.0) + amount.max(0.0), written + 1);
                }
                limits::within(name, written, limits::CELLS, unit)?;
            }
        }
        sums.iter_mut().flatten().for_each(|sum| *sum = sum.max(0.0));
        Ok(sums)
    }

    /// The position in `list` of each of the clients.
    fn members(&self, list: &List, reading: &mut Reading) -> Result<Vec<usize>, Error> {
        if self.ids == list.ids {
            return Ok((0..list.len()).collect());
        }
        let (index, mut has_row) = (list.index(), vec![false; list.len()]);
        let member = |(id, &row): (&Cow<str>, &usize)| {
            index.get(id).ok_or_else(|| self.table.error(row, unknown(id, list, &index)))
        };
        let members: Vec<usize> =
            self.ids.iter().zip(&self.clients.first_rows).map(member).collect::<Result<_, _>>()?;
        members.iter().for_each(|&member| has_row[member] = true);
        if has_row.contains(&false) {
            let absent = list.ids.iter().zip(has_row).filter(|it| !it.1).map(|it| it.0);
            let (name, absent) = (&self.table.grid.name, listed(absent, 5));
            reading.warn(format!(
                "{name}: there is no row, and so no demand, for the client {absent}"
            ));
        }
        Ok(members)
    }

    #[cold]
    fn repeat(&self, row: usize, members: &[usize], counts: [usize; 3]) -> Error {
        let client = |row: usize| self.clients.positions[row] as usize;
        let overlaps = |&other: &usize| {
            let both =
                self.spans(row, None, counts).into_iter().zip(self.spans(other, None, counts));
            members[client(other)] == members[client(row)]
                && both.into_iter().all(|(own, its)| own.start < its.end && its.start < own.end)
        };
        let label = self.table.label((0..row).find(overlaps).unwrap_or(0));
        let axes = [role::PERIOD, role::FUTURE, role::PRODUCT].into_iter().zip(&self.positions);
        let same = Vec::from_iter(axes.filter(|it| !it.1.is_empty()).map(|it| it.0.name));
        let (same, remedy) = match &same[..] {
            [] => (
                String::new(),
                "; if a period, future or product tells them apart, head its column so",
            ),
            _ => (format!(" for the same {}", same.join(" and ")), ""),
        };
        let id = quoted(&self.ids[client(row)]);
        self.table.error(
            row,
            format_args!(
                "the client {id} has a demand{same} in {label} too{remedy}; if such rows add up, \
                 give --sum-repeated"
            ),
        )
    }
}
