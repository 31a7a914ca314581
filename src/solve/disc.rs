//! Discs that provably hold one complex root each, in integer arithmetic.
//!
//! Since `p'/p` is the sum of `1 / (z - root)` over all `n` roots, some root lies within `n |p(z) / p'(z)|` of any `z`.
//! If as many such discs as there are roots above the real axis lie there and are disjoint, each holds exactly one.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive};

use super::ball::{Extent, LEADING_BITS, Terms, shift};
use super::integers::{degree_bits, derivative};
use crate::base::arith::product_work;
use crate::base::control::{Control, work_of};
use crate::base::error::Result;

/// Other roots are at least the degree times 2 to this many radii from a disc, so that Newton's method converges in it.
pub(super) const SEPARATION_BITS: i64 = 10;
/// Bits of precision beyond the estimated need. They make an evaluation dearer, and a further one less likely.
const SPARE_BITS: i64 = 16;
/// The bits that a first step of Newton's method aims to gain.
const FIRST_GAIN: i64 = 64;
/// The work of a step of Horner's rule, beside its products.
const STEP_WORK: usize = 200;

/// `(re + im * i) / 2^scale`.
#[derive(Clone, Debug)]
pub(super) struct Point {
    pub re: BigInt,
    pub im: BigInt,
    pub scale: i64,
}

impl Point {
    /// The bits of the longer part.
    pub fn bits(&self) -> i64 {
        self.re.bits().max(self.im.bits()) as i64
    }

    /// Rounded down, if the new scale is coarser.
    fn at_scale(&self, scale: i64) -> Point {
        Point { re: shift(&self.re, scale - self.scale), im: shift(&self.im, scale - self.scale), scale }
    }

    pub fn minus(&self, other: &Point) -> Point {
        let scale = self.scale.max(other.scale);
        let own = self.at_scale(scale);
        let other = other.at_scale(scale);
        Point { re: own.re - other.re, im: own.im - other.im, scale }
    }

    /// Whether one of its parts is at least `2^exponent` in size.
    fn reaches(&self, exponent: i64) -> bool {
        self.bits() > 0 && self.bits() - self.scale > exponent
    }

    /// At least one more than the modulus of `re + im * i`.
    fn reach(&self) -> BigInt {
        let dropped = (self.bits() as u64).saturating_sub(LEADING_BITS);
        let leading = |part: &BigInt| (part.abs() >> dropped).to_f64().unwrap_or(f64::MAX) + 1.0;
        BigInt::from(leading(&self.re).hypot(leading(&self.im)) as u64 + 4) << dropped
    }
}

/// The numbers within `radius * 2^exponent` of `(re + im * i) * 2^exponent`.
pub(super) struct ComplexBall {
    pub re: BigInt,
    pub im: BigInt,
    pub radius: BigInt,
    pub exponent: i64,
}

impl ComplexBall {
    /// The bits of the middle's longer part.
    pub fn bits(&self) -> i64 {
        self.re.bits().max(self.im.bits()) as i64
    }

    /// How many leading bits are certain. At least 1 means that the radius is less than half the middle's modulus.
    pub fn accuracy(&self) -> i64 {
        self.bits() - self.radius.bits() as i64 - 1
    }

    /// Every modulus in the ball is below 2 to this.
    fn upper_bits(&self) -> i64 {
        (self.re.abs() + self.im.abs() + &self.radius).bits() as i64 + self.exponent
    }

    /// Every modulus in the ball is above 2 to this, if its accuracy is positive.
    fn lower_bits(&self) -> i64 {
        self.bits() - 2 + self.exponent
    }

    /// The quotient of the middles times the fraction `factor`, rounded down at `scale`.
    pub fn over(&self, bottom: &ComplexBall, factor: (&BigInt, &BigInt), scale: i64) -> Point {
        let places = scale + self.exponent - bottom.exponent;
        let norm = shift(&((bottom.re.pow(2) + bottom.im.pow(2)) * factor.1), (-places).max(0));
        let part = |product: BigInt| shift(&(product * factor.0), places.max(0)).div_floor(&norm);
        Point {
            re: part(&self.re * &bottom.re + &self.im * &bottom.im),
            im: part(&self.im * &bottom.re - &self.re * &bottom.im),
            scale,
        }
    }

    /// Every quotient by a ball of positive accuracy is within 2 to this of the quotient of the middles.
    pub fn error_over(&self, bottom: &ComplexBall) -> i64 {
        // The error is at most (radius + |quotient| * bottom.radius) / |bottom|.
        let own = self.radius.bits() as i64 + self.exponent;
        let inherited = self.upper_bits() - bottom.lower_bits() + bottom.radius.bits() as i64 + bottom.exponent;
        own.max(inherited) + 1 - bottom.lower_bits()
    }
}

/// The value at a point or the values around it, as [on the real line](super::ball::evaluate).
fn evaluate(
    polynomial: &[BigInt],
    at: &Point,
    extent: Extent,
    precision: i64,
    control: &Control,
) -> Result<ComplexBall> {
    let terms = Terms::new(polynomial, &at.reach(), at.scale);
    let exponent = terms.largest - precision;
    let mut re = BigInt::ZERO;
    let mut im = BigInt::ZERO;
    let mut ticker = control.ticker();
    let _held = control.hold(2 * precision as usize)?;
    let sum = &at.re + &at.im;
    let difference = &at.im - &at.re;
    for (k, coefficient) in polynomial.iter().enumerate().rev() {
        ticker.tick(STEP_WORK + 3 * product_work(precision as u64, at.bits() as u64))?;
        // Gauss's three products.
        let shared = (&re + &im) * &at.re;
        let places = terms.growth(k) - terms.growth(k + 1) - at.scale;
        let next = shift(&(&shared - im * &sum), places) + shift(coefficient, terms.growth(k) - exponent);
        im = shift(&(shared + re * &difference), places);
        re = next;
    }
    Ok(ComplexBall { re, im, radius: terms.spread(extent, precision) + 3 * polynomial.len() + 1, exponent })
}

/// The value with `bits` certain bits, unless it is zero. `loss` is a guess at the bits that cancel, and is corrected.
pub(super) fn value_with_bits(
    polynomial: &[BigInt],
    at: &Point,
    bits: i64,
    loss: &mut i64,
    control: &Control,
) -> Result<Option<ComplexBall>> {
    let mut precision = (*loss).max(0) + 2 * bits + SPARE_BITS;
    loop {
        let ball = evaluate(polynomial, at, Extent::Point, precision, control)?;
        if ball.accuracy() >= bits {
            *loss = precision - ball.accuracy();
            return Ok(Some(ball));
        }
        // A value that is not zero has at most the point's denominator to the degree.
        if ball.upper_bits() < -at.scale.max(0) * polynomial.len() as i64 {
            return Ok(None);
        }
        precision += if ball.accuracy() > 0 { bits - ball.accuracy() + SPARE_BITS } else { precision };
    }
}

/// There is a root within `2^radius` of the center.
#[derive(Clone, Debug)]
pub(super) struct Disc {
    center: Point,
    pub radius: i64,
    /// The bits that the derivative's value loses here.
    pub loss: i64,
}

/// Newton's method for one polynomial.
pub(super) struct Newton<'a> {
    polynomial: &'a [BigInt],
    derivative: Vec<BigInt>,
    control: &'a Control,
}

impl<'a> Newton<'a> {
    pub fn new(polynomial: &'a [BigInt], control: &'a Control) -> Self {
        Newton { polynomial, derivative: derivative(polynomial), control }
    }

    /// The disc around `center`, and the next iterate, unless the derivative vanishes.
    ///
    /// Rounding errors are kept below a radius of `2^goal`, for a step that is at most `gain` bits longer than that.
    fn step(&self, center: Point, goal: i64, gain: i64, mut loss: i64) -> Result<Option<(Disc, Point)>> {
        let spare = SPARE_BITS + degree_bits(self.polynomial);
        let Some(slope) = value_with_bits(&self.derivative, &center, gain + spare, &mut loss, self.control)? else {
            return Ok(None);
        };
        let largest = Terms::new(self.polynomial, &center.reach(), center.scale).largest;
        let precision = (largest - slope.lower_bits() - goal).max(0) + 2 * spare;
        let value = evaluate(self.polynomial, &center, Extent::Point, precision, self.control)?;
        let radius = degree_bits(self.polynomial) + value.upper_bits() - slope.lower_bits();
        let one = BigInt::from(1);
        let next = center.minus(&value.over(&slope, (&one, &one), spare - goal));
        Ok(Some((Disc { center, radius, loss }, next)))
    }

    /// Shrinks an [isolating disc](isolating_discs) until its radius is at most `2^radius`.
    pub fn refine(&self, disc: &mut Disc, radius: i64) -> Result<()> {
        let mut gain = FIRST_GAIN;
        let mut center = disc.center.clone();
        let mut goal = disc.radius;
        while disc.radius > radius {
            // The center is hoped to be good to the last goal, and the next iterate to twice as many bits.
            goal = (goal.max(disc.radius - gain) - gain).max(radius);
            let step = self.step(center, goal, gain.min(disc.radius - goal) + SPARE_BITS, disc.loss)?;
            center = disc.center.clone();
            if let Some((new, next)) = step
                && !new.center.minus(&disc.center).reaches(disc.radius + 1)
            {
                // A smaller disc so close by is too far from the other roots to hold one of them.
                if new.radius < disc.radius {
                    *disc = new;
                }
                center = next;
            }
            gain = gain.saturating_mul(2).min(disc.radius - radius + FIRST_GAIN);
        }
        Ok(())
    }
}

impl Disc {
    pub fn conjugate(&self) -> Disc {
        Disc { center: Point { im: -&self.center.im, ..self.center.clone() }, ..*self }
    }

    /// The disc has about `2^-relative_bits` times the size of its center.
    pub fn relative_bits(&self) -> i64 {
        self.center.bits() - self.center.scale - self.radius
    }

    /// The values of a polynomial all over the disc.
    pub fn image(&self, polynomial: &[BigInt], control: &Control) -> Result<ComplexBall> {
        // The radius is a quarter of a unit at this scale, and rounding to the nearest moves the center by under 3/4.
        let finer = self.center.at_scale(-self.radius - 1);
        let center = Point { re: (finer.re + 1) >> 1, im: (finer.im + 1) >> 1, scale: finer.scale - 1 };
        evaluate(polynomial, &center, Extent::Interval, center.bits() + SPARE_BITS, control)
    }
}

/// Discs around `centers`, if they lie above the real axis, and far from it and from each other for their size.
///
/// Each center comes with a guess at the bits that evaluation loses there.
pub(super) fn isolating_discs(
    polynomial: &[BigInt],
    centers: &[(&Point, i64)],
    control: &Control,
) -> Result<Option<Vec<Disc>>> {
    let newton = Newton::new(polynomial, control);
    let steps = control.map(work_of([centers.len(), polynomial.len(), STEP_WORK]), centers, |&(center, loss)| {
        newton.step(center.clone(), -center.scale, 0, loss)
    })?;
    let margin = SEPARATION_BITS + degree_bits(polynomial);
    let mut discs: Vec<Disc> = Vec::new();
    let mut ticker = control.ticker();
    for step in steps {
        let Some((disc, _)) = step else { return Ok(None) };
        ticker.tick(work_of([STEP_WORK, discs.len()]))?;
        let is_apart = |other: &Disc| disc.center.minus(&other.center).reaches(disc.radius.max(other.radius) + margin);
        if !disc.center.im.is_positive() || !is_apart(&disc.conjugate()) || !discs.iter().all(is_apart) {
            return Ok(None);
        }
        discs.push(disc);
    }
    Ok(Some(discs))
}
