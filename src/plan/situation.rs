//! All that the rules may look at. It holds no polynomials, and takes linear time to find.

use super::{Problem, Question};
use crate::config::Config;
use crate::engine::boolean;
use crate::monomial::Order;
use crate::poly::Polynomial;
use crate::ring::{Field, Kind};

/// How a field is best computed in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum FieldClass {
    /// Matrices are reduced in the field itself.
    Direct,
    /// Matrices are reduced modulo primes.
    Rationals,
    /// Rational functions, in which matrices would take a gcd in every step.
    Functions,
}

impl FieldClass {
    pub const fn of<F: Field>() -> Self {
        match F::KIND {
            Kind::Rational => FieldClass::Rationals,
            Kind::Parametric => FieldClass::Functions,
            _ => FieldClass::Direct,
        }
    }

    pub const fn is_direct(self) -> bool {
        matches!(self, FieldClass::Direct)
    }
}

/// How many of the generators a known basis accounts for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Coverage {
    None,
    Some,
    All,
}

/// The structure of the generators.
#[derive(Clone, Debug, Default)]
pub(super) struct Shape {
    pub is_homogeneous: bool,
    /// Over GF(2), whether each variable has its field equation.
    pub is_boolean: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Situation<'a> {
    pub field: FieldClass,
    /// The characteristic, or `u64::MAX` for any that is larger.
    pub characteristic: u64,
    /// The order of the problem's ring.
    pub order: &'a Order,
    pub shape: Shape,
    pub known: Vec<(&'a Order, Coverage)>,
    pub config: &'a Config,
}

impl<'a> Situation<'a> {
    pub fn of<F: Field>(question: &Question, problem: &Problem<'a, F>, config: &'a Config) -> Self {
        let order = problem.ring.order();
        let coverage = |count| if count == problem.generators.len() { Coverage::All } else { Coverage::Some };
        let mut situation = Situation {
            field: FieldClass::of::<F>(),
            characteristic: u64::try_from(problem.ring.base().characteristic()).unwrap_or(u64::MAX),
            order,
            shape: Shape::default(),
            known: problem.known.iter().map(|known| (known.basis.ring.order(), coverage(known.generators))).collect(),
            config,
        };
        // Queries to a basis can be many and small, and must not pay for a look at all generators.
        let is_query = matches!(question, Question::NormalForms | Question::Membership);
        if !(is_query && situation.coverage(order) == Coverage::All) {
            situation.shape = Shape::of(problem);
        }
        situation
    }

    pub fn coverage(&self, order: &Order) -> Coverage {
        let has = |coverage| self.known.contains(&(order, coverage));
        [Coverage::All, Coverage::Some].into_iter().find(|&coverage| has(coverage)).unwrap_or(Coverage::None)
    }
}

impl Shape {
    fn of<F: Field>(problem: &Problem<F>) -> Self {
        Shape {
            is_homogeneous: problem.generators.iter().all(Polynomial::is_homogeneous),
            is_boolean: boolean::is_boolean(problem.ring, problem.generators),
        }
    }
}
