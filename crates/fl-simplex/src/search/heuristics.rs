//! Ways to solutions: diving, and neighbourhoods that are small enough to search in full.

use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

use super::branching::Branch;
use super::domain::Domain;
use super::relaxation::Relaxation;
use crate::model::Model;
use crate::program::{INTEGER_TOLERANCE, Kind, floor, fractionality};
use crate::simplex::Ending;

/// A dive rounds up at once every column whose fraction is at least this.
const NEARLY_UP: f64 = 0.9;

/// A dive gives up after this many dead ends.
const MOST_REVERSALS: usize = 10;

/// Rounds up the highest fractions, one solve after another, for at most `work`.
pub(super) fn dive(relaxation: &mut Relaxation, work: u64) {
    let (basis, root) = (relaxation.simplex.basis(), relaxation.domain.mark());
    let (context, end) = (relaxation.context, relaxation.work().saturating_add(work));
    let (mut last, mut reversals): (Option<(usize, Branch)>, _) = (None, 0);
    while relaxation.work() < end && reversals <= MOST_REVERSALS && !context.stop.is_due() {
        if relaxation.solve(context.cutoff()) != Ending::Optimal {
            let Some((mark, branch)) = last.take() else { break };
            relaxation.domain.undo(mark);
            relaxation.domain.narrow(branch.opposite().change());
            reversals += 1;
            continue;
        }
        let mut fractional: Vec<(usize, f64)> = relaxation.fractional().collect();
        let key =
            |&(at, value): &(usize, f64)| (context.model.program.kinds[at], value - floor(value));
        fractional.sort_by(|a, b| key(b).0.cmp(&key(a).0).then(key(b).1.total_cmp(&key(a).1)));
        let Some(&(column, value)) = fractional.first() else {
            relaxation.offer_if_whole();
            break;
        };
        last = Some((relaxation.domain.mark(), Branch { column, value, is_up: true }));
        let others =
            fractional[1..].iter().take_while(|item| reversals == 0 && key(item).1 >= NEARLY_UP);
        for &(column, value) in fractional[..1].iter().chain(others) {
            relaxation.domain.narrow(Branch { column, value, is_up: true }.change());
        }
    }
    relaxation.domain.undo(root);
    relaxation.simplex.restore(&basis);
}

/// Fixes the integer columns that are whole in `relaxed`, and agree with `best` if there is one:
/// Berthold's RENS, or Danna, Rothberg and Le Pape's RINS.
pub(super) fn agreement(
    model: &Model,
    root: &Domain,
    relaxed: &[f64],
    best: Option<&[f64]>,
) -> Domain {
    let mut domain = root.clone();
    for (column, &value) in relaxed.iter().enumerate() {
        let agrees = best.is_none_or(|best| (best[column] - value).abs() < 0.5);
        if model.program.is_integer(column) && fractionality(value) <= INTEGER_TOLERANCE && agrees {
            domain.fix(column, floor(value + 0.5));
        }
    }
    domain
}

/// Fixes all to `best` but about `size` columns, around one where `relaxed` disagrees with it.
pub(super) fn region(
    model: &Model,
    root: &Domain,
    (relaxed, best): (&[f64], &[f64]),
    size: usize,
    random: &mut ChaCha8Rng,
) -> Option<Domain> {
    let program = &model.program;
    let differs = |&at: &usize| program.is_integer(at) && (relaxed[at] - best[at]).abs() > 0.1;
    let seed = *(0..best.len()).filter(differs).collect::<Vec<_>>().choose(random)?;
    let (mut is_free, mut is_row_seen) = (vec![false; best.len()], vec![false; program.rows.len()]);
    is_free[seed] = true;
    // Only columns in use carry the region on, so it follows the solutions and stays compact.
    let (mut queue, mut next, mut count) = (vec![seed], 0, 1);
    while next < queue.len() && count < size {
        let pick = random.random_range(next..queue.len().min(next + 4));
        queue.swap(next, pick);
        for row in model.columns.line(queue[next]).iter().map(|entry| entry.at()) {
            let entries = &program.rows[row].entries;
            if entries.len() > size / 2 || std::mem::replace(&mut is_row_seen[row], true) {
                continue;
            }
            for column in entries.iter().map(|entry| entry.at()) {
                if !std::mem::replace(&mut is_free[column], true) {
                    count += 1;
                    queue.extend((relaxed[column] + best[column] > 0.01).then_some(column));
                }
            }
        }
        next += 1;
    }
    free_consequences(model, best, &mut is_free);
    let mut domain = root.clone();
    for column in (0..best.len()).filter(|&column| !is_free[column]) {
        // The root's bounds may have ruled `best` out, as no improvement on itself.
        (domain.lower[column], domain.upper[column]) = (best[column], best[column]);
    }
    for column in (0..best.len()).filter(|&column| is_free[column]) {
        domain.lower[column] = domain.lower[column].min(best[column]);
        domain.upper[column] = domain.upper[column].max(best[column]);
    }
    Some(domain)
}

/// Frees what must change with the free columns: a closed site that one of them could use, the
/// assignments of a free site, their alternatives, and whatever has no switch.
fn free_consequences(model: &Model, best: &[f64], is_free: &mut [bool]) {
    let program = &model.program;
    let switched =
        || (0..best.len()).filter_map(|column| Some((column, model.switches[column]?.at())));
    switched()
        .for_each(|(column, switch)| is_free[switch] |= is_free[column] && best[switch] == 0.0);
    switched().for_each(|(column, switch)| is_free[column] |= is_free[switch]);
    let follows = |column: usize| program.kinds[column] != Kind::Decision;
    for row in program.rows.iter().filter(|row| row.lower == row.upper) {
        if row.entries.iter().any(|entry| is_free[entry.at()]) {
            row.entries.iter().for_each(|entry| is_free[entry.at()] |= follows(entry.at()));
        }
    }
    (0..best.len())
        .for_each(|column| is_free[column] |= follows(column) && model.switches[column].is_none());
}
