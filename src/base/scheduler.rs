//! What a scheduler needs in order to spread a lift over many machines.

use std::fmt;
use std::sync::Arc;

/// Brings a lift the images that other machines compute. [`Config::scheduler`](crate::Config::scheduler) installs one.
///
/// Whatever is lifted to Q announces a [`Job`]: a basis, an eliminant, a parametrization, or a result over parameters or
/// a number field. The lift goes on by itself, and between its own primes takes whichever images have arrived. So it waits
/// for no machine, and one that is slow or lost does no harm. The check of the result uses none of those images. They must
/// come from [`Job::image`] or [`Job::work`], though: others can keep a lift from ever ending.
///
/// The methods are called from any thread, for several jobs at once, and should not block.
///
/// ```
/// use escalier::{Config, Job, Order, Rationals, Scheduler, systems};
/// use std::sync::{Arc, Mutex};
///
/// /// Computes two images at once, as another machine would later.
/// #[derive(Default)]
/// struct Local(Mutex<Vec<Vec<u8>>>);
///
/// impl Scheduler for Local {
///     fn announce(&self, job: &Job) {
///         let job = Job::from_bytes(job.as_bytes()).unwrap();
///         for prime in [1_000_000_007, 2_147_483_647] {
///             self.0.lock().unwrap().extend(job.image(prime, &Config::new()).unwrap());
///         }
///     }
///
///     fn receive(&self, _job: u128) -> Vec<Vec<u8>> {
///         std::mem::take(&mut self.0.lock().unwrap())
///     }
///
///     fn withdraw(&self, _job: u128) {}
/// }
///
/// let config = Config::new().scheduler(Arc::new(Local::default()));
/// assert_eq!(systems::katsura(Rationals, 6, Order::grevlex())?.with_config(config).basis()?.len(), 41);
/// # Ok::<(), escalier::Error>(())
/// ```
pub trait Scheduler: Send + Sync {
    /// Images of `job` are wanted. A job with the same [`id`](Job::id) as an earlier one is a faster way to the same
    /// images, and replaces it.
    fn announce(&self, job: &Job);

    /// The images that have arrived since the last call, for the job with this id.
    fn receive(&self, job: u128) -> Vec<Vec<u8>>;

    /// No more are wanted.
    fn withdraw(&self, job: u128);
}

/// A computation modulo primes, described so that any machine can do it. Clones are cheap.
#[derive(Clone, PartialEq, Eq)]
pub struct Job {
    id: u128,
    bytes: Arc<[u8]>,
}

impl Job {
    pub(crate) fn new(id: u128, bytes: Vec<u8>) -> Self {
        Job { id, bytes: bytes.into() }
    }

    /// A hash of what the images are of.
    pub fn id(&self) -> u128 {
        self.id
    }

    /// What [`from_bytes`](Self::from_bytes) reads, on any platform.
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }
}

impl fmt::Debug for Job {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Job({:032x}, {} bytes)", self.id, self.bytes.len())
    }
}
