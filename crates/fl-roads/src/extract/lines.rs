//! A user's own lines, as if they were the ways of an extract.

use fl_core::Point;
use rayon::prelude::*;

use super::{Extract, Node, NodeIds, Way};
use crate::coordinate::Coordinate;
use crate::profile::{Passage, Traits, Usage};

/// The least speed of each [rank](crate::Road::rank) but the last two.
const RANK_KMH: [f64; 4] = [80.0, 60.0, 45.0, 30.0];

/// A road of the user's own. It joins another wherever they share a point, to a centimetre.
#[derive(Debug, Clone, Copy)]
pub struct Line<'a> {
    /// Longitudes and latitudes.
    pub points: &'a [Point],
    /// Along its points and against them; 0 where that is not allowed.
    pub kmh: [f64; 2],
}

impl Extract {
    pub(crate) fn of_lines<'a>(lines: impl Iterator<Item = Line<'a>>) -> Self {
        let (mut ways, mut named) = (Vec::new(), Vec::new());
        for Line { points, kmh } in lines.filter(|line| line.kmh != [0.0; 2]) {
            let mut ids = Vec::from_iter(points.iter().map(|&at| Coordinate::of(at).id()));
            ids.dedup();
            let rank = RANK_KMH.iter().filter(|&&least| kmh[0].max(kmh[1]) < least).count() as u8;
            let traits = Traits { rank, is_restricted: [false; 2], has_frontage: true };
            let usage =
                Usage { kmh: kmh.map(|kmh| kmh as f32), seconds: None, fork_seconds: 0.0, traits };
            ways.push(Way { usage, node_count: ids.len() as u32 });
            named.extend(ids);
        }
        let ids = NodeIds::new(named.clone());
        let node = |&id| Node { at: Coordinate::from_id(id), passage: Passage::FREE };
        let (nodes, way_nodes) = (ids.0.par_iter().map(node).collect(), ids.positions(named));
        Self { ways, way_nodes, nodes, restrictions: Vec::new(), bounds: None }
    }
}
