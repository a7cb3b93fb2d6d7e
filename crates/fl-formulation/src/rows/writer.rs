use fl_core::quantity::Sum;
use fl_model::Name;

use crate::layout::{Layout, Variable};
use crate::parts::{Row, Sense};

/// Collects the terms of one row at a time.
pub(crate) struct Writer<'a, E, L = Layout> {
    pub(crate) layout: &'a L,
    visit: &'a mut dyn FnMut(Row) -> Result<(), E>,
    terms: Vec<(usize, f64)>,
    constant: Sum,
}

impl<'a, E, L> Writer<'a, E, L> {
    pub(crate) fn new(layout: &'a L, visit: &'a mut dyn FnMut(Row) -> Result<(), E>) -> Self {
        Self { layout, visit, terms: Vec::new(), constant: Sum::default() }
    }

    /// Takes coefficients, each with the position of its column.
    pub(crate) fn add_columns(
        &mut self,
        terms: impl IntoIterator<Item = (f64, usize)>,
    ) -> &mut Self {
        let terms = terms.into_iter().filter(|&(coefficient, _)| coefficient != 0.0);
        self.terms.extend(terms.map(|(coefficient, column)| (column, coefficient)));
        self
    }

    /// Hands the row over, and starts the next.
    pub(crate) fn finish(&mut self, name: Name, sense: Sense, side: f64) -> Result<(), E> {
        let side = side - std::mem::take(&mut self.constant).value();
        let result = (self.visit)(Row { name, terms: &self.terms, sense, side });
        self.terms.clear();
        result
    }
}

impl<E> Writer<'_, E> {
    /// A variable that the model does not have is zero.
    pub(super) fn add(&mut self, coefficient: f64, variable: Variable) -> &mut Self {
        self.add_columns(self.layout.find(variable).map(|column| (coefficient, column)))
    }

    pub(super) fn add_all(
        &mut self,
        terms: impl IntoIterator<Item = (f64, Variable)>,
    ) -> &mut Self {
        terms.into_iter().for_each(|(coefficient, variable)| _ = self.add(coefficient, variable));
        self
    }

    /// Adds the number of `sites` that are open.
    pub(super) fn add_open(&mut self, sites: impl IntoIterator<Item = usize>) -> &mut Self {
        self.add_all(sites.into_iter().map(|site| (1.0, Variable::Open(site))))
    }

    /// Subtracts `multiple` times the share of `client` that is served.
    pub(super) fn less_served(&mut self, multiple: f64, client: usize) -> &mut Self {
        if self.layout.find(Variable::Served(client)).is_some() {
            return self.add(-multiple, Variable::Served(client));
        }
        self.constant -= multiple;
        self.add(multiple, Variable::Unserved(client))
    }
}
