//! A cost of opening that stands alone, in a problem of one period, is the fixed cost.

use super::{Roster, status, unkept};
use crate::Error;
use crate::columns::role::{CLOSING_COST, FIXED_COST, OPENING_COST};
use crate::columns::{Role, Side};
use crate::join::pairs::Pairs;

impl Roster<'_> {
    /// Whether a column has the role, for the row or for one of its sizes.
    pub(super) fn has(&self, role: &Role) -> bool {
        self.columns.get(role).is_some() || self.parts.iter().any(|part| part.0.whole() == *role)
    }

    fn tells_opening_apart(&self) -> bool {
        (self.has(&FIXED_COST) && self.has(&OPENING_COST))
            || self.has(&CLOSING_COST)
            || (self.side == Side::Site && !self.are_required && status::has_current(&self.columns))
    }

    fn take_opening_as_fixed(&mut self) {
        if let Some(column) = self.columns.get(&OPENING_COST) {
            // `fixed_cost=` says that there is none.
            let is_wanted =
                self.columns.is_open(&FIXED_COST) || self.columns.named.has(&OPENING_COST);
            self.columns.close(&OPENING_COST);
            self.columns.set(&FIXED_COST, is_wanted.then_some(column));
        }
        for (role, _) in self.parts.iter_mut().filter(|part| part.0.whole() == OPENING_COST) {
            *role = role.part.map_or(FIXED_COST, |size| FIXED_COST.of_part(size));
        }
    }
}

/// `rosters` and the margins of the `pairs` may each give the costs.
pub(in crate::join) fn settle(
    rosters: &mut [Option<Roster>],
    pairs: &mut [&mut Pairs],
    has_periods: bool,
) -> Result<(), Error> {
    for side in [Side::Site, Side::Supplier] {
        let own = || rosters.iter().flatten().filter(|roster| roster.side == side);
        let margins = || pairs.iter().flat_map(|it| &it.margins).filter(|it| it.side == side);
        let in_margin = |role: Role| margins().any(|margin| margin.role == role);
        let is_given = |role: Role| in_margin(role) || own().any(|roster| roster.has(&role));
        let is_apart = has_periods
            || own().any(Roster::tells_opening_apart)
            || in_margin(CLOSING_COST)
            || (in_margin(OPENING_COST) && is_given(FIXED_COST))
            || (in_margin(FIXED_COST) && is_given(OPENING_COST));
        if !is_apart {
            let own = rosters.iter_mut().flatten().filter(|roster| roster.side == side);
            own.for_each(Roster::take_opening_as_fixed);
            let margins = pairs.iter_mut().flat_map(|it| &mut it.margins);
            let margins = margins.filter(|it| it.side == side && it.role == OPENING_COST);
            margins.for_each(|margin| margin.role = FIXED_COST);
        } else if side == Side::Supplier {
            const RULE: &str = "a supplier's cost of opening";
            for roster in own() {
                let column = roster.columns.get(&OPENING_COST).map(|column| (column, RULE));
                unkept::refuse(roster.table, column.as_slice())?;
            }
            if let Some(margin) = margins().find(|margin| margin.role == OPENING_COST) {
                return Err(Error::at(
                    &margin.stated.table,
                    format_args!("the model cannot take {RULE}"),
                ));
            }
        }
    }
    Ok(())
}
