use std::path::{Path, PathBuf};

use crate::DecimalMark;

/// Where a planner's tables are, and which of their columns is which.
///
/// A path is a CSV, TSV or GeoJSON file, a workbook, or one sheet as `book.xlsx#Sheet`. Columns are
/// named as in `id=NAME,demand=POP2000`.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[must_use]
pub struct Tables {
    pub(super) sites: Option<PathBuf>,
    pub(super) clients: Option<PathBuf>,
    pub(super) costs: Option<PathBuf>,
    pub(super) prizes: Option<PathBuf>,
    pub(super) site_columns: String,
    pub(super) client_columns: String,
    pub(super) cost_columns: String,
    pub(super) decimal_mark: Option<DecimalMark>,
    pub(super) encoding: Option<String>,
}

impl Tables {
    /// `--sites`. Without it, the sites are those that the costs name, else one at each client.
    pub fn with_sites(self, path: impl AsRef<Path>) -> Self {
        Self { sites: Some(path.as_ref().into()), ..self }
    }

    /// `--clients`. Without it, the clients are those that the costs name.
    pub fn with_clients(self, path: impl AsRef<Path>) -> Self {
        Self { clients: Some(path.as_ref().into()), ..self }
    }

    /// `--costs`, long or wide. Without it, distances come from coordinates.
    pub fn with_costs(self, path: impl AsRef<Path>) -> Self {
        Self { costs: Some(path.as_ref().into()), ..self }
    }

    /// `--prizes`, in place of costs: serving is optional and profit is maximised.
    pub fn with_prizes(self, path: impl AsRef<Path>) -> Self {
        Self { prizes: Some(path.as_ref().into()), ..self }
    }

    /// `--site-columns`.
    pub fn with_site_columns(self, columns: impl Into<String>) -> Self {
        Self { site_columns: columns.into(), ..self }
    }

    /// `--client-columns`.
    pub fn with_client_columns(self, columns: impl Into<String>) -> Self {
        Self { client_columns: columns.into(), ..self }
    }

    /// `--cost-columns`, which also serves for prizes.
    pub fn with_cost_columns(self, columns: impl Into<String>) -> Self {
        Self { cost_columns: columns.into(), ..self }
    }

    /// `--decimal`: how to read a number like `1.234` in a table that does not show its mark.
    pub fn with_decimal_mark(self, mark: impl Into<Option<DecimalMark>>) -> Self {
        Self { decimal_mark: mark.into(), ..self }
    }

    /// `--encoding`: the code page, such as `windows-1251`, of files that are not Unicode.
    pub fn with_encoding(self, label: impl Into<String>) -> Self {
        Self { encoding: Some(label.into()), ..self }
    }
}
