//! One job for each of many items, on as many threads as the work warrants.
//!
//! There are many callers, and most are compiled for each field, so a caller gets little more than its own closures.
//! They are hidden behind traits with just the methods that are called: the table of a `dyn Fn` or a `dyn Iterator`
//! holds three or four methods, each with a copy of the body. One thread runs the same code as many.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use super::{Control, helpers, pool, unpoisoned};
use crate::base::error::{Error, Result};
use crate::base::sort::{Swap, permute_erased};

/// Below this many simple operations, waking another thread costs more than it saves.
const PARALLEL_WORK: usize = 100_000;

impl Control {
    /// How many threads a job of about `work` simple operations should use. Small jobs never start rayon's pool.
    pub fn threads(&self, work: usize) -> usize {
        match self.config.threads {
            _ if work < PARALLEL_WORK && !self.config.eager => 1,
            0 => pool::size(),
            1 => 1,
            most => most.min(pool::size()),
        }
    }

    /// Applies `job` to each item, in parallel if `work`, the total of simple operations, warrants it.
    ///
    /// An item is drawn only when a thread is ready for it. The error is that of the first item that failed.
    #[inline]
    pub fn map<T: Send, U: Send>(
        &self,
        work: usize,
        items: impl IntoIterator<Item = T, IntoIter: Send>,
        job: impl Fn(T) -> Result<U> + Sync,
    ) -> Result<Vec<U>> {
        self.map_with(work, items, || (), move |(), item| job(item))
    }

    /// Like [`map`](Self::map), with one scratch value for each thread.
    #[inline]
    pub fn map_with<S, T: Send, U: Send>(
        &self,
        work: usize,
        items: impl IntoIterator<Item = T, IntoIter: Send>,
        scratch: impl Fn() -> S + Sync,
        job: impl Fn(&mut S, T) -> Result<U> + Sync,
    ) -> Result<Vec<U>> {
        let mut items = items.into_iter();
        let most_items = items.size_hint().1;
        let source = Source(Mutex::new(&mut items));
        self.gather(work, most_items, &|hand: &mut Hand, results: &Results<U>| {
            let mut scratch = scratch();
            while let Some(item) = source.draw(hand) {
                hand.check()?;
                results.add(job(&mut scratch, item)?, hand);
            }
            Ok(())
        })
    }

    /// Runs `job` once on each of some threads, which all draw from one queue of `items`.
    ///
    /// Unlike [`map`](Self::map), it gathers no results and counts no work, so that a job can count what it really did.
    /// The `estimate` of work only chooses the threads.
    #[inline]
    pub fn share<T>(
        &self,
        estimate: usize,
        mut items: impl Iterator<Item = T> + Send,
        job: impl Fn(&mut Queue<T>) -> Result<()> + Sync,
    ) -> Result<()> {
        let most_items = items.size_hint().1;
        let source = Source(Mutex::new(&mut items));
        self.share_erased(estimate, most_items, &|hand: &mut Hand| job(&mut Queue { source: &source, hand }))
    }

    /// The results of `job`, in the order of their items. Callers with one type of result share this code.
    #[inline(never)]
    fn gather<U: Send>(&self, work: usize, most_items: Option<usize>, job: &dyn Fill<U>) -> Result<Vec<U>> {
        let mut gathering = Gathering { job, results: Results(Mutex::new(Vec::new())) };
        self.gather_erased(work, most_items, &mut gathering)?;
        Ok(unpoisoned(gathering.results.0.into_inner()))
    }

    #[inline(never)]
    fn gather_erased(&self, work: usize, most_items: Option<usize>, gathering: &mut dyn Gather) -> Result<()> {
        // `usize::MAX` only asks for threads; such jobs count their own work.
        if work < usize::MAX {
            self.count(work);
        }
        let tally = Tally::default();
        self.on_threads(work, most_items, &tally, gathering)?;
        permute_erased(gathering, inverse(&unpoisoned(tally.finished.into_inner())));
        Ok(())
    }

    #[inline(never)]
    fn share_erased(&self, estimate: usize, most_items: Option<usize>, job: &dyn Drain) -> Result<()> {
        self.on_threads(estimate, most_items, &Tally::default(), job)
    }

    /// Runs `job` on as many threads as the `estimate` of work warrants, but on no more than there are items.
    fn on_threads(&self, estimate: usize, most_items: Option<usize>, tally: &Tally, job: &dyn Drain) -> Result<()> {
        let most_items = most_items.unwrap_or(usize::MAX);
        let threads = if most_items > 1 { self.threads(estimate).min(most_items) } else { 1 };
        let hand = || Hand { control: self, tally, has_company: threads > 1, place: 0 };
        if threads == 1 {
            return job.drain(&mut hand());
        }
        let failures = Mutex::new(Vec::<(usize, Error)>::new());
        let work = || {
            let mut hand = hand();
            if let Err(error) = job.drain(&mut hand) {
                tally.has_failed.store(true, Relaxed);
                unpoisoned(failures.lock()).push((hand.place, error));
            }
        };
        helpers::with_helpers(threads - 1, &work, &mut || work());
        let first = unpoisoned(failures.into_inner()).into_iter().min_by_key(|failure| failure.0);
        first.map_or(Ok(()), |failure| Err(failure.1))
    }
}

/// One thread's view of the items of [`Control::share`].
pub(crate) struct Queue<'q, 's, 'a, T> {
    source: &'q Source<'s, T>,
    hand: &'q mut Hand<'a>,
}

impl<T> Queue<'_, '_, '_, T> {
    /// The next item, until they run out or a job fails on any thread. Fails if a limit is reached.
    #[inline]
    pub fn draw(&mut self) -> Result<Option<T>> {
        let Some(item) = self.source.draw(self.hand) else { return Ok(None) };
        self.hand.check()?;
        Ok(Some(item))
    }
}

/// How far all threads together have come.
#[derive(Default)]
struct Tally {
    /// How many items are drawn. It changes only under the lock of the [`Source`].
    drawn: AtomicUsize,
    /// The place of each result's item, unless one thread works alone. It changes only under the lock of the [`Results`].
    finished: Mutex<Vec<usize>>,
    has_failed: AtomicBool,
}

/// How far one thread has come.
struct Hand<'a> {
    control: &'a Control,
    tally: &'a Tally,
    /// Whether other threads may draw too.
    has_company: bool,
    /// The place among all items of the last one that it drew.
    place: usize,
}

impl Hand<'_> {
    #[inline]
    fn note_draw(&mut self, has_item: bool) {
        self.place = self.tally.drawn.load(Relaxed);
        self.tally.drawn.store(self.place.wrapping_add(has_item.into()), Relaxed);
    }

    /// Keeps the body of [`Control::check`] out of generic code.
    #[inline(never)]
    fn check(&self) -> Result<()> {
        self.control.check()
    }

    #[inline(never)]
    fn note_result(&self) {
        if self.has_company {
            unpoisoned(self.tally.finished.lock()).push(self.place);
        }
    }
}

trait Items<T>: Send {
    fn draw(&mut self) -> Option<T>;
}

impl<I: Iterator + Send> Items<I::Item> for I {
    fn draw(&mut self) -> Option<I::Item> {
        self.next()
    }
}

/// The items that are not yet drawn.
struct Source<'a, T>(Mutex<&'a mut dyn Items<T>>);

impl<T> Source<'_, T> {
    #[inline(never)]
    fn draw(&self, hand: &mut Hand) -> Option<T> {
        let mut items = unpoisoned(self.0.lock());
        if hand.tally.has_failed.load(Relaxed) {
            return None;
        }
        let item = items.draw();
        hand.note_draw(item.is_some());
        item
    }
}

/// Results in the order in which they came.
struct Results<U>(Mutex<Vec<U>>);

impl<U> Results<U> {
    #[inline(never)]
    fn add(&self, result: U, hand: &Hand) {
        let mut results = unpoisoned(self.0.lock());
        results.push(result);
        hand.note_result();
    }
}

/// What one thread does with the items.
trait Drain: Sync {
    fn drain(&self, hand: &mut Hand) -> Result<()>;
}

impl<F: Fn(&mut Hand) -> Result<()> + Sync> Drain for F {
    fn drain(&self, hand: &mut Hand) -> Result<()> {
        self(hand)
    }
}

/// The same, with a result for each item.
trait Fill<U>: Sync {
    fn fill(&self, hand: &mut Hand, results: &Results<U>) -> Result<()>;
}

impl<U, F: Fn(&mut Hand, &Results<U>) -> Result<()> + Sync> Fill<U> for F {
    fn fill(&self, hand: &mut Hand, results: &Results<U>) -> Result<()> {
        self(hand, results)
    }
}

/// A job with its results so far.
struct Gathering<'a, U> {
    job: &'a dyn Fill<U>,
    results: Results<U>,
}

/// A [`Gathering`] of any type.
trait Gather: Drain + Swap {}

impl<U: Send> Gather for Gathering<'_, U> {}

impl<U: Send> Drain for Gathering<'_, U> {
    fn drain(&self, hand: &mut Hand) -> Result<()> {
        self.job.fill(hand, &self.results)
    }
}

impl<U> Swap for Gathering<'_, U> {
    fn swap(&mut self, a: usize, b: usize) {
        unpoisoned(self.results.0.get_mut()).swap(a, b);
    }
}

fn inverse(permutation: &[usize]) -> Vec<usize> {
    let mut inverse = vec![0; permutation.len()];
    for (source, &place) in permutation.iter().enumerate() {
        inverse[place] = source;
    }
    inverse
}

#[cfg(test)]
mod tests {
    use std::sync::Barrier;

    use super::*;
    use crate::base::config::Config;

    /// Each pair of items waits for each other, so that two threads take turns.
    #[test]
    fn results_return_to_the_places_of_their_items() {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
        let both = Barrier::new(2);
        let job = |n: u64| {
            both.wait();
            Ok(n.to_string())
        };
        let results = pool.install(|| Control::new(&Config::new()).map(usize::MAX, 0..100, job));
        assert_eq!(results, Ok((0..100).map(|n| n.to_string()).collect()));
    }

    #[test]
    fn work_without_options_takes_one_thread() {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
        let threads = |control: Control| pool.install(|| control.threads(usize::MAX));
        assert_eq!([Control::default(), Control::new(&Config::new())].map(threads), [1, 2]);
    }

    #[test]
    fn an_endless_map_stops_with_its_first_error() {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
        let job = |n: u64| if n < 500 { Ok(n) } else { Err(Error::input(n.to_string())) };
        let outcome = pool.install(|| Control::new(&Config::new()).map(usize::MAX, 0.., job));
        assert_eq!(outcome, Err(Error::input("500")));
    }
}
