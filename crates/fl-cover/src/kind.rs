//! Which method a model gets.

use fl_model::Model;

/// What decides a plan's cost.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// Only which sites are open, and which clients have them in reach.
    Covering,
    /// Only the farthest that a client is from its nearest open site.
    Center,
    /// Who serves whom, through costs or loads.
    Assignment,
}

impl Kind {
    /// The kind of `model`.
    pub fn of(model: &Model) -> Self {
        let Model {
            rows,
            flow_row,
            is_minimax,
            // Such a model has a search of its own.
            set_cost: _,
            // `has_loads` and `is_serving_free` look at these.
            layer: _,
            supply: _,
            // A covering problem states these as they are.
            costs: _,
            states: _,
            min_open: _,
            max_open: _,
            offset: _,
            // Without loads these make no difference.
            places: _,
            is_single: _,
            is_nearest: _,
            has_whole_flows: _,
        } = model;
        // A near site would count only where a waivable row is kept, which is not one covering row.
        let is_nearness_conditional = flow_row.is_some() && rows.iter().any(|it| it.is_waivable());
        if model.has_loads() || !model.is_serving_free() || is_nearness_conditional {
            Self::Assignment
        } else if *is_minimax {
            Self::Center
        } else {
            Self::Covering
        }
    }
}
