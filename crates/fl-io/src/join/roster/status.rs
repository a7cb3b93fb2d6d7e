//! Which sites must open and which must not: a column of statuses, or columns of yes and no.

use fl_core::SiteStatus::{self, Candidate, Forbidden, Required};

use crate::Error;
use crate::columns::role::{ALLOWED, CURRENT, FORBIDDEN, REQUIRED, STATUS};
use crate::columns::{Columns, Distinct, Fit, Role, Words, has, is_numeral, yes_or_no};
use crate::error::quoted;
use crate::join::reading::Reading;

pub(super) const ROLES: [Role; 5] = [STATUS, REQUIRED, FORBIDDEN, ALLOWED, CURRENT];

/// "Open" and "closed" are left out: they tell how a site is today, and not how it has to be.
const WORDS: [(&str, SiteStatus); 3] = [
    (
        "candidate current optional new potential proposed chosen 候选 候選 候補 新建 新規 후보 신규",
        Candidate,
    ),
    ("required mandatory mustopen existing fixed keep keepopen 现有 現有 既存 기존", Required),
    ("forbidden prohibited excluded competitor 禁止 금지", Forbidden),
];

/// ArcGIS's `FacilityType`, in the order of its codes.
const FACILITY_TYPES: [&str; 4] = ["candidate", "required", "competitor", "chosen"];

pub(super) fn in_words(text: &str) -> Option<SiteStatus> {
    let word = Words::new(text).joined();
    WORDS.iter().find(|(words, _)| has(words, &word)).map(|&(_, status)| status)
}

/// Whether a status or a heading says that a site is open before the first period.
pub(super) fn is_today(text: &str) -> bool {
    Words::new(text)
        .spells("current iscurrent existing isexisting keep keepopen 现有 現有 既存 기존")
}

/// For each row, whether it is open before the first period.
pub(super) fn were_open(columns: &Columns) -> Vec<bool> {
    let (table, mut were_open) = (columns.table, vec![false; columns.table.len()]);
    for (role, column) in
        [STATUS, REQUIRED, CURRENT].iter().filter_map(|it| Some((it, columns.get(it)?)))
    {
        let is_asked = *role == CURRENT || is_today(&table.headings[column]);
        let Distinct { first_rows, positions } = Distinct::in_column(table, column);
        let texts = first_rows.into_iter().map(|row| table.cell(row, column).text);
        let said = Vec::from_iter(
            texts.map(|it| is_today(it) || (is_asked && yes_or_no(it) == Some(true))),
        );
        were_open
            .iter_mut()
            .zip(positions)
            .for_each(|(was_open, at)| *was_open |= said[at as usize]);
    }
    were_open
}

/// Whether any site is open today and free to close.
pub(super) fn has_current(columns: &Columns) -> bool {
    let is_free = |(was_open, status): (bool, SiteStatus)| was_open && status != Required;
    let statuses = read(columns).unwrap_or_default();
    were_open(columns).into_iter().zip(statuses).any(is_free)
}

/// The statuses in a table of existing sites can only tell which of its sizes a site has today.
pub(super) fn choose_for_existing(
    columns: &mut Columns,
    reading: &mut Reading,
) -> Result<(), Error> {
    let table = columns.table;
    columns.claim(&STATUS, |words, at| {
        (words.is_just(STATUS.usual) && table.texts(at).any(is_today)).then_some(())
    })?;
    refuse_rivals(columns)?;
    let is_current = |column| table.texts(column).any(|text| text.eq_ignore_ascii_case("current"));
    if columns.get(&STATUS).is_some_and(is_current) {
        reading.warn(format!(
            "{}: all of these stay open; a current site that may close belongs in --sites",
            table.grid.name
        ));
    }
    Ok(())
}

/// Every existing site is ours and stays open, which a competitor or a forbidden site is not.
fn refuse_rivals(columns: &Columns) -> Result<(), Error> {
    let (table, esri) = (columns.table, esri_column(columns));
    let named = [STATUS, FORBIDDEN].map(|role| columns.get(&role));
    for column in columns.spare().chain(named.into_iter().flatten()) {
        let words = &columns.words[column];
        let is_status = named[0] == Some(column) || words.is_any_of(&[STATUS]);
        let is_asked =
            named[1] == Some(column) || words.is_any_of(&[FORBIDDEN]) || words.spells("competitor");
        let is_rival = |text: &str| {
            let text = facility_type(text).filter(|_| esri == Some(column)).unwrap_or(text);
            text.eq_ignore_ascii_case("competitor")
                || (is_status && in_words(text) == Some(Forbidden))
                || (is_asked && yes_or_no(text) == Some(true))
        };
        if let Some(row) = table.texts(column).position(is_rival) {
            let (title, remedy) = (table.title(column), table.ignoring(&[column]));
            return Err(table.error(row, format_args!(
                "the column {title} marks a competitor or a forbidden site, but all of --existing \
                 are ours and stay open; list it in --sites, or leave the column out with {remedy}"
            )));
        }
    }
    Ok(())
}

fn is_facility_type(words: &Words) -> bool {
    matches!(words.joined().as_str(), "facilitytype" | "facilityty")
}

fn facility_type(text: &str) -> Option<&'static str> {
    let coded = text.parse().ok().and_then(|code: usize| FACILITY_TYPES.get(code));
    coded.or_else(|| FACILITY_TYPES.iter().find(|word| word.eq_ignore_ascii_case(text))).copied()
}

/// The column of ArcGIS's kinds of facility. Spelled any other way, it is someone's own list of kinds.
pub(super) fn esri_column(columns: &Columns) -> Option<usize> {
    let table = columns.table;
    (0..table.headings.len()).find(|&column| {
        table.headings[column].starts_with("FacilityTy")
            && is_facility_type(&columns.words[column])
            && table.holds(column, |text| facility_type(text).is_some())
    })
}

pub(super) fn choose(columns: &mut Columns) -> Result<(), Error> {
    let table = columns.table;
    // Beside it, `Status` only says whether the facility was found on the network.
    let esri = esri_column(columns);
    columns.claim(&STATUS, |_, column| (Some(column) == esri).then_some(()))?;
    columns.recognise(&[STATUS])?;
    for role in [REQUIRED, FORBIDDEN, CURRENT] {
        // Under such a heading, figures are more likely a count of something.
        let is_count =
            |column| table.sample(column).any(|text| is_numeral(text) && yes_or_no(text).is_none());
        columns.claim(&role, |words, column| {
            let is_answered = || table.sample(column).any(|text| answer(&role, text).is_some());
            (words.fit(&role) == Some(Fit::Usual) && !is_count(column) && is_answered())
                .then_some(())
        })?;
    }
    Ok(())
}

/// A yes or a no, perhaps in the words of a status: "new" under `existing` is a no.
fn answer(role: &Role, text: &str) -> Option<bool> {
    yes_or_no(text).or_else(|| match (in_words(text)?, *role == REQUIRED) {
        (Candidate, _) => Some(*role == ALLOWED),
        (Required, true) => Some(true),
        (Forbidden, false) => Some(*role == FORBIDDEN),
        _ => None,
    })
}

pub(super) fn read(columns: &Columns) -> Result<Vec<SiteStatus>, Error> {
    let (table, flag) = (columns.table, columns.named.flag);
    let mut statuses = vec![Candidate; table.len()];
    for role in ROLES {
        let Some(column) = columns.get(&role) else { continue };
        let is_coded = role == STATUS && is_facility_type(&columns.words[column]);
        let word = |text| facility_type(text).filter(|_| is_coded).unwrap_or(text);
        for (row, text) in table.texts(column).map(word).enumerate() {
            let said = said_by(&role, text).ok_or_else(|| {
                let expected = if role == STATUS {
                    "candidate, current, existing, required, forbidden or competitor"
                } else {
                    "yes or no"
                };
                let (text, title, name) = (quoted(text), table.title(column), role.name);
                let remedy = match columns.named.has(&role) {
                    true => String::new(),
                    false => format!("; to ignore the column, give {flag} {name}="),
                };
                table.error(
                    row,
                    format_args!("{text} in the column {title} is not {expected}{remedy}"),
                )
            })?;
            statuses[row] = match (statuses[row], said) {
                (Candidate, status) | (status, Candidate) => status,
                (one, other) if one == other => one,
                _ => return Err(table.error(row, "the site is both required and forbidden")),
            };
        }
    }
    Ok(statuses)
}

/// For each row, whether its status is `competitor`.
pub(super) fn competitors(columns: &Columns) -> Option<Vec<bool>> {
    let column = columns.get(&STATUS)?;
    let is_coded = is_facility_type(&columns.words[column]);
    let word = |text| facility_type(text).filter(|_| is_coded).unwrap_or(text);
    let Distinct { first_rows, positions } = Distinct::in_column(columns.table, column);
    let texts = first_rows.into_iter().map(|row| word(columns.table.cell(row, column).text));
    let said = Vec::from_iter(texts.map(|text| Words::new(text).joined() == "competitor"));
    Some(positions.into_iter().map(|at| said[at as usize]).collect())
}

fn said_by(role: &Role, text: &str) -> Option<SiteStatus> {
    if *role == STATUS {
        return yes_or_no(text)
            .map(|is_yes| if is_yes { Required } else { Candidate })
            .or_else(|| in_words(text));
    }
    Some(match answer(role, text)? {
        true if *role == REQUIRED => Required,
        true if *role == FORBIDDEN => Forbidden,
        false if *role == ALLOWED => Forbidden,
        _ => Candidate,
    })
}
