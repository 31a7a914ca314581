//! The images that a lift does not compute itself: those that earlier runs have saved, and those that other machines send.
//!
//! They go into the lift, and never into its check. A computation is named by a hash of its *description*, which is also
//! all that another machine needs to compute images of it.

use super::image::Image;
use crate::algebra::fields::{PrimeField, Rationals};
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::base::bytes::{Content, Reader, Writer, framed, malformed, read_frame};
use crate::base::checkpoint::{Key, Log};
use crate::base::control::Control;
use crate::base::error::{Error, Result};
use crate::base::scheduler::{Job, Scheduler};
use crate::engine::footprint;
use crate::formats::binary::{read_list, write_list, write_plain_list};

/// Images are kept once their lift has done this much work, about 10 ms. A decomposition makes thousands of shorter lifts.
const LEAST_WORK: u64 = 10_000_000;
/// Lifting takes primes below this.
pub(crate) const PRIME_BOUND: u64 = 1 << 31;

pub(crate) struct Journal<'a> {
    description: Writer,
    key: Key,
    /// The ring of the result.
    ring: &'a PolyRing<Rationals>,
    log: Option<Log<'a>>,
    /// A saved image that has been read and not yet taken.
    next: Option<Image>,
    work_before: u64,
    control: &'a Control,
}

fn payload(key: Key, image: &Image) -> Result<Vec<u8>> {
    let mut out = Writer::default();
    out.bytes(&key.to_le_bytes());
    out.number(image.prime);
    out.flag(image.truncated);
    out.size(image.finished);
    write_list(&image.polynomials, &mut out)?;
    Ok(out.0)
}

/// An image as another machine sends it.
pub(crate) fn message(key: Key, image: &Image) -> Result<Vec<u8>> {
    Ok(framed(Content::Image, &payload(key, image)?))
}

impl<'a> Journal<'a> {
    /// `None` unless there is a checkpoint or a scheduler, and the lift can be described.
    pub fn open(
        describe: &dyn Fn() -> Result<Option<Writer>>,
        ring: &'a PolyRing<Rationals>,
        control: &'a Control,
    ) -> Result<Option<Self>> {
        // What a degree limit leaves out depends on how the image is computed.
        let is_wanted = control.folder().is_some() || control.config.scheduler.is_some();
        if !is_wanted || control.config.max_degree.is_some() {
            return Ok(None);
        }
        let Some(description) = describe()? else { return Ok(None) };
        let key = description.key();
        let log = control.folder().map(|folder| folder.log(key));
        let journal = Journal { description, key, ring, log, next: None, work_before: control.work(), control };
        journal.announce(&Vec::new)?;
        Ok(Some(journal))
    }

    fn scheduler(&self) -> Option<&dyn Scheduler> {
        self.control.config.scheduler.as_ref().map(|scheduler| &*scheduler.0)
    }

    /// Tells the scheduler of the job, with members of the ideal that shorten it.
    pub fn announce(&self, members: &dyn Fn() -> Vec<Polynomial<Rationals>>) -> Result<()> {
        if let Some(scheduler) = self.scheduler() {
            let mut out = Writer::default();
            out.bytes(&self.description.0);
            write_plain_list(&members(), &mut out)?;
            scheduler.announce(&Job::new(self.key, framed(Content::Job, &out.0)));
        }
        Ok(())
    }

    /// `None` if it is an image of something else.
    fn decode(&self, payload: &[u8]) -> Result<Option<Image>> {
        let mut reader = Reader(payload);
        if reader.bytes()? != self.key.to_le_bytes() {
            return Ok(None);
        }
        let prime = reader.index(PRIME_BOUND as usize)? as u64;
        let truncated = reader.flag()?;
        let finished = reader.length()?;
        let polynomials = read_list(&self.ring.with_base(PrimeField::new(prime)?), &mut reader)?;
        reader.finish()?;
        if polynomials.iter().any(|f| f.coefficients().first() != Some(&1)) {
            return Err(malformed("an image is not monic"));
        }
        let _held = self.control.hold(footprint::of(&polynomials))?;
        Ok(Some(Image { prime, polynomials, truncated, finished, _held }))
    }

    /// The next saved image, if `is_due` accepts it. Otherwise it is offered again.
    pub fn saved(&mut self, is_due: &dyn Fn(&Image) -> bool) -> Result<Option<Image>> {
        while self.next.is_none() {
            self.control.check()?;
            let Some(payload) = self.log.as_mut().map(Log::read).transpose()?.flatten() else { return Ok(None) };
            self.next = self.decode(&payload)?;
        }
        Ok(self.next.take_if(|image| is_due(image)))
    }

    /// The images that have arrived from other machines.
    pub fn received(&self) -> Result<Vec<Image>> {
        let messages = self.scheduler().map(|scheduler| scheduler.receive(self.key)).unwrap_or_default();
        let work = messages.iter().map(Vec::len).sum::<usize>();
        let decode = |message: Vec<u8>| self.decode(&read_frame(Content::Image, &mut &message[..])?);
        Ok(self.control.map(work, messages, decode)?.into_iter().flatten().collect())
    }

    /// Saves a new image. A lift is worth finishing even if that fails.
    pub fn keep(&mut self, image: &Image) -> Result<()> {
        let is_worth_it = self.control.config.eager || self.control.work() - self.work_before >= LEAST_WORK;
        if let Some(log) = self.log.as_mut().filter(|_| is_worth_it)
            && let Err(error) = log.append(&payload(self.key, image)?)
        {
            self.control.report_unsaved(&Error::io("write to the checkpoint", &error));
        }
        Ok(())
    }

    /// Gives up all images so far, after the check has refuted what they led to.
    pub fn discard(&mut self) -> Result<()> {
        self.next = None;
        if let Some(log) = &mut self.log {
            log.discard();
        }
        self.announce(&Vec::new)
    }
}

impl Drop for Journal<'_> {
    fn drop(&mut self) {
        if let Some(scheduler) = self.scheduler() {
            scheduler.withdraw(self.key);
        }
    }
}
