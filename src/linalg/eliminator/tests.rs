//! Both regimes and every kernel against schoolbook elimination.

use super::dense::Dense;
use super::interface::{Eliminator, Reduction};
use super::*;
use crate::base::arith::Rng;
use crate::base::config::Config;
use crate::base::control::Control;
use crate::linalg::kernel::Portable;
use crate::linalg::matrix::{Layout, Matrix, NONE, Row, SparseRow};
use crate::linalg::scalar::{Arithmetic, Small, Wide};

/// Groups of random columns, each with a few rows. Targets repeat, so that the rank is well below their number.
///
/// A group has one column in `thinness`.
fn random_matrix<S: Scalar>(scalar: &S, columns: u32, thinness: u64, rng: &mut Rng) -> (Layout, Vec<Vec<S::Coef>>) {
    let mut layout = Layout { reducer_at: vec![NONE; columns as usize], ..Layout::default() };
    let mut tails = Vec::new();
    for group in 0..columns / 5 {
        let support: Vec<u32> = (0..columns).filter(|_| rng.below(thinness) == 0).collect();
        layout.indices.extend(&support);
        layout.group_ends.push(layout.indices.len());
        for _ in 0..rng.below(11) {
            let row = Row { tail: tails.len() as u32, group, lead: rng.below(u64::from(columns) * 3 / 4) as u32 };
            tails.push(support.iter().filter(|&&column| column > row.lead).map(|_| scalar.random(rng)).collect());
            if layout.reducer_at[row.lead as usize] == NONE {
                layout.reducer_at[row.lead as usize] = layout.reducers.len() as u32;
                layout.reducers.push(row);
            } else if rng.below(3) == 0 {
                layout.targets.extend(std::iter::repeat_n(row, 1 + rng.below(5) as usize));
            }
        }
    }
    layout.targets.sort_by_key(|row| std::cmp::Reverse(row.lead));
    layout.reducers.sort_by_key(|row| row.lead);
    layout.remove_reducers(&[]);
    (layout, tails)
}

fn schoolbook<S: Scalar>(scalar: &S, matrix: Matrix<S::Coef>) -> Vec<SparseRow<S::Coef>> {
    let layout = matrix.layout;
    let width = matrix.layout.columns();
    let mut pivots: Vec<Option<Vec<S::Coef>>> = vec![None; width];
    let reduce = |row: &mut Vec<S::Coef>, from: usize, pivots: &[Option<Vec<S::Coef>>]| {
        for (column, pivot) in pivots.iter().enumerate().skip(from) {
            if let (Some(pivot), factor) = (pivot, row[column].clone()) {
                let nonzero = (column..width).filter(|&i| !scalar.is_zero(&pivot[i]));
                for i in nonzero {
                    row[i] = scalar.sub(&row[i], &scalar.mul(&factor, &pivot[i]));
                }
            }
        }
    };
    for (index, &row) in layout.reducers.iter().chain(&layout.targets).enumerate() {
        let (columns, coefficients) = matrix.tail(row);
        let mut full = vec![scalar.zero(); width];
        for (&column, value) in columns.iter().zip(coefficients) {
            full[column as usize] = value.clone();
        }
        full[row.lead as usize] = scalar.one();
        reduce(&mut full, if index < layout.reducers.len() { width } else { 0 }, &pivots);
        if let Some(lead) = full.iter().position(|value| !scalar.is_zero(value)) {
            let inverse = scalar.inv(&full[lead]).unwrap();
            pivots[lead] = Some(full.iter().map(|value| scalar.mul(value, &inverse)).collect());
        }
    }
    let new = layout.free_columns().into_iter().filter_map(|lead| {
        let mut full = pivots[lead as usize].clone()?;
        let mut row = SparseRow::with_capacity(0);
        reduce(&mut full, lead as usize + 1, &pivots);
        for (column, value) in (0..).zip(full).filter(|(_, value)| !scalar.is_zero(value)) {
            row.push(column, value);
        }
        Some(row)
    });
    new.collect()
}

fn check<S: Scalar>(scalar: S, dense: &dyn Eliminator<S::Coef>) {
    let mut rng = Rng::new(4);
    let control = Control::new(&Config::new());
    for columns in [30, 200, 700] {
        let (layout, tails) = random_matrix(&scalar, columns, 6, &mut rng);
        let matrix = Matrix { layout: &layout, tails: &tails };
        let expected = schoolbook(&scalar, matrix);
        assert_eq!(
            dense.echelonize(matrix, Some(&mut Randomizer::new(rng.fork())), usize::MAX, &control).unwrap().rows,
            expected
        );
        for exact in
            [dense.echelonize(matrix, None, expected.len(), &control), sparse::echelonize(&scalar, matrix, &control)]
        {
            let Reduction { rows, useful } = exact.unwrap();
            assert_eq!(rows, expected);
            let targets: Vec<Row> = useful.unwrap().into_iter().map(|target| layout.targets[target]).collect();
            assert_eq!(targets.len(), expected.len());
            let fewer = Matrix { layout: &Layout { targets, ..layout.clone() }, tails: &tails };
            let (pruned, columns) = fewer.pruned();
            let rename = |row: &SparseRow<_>| SparseRow {
                columns: row.columns.iter().map(|&c| columns[c as usize]).collect(),
                ..row.clone()
            };
            let found = sparse::echelonize(&scalar, Matrix { layout: &pruned, tails: &tails }, &control).unwrap().rows;
            assert_eq!(found, expected.iter().map(rename).collect::<Vec<_>>());
        }
        let leads: Vec<u32> = expected.iter().map(|row| row.columns[0]).collect();
        let first_independent = sparse::echelonize(&scalar, matrix, &control).unwrap().useful;
        let transpose = useful::Part::Transposed { free: &leads };
        assert_eq!(transpose.independent(&scalar, matrix, &control).ok(), first_independent);
        assert_eq!(dense.remainders(matrix, &control), sparse::remainders(&scalar, matrix, &control));
    }
}

#[test]
fn small_primes_match_schoolbook_elimination() {
    for p in [2, 3, 32003, 65521] {
        let scalar = Small::<i16>::new(p);
        let portable = Dense::boxed(Portable::<_, 8>(scalar));
        check(scalar, &*scalar.eliminator().unwrap_or(portable));
    }
}

#[test]
fn large_primes_match_schoolbook_elimination() {
    let scalar = Small::<i32>::new(2_147_483_647);
    check(scalar, &*scalar.eliminator().unwrap());
    check(scalar, &*Dense::boxed(Portable::<_, 8>(scalar)));
    let scalar = Wide::new(u64::MAX - 58);
    check(scalar, &*scalar.eliminator().unwrap());
}

/// Five panels let a team share a sweep, and eight threads make two teams.
#[test]
fn all_numbers_of_threads_give_the_same_rows() {
    let scalar = Small::<i32>::new(2_147_483_647);
    let (mut layout, tails) = random_matrix(&scalar, 2200, 80, &mut Rng::new(5));
    layout.targets = layout.targets.into_iter().step_by(5).collect();
    let matrix = Matrix { layout: &layout, tails: &tails };
    let expected = schoolbook(&scalar, matrix);
    let remainders = sparse::remainders(&scalar, matrix, &Control::new(&Config::new().threads(1))).unwrap();
    assert!(expected.len() > 64, "several waves are needed");
    for threads in [1, 2, 3, 8] {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let control = &Control::new(&Config { eager: true, ..Config::new().threads(threads) });
        let randomizer = || Randomizer::new(Rng::new(threads as u64));
        pool.install(|| {
            for regime in [Regime::Sparse, Regime::Dense] {
                assert_eq!(regime.echelonize(&scalar, matrix, None, control).unwrap().rows, expected);
                assert_eq!(regime.remainders(&scalar, matrix, control).unwrap(), remainders);
            }
            let combined = Regime::Dense.echelonize(&scalar, matrix, Some(&mut randomizer()), control);
            assert_eq!(combined.unwrap().rows, expected);
            let head = expected[expected.len() - 1].columns[0] + 1;
            let scouted = scout(&scalar, &mut layout.clone(), &tails, head, &mut randomizer(), control);
            assert_eq!(scouted.unwrap().unwrap().rows, expected);
        });
    }
}

/// Each row gets a column of its own on the right, which shows where it was added.
#[test]
fn one_sided_elimination_never_uses_a_later_row() {
    for p in [2, 3, 32003] {
        let scalar = Small::<i32>::new(p);
        let mut rng = Rng::new(p);
        let size = 90;
        let mut layout = Layout { reducer_at: vec![NONE; 60 + size], ..Layout::default() };
        let mut tails = Vec::new();
        for row in 0..size as u32 {
            layout.indices.extend((0..60).chain([60 + row]));
            layout.group_ends.push(layout.indices.len());
            layout.targets.push(Row { tail: row, group: row, lead: NONE });
            tails.push((0..60).map(|_| scalar.random(&mut rng)).chain([1]).collect());
        }
        let rows = one_sided(&scalar, Matrix { layout: &layout, tails: &tails }, &Control::default()).unwrap();
        assert!((60..).zip(&rows).all(|(own, row)| row.columns.last() == Some(&own)));
        let leads: std::collections::BTreeSet<u32> = rows.iter().map(|row| row.columns[0]).collect();
        assert_eq!((leads.len(), leads.range(..60).count()), (size, 60));
    }
}

/// Reducing `t` full targets by `r` reducers with `c` entries each takes `t r c` multiply-adds. A unit of work is
/// one of them, or three in vectors.
#[test]
fn counted_work_follows_the_multiply_adds() {
    const REDUCERS: u32 = 256;
    const FREE: u32 = 256;
    const TARGETS: usize = 16;
    let scalar = Wide::new(u64::MAX - 58);
    let mut rng = Rng::new(9);
    let mut layout = Layout { reducer_at: (0..REDUCERS).chain([NONE; FREE as usize]).collect(), ..Layout::default() };
    layout.indices.extend(0..REDUCERS + FREE);
    layout.group_ends.push(layout.indices.len());
    layout.reducers.extend((0..REDUCERS).map(|lead| Row { tail: 0, group: 0, lead }));
    layout.targets = vec![Row { tail: 1, group: 0, lead: NONE }; TARGETS];
    let tails = [FREE, REDUCERS + FREE].map(|length| (0..length).map(|_| scalar.random(&mut rng)).collect::<Vec<_>>());
    let products = u64::from(REDUCERS * FREE) * TARGETS as u64;
    for regime in [Regime::Sparse, Regime::Dense] {
        let control = Control::default();
        regime.remainders(&scalar, Matrix { layout: &layout, tails: &tails }, &control).unwrap();
        let in_vectors = regime == Regime::Dense && cfg!(target_arch = "x86_64") && crate::base::machine::has_vectors();
        let least = if in_vectors { products / 3 } else { products };
        assert!((least..least * 5 / 4).contains(&control.work()), "{regime:?}: {}", control.work());
    }
}
