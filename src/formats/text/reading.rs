//! The way into the parser, which is compiled for the native fields alone. Any other ring is hidden first.

use super::parser::Parser;
use crate::algebra::fields::{AnyField, PrimeField, Rationals, Veil, cast};
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::Ring;
use crate::algebra::tuned::{Kind, on_demand};
use crate::base::error::Result;

/// A text that is to be read.
#[derive(Clone, Copy)]
pub(super) struct Reading<'a> {
    pub text: &'a str,
    /// Where the polynomials start in `text`.
    pub start: usize,
    /// Whether any number of polynomials may follow, or exactly one.
    pub is_list: bool,
}

impl Reading<'_> {
    pub fn in_ring<R: Ring>(self, ring: &PolyRing<R>) -> Result<Vec<Polynomial<R>>> {
        if const { Kind::of::<R>().is(Kind::Prime) } {
            self.modulo_prime(&cast(ring.clone())).map(cast)
        } else if const { Kind::of::<R>().is(Kind::Rational) } {
            self.over_rationals(&cast(ring.clone())).map(cast)
        } else {
            let veil = Veil::new(ring, AnyField::of_ring(ring.base()));
            Ok(veil.reveal.polynomials(self.over_hidden(veil.ring())?))
        }
    }

    #[inline(never)]
    fn modulo_prime(self, ring: &PolyRing<PrimeField>) -> Result<Vec<Polynomial<PrimeField>>> {
        self.run(ring)
    }

    #[inline(never)]
    fn over_rationals(self, ring: &PolyRing<Rationals>) -> Result<Vec<Polynomial<Rationals>>> {
        self.run(ring)
    }

    on_demand! {
        fn over_hidden(self, ring: &PolyRing<AnyField>) -> Result<Vec<Polynomial<AnyField>>> {
            self.run(ring)
        }
    }

    fn run<R: Ring>(self, ring: &PolyRing<R>) -> Result<Vec<Polynomial<R>>> {
        let parser = Parser::new(ring, self.text, self.start);
        if self.is_list { parser.list() } else { Ok(vec![parser.single()?]) }
    }
}
