//! The options of a computation, and what it reports while it runs.

use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use crate::base::checkpoint::Checkpoint;
use crate::base::control::seed_from_system;
use crate::base::error::{Error, Result};
use crate::base::scheduler::Scheduler;

/// The algorithm that computes a basis. Every engine gives the same answer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// The engine that is usually fastest for the field and order.
    #[default]
    Auto,
    /// Faugère's F4: many critical pairs at a time, through one matrix.
    F4,
    /// Buchberger's algorithm: one critical pair at a time.
    Buchberger,
    /// The signature-based algorithm of Gao, Volny and Wang, in matrix form. It avoids most reductions to zero, and is
    /// tuned for GF(2). It has one strategy, and over Q it gives the images that check a lift from F4's trace.
    Gvw,
}

impl Engine {
    const NAMES: [(Engine, &str); 4] =
        [(Engine::Auto, "auto"), (Engine::F4, "f4"), (Engine::Buchberger, "buchberger"), (Engine::Gvw, "gvw")];
}

/// Reads `auto`, `f4`, `buchberger` or `gvw`, in either case.
///
/// ```
/// assert_eq!("F4".parse(), Ok(escalier::Engine::F4));
/// ```
impl FromStr for Engine {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match Engine::NAMES.into_iter().find(|(_, name)| name.eq_ignore_ascii_case(text)) {
            Some((engine, _)) => Ok(engine),
            None => Err(Error::input(format!("unknown engine `{text}`; expected auto, f4, buchberger or gvw"))),
        }
    }
}

/// Writes the name that [`FromStr`] reads.
impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let named = Engine::NAMES.into_iter().find(|(engine, _)| engine == self);
        f.pad(named.map_or("", |(_, name)| name))
    }
}

/// Which critical pairs are reduced next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Strategy {
    /// The strategy that is usually fastest for the engine and order.
    #[default]
    Auto,
    /// The pairs with the smallest least common multiple; F4 takes all of that degree.
    Normal,
    /// The pairs of least sugar, the degree they would have if the input were homogenized.
    Sugar,
    /// Every waiting pair at once. Buchberger's algorithm treats this as [`Strategy::Normal`].
    AllPairs,
}

/// How a basis over Q is found from a run modulo a prime. Every way gives the same answer, under the same checks.
///
/// ```
/// use escalier::{Config, Lifting, Order, Rationals, systems};
///
/// let ideal = systems::katsura(Rationals, 6, Order::grevlex())?;
/// assert_eq!(ideal.with_config(Config::new().lifting(Lifting::PAdic)).basis()?.len(), 41);
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Lifting {
    /// Primes, unless the shape of the matrices makes p-adic lifting cheaper.
    #[default]
    Auto,
    /// The run is repeated modulo many primes, and the Chinese remainder theorem joins the results.
    Primes,
    /// Each of the run's matrices is solved over the integers by Dixon's method. This is faster for large dense linear
    /// systems, and far slower for most others. What takes more than one run of F4, such as a change of order, is still
    /// lifted by primes. See `docs/p-adic.md`.
    PAdic,
}

/// What a running computation reports to [`Config::on_progress`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Progress {
    /// An engine finished one step: one matrix, or for Buchberger's algorithm a run of pairs of one degree. A degree may
    /// take several steps.
    #[non_exhaustive]
    Step {
        /// The degree, or sugar, of the step's pairs.
        degree: u64,
        /// How many pairs and generators the step reduced.
        pairs: usize,
        /// The rows of the matrix; 0 where there is no matrix.
        rows: usize,
        /// The columns of the matrix; 0 where there is no matrix.
        columns: usize,
        /// The rank of what is left after the known pivots, which is the number of new basis elements.
        rank: usize,
        /// How many rows reduced to zero, or would have, where random combinations stood in for them.
        zeros: usize,
    },
    /// A picture of the matrix that F4 is about to reduce, if [`Config::sketch`] asks for one.
    #[non_exhaustive]
    Sketch {
        /// How many stored entries lie in each cell of a square grid, row by row. Matrix rows are sorted by their leads.
        cells: Vec<Vec<u32>>,
    },
    /// Lifting to Q took in more primes, or solved a matrix p-adically. In that case the coefficients are those of all
    /// the matrices' new rows.
    #[non_exhaustive]
    Lift {
        /// The primes used so far, the unlucky ones included.
        primes: usize,
        /// How many of the coefficients are lifted.
        lifted: usize,
        /// How many coefficients there are, not counting the leading ones.
        coefficients: usize,
    },
    /// Something could not be written to the [checkpoint](Config::checkpoint). The computation goes on.
    #[non_exhaustive]
    Unsaved {
        /// Why not.
        cause: Error,
    },
}

/// Stops a computation from another thread. Clones share one flag, which stays set.
///
/// ```
/// use escalier::{CancelToken, Config};
///
/// let token = CancelToken::new();
/// let config = Config::new().cancel_token(token.clone());
/// token.cancel(); // whatever runs under `config` now ends with `ErrorKind::Cancelled`
/// ```
#[derive(Clone, Debug, Default)]
pub struct CancelToken(Arc<AtomicBool>);

impl CancelToken {
    /// A token that is not yet cancelled.
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks every computation that holds this token to stop.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) was called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// A user's function, shared between the clones of a [`Config`].
pub(crate) struct Callback<T: ?Sized>(pub Arc<T>);

impl<T: ?Sized> Clone for Callback<T> {
    fn clone(&self) -> Self {
        Callback(self.0.clone())
    }
}

impl<T: ?Sized> fmt::Debug for Callback<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("..")
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Seed {
    pub value: u64,
    /// Whether the user chose it.
    pub is_chosen: bool,
}

impl Default for Seed {
    fn default() -> Self {
        Seed { value: seed_from_system(), is_chosen: false }
    }
}

const DEFAULT_ERROR_PROBABILITY: f64 = 1.0 / (1u64 << 40) as f64;

type ExplainFn = dyn Fn(&str) + Send + Sync;
type ProgressFn = dyn Fn(&Progress) + Send + Sync;

/// Every option of a computation. The defaults suit most uses.
///
/// ```
/// use escalier::{Config, Engine};
/// use std::time::{Duration, Instant};
///
/// let config = Config::new()
///     .engine(Engine::F4)
///     .threads(1)
///     .deadline(Instant::now() + Duration::from_secs(60))
///     .on_progress(|step| eprintln!("{step:?}"));
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Config {
    pub(crate) engine: Engine,
    pub(crate) strategy: Strategy,
    pub(crate) lifting: Lifting,
    pub(crate) seed: Seed,
    pub(crate) threads: usize,
    pub(crate) certify: bool,
    pub(crate) prereduce: bool,
    pub(crate) leads_only: bool,
    pub(crate) simplify: bool,
    pub(crate) sketch: u8,
    pub(crate) error_probability: Option<f64>,
    /// Primes for lifting to try before random ones. Tests make unlucky primes common this way.
    pub(crate) primes: Vec<u32>,
    /// Tests set this to send small systems down the paths that only large ones repay.
    pub(crate) eager: bool,
    /// An operation that takes very many small bases sets this, to spare the proofs that nobody has asked for.
    pub(crate) skips_quick_proofs: bool,
    pub(crate) max_degree: Option<u64>,
    pub(crate) deadline: Option<Instant>,
    pub(crate) memory_budget: Option<usize>,
    pub(crate) cancel_token: Option<CancelToken>,
    pub(crate) checkpoint: Option<Checkpoint>,
    pub(crate) scheduler: Option<Callback<dyn Scheduler>>,
    pub(crate) on_progress: Option<Callback<ProgressFn>>,
    pub(crate) on_explain: Option<Callback<ExplainFn>>,
}

impl Config {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses the algorithm.
    pub fn engine(mut self, engine: Engine) -> Self {
        self.engine = engine;
        self
    }

    /// Chooses how critical pairs are selected.
    pub fn strategy(mut self, strategy: Strategy) -> Self {
        self.strategy = strategy;
        self
    }

    /// Chooses how a basis is lifted to Q. It has no effect where nothing is lifted: over other fields, and where exact
    /// arithmetic finishes a small system first.
    pub fn lifting(mut self, lifting: Lifting) -> Self {
        self.lifting = lifting;
        self
    }

    /// Reduces the generators by each other before the engine starts. Off by default, as `docs/options.md` explains.
    pub fn prereduce(mut self, prereduce: bool) -> Self {
        self.prereduce = prereduce;
        self
    }

    /// Makes Buchberger's algorithm reduce only leading terms until its last step. Off by default.
    pub fn leads_only(mut self, leads_only: bool) -> Self {
        self.leads_only = leads_only;
        self
    }

    /// Makes F4 keep its reduced reducers for later matrices: Faugère's Simplify. Off by default.
    ///
    /// It has no effect on a run that records a trace, or on a Boolean system.
    pub fn simplify(mut self, simplify: bool) -> Self {
        self.simplify = simplify;
        self
    }

    /// Seeds every random choice, together with a hash of the input, to make a run repeatable. The answer does not
    /// depend on it.
    ///
    /// By default the seed is drawn from the operating system. Keep that for input from someone who could know your seed.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = Seed { value: seed, is_chosen: true };
        self
    }

    /// Uses at most this many threads of the caller's rayon pool. The default, 0, uses all; 1 never touches a pool.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = threads;
        self
    }

    /// Asks for an answer that owes nothing to chance.
    ///
    /// Over Z/p this turns randomized elimination, which is wrong in at most one run in 2^40, into exact elimination.
    /// Over Q it replaces the probabilistic check of a lifted basis by a proof. Hybrid numbers cannot be certified,
    /// so an ideal over them refuses this option.
    pub fn certify(mut self, certify: bool) -> Self {
        self.certify = certify;
        self
    }

    /// How likely the probabilistic check over Q may be to pass a wrong result: above 0 and below 1; by default 2^-40.
    ///
    /// `docs/rationals.md` says what the bound assumes.
    pub fn error_probability(mut self, epsilon: f64) -> Self {
        self.error_probability = Some(epsilon);
        self
    }

    /// Leaves out the generators and critical pairs above this degree (weighted, under a weighted order).
    ///
    /// For homogeneous input the result is the part of the reduced basis up to that degree. For other input it is a
    /// reduced set of members of the ideal, which may depend on the engine and strategy.
    /// [`Basis::is_truncated`](crate::Basis::is_truncated) tells whether anything was left out.
    pub fn max_degree(mut self, degree: u64) -> Self {
        self.max_degree = Some(degree);
        self
    }

    /// Gives up with [`Limit::Deadline`](crate::Limit::Deadline) at this time.
    ///
    /// [`Ideal::with_limits`](crate::Ideal::with_limits) gives each query to a long-lived ideal its own deadline.
    pub fn deadline(mut self, deadline: Instant) -> Self {
        self.deadline = Some(deadline);
        self
    }

    /// Gives up with [`Limit::Memory`](crate::Limit::Memory) when an operation would need more than this many bytes.
    ///
    /// The working data of all its threads count, with the allocator's overhead, and so do its result and the bases that
    /// the ideal keeps. The input does not, and operations that run side by side have a budget each. Allow a quarter
    /// more, and 20 MB, for the peak of the process.
    ///
    /// Where room is short, fewer primes and threads work at once. A budget with room to spare changes nothing.
    pub fn memory_budget(mut self, bytes: usize) -> Self {
        self.memory_budget = Some(bytes);
        self
    }

    /// Gives up with [`ErrorKind::Cancelled`](crate::ErrorKind::Cancelled) within about 100 ms of a cancel.
    pub fn cancel_token(mut self, token: CancelToken) -> Self {
        self.cancel_token = Some(token);
        self
    }

    /// Keeps long computations in `folder`, and takes up those that an earlier run has left there.
    ///
    /// Lifts keep each image, and F4 over a finite field keeps its state between steps, for under 5% of its time. A cancel
    /// or a deadline saves it once more. The answer is the same however a run ended, and whatever became of the files.
    ///
    /// The folder belongs to the ideal that gets these options, and to `question`, which is any name for what will be asked
    /// of it. With another, each query fails. Files stay when the run is over. `docs/long-runs.md` has more.
    ///
    /// ```
    /// use escalier::{Config, Order, Rationals, systems};
    ///
    /// let folder = std::env::temp_dir().join(format!("katsura-{}", std::process::id()));
    /// let config = Config::new().checkpoint(&folder, "the basis");
    /// assert!(systems::katsura(Rationals, 5, Order::lex())?.with_config(config.clone()).basis().is_ok());
    /// assert!(systems::katsura(Rationals, 6, Order::lex())?.with_config(config).basis().is_err());
    /// # std::fs::remove_dir_all(folder).unwrap();
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn checkpoint(mut self, folder: impl Into<PathBuf>, question: &str) -> Self {
        self.checkpoint = Some(Checkpoint { path: folder.into(), question: question.into(), folder: None });
        self
    }

    /// Lets `scheduler` bring each lift to Q the images that other machines compute.
    pub fn scheduler(mut self, scheduler: Arc<dyn Scheduler>) -> Self {
        self.scheduler = Some(Callback(scheduler));
        self
    }

    /// Makes F4 report each matrix as a [`Progress::Sketch`] of at most `side` by `side` cells. The default, 0, makes none.
    pub fn sketch(mut self, side: u8) -> Self {
        self.sketch = side;
        self
    }

    /// Calls `report` after each step, possibly from a worker thread.
    pub fn on_progress(mut self, report: impl Fn(&Progress) + Send + Sync + 'static) -> Self {
        self.on_progress = Some(Callback(Arc::new(report)));
        self
    }

    /// Calls `tell` with lines for people that explain each computation as it goes: the seed, the steps that are planned
    /// and why, what was decided on the way, and the check that the result passed.
    ///
    /// They hold no times, so on one thread one seed always gives the same lines. Their wording may change.
    ///
    /// ```
    /// use escalier::{Config, Order, Rationals, systems};
    ///
    /// let config = Config::new().on_explain(|line| eprintln!("{line}"));
    /// systems::katsura(Rationals, 4, Order::lex())?.with_config(config).basis()?;
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn on_explain(mut self, tell: impl Fn(&str) + Send + Sync + 'static) -> Self {
        self.on_explain = Some(Callback(Arc::new(tell)));
        self
    }
}

impl Config {
    /// The error probability that is in force.
    pub(crate) fn epsilon(&self) -> f64 {
        self.error_probability.unwrap_or(DEFAULT_ERROR_PROBABILITY)
    }

    /// Whether a result that was found under these options is as certain as `wanted` asks.
    pub(crate) fn is_as_careful_as(&self, wanted: &Config) -> bool {
        self.certify || !wanted.certify && self.epsilon() <= wanted.epsilon()
    }

    /// Whether these options name a way of computing that `earlier` did not take.
    pub(crate) fn asks_for_another_way_than(&self, earlier: &Config) -> bool {
        (self.engine != Engine::Auto && self.engine != earlier.engine)
            || (self.strategy != Strategy::Auto && self.strategy != earlier.strategy)
            || (self.lifting != Lifting::Auto && self.lifting != earlier.lifting)
            || (self.seed.is_chosen && self.seed.value != earlier.seed.value)
            || (self.prereduce && !earlier.prereduce)
            || (self.leads_only && !earlier.leads_only)
            || (self.simplify && !earlier.simplify)
            || (self.eager && !earlier.eager)
            || self.sketch > earlier.sketch
            || self.max_degree != earlier.max_degree
    }

    /// These options, with those of `limits` that have no bearing on a result.
    pub(crate) fn limited_by(&self, limits: Config) -> Config {
        let Config { threads, deadline, memory_budget, cancel_token, on_progress, on_explain, .. } = limits;
        Config { threads, deadline, memory_budget, cancel_token, on_progress, on_explain, ..self.clone() }
    }
}
