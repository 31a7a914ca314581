//! What each verb computes and prints, over any field.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};

use escalier::{ErrorKind, Ideal};

use crate::arguments::Verb;
use crate::failure::Failure;
use crate::progress::Meter;
use crate::solutions::Solve;

pub fn run<F: Solve>(verb: &Verb, ideal: &Ideal<F>, meter: &Meter) -> Result<(), Failure> {
    match verb {
        Verb::Basis { count: true, .. } => print(ideal.basis()?.len(), meter),
        Verb::Basis { count: false, .. } => print(ideal.basis()?, meter),
        Verb::Info { .. } => {
            let dimension = ideal.dimension()?.map_or("-1".into(), |dimension| dimension.to_string());
            print(format!("dimension {dimension}\ndegree {}", ideal.degree()?), meter)
        }
        Verb::Solve { digits, count, .. } => match F::solutions(ideal, *digits) {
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
