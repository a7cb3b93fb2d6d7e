//! The sites or the clients as plain columns, whichever tables they came from.

mod existing;
mod finder;
mod members;
mod repeats;
mod side_by_side;
mod sizes;
mod squares;
mod unplaced;

use std::borrow::Cow;

use fl_core::{Point, SiteStatus};

use super::reading::Reading;
use super::roster::{self, Roster};
use crate::columns::{Index, Role, Side, Stated, Table, role};
use crate::geometry::{NOWHERE, is_placed};
use crate::{Error, parallel};
pub(super) use finder::Finder;
use sizes::Size;

/// Every column has a cell for each member.
pub(super) struct List<'a> {
    pub(super) side: Side,
    /// The table that lists them, but for any existing sites.
    pub(super) roster: Option<&'a Roster<'a>>,
    pub(super) ids: Vec<Cow<'a, str>>,
    /// NaN is an empty cell.
    pub(super) figures: Vec<(Role, Vec<f64>)>,
    /// What each column of figures was counted in, until all are in the same units.
    pub(super) stated: Vec<(Role, Stated)>,
    pub(super) texts: Vec<(Role, Vec<&'a str>)>,
    /// Empty for clients.
    pub(super) statuses: Vec<SiteStatus>,
    /// Whether each is open before the first period. Empty for clients.
    were_open: Vec<bool>,
    /// The clients' amounts in each period, future and product; none if they have just one each.
    pub(super) demands: Vec<Vec<f64>>,
    pub(super) points: Option<Vec<Point>>,
    /// The table and row that each came from.
    rows: Vec<Option<(&'a Table, usize)>>,
    /// For each member, its sizes if it has several. Empty where no table has sizes.
    sizes: Vec<Vec<Size<'a>>>,
}

impl<'a> List<'a> {
    /// The roster's rows, without their points.
    pub(super) fn read(roster: &'a Roster<'a>, reading: &mut Reading) -> Result<Self, Error> {
        let (side, table) = (roster.side, roster.table);
        let own = || {
            let texts = roster::text_roles(side)
                .iter()
                .filter_map(|role| Some((*role, roster.texts(role)?)));
            let rows = (0..table.len()).map(|row| Some((table, row))).collect();
            let were_open = roster.were_open();
            let ((figures, stated), statuses) =
                (figures(roster, &were_open, reading)?, roster.statuses()?);
            let (ids, texts) = (roster.ids(), texts.collect());
            Ok(Self {
                side,
                roster: Some(roster),
                ids,
                figures,
                stated,
                texts,
                statuses,
                were_open,
                demands: Vec::new(),
                points: None,
                rows,
                sizes: Vec::new(),
            })
        };
        let (list, verdict) = parallel::both(2 * table.len(), own, || roster.refuse_unfit_ids());
        verdict.and(list)
    }

    /// Members of which only the ids are known.
    pub(super) fn of_ids(side: Side, ids: Vec<Cow<'a, str>>) -> Self {
        let statuses =
            vec![SiteStatus::Candidate; if side == Side::Client { 0 } else { ids.len() }];
        let rows = vec![None; ids.len()];
        Self {
            side,
            roster: None,
            ids,
            figures: Vec::new(),
            stated: Vec::new(),
            texts: Vec::new(),
            were_open: vec![false; statuses.len()],
            demands: Vec::new(),
            statuses,
            points: None,
            rows,
            sizes: Vec::new(),
        }
    }

    /// A site at each of these clients.
    pub(super) fn as_sites(&self) -> Self {
        let (texts, points, rows) = (self.texts.clone(), self.points.clone(), self.rows.clone());
        Self { texts, points, rows, ..Self::of_ids(Side::Site, self.ids.clone()) }
    }

    /// A client at each of these sites.
    pub(super) fn as_clients(&self) -> Self {
        let texts = self.texts.iter().filter(|(own, _)| *own == role::NAME).cloned().collect();
        Self { texts, points: self.points.clone(), ..Self::of_ids(Side::Client, self.ids.clone()) }
    }

    /// Puts sites that only the costs name at the `clients` of their ids, and gives them their names.
    pub(super) fn placed_among(self, clients: &Self) -> Self {
        let index = clients.index();
        let found: Vec<Option<usize>> = self.ids.iter().map(|id| index.exactly(id)).collect();
        if found.iter().all(Option::is_none) {
            return self;
        }
        let place = |points: &Vec<Point>| {
            found.iter().map(|at| at.map_or(NOWHERE, |at| points[at])).collect()
        };
        let text = |(role, cells): &(Role, Vec<&'a str>)| {
            (*role, found.iter().map(|at| at.map_or("", |at| cells[at])).collect())
        };
        Self {
            points: clients.points.as_ref().map(place),
            texts: clients.texts.iter().map(text).collect(),
            ..self
        }
    }

    pub(super) fn with_points(self, points: Option<Vec<Point>>) -> Self {
        Self { points, ..self }
    }

    pub(super) fn len(&self) -> usize {
        self.ids.len()
    }

    /// Finds the first member with an id.
    pub(super) fn index(&self) -> Index<'_> {
        Index::of_first(self.ids.iter().map(|id| &**id))
    }

    pub(super) fn figure(&self, role: &Role) -> Option<&[f64]> {
        self.figures.iter().find(|(own, _)| own == role).map(|(_, values)| &values[..])
    }

    /// The column that has `role`, which is made empty if there is none.
    fn figure_mut(&mut self, role: Role) -> &mut [f64] {
        let at = self.figures.iter().position(|(own, _)| *own == role).unwrap_or_else(|| {
            self.figures.push((role, vec![f64::NAN; self.len()]));
            self.figures.len() - 1
        });
        &mut self.figures[at].1
    }

    /// Gives the clients their `amounts` by slice. Their sums then weigh them against each other.
    pub(super) fn take_demands(&mut self, amounts: Vec<Vec<f64>>, is_sliced: bool) {
        if self.roster.is_none_or(|roster| roster.columns.get(&role::WEIGHT).is_none()) {
            self.figures.retain(|(own, _)| *own != role::WEIGHT);
        }
        let sums = self.figure_mut(role::DEMAND);
        sums.fill(0.0);
        for amounts in &amounts {
            sums.iter_mut().zip(amounts).for_each(|(sum, amount)| *sum += amount);
        }
        self.demands = if is_sliced { amounts } else { Vec::new() };
    }

    pub(super) fn point(&self, member: usize) -> Option<Point> {
        Some(self.points.as_ref()?[member]).filter(|&point| is_placed(point))
    }

    /// The member's row in its table.
    pub(super) fn row(&self, member: usize) -> Option<usize> {
        self.rows[member].map(|(_, row)| row)
    }

    pub(super) fn text(&self, role: &Role) -> Option<&[&'a str]> {
        self.texts.iter().find(|(own, _)| own == role).map(|(_, cells)| &cells[..])
    }

    /// The file and row of a member, if it has one of its own.
    pub(super) fn place(&self, member: usize) -> Option<String> {
        self.rows[member].map(|(table, row)| table.place(row))
    }

    /// The member's row, if it came from `table`.
    pub(super) fn row_in(&self, member: usize, table: &Table) -> Option<usize> {
        self.rows[member].filter(|(own, _)| std::ptr::eq(*own, table)).map(|(_, row)| row)
    }

    pub(super) fn error(&self, member: usize, cause: String) -> Error {
        match self.place(member) {
            Some(place) => Error::at(place, cause),
            None => Error::Usage(cause),
        }
    }

    /// These members, in this order.
    pub(super) fn select(&self, members: &[usize]) -> Self {
        fn pick<T: Clone>(cells: &[T], members: &[usize]) -> Vec<T> {
            members.iter().filter_map(|&member| cells.get(member).cloned()).collect()
        }
        Self {
            side: self.side,
            roster: self.roster,
            ids: pick(&self.ids, members),
            figures: self
                .figures
                .iter()
                .map(|(role, values)| (*role, pick(values, members)))
                .collect(),
            stated: Vec::new(),
            texts: self.texts.iter().map(|(role, cells)| (*role, pick(cells, members))).collect(),
            statuses: pick(&self.statuses, members),
            were_open: pick(&self.were_open, members),
            demands: self.demands.iter().map(|amounts| pick(amounts, members)).collect(),
            points: self.points.as_ref().map(|points| pick(points, members)),
            rows: pick(&self.rows, members),
            sizes: pick(&self.sizes, members),
        }
    }
}

type Measured = (Vec<(Role, Vec<f64>)>, Vec<(Role, Stated)>);

fn figures(roster: &Roster, were_open: &[bool], reading: &mut Reading) -> Result<Measured, Error> {
    // A gap in a limit or a penalty is an everyday way to say "none"; in these it may be a slip.
    const DEFAULTS: [(Role, &str); 4] = [
        (role::DEMAND, "1"),
        (role::UNIT_COST, "0"),
        (role::WEIGHT, "the demand"),
        (role::ATTRACTION, "1"),
    ];
    let (table, skips) = (roster.table, reading.request.skip_unplaced);
    let mut all = Measured::default();
    let roles = roster::figure_roles(roster.side).iter().chain(roster::own_roles(roster.side));
    // A demand by period, future or product is read with those.
    for role in
        roles.filter(|&role| role.is_numeric() && !(*role == role::DEMAND && roster.is_sliced()))
    {
        let Some((mut values, stated)) = roster.measured(role, reading)? else { continue };
        // A gap among the existing sites leaves the candidate's figure, or the flag's.
        if !roster.are_required {
            let is_paid = |row: usize| *role != role::OPENING_COST || !were_open[row];
            let counts = |&row: &usize| is_paid(row) && (!skips || !roster.lacks_place(row));
            reading.settle_gaps(role, &mut values, |row| {
                Some(row).filter(counts).map(|row| table.place(row))
            });
        }
        let mut gaps = (0..values.len()).filter(|&row| values[row].is_nan());
        if let Some((_, default)) = DEFAULTS.iter().find(|(own, _)| own == role)
            && let Some(row) = gaps.next()
            && let count = 1 + gaps.count()
            && (*role != role::DEMAND || count == values.len())
        {
            let (place, name) = (table.place(row), role.name);
            reading.warn(format!(
                "{place}: the {name} is empty and counts as {default} ({count} in all)"
            ));
        }
        all.0.push((*role, values));
        all.1.push((*role, stated));
    }
    for &part in &roster.parts {
        let (values, stated) = roster.measured_part(part, reading)?;
        all.0.push((part.0, values));
        all.1.push((part.0, stated));
    }
    all.0.extend(roster.competitors(reading).map(|values| (role::COMPETITOR, values)));
    Ok(all)
}
