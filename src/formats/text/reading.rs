//! The way into the parser, which is compiled once for each built-in field.

use super::parser::Parser;
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::{Field, Ring};
use crate::algebra::tuned::{Task, compiled_once};
use crate::base::error::Result;

/// A text that is to be read in a ring. Pass it to [`Ring::run_reader`].
pub struct Reading<'a, R: Ring> {
    pub(super) ring: &'a PolyRing<R>,
    pub(super) text: &'a str,
    /// Where the polynomials start in `text`.
    pub(super) start: usize,
    /// Whether any number of polynomials may follow, or exactly one.
    pub(super) is_list: bool,
}

impl<R: Ring> Reading<'_, R> {
    pub(crate) fn run(self) -> Result<Vec<Polynomial<R>>> {
        let parser = Parser::new(self.ring, self.text, self.start);
        if self.is_list { parser.list() } else { Ok(vec![parser.single()?]) }
    }
}

impl<F: Field> Reading<'_, F> {
    /// Like [`run`](Self::run), but makes no code in the caller's crate if the field is built in.
    pub(crate) fn run_compiled(self) -> Result<Vec<Polynomial<F>>> {
        F::specialize::<Read>(self)
    }
}

struct Read;

impl Task for Read {
    type Input<'a, F: Field> = Reading<'a, F>;
    type Output<'a, F: Field> = Result<Vec<Polynomial<F>>>;

    fn any_field<'a, F: Field>(reading: Self::Input<'a, F>) -> Self::Output<'a, F> {
        reading.run()
    }

    compiled_once!(prime, big_prime, rationals, galois, hybrid, functions);
}
