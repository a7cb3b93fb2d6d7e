//! The sizes at which the engine changes method. None affects what is true, so tests lower them to
//! put the methods for large problems before enumeration.

#[derive(Debug, Clone, Copy)]
pub(crate) struct Thresholds {
    /// Coordinates with more pairs than this are measured on demand.
    pub(crate) stored_pairs: usize,
    /// With more pairs than this it is worth smoothing at length, and a solve of the kernel is too
    /// dear to waste.
    pub(crate) small_pairs: usize,
    /// A merged problem keeps at least this many clients, and this many for each site.
    pub(crate) merged_clients: usize,
    pub(crate) merged_clients_per_site: usize,
    /// Merging pays only if it makes this many clients one.
    pub(crate) merged_group: usize,
    /// With more open sites than this and no limits on loads, each client is on its own.
    pub(crate) many_open: usize,
    /// The tiles that a worker may keep.
    pub(crate) tiles: usize,
    /// The first sample of the sites has at least this many.
    pub(crate) sampled_sites: usize,
    /// After this many samples, all sites are searched whatever the memory.
    pub(crate) samples: usize,
    /// A smaller problem is solved sooner than it is split into components.
    pub(crate) split_sites: usize,
    /// The work that a tree gets before provinces start, or a search of each choice of suppliers.
    pub(crate) head_start: u64,
    /// The tree waits for so many of the provinces' steps.
    pub(crate) unshared_province_steps: usize,
    /// The first provinces have at most this many undecided places.
    pub(crate) province_places: usize,
    /// Whether branch and cut gets the kinds that suit it. Without it, prices meet every kind.
    pub(crate) may_cut: bool,
}

impl Thresholds {
    pub(crate) const TUNED: Self = Self {
        stored_pairs: 1 << 21,
        small_pairs: 1_000_000,
        merged_clients: 1000,
        merged_clients_per_site: 5,
        merged_group: 16,
        many_open: 600,
        // About 270 MB.
        tiles: 1 << 22,
        sampled_sites: 500,
        samples: usize::MAX,
        split_sites: 20,
        unshared_province_steps: 0,
        head_start: 50_000_000,
        province_places: 25,
        may_cut: true,
    };

    pub(crate) const LOWEST: Self = Self {
        stored_pairs: 0,
        small_pairs: 0,
        merged_clients: 2,
        merged_clients_per_site: 0,
        merged_group: 2,
        many_open: 1,
        tiles: 0,
        sampled_sites: 2,
        samples: 2,
        split_sites: 0,
        unshared_province_steps: 40,
        head_start: 0,
        province_places: 2,
        may_cut: false,
    };
}
