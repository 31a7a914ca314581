//! The first rank: runs the program, hands out its jobs and gathers the images.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use escalier::{Job, Scheduler};
use mpi::point_to_point::MatchedReceiveVec;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, Destination, Source};

use crate::program::{self, Neighbours};
use crate::protocol::{DONE, FIRST, IMAGE, JOB, LONGEST, NAP, QUIT, STACK};

/// A job is handed out once it has lasted so long. A decomposition makes thousands of shorter ones.
const LEAST_AGE: Duration = Duration::from_millis(10);
/// While so many bytes of images wait for the lift, no more are taken in, and their senders wait.
const MOST_WAITING: usize = 256 << 20;

/// The program's exit code for a limit that was reached.
const AT_A_LIMIT: u8 = 3;

struct Open {
    job: Job,
    since: Instant,
    images: Vec<Vec<u8>>,
}

/// Stands between the threads that compute and the one that talks MPI.
#[derive(Default)]
struct Mailbox(Mutex<Vec<Open>>);

impl Mailbox {
    fn jobs(&self) -> MutexGuard<'_, Vec<Open>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The job for the other ranks: the oldest, since a lift that has lasted longest is likely to have most ahead.
    fn current(&self) -> Option<Job> {
        let jobs = self.jobs();
        let mut ready =
            jobs.iter().filter(|open| open.since.elapsed() >= LEAST_AGE && open.job.as_bytes().len() <= LONGEST);
        ready.next().map(|open| open.job.clone())
    }

    fn is_full(&self) -> bool {
        self.jobs().iter().flat_map(|open| &open.images).map(Vec::len).sum::<usize>() >= MOST_WAITING
    }

    /// Keeps an image if its job is still open. The id follows it.
    fn deliver(&self, mut message: Vec<u8>) {
        let Some(id) = message.last_chunk().copied().map(u128::from_le_bytes) else { return };
        message.truncate(message.len() - size_of_val(&id));
        if let Some(open) = self.jobs().iter_mut().find(|open| open.job.id() == id) {
            open.images.push(message);
        }
    }
}

impl Scheduler for Mailbox {
    fn announce(&self, job: &Job) {
        let mut jobs = self.jobs();
        match jobs.iter_mut().find(|open| open.job.id() == job.id()) {
            Some(open) => open.job = job.clone(),
            None => jobs.push(Open { job: job.clone(), since: Instant::now(), images: Vec::new() }),
        }
    }

    fn receive(&self, job: u128) -> Vec<Vec<u8>> {
        self.jobs()
            .iter_mut()
            .find(|open| open.job.id() == job)
            .map(|open| std::mem::take(&mut open.images))
            .unwrap_or_default()
    }

    fn withdraw(&self, job: u128) {
        self.jobs().retain(|open| open.job.id() != job);
    }
}

/// Sends to all other ranks side by side, and does `meanwhile` until each has the bytes.
fn send_to_all(world: &SimpleCommunicator, bytes: &[u8], tag: mpi::Tag, meanwhile: &mut dyn FnMut()) {
    mpi::request::scope(|scope| {
        let others = (0..world.size()).filter(|&rank| rank != FIRST);
        let send = |rank| world.process_at_rank(rank).immediate_send_with_tag(scope, bytes, tag);
        let mut under_way: Vec<_> = others.map(send).collect();
        loop {
            under_way = under_way.into_iter().filter_map(|request| request.test().err()).collect();
            if under_way.is_empty() {
                return;
            }
            meanwhile();
        }
    });
}

/// Returns the program's exit code.
pub fn lead(world: &SimpleCommunicator, neighbours: Neighbours) -> u8 {
    let mailbox = Arc::new(Mailbox::default());
    let scheduler: Option<Arc<dyn Scheduler>> = if world.size() > 1 { Some(mailbox.clone()) } else { None };
    let program =
        thread::Builder::new().stack_size(STACK).spawn(move || program::main("escalier-mpi", scheduler, neighbours));

    let mut take_in_an_image = || {
        let next = if mailbox.is_full() { None } else { world.any_process().immediate_matched_probe_with_tag(IMAGE) };
        match next {
            Some(probed) => mailbox.deliver(probed.matched_receive_vec().0),
            None => thread::sleep(NAP),
        }
    };
    let mut handed_out = None;
    while program.as_ref().is_ok_and(|program| !program.is_finished()) {
        let current = mailbox.current();
        if current != handed_out {
            send_to_all(world, current.as_ref().map_or(&[], Job::as_bytes), JOB, &mut take_in_an_image);
            handed_out = current;
        }
        take_in_an_image();
    }

    send_to_all(world, &[], QUIT, &mut take_in_an_image);
    let mut working = world.size() - 1;
    while working > 0 {
        let (_, status) = world.any_process().receive_vec::<u8>();
        working -= i32::from(status.tag() == DONE);
    }
    match program {
        Ok(program) => program.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(error) => {
            eprintln!("error: cannot start a thread: {error}");
            AT_A_LIMIT
        }
    }
}
