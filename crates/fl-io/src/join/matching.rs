//! Matches the edges of the cost table with the lists of sites and clients.

use fl_core::Distances;
use fl_core::ndarray::Array2;
use foldhash::HashMap;

use super::direction;
use super::list::List;
use super::pairs::{Layout, Pairs, as_wide};
use super::places::Space;
use super::reading::Reading;
use crate::columns::{Fit, Index, Words, is_total, role, total_cause};
use crate::error::{listed, quoted};
use crate::sheet::unguarded;
use crate::{Error, Note, Unit};

/// The position of an id whose member has been left out.
const LEFT_OUT: usize = usize::MAX;

/// A cost table whose direction is known. Arrays hold those who serve, then those who are served.
pub(super) struct Join<'a> {
    pairs: Pairs<'a>,
    /// Which of the table's edges each side is.
    edge_of: [usize; 2],
    /// For each id along a side's edge, its position in the problem.
    positions: [Vec<usize>; 2],
    /// The refusal of a direction that nothing settles. Any fault in the ids goes before it.
    doubt: Option<Error>,
}

impl<'a> Join<'a> {
    /// `existing` are some of the sites, where there is no list of them all.
    pub(super) fn new(
        mut pairs: Pairs<'a>,
        lists: [Option<&List<'a>>; 2],
        existing: Option<&List>,
        space: &Space,
        reading: &mut Reading,
    ) -> Result<Self, Error> {
        let (serving, doubt) = direction::settle(&mut pairs, lists, existing, space, reading)?;
        Ok(Self { pairs, edge_of: [serving, 1 - serving], positions: Default::default(), doubt })
    }

    pub(super) fn unit(&self) -> Option<Unit> {
        self.pairs.measure.unit.filter(|unit| unit.is_distance())
    }

    fn error(&self, side: usize, position: usize, cause: String) -> Error {
        let error = Error::at(self.pairs.place(self.edge_of[side], position), cause);
        match (&self.pairs.layout, self.pairs.table) {
            (Layout::Wide { .. }, Some(table)) => as_wide(error, table, self.pairs.sides),
            _ => error,
        }
    }

    /// A side that has no table. With none to check them against, its ids must not be summaries.
    pub(super) fn list(&self, side: usize) -> Result<List<'a>, Error> {
        let (ids, noun) =
            (&self.pairs.edges[self.edge_of[side]].ids, self.pairs.sides[side].noun());
        let figures = [
            role::DEMAND,
            role::CAPACITY,
            role::FIXED_COST,
            role::OPENING_COST,
            role::LAT,
            role::LON,
        ];
        let is_figure = |words: Words| {
            let is_called = figures.iter().any(|role| words.fit(role) == Some(Fit::Usual));
            (is_called && !words.has_number()) || words.is_just("population quantity")
        };
        for (position, id) in ids.iter().enumerate() {
            let is_margin = position < 3 || position + 3 >= ids.len();
            let cause = match () {
                () if is_total(id) => total_cause(id),
                () if !is_margin => continue,
                () if matches!(&*id.to_lowercase(), "average" | "avg" | "mean") => {
                    format!("{} looks like a summary; delete or rename it", quoted(id))
                }
                () if is_figure(Words::new(id)) => {
                    format!(
                        "{} is not a {noun}: such figures belong in --sites or --clients",
                        quoted(id)
                    )
                }
                () => continue,
            };
            return Err(self.error(side, position, cause));
        }
        Ok(List::of_ids(self.pairs.sides[side], ids.clone()))
    }

    /// Finds each id in its list, and hands the lists the figures in the table's margins.
    pub(super) fn place(
        &mut self,
        lists: [&mut List; 2],
        reading: &mut Reading,
    ) -> Result<(), Error> {
        for (side, list) in lists.into_iter().enumerate() {
            self.positions[side] = self.positions_in(side, list, &mut reading.notes)?;
            for margin in self.pairs.margins.iter().filter(|margin| margin.side == list.side) {
                let (name, role, noun) = (self.pairs.name, margin.role, list.side.noun());
                if margin.edge != self.edge_of[side] || list.figure(&role).is_some() {
                    let cause = format!(
                        "the {noun}s' {} is in their own table too, or lies along the wrong edge",
                        role.name
                    );
                    return Err(Error::at(name, cause));
                }
                let mut values = vec![f64::NAN; list.len()];
                self.positions[side]
                    .iter()
                    .zip(&margin.values)
                    .for_each(|(&at, &value)| values[at] = value);
                reading.settle_gaps(&role, &mut values, |member| {
                    Some(format!("{name}, at the {noun} {}", quoted(&list.ids[member])))
                });
                let text = format!("{name}: read the {noun}s' {} from it", role.name);
                reading.notes.push(Note::remark(text));
                list.figures.push((role, values));
            }
        }
        self.doubt.take().map_or(Ok(()), Err)
    }

    fn positions_in(
        &self,
        side: usize,
        list: &List,
        notes: &mut Vec<Note>,
    ) -> Result<Vec<usize>, Error> {
        let (noun, ids) = (list.side.noun(), &self.pairs.edges[self.edge_of[side]].ids);
        if *ids == list.ids {
            return Ok((0..ids.len()).collect());
        }
        let (index, mut positions, mut spellings) =
            (list.index(), Vec::new(), vec![None; list.len()]);
        for (at, id) in ids.iter().enumerate() {
            let position =
                index.get(id).ok_or_else(|| self.error(side, at, unknown(id, list, &index)))?;
            if let Some(other) = spellings[position].replace(&**id) {
                let cause = format!(
                    "{} and {} are the same {noun}; spell them alike",
                    quoted(other),
                    quoted(id)
                );
                return Err(self.error(side, at, cause));
            }
            positions.push(position);
        }
        let is_respelt = |&at: &usize| {
            let (given, own): (&str, &str) = (&ids[at], &list.ids[positions[at]]);
            given != own && unguarded(given) != Some(own)
        };
        if let Some(at) = (0..ids.len()).find(is_respelt) {
            notes.push(Note::warning(format!(
                "{}: {} is taken to be the {noun} {}, though it is typed differently",
                self.pairs.place(self.edge_of[side], at),
                quoted(&ids[at]),
                quoted(&list.ids[positions[at]])
            )));
        }
        if ids.len() < list.len() {
            let absent = list.ids.iter().zip(&spellings).filter(|(_, spelling)| spelling.is_none());
            let (name, absent) = (self.pairs.name, listed(absent.map(|(id, _)| id), 5));
            notes.push(Note::warning(format!("{name}: there is no pair for the {noun} {absent}")));
        }
        Ok(positions)
    }

    /// Leaves out all of a side's members but `kept`, which is sorted.
    pub(super) fn keep(&mut self, side: usize, kept: &[usize]) {
        for position in &mut self.positions[side] {
            *position = kept.binary_search(position).unwrap_or(LEFT_OUT);
        }
    }

    /// Calls `visit` with each value's position, its site and client, and itself.
    #[inline]
    fn for_each(&self, mut visit: impl FnMut(usize, (usize, usize), f64)) {
        let ([sites, clients], is_turned) = (&self.positions, self.edge_of[0] == 1);
        self.pairs.for_each(|at, [first, second], value| {
            let pair = if is_turned {
                (sites[second], clients[first])
            } else {
                (sites[first], clients[second])
            };
            if pair.0 != LEFT_OUT && pair.1 != LEFT_OUT {
                visit(at, pair, value);
            }
        });
    }

    pub(super) fn distances(&self, shape: (usize, usize)) -> Result<Distances, Error> {
        let is_given = |value: f64| !value.is_nan() && value != f64::INFINITY;
        let given = self.pairs.allowed();
        if 2 * given < shape.0.saturating_mul(shape.1) {
            let has_repeats = self.refuse_conflicts()?;
            let mut triples = Vec::with_capacity(given);
            self.for_each(|_, (site, client), value| {
                triples.extend(is_given(value).then_some((site, client, value)))
            });
            if has_repeats {
                triples.sort_unstable_by_key(|&(site, client, _)| (site, client));
                triples.dedup();
            }
            return Ok(Distances::sparse(shape.0, shape.1, triples));
        }
        // NaN marks a cell that no row has given yet, so a repeat shows without a search for one.
        let (mut matrix, mut has_repeats) = (vec![f64::NAN; shape.0 * shape.1], false);
        self.for_each(|_, (site, client), value| {
            let cell = &mut matrix[site * shape.1 + client];
            has_repeats |= !cell.is_nan();
            *cell = value.min(f64::INFINITY);
        });
        if has_repeats {
            self.refuse_conflicts()?;
        }
        matrix.iter_mut().for_each(|cell| *cell = cell.min(f64::INFINITY));
        Ok(Distances::dense(
            Array2::from_shape_vec(shape, matrix).expect("room was made for every pair"),
        ))
    }

    /// Refuses a pair that is given two values, and says whether any is given the same one twice.
    fn refuse_conflicts(&self) -> Result<bool, Error> {
        let Layout::Long { ends: [first, second], columns } = &self.pairs.layout else {
            return Ok(false);
        };
        let key = |row: usize| u64::from(first[row]) << 32 | u64::from(second[row]);
        let mut keys: Vec<u64> = (0..first.len()).map(key).collect();
        keys.sort_unstable();
        let repeats = keys.windows(2).filter(|two| two[0] == two[1]);
        let mut first_rows: HashMap<u64, Option<usize>> =
            repeats.map(|two| (two[0], None)).collect();
        if first_rows.is_empty() {
            return Ok(false);
        }
        let value = |row: usize| self.pairs.values[row].min(f64::INFINITY);
        let with_first = |row| Some((*first_rows.get_mut(&key(row))?.get_or_insert(row), row));
        let mut rows = (0..first.len()).filter_map(with_first);
        let Some((above, row)) = rows.find(|&(above, row)| value(above) != value(row)) else {
            return Ok(true);
        };
        let [one, other] = [(0, first), (1, second)]
            .map(|(edge, ends)| quoted(&self.pairs.edges[edge].ids[ends[row] as usize]));
        let label = columns.table.label(above);
        let cause =
            format!("the pair of {one} and {other} is repeated from {label}, with another value");
        Err(columns.table.error(row, cause))
    }

    /// The file and row that give a pair.
    pub(super) fn place_of(&self, wanted: (usize, usize)) -> Option<String> {
        let mut found = None;
        self.for_each(|at, pair, _| found = found.or((pair == wanted).then_some(at)));
        Some(self.pairs.place_of_value(found?))
    }
}

pub(super) fn unknown(id: &str, list: &List, index: &Index) -> String {
    let noun = list.side.noun();
    let Some(roster) = list.roster.filter(|_| !is_total(id)) else {
        let known = listed(list.ids.iter(), 3);
        let cause = format!("the {noun} {} is not among the {noun}s, {known}", quoted(id));
        return if is_total(id) { total_cause(id) } else { cause };
    };
    let source = match roster.columns.get(&role::ID) {
        Some(column) => format!("from the column {}", roster.table.title(column)),
        None => "row numbers".into(),
    };
    format!(
        "the {noun} {} is not in {}, whose ids are {} ({source}; {} id=COLUMN chooses another){}",
        quoted(id),
        roster.name(),
        listed(list.ids.chunk_by(PartialEq::eq).map(|sizes| &sizes[0]), 3),
        roster.columns.named.flag,
        index.hint(id)
    )
}
