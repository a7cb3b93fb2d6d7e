//! The usable ways of a `.osm.pbf` file, and their nodes.
//!
//! Most of a file's nodes are on no road, so it is read twice: for the ways, and then for the nodes
//! that those name. Neither pass relies on the file's order.

mod blocks;
mod lines;
mod restrictions;
mod wholeness;
mod writer;

use std::path::Path;

use osmpbf::PrimitiveBlock;
use rayon::prelude::*;

use crate::coordinate::{Bounds, Coordinate};
use crate::profile::{Passage, Tags, Usage};
use crate::{Error, Monitor, Profile, Stage};
use blocks::Blocks;
pub use blocks::is_extract;
pub use lines::Line;
use restrictions::Named;
pub(crate) use restrictions::{Restriction, Via};
use wholeness::Contents;
pub use writer::ExtractWriter;

pub(crate) struct Extract {
    pub(crate) ways: Vec<Way>,
    /// The nodes of every way in turn, as positions in `nodes`.
    pub(crate) way_nodes: Vec<u32>,
    pub(crate) nodes: Vec<Node>,
    pub(crate) restrictions: Vec<Restriction>,
    /// The area that the file says it covers.
    pub(crate) bounds: Option<Bounds>,
}

pub(crate) struct Way {
    pub(crate) usage: Usage,
    pub(crate) node_count: u32,
}

#[derive(Clone, Copy)]
pub(crate) struct Node {
    pub(crate) at: Coordinate,
    pub(crate) passage: Passage,
}

/// What the first pass keeps of a block.
#[derive(Default)]
struct WayBlock {
    ways: Vec<Way>,
    way_ids: Vec<i64>,
    node_ids: Vec<i64>,
    restrictions: Vec<Named>,
    contents: Contents,
    has_coordinates: bool,
}

impl Extract {
    pub(crate) fn read(path: &Path, profile: &Profile, monitor: &Monitor) -> Result<Self, Error> {
        let mut blocks = Blocks::open(path)?;
        let way_blocks = blocks.map(monitor, Stage::Ways, |block| ways_of(block, profile))?;
        let contents = Vec::from_iter(way_blocks.iter().map(|block| block.contents));
        wholeness::check(&blocks, &contents, monitor)?;
        blocks.retain(way_blocks.iter().map(|block| block.has_coordinates));
        let (mut ways, mut way_ids, mut named, mut rules) = (vec![], vec![], vec![], vec![]);
        for block in way_blocks {
            ways.extend(block.ways);
            way_ids.extend(block.way_ids);
            named.extend(block.node_ids);
            rules.extend(block.restrictions);
        }
        // An arc has 29 bits for its segment.
        if named.len() >= 1 << 29 {
            return Err(blocks.error("it has too many roads; cut out a smaller area"));
        }
        let ids = NodeIds::new(named.clone());
        let restrictions = restrictions::resolved(&rules, &ways, &way_ids, &ids);
        let way_nodes = ids.positions(named);
        let mut nodes = vec![Node { at: Coordinate::MISSING, passage: Passage::FREE }; ids.0.len()];
        let found = blocks.map(monitor, Stage::Nodes, |block| nodes_of(block, &ids, profile))?;
        for (position, node) in found.into_iter().flatten() {
            // A way's own copy of a node has no tags, and must not erase a barrier.
            if nodes[position as usize].passage == Passage::FREE {
                nodes[position as usize] = node;
            }
        }
        Ok(Self { ways, way_nodes, nodes, restrictions, bounds: blocks.bounds() })
    }
}

/// A block's strings. One that is not UTF-8 is empty, and spoils no other tag.
struct Strings<'a>(Vec<&'a str>);

impl<'a> Strings<'a> {
    fn of(block: &'a PrimitiveBlock) -> Self {
        let strings = block.raw_stringtable().iter();
        Self(strings.map(|bytes| str::from_utf8(bytes).unwrap_or_default()).collect())
    }

    fn get(&self, index: impl TryInto<usize>) -> &'a str {
        index.try_into().ok().and_then(|index| self.0.get(index).copied()).unwrap_or_default()
    }

    fn tag<Index: TryInto<usize>>(&self, (key, value): (Index, Index)) -> (&'a str, &'a str) {
        (self.get(key), self.get(value))
    }
}

fn ways_of(block: &PrimitiveBlock, profile: &Profile) -> WayBlock {
    let (strings, mut tags, mut kept) = (Strings::of(block), Tags::default(), WayBlock::default());
    for group in block.groups() {
        kept.contents.nodes += group.nodes().len() + group.dense_nodes().len();
        kept.contents.ways += group.ways().len();
        kept.contents.relations += group.relations().len();
        kept.has_coordinates |= kept.contents.nodes > 0;
        for relation in group.relations() {
            let rule =
                profile.turn_rule(tags.refill(relation.raw_tags().map(|tag| strings.tag(tag))));
            kept.restrictions.extend(rule.map(|rule| Named::of(&relation, &strings, rule)));
        }
        for way in group.ways() {
            let tags = tags.refill(way.raw_tags().map(|tag| strings.tag(tag)));
            if let Some(usage) = profile.usage(tags) {
                kept.ways.push(Way { usage, node_count: way.refs().len() as u32 });
                kept.way_ids.push(way.id());
                kept.node_ids.extend(way.refs());
                kept.has_coordinates |= way.node_locations().len() > 0;
            }
        }
    }
    kept
}

fn nodes_of(block: &PrimitiveBlock, ids: &NodeIds, profile: &Profile) -> Vec<(u32, Node)> {
    let (strings, mut tags) = (Strings::of(block), Tags::default());
    let (mut found, mut hint) = (Vec::new(), 0);
    let mut offer = |id, lat, lon, own_tags: &mut dyn Iterator<Item = _>| {
        let at = Coordinate { lat, lon };
        if let Some(position) = ids.position(id, &mut hint).filter(|_| at.is_on_earth()) {
            found.push((position, Node { at, passage: profile.passage(tags.refill(own_tags)) }));
        }
    };
    for group in block.groups() {
        for node in group.dense_nodes() {
            let mut tags = node.raw_tags().map(|tag| strings.tag(tag));
            offer(node.id(), node.decimicro_lat(), node.decimicro_lon(), &mut tags);
        }
        for node in group.nodes() {
            let mut tags = node.raw_tags().map(|tag| strings.tag(tag));
            offer(node.id(), node.decimicro_lat(), node.decimicro_lon(), &mut tags);
        }
        for way in group.ways() {
            for (id, node) in way.refs().zip(way.node_locations()) {
                offer(id, node.decimicro_lat(), node.decimicro_lon(), &mut std::iter::empty());
            }
        }
    }
    found
}

/// The ids of the nodes that are wanted, in ascending order.
struct NodeIds(Vec<i64>);

impl NodeIds {
    fn new(mut ids: Vec<i64>) -> Self {
        ids.par_sort_unstable();
        ids.dedup();
        ids.shrink_to_fit();
        Self(ids)
    }

    /// Those of the ids that the list was made from.
    fn positions(&self, ids: Vec<i64>) -> Vec<u32> {
        let position = |hint: &mut usize, id| self.position(id, hint).expect("it is in the list");
        ids.into_par_iter().map_init(|| 0, position).collect()
    }

    /// Ids mostly come in order, so `hint` remembers where the next one is likely to be.
    fn position(&self, id: i64, hint: &mut usize) -> Option<u32> {
        let ids = &self.0;
        let is_after_previous = *hint == 0 || ids[*hint - 1] < id;
        if !is_after_previous || ids.get(*hint).is_some_and(|&next| next < id) {
            *hint = ids.partition_point(|&other| other < id);
        }
        (ids.get(*hint) == Some(&id)).then(|| {
            *hint += 1;
            *hint as u32 - 1
        })
    }
}
