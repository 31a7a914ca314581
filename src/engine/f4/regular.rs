//! Bounds the rank of each matrix by comparing the leads with those of a regular sequence.
//!
//! Let J be the ideal of the m homogenized generators, in the n variables and h, with m ≤ n + 1. Generic forms of the
//! same degrees are a regular sequence, and specializing their coefficients cannot raise the rank of a Macaulay matrix.
//! So in each degree s, J has at least as many standard monomials as that sequence, say R(s).
//!
//! Give each element g a *surplus* e, such that h^e times the homogenization of g lies in J. A generator has none. If
//! no column of a matrix has a degree above d, and no element a surplus above e, then all rows lie in J once they are
//! homogenized to the *level* s = d + e. So do the new rows, whose surplus is thus s less their degree.
//!
//! The order compares total degrees first, so h^e·lead(g) is a lead of J. Let L(s) count the monomials of degree s
//! that none of these divides. Each new row takes another of them away, and at least R(s) must stay:
//!
//! ```text
//! rank ≤ L(s) - R(s)
//! ```
//!
//! Once that many rows are found, the leads span those of J at that level. Any other row of the step lies in J there,
//! so it reduces to zero.
//!
//! For x² + y and xy + 1, five of the ten cubics in x, y and h are multiples of x² or xy. So L(3) = 5, while R(3) = 4:
//! the pair gives at most one row. It gives y² - x, whose degree has fallen, and which has a surplus of 1.
//!
//! The bound depends on the leads alone, so it holds for each replay of a trace too. It is reached if the homogenized
//! generators are a regular sequence and degrees fall little. Once a degree ends below it, it is given up.

use super::observer::Observer;
use super::shapes::Shapes;
use crate::algebra::monomial::{Packed, Packing};
use crate::base::control::{Control, Held, allocated, work_of};
use crate::base::error::Result;
use crate::engine::pairs::Leads;

/// Counting starts once the matrices have had so many columns in all. Until then there is nothing to save.
const LEAST_COLUMNS: usize = 500;
/// A standard monomial costs about as much as a column. They are counted only while a regular sequence would have at
/// most so many for each column so far, and given up for good if there are far more.
const EXPECTED_PER_COLUMN: usize = 2;
const MOST_PER_COLUMN: usize = 8;
/// The estimated work of a search for a divisor.
const WORK_PER_SEARCH: usize = 100;

/// The monomials of one degree that no lead without a surplus divides.
#[derive(Default)]
struct Layer {
    monomials: Vec<u64>,
    /// The last variable of each. Multiplying by no earlier one reaches each monomial of the next layer once.
    last_variables: Vec<u32>,
}

/// The last matrix that was asked about.
#[derive(Clone, Copy, Default)]
struct Step {
    level: u64,
    /// How many more rows there can be at that level.
    bound: Option<usize>,
}

pub(super) struct RegularBound<'a> {
    packing: &'a Packing,
    control: &'a Control,
    /// Those of the generators.
    degrees: Vec<u64>,
    /// For each lead.
    surpluses: Vec<u64>,
    largest_surplus: u64,
    /// The least degree of a lead with a surplus.
    lowest_fall: u64,
    /// By degree, from 0.
    layers: Vec<Layer>,
    step: Step,
    columns: usize,
    has_given_up: bool,
    held: Held,
}

impl<'a> RegularBound<'a> {
    /// For a run that starts from `generators` alone, if the bound holds for it.
    pub fn new(shapes: &Shapes<'a>, generators: &[u32], control: &'a Control) -> Result<Option<Self>> {
        let packing = shapes.packing;
        if !packing.order().compares_total_degree() || generators.len() > packing.packed_variables() + 1 {
            return Ok(None);
        }
        Ok(Some(RegularBound {
            packing,
            control,
            degrees: generators.iter().map(|&generator| packing.degree(shapes.lead(generator))).collect(),
            surpluses: Vec::new(),
            largest_surplus: 0,
            lowest_fall: u64::MAX,
            layers: Vec::new(),
            step: Step::default(),
            columns: if control.config.eager { LEAST_COLUMNS } else { 0 },
            has_given_up: false,
            held: control.hold(0)?,
        }))
    }

    /// Takes note of the leads that the last matrix gave.
    fn catch_up(&mut self, leads: &Leads) {
        let first_new = self.surpluses.len();
        for lead in first_new..leads.len() {
            let degree = self.packing.degree(leads.get(lead));
            let surplus = self.step.level - degree;
            self.surpluses.push(surplus);
            self.largest_surplus = self.largest_surplus.max(surplus);
            if surplus > 0 {
                self.lowest_fall = self.lowest_fall.min(degree);
            }
        }
        self.step.bound = self.step.bound.map(|bound| bound - (leads.len() - first_new));
    }

    /// R(level): a coefficient of the product of the 1 - t^degree, divided by (1 - t)^(n + 1). `None` if it is huge.
    fn regular_count(&self, level: usize) -> Option<usize> {
        let mut series = vec![0usize; level + 1];
        series[0] = 1;
        for factor in 0..=self.packing.packed_variables() {
            for power in 1..=level {
                series[power] = series[power].checked_add(series[power - 1])?;
            }
            if let Some(&degree) = self.degrees.get(factor)
                && degree <= level as u64
            {
                for power in (degree as usize..=level).rev() {
                    series[power] -= series[power - degree as usize];
                }
            }
        }
        Some(series[level])
    }

    /// The layer after `last`, or `None` if it has more than `most` monomials or its degree fits in no field.
    fn next_layer(&self, last: &Layer, most: usize, leads: &Leads) -> Result<Option<Layer>> {
        let packing = self.packing;
        let variable = |field| packing.product_of_fields(std::iter::once(field));
        let variables = (0..packing.packed_variables()).map(variable).collect::<Result<Vec<Packed>>>()?;
        let mut ticker = self.control.ticker();
        let mut product = packing.one();
        let mut layer = Layer::default();
        for (monomial, &first) in last.monomials.chunks_exact(packing.words()).zip(&last.last_variables) {
            for (number, variable) in (first..).zip(&variables[first as usize..]) {
                ticker.tick(WORK_PER_SEARCH)?;
                if layer.last_variables.len() > most || packing.multiply(monomial, variable, &mut product).is_err() {
                    return Ok(None);
                }
                if leads.find(&product, 0, |lead| self.surpluses[lead] == 0).is_none() {
                    layer.monomials.extend_from_slice(&product);
                    layer.last_variables.push(number);
                }
            }
        }
        Ok(Some(layer))
    }

    /// L(level), or `None` if there are too many monomials to count.
    fn count(&mut self, level: usize, leads: &Leads) -> Result<Option<usize>> {
        if self.layers.is_empty() {
            self.layers.push(Layer { monomials: self.packing.one().to_vec(), last_variables: vec![0] });
        }
        // The last layer was made before the leads of its degree were found.
        if self.layers.len() > 1 {
            self.layers.pop();
        }
        while self.layers.len() <= level {
            let so_far: usize = self.layers.iter().map(|layer| layer.last_variables.len()).sum();
            let most = (MOST_PER_COLUMN * self.columns).saturating_sub(so_far);
            let Some(layer) = self.next_layer(&self.layers[self.layers.len() - 1], most, leads)? else {
                return Ok(None);
            };
            self.layers.push(layer);
            let bytes = self.layers.iter().map(|layer| allocated(&layer.monomials) + allocated(&layer.last_variables));
            self.held.set(bytes.sum())?;
        }
        let mut ticker = self.control.ticker();
        let mut count = 0;
        for (degree, layer) in self.layers[..=level].iter().enumerate() {
            if (degree as u64) < self.lowest_fall {
                count += layer.last_variables.len();
                continue;
            }
            let power_of_h = (level - degree) as u64;
            for monomial in layer.monomials.chunks_exact(self.packing.words()) {
                ticker.tick(WORK_PER_SEARCH)?;
                count += usize::from(leads.find(monomial, 0, |lead| self.surpluses[lead] <= power_of_h).is_none());
            }
        }
        Ok(Some(count))
    }

    /// L(level) - R(level), if it is worth its cost.
    fn bound(&mut self, level: u64, leads: &Leads) -> Result<Option<usize>> {
        // Each layer takes a pass over those before it.
        if self.columns < LEAST_COLUMNS || level > self.columns.isqrt() as u64 {
            return Ok(None);
        }
        let level = level as usize;
        self.control.count(work_of([level, self.packing.packed_variables()]));
        let is_affordable = |&least: &usize| least <= EXPECTED_PER_COLUMN * self.columns;
        let Some(least) = self.regular_count(level).filter(is_affordable) else { return Ok(None) };
        let count = self.count(level, leads)?;
        self.has_given_up = count.is_none();
        Ok(count.map(|count| count - least))
    }
}

impl Observer for RegularBound<'_> {
    fn rank_bound(&mut self, degree: u64, leads: &Leads) -> Result<Option<usize>> {
        if self.has_given_up {
            return Ok(None);
        }
        self.catch_up(leads);
        let Some(level) = degree.checked_add(self.largest_surplus) else {
            self.has_given_up = true;
            return Ok(None);
        };
        if level != self.step.level {
            self.step = Step { level, bound: self.bound(level, leads)? };
        }
        Ok(self.step.bound)
    }

    fn degree_done(&mut self, leads: &Leads, columns: usize) -> Result<()> {
        if !self.has_given_up {
            self.catch_up(leads);
            self.columns += columns;
            self.has_given_up = match self.step.bound {
                Some(bound) => bound > 0,
                // Degrees that fall before the count has begun leave the bound far too high.
                None => self.largest_surplus > 0,
            };
        }
        if self.has_given_up {
            self.layers = Vec::new();
            self.held.set(0)?;
        }
        Ok(())
    }
}
