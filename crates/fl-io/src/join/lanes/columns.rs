//! Which column of the table of lanes is which.

use crate::Error;
use crate::columns::role::{
    ALLOWED, COST, DISTANCE, FORBIDDEN, FROM, FROM_KIND, FUTURE, MEASURE, ONEWAY, PERIOD, PRODUCT,
    REQUIRED, STATUS, TO, TO_KIND,
};
use crate::columns::{
    Columns, Counts, Fit, Measure, Named, Role, Side, Table, Words, end_rank, has,
};
use crate::join::demand::Demand;
use crate::join::listing;
use crate::join::reading::Reading;
use crate::join::roster::unkept;
use crate::unit::Dimension;

pub(super) const ROLES: [Role; 7] = [FROM, TO, COST, DISTANCE, PRODUCT, FROM_KIND, TO_KIND];

/// Words that make a cost something other than that of a unit on the lane.
const NOT_FOR_A_UNIT: &str = "fixed min minimum max maximum truck trip shipment load container \
    delivery order vehicle ftl setup";

/// Second measures that a table may keep for the runs that limit them.
const FOOTPRINTS: &str = "co carbon emission emissions ghg nox water energy waste noise risk";

/// Returns the columns, and each second measure's role and column.
pub(super) fn choose<'a>(
    table: &'a Table,
    named: &Named,
    reading: &mut Reading,
) -> Result<(Columns<'a>, Vec<(Role, usize)>), Error> {
    let mut columns = Columns::new(table, named)?;
    [FROM_KIND, TO_KIND, PRODUCT].iter().try_for_each(|it| columns.claim_exactly(it))?;
    choose_ends(&mut columns)?;
    let is_measure = |column: usize| reading.measure_in(&table.headings[column]).is_some();
    let stated = |column: usize| Measure::of_heading(&table.headings[column], Counts::Distance);
    let is_way =
        |column| matches!(stated(column).dimension, Some(Dimension::Length | Dimension::Time));
    columns.claim(&COST, |words, column| {
        let is_money = words.is_any_of(&[COST]) || words.spells("tariff freight freightcost");
        let is_for_unit =
            !words.mentions(NOT_FOR_A_UNIT) && !words.mentions("km mi mile miles tkm");
        let is_cost = is_money
            && is_for_unit
            && !is_way(column)
            && !words.mentions("prize prizes profit revenue value");
        is_cost.then(|| (is_measure(column), words.fit(&COST) != Some(Fit::Usual)))
    })?;
    // Of a length and a time, that which the limits are in.
    let unit = reading.request.cost_unit.filter(|unit| unit.is_distance());
    let wanted = unit.map(|unit| unit.dimension).or(reading.options.limited());
    columns.claim(&DISTANCE, |words, column| {
        let is_other = wanted.is_some_and(|wanted| stated(column).dimension != Some(wanted));
        let is_plain = words.is_any_of(&[COST]) || words.spells("mi kms hrs mins");
        (is_way(column) && is_plain).then_some((is_measure(column), is_other))
    })?;
    let measures = reading.measures_in(&mut columns)?;
    if let Some(&(_, column)) = measures.iter().find(|(role, _)| role.whole() != MEASURE) {
        unkept::refuse(table, &[(column, "a lane's own rate")])?;
    }
    refuse_cost_for_many(&columns)?;
    let [has_cost, has_distance] = [COST, DISTANCE].map(|role| columns.get(&role).is_some());
    // A second way to tell how far it is, or a footprint that no limit asks for.
    let is_harmless = |column: usize| {
        let words = &columns.words[column];
        // Those are judged once the demand is known.
        if [PERIOD, FUTURE].iter().any(|role| words.is_just(role.usual)) {
            return true;
        }
        let is_time = words.spells("time duration") && !words.mentions("max maximum");
        let is_footprint = words.mentions(FOOTPRINTS);
        (is_time || !listing::is_rule(words))
            && stated(column).currency.is_none()
            && ((has_distance && is_way(column)) || is_footprint)
    };
    let remedy = "; if it is a unit's cost or the distance, give --lane-columns cost=COLUMN or distance=COLUMN";
    listing::review(&columns, &format!("{} lanes", table.len()), is_harmless, reading)
        .map_err(|error| if has_cost && has_distance { error } else { error.and(remedy) })?;
    Ok((columns, measures))
}

/// Refuses an unread column that would make some lanes hold only at times, or on terms.
pub(super) fn refuse_conditions(columns: &Columns, demand: &Demand) -> Result<(), Error> {
    demand.refuse_names_in(columns)?;
    unkept::refuse_conditions(columns, &[STATUS, REQUIRED, FORBIDDEN, ALLOWED, ONEWAY])
}

/// Refuses a heading such as `Cost per 100 units`. One for a thousand has a scale, and is converted.
fn refuse_cost_for_many(columns: &Columns) -> Result<(), Error> {
    let (table, Some(column)) = (columns.table, columns.get(&COST)) else { return Ok(()) };
    let heading = &table.headings[column];
    let words = Words::new(&heading.replace('/', " per "));
    let is_many =
        |word: &str| word.parse().is_ok_and(|count: u32| count > 1) || has("hundred dozen", word);
    let has_count =
        words.all().zip(words.all().skip(1)).any(|(one, next)| one == "per" && is_many(next));
    if has_count && Measure::of_heading(heading, Counts::Money).scale >= 1.0 {
        let title = table.title(column);
        return Err(table
            .grid
            .error(format_args!("the column {title} is for several units; restate it for one")));
    }
    Ok(())
}

/// The ends are headed as those of a journey, or by their kinds, as in `site` and `client`.
fn choose_ends(columns: &mut Columns) -> Result<(), Error> {
    for (end, (role, starts)) in [(FROM, "from origin"), (TO, "to destination")].iter().enumerate()
    {
        columns.claim(role, |words, _| end_rank(words, end))?;
        let table = columns.table;
        columns.claim(role, |words, column| {
            let is_place = !words.mentions("lat latitude lon lng longitude x y kind type");
            (words.starts_with(starts) && is_place && table.sample(column).next().is_some())
                .then_some(())
        })?;
    }
    let sides = [Side::Supplier, Side::Site, Side::Client];
    let kind = |column: usize| {
        Some((sides.iter().position(|it| it.is_named_by(&columns.words[column]))?, column))
    };
    let mut named = Vec::from_iter(columns.spare().filter_map(kind));
    named.sort_unstable();
    let open = Vec::from_iter([FROM, TO].into_iter().filter(|role| columns.is_open(role)));
    if named.len() == open.len() && named.windows(2).all(|two| two[0].0 != two[1].0) {
        open.iter().zip(named).for_each(|(role, (_, column))| columns.set(role, Some(column)));
    }
    [FROM, TO].iter().try_for_each(|role| listing::needed(columns, role).map(drop))
}
