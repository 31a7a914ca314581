//! A parametrization as what a lift takes of each basis.

use super::image::{Form, ImageTrace, Position, parametrization_image};
use crate::algebra::fields::PrimeField;
use crate::base::bytes::{Reader, Writer, malformed};
use crate::base::control::Control;
use crate::base::error::Result;
use crate::engine::{Answer, Output};
use crate::lift::modular::{Ending, Finished};

/// The first number of a description.
const SHAPE: u64 = 1;
const SURVEYED: u64 = 2;

impl Position {
    /// Reads what follows the first `number` of a description.
    pub fn read(number: u64, reader: &mut Reader) -> Result<Self> {
        match number {
            SHAPE => Ok(Position::Shape),
            SURVEYED => {
                let attempt = reader.small()?;
                let degree = reader.small()? as usize;
                Ok(Position::Surveyed(Form { attempt, degree, values: reader.small()? as usize }))
            }
            _ => Err(malformed("the job is of an unknown kind")),
        }
    }

    fn image(self, basis: &Answer<PrimeField>, trace: Option<&ImageTrace>, control: &Control) -> Result<Finished> {
        let image = parametrization_image(&basis.ring, basis, self, trace, control)?;
        Ok(image.map(|polynomials| Output { polynomials, truncated: false, check: basis.check() }))
    }
}

impl Ending for Position {
    fn finish(&self, basis: Answer<PrimeField>, control: &Control) -> Result<Finished> {
        self.image(&basis, None, control)
    }

    fn learn(&self, basis: Answer<PrimeField>, control: &Control) -> Result<(Finished, Option<Box<dyn Ending>>)> {
        let trace = self.trace(&basis.ring, &basis, control)?;
        let image = self.image(&basis, trace.as_ref(), control)?;
        let (Some(mut trace), Ok(output)) = (trace, &image) else { return Ok((image, None)) };
        trace.values = Some(output.polynomials[0].monomial(0)[0] as usize);
        Ok((image, Some(Box::new(Traced { position: *self, trace }))))
    }

    fn describe(&self, out: &mut Writer) {
        match *self {
            Position::Shape => out.number(SHAPE),
            Position::Surveyed(Form { attempt, degree, values }) => {
                out.number(SURVEYED);
                out.number(attempt.into());
                out.size(degree);
                out.size(values);
            }
        }
    }
}

struct Traced {
    position: Position,
    trace: ImageTrace,
}

impl Ending for Traced {
    fn finish(&self, basis: Answer<PrimeField>, control: &Control) -> Result<Finished> {
        self.position.image(&basis, Some(&self.trace), control)
    }

    fn describe(&self, out: &mut Writer) {
        self.position.describe(out);
    }
}
