//! Solves are multiplied back by the dense matrix.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;

fn sparse(dense: &[f64]) -> Vec<Entry> {
    let entries = dense.iter().enumerate().map(|(at, &value)| Entry::new(at, value));
    entries.filter(|entry| entry.value != 0.0).collect()
}

fn column(size: usize, random: &mut ChaCha8Rng) -> Vec<f64> {
    let density = random.random_range(0.02..0.4);
    let value = |_| f64::from(random.random_range(-3..=3) * i32::from(random.random_bool(density)));
    (0..size).map(value).collect()
}

fn solved(factor: &mut Factor, column: &[f64]) -> Vec<f64> {
    let mut values = vec![0.0; column.len()];
    factor.solve(&sparse(column), true, |slot, value| values[slot] = value);
    values
}

fn assert_inverts(factor: &mut Factor, columns: &[Vec<f64>], random: &mut ChaCha8Rng) {
    let (given, mut multiples) = (column(columns.len(), random), Vec::new());
    let values = solved(factor, &given);
    factor.solve_transposed(&sparse(&given), &mut multiples);
    let size: f64 =
        values.iter().chain(multiples.iter().map(|it| &it.value)).map(|it| it.abs()).sum();
    for (at, given) in given.iter().enumerate() {
        let in_row: f64 = columns.iter().zip(&values).map(|(it, value)| it[at] * value).sum();
        for product in [in_row, dot(&multiples, &columns[at])] {
            assert!((product - given).abs() <= 1e-9 * (1.0 + size), "{product} is not {given}");
        }
    }
}

#[test]
fn factors_invert_their_matrix_when_built_mended_updated_and_rewound() {
    let (mut mended, mut updated) = (0, 0);
    for seed in 0..300 {
        let (random, size) = (&mut ChaCha8Rng::seed_from_u64(seed), 1 + seed as usize % 40);
        let mut columns: Vec<_> = (0..size).map(|_| column(size, random)).collect();
        let (mut packed, mut factor) = (Packed::default(), Factor::default());
        columns.iter().for_each(|column| packed.push_line(sparse(column)));
        for (slot, row) in factor.build(&packed) {
            columns[slot] = (0..size).map(|at| -f64::from(u8::from(at == row))).collect();
            mended += 1;
        }
        assert_inverts(&mut factor, &columns, random);

        let first = columns.clone();
        for _ in 0..30 {
            let (entering, slot) = (column(size, random), random.random_range(0..size));
            factor.solve_transposed(&[Entry::new(slot, 1.0)], &mut Vec::new());
            let pivot = solved(&mut factor, &entering)[slot];
            if (0.1..10.0).contains(&pivot.abs()) {
                factor.update(slot, pivot);
                (columns[slot], updated) = (entering, updated + 1);
                assert_inverts(&mut factor, &columns, random);
            }
        }
        factor.rewind(0);
        assert_inverts(&mut factor, &first, random);
    }
    assert!(mended > 100 && updated > 1000, "{mended} mended, {updated} updated");
}
