//! Sharing passes between threads.

/// A pass over more tiles than this is worth sharing.
pub(crate) const MANY_TILES: usize = 20_000;

/// So is one over more pairs than this.
pub(crate) const MANY_PAIRS: usize = 1 << 18;

/// The length of the parts into which to cut `count` items, for a pass over this many tiles. It
/// gives one part unless sharing pays, and else `parts_per_thread` for each thread.
pub(crate) fn part_length(count: usize, tiles: usize, parts_per_thread: usize) -> usize {
    let threads = if tiles > MANY_TILES { rayon::current_num_threads() } else { 1 };
    count.div_ceil(if threads > 1 { threads * parts_per_thread } else { 1 }).max(1)
}
