//! Which edge of the cost table is the sites, and which the clients.

use std::borrow::Cow;
use std::cmp::Ordering;

use super::list::List;
use super::pairs::{Layout, Pairs};
use super::reading::Reading;
use crate::columns::{Side, Words};
use crate::{Error, Note};

type Lists<'l, 'a> = [Option<&'l List<'a>>; 2];

/// The edge of those who serve. Gives ids to an edge that has none, and says how the table is read.
pub(super) fn settle<'a>(
    pairs: &mut Pairs<'a>,
    lists: Lists<'_, 'a>,
    existing: Option<&List>,
    reading: &mut Reading,
) -> Result<usize, Error> {
    let is_long = matches!(pairs.layout, Layout::Long { .. });
    let is_across = reading.request.sites_across && pairs.sides[0] == Side::Site;
    if is_across && is_long {
        return Err(Error::at(
            pairs.name,
            "--sites-across is for a matrix, and this table has a row for each pair",
        ));
    }
    let shown = match pairs.layout {
        Layout::Positional { shape, .. } => by_shape(pairs, shape, lists)?,
        _ => by_ids(pairs, lists, existing)?,
    };
    let stated = pairs.serving_edge.filter(|_| !(is_across && pairs.table.is_none()));
    let serving = stated.or(shown).unwrap_or(usize::from(is_across));
    if is_across && serving == 0 {
        reading.warn(format!(
            "{}: the table shows that its rows are the sites, so --sites-across does not apply",
            pairs.name
        ));
    }
    if let Layout::Positional { shape, .. } = pairs.layout {
        label(pairs, shape, serving, lists)?;
    }
    describe(pairs, serving, &mut reading.notes);
    if stated.or(shown).is_none() && !is_across {
        reading.notes.extend(guess(pairs).map(Note::warning));
    }
    Ok(serving)
}

fn by_ids(pairs: &Pairs, lists: Lists, existing: Option<&List>) -> Result<Option<usize>, Error> {
    let indexes = lists.map(|list| list.map(|list| (list.len(), list.index())));
    // With the edges taken this way round: how many of their ids are unknown, and how many known
    // ids they leave out.
    let misfit = |serving: usize| {
        let (mut unknown, mut absent) = (0, 0);
        for (index, edge) in indexes.iter().zip([serving, 1 - serving]) {
            let (Some((count, index)), ids) = (index, &pairs.edges[edge].ids) else { continue };
            let known = ids.iter().filter(|id| index.get(id).is_some()).count();
            unknown += ids.len() - known;
            absent += count.saturating_sub(known);
        }
        if let Some(existing) = existing {
            let index = existing.index();
            absent += existing.len().saturating_sub(
                pairs.edges[serving].ids.iter().filter(|id| index.get(id).is_some()).count(),
            );
        }
        // An edge that matches nothing is the wrong one, however short it is.
        (if unknown > 0 { unknown + absent } else { 0 }, absent)
    };
    let (straight, turned) = (misfit(0), misfit(1));
    if let Layout::Long { columns, .. } = &pairs.layout
        && pairs.serving_edge == Some(0)
        && (straight.0 > 0 && turned.0 == 0 && lists.iter().all(Option::is_some))
    {
        let [one, other] = pairs.sides.map(|side| side.noun());
        let remedy = if columns.named.is_empty() {
            format!("with {}", swap(pairs))
        } else {
            format!("in {}", columns.named.flag)
        };
        let cause = format!(
            "the {one} column holds {other}s' ids, and the {other} column {one}s'; swap them {remedy}"
        );
        return Err(Error::at(pairs.name, cause));
    }
    Ok(match straight.cmp(&turned) {
        Ordering::Less => Some(0),
        Ordering::Greater => Some(1),
        Ordering::Equal => None,
    })
}

/// The option that reads a long table the other way round.
fn swap(pairs: &Pairs) -> String {
    let Layout::Long { columns, .. } = &pairs.layout else {
        return if pairs.sides[0] == Side::Site {
            "--sites-across"
        } else {
            "a row for each supplier"
        }
        .into();
    };
    let [serving, served] = pairs.sides.map(|side| side.role());
    let [first, second] = [serving, served].map(|role| columns.get(&role).unwrap_or(0));
    format!(
        "{},{}={}",
        columns.option(&serving, second),
        served.name,
        columns.table.argument(first)
    )
}

fn by_shape(pairs: &Pairs, shape: [usize; 2], lists: Lists) -> Result<Option<usize>, Error> {
    let fit = |serving: usize| {
        let sides = || {
            lists
                .iter()
                .zip([serving, 1 - serving])
                .filter_map(|(list, edge)| Some(((*list)?, edge)))
        };
        let is_labelled_by =
            |&(list, edge): &(&List, usize)| is_listed(&pairs.edges[edge].ids, list);
        sides()
            .all(|(list, edge)| list.len() == shape[edge])
            .then(|| sides().filter(is_labelled_by).count())
    };
    match (fit(0), fit(1)) {
        (None, None) => Err(misshapen(pairs, shape, lists)),
        (straight, turned) => Ok((straight != turned).then_some(usize::from(turned > straight))),
    }
}

fn is_listed(ids: &[Cow<str>], list: &List) -> bool {
    let index = (!ids.is_empty()).then(|| list.index());
    index.is_some_and(|index| ids.iter().all(|id| index.get(id).is_some()))
}

fn misshapen(pairs: &Pairs, [rows, columns]: [usize; 2], lists: Lists) -> Error {
    let counts: Vec<String> = lists
        .iter()
        .flatten()
        .map(|list| format!("{} {}s", list.len(), list.side.noun()))
        .collect();
    let counts = counts.join(" and ");
    Error::at(
        pairs.name,
        format_args!("the matrix has {rows} rows and {columns} columns, but there are {counts}"),
    )
}

/// An edge keeps its own ids if its list knows them, and else takes the list's in their order. With
/// no list, it takes the other edge's if they are the same places, and else numbers.
fn label<'a>(
    pairs: &mut Pairs<'a>,
    shape: [usize; 2],
    serving: usize,
    lists: Lists<'_, 'a>,
) -> Result<(), Error> {
    let lists = if serving == 0 { lists } else { [lists[1], lists[0]] };
    if (0..2).any(|edge| lists[edge].is_some_and(|list| list.len() != shape[edge])) {
        return Err(misshapen(pairs, shape, lists));
    }
    let share_ids = |pairs: &mut Pairs<'a>| {
        for edge in 0..2 {
            if pairs.edges[edge].ids.is_empty() && pairs.has_zero_diagonal(shape) {
                pairs.edges[edge].ids = pairs.edges[1 - edge].ids.clone();
            }
        }
    };
    share_ids(pairs);
    for (edge, list) in pairs.edges.iter_mut().zip(lists) {
        // Ids of which the list knows only some are a mistake, which matching them will name.
        let is_partly_known = |list: &List| {
            let index = list.index();
            edge.ids.iter().any(|id| index.get(id).is_some())
        };
        if let Some(list) = list.filter(|list| edge.ids.is_empty() || !is_partly_known(list)) {
            edge.ids = list.ids.clone();
        }
    }
    share_ids(pairs);
    for (edge, count) in pairs.edges.iter_mut().zip(shape).filter(|(edge, _)| edge.ids.is_empty()) {
        edge.ids = (1..=count).map(|number| number.to_string().into()).collect();
    }
    Ok(())
}

fn describe(pairs: &mut Pairs, serving: usize, notes: &mut Vec<Note>) {
    let [one, other] = if serving == 0 { pairs.sides } else { [pairs.sides[1], pairs.sides[0]] };
    let [rows, columns] = pairs.edges.each_ref().map(|edge| edge.ids.len());
    let kind = match &mut pairs.layout {
        Layout::Long { columns, ends } => {
            let [first, second] = pairs.sides.map(|side| columns.get(&side.role()));
            columns.set(&one.role(), first);
            columns.set(&other.role(), second);
            return notes.push(columns.describe(&format!("{} pairs", ends[0].len())));
        }
        Layout::Wide { .. } => "a wide table",
        Layout::Positional { .. } => "a matrix read by position",
    };
    let (name, one, other) = (pairs.name, one.noun(), other.noun());
    notes.push(Note::remark(format!(
        "{name}: {kind}; rows are {one}s ({rows}), columns are {other}s ({columns})"
    )));
}

/// The warning for a direction that nothing settled, unless it makes no difference.
fn guess(pairs: &Pairs) -> Option<String> {
    let [serving, served] = pairs.sides;
    let (one, other) = (serving.noun(), served.noun());
    let reading = match (&pairs.layout, pairs.table) {
        (Layout::Long { columns, .. }, _) => {
            format!(
                "the column {} is taken for the {one}s",
                columns.table.title(columns.get(&serving.role())?)
            )
        }
        (Layout::Wide { corner }, Some(table)) => match Words::new(&table.headings[*corner]) {
            words if serving.is_named_by(&words) => return None,
            words if served.is_named_by(&words) => {
                format!("rows are read as {one}s although the corner says {}", table.title(*corner))
            }
            _ => format!("rows are taken for the {one}s"),
        },
        _ => format!("rows are taken for the {one}s"),
    };
    (!pairs.is_symmetric()).then(|| {
        format!(
            "{}: no ids settle the direction, so {reading}; if those are the {other}s, give {}",
            pairs.name,
            swap(pairs)
        )
    })
}
