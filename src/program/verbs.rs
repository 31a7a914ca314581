//! What each verb computes and prints. Standard output holds the answer alone; remarks go to standard error.

use std::fmt::{self, Display};
use std::io::{self, BufWriter, Write};

use crate::{Error, ErrorKind};

use crate::program::arguments::{Options, Request, Split, Verb};
use crate::program::destination::{BUFFER, Destination, Destinations};
use crate::program::failure::Failure;
use crate::program::problem::{Printable, Problem};
use crate::program::progress::Meter;
use crate::program::solutions::{note_on_infinitely_many, parametrization_lines};
use crate::program::{json, terminal};

/// One run of a verb.
pub struct Run<'a> {
    pub problem: &'a dyn Problem,
    /// The names that a printed basis declares.
    pub names: Vec<String>,
    pub options: &'a Options,
    pub destinations: &'a Destinations,
    pub meter: &'a Meter,
}

impl Run<'_> {
    pub fn answer(&self, verb: &Verb) -> Result<(), Failure> {
        match *verb {
            Verb::Basis { count, .. } => self.basis(count),
            Verb::Info => self.info(),
            Verb::Solve(ref request) => self.solve(request),
            Verb::Components { split, count } => self.components(split, count),
            Verb::Radical { count } => self.radical(count),
            Verb::Eliminate { ref variables, count } => self.eliminate(variables.len(), count),
            Verb::Reduce { .. } => self.reduce(),
        }
    }

    fn comments(&self, problem: &dyn Problem) -> Result<Vec<String>, Error> {
        if self.options.no_assumptions { Ok(Vec::new()) } else { problem.comments() }
    }

    fn save(&self, destination: &Destination) -> Result<(), Failure> {
        let mut bytes = Vec::new();
        self.problem.save(&mut bytes)?;
        destination.write(&|out| out.write_all(&bytes))
    }

    fn radical(&self, count: bool) -> Result<(), Failure> {
        let problem = &*self.problem.radical()?;
        Run { problem, names: self.names.clone(), ..*self }.basis(count)
    }

    /// If the basis cannot be saved it is still printed, and the other way round.
    fn basis(&self, count: bool) -> Result<(), Failure> {
        let comments = if count { Vec::new() } else { self.comments(self.problem)? };
        let basis = self.problem.basis(&self.names)?;
        let saved = self.destinations.save.as_ref().map_or(Ok(()), |destination| self.save(destination));
        let printed = if count { self.print(&basis.size) } else { self.print_with(&basis, &comments) };
        saved.and(printed)
    }

    fn eliminate(&self, variables: usize, count: bool) -> Result<(), Failure> {
        let mut comments = if count { Vec::new() } else { self.comments(self.problem)? };
        let smaller = &*self.problem.eliminate(variables, &self.options.order)?;
        if count {
            return self.print(&smaller.basis(&self.names)?.size);
        }
        // The change to the order that was asked for may assume more than the elimination did.
        for comment in self.comments(smaller)? {
            if !comments.contains(&comment) {
                comments.push(comment);
            }
        }
        self.print_with(&smaller.basis(&self.names)?, &comments)
    }

    fn reduce(&self) -> Result<(), Failure> {
        let comments = self.comments(self.problem)?;
        self.print_with(&self.problem.normal_forms()?, &comments)
    }

    fn info(&self) -> Result<(), Failure> {
        let dimension = self.problem.dimension()?.map_or("-1".into(), |dimension| dimension.to_string());
        let degree = self.problem.degree()?;
        self.print(&format_args!("dimension {dimension}\ndegree {degree}"))
    }

    fn solve(&self, request: &Request) -> Result<(), Failure> {
        let is_over_q = self.problem.characteristic().bits() == 0;
        if !is_over_q && (request.complex || request.parametrization) {
            return Err(Failure::input("--complex and --parametrization need the characteristic 0"));
        }
        if request.parametrization {
            return self.parametrization(request);
        }
        let solutions = match self.problem.solutions(request).ok_or_else(unsolvable_field)? {
            Ok(solutions) => solutions,
            Err(error) => return self.without_a_list(error, request),
        };
        if request.count {
            return self.print(&solutions.len());
        }
        if request.json {
            return self.print_json(&[("solutions", solutions.json(request)?)]);
        }
        let lines = solutions.lines(request.digits)?;
        if lines.is_empty() {
            let over_q = if request.complex { "no solutions" } else { "no real solutions" };
            return self.print(&if is_over_q { over_q } else { "no solutions in the field" });
        }
        self.print(&solutions.text(&lines))?;
        self.remark("note", solutions.note_on_equal_lines(&lines, request.digits).as_deref());
        Ok(())
    }

    fn parametrization(&self, request: &Request) -> Result<(), Failure> {
        match self.problem.parametrization().ok_or_else(unsolvable_field)? {
            Ok(found) if request.json => self.print_json(&[("parametrization", json::parametrization(&found))]),
            Ok(found) => self.print(&parametrization_lines(&found).join("\n")),
            Err(error) => self.without_a_list(error, request),
        }
    }

    /// Says that there are infinitely many solutions, if that is the `error` of `solve`.
    fn without_a_list(&self, error: Error, request: &Request) -> Result<(), Failure> {
        if error.kind() != ErrorKind::Infinite {
            return Err(error.into());
        }
        if request.any {
            let field = if self.options.extension.is_some() { "an extension" } else { "Q" };
            return Err(Failure::input(format!("{error}; over {field}, --any needs finitely many, so add equations")));
        }
        if request.json {
            let missing = if request.parametrization { "parametrization" } else { "solutions" };
            let dimension = self.problem.dimension()?.unwrap_or(0);
            self.print_json(&[(missing, json::NULL.into()), ("dimension", dimension.to_string())])?;
        } else {
            self.print(&error)?;
        }
        self.remark(
            "note",
            Some(&note_on_infinitely_many(&self.problem.field_size(), self.options.extension.is_none())),
        );
        Ok(())
    }

    /// Prints an object that describes the ring, and has `members` too.
    fn print_json(&self, members: &[(&str, String)]) -> Result<(), Failure> {
        let ring = [
            ("variables", json::array(self.problem.variables().iter().map(|name| json::string(name)).collect())),
            ("characteristic", json::string(&self.problem.characteristic())),
        ];
        self.print(&json::object(&[&ring, members].concat()))
    }

    fn components(&self, split: Split, count: bool) -> Result<(), Failure> {
        let Some(parts) = self.problem.components(&self.names, split).transpose()? else {
            return Err(Failure::input("--nonnegative needs the characteristic 0, without parameters or an extension"));
        };
        let mut warnings: Vec<_> = parts.iter().filter_map(|part| part.warning.as_deref()).collect();
        warnings.dedup();
        for warning in warnings {
            self.remark("warning", Some(warning));
        }
        if count {
            return self.print(&parts.len());
        }
        if parts.is_empty() {
            return self.print(&"no solutions");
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
        terminal::end_on_signal();
        if let Some(destination) = &self.destinations.output {
            return destination.write(&|out| writeln!(out, "{answer}"));
        }
        let mut out = BufWriter::with_capacity(BUFFER, io::stdout().lock());
        match writeln!(out, "{answer}").and_then(|()| out.flush()) {
            // A reader such as `head` that closes the pipe has all it wants.
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(Failure::io("write the result", &error)),
            _ => Ok(()),
        }
    }
}

fn unsolvable_field() -> Failure {
    Failure::input("solve does not take parameters or --hybrid, nor an extension of Q")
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
