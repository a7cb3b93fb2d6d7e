//! Makes `cargo test` run the Rust in the manual. It is here because `xtask` sees every crate.

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Library;

#[cfg(doctest)]
#[doc = include_str!("../docs/kernel.md")]
struct Kernel;
