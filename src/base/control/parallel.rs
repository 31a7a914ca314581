//! One job for each of many items, on as many threads as the work warrants.
//!
//! There are many callers, and most are compiled for each field, so a caller gets little more than its own closures.
//! They are hidden behind traits with just the methods that are called: the table of a `dyn Fn` or a `dyn Iterator`
//! holds three or four methods, each with a copy of the body.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::{Control, helpers, unpoisoned};
use crate::base::error::{Error, Result};

/// Below this many simple operations, waking another thread costs more than it saves.
const PARALLEL_WORK: usize = 100_000;

impl Control {
    /// How many threads a job of about `work` simple operations should use. Small jobs never start rayon's pool.
    pub fn threads(&self, work: usize) -> usize {
        match self.config.threads {
            _ if work < PARALLEL_WORK && !self.config.eager => 1,
            0 => rayon::current_num_threads(),
            1 => 1,
            most => most.min(rayon::current_num_threads()),
        }
    }

    /// Applies `job` to each item, in parallel if `work`, the total of simple operations, warrants it.
    ///
    /// An item is drawn only when a thread is ready for it. The error is that of the first item that failed.
    pub fn map<T: Send, U: Send>(
        &self,
        work: usize,
        items: impl IntoIterator<Item = T, IntoIter: Send>,
        job: impl Fn(T) -> Result<U> + Sync,
    ) -> Result<Vec<U>> {
        let mut items = items.into_iter();
        self.map_erased(work, items.size_hint().1, &mut items, &Plain(job))
    }

    /// Like [`map`](Self::map), with one scratch value for each thread.
    pub fn map_with<S, T: Send, U: Send>(
        &self,
        work: usize,
        items: impl IntoIterator<Item = T, IntoIter: Send>,
        scratch: impl Fn() -> S + Sync,
        job: impl Fn(&mut S, T) -> Result<U> + Sync,
    ) -> Result<Vec<U>> {
        let mut items = items.into_iter();
        self.map_erased(work, items.size_hint().1, &mut items, &WithScratch { scratch, job })
    }

    /// Callers with the same types share this code.
    #[inline(never)]
    fn map_erased<S, T, U: Send>(
        &self,
        work: usize,
        most_items: Option<usize>,
        items: &mut dyn Items<T>,
        job: &dyn Job<S, T, U>,
    ) -> Result<Vec<U>> {
        let threads = self.start_map(work, most_items);
        if threads > 1 {
            let queue = Mutex::new(Queue { items, drawn: 0 });
            let finished = Mutex::new(Finished { places: Vec::new(), results: Vec::new() });
            self.share(threads, &Shared { queue, job, finished: &finished })?;
            return Ok(unpoisoned(finished.into_inner()).in_order());
        }
        let mut results = Vec::new();
        let mut scratch = job.scratch();
        while let Some(item) = items.draw() {
            self.check()?;
            results.push(job.run(&mut scratch, item)?);
        }
        Ok(results)
    }

    /// Counts the work, and says how many threads are to share it.
    #[inline(never)]
    fn start_map(&self, work: usize, most_items: Option<usize>) -> usize {
        // `usize::MAX` only asks for threads; such jobs count their own work.
        if work < usize::MAX {
            self.count(work);
        }
        let most_items = most_items.unwrap_or(usize::MAX);
        if most_items > 1 { self.threads(work).min(most_items) } else { 1 }
    }

    /// Lets at most `threads` threads drain one queue.
    #[inline(never)]
    fn share(&self, threads: usize, queue: &dyn Drain) -> Result<()> {
        let has_failed = AtomicBool::new(false);
        let failures = Mutex::new(Vec::new());
        let work = || {
            if let Err(failure) = queue.drain(self, &has_failed) {
                has_failed.store(true, Relaxed);
                unpoisoned(failures.lock()).push(failure);
            }
        };
        helpers::with_helpers(threads - 1, &work, &mut || work());
        match unpoisoned(failures.into_inner()).into_iter().min_by_key(|failure| failure.place) {
            Some(failure) => Err(failure.error),
            None => Ok(()),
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

trait Job<S, T, U>: Sync {
    fn scratch(&self) -> S;
    fn run(&self, scratch: &mut S, item: T) -> Result<U>;
}

struct Plain<J>(J);

impl<T, U, J: Fn(T) -> Result<U> + Sync> Job<(), T, U> for Plain<J> {
    fn scratch(&self) {}

    fn run(&self, (): &mut (), item: T) -> Result<U> {
        (self.0)(item)
    }
}

struct WithScratch<N, J> {
    scratch: N,
    job: J,
}

impl<S, T, U, N: Fn() -> S + Sync, J: Fn(&mut S, T) -> Result<U> + Sync> Job<S, T, U> for WithScratch<N, J> {
    fn scratch(&self) -> S {
        (self.scratch)()
    }

    fn run(&self, scratch: &mut S, item: T) -> Result<U> {
        (self.job)(scratch, item)
    }
}

struct Failure {
    place: usize,
    error: Error,
}

trait Drain: Sync {
    /// Works on this thread until the items run out or a job fails on any thread.
    fn drain(&self, control: &Control, has_failed: &AtomicBool) -> Result<(), Failure>;
}

/// What the threads of one map share.
struct Shared<'a, S, T, U> {
    queue: Mutex<Queue<'a, T>>,
    job: &'a dyn Job<S, T, U>,
    finished: &'a Mutex<Finished<U>>,
}

impl<S, T, U: Send> Drain for Shared<'_, S, T, U> {
    fn drain(&self, control: &Control, has_failed: &AtomicBool) -> Result<(), Failure> {
        let mut scratch = self.job.scratch();
        while !has_failed.load(Relaxed) {
            let Some((place, item)) = Queue::draw(&self.queue) else { break };
            match control.check().and_then(|()| self.job.run(&mut scratch, item)) {
                Ok(result) => Finished::add(self.finished, place, result),
                Err(error) => return Err(Failure { place, error }),
            }
        }
        Ok(())
    }
}

struct Queue<'a, T> {
    items: &'a mut dyn Items<T>,
    drawn: usize,
}

impl<T> Queue<'_, T> {
    /// The next item and its place.
    #[inline(never)]
    fn draw(queue: &Mutex<Self>) -> Option<(usize, T)> {
        let mut queue = unpoisoned(queue.lock());
        let place = queue.drawn;
        queue.drawn += 1;
        Some((place, queue.items.draw()?))
    }
}

/// Results in the order in which they came, and the places of their items.
struct Finished<U> {
    places: Vec<usize>,
    results: Vec<U>,
}

impl<U> Finished<U> {
    #[inline(never)]
    fn add(finished: &Mutex<Self>, place: usize, result: U) {
        let mut finished = unpoisoned(finished.lock());
        finished.places.push(place);
        finished.results.push(result);
    }

    #[inline(never)]
    fn in_order(mut self) -> Vec<U> {
        crate::base::sort::permute(&mut self.results, inverse(&self.places));
        self.results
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
    use super::*;

    #[test]
    fn results_return_to_the_places_of_their_items() {
        let finished = Finished { places: vec![2, 0, 3, 1], results: vec!['c', 'a', 'd', 'b'] };
        assert_eq!(finished.in_order(), ['a', 'b', 'c', 'd']);
    }

    #[test]
    fn an_endless_map_stops_with_its_first_error() {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
        let job = |n: u64| if n < 500 { Ok(n) } else { Err(Error::input(n.to_string())) };
        let outcome = pool.install(|| Control::default().map(usize::MAX, 0.., job));
        assert_eq!(outcome, Err(Error::input("500")));
    }
}
