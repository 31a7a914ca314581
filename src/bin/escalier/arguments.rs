//! The verbs and flags.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand, ValueEnum};
use escalier::{BigUint, Config, Engine, Order};

use crate::memory;
use crate::solutions::MAX_DIGITS;
use crate::threads::MAX_THREADS;

const EXIT_CODES: &str =
    "Exit codes: 0 success, 1 bad input, 2 bad flags, 3 a limit was reached, 4 cannot read or write.";

/// Gröbner bases of polynomial systems.
#[derive(Parser)]
#[command(name = "escalier", version, after_help = EXIT_CODES)]
pub struct Arguments {
    #[command(subcommand)]
    pub verb: Verb,
}

#[derive(Subcommand)]
pub enum Verb {
    /// Print the reduced Gröbner basis, in the format of the input
    #[command(after_help = EXIT_CODES)]
    Basis {
        #[command(flatten)]
        options: Options,
        /// Compute the whole basis, but print only its size
        #[arg(long)]
        count: bool,
    },
    /// Print the dimension and the degree
    #[command(after_help = EXIT_CODES)]
    Info {
        #[command(flatten)]
        options: Options,
    },
    /// Print one solution a line: the real ones over Q, and those in the field modulo a prime
    #[command(after_help = EXIT_CODES)]
    // These two are still parsed, so that `solve` can say why it refuses them, and pass over an unused parameter.
    #[command(mut_arg("parameters", |flag| flag.hide(true)), mut_arg("hybrid", |flag| flag.hide(true)))]
    Solve {
        #[command(flatten)]
        options: Options,
        /// The places after the decimal point
        #[arg(long, value_name = "D", default_value_t = 15, value_parser = clap::value_parser!(u32).range(..=i64::from(MAX_DIGITS)), allow_negative_numbers = true)]
        digits: u32,
        /// Find the solutions, but print only how many there are
        #[arg(long)]
        count: bool,
    },
    /// Split the solutions by factoring, and print each component's reduced basis
    #[command(after_help = EXIT_CODES)]
    Components {
        #[command(flatten)]
        options: Options,
        /// Leave out components that are seen to have no real solution without a negative coordinate
        #[arg(long)]
        nonnegative: bool,
        /// Find the components, but print only how many there are
        #[arg(long)]
        count: bool,
    },
}

impl Verb {
    pub fn options(&self) -> &Options {
        match self {
            Verb::Basis { options, .. }
            | Verb::Info { options }
            | Verb::Solve { options, .. }
            | Verb::Components { options, .. } => options,
        }
    }
}

/// What every verb takes.
#[derive(Args)]
pub struct Options {
    /// Variables, characteristic, then polynomials separated by commas (msolve's format); `-` is standard input
    pub file: PathBuf,
    /// The variables, largest first, of a file that holds only polynomials; over Q unless --characteristic is given
    #[arg(long, value_name = "X,Y")]
    variables: Vec<String>,
    /// The monomial order: grevlex, grlex, lex, or elim:K to eliminate the first K variables
    #[arg(long, default_value = "grevlex")]
    pub order: Order,
    /// The algorithm; each gives the same answer
    #[arg(long, value_enum, default_value_t = EngineName::Auto)]
    engine: EngineName,
    /// 0 or a prime, in place of the file's characteristic
    #[arg(long, value_name = "P", allow_negative_numbers = true)]
    pub characteristic: Option<BigUint>,
    /// Over GF(2), add x^2 + x for each variable
    #[arg(long)]
    pub boolean: bool,
    /// These declared variables are parameters: coefficients are rational functions in them
    #[arg(long, value_name = "A,B")]
    parameters: Vec<String>,
    /// In characteristic 0, compute with floats, and let a residue decide what is zero
    #[arg(long, conflicts_with_all = ["parameters", "certify"])]
    pub hybrid: bool,
    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=i64::from(MAX_THREADS)), allow_negative_numbers = true)]
    pub threads: Option<u16>,
    /// The seed of all random choices [default: drawn from the operating system]
    #[arg(long, value_name = "S", allow_negative_numbers = true)]
    pub seed: Option<u64>,
    /// Leave nothing to chance: modulo a prime, use exact elimination; over Q, prove the result
    #[arg(long)]
    certify: bool,
    /// Tell on standard error the seed, the steps taken and why, and the check that the result passed
    #[arg(long)]
    pub explain: bool,
    /// Give up after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub timeout: Option<Duration>,
    /// Give up beyond this much memory, such as 500M or 8G [default: a little under what the system allows]
    #[arg(long, value_name = "SIZE", value_parser = memory::parse_size, allow_negative_numbers = true)]
    pub memory: Option<usize>,
}

#[derive(Clone, Copy, ValueEnum)]
enum EngineName {
    Auto,
    F4,
    Buchberger,
    Gvw,
}

impl Options {
    /// The options that choose how to compute.
    pub fn config(&self) -> Config {
        let engine = match self.engine {
            EngineName::Auto => Engine::Auto,
            EngineName::F4 => Engine::F4,
            EngineName::Gvw => Engine::Gvw,
            EngineName::Buchberger => Engine::Buchberger,
        };
        let config = Config::new().engine(engine).certify(self.certify);
        match self.seed {
            Some(seed) => config.seed(seed),
            None => config,
        }
    }

    /// The names after `--variables`; none if the file has a header.
    pub fn variables(&self) -> Vec<String> {
        names(&self.variables).iter().map(|name| name.trim().to_owned()).collect()
    }

    pub fn parameters(&self) -> Vec<String> {
        names(&self.parameters)
    }
}

/// Splits lists at their commas, but for those inside a name such as `a[1,2]`.
fn names(lists: &[String]) -> Vec<String> {
    let mut names = Vec::new();
    for list in lists {
        let mut depth = 0;
        let separates = |character| {
            match character {
                '[' | '(' | '{' => depth += 1,
                ']' | ')' | '}' => depth -= 1,
                _ => {}
            }
            character == ',' && depth == 0
        };
        names.extend(list.split(separates).map(str::to_owned));
    }
    names
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| *seconds > 0.0 && *seconds <= 1e9);
    seconds.map(Duration::from_secs_f64).ok_or("expected a number of seconds above 0 and at most 1e9")
}
