//! The verbs and flags.

use std::path::PathBuf;
use std::time::Duration;

use crate::{BigUint, Config, Engine, Lifting, Order};
use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};

use crate::host::MAX_THREADS;
use crate::program::memory;
use crate::program::solutions::MAX_DIGITS;

const EXIT_CODES: &str =
    "Exit codes: 0 success, 1 bad input, 2 bad flags, 3 a limit was reached, 4 cannot read or write.";

/// What to compute.
pub enum Verb {
    Basis { count: bool, save: Option<PathBuf> },
    Info,
    Solve(Request),
    Components { split: Split, count: bool },
    Radical { count: bool },
    Eliminate { variables: Vec<String>, count: bool },
    Reduce { polynomials: Source },
}

impl Verb {
    /// What a checkpoint belongs to, besides the ideal. Flags that only change the printing are left out.
    pub fn question(&self, order: &Order) -> String {
        match self {
            Verb::Basis { .. } => "basis".into(),
            Verb::Info => "info".into(),
            Verb::Solve(_) => "solve".into(),
            Verb::Components { split, .. } => format!("components {} {}", split.nonnegative, split.prime),
            Verb::Radical { .. } => "radical".into(),
            Verb::Eliminate { .. } => format!("eliminate {order}"),
            Verb::Reduce { .. } => "reduce".into(),
        }
    }
}

/// How `components` splits the solutions.
#[derive(Clone, Copy)]
pub struct Split {
    pub nonnegative: bool,
    pub prime: bool,
}

/// The flags of `solve`. [`solve_flags`] says what each means.
pub struct Request {
    pub digits: u32,
    pub count: bool,
    pub complex: bool,
    pub multiplicities: bool,
    pub exact: bool,
    pub any: bool,
    pub parametrization: bool,
    pub json: bool,
}

/// Where the polynomials to reduce are.
pub enum Source {
    Argument(String),
    File(PathBuf),
}

/// What every verb takes. [`verb`] says what each means.
pub struct Options {
    pub file: PathBuf,
    variables: Vec<String>,
    pub order: Order,
    engine: Engine,
    lifting: Lifting,
    pub characteristic: Option<BigUint>,
    pub boolean: bool,
    parameters: Vec<String>,
    pub no_assumptions: bool,
    pub extension: Option<String>,
    pub hybrid: bool,
    pub threads: Option<u16>,
    pub seed: Option<u64>,
    certify: bool,
    pub explain: bool,
    pub timeout: Option<Duration>,
    pub memory: Option<usize>,
    pub output: Option<PathBuf>,
    pub checkpoint: Option<PathBuf>,
    pub load: Option<PathBuf>,
    pub trust: bool,
}

/// Reads the command line. The error is for bad flags, and also holds what `--help` and `--version` print.
pub fn parse(program: &'static str) -> Result<(Verb, Options), clap::Error> {
    let matches = command(program).try_get_matches()?;
    let (name, flags) = matches.subcommand().expect("a verb is required");
    let verb = match name {
        "basis" => Verb::Basis { count: flags.get_flag("count"), save: flags.get_one("save").cloned() },
        "info" => Verb::Info,
        "solve" => Verb::Solve(Request {
            digits: value(flags, "digits"),
            count: flags.get_flag("count"),
            complex: flags.get_flag("complex"),
            multiplicities: flags.get_flag("multiplicities"),
            exact: flags.get_flag("exact"),
            any: flags.get_flag("any"),
            parametrization: flags.get_flag("parametrization"),
            json: flags.get_flag("json"),
        }),
        "components" => {
            let split = Split { nonnegative: flags.get_flag("nonnegative"), prime: flags.get_flag("prime") };
            Verb::Components { split, count: flags.get_flag("count") }
        }
        "radical" => Verb::Radical { count: flags.get_flag("count") },
        "eliminate" => {
            let variables = trimmed_names(&[value(flags, "eliminated")]);
            Verb::Eliminate { variables, count: flags.get_flag("count") }
        }
        "reduce" => match flags.get_one("from").cloned() {
            Some(file) => Verb::Reduce { polynomials: Source::File(file) },
            None => Verb::Reduce { polynomials: Source::Argument(value(flags, "polynomials")) },
        },
        _ => unreachable!("only the declared verbs are accepted"),
    };
    Ok((verb, Options::new(flags)))
}

fn command(program: &'static str) -> Command {
    let basis = verb("basis", "Print the reduced Gröbner basis, in the format of the input")
        .arg(switch("count").help("Compute the whole basis, but print only its size"))
        .arg(path("save", "FILE").help("Also save the basis in this file, for --load"));
    let info = verb("info", "Print the dimension and the degree");
    let solve = verb("solve", "Print one solution a line: the real ones over Q, and those in the field modulo a prime")
        .args(solve_flags())
        // These are still parsed, so that `solve` can say why it refuses them, and pass over an unused parameter.
        .mut_arg("parameters", |flag| flag.hide(true))
        .mut_arg("no-assumptions", |flag| flag.hide(true))
        .mut_arg("hybrid", |flag| flag.hide(true));
    let nonnegative = switch("nonnegative")
        .help("Leave out components that are seen to have no real solution without a negative coordinate");
    let components = verb("components", "Split the solutions by factoring, and print each component's reduced basis")
        .arg(nonnegative)
        .arg(switch("prime").help("Split them all the way, into the minimal primes"))
        .arg(switch("count").help("Find the components, but print only how many there are"));
    let radical = verb("radical", "Print the reduced basis of the radical: all that vanishes on the solutions")
        .arg(switch("count").help("Compute the basis of the radical, but print only its size"));
    let eliminated = Arg::new("eliminated")
        .value_name("VARIABLES")
        .help("The variables to eliminate, separated by commas")
        .required(true);
    let eliminate = verb("eliminate", "Print the reduced basis of the elimination ideal, over the remaining variables")
        .arg(eliminated)
        .arg(switch("count").help("Compute the basis of the elimination ideal, but print only its size"));
    let polynomials = Arg::new("polynomials")
        .value_name("POLYNOMIALS")
        .help("The polynomials to reduce, separated by commas")
        .allow_hyphen_values(true)
        .required_unless_present("from");
    let from = option("from", "FILE")
        .help("Read the polynomials to reduce from this file; `-` is standard input")
        .conflicts_with("polynomials")
        .value_parser(value_parser!(PathBuf));
    let reduce = verb("reduce", "Print the normal form of each polynomial modulo the system, one a line")
        .arg(polynomials)
        .arg(from);
    Command::new(program)
        .about("Gröbner bases of polynomial systems")
        .version(env!("CARGO_PKG_VERSION"))
        .after_help(EXIT_CODES)
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommands([basis, info, solve, components, radical, eliminate, reduce])
}

fn solve_flags() -> [Arg; 8] {
    [
        number("digits", "D")
            .help("The places after the decimal point")
            .default_value("15")
            .value_parser(value_parser!(u32).range(..=i64::from(MAX_DIGITS))),
        switch("count").help("Find the solutions, but print only how many there are").conflicts_with_all([
            "multiplicities",
            "exact",
            "any",
            "json",
        ]),
        switch("complex").help("Over Q, print all complex solutions, the real ones first"),
        switch("multiplicities").help("Print the multiplicity after each solution"),
        switch("exact").help("Print each rational coordinate as an integer or a fraction"),
        switch("any")
            .help("Print just one solution; modulo a prime, in any dimension")
            .conflicts_with("multiplicities"),
        switch("parametrization")
            .help("Over Q, print the rational univariate representation of the solutions")
            .conflicts_with_all(["digits", "count", "complex", "multiplicities", "exact", "any"]),
        switch("json").help("Print one JSON object, with exact bounds on each coordinate"),
    ]
}

/// A verb with the flags that all verbs take.
fn verb(name: &'static str, about: &'static str) -> Command {
    Command::new(name).about(about).after_help(EXIT_CODES).args([
        Arg::new("file")
            .value_name("FILE")
            .help("Variables, characteristic, then polynomials separated by commas (msolve's format); `-` is standard input")
            .required(true)
            .value_parser(value_parser!(PathBuf)),
        option("variables", "X,Y")
            .help("The variables, largest first, of a file that holds only polynomials; over Q unless --characteristic is given")
            .action(ArgAction::Append),
        option("order", "ORDER")
            .help("The monomial order: grevlex, grlex, lex, elim:K to eliminate the first K variables, weights:W1,W2,... or blocks:K1,K2,...")
            .default_value("grevlex")
            .value_parser(value_parser!(Order)),
        option("engine", "ENGINE")
            .help("The algorithm; each gives the same answer")
            .default_value("auto")
            .value_parser(["auto", "f4", "buchberger", "gvw"]),
        option("lifting", "METHOD")
            .help("How a basis over Q is lifted; each gives the same answer")
            .default_value("auto")
            .value_parser(["auto", "primes", "p-adic"]),
        number("characteristic", "P")
            .help("0 or a prime, in place of the file's characteristic")
            .value_parser(value_parser!(BigUint)),
        switch("boolean").help("Over GF(2), add x^2 + x for each variable"),
        option("parameters", "A,B")
            .help("These declared variables are parameters: coefficients are rational functions in them")
            .action(ArgAction::Append),
        switch("no-assumptions").help("With parameters, do not compute and print what the answer assumes of them"),
        option("extension", "MODULUS")
            .help("Coefficients lie in the field that a root of this generates, such as a^2-2; a:8 takes the default modulus of degree 8")
            .allow_hyphen_values(true)
            .conflicts_with_all(["parameters", "hybrid"]),
        switch("hybrid")
            .help("In characteristic 0, compute with floats, and let a residue decide what is zero")
            .conflicts_with_all(["parameters", "certify"]),
        number("threads", "N")
            .help("How many threads to use [default: one for each core]")
            .value_parser(value_parser!(u16).range(1..=i64::from(MAX_THREADS))),
        number("seed", "S")
            .help("The seed of all random choices [default: drawn from the operating system]")
            .value_parser(value_parser!(u64)),
        switch("certify").help("Leave nothing to chance: modulo a prime, use exact elimination; over Q, prove the result"),
        switch("explain")
            .help("Tell on standard error the seed, the steps taken and why, and the check that the result passed"),
        number("timeout", "SECONDS").help("Give up after this long").value_parser(seconds),
        number("memory", "SIZE")
            .help("Give up beyond this much memory, such as 500M or 8G [default: a little under what the system allows]")
            .value_parser(memory::parse_size),
        path("output", "FILE").help("Write the answer to this file, whole or not at all, in place of standard output"),
        path("checkpoint", "DIR").help("Keep the work in this folder, so that the same command goes on after a kill"),
        path("load", "FILE").help("Start from the basis that `basis --save` wrote for this system, once it is verified"),
        switch("trust").help("Do not verify the basis of --load").requires("load"),
    ])
}

fn switch(name: &'static str) -> Arg {
    Arg::new(name).long(name).action(ArgAction::SetTrue)
}

fn option(name: &'static str, placeholder: &'static str) -> Arg {
    Arg::new(name).long(name).value_name(placeholder)
}

fn path(name: &'static str, placeholder: &'static str) -> Arg {
    option(name, placeholder).value_parser(value_parser!(PathBuf))
}

/// An option for which `-1` is a bad value, and not an unknown flag.
fn number(name: &'static str, placeholder: &'static str) -> Arg {
    option(name, placeholder).allow_negative_numbers(true)
}

fn value<T: Clone + Send + Sync + 'static>(flags: &ArgMatches, name: &str) -> T {
    flags.get_one(name).cloned().expect("the argument is required or has a default")
}

impl Options {
    fn new(flags: &ArgMatches) -> Self {
        let list = |name| flags.get_many::<String>(name).unwrap_or_default().cloned().collect();
        let engine = match value::<String>(flags, "engine").as_str() {
            "f4" => Engine::F4,
            "buchberger" => Engine::Buchberger,
            "gvw" => Engine::Gvw,
            _ => Engine::Auto,
        };
        let lifting = match value::<String>(flags, "lifting").as_str() {
            "primes" => Lifting::Primes,
            "p-adic" => Lifting::PAdic,
            _ => Lifting::Auto,
        };
        Options {
            file: value(flags, "file"),
            variables: list("variables"),
            order: value(flags, "order"),
            engine,
            lifting,
            characteristic: flags.get_one("characteristic").cloned(),
            boolean: flags.get_flag("boolean"),
            parameters: list("parameters"),
            no_assumptions: flags.get_flag("no-assumptions"),
            extension: flags.get_one("extension").cloned(),
            hybrid: flags.get_flag("hybrid"),
            threads: flags.get_one("threads").copied(),
            seed: flags.get_one("seed").copied(),
            certify: flags.get_flag("certify"),
            explain: flags.get_flag("explain"),
            timeout: flags.get_one("timeout").copied(),
            memory: flags.get_one("memory").copied(),
            output: flags.get_one("output").cloned(),
            checkpoint: flags.get_one("checkpoint").cloned(),
            load: flags.get_one("load").cloned(),
            trust: flags.get_flag("trust"),
        }
    }

    /// The options that choose how to compute.
    pub fn config(&self) -> Config {
        let config = Config::new().engine(self.engine).lifting(self.lifting).certify(self.certify);
        match self.seed {
            Some(seed) => config.seed(seed),
            None => config,
        }
    }

    /// The names after `--variables`; none if the file has a header.
    pub fn variables(&self) -> Vec<String> {
        trimmed_names(&self.variables)
    }

    pub fn parameters(&self) -> Vec<String> {
        names(&self.parameters)
    }
}

fn trimmed_names(lists: &[String]) -> Vec<String> {
    names(lists).iter().map(|name| name.trim().to_owned()).collect()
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
