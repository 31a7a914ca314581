//! A traced matrix as a square system (Faugère 1999, section 3.1).
//!
//! Each row has a *pivot column*: a reducer its lead, and a target the lead of a new row. Those columns form a square
//! matrix `A`, the *free* ones a matrix `B`, and the new rows are the targets' rows of `A⁻¹ B`.
//!
//! | way | one solution for each | equations | unknowns |
//! |---|---|---|---|
//! | by columns, `A x = b` | free column | the rows | the column's entries in the reduced matrix |
//! | by rows, `y A = e` and `y B = z` | new row | the columns | the multiples `y` of the rows, and the new tail `z` |
//!
//! Either way the reducers are triangular already, and only the targets take elimination.

use num_bigint::{BigInt, BigUint};
use num_traits::{One, Zero};

use super::base::Base;
use super::dixon::{Fractions, Solver};
use super::factors::{Factors, System, Term};
use crate::base::arith::{Rng, gcd, gcd_work, product_work};
use crate::base::control::{Control, Held, allocated, integers, work_of};
use crate::base::error::Result;
use crate::engine::f4::TracedMatrix;
use crate::linalg::{Matrix, NONE, Row};

/// Polynomials over Z, as the trace numbers them.
pub(super) struct Elements {
    pub leads: Vec<BigInt>,
    pub tails: Vec<Vec<BigInt>>,
    pub held: Held,
}

impl Elements {
    pub fn push(&mut self, lead: BigInt, tail: Vec<BigInt>) -> Result<()> {
        self.held.reserve(&mut self.leads, 1)?;
        self.held.reserve(&mut self.tails, 1)?;
        self.held.add(lead.bits() as usize / 8 + integers(&tail))?;
        self.leads.push(lead);
        self.tails.push(tail);
        Ok(())
    }

    fn coefficients(&self, element: usize) -> impl Iterator<Item = &BigInt> {
        std::iter::once(&self.leads[element]).chain(&self.tails[element])
    }

    /// The bits of an element's longest coefficient.
    pub fn height(&self, element: usize) -> u64 {
        self.coefficients(element).map(BigInt::bits).max().unwrap_or(0)
    }

    /// Appends the new rows of `matrix`. Tells whether they are as the trace says.
    pub fn reduce(&mut self, matrix: TracedMatrix, rng: &mut Rng, control: &Control) -> Result<bool> {
        if (0..matrix.rank()).all(|row| matrix.support(row).is_empty()) || matrix.layout.targets.is_empty() {
            // The rows are monomials, or no later matrix looks at them.
            (0..matrix.rank()).try_for_each(|_| self.push(BigInt::one(), Vec::new()))?;
            return Ok(true);
        }
        let square = Square::new(matrix, self, control)?;
        let Some(rows) = square.new_rows(rng, control)? else { return Ok(false) };
        let free = square.free;
        for (index, (mut row, _held)) in rows.into_iter().enumerate() {
            let mut take = |column| Some(std::mem::take(&mut row.numerators[free.binary_search(column).ok()?]));
            let tail: Option<Vec<BigInt>> = matrix.support(index).iter().map(&mut take).collect();
            match tail {
                Some(tail) if row.numerators.iter().all(Zero::is_zero) => self.push(row.denominator.into(), tail)?,
                _ => return Ok(false),
            }
        }
        Ok(true)
    }
}

/// A matrix whose columns are renumbered: the pivot column of each row has the row's number, and the free ones follow.
struct Square<'a> {
    matrix: Matrix<'a, BigInt>,
    elements: &'a Elements,
    /// The reducers, and then the targets.
    rows: Vec<Row>,
    /// The new number of each column.
    places: Vec<usize>,
    /// The free columns, by their old numbers.
    free: Vec<u32>,
    _held: Held,
}

/// The nonzero entries of a right-hand side.
type Side<'a> = Vec<(usize, &'a BigInt)>;
/// The digits of each coefficient of each element that is in the matrix.
type Digits = Vec<Vec<Vec<i64>>>;

impl<'a> Square<'a> {
    fn new(traced: TracedMatrix<'a>, elements: &'a Elements, control: &Control) -> Result<Self> {
        const UNPLACED: usize = usize::MAX;
        let layout = traced.layout;
        let _held = control.hold((layout.columns() + traced.rank()) * (size_of::<Row>() + 4 * size_of::<usize>()))?;
        let mut rows = layout.reducers.clone();
        let mut places = vec![UNPLACED; layout.columns()];
        for (number, reducer) in rows.iter().enumerate() {
            places[reducer.lead as usize] = number;
        }
        for (index, &target) in layout.targets.iter().rev().enumerate() {
            if target.lead == NONE {
                // A tail gets its lead back, in a column of its own.
                places.push(rows.len());
                rows.push(Row { lead: places.len() as u32 - 1, ..target });
            } else {
                places[traced.lead(index) as usize] = rows.len();
                rows.push(target);
            }
        }
        let free: Vec<u32> = (0..places.len() as u32).filter(|&column| places[column as usize] == UNPLACED).collect();
        for (index, &column) in free.iter().enumerate() {
            places[column as usize] = rows.len() + index;
        }
        Ok(Square { matrix: Matrix { layout, tails: &elements.tails }, elements, rows, places, free, _held })
    }

    /// The new numbers of a row's columns, from its lead on.
    fn columns(&self, row: Row) -> impl Iterator<Item = usize> {
        let tail = self.matrix.tail(row).0.iter().copied();
        std::iter::once(row.lead).chain(tail).map(|column| self.places[column as usize])
    }

    /// The new rows on the free columns, or `None` if the pivot columns are singular modulo the prime that is drawn.
    fn new_rows(&self, rng: &mut Rng, control: &Control) -> Result<Option<Vec<(Fractions, Held)>>> {
        let mut entries = 0;
        let mut pivot_entries = 0;
        let mut ticker = control.ticker();
        for &row in &self.rows {
            let length = self.columns(row).count();
            ticker.tick(length)?;
            entries += length;
            pivot_entries += self.columns(row).filter(|&column| column < self.rows.len()).count();
        }
        // Lists grow by doubling.
        let mut held = control.hold(2 * (entries + self.places.len()) * size_of::<Term>())?;
        let (base, digits) = self.digits(rng, &mut held, control)?;
        if work_of([self.free.len(), pivot_entries]) < work_of([self.matrix.layout.targets.len(), entries]) {
            self.by_columns(base, &digits, control)
        } else {
            self.by_rows(base, &digits, control)
        }
    }

    /// Draws a prime, and writes the entries in that base.
    fn digits(&self, rng: &mut Rng, held: &mut Held, control: &Control) -> Result<(Base, Digits)> {
        let mut used: Vec<u32> = self.rows.iter().map(|row| row.tail).collect();
        used.sort_unstable();
        used.dedup();
        let height = used.iter().map(|&element| self.elements.height(element as usize)).max().unwrap_or(0);
        let base = Base::random(self.places.len() * Base::most_digits(height), rng);
        let mut digits: Digits = vec![Vec::new(); self.elements.leads.len()];
        let mut ticker = control.ticker();
        for element in used.into_iter().map(|element| element as usize) {
            let expansions = self.elements.coefficients(element).map(|entry| base.expand(entry, &mut ticker));
            digits[element] = expansions.collect::<Result<_>>()?;
            held.add(allocated(&digits[element]) + digits[element].iter().map(allocated).sum::<usize>())?;
        }
        Ok((base, digits))
    }

    fn by_columns(&self, base: Base, digits: &Digits, control: &Control) -> Result<Option<Vec<(Fractions, Held)>>> {
        let size = self.rows.len();
        let mut equations = vec![Vec::new(); size];
        let mut sides = vec![Side::new(); self.free.len()];
        for (number, &row) in self.rows.iter().enumerate() {
            control.check()?;
            let entries = self.elements.coefficients(row.tail as usize).zip(&digits[row.tail as usize]);
            for (column, (entry, digits)) in self.columns(row).zip(entries) {
                match digits[..] {
                    [] => {}
                    _ if column >= size => sides[column - size].push((number, entry)),
                    [lowest, ref higher @ ..] => equations[number].push(Term { unknown: column, lowest, higher }),
                }
            }
        }
        let triangular = self.matrix.layout.reducers.len();
        let wanted: Vec<usize> = (triangular..size).collect();
        let columns = solve_all(&System { base, equations, triangular }, &sides, &wanted, control)?;
        columns.map(|columns| transposed(&columns, wanted.len(), control)).transpose()
    }

    fn by_rows(&self, base: Base, digits: &Digits, control: &Control) -> Result<Option<Vec<(Fractions, Held)>>> {
        let size = self.rows.len();
        let reducers = self.matrix.layout.reducers.len();
        let free = self.free.len();
        // Transposed, the matrix is triangular with the free columns first and the reducers in reverse.
        let position = |place: usize| match place {
            _ if place >= size => place - size,
            _ if place < reducers => free + reducers - 1 - place,
            _ => free + place,
        };
        let mut equations = vec![Vec::new(); free + size];
        for (unknown, equation) in equations[..free].iter_mut().enumerate() {
            equation.push(Term { unknown, lowest: -1, higher: &[] });
        }
        for (number, &row) in self.rows.iter().enumerate() {
            control.check()?;
            for (column, digits) in self.columns(row).zip(&digits[row.tail as usize]) {
                if let [lowest, ref higher @ ..] = digits[..] {
                    equations[position(column)].push(Term { unknown: position(number), lowest, higher });
                }
            }
        }
        let one = BigInt::one();
        let sides: Vec<Side> = (reducers..size).map(|target| vec![(position(target), &one)]).collect();
        let wanted: Vec<usize> = (0..free).collect();
        solve_all(&System { base, equations, triangular: free + reducers }, &sides, &wanted, control)
    }
}

/// The `wanted` unknowns for each of `sides`, all from one factorization.
fn solve_all(
    system: &System,
    sides: &[Side],
    wanted: &[usize],
    control: &Control,
) -> Result<Option<Vec<(Fractions, Held)>>> {
    let Some(factors) = Factors::new(system, control)? else { return Ok(None) };
    let solver = Solver { system, factors: &factors, wanted };
    let mut solutions = Vec::with_capacity(sides.len());
    let mut hint = BigUint::one();
    // The first solution shows the denominator, and what each of the others will cost.
    let mut work = 0;
    while solutions.len() < sides.len() {
        let rest = &sides[solutions.len()..];
        let count = if solutions.is_empty() { 1 } else { control.threads(work).min(rest.len()) };
        let metered = control.metered();
        solutions.extend(control.map(work, &rest[..count], |side| solver.solve(side, &hint, &metered))?);
        work = metered.work() as usize / count;
        if let Some((last, _)) = solutions.last().filter(|(last, _)| !last.denominator.is_one()) {
            hint.clone_from(&last.denominator);
        }
    }
    Ok(Some(solutions))
}

/// The `rank` rows of the matrix with these columns.
fn transposed(columns: &[(Fractions, Held)], rank: usize, control: &Control) -> Result<Vec<(Fractions, Held)>> {
    let mut ticker = control.ticker();
    let mut common = BigUint::one();
    for (column, _) in columns {
        ticker.tick(gcd_work(common.bits(), column.denominator.bits()))?;
        common *= &column.denominator / gcd(&common, &column.denominator);
    }
    let _held = control.hold(columns.len().saturating_mul(common.bits() as usize) / 8)?;
    let scales: Vec<BigInt> = columns.iter().map(|(column, _)| (&common / &column.denominator).into()).collect();
    let row = |index: usize| {
        let mut ticker = control.ticker();
        let mut numerators = Vec::with_capacity(columns.len());
        for ((column, _), scale) in columns.iter().zip(&scales) {
            ticker.tick(product_work(column.numerators[index].bits(), scale.bits()))?;
            numerators.push(&column.numerators[index] * scale);
        }
        let mut row = Fractions { denominator: common.clone(), numerators };
        row.cancel(&mut ticker)?;
        let held = control.hold(integers(&row.numerators))?;
        Ok((row, held))
    };
    control.map(rank.saturating_mul(gcd_work(common.bits(), common.bits())), 0..rank, row)
}
