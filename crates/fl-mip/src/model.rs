//! The formulation as CBC takes it: in arrays, and at sizes that suit its absolute tolerances.

use std::ops::RangeInclusive;

use fl_core::{Plan, Stop};
use fl_formulation::{Domain, Formulation, Row, Sense};

use crate::program::Program;
use crate::scale::power_of_two_below;

/// A row whose largest coefficient is of this size is left alone, because whole numbers give CBC
/// better cuts.
const ORDINARY: RangeInclusive<f64> = 1.0..=1e6;

/// Any other row is scaled to about this size.
const SCALED: f64 = 4096.0;

pub(crate) struct Model {
    formulation: Formulation,
    pub(crate) program: Program,
    pub(crate) integers: Vec<usize>,
    /// By column, what 1 stands for. It makes a shipment a fraction, like a share.
    units: Vec<f64>,
}

impl Model {
    /// `None` if `stop` comes first.
    pub(crate) fn new(formulation: Formulation, stop: &Stop) -> Option<Self> {
        let (mut program, mut integers, mut units) = (Program::default(), Vec::new(), Vec::new());
        for (position, column) in formulation.columns().enumerate() {
            let (range, unit) = range_and_unit(column.domain);
            program.add_column(column.cost * unit, range);
            integers.extend((column.domain == Domain::Binary).then_some(position));
            units.push(unit);
        }
        let stated = formulation.try_for_each_row(|row| {
            let position = add_scaled(&mut program, row, &units);
            if position.is_multiple_of(1024) && stop.is_due() { Err(()) } else { Ok(()) }
        });
        stated.ok().map(|()| Self { formulation, program, integers, units })
    }

    /// Whether the assignments are columns of the model, and do not just follow from the sites.
    pub(crate) fn has_shares(&self) -> bool {
        !self.formulation.is_compact()
    }

    /// The plan that a solution stands for.
    pub(crate) fn plan(&self, values: &[f64]) -> Plan {
        let values = values.iter().zip(&self.units).map(|(value, unit)| value * unit);
        self.formulation.plan(&values.collect::<Vec<_>>())
    }

    /// Cuts off the choice of sites in `values`.
    pub(crate) fn exclude_sites(&mut self, values: &[f64]) {
        self.exclude(self.formulation.decisions(), values);
    }

    /// Cuts off the set of whole clients that `values` gives to `site`.
    pub(crate) fn exclude_clients(&mut self, site: usize, values: &[f64]) {
        self.exclude(self.formulation.shares_of(site).chain([site]), values);
    }

    /// Cuts off the solutions that agree with `values` in every integer.
    pub(crate) fn exclude_integers(&mut self, values: &[f64]) {
        self.exclude(self.integers.clone().into_iter(), values);
    }

    /// Requires one of the binary `columns` to differ from `values`.
    fn exclude(&mut self, columns: impl Iterator<Item = usize>, values: &[f64]) {
        let signed = |column: usize| (column, if values[column] > 0.5 { 1.0 } else { -1.0 });
        let terms: Vec<_> = columns.map(signed).collect();
        let ones = terms.iter().filter(|(_, sign)| *sign > 0.0).count();
        self.program.add_row(f64::NEG_INFINITY..=ones as f64 - 1.0, terms);
    }
}

fn range_and_unit(domain: Domain) -> (RangeInclusive<f64>, f64) {
    match domain {
        Domain::Binary => (0.0..=1.0, 1.0),
        Domain::UpTo(0.0) => (0.0..=0.0, 1.0),
        Domain::UpTo(most) => (0.0..=most / power_of_two_below(most), power_of_two_below(most)),
        Domain::Fixed(value) => (value..=value, 1.0),
        Domain::Free => (f64::NEG_INFINITY..=f64::INFINITY, 1.0),
    }
}

fn add_scaled(program: &mut Program, row: Row, units: &[f64]) -> usize {
    let terms = || row.terms.iter().map(|&(column, value)| (column, value * units[column]));
    let largest = terms().map(|(_, value)| value.abs()).reduce(f64::max).unwrap_or(row.side.abs());
    let is_ordinary = largest == 0.0 || ORDINARY.contains(&largest);
    let factor = if is_ordinary { 1.0 } else { power_of_two_below(SCALED / largest) };
    let side = row.side * factor;
    let range = match row.sense {
        Sense::Equal => side..=side,
        Sense::AtMost => f64::NEG_INFINITY..=side,
        Sense::AtLeast => side..=f64::INFINITY,
    };
    program.add_row(range, terms().map(|(column, value)| (column, value * factor)))
}
