//! A simpler model with the same least cost, and the way from its plans back to the original's.

mod postsolve;
mod reductions;

use std::sync::Arc;

use fl_core::{Plan, Stop};
use fl_model::{Claim, Model, Store};
use fl_search::{Goal, fault};
pub(crate) use postsolve::Postsolve;
pub(crate) use reductions::unfillable_sites;
use reductions::{Draft, REDUCTIONS, Reduction};

use crate::bound::bound_at_sight;
use crate::rules::SiteRules;

/// The store of a presolved model. Its methods speak of the original.
pub(crate) struct Presolved {
    pub(crate) store: Arc<Store>,
    pub(crate) postsolve: Arc<Postsolve>,
}

/// Who watches a search.
#[derive(Default)]
pub(crate) struct Watch {
    /// A plan that [audits](Store::audited_by) it.
    pub(crate) known: Option<Arc<Plan>>,
    /// If it is to be [logged](Store::logged).
    pub(crate) sign: Option<f64>,
}

impl Presolved {
    pub(crate) fn new(model: Model, goal: Goal, watch: Watch, stop: &Stop) -> Self {
        // A cost of the whole set has no parts to take out.
        let reductions = if model.set_cost.is_some() { &[][..] } else { &REDUCTIONS };
        Self::by(reductions, model, goal, watch, stop)
    }

    fn by(
        reductions: &[Reduction],
        model: Model,
        mut goal: Goal,
        watch: Watch,
        stop: &Stop,
    ) -> Self {
        let mut known = watch.known.and_then(|plan| model.evaluate(plan));
        let mut draft =
            Draft { postsolve: Postsolve::new(&model), model, stop, has_no_plan: false };
        let mut made = Vec::new();
        for &(name, reduce) in reductions {
            if draft.has_no_plan || !reduce(&mut draft) {
                continue;
            }
            made.push(name);
            let is_lost = |known: &mut fl_model::Solution| {
                let kept = draft.model.evaluate(draft.postsolve.reduce(&known.plan));
                let most = known.cost + 1e4 * known.rounding - draft.postsolve.shift;
                draft.has_no_plan || kept.is_none_or(|kept| kept.cost - 1e4 * kept.rounding > most)
            };
            if known.take_if(is_lost).is_some() {
                fault(name, "lost the known plan");
            }
        }
        let Draft { model, postsolve, has_no_plan, .. } = draft;
        goal.ceiling -= postsolve.shift;
        let store = Store::new(model, goal).audited_by(known.map(|it| postsolve.reduce(&it.plan)));
        let store = watch.sign.into_iter().fold(store, Store::logged);
        made.into_iter().for_each(|name| store.note(format_args!("presolve: {name}")));
        let bound = match has_no_plan {
            true => f64::INFINITY,
            false if store.model.set_cost.is_some() => f64::NEG_INFINITY,
            false => bound_at_sight(&store.model, &SiteRules::new(&store.model)),
        };
        store.raise(Claim::OnAll(bound), "presolve");
        Self { store: Arc::new(store), postsolve: Arc::new(postsolve) }
    }

    /// Takes `plan` if it keeps every rule. Its sites are worth trying either way.
    pub(crate) fn start_from(&self, plan: &Plan) {
        let plan = Arc::new(self.postsolve.reduce(plan));
        self.store.offer(Arc::clone(&plan), "the start");
        self.store.hint(plan);
    }

    pub(crate) fn plan(&self) -> Option<Plan> {
        self.postsolve.restore(&self.store.best()?.plan)
    }

    pub(crate) fn cost(&self) -> f64 {
        self.store.cost() + self.postsolve.shift
    }

    pub(crate) fn bound(&self) -> f64 {
        self.store.bound() + self.postsolve.shift
    }
}

#[cfg(test)]
mod tests {
    use fl_core::ndarray::array;
    use fl_core::{Assignment, Client, Problem, Site};
    use fl_model::State;

    use super::*;

    /// The dearest site to open is the best.
    fn presolve_by(reductions: &[Reduction]) {
        let (sites, clients) = (vec![Site::new(1.0), Site::new(2.0)], vec![Client::new(1.0)]);
        let model =
            Model::compile(&Problem::from_costs(sites, clients, array![[9.0], [1.0]]).unwrap());
        let known = Some(Arc::new(Plan::new([1], [Assignment::whole(1, 0)])));
        fl_search::make_faults_fatal();
        Presolved::by(reductions, model, Goal::ANY, Watch { known, sign: None }, &Stop::never());
    }

    #[test]
    fn the_audit_passes_the_true_reductions_and_names_a_planted_false_one() {
        presolve_by(&REDUCTIONS);
        let planted: Reduction = ("closing the dearest site", |draft| {
            draft.model.states[1] = State::Closed;
            true
        });
        let panic =
            std::panic::catch_unwind(|| presolve_by(&[REDUCTIONS[0], planted])).unwrap_err();
        let message = panic.downcast_ref::<String>().unwrap();
        assert_eq!(message, "closing the dearest site lost the known plan");
    }
}
