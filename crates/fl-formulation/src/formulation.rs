use std::ops::Range;

use fl_core::{Plan, Problem};
use fl_model::{Model, Name, Network};

use crate::layout::Layout;
use crate::parts::{Column, Domain, Row};
use crate::{network, rows, solution};

/// A problem as a mixed-integer program. It holds 12 bytes for each pair, or 24 in a network, and
/// makes its rows and columns as they are asked for.
#[derive(Debug)]
pub struct Formulation {
    shape: Shape,
    /// Whether a last column, fixed at 1, costs what would be the offset.
    has_constant: bool,
}

#[derive(Debug)]
enum Shape {
    Plain(Box<Layout>),
    Network(Box<network::Layout>),
}

impl Formulation {
    /// The program whose optimum is the problem's. It has no offset.
    pub fn new(problem: &Problem) -> Self {
        match problem.is_network() {
            true => Self::of_network(Network::compile(problem)).without_offset(),
            false => Self::of(Model::compile(problem)).without_offset(),
        }
    }

    /// The program whose optimum, with its offset, is the model's cost plus the model's offset.
    pub fn of(model: Model) -> Self {
        Self { shape: Shape::Plain(Box::new(Layout::new(model))), has_constant: false }
    }

    /// The same for a network.
    pub fn of_network(network: Network) -> Self {
        Self { shape: Shape::Network(Box::new(network::Layout::new(network))), has_constant: false }
    }

    /// Makes any offset the cost of a column that is fixed at 1, which every solver and every
    /// format of file takes alike.
    #[must_use]
    pub fn without_offset(self) -> Self {
        Self { has_constant: self.constant() != 0.0, ..self }
    }

    /// The constant in the sum that is minimised.
    pub fn offset(&self) -> f64 {
        if self.has_constant { 0.0 } else { self.constant() }
    }

    fn constant(&self) -> f64 {
        match &self.shape {
            Shape::Plain(layout) if layout.earns_penalties => 0.0,
            Shape::Plain(layout) => layout.model.offset,
            Shape::Network(layout) => layout.network.offset,
        }
    }

    /// Whether this is the compact covering model, which has no column for a pair.
    pub fn is_compact(&self) -> bool {
        match &self.shape {
            Shape::Plain(layout) => layout.is_compact,
            Shape::Network(layout) => layout.is_compact,
        }
    }

    /// The number of columns, but for any constant.
    fn len(&self) -> usize {
        match &self.shape {
            Shape::Plain(layout) => layout.len(),
            Shape::Network(layout) => layout.len(),
        }
    }

    /// The columns. The first are the [`decisions`](Self::decisions).
    pub fn columns(&self) -> impl ExactSizeIterator<Item = Column> {
        (0..self.len() + usize::from(self.has_constant)).map(|column| self.column(column))
    }

    /// The positions of the columns that open each site, in the sites' order. In a network they are
    /// by period, and then by facility.
    pub fn decisions(&self) -> Range<usize> {
        match &self.shape {
            Shape::Plain(layout) => 0..layout.model.site_count(),
            Shape::Network(layout) => {
                0..layout.network.stages.len() * layout.network.facility_count()
            }
        }
    }

    /// The column at a position.
    ///
    /// # Panics
    /// If there is none.
    pub fn column(&self, position: usize) -> Column {
        match &self.shape {
            _ if self.has_constant && position == self.len() => Column {
                name: Name::new("constant", &[]),
                cost: self.constant(),
                domain: Domain::Fixed(1.0),
            },
            Shape::Plain(layout) => layout.column(position),
            Shape::Network(layout) => layout.column(position),
        }
    }

    /// The positions of a site's `share` columns. It is empty for a network, where they are apart.
    pub fn shares_of(&self, site: usize) -> Range<usize> {
        let Shape::Plain(layout) = &self.shape else { return 0..0 };
        let (first, pairs) = (layout.shares.start, layout.pairs.of_site(site));
        if layout.is_compact { first..first } else { first + pairs.start..first + pairs.end }
    }

    /// Visits the rows, in the same order each time.
    ///
    /// # Errors
    /// The first that `visit` returns, which ends the visit.
    pub fn try_for_each_row<E>(
        &self,
        mut visit: impl FnMut(Row) -> Result<(), E>,
    ) -> Result<(), E> {
        match &self.shape {
            Shape::Plain(layout) => rows::visit(layout, &mut visit),
            Shape::Network(layout) => layout.visit(&mut visit),
        }
    }

    /// The plan that a solution stands for, cleared of rounding. It is only a claim until the
    /// checker has seen it, since a solver may have bent a row within its own tolerance.
    ///
    /// # Panics
    /// If there is not a value for each column.
    pub fn plan(&self, values: &[f64]) -> Plan {
        match &self.shape {
            Shape::Plain(layout) => solution::plan(layout, values),
            Shape::Network(layout) => layout.plan(values),
        }
    }

    /// The solution that stands for `plan`, which must keep the rules.
    pub fn values(&self, plan: &Plan) -> Vec<f64> {
        let mut values = match &self.shape {
            Shape::Plain(layout) => solution::values(layout, plan),
            Shape::Network(layout) => layout.values(plan),
        };
        values.extend(self.has_constant.then_some(1.0));
        values
    }
}
