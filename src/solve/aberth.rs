//! Finds the non-real roots of a squarefree integer polynomial, by Aberth's iteration on a secular equation.
//!
//! With one node `b_j` for each root, and the weights `a_j = p(b_j) / (lead * prod (b_j - b_k))`, the roots of `p` are
//! those of `1 + sum a_j / (z - b_j)`. For `z^2 + 1` and the nodes 1 and -1, that is `1 + 1/(z-1) - 1/(z+1)`. The closer
//! the nodes are to the roots, the less this sum cancels, however much `p` does. So floats move the nodes as far as they
//! can, and long integers only give the values at the new nodes. This is the method of Bini and Robol.
//!
//! The search proves nothing. It ends when [`isolating_discs`] accepts its nodes.

use std::f64::consts::TAU;

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::ball::shift;
use super::disc::{Disc, Point, SEPARATION_BITS, isolating_discs, value_with_bits};
use super::integers::degree_bits;
use super::wide::Wide;
use crate::base::arith::Rng;
use crate::base::control::{Control, work_of};
use crate::base::error::Result;

/// The certain bits of a value at a node, and the bits of a move that the node takes over.
const FLOAT_BITS: i64 = 56;
/// A difference of floats that loses more bits than this is taken from the exact nodes.
const MOST_CANCELLED: i64 = 12;
/// A sum that has lost this many bits is taken for rounding error.
const NOISE_BITS: i64 = 38;
/// The sweeps after which the weights are computed anew, even if floats could go on.
const MOST_SWEEPS: usize = 40;
/// How much closer to its root a node is brought than the proof should need, and again whenever the proof fails.
const SPARE_BITS: i64 = 10;
/// Each move is off by this share, in a random direction, so that no symmetry keeps nodes on a line without roots.
const JITTER: f64 = 1e-12;
/// The work of one term of a sum over the nodes.
const TERM_WORK: usize = 30;
/// The first nodes are turned by this angle, away from the real axis.
const FIRST_ANGLE: f64 = 0.7;

struct Node {
    point: Point,
    rounded: Wide,
    /// The polynomial's value there.
    value: Wide,
    /// The bits that this value lost.
    loss: i64,
}

impl Node {
    fn new(polynomial: &[BigInt], point: Point, mut loss: i64, control: &Control) -> Result<Self> {
        let ball = value_with_bits(polynomial, &point, FLOAT_BITS, &mut loss, control)?;
        let value = ball.map_or(Wide::ZERO, |ball| Wide::from_integers(&ball.re, &ball.im, ball.exponent));
        Ok(Node { rounded: Wide::from_integers(&point.re, &point.im, -point.scale), point, value, loss })
    }

    /// This node less another.
    #[inline]
    fn offset_from(&self, other: &Node) -> Wide {
        let rough = self.rounded - other.rounded;
        if rough.magnitude() + MOST_CANCELLED >= self.rounded.magnitude() {
            return rough;
        }
        let exact = self.point.minus(&other.point);
        if exact.bits() == 0 {
            return Wide::new(1.0, 0.0, -exact.scale);
        }
        Wide::from_integers(&exact.re, &exact.im, -exact.scale)
    }
}

fn moved(point: &Point, by: Wide) -> Point {
    if by.is_zero() {
        return point.clone();
    }
    let scale = FLOAT_BITS - by.magnitude();
    let [re, im] = by.to_integers(scale);
    Point { re: re + shift(&point.re, scale - point.scale), im: im + shift(&point.im, scale - point.scale), scale }
}

/// Points on circles. Each edge of the Newton polygon gives a radius, and says how many roots are about that large.
fn first_points(polynomial: &[BigInt]) -> Vec<Point> {
    let slope =
        |from: usize, to: usize| (polynomial[to].bits() as f64 - polynomial[from].bits() as f64) / (to - from) as f64;
    let mut corners = vec![0];
    for next in (1..polynomial.len()).filter(|&k| !polynomial[k].is_zero()) {
        while let [.., before, last] = corners[..]
            && slope(before, last) <= slope(last, next)
        {
            corners.pop();
        }
        corners.push(next);
    }
    let origin = Point { re: BigInt::ZERO, im: BigInt::ZERO, scale: 0 };
    let mut points = Vec::new();
    for edge in corners.windows(2) {
        let count = edge[1] - edge[0];
        let logarithm = -slope(edge[0], edge[1]);
        let radius = logarithm.fract().exp2();
        for k in 0..count {
            let angle = TAU * k as f64 / count as f64 + FIRST_ANGLE * (1 + edge[0]) as f64;
            points.push(moved(&origin, Wide::new(radius * angle.cos(), radius * angle.sin(), logarithm as i64)));
        }
    }
    points
}

/// The secular equation at some nodes.
struct Secular<'a> {
    nodes: &'a [Node],
    weights: Vec<Wide>,
    /// The magnitude of each node's distance from the nearest other.
    gaps: Vec<i64>,
}

impl<'a> Secular<'a> {
    fn new(nodes: &'a [Node], lead: Wide, control: &Control) -> Result<Self> {
        let mut secular = Secular { nodes, weights: Vec::new(), gaps: Vec::new() };
        let mut ticker = control.ticker();
        for (i, node) in nodes.iter().enumerate() {
            ticker.tick(TERM_WORK * nodes.len())?;
            let mut product = lead;
            let mut gap = i64::MAX;
            for other in nodes[..i].iter().chain(&nodes[i + 1..]) {
                let offset = node.offset_from(other);
                product = product * offset;
                gap = gap.min(offset.magnitude());
            }
            secular.weights.push(node.value * product.inverse());
            secular.gaps.push(gap);
        }
        Ok(secular)
    }

    /// Aberth's correction to the `i`th of the nodes plus their `moves`, unless it would be rounding error.
    fn correction(&self, i: usize, moves: &[Wide]) -> Option<Wide> {
        let mut sum = Wide::ONE;
        let mut slope = Wide::ZERO;
        let mut repulsion = Wide::ZERO;
        let mut largest = 0;
        for j in (0..self.nodes.len()).filter(|&j| j != i) {
            let offset = self.nodes[i].offset_from(&self.nodes[j]) + moves[i];
            let inverse = offset.inverse();
            let term = self.weights[j] * inverse;
            sum = sum + term;
            slope = slope - term * inverse;
            largest = largest.max(term.magnitude());
            if !moves[j].is_zero() {
                repulsion = repulsion + inverse - (offset - moves[j]).inverse();
            }
        }
        // The equation is multiplied by the distance from its own node, which removes that pole.
        let value = moves[i] * sum + self.weights[i];
        let derivative = sum + moves[i] * slope;
        let is_noise = value.magnitude() + NOISE_BITS < moves[i].magnitude() + largest;
        (!is_noise).then(|| value * (derivative + value * repulsion).inverse())
    }

    /// How far each of the `active` nodes is from a root, as well as floats can tell.
    fn moves(&self, mut active: Vec<usize>, control: &Control) -> Result<Vec<Wide>> {
        let mut moves = vec![Wide::ZERO; self.nodes.len()];
        let mut ticker = control.ticker();
        for _ in 0..MOST_SWEEPS {
            for i in std::mem::take(&mut active) {
                ticker.tick(TERM_WORK * self.nodes.len())?;
                if let Some(correction) = self.correction(i, &moves) {
                    moves[i] = moves[i] - correction;
                    active.push(i);
                }
            }
        }
        Ok(moves)
    }

    /// The nodes above the real axis, but for those that are close to a real root.
    fn upper_nodes(&self) -> Vec<&'a Node> {
        // A non-real root is at most twice as far from the nearest other as from the axis.
        let is_upper = |point: &Point, gap| point.im.is_positive() && point.im.bits() as i64 - point.scale + 4 > gap;
        self.nodes
            .iter()
            .zip(&self.gaps)
            .filter(|(node, gap)| is_upper(&node.point, **gap))
            .map(|pair| pair.0)
            .collect()
    }
}

/// A disc for each root above the real axis, of which there are `count`. The polynomial must not vanish at 0.
pub(super) fn upper_roots(polynomial: &[BigInt], count: usize, control: &Control) -> Result<Vec<Disc>> {
    if count == 0 {
        return Ok(Vec::new());
    }
    let degree = polynomial.len() - 1;
    let lead = Wide::from_integers(&polynomial[degree], &BigInt::ZERO, 0);
    let work = |nodes: usize| work_of([nodes, degree, TERM_WORK]);
    let mut held = control.hold(2 * degree * size_of::<Node>())?;
    let mut nodes =
        control.map(work(degree), first_points(polynomial), |point| Node::new(polynomial, point, 0, control))?;
    let mut margin = SEPARATION_BITS + 2 * degree_bits(polynomial) + SPARE_BITS;
    // A fixed sequence, so that the boxes do not depend on the seed.
    let mut rng = Rng::new(0);
    loop {
        let secular = Secular::new(&nodes, lead, control)?;
        let active: Vec<usize> =
            (0..degree).filter(|&i| secular.weights[i].magnitude() + margin > secular.gaps[i]).collect();
        if active.is_empty() {
            let centers: Vec<_> = secular.upper_nodes().iter().map(|node| (&node.point, node.loss)).collect();
            if centers.len() == count
                && let Some(discs) = isolating_discs(polynomial, &centers, control)?
            {
                return Ok(discs);
            }
            margin += SPARE_BITS;
            continue;
        }
        let moves = secular.moves(active.clone(), control)?;
        let mut points = Vec::new();
        for &i in &active {
            let angle = rng.below(1 << 20) as f64;
            let jitter = Wide::new(1.0 + JITTER * angle.cos(), JITTER * angle.sin(), 0);
            points.push((moved(&nodes[i].point, moves[i] * jitter), nodes[i].loss));
        }
        let fresh =
            control.map(work(active.len()), points, |(point, loss)| Node::new(polynomial, point, loss, control))?;
        for (i, node) in active.into_iter().zip(fresh) {
            nodes[i] = node;
        }
        held.set(nodes.iter().map(|node| 2 * size_of::<Node>() + node.point.bits() as usize / 2).sum())?;
    }
}
