//! A file that was cut exactly between two blocks. The format has no end mark, but it lists nodes,
//! then ways, then relations, so what is lost leaves nodes that nothing uses.

use std::sync::atomic::{AtomicUsize, Ordering};

use osmpbf::PrimitiveBlock;

use super::NodeIds;
use super::blocks::{Blocks, CUT_SHORT};
use crate::{Error, Monitor, Stage};

/// Writers put this many elements in a block, or more, unless it is the last of its kind.
const FULL_BLOCK: usize = 8000;
/// In a whole file, far less than this share of the nodes has no tag and is on no way.
const MOST_STRAY: f64 = 0.005;

/// What a block holds.
#[derive(Clone, Copy, Default)]
pub(super) struct Contents {
    pub(super) nodes: usize,
    pub(super) ways: usize,
    pub(super) relations: usize,
}

pub(super) fn check(
    blocks: &Blocks,
    contents: &[Contents],
    monitor: &Monitor,
) -> Result<(), Error> {
    let last = contents.last().copied().unwrap_or_default();
    if contents.iter().any(|block| block.relations > 0) {
        return Ok(());
    }
    if last.nodes > 0 && contents.iter().all(|block| block.ways == 0) {
        return Err(blocks.error(format!("it has nodes but no ways; perhaps {CUT_SHORT}")));
    }
    if last.ways < FULL_BLOCK {
        return Ok(());
    }
    let named = |block: &PrimitiveBlock| {
        let mut ids = Vec::new();
        block.groups().for_each(|group| group.ways().for_each(|way| ids.extend(way.refs())));
        ids
    };
    let used = NodeIds::new(blocks.map(monitor, Stage::Ways, named)?.concat());
    let strays = AtomicUsize::new(0);
    blocks.map(monitor, Stage::Nodes, |block| {
        let mut hint = 0;
        for group in block.groups() {
            let bare = group.dense_nodes().filter(|node| node.raw_tags().len() == 0);
            let stray = bare.filter(|node| used.position(node.id(), &mut hint).is_none());
            strays.fetch_add(stray.count(), Ordering::Relaxed);
        }
    })?;
    let (strays, nodes) =
        (strays.into_inner(), contents.iter().map(|block| block.nodes).sum::<usize>());
    if strays as f64 <= MOST_STRAY * nodes as f64 {
        return Ok(());
    }
    Err(blocks.error(format!(
        "it ends on a full block of ways, and {strays} of its nodes are on none; {CUT_SHORT}"
    )))
}
