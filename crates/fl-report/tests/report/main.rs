//! The pages and the plots, as text and in a browser.

#[cfg(unix)]
mod browser;
#[cfg(unix)]
mod chromium;
mod page;
mod plans;
mod plot;
