//! Solves a covering problem: local search first, and then beside branch and cut.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

use fl_search::{Clock, fault, lock};
use fl_simplex::{Incumbent, Request};

use crate::cover::{Cover, Lists};
use crate::local_search::{LocalSearch, suited_to};

/// Local search looks at the clock, and hands in its best, this often.
const SLICE: u64 = 5_000_000;

/// What a search is asked.
pub(crate) struct Question<'a> {
    /// Only a set that costs less is of use.
    pub(crate) ceiling: f64,
    /// If it is infinite, any such set will do.
    pub(crate) gap: f64,
    pub(crate) seed: u64,
    pub(crate) start: Vec<u32>,
    /// What presolve has made of a known set, and what that cost before. It audits the search.
    pub(crate) known: Option<(f64, Vec<u32>)>,
    /// The work that local search gets before the simplex starts.
    pub(crate) head_start: u64,
    /// Hears where the search stands, and answers with a better set if it knows one.
    pub(crate) exchange: &'a (dyn Fn(Standing) -> Option<Vec<u32>> + Sync),
}

#[derive(Clone, Copy)]
pub(crate) struct Standing<'a> {
    pub(crate) best: Option<&'a (f64, Vec<u32>)>,
    /// On every set.
    pub(crate) bound: f64,
    /// Since the last exchange.
    pub(crate) nodes: u64,
    pub(crate) is_last: bool,
}

#[derive(Clone)]
pub(crate) struct Findings {
    pub(crate) best: Option<(f64, Vec<u32>)>,
    pub(crate) bound: f64,
}

struct Keeper<'a> {
    cover: &'a Cover,
    columns: &'a Lists,
    question: &'a Question<'a>,
    clock: &'a Clock,
    findings: Mutex<Findings>,
    /// The searches that no thread is running, each with the cost that it last knew of.
    idle: Mutex<Vec<(Box<dyn LocalSearch + 'a>, f64)>>,
    next_seed: AtomicU64,
}

pub(crate) async fn solve(cover: &Cover, question: &Question<'_>, clock: Clock) -> Findings {
    if let Some((cost, open)) = &question.known
        && cover.cost_of(open) > cost + 1e-9 * (cost.abs() + cover.offset.abs())
    {
        fault("the presolve of a covering problem", "lost the known plan");
    }
    let keeper = Keeper {
        cover,
        columns: &cover.rows.transposed(cover.site_count()),
        question,
        clock: &clock,
        findings: Mutex::new(Findings { best: None, bound: f64::NEG_INFINITY }),
        idle: Mutex::default(),
        next_seed: question.seed.into(),
    };
    keeper.offer_sites(question.start.clone());
    let mut head_start = question.head_start;
    while head_start > 0 && !keeper.is_over() {
        let slice = SLICE.min(head_start);
        clock.charge(keeper.search_locally(slice));
        head_start -= slice;
        keeper.exchange(0, false);
        clock.go_on().await;
    }
    if !keeper.is_over() {
        let (program, mut request) = (cover.program(), Request::new(&keeper, clock.clone()));
        // Any set ends the search by `cost`, and until then the bound must reach the ceiling.
        (request.gap, request.seed) =
            (if keeper.is_any_enough() { 0.0 } else { question.gap }, question.seed);
        request.known = question.known.as_ref().map(|(_, open)| cover.values_of(open));
        fl_simplex::solve(&program, request).await;
    }
    keeper.exchange(0, true);
    lock(&keeper.findings).clone()
}

impl Keeper<'_> {
    fn is_any_enough(&self) -> bool {
        self.question.gap == f64::INFINITY
    }

    fn is_over(&self) -> bool {
        self.cost() == f64::NEG_INFINITY || self.clock.is_over()
    }

    fn offer_sites(&self, open: Vec<u32>) {
        let (cost, best) = (self.cover.cost_of(&open), &mut lock(&self.findings).best);
        if cost < best.as_ref().map_or(self.question.ceiling, |best| best.0) {
            *best = Some((cost, open));
        }
    }

    fn exchange(&self, nodes: u64, is_last: bool) {
        let Findings { best, bound } = lock(&self.findings).clone();
        let standing = Standing { best: best.as_ref(), bound, nodes, is_last };
        if let Some(better) = (self.question.exchange)(standing) {
            self.offer_sites(better);
        }
    }

    /// Returns the work done.
    fn search_locally(&self, work: u64) -> u64 {
        if self.cover.site_count() == 0 || self.is_over() {
            return 0;
        }
        let idle = lock(&self.idle).pop();
        let (mut search, mut known) = idle.unwrap_or_else(|| {
            let seed = self.next_seed.fetch_add(1, Ordering::Relaxed);
            let mut search = suited_to(self.cover, self.columns, seed);
            search.adopt(&self.question.start);
            (search, f64::INFINITY)
        });
        let mut spent = 0;
        while spent < work && !self.is_over() {
            if let Some((_, open)) = lock(&self.findings).best.as_ref().filter(|it| it.0 < known) {
                search.adopt(open);
            }
            let slice = SLICE.min(work - spent);
            if let Some(open) = search.run(self.cost(), self.is_any_enough(), slice) {
                self.offer_sites(open);
            }
            (known, spent) = (self.cost(), spent + slice);
        }
        lock(&self.idle).push((search, known));
        spent
    }
}

impl Incumbent for Keeper<'_> {
    fn cost(&self) -> f64 {
        match lock(&self.findings).best {
            Some(_) if self.is_any_enough() => f64::NEG_INFINITY,
            Some((cost, _)) => cost,
            None => self.question.ceiling,
        }
    }

    fn values(&self) -> Option<Vec<f64>> {
        lock(&self.findings).best.as_ref().map(|(_, open)| self.cover.values_of(open))
    }

    fn offer(&self, values: &[f64]) {
        self.offer_sites(self.cover.open_in(values));
    }

    fn search(&self, work: u64) -> bool {
        self.search_locally(work) > 0
    }

    fn report(&self, bound: f64, nodes: u64) {
        let mut findings = lock(&self.findings);
        let best = findings.best.as_ref().map_or(f64::INFINITY, |best| best.0);
        findings.bound = findings.bound.max(bound).min(best);
        drop(findings);
        self.exchange(nodes, false);
    }
}
