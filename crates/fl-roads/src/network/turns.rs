//! Turn restrictions, as further states of the junctions that they touch.
//!
//! A *lane* is a segment in one direction, and a ban is a run of lanes. A traveller's *state* is a
//! junction together with the longest start of a ban that was just driven, as in Aho and Corasick's
//! automaton. Nearly every junction has only its plain state, which has the junction's own number.

use std::collections::{HashMap, VecDeque};
use std::ops::Range;

use super::rows::Rows;
use super::segments::Segments;
use crate::extract::{Restriction, Via};
use crate::profile::Access;

/// Turning round just past a restriction would undo it. So on this many lanes after one, a vehicle
/// turns round only at a dead end. Banning that everywhere would make every search twice as long.
const GUARDED_LANES: usize = 32;

/// Twice a segment's number, plus the end at which it is entered.
pub(super) type Lane = u32;

/// A lane as driven from one state to another.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub(super) lane: Lane,
    pub(super) states: [u32; 2],
    /// The turn into it is only for those with no other way.
    pub(super) is_restricted: bool,
}

#[derive(Default)]
pub(super) struct Turns {
    /// The junction of each state that is not plain, in ascending order.
    pub(super) junctions: Vec<u32>,
    /// The links from those states, in order of lane.
    pub(super) links: Vec<Link>,
    /// The state that a lane leads to from a plain one, where that is not plain.
    pub(super) arrivals: Vec<(Lane, u32)>,
}

impl Turns {
    /// `junctions` has each node's number as a junction.
    pub(super) fn new(segments: &Segments, rules: &[Restriction], junctions: &[u32]) -> Self {
        if rules.is_empty() {
            return Self::default();
        }
        let exits = segments.lanes().map(|lane| (segments.ends(lane)[0], lane));
        let roads = Roads { segments, exits: Rows::new(segments.junction_count(), exits) };
        let bans = roads.bans(rules, junctions);
        let is_guarded = roads.guarded(&bans);
        roads.automaton(&bans, &is_guarded)
    }
}

type Bans = HashMap<Vec<Lane>, Access>;

struct Roads<'a> {
    segments: &'a Segments,
    /// The open lanes out of each junction.
    exits: Rows<Lane>,
}

impl Roads<'_> {
    fn head(&self, lane: Lane) -> u32 {
        self.segments.ends(lane)[1]
    }

    fn after(&self, lane: Lane) -> impl Iterator<Item = Lane> {
        self.exits.row(self.head(lane)).iter().copied()
    }

    fn bans(&self, rules: &[Restriction], junctions: &[u32]) -> Bans {
        let mut bans = Bans::new();
        let mut ban = |run: Vec<Lane>, access: Access| {
            bans.entry(run).and_modify(|kept| *kept = access.min(*kept)).or_insert(access);
        };
        // Two signs that each allow only one turn from the same road allow both.
        let mut only: HashMap<Vec<Lane>, (Vec<Lane>, Access)> = HashMap::new();
        for Restriction { from, via, to, rule } in rules {
            let pairs = from.iter().flat_map(|from| to.iter().map(move |to| (from, to)));
            for run in pairs.filter_map(|(from, to)| self.run(from, via, to, junctions)) {
                if !rule.is_only {
                    ban(run, rule.access);
                    continue;
                }
                for end in 1..run.len() {
                    only.entry(run[..end].into()).or_insert((vec![], rule.access)).0.push(run[end]);
                }
            }
        }
        for (start, (allowed, access)) in only {
            for other in self.after(start[start.len() - 1]).filter(|lane| !allowed.contains(lane)) {
                ban([&start[..], &[other]].concat(), access);
            }
        }
        bans
    }

    /// The lanes that a restriction names. `None` unless they join up in exactly one way.
    fn run(
        &self,
        from: &Range<u32>,
        via: &Via,
        to: &Range<u32>,
        junctions: &[u32],
    ) -> Option<Vec<Lane>> {
        let (from, to) = (self.segments.lanes_of(from), self.segments.lanes_of(to));
        let arrivals =
            from.filter(|&lane| self.exits.row(self.segments.ends(lane)[0]).contains(&lane));
        let starts = arrivals.filter_map(|lane| match via {
            Via::Node(node) => (self.head(lane) == junctions[*node as usize]).then(|| vec![lane]),
            Via::Ways(ways) => self.through(lane, ways),
        });
        let mut runs = starts.flat_map(|start| {
            let onward = self.after(start[start.len() - 1]).filter(|lane| to.contains(lane));
            onward.map(move |lane| [&start[..], &[lane]].concat())
        });
        runs.next().filter(|_| runs.next().is_none())
    }

    /// `first`, and then the whole of each way, in whatever order they join.
    fn through(&self, first: Lane, ways: &[Range<u32>]) -> Option<Vec<Lane>> {
        let mut left = Vec::from_iter(ways.iter().map(|way| self.segments.lanes_of(way)));
        let mut run = vec![first];
        while !left.is_empty() {
            let last = run[run.len() - 1];
            let (at, next) = left.iter().enumerate().find_map(|(at, way)| {
                let is_entry =
                    |&lane: &Lane| !way.is_empty() && [way.start, way.end - 1].contains(&lane);
                Some((at, self.after(last).find(is_entry)?))
            })?;
            let way = left.swap_remove(at);
            if next == way.start {
                run.extend(way.step_by(2))
            } else {
                run.extend(way.rev().step_by(2))
            }
        }
        run.windows(2).all(|pair| self.after(pair[0]).any(|lane| lane == pair[1])).then_some(run)
    }

    /// For each lane, whether one may not turn round at its end.
    fn guarded(&self, bans: &Bans) -> Vec<bool> {
        let mut is_guarded = vec![false; 2 * self.segments.all().len()];
        let mut starts = Vec::from_iter(bans.keys().flat_map(|run| &run[..run.len() - 1]).copied());
        starts.sort_unstable();
        starts.dedup();
        for start in starts {
            let (mut seen, mut queue) = (vec![start], VecDeque::from([start]));
            while let Some(lane) = queue.pop_front().filter(|_| seen.len() <= GUARDED_LANES) {
                for next in self.after(lane).filter(|&next| next != lane ^ 1) {
                    if !seen.contains(&next) {
                        seen.push(next);
                        queue.push_back(next);
                    }
                }
            }
            // Where the sign stands, it says for itself whether one may turn round.
            for &lane in &seen[1..] {
                let leads_on = |next: Lane| next != lane ^ 1 && !self.segments.is_restricted(next);
                is_guarded[lane as usize] =
                    self.after(lane).any(leads_on) && self.after(lane).any(|next| next == lane ^ 1);
            }
        }
        is_guarded
    }

    fn automaton(&self, bans: &Bans, is_guarded: &[bool]) -> Turns {
        let guarded = (0..).zip(is_guarded).filter(|lane| *lane.1).map(|lane| vec![lane.0]);
        let starts = bans.keys().flat_map(|run| (1..run.len()).map(|end| run[..end].to_vec()));
        let junction = |run: &Vec<Lane>| self.head(run[run.len() - 1]);
        let mut runs = Vec::from_iter(guarded.chain(starts).map(|run| (junction(&run), run)));
        runs.sort_unstable();
        runs.dedup();
        let states = || (self.segments.junction_count() as u32..).zip(&runs);
        let numbers: HashMap<&[Lane], u32> =
            states().map(|(state, run)| (&run.1[..], state)).collect();
        let (mut links, mut driven) = (Vec::new(), Vec::new());
        for (state, (_, run)) in states() {
            let last = run[run.len() - 1];
            for lane in
                self.after(last).filter(|&lane| lane != last ^ 1 || !is_guarded[last as usize])
            {
                driven.clone_from(run);
                driven.push(lane);
                let tails = || (0..driven.len()).map(|start| &driven[start..]);
                let access = tails().filter_map(|tail| bans.get(tail).copied()).min();
                let head = tails().find_map(|tail| numbers.get(tail).copied());
                let states = [state, head.unwrap_or(self.head(lane))];
                let link = Link { lane, states, is_restricted: access.is_some() };
                links.extend((access != Some(Access::Closed)).then_some(link));
            }
        }
        links.sort_by_key(|link| link.lane);
        let singles = states().filter(|(_, run)| run.1.len() == 1);
        let arrivals = singles.map(|(state, run)| (run.1[0], state)).collect();
        Turns { junctions: runs.iter().map(|run| run.0).collect(), links, arrivals }
    }
}
