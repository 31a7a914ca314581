//! The monomials under the staircase of a basis, and their products with variables.
//!
//! The leads `x^2, x*y, y^3` leave `1, y, x, y^2`. Of their products with `y`, two stay inside, and two are leads, whose
//! normal forms the basis shows. `x * y^2` is neither, and must be reduced.

use hashbrown::HashMap;

use crate::algebra::monomial::{MonomialOrder, MonomialView, Order};
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::{Field, Ring};
use crate::base::control::{Control, Held, allocated, block, work_of};
use crate::base::error::{Error, Result};
use crate::engine::{f4, footprint};

/// The most entries that the exponents of a staircase may have: a gigabyte.
const LARGEST: usize = 1 << 28;
/// What a monomial takes beside its exponents, counted in exponents: its lists and its entry in the table.
const OVERHEAD: usize = 48;

/// An estimate of the work of making a monomial and looking it up.
fn lookup_work(arity: usize) -> usize {
    100 + 10 * arity
}

/// Whether each variable has a power among the leads, as in the unit ideal too.
pub(crate) fn is_zero_dimensional<R: Ring>(ring: &PolyRing<R>, basis: &[Polynomial<R>]) -> bool {
    bound_every_variable(&mut basis.iter().map(|polynomial| polynomial.support().get(0)), ring.arity())
}

fn bound_every_variable(leads: &mut dyn Iterator<Item = MonomialView>, arity: usize) -> bool {
    let mut bounded = vec![false; arity];
    for lead in leads {
        let mut variables = lead.factors().map(|(variable, _)| variable as usize);
        match (variables.next(), variables.next()) {
            (None, _) => return true,
            (Some(variable), None) => bounded[variable] = true,
            _ => {}
        }
    }
    !bounded.contains(&false)
}

/// The normal form of a variable times a monomial of the staircase.
#[derive(Clone, Debug)]
pub(crate) enum Product<C> {
    /// Another monomial of the staircase.
    Inside(usize),
    /// Places on the staircase, with their coefficients.
    Outside(Vec<u32>, Vec<C>),
}

impl<C> Product<C> {
    /// The bytes of its lists.
    pub fn bytes(&self) -> usize {
        match self {
            Product::Inside(_) => 0,
            Product::Outside(places, coefficients) => allocated(places) + allocated(coefficients),
        }
    }
}

/// A list of products, with its entry in the ledger.
pub(crate) struct Products<C> {
    pub list: Vec<Product<C>>,
    pub held: Held,
}

/// The bytes of a map from this many monomials to places, without their exponents.
fn table_bytes(entries: usize) -> usize {
    (entries * 8 / 7).next_power_of_two() * (size_of::<(Vec<u32>, usize)>() + 1)
}

/// Whether `monomial` over each of its variables before `last` is among `places`. It is left as it was.
fn divisors_are_inside(monomial: &mut [u32], last: usize, places: &HashMap<Vec<u32>, usize>) -> bool {
    for variable in 0..last {
        if monomial[variable] == 0 {
            continue;
        }
        monomial[variable] -= 1;
        let is_inside = places.contains_key(&*monomial);
        monomial[variable] += 1;
        if !is_inside {
            return false;
        }
    }
    true
}

/// Where a variable times a monomial of the staircase lies.
pub(super) enum Location {
    /// At this place on the staircase.
    Inside(usize),
    /// It leads this element of the basis.
    Lead(usize),
    /// It has these exponents, and is a proper multiple of a lead.
    Beyond(Vec<u32>),
}

/// The monomials that no lead divides, in increasing order.
#[derive(Debug)]
pub(crate) struct Staircase {
    pub monomials: Vec<Vec<u32>>,
    places: HashMap<Vec<u32>, usize>,
    /// Each lead's place in the basis.
    leads: HashMap<Vec<u32>, usize>,
    held: Held,
}

impl Staircase {
    /// For a reduced basis of a zero-dimensional ideal.
    pub fn new<R: Ring>(ring: &PolyRing<R>, basis: &[Polynomial<R>], control: &Control) -> Result<Self> {
        Self::at_most(usize::MAX, ring, basis, control)?
            .ok_or_else(|| Error::limit("the staircase has too many monomials to list"))
    }

    /// The same, unless it has more than `most` monomials or would fill the memory.
    pub fn at_most<R: Ring>(
        most: usize,
        ring: &PolyRing<R>,
        basis: &[Polynomial<R>],
        control: &Control,
    ) -> Result<Option<Self>> {
        let leads: Vec<&[u32]> = basis.iter().map(|f| f.monomial(0)).collect();
        Self::under(&leads, most, ring.arity(), ring.order(), control)
    }

    /// The same from the leads alone, so that it is compiled once for all fields.
    fn under(leads: &[&[u32]], most: usize, arity: usize, order: &Order, control: &Control) -> Result<Option<Self>> {
        let leads: HashMap<_, _> = leads.iter().enumerate().map(|(index, lead)| (lead.to_vec(), index)).collect();
        let mut monomials = Vec::new();
        let mut places = HashMap::new();
        let one = vec![0; arity];
        if !leads.contains_key(&one) {
            places.insert(one.clone(), 0);
            monomials = vec![one];
        }
        let mut next = 0;
        let mut held = control.hold(0)?;
        let mut ticker = control.ticker();
        let exponents = block(4 * arity);
        held.add(leads.len().saturating_mul(exponents).saturating_add(table_bytes(leads.len())))?;
        // A monomial is inside if it is no lead and its divisors of one degree less are inside.
        while let Some(mut monomial) = monomials.get(next).cloned() {
            for variable in monomial.iter().rposition(|&exponent| exponent > 0).unwrap_or(0)..arity {
                ticker.tick(lookup_work(arity))?;
                monomial[variable] += 1;
                if !leads.contains_key(&monomial) && divisors_are_inside(&mut monomial, variable, &places) {
                    held.add(2 * exponents)?;
                    held.reserve(&mut monomials, 1)?;
                    if places.len() == places.capacity() {
                        held.add(table_bytes(places.len() + 1))?;
                        places.reserve(1);
                        held.release(table_bytes(places.len()));
                    }
                    places.insert(monomial.clone(), 0);
                    monomials.push(monomial.clone());
                }
                monomial[variable] -= 1;
            }
            if monomials.len() > most.min(LARGEST / (arity + OVERHEAD)) {
                return Ok(None);
            }
            next += 1;
        }
        // `crate::base::sort` would need a list of places beside what may be the largest thing in memory.
        monomials.sort_unstable_by(|a, b| order.compare(a, b));
        for (place, monomial) in monomials.iter().enumerate() {
            ticker.tick(100)?;
            if let Some(known) = places.get_mut(monomial) {
                *known = place;
            }
        }
        Ok(Some(Staircase { monomials, places, leads, held }))
    }

    pub fn len(&self) -> usize {
        self.monomials.len()
    }

    /// The monomials as polynomials.
    pub fn into_polynomials<R: Ring>(mut self, ring: &PolyRing<R>) -> Result<Vec<Polynomial<R>>> {
        let exponents = block(4 * ring.arity());
        // The blocks of the keys lie between those of the monomials, where little else fits, so they still count.
        self.held.release(table_bytes(self.places.len()));
        drop(self.places);
        self.held
            .add(self.monomials.len().saturating_mul(footprint::of_copies([&ring.one()]).saturating_sub(exponents)))?;
        let polynomial = |exponents| Polynomial::from_sorted(ring, vec![ring.base().one()], exponents);
        Ok(self.monomials.into_iter().map(polynomial).collect())
    }

    /// Each of `variables` with the first place, then with the second, and so on. Last, all `arity` variables with 1.
    pub fn multiples(&self, variables: &[usize], arity: usize) -> Vec<(usize, usize)> {
        let rows = (0..self.len()).flat_map(|place| variables.iter().map(move |&variable| (variable, place)));
        rows.chain((0..arity).map(|variable| (variable, 0))).collect()
    }

    /// The place of a monomial that is on the staircase.
    pub fn place(&self, monomial: &[u32]) -> usize {
        self.places[monomial]
    }

    pub(super) fn locate(&self, variable: usize, place: usize) -> Location {
        let mut monomial = self.monomials[place].clone();
        monomial[variable] += 1;
        if let Some(&place) = self.places.get(&monomial) {
            Location::Inside(place)
        } else if let Some(&index) = self.leads.get(&monomial) {
            Location::Lead(index)
        } else {
            Location::Beyond(monomial)
        }
    }

    /// The normal form of each variable times the monomial at each place. Those that the basis does not show at a glance
    /// go through one matrix. They come with their entry in the ledger.
    pub fn products<R: Field>(
        &self,
        ring: &PolyRing<R>,
        basis: &[Polynomial<R>],
        wanted: &[(usize, usize)],
        control: &Control,
    ) -> Result<Products<R::Elem>> {
        let mut products = Vec::new();
        let mut border = Vec::new();
        let mut ticker = control.ticker();
        let mut held = control.hold(0)?;
        let mut known = None::<(Polynomial<R>, Vec<u32>)>;
        // Neighbours in a basis mostly have the same tail monomials, which then need no hashing.
        let mut outside = |f: &Polynomial<R>, skip: usize, coefficients: Vec<R::Elem>| {
            control.count(work_of([f.len(), ring.arity()]));
            control.check()?;
            held.add(block(4 * f.len()) + footprint::of_coefficients(ring.base(), &coefficients))?;
            let mut old = known.iter().flat_map(|(g, places)| g.monomials().rev().zip(places.iter().rev())).peekable();
            let place = |monomial: &[u32]| match old.next_if(|old| old.0 == monomial) {
                Some((_, &place)) => place,
                None => self.places[monomial] as u32,
            };
            let mut places: Vec<u32> = f.monomials().skip(skip).rev().map(place).collect();
            places.reverse();
            drop(old);
            known = Some((f.clone(), places.clone()));
            Ok(Product::Outside(places, coefficients))
        };
        let mut held_by_lists = control.hold(0)?;
        for &(variable, place) in wanted {
            held_by_lists.reserve(&mut products, 1)?;
            ticker.tick(lookup_work(ring.arity()))?;
            products.push(match self.locate(variable, place) {
                Location::Inside(place) => Product::Inside(place),
                Location::Lead(index) => {
                    let f = &basis[index];
                    outside(f, 1, f.coefficients()[1..].iter().map(|c| ring.base().neg(c)).collect())?
                }
                Location::Beyond(monomial) => {
                    held_by_lists.add(footprint::of_unshared(ring, 1))?;
                    held_by_lists.reserve(&mut border, 1)?;
                    border.push((products.len(), Polynomial::from_sorted(ring, vec![ring.base().one()], monomial)));
                    // This holds the slot until the matrix has given the normal form.
                    Product::Inside(0)
                }
            });
        }
        let (slots, border): (Vec<_>, Vec<_>) = border.into_iter().unzip();
        if !border.is_empty() {
            let forms = f4::normal_forms(ring, basis, &border, control)?;
            held_by_lists.add(footprint::of(&forms))?;
            for (slot, form) in slots.into_iter().zip(forms) {
                held_by_lists.release(footprint::of_clones([&form]));
                products[slot] = outside(&form, 0, form.coefficients().to_vec())?;
            }
        }
        drop(held_by_lists);
        held.add(allocated(&products))?;
        Ok(Products { list: products, held })
    }
}
