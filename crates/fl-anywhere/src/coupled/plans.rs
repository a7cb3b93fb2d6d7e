//! Plans that keep the suppliers' limits and the service level. Nothing here affects a bound.

use fl_core::quantity::total;
use fl_core::{
    Assignment, Error, Objective, Outcome, Plan, Point, Problem, Shipment, SiteStatus, StoppedBy,
    check,
};

use crate::model::Model;
use crate::placement::{Placement, renumbered, with_new_sites};
use crate::plans::{Engine, Layout, Member, best_point};
use crate::settings::Settings;
use crate::supply::Supply;

/// The engine chooses among the latest points, this many for each site.
const POINTS_PER_SITE: usize = 12;
/// Alternation ends with a round that saves less than this share of the cost.
const LEAST_SAVING: f64 = 1e-8;
const MOST_ROUNDS: usize = 50;

/// Keeps the best layout found. Its plans have their shipments.
pub(super) struct Planner<'a> {
    given: &'a Problem,
    /// Of the given problem without those rules.
    model: &'a Model<'a>,
    settings: &'a Settings,
    engine: Engine,
    seen: Vec<Point>,
    best: Option<Layout>,
}

impl<'a> Planner<'a> {
    pub(super) fn new(given: &'a Problem, model: &'a Model, settings: &'a Settings) -> Self {
        Self {
            given,
            model,
            settings,
            engine: Engine::new(settings.seed),
            seen: Vec::new(),
            best: None,
        }
    }

    pub(super) fn cost(&self) -> Option<f64> {
        self.best.as_ref().map(|best| best.cost)
    }

    pub(super) fn finish(self, bound: f64, stopped_by: StoppedBy) -> Result<Placement, Error> {
        let bound = Some(self.given.objective_from_cost(bound)).filter(|bound| bound.is_finite());
        match self.best {
            Some(best) => Placement::new(
                self.given,
                self.model.new_site,
                &best.points,
                &best.plan,
                bound,
                stopped_by,
            ),
            None => Ok(Placement::without_plan(self.given, Outcome::unknown(bound, stopped_by))),
        }
    }

    /// Starts from the points of a layout that was found with this `supply`, and then from the
    /// best choice among all recent points.
    pub(super) fn try_from(&mut self, relaxed: &Layout, supply: &Supply) -> Result<(), Error> {
        let as_it_stands = self.as_it_stands(relaxed, supply)?;
        let chosen =
            self.choose(&relaxed.points, as_it_stands.as_ref().map(|it| &it.plan), true)?;
        let first =
            [as_it_stands, chosen].into_iter().flatten().min_by(|a, b| a.cost.total_cmp(&b.cost));
        self.seen.extend_from_slice(&relaxed.points);
        self.improve(first)?;
        let kept = POINTS_PER_SITE * relaxed.points.len().max(1);
        self.seen.drain(..self.seen.len().saturating_sub(kept));
        let best = self.best.as_ref();
        let points = [best.map_or(&[][..], |best| &best.points), &self.seen].concat();
        let chosen = self.choose(&points, best.map(|best| &best.plan), false)?;
        self.improve(chosen)
    }

    /// The relaxed plan with each site's load from its cheapest source, if that keeps every rule.
    fn as_it_stands(&self, relaxed: &Layout, supply: &Supply) -> Result<Option<Layout>, Error> {
        let (given, metric) = (self.given, self.model.metric);
        let problem = with_new_sites(given, self.model.new_site, &relaxed.points)?;
        let served =
            relaxed.plan.assignments().iter().filter(|it| it.client < given.client_count());
        let plan = relaxed.plan.with_assignments(served.copied());
        let mut loads = vec![0.0; plan.open().len()];
        plan.assignments()
            .iter()
            .for_each(|it| loads[it.site] += it.share * given.demand(it.client));
        let sites = self.model.points_with(&relaxed.points)?.into_iter().enumerate();
        let shipments = sites.filter_map(|(site, point)| {
            Some(Shipment::new(
                supply.best(metric, metric.embed(point))?.0.supplier,
                site,
                loads[site],
            ))
        });
        let required = (0..given.suppliers().len())
            .filter(|&at| given.suppliers()[at].status() == SiteStatus::Required);
        let plan = plan.with_shipments(required, shipments);
        let assessment = check(&problem, &plan);
        Ok(assessment
            .is_feasible()
            .then(|| self.layout(relaxed.points.clone(), plan, assessment.objective())))
    }

    fn layout(&self, points: Vec<Point>, plan: Plan, objective: f64) -> Layout {
        let is_covering = self.given.objective() == Objective::Coverage;
        Layout {
            points,
            plan,
            cost: if is_covering { self.given.total_weight() - objective } else { objective },
        }
    }

    /// The best plan with new sites at `points`: at all of them if `are_all_open`.
    fn choose(
        &self,
        points: &[Point],
        start: Option<&Plan>,
        are_all_open: bool,
    ) -> Result<Option<Layout>, Error> {
        let (stop, required) = (&self.settings.stop, self.model.required.len());
        if required + points.len() == 0
            || (stop.is_due() && (start.is_some() || self.best.is_some()))
        {
            return Ok(None);
        }
        let mut problem = with_new_sites(self.given, self.model.new_site, points)?;
        if are_all_open {
            problem = problem
                .to_builder()
                .map_sites(|_, site| site.with_status(SiteStatus::Required))
                .build()?;
        }
        let outcome = self.engine.outcome(&problem, start, &self.engine.turn(self.model, stop))?;
        Ok(outcome.plan().zip(outcome.objective()).map(|(plan, objective)| {
            let open = plan.open();
            let points = open[required..].iter().map(|&site| points[site - required]).collect();
            self.layout(
                points,
                renumbered(plan, |site| open.partition_point(|&other| other < site)),
                objective,
            )
        }))
    }

    /// Cooper's alternation, in which the suppliers pull too, and enough clients stay near.
    fn improve(&mut self, layout: Option<Layout>) -> Result<(), Error> {
        let Some(mut layout) = layout else { return Ok(()) };
        for _ in 0..MOST_ROUNDS {
            let sites = self.members(&layout)?.into_iter().zip(&layout.points);
            let moved = Vec::from_iter(
                sites.map(|(members, &from)| best_point(self.model.metric, &members, from)),
            );
            if moved == layout.points {
                break;
            }
            let next = self.choose(&moved, Some(&layout.plan), true)?;
            let Some(next) = next.filter(|next| next.cost <= layout.cost) else { break };
            let saving = layout.cost - next.cost;
            layout = next;
            if saving <= LEAST_SAVING * layout.cost.abs() {
                break;
            }
        }
        self.seen.extend_from_slice(&layout.points);
        if self.cost().is_none_or(|best| layout.cost < best) {
            self.best = Some(layout);
        }
        Ok(())
    }

    /// The clients and the suppliers of each new site.
    fn members(&self, layout: &Layout) -> Result<Vec<Vec<Member>>, Error> {
        let (given, model, served) = (self.given, self.model, layout.plan.assignments());
        let (sites, mut reaches) =
            (model.points_with(&layout.points)?, vec![f64::INFINITY; served.len()]);
        if let Some(level) = given.service_level() {
            let distance =
                |it: &Assignment| model.metric.distance(sites[it.site], model.places[it.client]);
            let weight = |at: usize| served[at].share * given.clients()[served[at].client].weight();
            let mut near = Vec::from_iter(
                (0..served.len()).filter(|&at| distance(&served[at]) <= level.distance()),
            );
            near.sort_by(|&a, &b| distance(&served[b]).total_cmp(&distance(&served[a])));
            // The farthest are let go, as far as the level has weight to spare.
            let mut spare =
                total(near.iter().map(|&at| weight(at))) - level.share() * given.total_weight();
            for at in near {
                match served[at].site >= model.required.len() && weight(at) <= spare {
                    true => spare -= weight(at),
                    false => reaches[at] = level.distance(),
                }
            }
        }
        let clients = served.iter().zip(reaches).map(|(it, reach)| {
            let member = Member::client(model, it.client, it.share);
            (it.site, Member { reach: member.reach.min(reach), ..member })
        });
        let sources = given.inbound().and_then(|it| it.geometry()).map_or(&[][..], |it| it.sites());
        let rate = given.if_costs_count(given.inbound_rate());
        let suppliers = layout.plan.shipments().iter();
        let suppliers = suppliers.map(|it| {
            (it.site, Member::source(model.metric, sources[it.supplier], rate * it.amount))
        });
        let mut members = vec![Vec::new(); sites.len()];
        clients.chain(suppliers).for_each(|(site, member)| members[site].push(member));
        Ok(members.split_off(model.required.len()))
    }
}
