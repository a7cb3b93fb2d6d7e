//! The transportation solver alone.

use fl_core::transport::{Solved, Transport};
use fl_core::{Assignment, Stop};
use pyo3::buffer::PyBuffer;
use pyo3::prelude::*;

use crate::buffers::{self, Array};
use crate::call::Call;

#[derive(IntoPyObject)]
pub(crate) enum Found {
    Optimal {
        cost: f64,
        sites: Array,
        clients: Array,
        amounts: Array,
        site_prices: Array,
        /// For the whole of each client.
        client_prices: Array,
    },
    Infeasible {
        reason: String,
    },
}

/// `None` if it was interrupted.
#[pyfunction]
pub(crate) fn transport(
    py: Python<'_>,
    supplies: PyBuffer<f64>,
    demands: PyBuffer<f64>,
    costs: PyBuffer<f64>,
    call: &Call,
) -> PyResult<Option<Found>> {
    let (supplies, demands) = (supplies.to_vec(py)?, demands.to_vec(py)?);
    let costs = buffers::matrix(py, &costs)?;
    call.run(py, || {
        let mut transport = Transport::from_unit_costs(&supplies, &demands, costs)?;
        let flows = match transport.solve(&Stop::never().with_interrupt(call.interrupt.clone())) {
            Solved::Optimal(flows) => flows,
            Solved::Infeasible(shortfall) => {
                return Ok(Some(Found::Infeasible { reason: shortfall.explain().to_string() }));
            }
            _ => return Ok(None),
        };
        let parts: Vec<Assignment> = flows.shipments().collect();
        Ok(Some(Found::Optimal {
            cost: flows.cost(),
            sites: Array::of_positions(parts.iter().map(|part| part.site)),
            clients: Array::of_positions(parts.iter().map(|part| part.client)),
            amounts: Array::of_numbers(parts.iter().map(|part| part.share * demands[part.client])),
            site_prices: Array::of_numbers((0..supplies.len()).map(|site| flows.site_price(site))),
            client_prices: Array::of_numbers((0..demands.len()).map(|one| flows.client_price(one))),
        }))
    })
}
