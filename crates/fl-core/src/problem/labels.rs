//! What a problem carries for its readers, and for stating rules. No search looks at it.

use std::borrow::Cow;
use std::sync::Arc;

use super::client_columns::ClientColumn;
use super::texts::Texts;

/// What distances are counted in.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum DistanceUnit {
    /// A length of this many metres.
    Metres(f64),
    /// A time of this many seconds.
    Seconds(f64),
}

impl DistanceUnit {
    /// The unit of great-circle distances.
    pub const KILOMETRE: Self = Self::Metres(1000.0);
    /// The usual unit of travel times.
    pub const MINUTE: Self = Self::Seconds(60.0);

    /// Such as `km`; `None` for a unit that has no common symbol.
    pub fn symbol(self) -> Option<&'static str> {
        Some(match self {
            Self::Metres(1000.0) => "km",
            Self::Metres(1.0) => "m",
            Self::Metres(1609.344) => "mi",
            // The international foot and the US survey foot.
            Self::Metres(0.3048..0.30481) => "ft",
            Self::Seconds(1.0) => "s",
            Self::Seconds(60.0) => "min",
            Self::Seconds(3600.0) => "h",
            _ => return None,
        })
    }
}

#[derive(Debug, Clone, Default)]
pub(super) struct Labels {
    pub(super) site_names: Option<Arc<Texts>>,
    pub(super) client_names: Option<Arc<Texts>>,
    pub(super) client_columns: Arc<[ClientColumn]>,
    pub(super) distance_unit: Option<DistanceUnit>,
}

pub(super) fn name_at(names: Option<&Texts>, position: usize) -> Option<&str> {
    names?.get(position).filter(|name| !name.is_empty())
}

pub(super) fn titled<'a>(id: Cow<'a, str>, name: Option<&str>) -> Cow<'a, str> {
    match name {
        Some(name) if name != id => Cow::Owned(format!("{id} · {name}")),
        _ => id,
    }
}
