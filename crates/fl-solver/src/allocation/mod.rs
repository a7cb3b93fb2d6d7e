//! Allocation: the cheapest flows for a given set of open facilities, with split demand.
//!
//! For most problems that is one solve of the warm transportation kernel ([`allocator`]). Suppliers,
//! a flow row and waived clients each couple the flows further, and are [`restated`] as
//! transportation problems of their own.

mod allocator;
mod divisible;
mod flow_row;
mod restated;
mod shipments;
mod unlimited;
mod verdict;

pub(crate) use allocator::Allocator;
pub(crate) use divisible::has_split_flows;
pub(crate) use shipments::{InboundFlows, loads_of, with_shipments};
pub(crate) use verdict::Verdict;
