//! Any rank but the first: computes images of the latest job until it is told to quit.

use std::sync::mpsc::{self, SyncSender};
use std::thread;

use escalier::{CancelToken, Config, ErrorKind, Job};
use mpi::point_to_point::MatchedReceiveVec;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, Destination, Source};

use crate::program::{self, Neighbours};
use crate::protocol::{DONE, FIRST, IMAGE, LONGEST, NAP, QUIT, STACK};

/// So many images may wait to be sent: one vector's worth.
const QUEUE: usize = 8;

/// Starts to work on a job. A rank that fails says so and rests, since the lift can do without it.
fn start(bytes: Vec<u8>, config: Config, images: SyncSender<Vec<u8>>, rank: mpi::Rank) {
    let work = move || {
        let outcome = Job::from_bytes(&bytes).and_then(|job| {
            job.work(&config, |mut image| {
                image.extend(job.id().to_le_bytes());
                image.len() <= LONGEST && images.send(image).is_ok()
            })
        });
        if let Some(error) = outcome.err().filter(|error| error.kind() != ErrorKind::Cancelled) {
            eprintln!("warning: rank {rank} leaves a job to the others: {error}");
        }
    };
    if let Err(error) = thread::Builder::new().stack_size(STACK).spawn(work) {
        eprintln!("warning: rank {rank} cannot start a thread: {error}");
    }
}

pub fn follow(world: &SimpleCommunicator, neighbours: Neighbours) {
    // If the flags are bad, the first rank says so, and no job comes.
    let config = program::prepare_to_help("escalier-mpi", neighbours).unwrap_or_default();
    let first = world.process_at_rank(FIRST);
    let (sender, images) = mpsc::sync_channel(QUEUE);
    let mut token = CancelToken::new();
    loop {
        if let Some(probed) = first.immediate_matched_probe() {
            let (bytes, status) = probed.matched_receive_vec::<u8>();
            token.cancel();
            if status.tag() == QUIT {
                return first.send_with_tag(&[0u8; 0][..], DONE);
            }
            token = CancelToken::new();
            if !bytes.is_empty() {
                start(bytes, config.clone().cancel_token(token.clone()), sender.clone(), world.rank());
            }
        } else if let Ok(image) = images.recv_timeout(NAP) {
            send_gently(&image, world);
        }
    }
}

/// Sleeps while the first rank is not ready for the image.
fn send_gently(image: &[u8], world: &SimpleCommunicator) {
    /// A transfer that has begun goes on only while MPI is called, so it is tested so often between naps.
    const TESTS: usize = 200;
    mpi::request::scope(|scope| {
        let mut request = world.process_at_rank(FIRST).immediate_send_with_tag(scope, image, IMAGE);
        let mut tests = 0;
        loop {
            match request.test() {
                Ok(_) => return,
                Err(pending) => request = pending,
            }
            tests = (tests + 1) % TESTS;
            if tests == 0 {
                thread::sleep(NAP / 10);
            }
        }
    });
}
