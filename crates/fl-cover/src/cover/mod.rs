//! A covering problem: rows that each want so many of their sites open, and limits on the sites.

mod lists;
mod model;
mod program;
mod reduction;
mod statement;

pub(crate) use lists::Lists;
pub(crate) use model::{Cover, Need};
pub(crate) use reduction::Reduced;
pub(crate) use statement::Statement;
