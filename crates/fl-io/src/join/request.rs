use std::path::{Path, PathBuf};

use crate::columns::Side;
use crate::{DecimalMark, Error, Frame, HiddenRows, Options, Span, Unit};

/// Where a planner's tables are, and which of their columns is which.
///
/// A path is a file, a sheet or layer as in `book.xlsx#Sheet`.
/// Columns are named as in `id=NAME,demand=POP2000`.
#[derive(Debug, Clone, Default, PartialEq)]
#[must_use]
pub struct Tables {
    pub(super) sites: Option<PathBuf>,
    pub(super) existing: Option<PathBuf>,
    pub(super) clients: Option<PathBuf>,
    pub(super) costs: Option<PathBuf>,
    pub(super) prizes: Option<PathBuf>,
    pub(super) groups: Option<PathBuf>,
    pub(super) suppliers: Option<PathBuf>,
    pub(super) inbound: Option<PathBuf>,
    pub(super) links: Option<PathBuf>,
    pub(super) link_columns: String,
    pub(super) zones: Option<PathBuf>,
    pub(super) zone_columns: String,
    pub(super) watcher: Option<crate::Watcher>,
    pub(super) cell_size: Option<Span>,
    pub(super) candidates_every: Option<Span>,
    pub(super) demand: Option<PathBuf>,
    pub(super) periods: Option<PathBuf>,
    pub(super) futures: Option<PathBuf>,
    pub(super) products: Option<PathBuf>,
    pub(super) site_products: Option<PathBuf>,
    pub(super) supplier_products: Option<PathBuf>,
    pub(super) lanes: Option<PathBuf>,
    pub(super) demand_columns: String,
    pub(super) lane_columns: String,
    pub(super) periods_across: bool,
    pub(super) site_columns: String,
    pub(super) existing_columns: String,
    pub(super) client_columns: String,
    pub(super) cost_columns: String,
    pub(super) group_columns: String,
    pub(super) supplier_columns: String,
    pub(super) inbound_columns: String,
    pub(super) decimal_mark: Option<DecimalMark>,
    pub(super) encoding: Option<String>,
    pub(super) site_crs: Option<String>,
    pub(super) client_crs: Option<String>,
    pub(super) costs_by_position: bool,
    pub(super) sites_down: bool,
    pub(super) sites_across: bool,
    pub(super) cost_unit: Option<Unit>,
    pub(super) empty_as_zero: bool,
    pub(super) ignored: String,
    pub(super) hidden_rows: Option<HiddenRows>,
    pub(super) sum_repeated: bool,
    pub(super) skip_unplaced: bool,
    pub(super) frames: Vec<(PathBuf, Frame)>,
}

impl Tables {
    /// `--sites`. Without it, the sites are those that the costs name, else one at each client.
    pub fn with_sites(self, path: impl AsRef<Path>) -> Self {
        Self { sites: Some(path.as_ref().into()), ..self }
    }

    /// `--existing`: more sites, all required.
    pub fn with_existing(self, path: impl AsRef<Path>) -> Self {
        Self { existing: Some(path.as_ref().into()), ..self }
    }

    /// `--clients`. Without it, the clients are those that the costs name.
    pub fn with_clients(self, path: impl AsRef<Path>) -> Self {
        Self { clients: Some(path.as_ref().into()), ..self }
    }

    /// `--links` and `--link-columns`. The problem then has no pairs, until the caller finds the
    /// paths along [`Input::links`](crate::Input::links).
    #[doc(hidden)]
    pub fn with_links(self, path: impl AsRef<Path>, columns: impl Into<String>) -> Self {
        Self { links: Some(path.as_ref().into()), link_columns: columns.into(), ..self }
    }

    /// `--zones` and `--zone-columns`: polygons that give each client the column `zone`.
    pub fn with_zones(self, path: impl AsRef<Path>, columns: impl Into<String>) -> Self {
        Self { zones: Some(path.as_ref().into()), zone_columns: columns.into(), ..self }
    }

    /// Tells `watcher` how the reading of a raster is going.
    #[doc(hidden)]
    pub fn with_watcher(self, watcher: crate::Watcher) -> Self {
        Self { watcher: Some(watcher), ..self }
    }

    /// `--cell-size`: the clients are summed into squares of about this side.
    pub fn with_cell_size(self, side: impl Into<Option<Span>>) -> Self {
        Self { cell_size: side.into(), ..self }
    }

    /// `--candidates-every`: with no table of sites, there is one at the heaviest client of each
    /// square of about this side.
    pub fn with_candidates_every(self, side: impl Into<Option<Span>>) -> Self {
        Self { candidates_every: side.into(), ..self }
    }

    /// `--costs`, long or wide. Without it, distances come from coordinates.
    pub fn with_costs(self, path: impl AsRef<Path>) -> Self {
        Self { costs: Some(path.as_ref().into()), ..self }
    }

    /// `--prizes`, in place of costs: serving is optional and profit is maximised.
    pub fn with_prizes(self, path: impl AsRef<Path>) -> Self {
        Self { prizes: Some(path.as_ref().into()), ..self }
    }

    /// `--groups`: the least and the most sites that open in each group.
    pub fn with_groups(self, path: impl AsRef<Path>) -> Self {
        Self { groups: Some(path.as_ref().into()), ..self }
    }

    /// `--suppliers`. Without it, the suppliers are any that the inbound table names.
    pub fn with_suppliers(self, path: impl AsRef<Path>) -> Self {
        Self { suppliers: Some(path.as_ref().into()), ..self }
    }

    /// `--inbound`, long or wide. Without it, inbound distances come from coordinates.
    pub fn with_inbound(self, path: impl AsRef<Path>) -> Self {
        Self { inbound: Some(path.as_ref().into()), ..self }
    }

    /// `--demand`: the demand by client, and by any of period, future and product.
    pub fn with_demand(self, path: impl AsRef<Path>) -> Self {
        Self { demand: Some(path.as_ref().into()), ..self }
    }

    /// `--periods`: the periods in time's order, with their weights.
    pub fn with_periods(self, path: impl AsRef<Path>) -> Self {
        Self { periods: Some(path.as_ref().into()), ..self }
    }

    /// `--futures`: the futures, with their probabilities.
    pub fn with_futures(self, path: impl AsRef<Path>) -> Self {
        Self { futures: Some(path.as_ref().into()), ..self }
    }

    /// `--products`: what a unit of each product counts as.
    pub fn with_products(self, path: impl AsRef<Path>) -> Self {
        Self { products: Some(path.as_ref().into()), ..self }
    }

    /// `--site-products`: the products that sites handle, and on what terms.
    pub fn with_site_products(self, path: impl AsRef<Path>) -> Self {
        Self { site_products: Some(path.as_ref().into()), ..self }
    }

    /// `--supplier-products`: the products that suppliers make, and on what terms.
    pub fn with_supplier_products(self, path: impl AsRef<Path>) -> Self {
        Self { supplier_products: Some(path.as_ref().into()), ..self }
    }

    /// `--lanes`, in place of costs and inbound costs: the only lanes that goods may take.
    pub fn with_lanes(self, path: impl AsRef<Path>) -> Self {
        Self { lanes: Some(path.as_ref().into()), ..self }
    }

    /// `--demand-columns`.
    pub fn with_demand_columns(self, columns: impl Into<String>) -> Self {
        Self { demand_columns: columns.into(), ..self }
    }

    /// `--lane-columns`.
    pub fn with_lane_columns(self, columns: impl Into<String>) -> Self {
        Self { lane_columns: columns.into(), ..self }
    }

    /// `--periods-across`: the demand has a column for each period.
    pub fn with_periods_across(self, periods_across: bool) -> Self {
        Self { periods_across, ..self }
    }

    /// `--site-columns`.
    pub fn with_site_columns(self, columns: impl Into<String>) -> Self {
        Self { site_columns: columns.into(), ..self }
    }

    /// `--existing-columns`. Without it, the sites' hold as far as the table has those columns.
    pub fn with_existing_columns(self, columns: impl Into<String>) -> Self {
        Self { existing_columns: columns.into(), ..self }
    }

    /// `--client-columns`.
    pub fn with_client_columns(self, columns: impl Into<String>) -> Self {
        Self { client_columns: columns.into(), ..self }
    }

    /// `--cost-columns`, which also serves for prizes.
    pub fn with_cost_columns(self, columns: impl Into<String>) -> Self {
        Self { cost_columns: columns.into(), ..self }
    }

    /// `--group-columns`.
    pub fn with_group_columns(self, columns: impl Into<String>) -> Self {
        Self { group_columns: columns.into(), ..self }
    }

    /// `--supplier-columns`.
    pub fn with_supplier_columns(self, columns: impl Into<String>) -> Self {
        Self { supplier_columns: columns.into(), ..self }
    }

    /// `--inbound-columns`.
    pub fn with_inbound_columns(self, columns: impl Into<String>) -> Self {
        Self { inbound_columns: columns.into(), ..self }
    }

    /// `--decimal`: how to read a number like `1.234` in a table that does not show its mark.
    pub fn with_decimal_mark(self, mark: impl Into<Option<DecimalMark>>) -> Self {
        Self { decimal_mark: mark.into(), ..self }
    }

    /// `--encoding`: the encoding, such as `windows-1251`, of files that are not UTF-8.
    pub fn with_encoding(self, label: impl Into<String>) -> Self {
        Self { encoding: Some(label.into()), ..self }
    }

    /// `--site-crs`: the coordinate system, such as `EPSG:27700`, of sites whose table names none.
    pub fn with_site_crs(self, crs: impl Into<String>) -> Self {
        Self { site_crs: Some(crs.into()), ..self }
    }

    /// `--client-crs`: the coordinate system of clients whose table names none.
    pub fn with_client_crs(self, crs: impl Into<String>) -> Self {
        Self { client_crs: Some(crs.into()), ..self }
    }

    /// `--costs-by-position`: the matrix lacks ids along an edge, and follows the tables' order.
    pub fn with_costs_by_position(self, costs_by_position: bool) -> Self {
        Self { costs_by_position, ..self }
    }

    /// `--cost-unit`: what the costs are counted in, or `x` and `y` of no known system.
    pub fn with_cost_unit(self, unit: impl Into<Option<Unit>>) -> Self {
        Self { cost_unit: unit.into(), ..self }
    }

    /// `--empty-as-zero`: an empty demand or fixed cost is 0.
    pub fn with_empty_as_zero(self, empty_as_zero: bool) -> Self {
        Self { empty_as_zero, ..self }
    }

    /// `--ignore`: the headings, between commas, of columns to leave out of any table.
    pub fn with_ignored(self, headings: impl Into<String>) -> Self {
        Self { ignored: headings.into(), ..self }
    }

    /// `--hidden-rows`: what becomes of the rows that a workbook hides.
    pub fn with_hidden_rows(self, choice: impl Into<Option<HiddenRows>>) -> Self {
        Self { hidden_rows: choice.into(), ..self }
    }

    /// `--sites-down`: the costs' rows, or the first of a pair's two ids, are the sites.
    pub fn with_sites_down(self, sites_down: bool) -> Self {
        Self { sites_down, ..self }
    }

    /// `--sites-across`: the costs' columns, or the second of a pair's two ids, are the sites.
    pub fn with_sites_across(self, sites_across: bool) -> Self {
        Self { sites_across, ..self }
    }

    /// `--sum-repeated`: rows that share an id are one client, with their demands and weights summed.
    pub fn with_sum_repeated(self, sum_repeated: bool) -> Self {
        Self { sum_repeated, ..self }
    }

    /// `--skip-unplaced`: rows without coordinates are left out, and listed.
    pub fn with_skip_unplaced(self, skip_unplaced: bool) -> Self {
        Self { skip_unplaced, ..self }
    }

    /// Lets the path `name` mean `frame`, wherever a table or a plan is asked for.
    #[doc(hidden)]
    pub fn with_frame(mut self, name: impl AsRef<Path>, frame: Frame) -> Self {
        self.frames.push((name.as_ref().into(), frame));
        self
    }

    /// The table of costs or of prizes.
    pub(super) fn pairs(&self) -> Option<&Path> {
        self.costs.as_deref().or(self.prizes.as_deref())
    }

    /// The flag that gives a side's coordinate system, and its value.
    pub(super) fn crs(&self, side: Side) -> (&'static str, Option<&str>) {
        match side {
            Side::Site | Side::Supplier => ("--site-crs", self.site_crs.as_deref()),
            Side::Client => ("--client-crs", self.client_crs.as_deref()),
        }
    }

    pub(super) fn refuse_misuse(&self, options: &Options) -> Result<(), Error> {
        let (has_pairs, has_clients) = (self.pairs().is_some(), self.clients.is_some());
        let has_sites = self.sites.is_some() || self.existing.is_some();
        let needs = [
            ("--site-columns", !self.site_columns.is_empty(), "--sites", has_sites),
            ("--site-crs", self.site_crs.is_some(), "--sites", has_sites),
            (
                "--existing-columns",
                !self.existing_columns.is_empty(),
                "--existing",
                self.existing.is_some(),
            ),
            ("--client-columns", !self.client_columns.is_empty(), "--clients", has_clients),
            ("--client-crs", self.client_crs.is_some(), "--clients", has_clients),
            ("--cost-columns", !self.cost_columns.is_empty(), "--costs or --prizes", has_pairs),
            ("--group-columns", !self.group_columns.is_empty(), "--groups", self.groups.is_some()),
            (
                "--supplier-columns",
                !self.supplier_columns.is_empty(),
                "--suppliers",
                self.suppliers.is_some(),
            ),
            (
                "--inbound-columns",
                !self.inbound_columns.is_empty(),
                "--inbound",
                self.inbound.is_some(),
            ),
            (
                "--demand-columns",
                !self.demand_columns.is_empty(),
                "--demand",
                self.demand.is_some(),
            ),
            (
                "--periods-across",
                self.periods_across,
                "--clients or --demand",
                has_clients || self.demand.is_some(),
            ),
            ("--lane-columns", !self.lane_columns.is_empty(), "--lanes", self.lanes.is_some()),
            (
                "--supplier-products",
                self.supplier_products.is_some(),
                "--suppliers",
                self.suppliers.is_some() || self.inbound.is_some(),
            ),
            ("--costs-by-position", self.costs_by_position, "--costs or --prizes", has_pairs),
            ("--sites-down", self.sites_down, "--costs or --prizes", has_pairs),
            ("--sites-across", self.sites_across, "--costs or --prizes", has_pairs),
        ];
        let cause = match needs.into_iter().find(|&(_, is_given, _, is_met)| is_given && !is_met) {
            _ if self.costs.is_some() && self.prizes.is_some() => {
                "give --costs or --prizes, not both".into()
            }
            _ if self.lanes.is_some()
                && (has_pairs || self.inbound.is_some() || self.links.is_some()) =>
            {
                "--lanes takes the place of --costs, --prizes, --inbound and --links".into()
            }
            _ if self.sites_down && self.sites_across => {
                "give --sites-down or --sites-across, not both".into()
            }
            _ if self.cell_size.or(self.candidates_every).is_some()
                && (has_pairs || self.links.is_some() || self.lanes.is_some()) =>
            {
                "--cell-size and --candidates-every need distances from coordinates".into()
            }
            _ if self.candidates_every.is_some() && self.sites.is_some() => {
                "give --sites or --candidates-every, not both".into()
            }
            _ if !(has_clients
                || has_pairs
                || self.lanes.is_some()
                || (has_sites && options.later.needs_no_clients)) =>
            {
                "give --clients, or --costs that name them".into()
            }
            _ if options.metric.is_some()
                && has_pairs
                && (self.suppliers.is_none() || self.inbound.is_some()) =>
            {
                "--metric does not apply beside --costs or --prizes".into()
            }
            Some((flag, _, needed, _)) => format!("{flag} needs {needed}"),
            None => return Ok(()),
        };
        Err(Error::Usage(cause))
    }
}
