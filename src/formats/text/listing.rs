//! Writes files in msolve's format.

use std::fmt::{self, Display};

use num_bigint::BigUint;

use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::Ring;

impl<R: Ring> PolyRing<R> {
    /// Displays polynomials as a file in msolve's format whose first line declares `names`. No line break ends it.
    ///
    /// An [`Ideal`](crate::Ideal) or a [`Basis`](crate::Basis) is displayed so, with the variables and then the
    /// parameters as the names. This serves to keep the first line of a [`System`](crate::System) that was read.
    ///
    /// ```
    /// use escalier::{Order, PolyRing, Rationals, System};
    ///
    /// let system: System = "unused, x\n0\nx*x, 2x".parse()?;
    /// let ring = PolyRing::new(Rationals, ["x"], Order::lex())?;
    /// let polynomials = system.polynomials(&ring)?;
    /// assert_eq!(ring.display_system(system.variables(), &polynomials).to_string(), "unused,x\n0\nx^2,\n2*x");
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn display_system<'a>(&self, names: &[String], polynomials: &'a [Polynomial<R>]) -> impl Display + use<'a, R> {
        Listing {
            names: names.join(","),
            characteristic: self.base().characteristic(),
            polynomials: polynomials.iter().map(|f| f as &dyn Display).collect(),
        }
    }

    /// Writes a file that declares the variables and then the parameters.
    pub(crate) fn write_system(&self, polynomials: &[Polynomial<R>], out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = [self.variables(), self.base().indeterminates()].concat();
        self.display_system(&names, polynomials).fmt(out)
    }
}

struct Listing<'a> {
    names: String,
    characteristic: BigUint,
    polynomials: Vec<&'a dyn Display>,
}

/// Writes one polynomial a line after the header, or `0` if there are none.
impl Display for Listing<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "{}\n{}", self.names, self.characteristic)?;
        let Some((first, rest)) = self.polynomials.split_first() else { return out.write_str("0") };
        write!(out, "{first}")?;
        for polynomial in rest {
            write!(out, ",\n{polynomial}")?;
        }
        Ok(())
    }
}
