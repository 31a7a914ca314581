//! Does a [`Job`] for a lift on another machine. The job says what the images are of, and the rules here say how.

use super::{Problem, rules};
use crate::algebra::fields::Rationals;
use crate::algebra::poly::PolyRing;
use crate::algebra::tuned::on_demand;
use crate::base::bytes::{Content, Reader, Writer, malformed, read_frame};
use crate::base::config::{Config, Engine, Seed};
use crate::base::control::Control;
use crate::base::error::{Error, Result};
use crate::base::scheduler::Job;
use crate::formats::binary::{read_list, read_ring};
use crate::lift::modular::{
    self, AT_POINTS, Demand, Ending, FreeOf, Image, OVER_RATIONALS, PRIME_BOUND, Sink, Taped, message,
};
use crate::lift::parametric;
use crate::solve::Position;

impl Job {
    /// Fails if the bytes are damaged, are no job, or come from a later release.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let payload = read_frame(Content::Job, &mut &*bytes)?;
        Ok(Job::new(Writer(Reader(&payload).bytes()?.to_vec()).key(), bytes.to_vec()))
    }

    /// The image modulo a prime below 2^31, as bytes for [`Scheduler::receive`](crate::Scheduler::receive), unless the
    /// prime is seen to be of no use. Take random primes above 2^30: small ones are often unlucky, and add few digits.
    ///
    /// This is a whole computation. For many images, [`work`](Self::work) is several times faster.
    #[inline]
    pub fn image(&self, prime: u32, config: &Config) -> Result<Option<Vec<u8>>> {
        if u64::from(prime) >= PRIME_BOUND || !crate::base::arith::is_prime(prime.into()) {
            return Err(Error::input(format!("{prime} is no prime below 2^31")));
        }
        let mut found = None;
        self.supply(Demand::One(prime), config, &mut |image| found.replace(image).is_some())?;
        Ok(found)
    }

    /// Learns a trace, and then hands `deliver` one image after another until that returns `false`.
    ///
    /// The primes are random whatever the seed, so machines need not agree on who takes which. Of `config`, the threads,
    /// the limits and the callbacks count; cancel it to stop sooner. This also returns if the job has no images.
    pub fn work(&self, config: &Config, mut deliver: impl FnMut(Vec<u8>) -> bool) -> Result<()> {
        self.supply(Demand::Stream, config, &mut deliver)
    }

    #[inline]
    fn supply(&self, demand: Demand, config: &Config, deliver: &mut dyn FnMut(Vec<u8>) -> bool) -> Result<()> {
        let control = &Control::new(&Config { seed: Seed::default(), ..Config::new().limited_by(config.clone()) });
        let payload = read_frame(Content::Job, &mut self.as_bytes())?;
        let mut members = Reader(&payload);
        let mut description = Reader(members.bytes()?);
        let sink = &mut |image: &Image| Ok(deliver(message(self.id(), image)?));
        match description.number()? {
            OVER_RATIONALS => over_rationals(description, members, (demand, sink), control),
            AT_POINTS => at_points(description, (demand, sink), control),
            _ => Err(malformed("the job is of an unknown kind")),
        }
    }
}

/// Computes images of what a [`Taped`] recipe described. `members` of the ideal shorten the way.
fn over_rationals(
    mut description: Reader,
    mut members: Reader,
    order: (Demand, Sink),
    control: &Control,
) -> Result<()> {
    let reader = &mut description;
    let ending: Box<dyn Ending> = match reader.number()? {
        FreeOf::NUMBER => Box::new(FreeOf(reader.small()? as usize)),
        number => Box::new(Position::read(number, reader)?),
    };
    let ring = read_ring::<Rationals>(reader)?;
    let mut generators = read_list(&ring, &mut members)?;
    generators.extend(read_list(&ring, reader)?);
    description.finish()?;
    let plan = rules::image(&Problem::new(&ring, &generators), &control.config);
    modular::supply(&ring, &generators, &Taped::new(&plan, &*ending), order, control)
}

on_demand! {
    fn at_points(description: Reader, order: (Demand, Sink), control: &Control) -> Result<()> {
        // A named engine keeps the rules from looking for structure in the generators.
        let config = control.config.clone().engine(Engine::F4);
        let plan = |ring: &PolyRing<Rationals>| rules::image(&Problem::new(ring, &[]), &config);
        parametric::supply(description, plan, order, control)
    }
}
