//! What each verb computes and prints. Standard output holds the answer alone; remarks go to standard error.

use std::fmt::{self, Display};
use std::io::{self, BufWriter, Write};

use escalier::{ErrorKind, Order};

use crate::arguments::Verb;
use crate::failure::Failure;
use crate::problem::{Printable, Problem};
use crate::progress::Meter;
use crate::solutions::note_on_infinitely_many;

/// One run of a verb.
pub struct Run<'a> {
    pub problem: &'a dyn Problem,
    /// The names that a printed basis declares.
    pub names: Vec<String>,
    pub order: &'a Order,
    pub meter: &'a Meter,
}

impl Run<'_> {
    pub fn answer(&self, verb: &Verb) -> Result<(), Failure> {
        match *verb {
            Verb::Basis { count } => self.basis(count),
            Verb::Info => self.info(),
            Verb::Solve { digits, count } => self.solve(digits, count),
            Verb::Components { nonnegative, count } => self.components(nonnegative, count),
            Verb::Eliminate { ref variables, count } => self.eliminate(variables.len(), count),
            Verb::Reduce { .. } => self.reduce(),
        }
    }

    fn basis(&self, count: bool) -> Result<(), Failure> {
        if count {
            return self.print(&self.problem.basis(&self.names)?.size);
        }
        let comments = self.problem.comments()?;
        self.print_with(&self.problem.basis(&self.names)?, &comments)
    }

    fn eliminate(&self, variables: usize, count: bool) -> Result<(), Failure> {
        let mut comments = if count { Vec::new() } else { self.problem.comments()? };
        let smaller = Box::leak(self.problem.eliminate(variables, self.order)?);
        if count {
            return self.print(&smaller.basis(&self.names)?.size);
        }
        // The change to the order that was asked for may assume more than the elimination did.
        for comment in smaller.comments()? {
            if !comments.contains(&comment) {
                comments.push(comment);
            }
        }
        self.print_with(&smaller.basis(&self.names)?, &comments)
    }

    fn reduce(&self) -> Result<(), Failure> {
        let comments = self.problem.comments()?;
        self.print_with(&self.problem.normal_forms()?, &comments)
    }

    fn info(&self) -> Result<(), Failure> {
        let dimension = self.problem.dimension()?.map_or("-1".into(), |dimension| dimension.to_string());
        let degree = self.problem.degree()?;
        self.print(&format_args!("dimension {dimension}\ndegree {degree}"))
    }

    fn solve(&self, digits: u32, count: bool) -> Result<(), Failure> {
        let characteristic = self.problem.characteristic();
        let solutions = match self.problem.solutions(digits) {
            None => return Err(Failure::input("solve does not take parameters or --hybrid")),
            Some(Err(error)) if error.kind() == ErrorKind::Infinite => {
                self.print(&error)?;
                self.remark("note", Some(&note_on_infinitely_many(&characteristic)));
                return Ok(());
            }
            Some(outcome) => outcome?,
        };
        if count {
            return self.print(&solutions.lines.len());
        }
        if solutions.lines.is_empty() {
            let is_real = characteristic.bits() == 0;
            return self.print(&if is_real { "no real solutions" } else { "no solutions in the field" });
        }
        self.print(&solutions.lines.join("\n"))?;
        self.remark("note", solutions.note_on_equal_lines(digits).as_deref());
        Ok(())
    }

    fn components(&self, nonnegative: bool, count: bool) -> Result<(), Failure> {
        let Some(parts) = self.problem.components(&self.names, nonnegative).transpose()? else {
            return Err(Failure::input("--nonnegative needs the characteristic 0, without parameters"));
        };
        if count {
            return self.print(&parts.len());
        }
        if parts.is_empty() {
            return self.print(&"no solutions");
        }
        for part in &parts {
            self.remark("warning", part.warning.as_deref());
        }
        self.print(&Components { parts: &parts })
    }

    fn remark(&self, label: &str, text: Option<&str>) {
        if let Some(text) = text {
            self.meter.finish();
            // The result is worth printing even if standard error is closed.
            let _ = writeln!(io::stderr(), "{label}: {text}");
        }
    }

    fn print_with(&self, polynomials: &Printable, comments: &[String]) -> Result<(), Failure> {
        self.remark("warning", polynomials.warning.as_deref());
        let comments: String = comments.iter().flat_map(|line| ["\n", line]).collect();
        self.print(&format_args!("{}{comments}", polynomials.text))
    }

    fn print(&self, answer: &dyn Display) -> Result<(), Failure> {
        self.meter.finish();
        let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
        match writeln!(out, "{answer}").and_then(|()| out.flush()) {
            // A reader such as `head` that closes the pipe has all it wants.
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(Failure::io("write the result", &error)),
            _ => Ok(()),
        }
    }
}

/// Bases in the input format, separated by blank lines.
struct Components<'a> {
    parts: &'a [Printable<'a>],
}

impl Display for Components<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (place, part) in self.parts.iter().enumerate() {
            let gap = if place > 0 { "\n\n" } else { "" };
            write!(f, "{gap}{}", part.text)?;
        }
        Ok(())
    }
}
