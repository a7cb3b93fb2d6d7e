//! Which edge of the cost table is the sites, and which the clients.

use std::borrow::Cow;
use std::cell::LazyCell;

use super::list::List;
use super::pairs::{Layout, Pairs};
use super::places::Space;
use super::reading::Reading;
use super::routed;
use crate::columns::{Columns, Side, Words};
use crate::geometry::is_placed;
use crate::{Error, Note};

pub(super) type Lists<'l, 'a> = [Option<&'l List<'a>>; 2];

/// The edge of those who serve, and the refusal if nothing settles it. Gives ids to an edge that has
/// none, and says how the table is read.
pub(super) fn settle<'a>(
    pairs: &mut Pairs<'a>,
    lists: Lists<'_, 'a>,
    existing: Option<&List>,
    space: &Space,
    reading: &mut Reading,
) -> Result<(usize, Option<Error>), Error> {
    let (request, is_outbound) = (reading.request, pairs.sides[0] == Side::Site);
    let flagged =
        [request.sites_down, request.sites_across].iter().position(|&is| is && is_outbound);
    let flagged = flagged.map(|edge| edge ^ usize::from(is_second_first(pairs)));
    let (shown, is_proved) = match pairs.layout {
        Layout::Positional { shape, .. } => {
            let by_shape = by_shape(pairs, shape, lists)?;
            (by_shape.or_else(|| routed::direction(pairs, lists, space)), true)
        }
        _ => by_ids(pairs, lists, existing)?,
    };
    // An array's rows are the sites by custom alone.
    let stated = pairs.serving_edge.filter(|_| flagged.is_none() || pairs.table.is_some());
    let settled =
        stated.or(shown.filter(|_| is_proved)).or(flagged).or(shown).or_else(|| by_words(pairs));
    if let Some(edge) = flagged.filter(|&edge| settled != Some(edge)) {
        let flag = if request.sites_down { "--sites-down" } else { "--sites-across" };
        let text = format!(
            "the table shows that {} the sites, so {flag} does not apply",
            edge_is(pairs, 1 - edge)
        );
        if stated.is_some() {
            return Err(Error::at(pairs.name, text));
        }
        reading.warn(format!("{}: {text}", pairs.name));
    }
    let serving = settled.unwrap_or(0);
    if let Layout::Positional { shape, .. } = pairs.layout {
        label(pairs, shape, serving, lists)?;
        if !request.costs_by_position {
            routed::refuse_other_order(pairs, serving, lists, space)?;
        }
    }
    let fills = is_outbound && request.prizes.is_none();
    let are_own_places =
        complete(pairs, fills, lists, space)? || pairs.has_diagonal(|it| it == 0.0);
    let is_in_doubt =
        settled.is_none() && !are_own_places && !is_array(pairs) && !pairs.is_symmetric();
    let doubt = is_in_doubt.then(|| in_doubt(pairs));
    describe(pairs, serving, &mut reading.notes);
    reading.notes.extend(pairs.what_is_implied().map(Note::remark));
    Ok((serving, doubt))
}

/// Whether a frame's columns only count, as they do when it wraps an array of sites × clients.
fn is_array(pairs: &Pairs) -> bool {
    let counts_from = |start: usize| {
        pairs.edges[1].ids.iter().zip(start..).all(|(id, number)| id.parse() == Ok(number))
    };
    let is_wide = matches!(pairs.layout, Layout::Wide { .. });
    is_wide
        && pairs.table.is_some_and(|table| table.grid.is_frame)
        && (counts_from(0) || counts_from(1))
}

/// Whether a long table's second edge stands to the left of its first.
fn is_second_first(pairs: &Pairs) -> bool {
    let Layout::Long { columns, .. } = &pairs.layout else { return false };
    let [first, second] = pairs.sides.map(|side| columns.get(&side.role()));
    second < first
}

/// "its rows are", or the like.
fn edge_is(pairs: &Pairs, edge: usize) -> String {
    match &pairs.layout {
        Layout::Long { columns, .. } => {
            let column = columns.get(&pairs.sides[edge].role()).unwrap_or(0);
            format!("the column {} holds", columns.table.title(column))
        }
        _ => ["its rows are", "its columns are"][edge].into(),
    }
}

fn in_doubt(pairs: &Pairs) -> Error {
    let (first, [one, other]) = (usize::from(is_second_first(pairs)), pairs.sides.map(Side::noun));
    let remedy = match pairs.sides[0] {
        Side::Site => "for the sites, give --sites-down; for the clients, give --sites-across",
        _ => "head its first column supplier or site",
    };
    let edge = edge_is(pairs, first);
    Error::at(
        pairs.name,
        format!("nothing says whether {edge} the {one}s or the {other}s; {remedy}"),
    )
}

/// As [`Pairs::complete`], with what the lists know.
fn complete(pairs: &mut Pairs, fills: bool, lists: Lists, space: &Space) -> Result<bool, Error> {
    let indexes = LazyCell::new(|| lists.map(|list| list.map(|list| (list, list.index()))));
    let point = |side: usize, id: &str| {
        let (list, index) = indexes[side].as_ref()?;
        Some(list.points.as_ref()?[index.get(id)?]).filter(|&point| is_placed(point))
    };
    let are_apart = |id: &str| {
        point(0, id).zip(point(1, id)).is_some_and(|(one, other)| !space.coincide(one, other))
    };
    let is_listed = |id: &str| indexes.iter().flatten().all(|(_, index)| index.get(id).is_some());
    pairs.complete(fills, are_apart, is_listed)
}

/// The edge that the corner's word shows, or ids such as `Depot 1` and `Customer 1`.
fn by_words(pairs: &Pairs) -> Option<usize> {
    let side_of = |label: &str| {
        let words = Words::new(label);
        let [one, other] = pairs.sides.map(|side| side.leads(&words));
        (one != other).then_some(usize::from(other))
    };
    let by_corner = match (&pairs.layout, pairs.table) {
        (Layout::Wide { corner, .. }, Some(table)) => side_of(&table.headings[*corner]),
        _ => None,
    };
    let [first, second] = pairs.edges.each_ref().map(|edge| {
        let side = side_of(edge.ids.first()?)?;
        edge.ids.iter().all(|id| side_of(id) == Some(side)).then_some(side)
    });
    by_corner.or(first.or(second.map(|side| 1 - side)).filter(|_| first != second))
}

/// The edge that fits the lists better, and whether the other has ids that they do not know.
fn by_ids(
    pairs: &Pairs,
    lists: Lists,
    existing: Option<&List>,
) -> Result<(Option<usize>, bool), Error> {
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
            format!("with {}", swap(columns, pairs.sides))
        } else {
            format!("in {}", columns.named.flag)
        };
        let cause = format!(
            "the {one} column holds {other}s' ids, and the {other} column {one}s'; swap them {remedy}"
        );
        return Err(Error::at(pairs.name, cause));
    }
    let better = (straight != turned).then_some(usize::from(turned < straight));
    Ok((better, straight.0.max(turned.0) > 0))
}

/// The option that reads a long table the other way round.
fn swap(columns: &Columns, sides: [Side; 2]) -> String {
    let [serving, served] = sides.map(|side| side.role());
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
            if pairs.edges[edge].ids.is_empty()
                && pairs.has_diagonal(|value| value == 0.0 || value.is_nan())
            {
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
