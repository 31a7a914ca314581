//! Zippel's sparse interpolation, for rational functions.
//!
//! All parameters start at a random *anchor*, where each denominator is scaled to 1, and are set free one at a time.
//! Suppose that the functions are known in `a`, while `b` is at its anchor, and have the monomials `1` and `a^5`:
//!
//! 1. For a random `r`, take one line for each monomial: `b` moves, and `a` is `r` on the first and `r^2` on the second.
//! 2. On each line, find the numerators and denominators in `b`. The known denominator at the anchor gives their scale.
//! 3. For each power of `b`, the two lines give two equations for its coefficients at `1` and `a^5`.
//!
//! So the number of points follows the terms that there are, and not those that the degrees would allow.

use std::borrow::Cow;

use super::line::{Decoder, Line, new_node};
use super::nodes::solve_transposed;
use super::outline::{Family, Outline};
use super::{Sampler, Values, random_point};
use crate::algebra::monomial::MonomialOrder;
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::{Field, inverse, power};
use crate::algebra::tuned::Tuned;
use crate::algebra::univariate::UnivariateRing;
use crate::base::arith::Rng;
use crate::base::control::{Control, Held, total_work, work_of};
use crate::base::error::Result;

/// How often new lines are tried for one parameter.
const TRIES: usize = 4;
/// How often ratios are drawn for them, until the monomials have distinct values. That fails only in a small field.
const DRAWS: usize = 30;
/// The points that a thread samples at a time. More waste fewer lanes, and fewer share out more evenly.
const POINTS_AT_ONCE: usize = 256;
/// The counted work of a product in the field.
const PRODUCT_WORK: usize = 5;

/// Functions in lowest terms.
pub(crate) struct Interpolant<E: Field> {
    /// Monic, and numbered as by [`Outline::denominator_of`].
    pub denominators: Vec<Polynomial<E>>,
    pub numerators: Vec<Polynomial<E>>,
    _held: Held,
}

/// One family, in the parameters that are free.
struct Known<E: Field> {
    monomials: Vec<Vec<u32>>,
    /// The coefficient of each monomial in the denominator, and then in each numerator.
    polynomials: Vec<Values<E>>,
}

impl<E: Field> Known<E> {
    fn values_of_monomials(&self, field: &E, point: &[E::Elem]) -> Values<E> {
        let value = |monomial: &Vec<u32>| {
            let factors = point.iter().zip(monomial).filter(|factor| *factor.1 > 0);
            factors.fold(field.one(), |product, (x, &exponent)| field.mul(&product, &power(field, x, exponent.into())))
        };
        self.monomials.iter().map(value).collect()
    }

    fn bytes(&self) -> usize {
        self.monomials.len() * (size_of::<Vec<u32>>() + self.polynomials.len() * size_of::<E::Elem>())
    }
}

/// A family's part in freeing one parameter.
struct Part<'a, E: Field> {
    family: &'a Family,
    /// Each monomial at the ratios. The family takes as many lines as there are of these.
    nodes: Values<E>,
    /// The denominator on each line, with the parameter at its anchor.
    anchored: Values<E>,
}

struct Zippel<'a, E: Field> {
    dense: UnivariateRing<'a, E>,
    outline: &'a Outline,
    sampler: Sampler<'a, E>,
    anchor: Values<E>,
    known: Vec<Known<E>>,
    held: Held,
}

impl<E: Field> Interpolant<E> {
    /// The functions of the parameters of `ring`, unless the points or the field were unlucky.
    pub fn find(
        ring: &PolyRing<E>,
        outline: &Outline,
        sampler: Sampler<E>,
        rng: &mut Rng,
        control: &Control,
    ) -> Result<Option<Self>> {
        let field = ring.base();
        // The homogenizing parameter stays at a random value too, since the run may divide by zero at a fixed one.
        let anchor = random_point(field, ring.arity(), rng);
        if outline.homogenizing.is_some_and(|parameter| field.is_zero(&anchor[parameter])) {
            return Ok(None);
        }
        let Some(values) = sampler(std::slice::from_ref(&anchor), control)?.remove(0) else { return Ok(None) };
        let constants = |family: &Family| {
            let values = [field.one()].into_iter().chain(family.members.iter().map(|&member| values[member].clone()));
            Known { monomials: vec![vec![0; ring.arity()]], polynomials: values.map(|value| vec![value]).collect() }
        };
        let known = outline.families.iter().map(constants).collect();
        let dense = UnivariateRing { field, control };
        let mut zippel = Zippel { dense, outline, sampler, anchor, known, held: control.hold(0)? };
        for stage in 0..outline.sequence.len() {
            if !zippel.free(stage, rng)? {
                return Ok(None);
            }
        }
        if zippel.holds_at_a_new_point(rng)? { zippel.finish(ring) } else { Ok(None) }
    }
}

impl<'a, E: Field> Zippel<'a, E> {
    /// Frees the parameter at this place in the sequence. Tells whether that succeeded.
    fn free(&mut self, stage: usize, rng: &mut Rng) -> Result<bool> {
        let UnivariateRing { field, control } = self.dense;
        let parameter = self.outline.sequence[stage];
        for _ in 0..TRIES {
            let Some((ratios, parts)) = self.draw_lines(stage, rng)? else { return Ok(false) };
            let entries = |part: &Part<E>| part.nodes.len() * part.family.degrees[parameter].lengths().sum::<usize>();
            let _held = control.hold(3 * size_of::<E::Elem>() * parts.iter().map(entries).sum::<usize>())?;
            let Some(columns) = self.walk_lines(stage, &ratios, &parts, rng)? else { continue };
            for ((known, part), columns) in self.known.iter_mut().zip(&parts).zip(columns) {
                let solved = solve_transposed(field, &part.nodes, columns, control)?;
                *known = extended(field, known, &solved, part.family, parameter);
            }
            self.held.set(self.known.iter().map(Known::bytes).sum())?;
            return Ok(true);
        }
        Ok(false)
    }

    /// Ratios for the parameters that are free already, at which the monomials of each family differ.
    #[allow(clippy::type_complexity)]
    fn draw_lines(&self, stage: usize, rng: &mut Rng) -> Result<Option<(Values<E>, Vec<Part<'a, E>>)>> {
        let UnivariateRing { field, control } = self.dense;
        let are_distinct = |nodes: &Values<E>| {
            (0..nodes.len()).all(|place| !field.is_zero(&nodes[place]) && !nodes[..place].contains(&nodes[place]))
        };
        for _ in 0..DRAWS {
            control.count(total_work(self.known.iter().map(|known| work_of([known.monomials.len(); 2]))));
            control.check()?;
            let mut ratios = vec![field.one(); self.anchor.len()];
            for &parameter in &self.outline.sequence[..stage] {
                ratios[parameter] = field.tuned().draw_element(rng);
            }
            let nodes: Vec<_> = self.known.iter().map(|known| known.values_of_monomials(field, &ratios)).collect();
            if nodes.iter().all(are_distinct) {
                let mut parts = Vec::new();
                for ((family, known), nodes) in self.outline.families.iter().zip(&self.known).zip(nodes) {
                    parts.push(Part { family, anchored: self.on_lines(&known.polynomials[0], &nodes)?, nodes });
                }
                return Ok(Some((ratios, parts)));
            }
        }
        Ok(None)
    }

    /// The values on all lines of a polynomial whose monomials have the values `nodes` on the first.
    fn on_lines(&self, coefficients: &[E::Elem], nodes: &[E::Elem]) -> Result<Values<E>> {
        let UnivariateRing { field, control } = self.dense;
        let mut terms: Vec<_> =
            coefficients.iter().cloned().zip(nodes).filter(|term| !field.is_zero(&term.0)).collect();
        let mut ticker = control.ticker();
        let mut values = Vec::with_capacity(nodes.len());
        for _ in nodes {
            ticker.tick(PRODUCT_WORK * terms.len())?;
            let mut sum = field.zero();
            for (term, node) in &mut terms {
                *term = field.mul(term, node);
                sum = field.add(&sum, term);
            }
            values.push(sum);
        }
        Ok(values)
    }

    /// For each family and each coefficient that it has on a line, the values of that on all of its lines.
    fn walk_lines(
        &self,
        stage: usize,
        ratios: &[E::Elem],
        parts: &[Part<E>],
        rng: &mut Rng,
    ) -> Result<Option<Vec<Vec<Values<E>>>>> {
        let UnivariateRing { field, control } = self.dense;
        let parameter = self.outline.sequence[stage];
        let degrees = |index: usize| &parts[index].family.degrees[parameter];
        let on_line = |line: usize| (0..parts.len()).filter(move |&index| line < parts[index].nodes.len());
        let nodes_on = |line: usize| on_line(line).map(|index| degrees(index).nodes()).max().unwrap_or(0);

        let mut nodes = Vec::new();
        while nodes.len() < nodes_on(0) {
            nodes.push(new_node(field, &nodes, rng));
        }
        let decoders = (0..parts.len()).map(|index| Decoder::new(field, &nodes, degrees(index), control));
        let decoders = decoders.collect::<Result<Vec<_>>>()?;

        let mut through = self.anchor.clone();
        for &free in &self.outline.sequence[..stage] {
            through[free] = field.one();
        }
        let mut bases = Vec::new();
        for number in 0..parts.iter().map(|part| part.nodes.len()).max().unwrap_or(0) {
            through = through.iter().zip(ratios).map(|(x, ratio)| field.mul(x, ratio)).collect();
            bases.push((number, through.clone()));
        }

        // The coefficients of each family that takes this line.
        let decode = |number: usize, line: &Line<E>, found: Vec<Option<Values<E>>>, rng: &mut Rng| {
            let usual = &nodes[..found.len()];
            let mut own = Cow::Borrowed(usual);
            let samples = if found.contains(&None) {
                line.complete(field, own.to_mut(), found, (self.sampler, rng), control)?
            } else {
                found.into_iter().collect()
            };
            let Some(samples) = samples else { return Ok(None) };
            let mut decoded = Vec::new();
            for index in on_line(number) {
                let special =
                    (*own != *usual).then(|| Decoder::new(field, &own, degrees(index), control)).transpose()?;
                let decoder = special.as_ref().unwrap_or(&decoders[index]);
                let scale = [&self.anchor[parameter], &parts[index].anchored[number]];
                decoded.push(decoder.decode(&samples, &parts[index].family.members, scale, &self.dense)?);
            }
            Ok(decoded.into_iter().collect::<Option<Vec<_>>>())
        };
        let jobs: Vec<_> =
            bases.chunks((POINTS_AT_ONCE / nodes.len().max(1)).max(1)).map(|job| (job, rng.fork())).collect();
        let decoded = control.map(usize::MAX, jobs, |(bases, mut rng)| {
            let lines: Vec<_> = bases.iter().map(|(number, through)| (*number, Line { through, parameter })).collect();
            let mut points = Vec::new();
            for (number, line) in &lines {
                points.extend(nodes[..nodes_on(*number)].iter().map(|node| line.point(node)));
            }
            let _held = control.hold(points.len() * self.outline.functions * size_of::<E::Elem>())?;
            let mut found = (self.sampler)(&points, control)?.into_iter();
            let each = lines.iter().map(|(number, line)| {
                decode(*number, line, found.by_ref().take(nodes_on(*number)).collect(), &mut rng)
            });
            each.collect::<Result<Vec<_>>>()
        })?;

        let empty = |index: usize| vec![Vec::new(); degrees(index).lengths().sum()];
        let mut columns: Vec<Vec<Values<E>>> = (0..parts.len()).map(empty).collect();
        for (number, line) in decoded.into_iter().flatten().enumerate() {
            let Some(line) = line else { return Ok(None) };
            for (index, coefficients) in on_line(number).zip(line) {
                for (column, coefficient) in columns[index].iter_mut().zip(coefficients) {
                    column.push(coefficient);
                }
            }
        }
        Ok(Some(columns))
    }

    /// A monomial is lost if its coefficients vanish at the anchor by chance. One such image would spoil a whole lift.
    fn holds_at_a_new_point(&self, rng: &mut Rng) -> Result<bool> {
        let UnivariateRing { field, control } = self.dense;
        let mut point = self.anchor.clone();
        for &parameter in &self.outline.sequence {
            point[parameter] = field.tuned().draw_element(rng);
        }
        let Some(values) = (self.sampler)(std::slice::from_ref(&point), control)?.remove(0) else { return Ok(false) };
        Ok(self.outline.families.iter().zip(&self.known).all(|(family, known)| {
            let monomials = known.values_of_monomials(field, &point);
            let below = field.tuned().dot(&known.polynomials[0], &monomials);
            let mut members = family.members.iter().zip(&known.polynomials[1..]);
            members.all(|(&member, numerator)| {
                field.tuned().dot(numerator, &monomials) == field.mul(&values[member], &below)
            })
        }))
    }

    fn finish(mut self, ring: &PolyRing<E>) -> Result<Option<Interpolant<E>>> {
        let field = ring.base();
        let mut denominators = Vec::new();
        let mut numerators = vec![ring.zero(); self.outline.functions];
        for (family, known) in self.outline.families.iter().zip(&self.known) {
            let monomials = &known.monomials;
            let sorted = crate::base::sort::order_by(monomials.len(), &|a, b| {
                ring.order().compare(&monomials[b], &monomials[a])
            });
            let mut polynomials = Vec::new();
            for coefficients in &known.polynomials {
                self.dense.control.count(work_of([PRODUCT_WORK, ring.arity(), coefficients.len()]));
                let terms = sorted.iter().copied().filter(|&term| !field.is_zero(&coefficients[term]));
                let exponents = terms.clone().flat_map(|term| &monomials[term]).copied().collect();
                polynomials.push(Polynomial::from_sorted(
                    ring,
                    terms.map(|term| coefficients[term].clone()).collect(),
                    exponents,
                ));
            }
            if polynomials.iter().any(Polynomial::is_zero) {
                return Ok(None);
            }
            if let Some(parameter) = self.outline.homogenizing {
                let lengths = family.degrees[parameter].lengths();
                let reciprocal = inverse(field, &self.anchor[parameter])?;
                let whole = |(f, length): (_, usize)| homogenized(f, parameter, &reciprocal, length - 1);
                polynomials = polynomials.iter().zip(lengths).map(whole).collect();
            }
            self.held.add(crate::engine::footprint::of(&polynomials))?;
            let scale = inverse(field, &polynomials[0].coefficients()[0])?;
            denominators.push(polynomials[0].scale(&scale));
            for (&member, numerator) in family.members.iter().zip(&polynomials[1..]) {
                numerators[member] = numerator.scale(&scale);
            }
        }
        Ok(Some(Interpolant { denominators, numerators, _held: self.held }))
    }
}

/// The family with one more free parameter. For each known monomial, `solved` has the coefficients as on a line.
fn extended<E: Field>(
    field: &E,
    known: &Known<E>,
    solved: &[Values<E>],
    family: &Family,
    parameter: usize,
) -> Known<E> {
    let lengths: Vec<usize> = family.degrees[parameter].lengths().collect();
    let mut next = Known::<E> { monomials: Vec::new(), polynomials: vec![Vec::new(); lengths.len()] };
    for (monomial, mut rest) in known.monomials.iter().zip(solved.iter().map(Vec::as_slice)) {
        let curves: Vec<&[E::Elem]> = lengths.iter().filter_map(|&length| rest.split_off(..length)).collect();
        for exponent in 0..lengths.iter().copied().max().unwrap_or(0) {
            if curves.iter().filter_map(|curve| curve.get(exponent)).all(|coefficient| field.is_zero(coefficient)) {
                continue;
            }
            let mut product = monomial.clone();
            product[parameter] = exponent as u32;
            next.monomials.push(product);
            for (polynomial, curve) in next.polynomials.iter_mut().zip(&curves) {
                polynomial.push(curve.get(exponent).cloned().unwrap_or_else(|| field.zero()));
            }
        }
    }
    next
}

/// The homogeneous polynomial of this `degree` in `parameter` that is `f` where that is one over `reciprocal`.
/// The order is graded.
fn homogenized<E: Field>(f: &Polynomial<E>, parameter: usize, reciprocal: &E::Elem, degree: usize) -> Polynomial<E> {
    let field = f.ring().base();
    let total = degree as u32 + f.monomial(f.len() - 1).iter().sum::<u32>();
    let mut exponents = Vec::new();
    let mut coefficients = Vec::new();
    for (coefficient, monomial) in f.terms() {
        let place = exponents.len() + parameter;
        exponents.extend(monomial);
        // A wrong degree gives a wrong result, which the caller's check finds.
        exponents[place] = total.saturating_sub(monomial.iter().sum());
        coefficients.push(field.mul(coefficient, &power(field, reciprocal, exponents[place].into())));
    }
    f.ring().collect_canonical(coefficients, exponents)
}
