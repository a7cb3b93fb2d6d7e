//! A table of links between ids. The paths along them are for the router to find.

use std::collections::HashMap;
use std::path::Path;

use super::list::List;
use super::reading::Reading;
use super::roster::unkept;
use crate::columns::role::{ALLOWED, CAPACITY, COST, FORBIDDEN, FROM, ONEWAY, STATUS, TO};
use crate::columns::{
    Columns, Named, Role, Table, Words, directions, end_rank, header_of_list, is_end,
};
use crate::error::{listed, quoted};
use crate::{Error, Unit, file};

const ROLES: [Role; 4] = [FROM, TO, COST, ONEWAY];

/// Links between numbered nodes, and the node at which each member of the problem stands.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct LinkTable {
    /// The table, as messages name it.
    pub name: String,
    /// The nodes are numbered from 0.
    pub node_count: u32,
    /// Each link's nodes and cost, and whether it is one-way.
    pub links: Vec<([u32; 2], f64, bool)>,
    /// For each site.
    pub sites: Vec<u32>,
    /// For each client.
    pub clients: Vec<u32>,
    /// For each supplier, unless `--inbound` gives their distances.
    pub suppliers: Option<Vec<u32>>,
    pub(super) unit: Option<Unit>,
}

pub(super) fn read(
    path: &Path,
    [sites, clients]: [&List; 2],
    suppliers: Option<&List>,
    reading: &mut Reading,
) -> Result<LinkTable, Error> {
    let named = Named::parse("--link-columns", &reading.request.link_columns, &ROLES)?;
    let grid = reading.grid(path)?;
    let is_known = |text: &str| {
        named.mentions(text) || is_end(&Words::new(text)) || Words::new(text).is_any_of(&ROLES)
    };
    let header = header_of_list(&grid, is_known)
        .ok_or_else(|| grid.error("there is no header; add from,to,cost"))?;
    let table = Table::new(grid, header, |_| false, &mut reading.notes)?;
    let table = reading.with_ignored(table);
    let mut columns = Columns::new(&table, &named)?;
    for (end, role) in [FROM, TO].iter().enumerate() {
        columns.claim(role, |words, _| end_rank(words, end))?;
    }
    columns.recognise(&ROLES)?;
    let [Some(from), Some(to), Some(cost)] = [FROM, TO, COST].map(|role| columns.get(&role)) else {
        return Err(table.grid.error(format_args!(
            "there are no columns from, to and cost among {}; name them with --link-columns \
             from=COLUMN,to=COLUMN,cost=COLUMN",
            listed(&table.headings, 20)
        )));
    };
    let ways = directions(&mut columns)?;
    refuse_rules(&columns)?;
    reading.notes.push(columns.describe(&format!("{} links", table.len())));
    let figures = reading.figures(&table, vec![(cost, COST.kind)]);
    let (costs, stated) = figures.measured(cost, &COST, &mut reading.notes)?;
    let unit = match (stated.measure.unit, reading.request.cost_unit) {
        (Some(own), Some(given)) if own != given => {
            return Err(table.grid.error(format_args!(
                "--cost-unit {given} does not apply: its costs are in {own}"
            )));
        }
        (own, given) => own.or(given),
    };

    let (mut nodes, mut links) = (HashMap::new(), Vec::new());
    for (row, &cost) in costs.iter().enumerate() {
        let ids = [from, to].map(|column| table.cell(row, column).text);
        if ids.contains(&"") || cost.is_nan() || cost < 0.0 {
            return Err(table.error(row, "a link needs two ids, and a cost that is not negative"));
        }
        let [from, to] = ids.map(|id| {
            let next = nodes.len() as u32;
            *nodes.entry(id).or_insert(next)
        });
        match ways.as_ref().map_or([true; 2], |ways| ways[row]) {
            _ if cost.is_infinite() => {}
            [true, is_two_way] => links.push(([from, to], cost, !is_two_way)),
            [false, true] => links.push(([to, from], cost, true)),
            [false, false] => {}
        }
    }
    if !links.iter().map(|link| link.1).sum::<f64>().is_finite() {
        return Err(table.grid.error("the costs are too large to add up"));
    }
    let mut ids = vec![""; nodes.len()];
    nodes.iter().for_each(|(id, &node)| ids[node as usize] = id);
    let doubt = ways.is_none().then(|| doubt_of_direction(&links, &ids)).flatten();
    if let Some(cause) = doubt.or_else(|| doubt_of_spelling(&ids, [sites, clients], suppliers)) {
        return Err(table.grid.error(cause));
    }
    let nodes_of = |list: &List| {
        let node = |(member, id): (usize, &std::borrow::Cow<str>)| {
            nodes.get(&**id).copied().ok_or_else(|| {
                list.error(member, format!(
                    "the {} {} is at no end of a link in {}; if it is truly cut off, link it to itself",
                    list.side.noun(),
                    quoted(id),
                    table.grid.name
                ))
            })
        };
        list.ids.iter().enumerate().map(node).collect::<Result<Vec<u32>, Error>>()
    };
    Ok(LinkTable {
        name: table.grid.name.clone(),
        node_count: nodes.len() as u32,
        links,
        clients: nodes_of(clients)?,
        sites: nodes_of(sites)?,
        suppliers: suppliers.map(nodes_of).transpose()?,
        unit,
    })
}

/// Refuses an unread column that would change which paths there are.
fn refuse_rules(columns: &Columns) -> Result<(), Error> {
    let rule = |column: usize| match &columns.words[column] {
        words if words.mentions("reverse rev back backward return") => {
            Some((column, "a cost for the way back, and not a one-way link of its own"))
        }
        words if words.is_any_of(&[CAPACITY]) => Some((column, "a link's capacity")),
        _ => None,
    };
    let filled = columns.spare().filter(|&column| columns.table.has_figures(column));
    unkept::refuse(columns.table, &Vec::from_iter(filled.filter_map(rule)))?;
    unkept::refuse_conditions(columns, &[STATUS, FORBIDDEN, ALLOWED])
}

/// A table that lists the ways back may mean each row one way. That matters where a way back has
/// another cost, or where few links lack one.
fn doubt_of_direction(links: &[([u32; 2], f64, bool)], ids: &[&str]) -> Option<String> {
    let proper = || links.iter().filter(|([from, to], ..)| from != to);
    let mut least = HashMap::new();
    for &(ends, cost, _) in proper() {
        least.entry(ends).and_modify(|own: &mut f64| *own = own.min(cost)).or_insert(cost);
    }
    let back = |&[from, to]: &[u32; 2]| least.get(&[to, from]);
    let are_most_paired = 2 * least.keys().filter_map(back).count() > least.len();
    let is_odd = |ends: &[u32; 2]| back(ends).map_or(are_most_paired, |it| *it != least[ends]);
    let ends = proper().map(|link| link.0).find(is_odd)?;
    let [from, to] = ends.map(|node| quoted(ids[node as usize]));
    let way_back = if back(&ends).is_some() { "another cost" } else { "no row, unlike most" };
    Some(format!(
        "the way back from {to} to {from} has {way_back}, so the links may be one-way; add a column \
         oneway, with yes or no"
    ))
}

/// Two spellings of one place would cut the network there. Members' ids are known to differ.
fn doubt_of_spelling(ids: &[&str], lists: [&List; 2], suppliers: Option<&List>) -> Option<String> {
    let indices = Vec::from_iter(lists.into_iter().chain(suppliers).map(List::index));
    let is_member = |id: &str| indices.iter().any(|index| index.exactly(id).is_some());
    let mut spellings = HashMap::new();
    ids.iter().find_map(|&id| {
        let whole = id.strip_suffix(".0").filter(|it| it.parse::<i64>().is_ok()).unwrap_or(id);
        let other = spellings.insert(file::folded(whole), id)?;
        (!is_member(id) || !is_member(other)).then(|| {
            let [other, id] = [other, id].map(quoted);
            format!("{other} and {id} may be one place; spell them alike, or rename one")
        })
    })
}
