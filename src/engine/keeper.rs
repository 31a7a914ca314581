//! Keeps the state of a long run of F4 in the checkpoint, and finds it there again.
//!
//! Between two steps, a run is its elements with their sugars, and the pairs and generators that wait. A step that is cut
//! short is put back as waiting: reducing a pair twice does no harm.

use std::time::{Duration, Instant};

use super::f4::{Queue, Selection};
use super::pairs::Leads;
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::Field;
use crate::base::bytes::{Reader, Writer, malformed};
use crate::base::checkpoint::{Folder, Key};
use crate::base::config::Strategy;
use crate::base::control::Control;
use crate::base::error::{Error, ErrorKind, Limit, Result};
use crate::formats::binary::{read_list, write_plain_list, write_ring};

/// Saving waits for this many times as long as it is expected to take, and so costs under 5% of the time.
const PATIENCE: u32 = 30;
/// A shorter run is not worth a file.
const LEAST_INTERVAL: Duration = Duration::from_millis(200);
/// A first guess at the seconds that saving takes for each term. Later ones are measured.
const SECONDS_PER_TERM: f64 = 3e-8;
/// The bytes of a term while it is saved, with room for its buffer to grow.
const BYTES_PER_TERM: usize = 12;

pub(super) struct Keeper<'a> {
    folder: &'a Folder,
    key: Key,
    control: &'a Control,
    last_save: Instant,
    seconds_per_term: f64,
    /// The work that has left the queue, until it is done.
    under_way: Selection,
}

/// A run as it stands.
pub(super) struct Standing<'a> {
    pub leads: &'a Leads<'a>,
    /// The leads that have saved elements. Any before them are there in every run.
    pub saved: std::ops::Range<usize>,
    pub queue: &'a Queue,
    /// The element of the store that the first generator is.
    pub first_generator: u32,
    pub terms: usize,
    /// Writes the list of the elements.
    pub write: &'a dyn Fn(&mut Writer) -> Result<()>,
}

/// What waited when a run was saved.
pub(super) struct Waiting {
    /// For each element, by how much its sugar exceeds the degree of its lead.
    pub surpluses: Vec<u64>,
    pairs: Vec<[u32; 2]>,
    generators: Vec<(u32, u64)>,
}

impl<'a> Keeper<'a> {
    /// For the run of this `engine` on some lists of polynomials, if there is a checkpoint.
    pub fn new<F: Field>(
        engine: &str,
        ring: &PolyRing<F>,
        input: &[&[Polynomial<F>]],
        control: &'a Control,
    ) -> Result<Option<Self>> {
        let Some(folder) = control.folder() else { return Ok(None) };
        let mut name = Writer::default();
        name.text(engine);
        write_ring(ring, &mut name);
        for list in input {
            write_plain_list(list, &mut name)?;
        }
        // An exact run may not build on a randomized one, and what a degree limit leaves out depends on the strategy.
        name.flag(control.config.certify);
        if let Some(degree) = control.config.max_degree {
            name.number(degree);
            name.flag(control.config.strategy == Strategy::Sugar);
        }
        Ok(Some(Keeper {
            folder,
            key: name.key(),
            control,
            last_save: Instant::now(),
            seconds_per_term: SECONDS_PER_TERM,
            under_way: Selection::default(),
        }))
    }

    /// The nonzero elements of the saved state, and what waited.
    pub fn load<F: Field>(&self, ring: &PolyRing<F>) -> Result<Option<(Vec<Polynomial<F>>, Waiting)>> {
        let Some(payload) = self.folder.state(self.key)? else { return Ok(None) };
        let _held = self.control.hold(payload.len())?;
        let mut reader = Reader(&payload);
        let is_ours = reader.bytes()? == self.key.to_le_bytes();
        let surpluses = reader.list(Reader::number)?;
        let pairs = reader.list(|reader| Ok([reader.small()?, reader.small()?]))?;
        let generators = reader.list(|reader| Ok((reader.small()?, reader.number()?)))?;
        if !is_ours {
            return Ok(None);
        }
        let elements = read_list(ring, &mut reader)?;
        reader.finish()?;
        if elements.len() != surpluses.len() || elements.iter().any(Polynomial::is_zero) {
            return Err(malformed("the state of a run is not consistent"));
        }
        self.control.explain(format_args!("resumed with {} elements and {} pairs", elements.len(), pairs.len()));
        Ok(Some((elements, Waiting { surpluses, pairs, generators })))
    }

    /// Notes that `selection` has left the queue.
    pub fn begin(&mut self, selection: &Selection) {
        self.under_way = selection.clone();
    }

    /// Notes that it is done, and saves if that is due.
    pub fn end(&mut self, standing: &Standing) {
        self.under_way = Selection::default();
        let expected = Duration::from_secs_f64(self.seconds_per_term * standing.terms as f64);
        if self.control.config.eager || self.last_save.elapsed() >= LEAST_INTERVAL.max(PATIENCE * expected) {
            self.save(standing);
        }
    }

    /// Saves if `error` only asks the run to stop.
    pub fn interrupt(&mut self, error: &Error, standing: &Standing) {
        let is_stop = error.kind() == ErrorKind::Cancelled || error.limit_reached() == Some(Limit::Deadline);
        if is_stop && (self.control.config.eager || self.last_save.elapsed() >= LEAST_INTERVAL) {
            self.save(standing);
        }
    }

    /// A run is worth finishing even if it cannot be saved.
    fn save(&mut self, standing: &Standing) {
        let start = Instant::now();
        let outcome = self.control.hold(standing.terms.saturating_mul(BYTES_PER_TERM)).and_then(|_held| {
            let saved = self.folder.save_state(self.key, &self.payload(standing)?.0);
            saved.map_err(|error| Error::io("write to the checkpoint", &error))
        });
        if let Err(error) = outcome {
            self.control.report_unsaved(&error);
        }
        self.seconds_per_term = start.elapsed().as_secs_f64() / standing.terms.max(1) as f64;
        self.last_save = Instant::now();
    }

    fn payload(&self, standing: &Standing) -> Result<Writer> {
        let mut out = Writer::default();
        out.bytes(&self.key.to_le_bytes());
        out.size(standing.saved.len());
        for lead in standing.saved.clone() {
            out.number(standing.leads.surplus(lead));
        }
        let all = || standing.queue.selections().chain([&self.under_way]);
        out.size(all().map(|selection| selection.pairs.len()).sum());
        for pair in all().flat_map(|selection| &selection.pairs) {
            out.number(pair.older.into());
            out.number(pair.newer.into());
        }
        out.size(all().map(|selection| selection.generators.len()).sum());
        for &(element, degree) in all().flat_map(|selection| &selection.generators) {
            out.number((element - standing.first_generator).into());
            out.number(degree);
        }
        (standing.write)(&mut out)?;
        Ok(out)
    }
}

impl Waiting {
    /// Fills `queue`, given all `leads` and the elements of the store that the `generators` are.
    pub fn enqueue(self, leads: &Leads, generators: &[u32], queue: &mut Queue) -> Result<()> {
        let inconsistent = || malformed("the state of a run is not consistent");
        for [older, newer] in self.pairs {
            if older >= newer || newer as usize >= leads.len() {
                return Err(inconsistent());
            }
            queue.push_pair(leads.pair(older as usize, newer as usize)?);
        }
        for (number, degree) in self.generators {
            queue.push_generator(*generators.get(number as usize).ok_or_else(inconsistent)?, degree);
        }
        Ok(())
    }
}
