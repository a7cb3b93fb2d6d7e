//! The places that each lane joins.

use std::ops::Range;

use fl_core::Leg;

use crate::Error;
use crate::columns::role::{FROM, FROM_KIND, TO, TO_KIND};
use crate::columns::{Columns, Distinct, Side, Table, Words};
use crate::error::quoted;
use crate::join::list::Finder;
use crate::join::listing;

/// What may stand at the start of a lane, and at its end.
const SIDES: [[Side; 2]; 2] = [[Side::Supplier, Side::Site], [Side::Site, Side::Client]];
const LEGS: [[Leg; 2]; 2] = [[Leg::Inbound, Leg::Direct], [Leg::Transfer, Leg::Outbound]];

/// A lane's leg, and the positions of its start and of its end: one for each size.
pub(super) type Joined = (Leg, [Range<usize>; 2]);

/// The starts of all the lanes, or their ends.
struct End<'a> {
    column: usize,
    ids: Distinct,
    /// For each distinct id, its positions on either of the end's two sides.
    found: Vec<[Option<Range<usize>>; 2]>,
    /// Each row's position among `kinds`; empty if no column gives them.
    kind_of: Vec<u32>,
    /// Which of the two sides each kind allows. The last is the heading's.
    kinds: Vec<[bool; 2]>,
    finders: [Option<&'a Finder<'a>>; 2],
}

pub(super) struct Ends<'a> {
    table: &'a Table,
    ends: [End<'a>; 2],
    all: &'a [Finder<'a>],
}

impl<'a> End<'a> {
    fn new(columns: &Columns, end: usize, all: &'a [Finder<'a>]) -> Result<Self, Error> {
        let (table, sides) = (columns.table, SIDES[end]);
        let column = listing::needed(columns, &[FROM, TO][end])?;
        let finders = sides.map(|side| all.iter().find(|finder| finder.side() == side));
        let ids = listing::ids(table, column)?;
        let find = |&row: &usize| {
            let id = table.cell(row, column).text;
            let is_spelled = finders.iter().flatten().any(|finder| finder.has_exactly(id));
            finders.map(|it| it.filter(|it| !is_spelled || it.has_exactly(id))?.find(id))
        };
        let found = ids.first_rows.iter().map(find).collect();
        let allowed = |words: &Words| {
            Some(sides.map(|side| side.is_named_by(words))).filter(|it| it.contains(&true))
        };
        let headed = allowed(&columns.words[column]).unwrap_or([true; 2]);
        let (mut kinds, mut kind_of) = (Vec::new(), Vec::new());
        if let Some(column) = columns.get(&[FROM_KIND, TO_KIND][end]) {
            let Distinct { first_rows, positions } = Distinct::in_column(table, column);
            for row in first_rows {
                let text = table.cell(row, column).text;
                let kind = if text.is_empty() { Some(headed) } else { allowed(&Words::new(text)) };
                kinds.push(kind.ok_or_else(|| {
                    let ([one, other], title) = (sides.map(Side::noun), table.title(column));
                    table.error(
                        row,
                        format_args!(
                            "{} in the column {title} is not {one} or {other}",
                            quoted(text)
                        ),
                    )
                })?);
            }
            kind_of = positions;
        }
        kinds.push(headed);
        Ok(Self { column, ids, found, kind_of, kinds, finders })
    }

    fn allowed(&self, row: usize) -> [bool; 2] {
        self.kinds[self.kind_of.get(row).map_or(self.kinds.len() - 1, |&kind| kind as usize)]
    }

    /// The sides that the row's id may be on, with its positions there. A heading such as `site`
    /// only chooses where the id is on both.
    fn places(&self, row: usize) -> impl Iterator<Item = (usize, &Range<usize>)> + Clone {
        let (found, allowed) = (&self.found[self.ids.positions[row] as usize], self.allowed(row));
        let is_free = self.kind_of.is_empty() && found.contains(&None);
        (0..2)
            .filter(move |&side| allowed[side] || is_free)
            .filter_map(|side| Some((side, found[side].as_ref()?)))
    }
}

impl<'a> Ends<'a> {
    /// `all` find the members of each side that the problem has.
    pub(super) fn new(columns: &Columns<'a>, all: &'a [Finder<'a>]) -> Result<Self, Error> {
        let ends = [End::new(columns, 0, all)?, End::new(columns, 1, all)?];
        Ok(Self { table: columns.table, ends, all })
    }

    /// `None` for a lane from a site to itself, which carries nothing.
    pub(super) fn of(&self, row: usize) -> Result<Option<Joined>, Error> {
        let [starts, ends] = self.ends.each_ref().map(|end| end.places(row));
        if let Some(end) = [&starts, &ends].iter().position(|it| (*it).clone().next().is_none()) {
            return Err(self.unknown(row, end));
        }
        let all = starts.flat_map(|(side, from)| {
            ends.clone().map(move |(other, to)| (LEGS[side][other], [from.clone(), to.clone()]))
        });
        let mut all = all.filter(|(leg, [from, to])| *leg != Leg::Transfer || from != to);
        match (all.next(), all.next()) {
            (Some(one), Some(other)) => Err(self.either(row, [one.0, other.0])),
            (only, _) => Ok(only),
        }
    }

    /// As in `the lane from "A" to "B"`.
    pub(super) fn name(&self, row: usize) -> String {
        let [from, to] =
            self.ends.each_ref().map(|end| quoted(self.table.cell(row, end.column).text));
        format!("the lane from {from} to {to}")
    }

    #[cold]
    fn unknown(&self, row: usize, at: usize) -> Error {
        let end = &self.ends[at];
        let (id, verb) = (self.table.cell(row, end.column).text, ["starts", "ends"][at]);
        let is_wanted = |side: usize| end.kind_of.is_empty() || end.allowed(row)[side];
        let wanted = Vec::from_iter(
            (0..2).filter(|&side| is_wanted(side)).map(|side| SIDES[at][side].noun()),
        );
        let more = match self.all.iter().find(|finder| finder.find(id).is_some()) {
            Some(finder) => format!(", but a {}", finder.side().noun()),
            None if end.finders[0].is_none() => {
                "; if it is a supplier, list it in --suppliers".into()
            }
            None => end.finders.iter().flatten().map(|finder| finder.hint(id)).collect(),
        };
        let (lane, id, wanted) = (self.name(row), quoted(id), wanted.join(" or "));
        self.table.error(row, format_args!("{lane} {verb} at {id}, which is no {wanted}{more}"))
    }

    #[cold]
    fn either(&self, row: usize, legs: [Leg; 2]) -> Error {
        let (place, sides, column) = match legs[0].is_from_supplier() == legs[1].is_from_supplier()
        {
            true => ("end", SIDES[1], TO_KIND),
            false => ("start", SIDES[0], FROM_KIND),
        };
        let (lane, [one, other], column) = (self.name(row), sides.map(Side::noun), column.name);
        self.table.error(row, format_args!(
            "{lane} may {place} at the {one} or at the {other} of that id; say which in a column {column}"
        ))
    }
}
