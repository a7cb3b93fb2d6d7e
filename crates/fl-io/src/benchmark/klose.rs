//! Klose and Görtz's format: `[DEPOTS]`, `[CUSTOMERS]` and `[MATRIX]`.

use fl_core::{Client, Point, ProblemBuilder, Site};

use super::Tokens;
use super::matrices::{cost_rows, sizes, whole_client_costs};
use crate::Error;

pub(super) fn read(tokens: &mut Tokens) -> Result<ProblemBuilder, Error> {
    let (sites, site_points) = section(tokens, "[DEPOTS]", site)?;
    let (clients, client_points) =
        section(tokens, "[CUSTOMERS]", |tokens| tokens.non_negative("a demand").map(Client::new))?;
    skip_to(tokens, "[MATRIX]")?;
    if !tokens.word().is_some_and(|word| word.eq_ignore_ascii_case("Dim")) {
        return Err(tokens.error("expected \"Dim\" and the sizes of the matrix"));
    }
    let (rows, columns) = sizes(tokens)?;
    if (rows, columns) != (sites.len(), clients.len()) {
        return Err(tokens.error(format_args!(
            "the matrix is {rows} × {columns}, but there are {} sites and {} clients",
            sites.len(),
            clients.len()
        )));
    }
    let costs = cost_rows(tokens, rows, columns)?;
    tokens.expect_end()?;
    Ok(whole_client_costs(sites, clients, costs).locations(site_points, client_points, false))
}

fn site(tokens: &mut Tokens) -> Result<Site, Error> {
    let capacity = tokens.non_negative("a capacity")?;
    let fixed_cost = tokens.number("a fixed cost")?;
    if tokens.number("a variable cost")? != 0.0 {
        return Err(tokens.error("varcost must be 0: put the cost of throughput in the matrix"));
    }
    Ok(Site::new(fixed_cost).with_capacity(capacity))
}

fn skip_to(tokens: &mut Tokens, title: &str) -> Result<(), Error> {
    while let Some(line) = tokens.line() {
        if line.eq_ignore_ascii_case(title) {
            return Ok(());
        }
    }
    Err(tokens.error(format_args!("the file ends without a {title} section")))
}

/// A line of headings, then rows of what `figures` reads, two coordinates and a name.
fn section<T>(
    tokens: &mut Tokens,
    title: &str,
    figures: impl Fn(&mut Tokens) -> Result<T, Error>,
) -> Result<(Vec<T>, Vec<Point>), Error> {
    skip_to(tokens, title)?;
    tokens.line();
    let (mut rows, mut points) = (Vec::new(), Vec::new());
    while tokens.peek().is_some_and(|word| !word.starts_with('[')) {
        let mut row = tokens.clone();
        tokens.line();
        rows.push(figures(&mut row)?);
        points.push(Point::new(row.number("a coordinate")?, row.number("a coordinate")?));
        if row.is_past(tokens) {
            return Err(tokens.error("the row has too few numbers"));
        }
    }
    Ok((rows, points))
}
