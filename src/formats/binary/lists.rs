//! Lists of polynomials as bytes.
//!
//! The elements of a basis have most of their monomials in common. So each tail picks its monomials from a *table*, which
//! is written where it is first used.

use std::sync::Arc;

use hashbrown::HashMap;

use super::Format;
use crate::algebra::monomial::{MonomialList, MonomialView};
use crate::algebra::poly::{PolyRing, Polynomial, Support};
use crate::algebra::ring::Field;
use crate::base::bytes::{Reader, Writer, malformed};
use crate::base::error::Result;

pub(crate) fn write_monomial(monomial: MonomialView, out: &mut Writer) {
    out.size(monomial.factors().count());
    let mut next = 0;
    for (variable, exponent) in monomial.factors() {
        out.number((variable - next).into());
        out.number((exponent - 1).into());
        next = variable + 1;
    }
}

/// Appends the next monomial to `list`.
pub(crate) fn read_monomial(list: &mut MonomialList, reader: &mut Reader) -> Result<()> {
    let mut next = 0;
    let factors = reader.list(|reader| {
        next += reader.index(list.arity() - next)? + 1;
        let exponent = reader.small()?.checked_add(1).ok_or_else(|| malformed("an exponent is too large"))?;
        Ok((next as u32 - 1, exponent))
    })?;
    list.push_factors(factors.into_iter());
    Ok(())
}

/// Writes the monomials of polynomials. After each, the caller writes its coefficients, of which any may be zero.
pub(crate) struct ListWriter {
    /// The number of each table that has been written, by the caller's name for it.
    tables: HashMap<usize, usize>,
}

impl ListWriter {
    pub fn new(polynomials: usize, out: &mut Writer) -> Self {
        out.size(polynomials);
        ListWriter { tables: HashMap::new() }
    }

    /// A nonzero polynomial, whose tail `picks` from the table called `name`. `table` gives that if it is new.
    pub fn monomials(
        &mut self,
        lead: MonomialView,
        picks: &[usize],
        (name, table): (usize, &dyn Fn() -> Result<Arc<MonomialList>>),
        out: &mut Writer,
    ) -> Result<()> {
        out.size(1 + picks.len());
        write_monomial(lead, out);
        if picks.is_empty() {
            return Ok(());
        }
        let known = self.tables.len();
        let number = *self.tables.entry(name).or_insert(known);
        out.size(number);
        if number == known {
            let table = table()?;
            out.size(table.len());
            for place in 0..table.len() {
                write_monomial(table.get(place), out);
            }
        }
        let mut next = 0;
        for &pick in picks {
            out.signed(pick as i64 - next);
            next = pick as i64 + 1;
        }
        Ok(())
    }

    /// The same with the table that `support` has in memory, or else with one of just its tail.
    fn support(&mut self, support: &Support, shares: bool, out: &mut Writer) -> Result<()> {
        let mut monomials = support.iter();
        let Some(lead) = monomials.next() else {
            out.size(0);
            return Ok(());
        };
        let list = support.list();
        if shares {
            let picks: Vec<usize> = (1..=monomials.len()).map(|term| support.pick(term)).collect();
            return self.monomials(lead, &picks, (Arc::as_ptr(list).addr(), &|| Ok(list.clone())), out);
        }
        let tail = || {
            let mut tail = MonomialList::with_capacity(list.arity(), monomials.len());
            for monomial in monomials.clone() {
                tail.push(monomial);
            }
            Ok(Arc::new(tail))
        };
        self.monomials(lead, &Vec::from_iter(0..monomials.len()), (self.tables.len(), &tail), out)
    }
}

fn write<F: Field>(polynomials: &[Polynomial<F>], shares: bool, out: &mut Writer) -> Result<()> {
    let write = Format::<F>::of().write;
    let mut list = ListWriter::new(polynomials.len(), out);
    for f in polynomials {
        list.support(f.support(), shares, out)?;
        for coefficient in f.coefficients() {
            write(f.ring().base(), coefficient, out)?;
        }
    }
    Ok(())
}

pub(crate) fn write_list<F: Field>(polynomials: &[Polynomial<F>], out: &mut Writer) -> Result<()> {
    write(polynomials, true, out)
}

/// The same in bytes that depend on the polynomials alone, and not on how they were made.
pub(crate) fn write_plain_list<F: Field>(polynomials: &[Polynomial<F>], out: &mut Writer) -> Result<()> {
    write(polynomials, false, out)
}

/// The monomials of the polynomials that have been read.
struct Tables {
    arity: usize,
    /// Leads are appended to the table of their tail.
    lists: Vec<MonomialList>,
    /// For each table of the file: its place among those, and its length in the file.
    numbered: Vec<(usize, usize)>,
}

impl Tables {
    /// The list and the picks of the next polynomial.
    fn read(&mut self, reader: &mut Reader) -> Result<(usize, Vec<u32>)> {
        let terms = reader.length()?;
        let mut lead = MonomialList::new(self.arity);
        if terms > 0 {
            read_monomial(&mut lead, reader)?;
        }
        if terms <= 1 {
            self.lists.push(lead);
            return Ok((self.lists.len() - 1, vec![0; terms]));
        }
        let number = reader.index(self.numbered.len() + 1)?;
        if number == self.numbered.len() {
            let mut table = MonomialList::new(self.arity);
            for _ in 0..reader.length()? {
                read_monomial(&mut table, reader)?;
            }
            self.numbered.push((self.lists.len(), table.len()));
            self.lists.push(table);
        }
        let (place, length) = self.numbered[number];
        let mut picks = vec![self.lists[place].len() as u32];
        self.lists[place].push(lead.get(0));
        let mut next = 0i64;
        for _ in 1..terms {
            let pick = next.checked_add(reader.signed()?).filter(|pick| (0..length as i64).contains(pick));
            next = pick.ok_or_else(|| malformed("a monomial is not in its table"))? + 1;
            picks.push((next - 1) as u32);
        }
        Ok((place, picks))
    }
}

pub(crate) fn read_list<F: Field>(ring: &PolyRing<F>, reader: &mut Reader) -> Result<Vec<Polynomial<F>>> {
    let read = Format::<F>::of().read;
    let mut tables = Tables { arity: ring.arity(), lists: Vec::new(), numbered: Vec::new() };
    let mut parts = Vec::new();
    for _ in 0..reader.length()? {
        let (place, all) = tables.read(reader)?;
        let mut picks = Vec::with_capacity(all.len());
        let mut coefficients = Vec::with_capacity(all.len());
        for pick in all {
            let coefficient = read(ring.base(), reader)?;
            if !ring.base().is_zero(&coefficient) {
                picks.push(pick);
                coefficients.push(coefficient);
            }
        }
        let monomial = |pick: u32| tables.lists[place].get(pick as usize);
        if !picks.is_sorted_by(|&a, &b| ring.compare(monomial(a), monomial(b)).is_gt()) {
            return Err(malformed("the terms of a polynomial are out of order"));
        }
        parts.push((place, picks, coefficients));
    }
    let lists: Vec<_> = tables.lists.into_iter().map(Arc::new).collect();
    let polynomial = |(place, picks, coefficients): (usize, _, _)| {
        Polynomial::from_shared(ring, coefficients, lists[place].clone(), picks)
    };
    Ok(parts.into_iter().map(polynomial).collect())
}
