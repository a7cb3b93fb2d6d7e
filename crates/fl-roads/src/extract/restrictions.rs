//! Relations that ban a turn, or allow only one.

use std::collections::HashMap;
use std::ops::Range;

use osmpbf::{RelMemberType, Relation};

use super::{NodeIds, Strings, Way};
use crate::profile::TurnRule;

/// Real ones have a handful of members. The bound keeps the work on each small.
const MOST_MEMBERS: usize = 32;

/// Each way is the positions of its nodes in the extract's `way_nodes`.
pub(crate) struct Restriction {
    pub(crate) from: Vec<Range<u32>>,
    pub(crate) via: Via,
    pub(crate) to: Vec<Range<u32>>,
    pub(crate) rule: TurnRule,
}

pub(crate) enum Via {
    /// A position in the extract's `nodes`.
    Node(u32),
    Ways(Vec<Range<u32>>),
}

/// A restriction in the file's own ids.
pub(super) struct Named {
    /// The ways that it comes from, passes and goes to.
    ways: [Vec<i64>; 3],
    node: Option<i64>,
    rule: TurnRule,
}

impl Named {
    pub(super) fn of(relation: &Relation, strings: &Strings, rule: TurnRule) -> Self {
        let mut named = Self { ways: Default::default(), node: None, rule };
        for member in relation.members().take(MOST_MEMBERS) {
            match (strings.get(member.role_sid), member.member_type) {
                ("from", RelMemberType::Way) => named.ways[0].push(member.member_id),
                ("via", RelMemberType::Way) => named.ways[1].push(member.member_id),
                ("to", RelMemberType::Way) => named.ways[2].push(member.member_id),
                ("via", RelMemberType::Node) => named.node = Some(member.member_id),
                _ => {}
            }
        }
        named
    }
}

/// Leaves out the members that are not among the usable ways, and a restriction that passes one.
pub(super) fn resolved(
    named: &[Named],
    ways: &[Way],
    way_ids: &[i64],
    nodes: &NodeIds,
) -> Vec<Restriction> {
    let members = named.iter().flat_map(|named| named.ways.iter().flatten());
    let mut spans: HashMap<i64, Option<Range<u32>>> = members.map(|&id| (id, None)).collect();
    let mut start = 0;
    for (way, id) in ways.iter().zip(way_ids) {
        spans.entry(*id).and_modify(|span| *span = Some(start..start + way.node_count));
        start += way.node_count;
    }
    let resolve = |Named { ways: [from, via, to], node, rule }: &Named| {
        let via = match node {
            _ if !via.is_empty() => {
                Via::Ways(via.iter().map(|id| spans[id].clone()).collect::<Option<_>>()?)
            }
            node => Via::Node(nodes.position((*node)?, &mut 0)?),
        };
        let [from, to] =
            [from, to].map(|ids| ids.iter().filter_map(|id| spans[id].clone()).collect());
        Some(Restriction { from, via, to, rule: *rule })
    };
    named.iter().filter_map(resolve).collect()
}
