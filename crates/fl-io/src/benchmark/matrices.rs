//! The four formats that are two sizes and a run of numbers.

use fl_core::{Client, CostBasis, Problem, ProblemBuilder, Site, Sourcing};

use super::{Tokens, dense};
use crate::{Error, Note, Options};

pub(super) fn orlib(
    tokens: &mut Tokens,
    options: &Options,
    notes: &mut Vec<Note>,
) -> Result<ProblemBuilder, Error> {
    let (site_count, client_count) = sizes(tokens)?;
    let mut sites = site_pairs(tokens, site_count, options)?;
    if options.capacity.is_none() && sites.iter().all(|site| site.capacity() == Some(0.0)) {
        let place = tokens.place();
        notes.push(Note::remark(format!("{place}: every capacity is 0, which means no limit")));
        sites.iter_mut().for_each(|site| *site = site.with_capacity(None));
    }
    let mut costs = vec![0.0; site_count * client_count];
    let mut clients = Vec::with_capacity(client_count);
    for client in 0..client_count {
        clients.push(Client::new(tokens.non_negative("a demand")?));
        for cost in costs[client..].iter_mut().step_by(client_count) {
            *cost = tokens.number("a cost")?;
        }
    }
    tokens.expect_end()?;
    Ok(whole_client_costs(sites, clients, costs))
}

pub(super) fn holmberg(
    tokens: &mut Tokens,
    options: &Options,
    notes: &mut Vec<Note>,
) -> Result<ProblemBuilder, Error> {
    let (site_count, client_count) = sizes(tokens)?;
    let sites = site_pairs(tokens, site_count, options)?;
    let clients = demands(tokens, client_count)?;
    let costs = cost_rows(tokens, site_count, client_count)?;
    // Copies in circulation end in stray numbers.
    if let stray @ 1.. = tokens.surplus() {
        let place = tokens.place();
        notes.push(Note::warning(format!(
            "{place}: ignored what follows the last cost ({stray} extra)"
        )));
    }
    Ok(whole_client_costs(sites, clients, costs).sourcing(Sourcing::Single))
}

pub(super) fn avella(tokens: &mut Tokens) -> Result<ProblemBuilder, Error> {
    let (client_count, site_count) = (size(tokens, "clients")?, size(tokens, "sites")?);
    expect_matrix(tokens, site_count, client_count)?;
    let clients = demands(tokens, client_count)?;
    let mut sites = Vec::with_capacity(site_count);
    for _ in 0..site_count {
        sites.push(Site::default().with_capacity(tokens.non_negative("a capacity")?));
    }
    for site in &mut sites {
        *site = site.with_fixed_cost(tokens.number("a fixed cost")?);
    }
    let costs = cost_rows(tokens, site_count, client_count)?;
    tokens.expect_end()?;
    Ok(whole_client_costs(sites, clients, costs).cost_basis(CostBasis::Unit))
}

pub(super) fn ufllib(tokens: &mut Tokens) -> Result<ProblemBuilder, Error> {
    if tokens.peek().is_some_and(|word| word.to_ascii_uppercase().starts_with("FILE")) {
        tokens.line();
    }
    let (site_count, client_count) = sizes(tokens)?;
    if tokens.number("the 0 after the sizes")? != 0.0 {
        return Err(tokens.error("expected 0 after the sizes; check --format"));
    }
    let mut costs = vec![0.0; site_count * client_count];
    let mut sites = Vec::with_capacity(site_count);
    for (site, row) in costs.chunks_mut(client_count).enumerate() {
        if tokens.number("a site's number")? != (site + 1) as f64 {
            return Err(tokens.error(format_args!("expected the row of site {}", site + 1)));
        }
        sites.push(Site::new(tokens.number("a fixed cost")?));
        tokens.fill(row, "a cost")?;
    }
    tokens.expect_end()?;
    Ok(whole_client_costs(sites, vec![Client::new(1.0); client_count], costs))
}

pub(super) fn size(tokens: &mut Tokens, noun: &str) -> Result<usize, Error> {
    tokens.count(&format!("the number of {noun}"), 1)
}

pub(super) fn sizes(tokens: &mut Tokens) -> Result<(usize, usize), Error> {
    let (sites, clients) = (size(tokens, "sites")?, size(tokens, "clients")?);
    expect_matrix(tokens, sites, clients)?;
    Ok((sites, clients))
}

fn expect_matrix(tokens: &Tokens, sites: usize, clients: usize) -> Result<(), Error> {
    let claim = format_args!("{sites} sites and {clients} clients");
    tokens.expect_room(sites.saturating_mul(clients), claim)
}

fn site_pairs(tokens: &mut Tokens, count: usize, options: &Options) -> Result<Vec<Site>, Error> {
    let mut site = || {
        let capacity = if tokens.peek().is_some_and(|word| word.eq_ignore_ascii_case("capacity")) {
            tokens.word();
            options.capacity.ok_or_else(|| {
                tokens
                    .error("the file leaves the capacity open: give --capacity or --uncapacitated")
            })?
        } else {
            tokens.non_negative("a capacity")?
        };
        Ok(Site::new(tokens.number("a fixed cost")?).with_capacity(capacity))
    };
    (0..count).map(|_| site()).collect()
}

fn demands(tokens: &mut Tokens, count: usize) -> Result<Vec<Client>, Error> {
    (0..count).map(|_| tokens.non_negative("a demand").map(Client::new)).collect()
}

pub(super) fn cost_rows(
    tokens: &mut Tokens,
    sites: usize,
    clients: usize,
) -> Result<Vec<f64>, Error> {
    let mut costs = vec![0.0; sites * clients];
    tokens.fill(&mut costs, "a cost")?;
    Ok(costs)
}

pub(super) fn whole_client_costs(
    sites: Vec<Site>,
    clients: Vec<Client>,
    costs: Vec<f64>,
) -> ProblemBuilder {
    let distances = dense(sites.len(), clients.len(), costs);
    Problem::builder(sites, clients, distances).cost_basis(CostBasis::Total)
}
