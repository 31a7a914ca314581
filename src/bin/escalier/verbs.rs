//! What each verb computes and prints, over any field.

use std::fmt::{self, Display};
use std::io::{self, BufWriter, Write};

use escalier::{ErrorKind, Ideal, Polynomial, Restrictions};

use crate::arguments::Verb;
use crate::domains::Domain;
use crate::failure::Failure;
use crate::progress::Meter;

/// A basis in the input format, after the input's own first two lines.
struct Listing<'a, F: Domain>(&'a str, &'a [Polynomial<F>]);

impl<F: Domain> Display for Listing<'_, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some((first, rest)) = self.1.split_first() else { return write!(f, "{}0", self.0) };
        write!(f, "{}{first}", self.0)?;
        rest.iter().try_for_each(|polynomial| write!(f, ",\n{polynomial}"))
    }
}

fn listing<'a, F: Domain>(header: &'a str, basis: &'a [Polynomial<F>], meter: &Meter) -> Listing<'a, F> {
    if let Some(warning) = F::warning(basis) {
        meter.clear();
        // The result is worth printing even if standard error is closed.
        let _ = writeln!(io::stderr(), "warning: {warning}");
    }
    Listing(header, basis)
}

pub fn run<F: Domain>(verb: &Verb, ideal: &Ideal<F>, header: &str, meter: &Meter) -> Result<(), Failure> {
    match verb {
        Verb::Basis { count: true, .. } => print(ideal.basis()?.len(), meter),
        Verb::Basis { count: false, .. } => {
            let comments = F::comments(ideal)?;
            print(format_args!("{}{comments}", listing(header, ideal.basis()?, meter)), meter)
        }
        Verb::Components { nonnegative, count, .. } => {
            let restrictions = if *nonnegative { F::nonnegative() } else { Some(Restrictions::new()) };
            let restrictions = restrictions
                .ok_or_else(|| Failure::input("--nonnegative needs the characteristic 0, without parameters"))?;
            let parts = ideal.components(&restrictions)?;
            match parts.len() {
                length if *count => print(length, meter),
                0 => print("no solutions", meter),
                _ => print(
                    parts
                        .iter()
                        .map(|part| listing(header, part.generators(), meter).to_string())
                        .collect::<Vec<_>>()
                        .join("\n\n"),
                    meter,
                ),
            }
        }
        Verb::Info { .. } => {
            let dimension = ideal.dimension()?.map_or("-1".into(), |dimension| dimension.to_string());
            print(format!("dimension {dimension}\ndegree {}", ideal.degree()?), meter)
        }
        Verb::Solve { digits, count, .. } => match F::solutions(ideal, *digits)
            .ok_or_else(|| Failure::input("solve does not take parameters or --hybrid"))?
        {
            Err(error) if error.kind() == ErrorKind::Infinite => print(error, meter),
            Err(error) => Err(error.into()),
            Ok(lines) if *count => print(lines.len(), meter),
            Ok(lines) if lines.is_empty() => print(F::NONE, meter),
            Ok(lines) => print(lines.join("\n"), meter),
        },
    }
}

fn print(answer: impl Display, meter: &Meter) -> Result<(), Failure> {
    meter.clear();
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    match writeln!(out, "{answer}").and_then(|()| out.flush()) {
        // A reader such as `head` that closes the pipe has all it wants.
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(Failure::io("write the result", &error)),
        _ => Ok(()),
    }
}
