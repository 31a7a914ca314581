//! Bases and traces as files, and ideals that start from a saved basis.

use std::io::{Read, Write};
use std::sync::Arc;

use super::{Basis, Ideal, Trace};
use crate::algebra::monomial::Order;
use crate::algebra::poly::PolyRing;
use crate::algebra::ring::Field;
use crate::base::bytes::{Content, Reader, Writer, malformed, read_frame, write_frame};
use crate::base::checkpoint::Folder;
use crate::base::config::Config;
use crate::base::control::Control;
use crate::base::error::{Error, Result};
use crate::engine::{Answer, Check, Output, f4, is_reduced};
use crate::formats::binary::{read_list, read_ring, without_hybrid_prime, write_list, write_ring};
use crate::plan::Known;

/// A trace spells out the exponents of its generators' monomials, so a file may not claim a vast number of variables.
const MOST_TRACE_VARIABLES: usize = 1 << 16;

/// What to make of a basis that was computed elsewhere.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Trust {
    /// It is right, and as certain as its [`check`](Basis::check) says.
    AsSaved,
    /// It is checked first, by [`Ideal::verify`].
    Verify,
}

fn save(content: Content, payload: &Writer, out: &mut dyn Write) -> Result<()> {
    write_frame(content, &payload.0, out).map_err(|error| Error::io("write the file", &error))
}

fn ring_bytes<F: Field>(ring: &PolyRing<F>) -> Vec<u8> {
    let mut out = Writer::default();
    write_ring(ring, &mut out);
    out.0
}

impl<F: Field> Basis<F> {
    /// Saves the basis with its ring, order and check, in a format that is the same on every platform and that all later
    /// releases read.
    ///
    /// Over a field that is not built in, coefficients are saved as they are printed, and this fails unless they read
    /// back. Hybrid numbers are saved with their prime, so take their field from the basis that is read.
    ///
    /// ```
    /// use escalier::{Basis, Order, Rationals, Trust, systems};
    ///
    /// let mut file = Vec::new();
    /// systems::cyclic(Rationals, 5, Order::grevlex())?.basis()?.write(&mut file)?;
    ///
    /// let saved = Basis::<Rationals>::read(&file[..])?;
    /// let ideal = systems::cyclic(Rationals, 5, Order::grevlex())?.with_basis(saved, Trust::AsSaved)?;
    /// assert_eq!(ideal.degree()?, 70u32.into());
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn write(&self, mut out: impl Write) -> Result<()> {
        let mut payload = Writer::default();
        payload.bytes(&ring_bytes(self.ring()));
        payload.flag(self.check() == Check::Certified);
        payload.flag(self.is_truncated());
        write_list(self, &mut payload)?;
        save(Content::Basis, &payload, &mut out)
    }

    /// Reads what [`write`](Self::write) saved, and nothing after it.
    ///
    /// Fails if the file is damaged, is foreign, comes from a later release or is over another kind of field. With a field
    /// or an order of your own, use [`read_in`](Self::read_in).
    pub fn read(mut source: impl Read) -> Result<Self> {
        Self::read_with(&|mut ring| read_ring(&mut ring), &mut source)
    }

    /// The same for a basis that must be of `ring`.
    pub fn read_in(ring: &PolyRing<F>, mut source: impl Read) -> Result<Self> {
        let compare = |saved: Reader| match without_hybrid_prime(saved.0) == without_hybrid_prime(&ring_bytes(ring)) {
            true => Ok(ring.clone()),
            false => Err(Error::input("the saved basis has another field, other variables or another order")),
        };
        Self::read_with(&compare, &mut source)
    }

    fn read_with(ring: &dyn Fn(Reader) -> Result<PolyRing<F>>, source: &mut dyn Read) -> Result<Self> {
        let payload = read_frame(Content::Basis, source)?;
        let mut reader = Reader(&payload);
        let ring = ring(Reader(reader.bytes()?))?;
        let check = if reader.flag()? { Check::Certified } else { Check::Probabilistic };
        let truncated = reader.flag()?;
        let polynomials = read_list(&ring, &mut reader)?;
        reader.finish()?;
        Self::from_saved(&ring, Output { polynomials, truncated, check })
    }

    /// Checks all that is cheap to check, which leaves out that the S-polynomials reduce to zero.
    pub(crate) fn from_saved(ring: &PolyRing<F>, output: Output<F>) -> Result<Self> {
        let polynomials = &output.polynomials;
        let is_reduced = polynomials.iter().all(|f| f.coefficients().first() == Some(&ring.base().one()))
            && polynomials.is_sorted_by(|f, g| ring.compare(f.support().get(0), g.support().get(0)).is_lt())
            && is_reduced(ring, polynomials, &Control::default())?;
        if !is_reduced {
            return Err(malformed("the basis is not monic, sorted and reduced"));
        }
        Ok(Basis(Answer::new(ring, output)))
    }
}

impl Trace {
    /// Saves the trace, as [`Basis::write`] does a basis. Fails under an order of your own.
    pub fn write(&self, mut out: impl Write) -> Result<()> {
        let mut payload = Writer::default();
        payload.size(self.variables);
        self.order.write(&mut payload);
        // What could not be read is better refused now.
        Self::read_heading(&mut Reader(&payload.0))?;
        self.steps.write(&mut payload);
        save(Content::Trace, &payload, &mut out)
    }

    /// Reads what [`write`](Self::write) saved. Fails if the file is damaged, is foreign or comes from a later release.
    ///
    /// A replay is right if its trace was learned by this crate, so take traces only from those that you trust.
    pub fn read(mut source: impl Read) -> Result<Self> {
        let payload = read_frame(Content::Trace, &mut source)?;
        let mut reader = Reader(&payload);
        let (variables, order) = Self::read_heading(&mut reader)?;
        let steps = f4::Trace::read(variables, &order, &mut reader)?;
        reader.finish()?;
        Ok(Trace { variables, order, steps })
    }

    fn read_heading(reader: &mut Reader) -> Result<(usize, Order)> {
        let variables = reader.index(usize::MAX)?;
        if variables > MOST_TRACE_VARIABLES {
            return Err(Error::limit(format!("a saved trace is limited to {MOST_TRACE_VARIABLES} variables")));
        }
        Ok((variables, Order::read(variables, reader)?))
    }
}

impl<F: Field> Ideal<F> {
    /// The ideal that `basis` generates, which answers questions at once. [`Trust::Verify`] checks that it is a basis.
    pub fn from_basis(basis: Basis<F>, trust: Trust) -> Result<Self> {
        let ideal = Ideal::new(basis.ring(), basis.to_vec())?;
        Ideal { check: basis.check(), ..ideal }.with_basis(basis, trust)
    }

    /// This ideal with `basis` at hand, which may be under another order.
    ///
    /// Under [`Config::certify`], a basis that is not certified is verified whatever `trust` says. Over Q that costs a few
    /// primes, or a proof; over other fields it costs as much as the basis did. Fails if the basis is refuted, is
    /// truncated, or has another field or other variables.
    pub fn with_basis(self, basis: Basis<F>, trust: Trust) -> Result<Self> {
        let ring = basis.ring();
        if ring.base() != self.ring.base() || ring.variables() != self.ring.variables() {
            return Err(Error::input("the basis has another field or other variables than the ideal"));
        }
        basis.0.require_whole()?;
        let mut answer = basis.0.clone();
        if trust == Trust::Verify || (self.config.certify && basis.check() != Check::Certified) {
            if !self.to_ring(ring)?.verify(&basis)? {
                return Err(Error::input("the basis is not that of the ideal"));
            }
            answer = answer.with_warrant(if self.config.certify { Check::Certified } else { Check::Probabilistic });
        }
        let mut ideal = self.clone();
        let basis = ideal.adopt(answer)?;
        if *ring == ideal.ring {
            ideal.cache.basis.offer(basis);
        } else {
            let generators = ideal.generators().len();
            Arc::make_mut(&mut ideal.given).known.push(Known { basis: basis.0, generators });
        }
        Ok(ideal)
    }

    /// `config`, with its checkpoint belonging to this ideal unless it belongs to one that this was made from.
    pub(super) fn owning(&self, mut config: Config) -> Config {
        if let Some(checkpoint) = config.checkpoint.as_mut().filter(|checkpoint| checkpoint.folder.is_none()) {
            let mut owner = Writer(without_hybrid_prime(&ring_bytes(&self.ring)));
            owner.text(&checkpoint.question);
            for generator in self.generators() {
                owner.text(&generator.to_string());
            }
            checkpoint.folder = Some(Arc::new(Folder::new(checkpoint.path.clone(), owner.key())));
        }
        config
    }
}
