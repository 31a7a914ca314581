//! A family as a job, whose images are kept in a checkpoint or computed on other machines.
//!
//! A machine that takes a prime evaluates at all the points of that prime, and sends what it has interpolated.

use super::family::{ATTEMPTS, Family, unlucky};
use super::replay::Learned;
use super::{functions, numbers};
use crate::algebra::fields::Rationals;
use crate::algebra::poly::PolyRing;
use crate::base::bytes::{Reader, Writer, malformed};
use crate::base::checkpoint::Key;
use crate::base::control::Control;
use crate::base::error::Result;
use crate::formats::binary::{read_list, read_ring, write_plain_list, write_ring};
use crate::lift::Route;
use crate::lift::interpolation::{Parametric, Quotient};
use crate::lift::modular::{AT_POINTS, Demand, Image, Journal, Sink};

/// Images that all have their functions in one sequence.
pub(super) trait Images {
    /// A hash of that sequence. Runs that were lucky agree on it.
    fn layout(&self) -> Result<Key>;

    /// The image at `prime`, or else at a random one. `None` if that is unlucky.
    fn image(&self, prime: Option<u32>, control: &Control) -> Result<Option<Image>>;
}

/// The hash of the monomials of the result, and of `numbers`.
pub(super) fn layout<R>(learned: &Learned<R>, numbers: &[usize]) -> Result<Key> {
    let mut out = Writer::default();
    write_plain_list(&learned.supports, &mut out)?;
    for &number in numbers {
        out.size(number);
    }
    Ok(out.key())
}

fn write_all(polynomials: &[Parametric], out: &mut Writer) -> Result<()> {
    out.size(polynomials.len());
    for f in polynomials {
        write_plain_list(std::slice::from_ref(&f.support), out)?;
        let parts: Vec<_> =
            f.coefficients.iter().flat_map(|c| [c.numerator.clone(), (*c.denominator).clone()]).collect();
        write_plain_list(&parts, out)?;
    }
    Ok(())
}

fn read_all(
    ring: &PolyRing<Rationals>,
    parameters: &PolyRing<Rationals>,
    reader: &mut Reader,
) -> Result<Vec<Parametric>> {
    reader.list(|reader| {
        let support = read_list(ring, reader)?.pop();
        let parts = read_list(parameters, reader)?;
        let support = support
            .filter(|support| 2 * support.len() == parts.len())
            .ok_or_else(|| malformed("a job is not consistent"))?;
        let quotient =
            |pair: &[_]| Quotient { numerator: Clone::clone(&pair[0]), denominator: Clone::clone(&pair[1]).into() };
        Ok(Parametric { support, coefficients: parts.chunks(2).map(quotient).collect() })
    })
}

/// The journal of the lift of `images`. An `attempt` after the first gives up the images that led the last astray.
pub(super) fn journal<'a>(
    family: &'a Family,
    images: &dyn Images,
    attempt: usize,
    control: &'a Control,
) -> Result<Option<Journal<'a>>> {
    let describe = || {
        let mut out = Writer::default();
        out.number(AT_POINTS);
        out.bytes(&images.layout()?.to_le_bytes());
        write_ring(&family.ring, &mut out);
        write_ring(&family.parameters, &mut out);
        write_plain_list(family.modulus.as_slice(), &mut out)?;
        out.size(family.eliminated);
        write_all(&family.generators, &mut out)?;
        out.flag(family.targets.is_some());
        write_all(family.targets.as_deref().unwrap_or_default(), &mut out)?;
        Ok(Some(out))
    };
    let mut journal = Journal::open(&describe, &family.parameters, control)?;
    if let Some(journal) = journal.as_mut().filter(|_| attempt > 0) {
        journal.discard()?;
    }
    Ok(journal)
}

fn read_family(mut reader: Reader) -> Result<Family> {
    let ring = read_ring(&mut reader)?;
    let parameters = read_ring(&mut reader)?;
    let modulus = read_list(&parameters, &mut reader)?.pop();
    let eliminated = reader.index(ring.arity() + 1)?;
    let generators = read_all(&ring, &parameters, &mut reader)?;
    let has_targets = reader.flag()?;
    let targets = has_targets.then_some(read_all(&ring, &parameters, &mut reader)?);
    reader.finish()?;
    if parameters.arity() == 0 || (modulus.is_some() && parameters.arity() > 1) {
        return Err(malformed("a job is not consistent"));
    }
    Ok(Family { ring, parameters, characteristic: 0, modulus, generators, targets, eliminated })
}

/// Computes images of what [`journal`] described, by the route that `route_in` gives for its ring.
pub(crate) fn supply<R: Route>(
    mut description: Reader,
    route_in: impl FnOnce(&PolyRing<Rationals>) -> R,
    (demand, sink): (Demand, Sink),
    control: &Control,
) -> Result<()> {
    let layout = description.bytes()?;
    let family = read_family(description)?;
    let route = route_in(&family.ring);
    let mut serve = |images: &dyn Images| {
        if images.layout()?.to_le_bytes() != layout {
            return Ok(false);
        }
        if let Demand::One(prime) = demand {
            images.image(Some(prime), control)?.as_ref().map(&mut *sink).transpose()?;
            return Ok(true);
        }
        while let Some(image) = functions::next_image(images, control)? {
            if !sink(&image)? {
                return Ok(true);
            }
        }
        Ok(false)
    };
    for _ in 0..ATTEMPTS {
        let learned = Learned::new(&family, &route, control)?;
        let is_done = match family.modulus {
            Some(_) => serve(&numbers::AtRoots(&learned))?,
            None => functions::with_images(&learned, &mut serve, control)?,
        };
        if is_done {
            return Ok(());
        }
    }
    Err(unlucky())
}
