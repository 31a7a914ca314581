//! What each verb computes and prints, over any field.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};

use escalier::{Field, Ideal};

use crate::arguments::Verb;
use crate::failure::Failure;
use crate::progress::Meter;

pub fn run<F: Field>(verb: &Verb, ideal: &Ideal<F>, meter: &Meter) -> Result<(), Failure> {
    match verb {
        Verb::Basis { count: true, .. } => print(ideal.basis()?.len(), meter),
        Verb::Basis { count: false, .. } => print(ideal.basis()?, meter),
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
