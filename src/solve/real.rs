//! Real solutions in exact boxes.

use std::sync::Arc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::Parametrization;
use super::ball::{Ball, Extent, evaluate, shift};
use super::integers::integral;
use super::isolate::{Root, isolate};
use super::refine::Refiner;
use super::shared::IntegerParametrization;
use crate::algebra::fields::Rationals;
use crate::algebra::poly::Polynomial;
use crate::base::arith::fraction;
use crate::base::control::{Control, work_of};
use crate::base::error::Result;
use crate::base::sort;

/// The boxes start out no wider than 2 to minus this.
pub(super) const FIRST_BITS: u32 = 64;
/// The relative accuracy from which a coordinate is rounded to the 53 bits of an `f64`.
const FLOAT_BITS: u32 = 60;
/// A side no longer than 2 to minus this determines any `f64`, of which the least positive one is 2^-1074.
pub(super) const UNDERFLOW_BITS: u32 = 1074 + FLOAT_BITS;
/// Sides are computed to this many more places than were asked for, and may be as many bits long in those units.
pub(super) const GUARD_BITS: i64 = 8;
/// First guesses at the bits that evaluation loses, and at those that division needs. Both are corrected as they fail.
const FIRST_LOSS: i64 = 64;
pub(super) const FIRST_EXTRA: i64 = 48;
/// The bits by which a new root is narrowed to learn the true loss.
const TRIAL_BITS: i64 = 6;
/// Solutions are sorted by their coordinates rounded to this many binary places, so that equal ones mostly tie.
const SORTING_BITS: u32 = 48;
/// An estimate of the work of a first box, for each coefficient of the minimal polynomial.
pub(super) const BOX_WORK: usize = 2000;

/// A lower and an upper bound.
pub(super) type Side = (BigRational, BigRational);

/// One real solution, in a box that holds no other.
///
/// ```
/// use escalier::{Ideal, Order, PolyRing, Rationals};
///
/// let ring = PolyRing::new(Rationals, ["x", "y"], Order::grevlex())?;
/// let mut solutions = Ideal::new(&ring, ring.parse_list("x^2 - 2, y - x^3")?)?.real_solutions()?;
/// assert_eq!(solutions[1].to_f64(), [2f64.sqrt(), 8f64.sqrt()]);
///
/// solutions[1].refine(1000)?;
/// let (low, high) = &solutions[1].bounds()[0];
/// assert!((low * low).to_integer() == 1.into() && (high * high).to_integer() == 2.into());
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct RealSolution {
    parametrization: Arc<IntegerParametrization>,
    root: Root,
    loss: i64,
    bounds: Vec<(BigRational, BigRational)>,
    pub(super) bits: u32,
    multiplicity: Option<usize>,
}

/// Integers around `2^bits` times all quotients of two balls, where the second does not hold zero.
fn divide(top: &Ball, bottom: &Ball, factor: (&BigInt, &BigInt), bits: i64) -> (BigInt, BigInt) {
    let places = bits + top.exponent - bottom.exponent;
    let corner = |a: i32, b: i32| {
        let above = (&top.middle + &top.radius * a) * factor.0;
        let below = (&bottom.middle + &bottom.radius * b) * factor.1;
        shift(&above, places.max(0)).div_floor(&shift(&below, (-places).max(0)))
    };
    let mut corners = [corner(1, 1), corner(1, -1), corner(-1, 1), corner(-1, -1)];
    sort::by(&mut corners, Ord::cmp);
    let [low, _, _, high] = corners;
    (low, high + 1)
}

/// Whether a side is so short, for its distance from zero, that all its points round to about the same float.
pub(super) fn determines_float((low, high): &(BigRational, BigRational)) -> bool {
    (high - low) * (BigInt::one() << FLOAT_BITS) <= low.abs()
}

/// The middle of a side, or 0 if the side holds 0.
pub(super) fn middle((low, high): &(BigRational, BigRational)) -> f64 {
    if !low.is_positive() && !high.is_negative() {
        return 0.0;
    }
    ((low + high) / BigInt::from(2)).to_f64().unwrap_or(f64::NAN)
}

/// Cuts the sides of a box down to their parts within `new` ones. A box without sides is all of space.
pub(super) fn meet(sides: &mut Vec<Side>, new: Vec<Side>) {
    let old = std::mem::replace(sides, new);
    for (side, (low, high)) in sides.iter_mut().zip(old) {
        if low > side.0 {
            side.0 = low;
        }
        if high < side.1 {
            side.1 = high;
        }
    }
}

impl RealSolution {
    /// For each variable, a lower and an upper bound.
    pub fn bounds(&self) -> &[(BigRational, BigRational)] {
        &self.bounds
    }

    /// The coordinates as floats, each off by less than one unit in its last place, however small it is.
    ///
    /// A coordinate that is zero, or too small for an `f64`, gives exactly 0. A copy of the box is refined as far as
    /// that takes, which is a bounded amount of work and is not subject to the limits of the options.
    ///
    /// ```
    /// use escalier::{Ideal, Order, PolyRing, Rationals};
    ///
    /// let ring = PolyRing::new(Rationals, ["x", "y"], Order::grevlex())?;
    /// let solutions = Ideal::new(&ring, ring.parse_list("10^40*x - 1, y")?)?.real_solutions()?;
    /// assert_eq!(solutions[0].to_f64(), [1e-40, 0.0]);
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn to_f64(&self) -> Vec<f64> {
        let unlimited = Control::default();
        let mut solution = self.clone();
        while solution.bits < UNDERFLOW_BITS && !solution.bounds.iter().all(determines_float) {
            let bits = (2 * solution.bits).min(UNDERFLOW_BITS);
            solution.narrow(bits, &unlimited).expect("only a limit ends a refinement early");
        }
        solution.bounds.iter().map(middle).collect()
    }

    /// Shrinks the box until no side is longer than `2^-bits`. It starts out at 64 bits or more.
    pub fn refine(&mut self, bits: u32) -> Result<()> {
        self.narrow(bits, &Control::new(&self.parametrization.config))
    }

    /// Its multiplicity, if it comes from [`Ideal::parametrization_with_multiplicities`](crate::Ideal::parametrization_with_multiplicities).
    pub fn multiplicity(&self) -> Option<usize> {
        self.multiplicity
    }

    /// The exact value of each coordinate that is rational, and `None` for each that is not. Both are certain.
    ///
    /// The first call factors the minimal polynomial, for all solutions that were found with this one.
    ///
    /// ```
    /// use escalier::{BigRational, Ideal, Order, PolyRing, Rationals};
    ///
    /// let ring = PolyRing::new(Rationals, ["x", "y"], Order::grevlex())?;
    /// let solutions = Ideal::new(&ring, ring.parse_list("3x - y^2, y^2 - 2")?)?.real_solutions()?;
    /// assert_eq!(solutions[0].rational_coordinates()?, [Some(BigRational::new(2.into(), 3.into())), None]);
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn rational_coordinates(&self) -> Result<Vec<Option<BigRational>>> {
        let control = Control::new(&self.parametrization.config);
        self.parametrization.rational_coordinates(&mut self.root_test(&control), &control)
    }

    #[cfg(feature = "serde")]
    pub(crate) fn source(&self) -> &Parametrization {
        &self.parametrization.source
    }

    /// Tells whether a polynomial may vanish at its root, once that is narrowed by so many bits.
    fn root_test<'a>(&'a self, control: &'a Control) -> impl FnMut(&[BigInt], i64) -> Result<bool> + 'a {
        let mut refiner = Refiner { polynomial: &self.parametrization.deflated, loss: self.loss, control };
        let mut root = self.root.clone();
        move |polynomial, bits| {
            refiner.refine(&mut root, self.root.scale + bits)?;
            let scale = root.scale.max(self.root.scale + bits);
            let center = shift(&root.low, scale - root.scale);
            let extent = if root.exact { Extent::Point } else { Extent::Interval };
            Ok(evaluate(polynomial, (&center, scale), extent, center.bits() as i64 + bits, control)?.accuracy() < 1)
        }
    }

    pub(super) fn narrow(&mut self, bits: u32, control: &Control) -> Result<()> {
        let mut refiner = Refiner { polynomial: &self.parametrization.deflated, loss: self.loss, control };
        let places = i64::from(bits) + GUARD_BITS;
        let mut extra = FIRST_EXTRA;
        let _held = control.hold(self.parametrization.parts.len().saturating_mul(bits as usize))?;
        // A few steps show how many bits evaluation loses here.
        let first = self.root.scale + if self.bits == 0 { TRIAL_BITS } else { 0 };
        refiner.refine(&mut self.root, first)?;
        while self.bits < bits {
            let precision = refiner.loss.max(0) + places + extra;
            let scale = precision + (self.root.scale - self.root.low.bits() as i64).max(0);
            refiner.refine(&mut self.root, scale)?;
            let scale = scale.max(self.root.scale);
            let center = shift(&self.root.low, scale - self.root.scale);
            let extent = if self.root.exact { Extent::Point } else { Extent::Interval };
            let value = |part: &[BigInt]| evaluate(part, (&center, scale), extent, precision, control);
            let (denominator, factor) = &self.parametrization.parts[0];
            let numerators = &self.parametrization.parts[1..];
            let bottom = value(denominator)?;
            if bottom.accuracy() < 2 {
                extra += precision;
                continue;
            }
            let side = |(numerator, own): &(Vec<BigInt>, BigInt)| {
                Ok(divide(&value(numerator)?, &bottom, (factor, own), places))
            };
            let sides = numerators.iter().map(side).collect::<Result<Vec<_>>>()?;
            match sides.iter().map(|(low, high)| (high - low).bits() as i64).max().unwrap_or(0) {
                ..=GUARD_BITS => {
                    let unit = BigInt::one() << places;
                    let new = sides.iter().map(|(low, high)| (fraction(low, &unit), fraction(high, &unit)));
                    meet(&mut self.bounds, new.collect());
                    self.bits = bits;
                    self.loss = refiner.loss;
                }
                excess => extra += excess + GUARD_BITS,
            }
        }
        Ok(())
    }

    /// The range of a linear form over the box.
    fn range(&self, form: &Polynomial<Rationals>) -> (BigRational, BigRational) {
        form.terms().fold((BigRational::zero(), BigRational::zero()), |(low, high), (factor, monomial)| {
            let side = &self.bounds[monomial.iter().position(|&exponent| exponent > 0).unwrap_or(0)];
            let a = factor * &side.0;
            let b = factor * &side.1;
            if factor.is_negative() { (low + b, high + a) } else { (low + a, high + b) }
        })
    }
}

impl Parametrization {
    /// The real solutions by increasing `t`, in boxes that may overlap, and what they share with the other solutions.
    pub(super) fn real_boxes(&self, control: &Control) -> Result<(Arc<IntegerParametrization>, Vec<RealSolution>)> {
        let (roots, deflated) = isolate(integral(self.minimal_polynomial(), control)?.0, control)?;
        let work = work_of([deflated.len(), roots.len(), BOX_WORK]);
        let parametrization = Arc::new(IntegerParametrization::new(self, deflated, control)?);
        let solutions = control.map(work, roots, |root| {
            let mut solution = RealSolution {
                parametrization: parametrization.clone(),
                root,
                loss: FIRST_LOSS,
                bounds: Vec::new(),
                bits: 0,
                multiplicity: None,
            };
            solution.narrow(FIRST_BITS, control)?;
            let multiplicity = parametrization.multiplicity(&mut solution.root_test(control))?;
            Ok(RealSolution { multiplicity, ..solution })
        })?;
        Ok((parametrization, solutions))
    }

    /// Every real solution once, sorted by their coordinates to about 14 decimal places.
    pub fn real_solutions(&self) -> Result<Vec<RealSolution>> {
        let control = Control::new(&self.config);
        let (_, mut solutions) = self.real_boxes(&control)?;
        // The form grows from each solution to the next, so boxes over which its ranges are apart are disjoint.
        for next in 1..solutions.len() {
            while solutions[next - 1].range(self.separating_form()).1 >= solutions[next].range(self.separating_form()).0
            {
                let bits = solutions[next - 1].bits.min(solutions[next].bits).saturating_mul(2);
                for solution in &mut solutions[next - 1..=next] {
                    solution.narrow(bits, &control)?;
                }
            }
        }
        let rounded = |side: &(BigRational, BigRational)| (&side.0 * BigInt::from(1u64 << SORTING_BITS)).round();
        let keys: Vec<Vec<_>> =
            solutions.iter().map(|solution| solution.bounds.iter().map(rounded).collect()).collect();
        sort::permute(&mut solutions, sort::order_by(keys.len(), &|a, b| keys[a].cmp(&keys[b])));
        Ok(solutions)
    }
}
