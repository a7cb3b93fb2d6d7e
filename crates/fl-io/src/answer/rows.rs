//! The rows that the JSON, the tables and the map layer share. Without a plan there are none.

use std::borrow::Cow;

use fl_core::{Account, Flow, Leg, Nearest, Problem, Slice};
use serde::Serialize;

use super::Answer;

/// The names of a slice, as far as the problem has them.
#[derive(Clone, Copy, Serialize)]
pub(super) struct When<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    period: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    future: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    product: Option<&'a str>,
}

impl<'a> When<'a> {
    pub(super) fn of(problem: &'a Problem, slice: Slice) -> Self {
        Self {
            period: problem.periods().get(slice.period).map(|period| period.name()),
            future: problem.futures().get(slice.future).map(|future| future.name()),
            product: problem.products().get(slice.product).map(|product| product.name()),
        }
    }

    /// Each after its heading.
    pub(super) fn names(self) -> [(&'static str, Option<&'a str>); 3] {
        [("period", self.period), ("future", self.future), ("product", self.product)]
    }
}

/// The headings of a flow's start and end.
pub(crate) fn ends(leg: Leg) -> [&'static str; 2] {
    match leg {
        Leg::Outbound => ["site", "client"],
        Leg::Inbound => ["supplier", "site"],
        Leg::Transfer => ["from", "to"],
        Leg::Direct => ["supplier", "client"],
    }
}

pub(super) struct FlowRow<'a> {
    pub(super) problem: &'a Problem,
    pub(super) leg: Leg,
    pub(super) slice: Slice,
    pub(super) flow: Flow,
    /// Given only where the problem may lack the pair.
    distance: Option<f64>,
}

impl<'a> FlowRow<'a> {
    pub(super) fn start_id(&self) -> Cow<'a, str> {
        match self.leg.is_from_supplier() {
            true => self.problem.supplier_id(self.flow.from),
            false => self.problem.site_id(self.flow.from),
        }
    }

    pub(super) fn end_id(&self) -> Cow<'a, str> {
        match self.leg.is_to_client() {
            true => self.problem.client_id(self.flow.to),
            false => self.problem.site_id(self.flow.to),
        }
    }

    pub(super) fn distance(&self) -> Option<f64> {
        let lane = || self.problem.lane(self.leg, self.slice.product, self.flow.from, self.flow.to);
        self.distance.or_else(|| Some(lane()?.distance))
    }
}

pub(super) struct SiteRow {
    pub(super) period: usize,
    pub(super) site: usize,
    pub(super) is_open: bool,
    /// Over all products, and expected over the futures.
    pub(super) load: f64,
}

pub(super) struct LoadRow {
    pub(super) slice: Slice,
    pub(super) site: usize,
    pub(super) load: f64,
}

pub(super) struct UnservedRow {
    pub(super) slice: Slice,
    pub(super) client: usize,
    pub(super) share: f64,
    pub(super) amount: f64,
}

impl<'a> Answer<'a> {
    /// Every site, in each period.
    pub(super) fn sites(&self) -> impl Iterator<Item = SiteRow> + use<'a> {
        self.account.into_iter().flat_map(|account| {
            account.assessment.periods().iter().enumerate().flat_map(move |(period, chosen)| {
                account.loads(period).into_iter().enumerate().map(move |(site, load)| {
                    let is_open = chosen.open.binary_search(&site).is_ok();
                    SiteRow { period, site, is_open, load }
                })
            })
        })
    }

    /// Every open site, in each slice.
    pub(super) fn loads(&self) -> impl Iterator<Item = LoadRow> + use<'a> {
        self.account.into_iter().flat_map(Account::slices).flat_map(|part| {
            let (slice, loads) = (part.slice, part.assessment.loads());
            part.plan.open().iter().map(move |&site| LoadRow { slice, site, load: loads[site] })
        })
    }

    /// By slice, and then in the plan's order. A client that never has demand, and that the plan
    /// leaves out, is assigned to its nearest open site.
    pub(super) fn flows(&self, leg: Leg) -> impl Iterator<Item = FlowRow<'a>> + use<'a> {
        let access = (leg == Leg::Outbound).then(|| self.access()).flatten();
        let mut empty = access.map_or(Vec::new(), |it| it.empty_clients.clone()).into_iter();
        self.account.into_iter().flat_map(Account::slices).flat_map(move |part| {
            let (problem, slice) = (part.problem, part.slice);
            let row = move |flow, distance| FlowRow { problem, leg, slice, flow, distance };
            let nominal = move |Nearest { client, site, distance }| {
                let flow =
                    Flow { from: site, to: client, share: Some(1.0), amount: 0.0, cost: 0.0 };
                row(flow, Some(distance))
            };
            let mut empty = empty.next().into_iter().flatten().map(nominal).peekable();
            let mut planned = part.flows(leg).map(move |flow| row(flow, None)).peekable();
            std::iter::from_fn(move || {
                let next = planned.peek().map_or(usize::MAX, |row| row.flow.to);
                empty.next_if(|row| row.flow.to < next).or_else(|| planned.next())
            })
        })
    }

    pub(super) fn unserved(&self) -> impl Iterator<Item = UnservedRow> + use<'a> {
        self.account.into_iter().flat_map(Account::slices).flat_map(|part| {
            part.assessment.unserved().iter().map(move |&(client, share)| UnservedRow {
                slice: part.slice,
                client,
                share,
                amount: share * part.demand(client),
            })
        })
    }
}
