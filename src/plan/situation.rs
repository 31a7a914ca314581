//! All that the rules may look at. It holds no polynomials, and takes about linear time to find.

use super::problem::Simplified;
use super::{Problem, Question};
use crate::algebra::monomial::Order;
use crate::algebra::poly::Polynomial;
use crate::algebra::ring::Field;
use crate::algebra::tuned::{Kind, Tuned};
use crate::base::config::{Config, Engine};
use crate::engine::{boolean, sparse};
use crate::plan::structure::{self, Supports, Triangular};

/// Longer input is dense, and a copy of its monomials would be a burden.
const MOST_TERMS: usize = 4_000_000;
/// The work on a line of points is quadratic in the degree of a parameter, so higher ones are left to exact arithmetic.
const MOST_DEGREE: u64 = 1000;

/// How a field is best computed in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum FieldClass {
    /// Matrices are reduced in the field itself.
    Direct,
    /// Matrices are reduced modulo primes.
    Rationals,
    /// Rational functions, in which matrices would take a gcd in every step.
    Functions,
    /// A number field, whose fractions swell as those of Q do.
    Algebraic,
}

impl FieldClass {
    fn of<F: Field>(field: &F) -> Self {
        match field.tuned().kind() {
            Kind::Rational => FieldClass::Rationals,
            Kind::Parametric => FieldClass::Functions,
            Kind::Algebraic => FieldClass::Algebraic,
            _ => FieldClass::Direct,
        }
    }

    pub const fn is_direct(self) -> bool {
        matches!(self, FieldClass::Direct)
    }
}

/// Whether there are parameters, and the input has degrees in them that interpolation can reach.
pub(super) fn suits_points<F: Field>(problem: &Problem<F>) -> bool {
    let field = problem.ring.base();
    let is_in_reach =
        |f: &Polynomial<F>| f.coefficients().iter().all(|a| field.tuned().degree_in_parameters(a) <= MOST_DEGREE);
    match FieldClass::of(field) {
        FieldClass::Algebraic => true,
        FieldClass::Functions => {
            !field.indeterminates().is_empty() && problem.generators.iter().chain(problem.targets).all(is_in_reach)
        }
        FieldClass::Direct | FieldClass::Rationals => false,
    }
}

/// How many of the generators a known basis accounts for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Coverage {
    None,
    Some,
    All,
}

/// The structure of the nonzero generators. Leads are those under the ring's order.
#[derive(Clone, Debug)]
pub(super) struct Shape {
    pub generators: usize,
    pub terms: usize,
    /// The most terms that a generator has.
    pub longest: usize,
    /// The bits of the longest coefficient, over Q.
    pub height: usize,
    /// How many variables occur, and how many more the ring has.
    pub variables: usize,
    pub unused_variables: usize,
    /// Into how many parts the system falls that share no variable.
    pub blocks: usize,
    /// The size of a set of generators with coprime leads.
    pub coprime_leads: usize,
    pub linear_leads: usize,
    pub has_harmless_definition: bool,
    /// Weights under which all generators are homogeneous, if they are not so under the ring's own.
    pub grading: Option<Vec<u32>>,
    /// Left out where no rule looks at it.
    pub triangular: Option<Triangular>,
}

#[derive(Clone, Debug)]
pub(super) struct Situation<'a> {
    pub field: FieldClass,
    /// The characteristic, or `u64::MAX` for any that is larger.
    pub characteristic: u64,
    /// Whether the field is finite, and larger than its prime field.
    pub is_extension: bool,
    /// Whether the coefficients depend on something, and can be found from their values.
    pub suits_points: bool,
    /// The order of the problem's ring.
    pub order: &'a Order,
    pub is_homogeneous: bool,
    /// Over GF(2), whether each variable has its field equation.
    pub is_boolean: bool,
    /// `None` where the plain route is taken whatever the input: under a named engine or a degree limit, for instance.
    pub shape: Option<Shape>,
    pub known: Vec<(&'a Order, Coverage)>,
    /// How many of the first variables the question eliminates.
    pub eliminated: usize,
    pub simplified: Simplified,
    pub config: &'a Config,
}

impl<'a> Situation<'a> {
    pub fn of<F: Field>(question: &Question, problem: &Problem<'a, F>, config: &'a Config) -> Self {
        let Problem { ring, generators, .. } = *problem;
        let coverage = |count| if count == generators.len() { Coverage::All } else { Coverage::Some };
        let mut situation = Situation {
            field: FieldClass::of(ring.base()),
            characteristic: u64::try_from(ring.base().characteristic()).unwrap_or(u64::MAX),
            is_extension: ring.base().tuned().degree_over_prime_field() > 1,
            suits_points: suits_points(problem),
            order: ring.order(),
            is_homogeneous: false,
            is_boolean: false,
            shape: None,
            known: problem.known.iter().map(|known| (known.basis.ring.order(), coverage(known.generators))).collect(),
            eliminated: if let Question::Eliminant(count) = question { *count } else { 0 },
            simplified: problem.simplified,
            config,
        };
        // Queries to a basis can be many and small, and must not pay for a look at all generators.
        let is_elsewhere = matches!(question, Question::Basis(order) if order != ring.order());
        if is_elsewhere || situation.has_basis_for(question) {
            return situation;
        }
        situation.is_homogeneous = generators.iter().all(Polynomial::is_homogeneous);
        situation.is_boolean = boolean::is_boolean(ring, generators);
        if sparse::serves(ring.base())
            && config.engine == Engine::Auto
            && config.max_degree.is_none()
            && generators.iter().map(Polynomial::len).sum::<usize>() <= MOST_TERMS
        {
            let bytes = generators.iter().flat_map(Polynomial::coefficients).map(|c| ring.base().heap_size(c));
            let height = 8 * bytes.max().unwrap_or(0);
            situation.shape = Some(Shape::of(&Supports::of(ring.arity(), generators), height, question, &situation));
        }
        situation
    }

    pub fn coverage(&self, order: &Order) -> Coverage {
        let has = |coverage| self.known.contains(&(order, coverage));
        [Coverage::All, Coverage::Some].into_iter().find(|&coverage| has(coverage)).unwrap_or(Coverage::None)
    }

    /// Whether a basis at hand settles `question`.
    pub fn has_basis_for(&self, question: &Question) -> bool {
        let has_own = self.coverage(self.order) == Coverage::All;
        let has_grevlex = self.coverage(&Order::grevlex()) == Coverage::All;
        match question {
            Question::Basis(_) | Question::Eliminant(_) | Question::NormalForms => has_own,
            Question::Leads | Question::Membership => has_own || has_grevlex,
            Question::GradedLeads => has_grevlex || (has_own && self.order.compares_total_degree()),
            Question::Points | Question::Parametrization => false,
        }
    }
}

impl Shape {
    fn of(supports: &Supports, height: usize, question: &Question, situation: &Situation) -> Self {
        let variables = supports.used_variables();
        let wants_basis = matches!(question, Question::Basis(_) | Question::Eliminant(_));
        let wants_grading = wants_basis && !situation.is_homogeneous;
        Shape {
            generators: supports.len(),
            terms: supports.terms(),
            longest: supports.longest(),
            height,
            variables,
            unused_variables: supports.arity - variables,
            blocks: structure::blocks(supports).len(),
            coprime_leads: supports.coprime_leads().into_iter().filter(|&is_coprime| is_coprime).count(),
            linear_leads: supports.linear_leads(),
            has_harmless_definition: structure::has_harmless_definition(supports),
            grading: if wants_grading { structure::positive_grading(supports) } else { None },
            triangular: (!wants_basis || !situation.order.is_graded()).then(|| Triangular::of(supports)),
        }
    }

    /// Whether the generators are a Gröbner basis by Buchberger's first criterion.
    pub fn is_basis(&self) -> bool {
        self.coprime_leads == self.generators
    }

    pub fn is_binomial(&self) -> bool {
        self.longest <= 2
    }
}
