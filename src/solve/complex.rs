//! Complex solutions in exact boxes.

use std::sync::Arc;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::aberth::upper_roots;
use super::disc::{Disc, Newton};
use super::real::{
    BOX_WORK, FIRST_BITS, FIRST_EXTRA, GUARD_BITS, Side, UNDERFLOW_BITS, determines_float, meet, middle,
};
use super::shared::IntegerParametrization;
use super::{Parametrization, RealSolution};
use crate::base::arith::fraction;
use crate::base::control::{Control, work_of};
use crate::base::error::Result;

/// The binary places of the grid by which solutions are sorted first.
const SORTING_BITS: u32 = 40;

/// One complex solution, in a box that holds no other.
///
/// ```
/// use escalier::{Ideal, Order, PolyRing, Rationals};
///
/// let ring = PolyRing::new(Rationals, ["x", "y"], Order::grevlex())?;
/// let solutions = Ideal::new(&ring, ring.parse_list("x^3 + 4x, 3y - 1")?)?.complex_solutions()?;
/// assert!(solutions[0].as_real().is_some());
/// assert_eq!(solutions[1].to_f64()[0], (0.0, -2.0));
/// assert_eq!(solutions[1].rational_coordinates()?[1].as_ref().unwrap().to_string(), "1/3");
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct ComplexSolution {
    kind: Kind,
    /// The sides for the imaginary parts.
    imaginary: Vec<Side>,
}

#[derive(Clone, Debug)]
enum Kind {
    Real(RealSolution),
    NonReal(NonReal),
}

#[derive(Clone, Debug)]
struct NonReal {
    parametrization: Arc<IntegerParametrization>,
    disc: Disc,
    /// The sides for the real parts.
    real: Vec<Side>,
    bits: u32,
    multiplicity: Option<usize>,
}

impl NonReal {
    /// Shrinks the box, and returns new sides for the imaginary parts.
    fn narrow(&mut self, bits: u32, control: &Control) -> Result<Vec<Side>> {
        let parts = &self.parametrization.parts;
        let newton = Newton::new(&self.parametrization.deflated, control);
        let places = i64::from(bits) + GUARD_BITS;
        let _held = control.hold((2 * parts.len()).saturating_mul(bits as usize))?;
        let mut precision = self.disc.loss.max(0) + places + FIRST_EXTRA;
        loop {
            let radius = self.disc.radius + self.disc.relative_bits() - precision;
            newton.refine(&mut self.disc, radius)?;
            let (denominator, factor) = &parts[0];
            let bottom = self.disc.image(denominator, control)?;
            if bottom.accuracy() < 2 {
                precision *= 2;
                continue;
            }
            let mut quotients = Vec::new();
            let mut error = 0;
            for (numerator, own) in &parts[1..] {
                let top = self.disc.image(numerator, control)?;
                if !numerator.is_empty() {
                    error = error.max(top.error_over(&bottom) + factor.bits() as i64 - own.bits() as i64 + 1 + places);
                }
                quotients.push(top.over(&bottom, (factor, own), places));
            }
            if error > GUARD_BITS - 2 {
                precision = precision.max(self.disc.relative_bits()) + error;
                continue;
            }
            let unit = BigInt::one() << places;
            let reach = (1 << error) + 1;
            let side = |part: &BigInt| (fraction(&(part - reach), &unit), fraction(&(part + reach), &unit));
            meet(&mut self.real, quotients.iter().map(|quotient| side(&quotient.re)).collect());
            self.bits = bits;
            return Ok(quotients.iter().map(|quotient| side(&quotient.im)).collect());
        }
    }

    /// Tells whether a polynomial may vanish at its root, once that is narrowed by so many bits.
    fn root_test<'a>(&'a self, control: &'a Control) -> impl FnMut(&[BigInt], i64) -> Result<bool> + 'a {
        let newton = Newton::new(&self.parametrization.deflated, control);
        let mut disc = self.disc.clone();
        move |polynomial, bits| {
            newton.refine(&mut disc, self.disc.radius - bits)?;
            Ok(disc.image(polynomial, control)?.accuracy() < 1)
        }
    }
}

impl ComplexSolution {
    /// The same solution, if all its coordinates are real. Both answers are certain.
    pub fn as_real(&self) -> Option<&RealSolution> {
        match &self.kind {
            Kind::Real(real) => Some(real),
            Kind::NonReal(_) => None,
        }
    }

    /// For each variable, a lower and an upper bound on its real part.
    pub fn real_bounds(&self) -> &[(BigRational, BigRational)] {
        match &self.kind {
            Kind::Real(real) => real.bounds(),
            Kind::NonReal(other) => &other.real,
        }
    }

    /// For each variable, a lower and an upper bound on its imaginary part. For a real solution, all are zero.
    pub fn imaginary_bounds(&self) -> &[(BigRational, BigRational)] {
        &self.imaginary
    }

    /// The real and the imaginary part of each coordinate, as accurate as in [`RealSolution::to_f64`].
    pub fn to_f64(&self) -> Vec<(f64, f64)> {
        let unlimited = Control::default();
        let mut solution = self.clone();
        while solution.bits() < UNDERFLOW_BITS && !solution.sides().all(determines_float) {
            let bits = (2 * solution.bits()).min(UNDERFLOW_BITS);
            solution.narrow(bits, &unlimited).expect("only a limit ends a refinement early");
        }
        solution.real_bounds().iter().map(middle).zip(solution.imaginary.iter().map(middle)).collect()
    }

    /// Shrinks the box until no side is longer than `2^-bits`. It starts out at 64 bits or more.
    pub fn refine(&mut self, bits: u32) -> Result<()> {
        match &mut self.kind {
            Kind::Real(real) => real.refine(bits),
            Kind::NonReal(other) => {
                let control = Control::new(&other.parametrization.config);
                self.narrow(bits, &control)
            }
        }
    }

    /// Its multiplicity, if it comes from [`Ideal::parametrization_with_multiplicities`](crate::Ideal::parametrization_with_multiplicities).
    pub fn multiplicity(&self) -> Option<usize> {
        match &self.kind {
            Kind::Real(real) => real.multiplicity(),
            Kind::NonReal(other) => other.multiplicity,
        }
    }

    /// The exact value of each coordinate that is rational, as in [`RealSolution::rational_coordinates`].
    pub fn rational_coordinates(&self) -> Result<Vec<Option<BigRational>>> {
        match &self.kind {
            Kind::Real(real) => real.rational_coordinates(),
            Kind::NonReal(other) => {
                let control = Control::new(&other.parametrization.config);
                other.parametrization.rational_coordinates(&mut other.root_test(&control), &control)
            }
        }
    }

    #[cfg(feature = "serde")]
    pub(crate) fn source(&self) -> &Parametrization {
        match &self.kind {
            Kind::Real(real) => real.source(),
            Kind::NonReal(other) => &other.parametrization.source,
        }
    }

    fn bits(&self) -> u32 {
        match &self.kind {
            Kind::Real(real) => real.bits,
            Kind::NonReal(other) => other.bits,
        }
    }

    /// The real and the imaginary side of the first variable, then those of the second, and so on.
    fn sides(&self) -> impl Iterator<Item = &Side> {
        self.real_bounds().iter().zip(&self.imaginary).flat_map(|(real, imaginary)| [real, imaginary])
    }

    fn narrow(&mut self, bits: u32, control: &Control) -> Result<()> {
        match &mut self.kind {
            Kind::Real(real) => real.narrow(bits, control)?,
            Kind::NonReal(other) if other.bits < bits => meet(&mut self.imaginary, other.narrow(bits, control)?),
            Kind::NonReal(_) => {}
        }
        Ok(())
    }

    /// A non-real solution and its conjugate.
    fn pair(parametrization: &Arc<IntegerParametrization>, disc: Disc, control: &Control) -> Result<[Self; 2]> {
        let mut upper =
            NonReal { parametrization: parametrization.clone(), disc, real: Vec::new(), bits: 0, multiplicity: None };
        let imaginary = upper.narrow(FIRST_BITS, control)?;
        let multiplicity = parametrization.multiplicity(&mut upper.root_test(control))?;
        upper.multiplicity = multiplicity;
        let lower = ComplexSolution {
            kind: Kind::NonReal(NonReal { disc: upper.disc.conjugate(), ..upper.clone() }),
            imaginary: imaginary.iter().map(|(low, high)| (-high, -low)).collect(),
        };
        Ok([lower, ComplexSolution { kind: Kind::NonReal(upper), imaginary }])
    }

    /// Shrinks the box into one cell of a grid of width `2^-places`, and says which.
    ///
    /// The grid is shifted by the sum of all `2^(-k^2)` of its width. That number is transcendental, so no solution lies
    /// on a line of the grid, and the cell depends on the solution alone.
    fn cell(&mut self, places: u32, control: &Control) -> Result<Vec<BigInt>> {
        let mut more = FIRST_BITS - SORTING_BITS;
        loop {
            self.narrow(places.saturating_add(more), control)?;
            let offset: BigInt = (1..=more.isqrt()).map(|k| BigInt::one() << (more - k * k)).sum();
            // The quotient and the offset are each off by less than one.
            let index = |bound: &BigRational, outward: i32| {
                ((bound.numer() << places << more) / bound.denom() + &offset + outward) >> more
            };
            let cell: Vec<BigInt> = self.sides().map(|side| index(&side.0, -2)).collect();
            if self.sides().zip(&cell).all(|(side, low)| index(&side.1, 2) == *low) {
                return Ok(cell);
            }
            more = more.saturating_mul(2);
        }
    }
}

/// Sorts by cells, and by those of finer grids where they tie. Each box ends up in a cell of its own.
fn separate(solutions: &mut [ComplexSolution], places: u32, control: &Control) -> Result<()> {
    if solutions.len() < 2 {
        return Ok(());
    }
    let mut cells = solutions.iter_mut().map(|solution| solution.cell(places, control)).collect::<Result<Vec<_>>>()?;
    let order = crate::base::sort::order_by(cells.len(), &|a, b| cells[a].cmp(&cells[b]));
    crate::base::sort::permute(solutions, order.clone());
    crate::base::sort::permute(&mut cells, order);
    let mut start = 0;
    for tied in cells.chunk_by(|a, b| a == b) {
        separate(&mut solutions[start..start + tied.len()], places.saturating_mul(2), control)?;
        start += tied.len();
    }
    Ok(())
}

impl Parametrization {
    /// Every solution once: the real ones, and then the others.
    ///
    /// Each kind is sorted by the real part of the first coordinate, then by its imaginary part, and so on, to about 12
    /// decimal places, and to more where all of those tie. The sequence depends on the solutions alone.
    pub fn complex_solutions(&self) -> Result<Vec<ComplexSolution>> {
        let control = Control::new(&self.config);
        let (parametrization, real) = self.real_boxes(&control)?;
        let degree = self.minimal_polynomial().degree().unwrap_or(0) as usize;
        let discs = upper_roots(&parametrization.deflated, (degree - real.len()) / 2, &control)?;
        let work = work_of([degree, discs.len(), BOX_WORK]);
        let pairs = control.map(work, discs, |disc| ComplexSolution::pair(&parametrization, disc, &control))?;
        let zeros = vec![(BigRational::zero(), BigRational::zero()); self.numerators().len()];
        let real = real.into_iter().map(|real| ComplexSolution { kind: Kind::Real(real), imaginary: zeros.clone() });
        let mut solutions: Vec<_> = real.chain(pairs.into_iter().flatten()).collect();
        separate(&mut solutions, SORTING_BITS, &control)?;
        crate::base::sort::by_key(&mut solutions, |solution| solution.as_real().is_none().into());
        Ok(solutions)
    }
}
