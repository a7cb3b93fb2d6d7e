//! The compiled model against the checker, which never sees it.

mod compiling;
mod integrality;
mod store;
