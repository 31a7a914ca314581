//! Monomial orders. The first variable is the largest in all of the built-in ones.

use std::cmp::{Ordering, Reverse};
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use num_bigint::BigInt;
use num_traits::Zero;

use super::factors::exponents_of;
use super::{Factor, total_degree};
use crate::base::arith::Rng;
use crate::base::error::{Error, Result};

/// A total order on monomials in which 1 is the least and which multiplication preserves.
///
/// [`Order::custom`] puts an implementation to use; `examples/custom_order.rs` shows one.
pub trait MonomialOrder: fmt::Debug + Send + Sync + 'static {
    /// Compares two exponent vectors, each with one entry for each variable of the ring.
    fn compare(&self, a: &[u32], b: &[u32]) -> Ordering;
}

/// A monomial order, chosen at run time. [`PolyRing::new`](crate::PolyRing::new) validates it.
///
/// ```
/// use escalier::{MonomialOrder, Order};
///
/// assert!(Order::lex().compare(&[1, 0], &[0, 5]).is_gt());
/// assert!(Order::grevlex().compare(&[1, 0], &[0, 5]).is_lt());
/// assert_eq!("elim:2".parse::<Order>()?, Order::elimination(2));
/// assert_eq!(Order::elimination(2).to_string(), "elim:2");
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Order(pub(super) Kind);

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) enum Kind {
    #[default]
    Grevlex,
    Grlex,
    Lex,
    Weighted(Vec<u32>),
    Block(usize, Box<Order>, Box<Order>),
    Matrix(Vec<Vec<i64>>),
    Custom(Custom),
    /// The order for the same variables followed by a homogenizing one: by weighted degree, then as without that
    /// variable. It has the weight 1, and so have all others if the list is empty.
    Homogenized(Vec<u32>, Box<Order>),
}

#[derive(Clone, Debug)]
pub(super) struct Custom(Arc<dyn MonomialOrder>);

impl PartialEq for Custom {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Custom {}

impl Order {
    /// Graded reverse lexicographic order, the default and usually the fastest.
    pub fn grevlex() -> Self {
        Order(Kind::Grevlex)
    }

    /// Total degree, with ties broken lexicographically.
    pub fn grlex() -> Self {
        Order(Kind::Grlex)
    }

    /// Lexicographic order.
    pub fn lex() -> Self {
        Order(Kind::Lex)
    }

    /// Weighted degree, with ties broken reverse lexicographically. Each variable needs a positive weight.
    pub fn weighted(weights: impl Into<Vec<u32>>) -> Self {
        Order(Kind::Weighted(weights.into()))
    }

    /// `first` on the first `count` variables, with ties broken by `rest` on the others. Nest it for more blocks.
    pub fn block(count: usize, first: Order, rest: Order) -> Self {
        Order(Kind::Block(count, Box::new(first), Box::new(rest)))
    }

    /// Grevlex on the first `count` variables, then grevlex on the rest.
    pub fn elimination(count: usize) -> Self {
        Self::block(count, Self::grevlex(), Self::grevlex())
    }

    /// Compares the products of each row with the exponents in turn.
    ///
    /// The columns must be independent, and the first nonzero entry of each must be positive.
    pub fn matrix(rows: impl IntoIterator<Item = impl Into<Vec<i64>>>) -> Self {
        Order(Kind::Matrix(rows.into_iter().map(Into::into).collect()))
    }

    /// An order of the user's own. It equals only its clones, and its axioms are checked on a sample of monomials.
    pub fn custom(order: impl MonomialOrder) -> Self {
        Order(Kind::Custom(Custom(Arc::new(order))))
    }

    /// The order for one more variable, the last, under which dehomogenizing a basis gives a basis for `self`.
    pub(crate) fn homogenized(&self) -> Self {
        match &self.0 {
            Kind::Grevlex => Self::grevlex(),
            Kind::Weighted(weights) => Self::weighted([weights, &[1][..]].concat()),
            _ => Order(Kind::Homogenized(Vec::new(), Box::new(self.clone()))),
        }
    }

    /// The same, for homogenizing under `weights`.
    pub(crate) fn homogenized_by(&self, weights: &[u32]) -> Self {
        if !matches!(self.0, Kind::Weighted(_)) && weights.iter().all(|&weight| weight == 1) {
            return self.homogenized();
        }
        Order(Kind::Homogenized([weights, &[1]].concat(), Box::new(self.clone())))
    }

    /// Whether [`restricted`](Self::restricted) applies.
    pub(crate) fn can_be_restricted(&self) -> bool {
        match &self.0 {
            Kind::Custom(_) | Kind::Homogenized(..) => false,
            Kind::Block(_, first, rest) => first.can_be_restricted() && rest.can_be_restricted(),
            _ => true,
        }
    }

    /// The order on the monomials in just these `variables`, which increase.
    pub(crate) fn restricted(&self, variables: &[usize]) -> Self {
        match &self.0 {
            Kind::Weighted(weights) => Self::weighted(variables.iter().map(|&v| weights[v]).collect::<Vec<_>>()),
            Kind::Matrix(rows) => {
                Self::matrix(rows.iter().map(|row| variables.iter().map(|&v| row[v]).collect::<Vec<_>>()))
            }
            Kind::Block(count, first, rest) => {
                let (front, back) = variables.split_at(variables.partition_point(|variable| variable < count));
                let back: Vec<usize> = back.iter().map(|variable| variable - count).collect();
                match (front.len(), back.len()) {
                    (0, _) => rest.restricted(&back),
                    (_, 0) => first.restricted(front),
                    (count, _) => Self::block(count, first.restricted(front), rest.restricted(&back)),
                }
            }
            _ => self.clone(),
        }
    }

    /// The weights of the [`degree`](Self::degree), unless they are all 1.
    fn weights(&self) -> Option<&[u32]> {
        match &self.0 {
            Kind::Weighted(weights) | Kind::Homogenized(weights, _) if !weights.is_empty() => Some(weights),
            _ => None,
        }
    }

    pub(crate) fn is_at_most(&self, a: &[u32], b: &[u32]) -> bool {
        self.compare(a, b).is_le()
    }

    /// Whether [`degree`](Self::degree) decides first.
    pub(crate) fn is_graded(&self) -> bool {
        matches!(self.0, Kind::Grevlex | Kind::Grlex | Kind::Weighted(_) | Kind::Homogenized(..))
    }

    /// Whether the total degree decides first.
    pub(crate) fn compares_total_degree(&self) -> bool {
        matches!(self.0, Kind::Grevlex | Kind::Grlex)
    }

    /// The degree by which pairs are selected: weighted under a weighted order, and otherwise total.
    pub(crate) fn degree(&self, monomial: &[u32]) -> u128 {
        match self.weights() {
            Some(weights) => weights.iter().zip(monomial).map(|(&w, &e)| u128::from(w) * u128::from(e)).sum(),
            None => total_degree(monomial).into(),
        }
    }

    /// The [`degree`](Self::degree) of a list of factors, in which this order's first variable has the number `first`.
    pub(super) fn degree_of_factors(&self, monomial: &[Factor], first: usize) -> u128 {
        let weigh =
            |&(variable, exponent): &Factor| u64::from(self.weight(variable as usize - first)) * u64::from(exponent);
        monomial.iter().map(weigh).map(u128::from).sum()
    }

    /// Compares lists of factors, where this is the order on `variables`. Only a custom order looks at all of those.
    pub(crate) fn compare_factors(&self, a: &[Factor], b: &[Factor], variables: Range<usize>) -> Ordering {
        let Range { start, end } = variables;
        let by_degree = || self.degree_of_factors(a, start).cmp(&self.degree_of_factors(b, start));
        let lex_key = |&(variable, exponent): &Factor| (Reverse(variable), exponent);
        let by_lex = || a.iter().map(lex_key).cmp(b.iter().map(lex_key));
        let cut = |monomial: &[Factor], at: usize| monomial.partition_point(|factor| (factor.0 as usize) < at);
        match &self.0 {
            Kind::Grevlex | Kind::Weighted(_) => by_degree().then_with(|| b.iter().rev().cmp(a.iter().rev())),
            Kind::Grlex => by_degree().then_with(by_lex),
            Kind::Lex => by_lex(),
            Kind::Block(count, first, rest) => {
                let middle = start + count;
                let a = a.split_at(cut(a, middle));
                let b = b.split_at(cut(b, middle));
                first.compare_factors(a.0, b.0, start..middle).then_with(|| rest.compare_factors(a.1, b.1, middle..end))
            }
            Kind::Matrix(rows) => {
                let weigh = |row: &[i64], monomial: &[Factor]| -> i128 {
                    monomial.iter().map(|&(v, e)| i128::from(row[v as usize - start]) * i128::from(e)).sum()
                };
                rows.iter().map(|row| weigh(row, a)).cmp(rows.iter().map(|row| weigh(row, b)))
            }
            Kind::Custom(custom) => custom.0.compare(&exponents_of(a, start..end), &exponents_of(b, start..end)),
            Kind::Homogenized(_, order) => {
                let last = end - 1;
                by_degree().then_with(|| order.compare_factors(&a[..cut(a, last)], &b[..cut(b, last)], start..last))
            }
        }
    }

    /// The [`degree`](Self::degree) of one variable.
    pub(crate) fn weight(&self, variable: usize) -> u32 {
        self.weights().map_or(1, |weights| weights[variable])
    }

    pub(crate) fn validate(&self, variables: usize) -> Result<()> {
        let require = |holds: bool, fault: String| if holds { Ok(()) } else { Err(Error::input(fault)) };
        match &self.0 {
            Kind::Grevlex | Kind::Grlex | Kind::Lex | Kind::Homogenized(..) => Ok(()),
            Kind::Weighted(weights) => require(
                weights.len() == variables && !weights.contains(&0),
                format!("a weighted order needs one positive weight for each of the {variables} variables"),
            ),
            Kind::Block(count, first, rest) => {
                require(
                    *count <= variables,
                    format!("the order has a block of {count} variables, out of {variables}"),
                )?;
                first.validate(*count)?;
                rest.validate(variables - count)
            }
            Kind::Matrix(rows) => {
                let fits = rows.iter().all(|row| row.len() == variables);
                require(fits, format!("each row of a matrix order needs {variables} entries"))?;
                let positive = |column: usize| rows.iter().map(|row| row[column]).find(|&entry| entry != 0) > Some(0);
                let fault = "the first nonzero entry in each column of a matrix order must be positive";
                require((0..variables).all(positive), fault.into())?;
                require(
                    has_independent_columns(rows, variables),
                    "the columns of a matrix order must be independent".into(),
                )
            }
            Kind::Custom(custom) => {
                require(passes_axioms(&*custom.0, variables), format!("{:?} is not a monomial order", custom.0))
            }
        }
    }
}

/// Fraction-free (Bareiss) elimination.
fn has_independent_columns(rows: &[Vec<i64>], columns: usize) -> bool {
    let mut rows: Vec<Vec<BigInt>> = rows.iter().map(|row| row.iter().map(|&entry| entry.into()).collect()).collect();
    let mut previous = BigInt::from(1);
    (0..columns).all(|column| {
        let Some(found) = rows.iter().position(|row| !row[column].is_zero()) else { return false };
        let pivot = rows.swap_remove(found);
        for row in rows.iter_mut().filter(|row| !row[column].is_zero() || pivot[column] != previous) {
            for later in column + 1..columns {
                row[later] = (&row[later] * &pivot[column] - &row[column] * &pivot[later]) / &previous;
            }
        }
        previous = pivot[column].clone();
        true
    })
}

fn passes_axioms(order: &dyn MonomialOrder, variables: usize) -> bool {
    let mut rng = Rng::new(0);
    let one = vec![0; variables];
    let unit = |variable: usize| (0..variables).map(|other| u32::from(other == variable)).collect::<Vec<_>>();
    let times = |a: &[u32], b: &[u32]| a.iter().zip(b).map(|(a, b)| a + b).collect::<Vec<_>>();
    (0..variables).all(|variable| order.compare(&unit(variable), &one).is_gt())
        && (0..200).all(|_| {
            let [a, b, c]: [Vec<u32>; 3] = std::array::from_fn(|_| one.iter().map(|_| rng.below(3) as u32).collect());
            let sign = order.compare(&a, &b);
            sign.is_eq() == (a == b)
                && order.compare(&b, &a) == sign.reverse()
                && order.compare(&times(&a, &c), &times(&b, &c)) == sign
                && (order.compare(&b, &c) != sign || order.compare(&a, &c) == sign)
        })
}

impl MonomialOrder for Order {
    fn compare(&self, a: &[u32], b: &[u32]) -> Ordering {
        let by_degree = || self.degree(a).cmp(&self.degree(b));
        match &self.0 {
            Kind::Grevlex | Kind::Weighted(_) => by_degree().then_with(|| b.iter().rev().cmp(a.iter().rev())),
            Kind::Grlex => by_degree().then_with(|| a.cmp(b)),
            Kind::Lex => a.cmp(b),
            Kind::Block(count, first, rest) => {
                let a = a.split_at(a.len().min(*count));
                let b = b.split_at(b.len().min(*count));
                first.compare(a.0, b.0).then_with(|| rest.compare(a.1, b.1))
            }
            Kind::Matrix(rows) => {
                let term = |(&w, (&a, &b)): (&i64, (&u32, &u32))| i128::from(w) * (i128::from(a) - i128::from(b));
                let difference = |row: &Vec<i64>| row.iter().zip(a.iter().zip(b)).map(term).sum::<i128>();
                rows.iter().map(difference).find(|&sum| sum != 0).unwrap_or(0).cmp(&0)
            }
            Kind::Custom(custom) => custom.0.compare(a, b),
            Kind::Homogenized(_, order) => {
                by_degree().then_with(|| order.compare(&a[..a.len() - 1], &b[..b.len() - 1]))
            }
        }
    }
}

/// Writes `grevlex`, `grlex`, `lex`, `elim:K`, `weights:W1,W2,…` or `blocks:K1,K2,…`, which
/// [`FromStr`](std::str::FromStr) reads back. Any other order is written as the call that makes it, such as
/// `block(1, lex, grevlex)`.
impl fmt::Display for Order {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = match &self.0 {
            Kind::Grevlex => "grevlex".to_owned(),
            Kind::Grlex => "grlex".to_owned(),
            Kind::Lex => "lex".to_owned(),
            Kind::Weighted(weights) => format!("weights:{}", with_commas(weights)),
            Kind::Block(count, first, rest) => match self.sizes_of_grevlex_blocks().as_deref() {
                Some([_]) => format!("elim:{count}"),
                Some(sizes) if !sizes.contains(&0) => format!("blocks:{}", with_commas(sizes)),
                _ => format!("block({count}, {first}, {rest})"),
            },
            Kind::Matrix(rows) => format!("matrix({rows:?})"),
            Kind::Custom(custom) => format!("custom({:?})", custom.0),
            Kind::Homogenized(_, order) => format!("homogenized({order})"),
        };
        f.pad(&text)
    }
}

impl fmt::Debug for Order {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Reads `grevlex`, `grlex`, `lex`, `elim:K`, `weights:W1,W2,…` or `blocks:K1,K2,…`.
///
/// The last is grevlex on each of a row of blocks of these sizes. Variables that are left over form one more block.
impl std::str::FromStr for Order {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let unknown = || {
            let known = "grevlex, grlex, lex, elim:K, weights:W1,W2,... or blocks:K1,K2,...";
            Error::input(format!("unknown order `{name}`: use {known}"))
        };
        match name.split_once(':') {
            None if name == "grevlex" => Ok(Self::grevlex()),
            None if name == "grlex" => Ok(Self::grlex()),
            None if name == "lex" => Ok(Self::lex()),
            Some(("elim", count)) => count.parse().map(Self::elimination).map_err(|_| unknown()),
            Some(("weights", list)) => Ok(Self::weighted(positive_numbers(list, "a weight")?)),
            Some(("blocks", list)) => Self::grevlex_blocks(&positive_numbers(list, "the size of a block")?),
            _ => Err(unknown()),
        }
    }
}

impl Order {
    /// Grevlex on blocks of these sizes, and then on the variables that are left.
    fn grevlex_blocks(sizes: &[u32]) -> Result<Self> {
        /// Each block is a level of recursion.
        const MOST_BLOCKS: usize = 1000;
        if sizes.len() > MOST_BLOCKS {
            return Err(Error::input(format!("an order may list at most {MOST_BLOCKS} blocks")));
        }
        Ok(sizes.iter().rfold(Self::grevlex(), |rest, &size| Self::block(size as usize, Self::grevlex(), rest)))
    }

    /// The sizes from which [`grevlex_blocks`](Self::grevlex_blocks) makes this order, if it does.
    fn sizes_of_grevlex_blocks(&self) -> Option<Vec<usize>> {
        let mut sizes = Vec::new();
        let mut order = self;
        loop {
            match &order.0 {
                Kind::Grevlex => return Some(sizes),
                Kind::Block(size, first, rest) if first.0 == Kind::Grevlex => {
                    sizes.push(*size);
                    order = rest;
                }
                _ => return None,
            }
        }
    }
}

fn with_commas(numbers: &[impl ToString]) -> String {
    numbers.iter().map(ToString::to_string).collect::<Vec<_>>().join(",")
}

/// Reads a list with commas. `what` names an entry in the message.
fn positive_numbers(list: &str, what: &str) -> Result<Vec<u32>> {
    let number = |entry: &str| match entry.trim().parse() {
        Ok(number) if number > 0 => Ok(number),
        _ => Err(Error::input(format!("{what} must be a whole number from 1 to {}, not `{entry}`", u32::MAX))),
    };
    list.split(',').map(number).collect()
}
