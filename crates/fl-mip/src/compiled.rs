//! A problem, compiled once for every program that a solve needs.

use fl_core::{Plan, Problem, Stop};
use fl_formulation::Formulation;
use fl_model::network::Gauge;
use fl_model::{Model, Network};

pub(crate) enum Compiled {
    Plain(Box<Model>),
    Network(Box<Network>),
}

impl Compiled {
    /// `None` if it takes long and `stop` comes first.
    pub(crate) fn new(problem: &Problem, stop: &Stop) -> Option<Self> {
        Some(match problem.is_network() {
            true => Self::Network(Box::new(Network::compile_within(problem, stop)?)),
            false => Self::Plain(Box::new(Model::compile_within(problem, stop)?)),
        })
    }

    pub(crate) fn is_minimax(&self) -> bool {
        match self {
            Self::Plain(model) => model.is_minimax,
            Self::Network(network) => network.is_minimax,
        }
    }

    /// The problem's own program. With a `radius`, one of no costs, whose solutions are the plans
    /// that serve nobody from farther.
    pub(crate) fn formulation(&self, radius: Option<f64>) -> Formulation {
        let formulation = match (self, radius) {
            (Self::Plain(model), None) => Formulation::of(Model::clone(model)),
            (Self::Plain(model), Some(radius)) => {
                Formulation::of(Model::clone(model).within(radius).without_costs())
            }
            (Self::Network(network), None) => Formulation::of_network(Network::clone(network)),
            (Self::Network(network), Some(radius)) => {
                Formulation::of_network(Network { radius, ..network.gauged_by(Gauge::Nothing) })
            }
        };
        formulation.without_offset()
    }

    /// `plan`, as a planner expects it: with no idle site, for one.
    pub(crate) fn answer(&self, problem: &Problem, plan: &Plan) -> Plan {
        match self {
            Self::Plain(model) => model.answer(problem, model.restated(problem, plan)),
            Self::Network(network) => network.answer(plan.clone()),
        }
    }
}
