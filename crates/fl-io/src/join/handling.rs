//! Which products the sites handle and the suppliers make, and on what terms.

use std::path::Path;

use fl_core::Handling;
use foldhash::HashMap;

use super::demand::{ALL, Demand, Names};
use super::list::List;
use super::listing;
use super::reading::Reading;
use super::roster::unkept;
use super::units::Units;
use crate::Error;
use crate::columns::role::{CAPACITY, PRICES, PRODUCT, SIZE, UNIT_COST};
use crate::columns::{Columns, Named, Side, Table};
use crate::error::quoted;

/// From `--site-products` or `--supplier-products`, or else from the list's own column.
pub(super) fn read(
    list: &List,
    demand: &Demand,
    units: &mut Units,
    reading: &mut Reading,
) -> Result<Vec<Handling>, Error> {
    let products = demand.products();
    let path = match list.side {
        Side::Supplier => &reading.request.supplier_products,
        _ => &reading.request.site_products,
    };
    let own = list.roster.and_then(|roster| Some((roster.table, roster.columns.get(&PRODUCT)?)));
    match (path, own) {
        (Some(_), Some((table, column))) => Err(table.grid.error(format_args!(
            "both the column {} and --supplier-products say who makes what; to leave the column \
             out, give --supplier-columns product=",
            table.title(column)
        ))),
        (Some(path), None) => in_table(path, list, demand, units, reading),
        (None, Some((table, column))) if products.is_empty() => {
            unkept::refuse_products(table, column, "the demand has no column product")
                .map(|()| Vec::new())
        }
        (None, Some((table, column))) => {
            let made = positions(products, table, column)?;
            let terms = |owner: usize| {
                let product = Some(made[list.row(owner)?]).filter(|&at| at != ALL)? as usize;
                Some(Handling { owner, product, capacity: None, unit_cost: 0.0 })
            };
            Ok((0..list.len()).filter_map(terms).collect())
        }
        (None, None) => Ok(Vec::new()),
    }
}

/// The product of each row, or [`ALL`] for an empty cell.
pub(super) fn positions(products: &Names, table: &Table, column: usize) -> Result<Vec<u32>, Error> {
    if products.is_empty() && table.sample(column).next().is_some() {
        return Err(table.grid.error("it names products, but the demand has no column product"));
    }
    let remedy = "; if nobody wants it, list it with the others in --products";
    products.of_rows(table, column, &PRODUCT).map_err(|error| error.and(remedy))
}

fn in_table(
    path: &Path,
    list: &List,
    demand: &Demand,
    units: &mut Units,
    reading: &mut Reading,
) -> Result<Vec<Handling>, Error> {
    let (side, roles) = (list.side, [list.side.role(), PRODUCT, CAPACITY, UNIT_COST]);
    let table = &listing::open(path, &Named::none(), &roles, reading)?;
    let (mut columns, finder) = (Columns::new(table, &Named::none())?, list.finder(reading));
    columns.claim_exactly(&PRODUCT)?;
    columns.claim(&roles[0], |words, column| {
        let is_known = table.sample(column).any(|id| finder.find(id).is_some());
        side.id_rank(words).map(|rank| (!is_known, rank))
    })?;
    columns.recognise(&[UNIT_COST, CAPACITY])?;
    columns.claim(&UNIT_COST, |words, _| words.is_just(PRICES).then_some(()))?;
    let [owner, product] =
        [listing::needed(&columns, &roles[0])?, listing::needed(&columns, &PRODUCT)?];
    demand.refuse_names_in(&columns)?;
    unkept::refuse_conditions(&columns, &[SIZE])?;
    listing::review(&columns, &format!("{} rows of products", table.len()), |_| false, reading)
        .map_err(|error| error.and("; its figures are headed capacity and unit_cost"))?;
    listing::ids(table, owner)?;
    listing::ids(table, product)?;
    let made = positions(demand.products(), table, product)?;
    let mut figures = |role| {
        let Some((mut values, stated)) = listing::figures(&columns, role, &roles, reading)? else {
            return Ok(vec![f64::NAN; table.len()]);
        };
        units.convert(role, &stated, true, &mut values, &mut reading.notes).map(|()| values)
    };
    let (capacities, costs) = (figures(&CAPACITY)?, figures(&UNIT_COST)?);
    let gap = costs.iter().position(|cost| cost.is_nan());
    if let Some(row) = gap.filter(|_| costs.iter().any(|cost| !cost.is_nan())) {
        let (place, count) = (table.place(row), costs.iter().filter(|it| it.is_nan()).count());
        reading.warn(format!("{place}: the unit_cost is empty and counts as 0 ({count} in all)"));
    }

    let (mut all, mut rows) = (Vec::new(), HashMap::default());
    for (row, id) in table.texts(owner).enumerate() {
        let owners = finder.find(id).ok_or_else(|| table.error(row, finder.lacks(id)))?;
        let capacity = Some(capacities[row]).filter(|most| !most.is_nan());
        let unit_cost = if costs[row].is_nan() { 0.0 } else { costs[row] };
        let (first, terms) =
            *rows.entry((owners.clone(), made[row])).or_insert((row, (capacity, unit_cost)));
        if capacity.is_some_and(|most| most < 0.0) {
            return Err(table.error(row, "the capacity is negative"));
        } else if first == row {
            let product = made[row] as usize;
            all.extend(owners.map(|owner| Handling { owner, product, capacity, unit_cost }));
        } else if terms != (capacity, unit_cost) && !owners.is_empty() {
            let [id, name] = [id, table.cell(row, product).text].map(quoted);
            let label = table.label(first);
            return Err(
                table.error(row, format_args!("{id} has other figures for {name} in {label}"))
            );
        }
    }
    Ok(all)
}

/// Refuses a product that is `wanted`, if all of the `list` have terms and none has them for it.
pub(super) fn refuse_orphans(
    list: &List,
    terms: &[Handling],
    products: &Names,
    wanted: impl Fn(usize) -> bool,
) -> Result<(), Error> {
    let (mut has_terms, mut is_handled) = (vec![false; list.len()], vec![false; products.len()]);
    terms.iter().for_each(|it| (has_terms[it.owner], is_handled[it.product]) = (true, true));
    let is_orphan = |&product: &usize| !is_handled[product] && wanted(product);
    let orphan = (0..products.len()).find(is_orphan).filter(|_| !has_terms.contains(&false));
    let Some(product) = orphan else { return Ok(()) };
    let (noun, name) = (list.side.noun(), quoted(&products.all[product]));
    let verb = if list.side == Side::Supplier { "makes" } else { "handles" };
    Err(Error::at(
        &products.source,
        format_args!("the product {name} is wanted, but no {noun} {verb} it"),
    ))
}
