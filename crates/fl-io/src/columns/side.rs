//! Sites, clients and suppliers, and the headings that hold their ids.

use super::role::{self, Role};
use super::words::{
    CLIENT_NOUNS, ID_WORDS, NAMES, PLACE_NOUNS, SITE_NOUNS, SUPPLIER_NOUNS, Words, has,
};

/// The ends of a journey, as routers head them.
const ORIGINS: &str = "from origin source src input in orig 起点 起點 出発地 출발지";
const DESTINATIONS: &str = "to destination dest dst target near 终点 終點 目的地 到着地 도착지";

const CODES: &str = "geoid objectid fid gid uid fips";
const PLACES: &str = "zip zipcode postcode postalcode city town village district tract label";

/// Who a table's rows are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    Site,
    Client,
    Supplier,
}

/// How surely a column holds the ids of its own table, surest first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum IdRank {
    /// `id`
    Id,
    /// `site_id`
    OwnId,
    /// `site`
    Noun,
    /// `GEOID`, `parcel_id`
    Code,
    /// `name`, `site_name`
    Name,
    /// `zip_code`, `city`
    Place,
}

impl IdRank {
    /// Whether the column is the id even if its values repeat, which is then a mistake.
    pub(crate) fn is_sure(self) -> bool {
        !matches!(self, Self::Code | Self::Place)
    }
}

impl Side {
    /// The role of its ids in a table of pairs.
    pub(crate) fn role(self) -> Role {
        match self {
            Self::Site => role::SITE,
            Self::Client => role::CLIENT,
            Self::Supplier => role::SUPPLIER,
        }
    }

    pub(crate) fn noun(self) -> &'static str {
        self.role().name
    }

    fn nouns(self) -> &'static str {
        match self {
            Self::Site => SITE_NOUNS,
            Self::Client => CLIENT_NOUNS,
            Self::Supplier => SUPPLIER_NOUNS,
        }
    }

    /// Whether the heading says outright that its column holds this side's ids.
    pub(crate) fn is_named_by(self, words: &Words) -> bool {
        words.after(self.nouns()).is_some()
    }

    /// Whether the label starts with a word for this side, as `Depot 3` and `Sites \ Clients` do.
    pub(crate) fn leads(self, words: &Words) -> bool {
        self.is_named_by(words) || words.starts_with(self.nouns())
    }

    pub(crate) fn id_rank(self, words: &Words) -> Option<IdRank> {
        let joined = words.joined();
        let own = words.after(self.nouns()).or_else(|| words.after(PLACE_NOUNS));
        match own.as_deref() {
            _ if joined == "id" => Some(IdRank::Id),
            Some("") => Some(IdRank::Noun),
            Some("name") => Some(IdRank::Name),
            Some(_) => Some(IdRank::OwnId),
            _ if has(NAMES, &joined) => Some(IdRank::Name),
            _ if has(CODES, &joined) || words.ends_with("id") => Some(IdRank::Code),
            _ if has(ID_WORDS, &joined) || words.after(PLACES).is_some() => Some(IdRank::Place),
            _ => None,
        }
    }

    /// How surely a column holds names to show beside the ids, surest first.
    pub(crate) fn name_rank(self, words: &Words) -> Option<IdRank> {
        match self.id_rank(words)? {
            IdRank::Name => Some(IdRank::Name),
            IdRank::Noun => Some(IdRank::Place),
            _ => (words.ends_with("name") || words.ends_with("label")).then_some(IdRank::Place),
        }
    }
}

/// How surely the heading is that of the first or the second `end` of a journey, surest first.
pub(crate) fn end_rank(words: &Words, end: usize) -> Option<IdRank> {
    Some(match words.after([ORIGINS, DESTINATIONS][end])?.as_str() {
        "" => IdRank::Noun,
        "name" => IdRank::Name,
        // ArcGIS's own row numbers.
        "oid" => IdRank::Place,
        _ => IdRank::OwnId,
    })
}

/// Whether the heading is that of one end of a pair.
pub(crate) fn is_end(words: &Words) -> bool {
    [SITE_NOUNS, CLIENT_NOUNS, "supplier", ORIGINS, DESTINATIONS]
        .iter()
        .any(|nouns| words.after(nouns).is_some())
}
