use fl_core::{Error, Stop};

/// How clients are assigned to a given set of open sites.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Assign {
    /// Heur-Assign: pairs are taken in falling order of `p/d`, while they fit.
    #[default]
    Heur,
    /// Mix-Assign: a share of the clients as in `Heur`, and the others by the integer program.
    Mix,
    /// Opt-Assign: all clients by the integer program.
    Opt,
}

/// How the search runs. It uses one thread, and draws no random numbers.
#[derive(Debug, Clone)]
pub struct Settings {
    pub(crate) stop: Stop,
    assign: Assign,
    greedy_share: f64,
    pub(crate) max_changes: usize,
}

impl Default for Settings {
    fn default() -> Self {
        Self { stop: Stop::never(), assign: Assign::Heur, greedy_share: 0.75, max_changes: 2 }
    }
}

impl Settings {
    /// Sets when to hand back the best plan so far. The default is to run to a local optimum.
    #[must_use]
    pub fn with_stop(self, stop: Stop) -> Self {
        Self { stop, ..self }
    }

    /// Sets how clients are assigned. The default is [`Assign::Heur`].
    #[must_use]
    pub fn with_assign(self, assign: Assign) -> Self {
        Self { assign, ..self }
    }

    /// Sets the paper's `α`, the share of the clients that [`Assign::Mix`] places greedily. The
    /// default is 0.75.
    #[must_use]
    pub fn with_greedy_share(self, greedy_share: f64) -> Self {
        Self { greedy_share, ..self }
    }

    /// Sets how many sites one move of the first neighbourhood may insert and remove in all. With
    /// `n` sites that neighbourhood has about `n` to this power sets. The default is 2.
    #[must_use]
    pub fn with_max_changes(self, max_changes: usize) -> Self {
        Self { max_changes, ..self }
    }

    /// How many of `clients` are placed greedily.
    pub(crate) fn greedy_quota(&self, clients: usize) -> Result<usize, Error> {
        let share = self.greedy_share;
        match self.assign {
            Assign::Heur => Ok(clients),
            Assign::Opt => Ok(0),
            Assign::Mix if (0.0..=1.0).contains(&share) => {
                Ok((share * clients as f64).round() as usize)
            }
            Assign::Mix => {
                Err(Error::Invalid(format!("the greedy share is {share}, but must be from 0 to 1")))
            }
        }
    }
}
