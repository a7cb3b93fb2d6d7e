//! Presolve: forced sites, implied rows and dominated sites. It keeps at least one best set.

use fl_core::Stop;

use super::lists::Lists;
use super::model::{Cover, Need};

/// Another round follows one that removed at least this share of the entries.
const WORTHWHILE: f64 = 0.005;

/// What becomes of a site.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Fate {
    Free,
    Open,
    Closed,
    /// This other site does all that it does.
    Replaced(u32),
}

/// A covering problem on some of the sites of another.
#[derive(Debug, Clone)]
pub(crate) struct Reduced {
    pub(crate) cover: Cover,
    /// The original of each site.
    sites: Vec<u32>,
    /// For each original site, itself or one that dominates it, if there is one.
    stand_ins: Vec<Option<u32>>,
    /// The original sites that are open in any case.
    opened: Vec<u32>,
    pub(crate) work: u64,
}

impl Reduced {
    /// `None` if a row that must hold cannot.
    pub(super) fn new(cover: Cover, fates: &[Fate], stop: &Stop) -> Option<Self> {
        let sites: Vec<u32> = (0..cover.site_count() as u32).collect();
        let stand_ins = sites.iter().copied().map(Some).collect();
        let mut reduced = Self { cover, sites, stand_ins, opened: Vec::new(), work: 0 };
        reduced.apply(fates, &[])?;
        while !stop.is_due() {
            let before = reduced.cover.rows.item_count();
            reduced.work += 40 * (before + reduced.sites.len()) as u64;
            let is_implied = implied_rows(&reduced.cover, stop);
            reduced.apply(&forced_sites(&reduced.cover), &is_implied)?;
            reduced.apply(&dominated_sites(&reduced.cover, stop), &[])?;
            if reduced.cover.rows.item_count() as f64 >= (1.0 - WORTHWHILE) * before as f64 {
                break;
            }
        }
        Some(reduced)
    }

    /// The original sites that are open when these are.
    pub(crate) fn expand(&self, open: &[u32]) -> Vec<usize> {
        let chosen = open.iter().map(|&site| &self.sites[site as usize]);
        chosen.chain(&self.opened).map(|&site| site as usize).collect()
    }

    /// The sites that stand in for these original ones.
    pub(crate) fn contract(&self, open: &[usize]) -> Vec<u32> {
        let mut sites: Vec<u32> =
            open.iter().filter_map(|&site| *self.stand_ins.get(site)?).collect();
        sites.sort_unstable();
        sites.dedup();
        sites
    }

    fn apply(&mut self, fates: &[Fate], is_implied: &[bool]) -> Option<()> {
        let old = &self.cover;
        let is_short = |(sites, need): (&[u32], &Need)| sites.len() < need.count as usize;
        let is_settled = fates.iter().all(|&fate| fate == Fate::Free)
            && !is_implied.contains(&true)
            && !old.rows.iter().zip(&old.needs).any(is_short);
        if is_settled {
            return Some(());
        }
        let (mut new, places) = keep_free_sites(old, fates);
        let mut free = Vec::new();
        for (row, (sites, &need)) in old.rows.iter().zip(&old.needs).enumerate() {
            if is_implied.get(row) == Some(&true) {
                continue;
            }
            free.clear();
            free.extend(sites.iter().filter_map(|&site| places[site as usize]));
            let open = sites.iter().filter(|&&site| fates[site as usize] == Fate::Open).count();
            let count = need.count.saturating_sub(open as u32);
            if free.len() >= count as usize {
                new.add_row(&free, Need { count, ..need });
            } else {
                new.offset += need.penalty;
                new.spare_weight -= need.weight;
            }
        }
        for stand_in in &mut self.stand_ins {
            while let Some(Fate::Replaced(other)) = stand_in.map(|site| fates[site as usize]) {
                *stand_in = Some(other);
            }
            *stand_in = stand_in.and_then(|site| places[site as usize]);
        }
        let with = |wanted| self.sites.iter().zip(fates).filter(move |(_, fate)| **fate == wanted);
        self.opened.extend(with(Fate::Open).map(|(&site, _)| site));
        self.sites = with(Fate::Free).map(|(&site, _)| site).collect();
        self.cover = new;
        self.cover.offset.is_finite().then_some(())
    }
}

/// A problem with no rows yet, and each site's place in it.
fn keep_free_sites(old: &Cover, fates: &[Fate]) -> (Cover, Vec<Option<u32>>) {
    let (offset, spare_weight, limits) = (old.offset, old.spare_weight, old.limits.clone());
    let mut new = Cover { offset, spare_weight, limits, ..Cover::default() };
    let mut places = vec![None; fates.len()];
    for (site, &fate) in fates.iter().enumerate() {
        if fate == Fate::Free {
            places[site] = Some(new.costs.len() as u32);
            new.costs.push(old.costs[site]);
            new.uses.push(old.uses[site].clone());
        } else if fate == Fate::Open {
            new.offset += old.costs[site];
            old.uses[site].iter().for_each(|&(limit, amount)| new.limits[limit] -= amount);
        }
    }
    (new, places)
}

/// Opens the sites of a row that can spare none, and those that can do no harm.
fn forced_sites(cover: &Cover) -> Vec<Fate> {
    let is_harmless =
        |site: usize| cover.costs[site] <= 0.0 && cover.uses[site].iter().all(|it| it.1 <= 0.0);
    let fate = |site| if is_harmless(site) { Fate::Open } else { Fate::Free };
    let mut fates: Vec<Fate> = (0..cover.site_count()).map(fate).collect();
    for (sites, need) in cover.rows.iter().zip(&cover.needs) {
        if need.is_hard() && sites.len() == need.count as usize {
            sites.iter().for_each(|&site| fates[site as usize] = Fate::Open);
        }
    }
    fates
}

/// A row holds whenever a hard row does that needs as many from among its sites.
fn implied_rows(cover: &Cover, stop: &Stop) -> Vec<bool> {
    let mut is_implied = vec![false; cover.needs.len()];
    let mut subsets =
        Subsets::new(&cover.rows, cover.site_count(), |row| cover.needs[row].is_hard());
    for row in (0..is_implied.len()).take_while(|row| row % 64 != 0 || !stop.is_due()) {
        let implies =
            |other: usize| !is_implied[other] && cover.needs[other].count >= cover.needs[row].count;
        let is_found = subsets.of(row, implies).next().is_some();
        is_implied[row] = is_found;
    }
    is_implied
}

/// A site goes if another is in all of its rows, and is no dearer by any measure. A row that needs
/// several sites may need both.
fn dominated_sites(cover: &Cover, stop: &Stop) -> Vec<Fate> {
    let columns = cover.rows.transposed(cover.site_count());
    let is_dispensable = |site: usize| {
        cover.costs[site] >= 0.0
            && cover.uses[site].iter().all(|&(_, amount)| amount >= 0.0)
            && columns.get(site).iter().all(|&row| cover.needs[row as usize].count == 1)
    };
    let is_useless = |site: usize| columns.get(site).is_empty() && is_dispensable(site);
    let fate = |site| if is_useless(site) { Fate::Closed } else { Fate::Free };
    let mut fates: Vec<Fate> = (0..cover.site_count()).map(fate).collect();
    let mut subsets = Subsets::new(&columns, cover.needs.len(), is_dispensable);
    let mut order: Vec<usize> = (0..fates.len()).collect();
    order.sort_by_key(|&site| std::cmp::Reverse(columns.get(site).len()));
    for (_, site) in
        order.into_iter().enumerate().take_while(|(at, _)| at % 64 != 0 || !stop.is_due())
    {
        if fates[site] == Fate::Free {
            let is_beaten =
                |other: usize| fates[other] == Fate::Free && is_no_dearer(cover, site, other);
            let beaten: Vec<usize> = subsets.of(site, is_beaten).collect();
            beaten.into_iter().for_each(|other| fates[other] = Fate::Replaced(site as u32));
        }
    }
    fates
}

fn is_no_dearer(cover: &Cover, site: usize, other: usize) -> bool {
    let is_matched = |&(limit, amount): &(usize, f64)| {
        amount <= 0.0 || cover.uses[other].iter().any(|it| it.0 == limit && it.1 >= amount)
    };
    cover.costs[site] <= cover.costs[other] && cover.uses[site].iter().all(is_matched)
}

/// Finds the lists that lie within another. Each is filed under its rarest item, and so is tried
/// only against the lists that have that item.
struct Subsets<'a> {
    lists: &'a Lists,
    filed: Lists,
    /// By item, the last list that was asked about and has it.
    marks: Vec<usize>,
}

impl<'a> Subsets<'a> {
    fn new(lists: &'a Lists, width: usize, is_candidate: impl Fn(usize) -> bool) -> Self {
        let (mut counts, mut keys) = (vec![0u32; width], Lists::default());
        lists.iter().flatten().for_each(|&item| counts[item as usize] += 1);
        for (list, items) in lists.iter().enumerate() {
            let rarest = || items.iter().copied().min_by_key(|&item| counts[item as usize]);
            keys.push(is_candidate(list).then(rarest).flatten().as_slice());
        }
        Self { lists, filed: keys.transposed(width), marks: vec![usize::MAX; width] }
    }

    fn of(
        &mut self,
        list: usize,
        is_wanted: impl Fn(usize) -> bool,
    ) -> impl Iterator<Item = usize> {
        let items = self.lists.get(list);
        items.iter().for_each(|&item| self.marks[item as usize] = list);
        let (lists, filed, marks) = (self.lists, &self.filed, &self.marks);
        let candidates = items.iter().flat_map(|&item| filed.get(item as usize));
        candidates.map(|&other| other as usize).filter(move |&other| {
            let theirs = lists.get(other);
            other != list
                && theirs.len() <= items.len()
                && is_wanted(other)
                && theirs.iter().all(|&item| marks[item as usize] == list)
        })
    }
}
