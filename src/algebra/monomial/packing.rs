//! Monomials packed into words, so that products, divisibility and comparison work on many exponents at once.
//!
//! A packed monomial is a run of equal-width fields, the most significant first. Each holds an exponent or a weighted
//! degree, in the sequence in which the order looks at them. The top bit of every field is zero, so that no carry or
//! borrow crosses into the next. A result that breaks this is reported as an overflow, and [`Packing::widening`]
//! starts again with wider fields.

use std::cmp::Ordering;
use std::ops::Range;

use smallvec::{SmallVec, smallvec};

use super::order::{Kind, MonomialOrder, Order};
use super::{MonomialList, MonomialView};
use crate::base::error::{Error, Result};

/// One packed monomial, owned.
pub(crate) type Packed = SmallVec<[u64; 8]>;

/// Evaluates `$body` with the constant `$n` set to `$words` if that is small, and to 0 otherwise, so that hot loops
/// over the words of a monomial unroll.
macro_rules! by_length {
    ($words:expr, $n:ident => $body:expr) => {
        match $words {
            1 => {
                const $n: usize = 1;
                $body
            }
            2 => {
                const $n: usize = 2;
                $body
            }
            3 => {
                const $n: usize = 3;
                $body
            }
            4 => {
                const $n: usize = 4;
                $body
            }
            _ => {
                const $n: usize = 0;
                $body
            }
        }
    };
}
pub(crate) use by_length;

#[derive(Clone, Copy, Debug)]
struct Place {
    word: u32,
    shift: u32,
}

/// What one field holds.
enum Content {
    Exponent { variable: usize, reversed: bool },
    Degree(Vec<(usize, u32)>),
}

/// The layout of packed monomials for one order and one set of variables.
#[derive(Clone, Debug)]
pub(crate) struct Packing {
    order: Order,
    variables: usize,
    bits: u32,
    /// The lowest `bits` bits.
    field: u64,
    /// The top bit of every field.
    guard: u64,
    /// The variables that have a field, with its place.
    exponents: Vec<(usize, Place)>,
    /// For each variable that has a field, its place.
    place_of: Vec<Place>,
    /// Each degree field, with the places and weights of its terms.
    degrees: Vec<(Place, Vec<(Place, u32)>)>,
    /// For each word: the fields in which a larger value means a smaller monomial.
    flip: Vec<u64>,
    /// For each word: the exponent fields.
    exponent_mask: Vec<u64>,
    /// For each word: the bits that a valid monomial leaves clear.
    forbidden: Vec<u64>,
    /// Whether the only degree field is the first, and holds the sum of all exponents.
    is_plainly_graded: bool,
    /// Whether comparing the words compares the monomials. Matrix and custom orders must unpack.
    wordwise: bool,
}

/// Lists the fields of `order` on the used ones of `variables`; false if they do not decide the order.
fn lay_out(order: &Order, variables: Range<usize>, used: &[bool], fields: &mut Vec<Content>) -> bool {
    let present = || variables.clone().filter(|&variable| used[variable]);
    let exponent = |reversed| move |variable| Content::Exponent { variable, reversed };
    if order.is_graded() {
        let weight = |variable| order.weight(variable - variables.start);
        fields.push(Content::Degree(present().map(|variable| (variable, weight(variable))).collect()));
    }
    match &order.0 {
        Kind::Grevlex | Kind::Weighted(_) => fields.extend(present().rev().map(exponent(true))),
        Kind::Grlex | Kind::Lex | Kind::Matrix(_) | Kind::Custom(_) => fields.extend(present().map(exponent(false))),
        Kind::Block(count, first, rest) => {
            let middle = variables.start + count;
            return lay_out(first, variables.start..middle, used, fields)
                & lay_out(rest, middle..variables.end, used, fields);
        }
        Kind::Homogenized(_, inner) => {
            let last = variables.end - 1;
            return lay_out(inner, variables.start..last, used, fields)
                & lay_out(&Order::lex(), last..last + 1, used, fields);
        }
    }
    !matches!(order.0, Kind::Matrix(_) | Kind::Custom(_))
}

impl Packing {
    /// Runs `job` with ever wider fields until it does not overflow. Only the `used` variables take room.
    pub fn widening<T>(order: &Order, used: &[bool], mut job: impl FnMut(&Packing) -> Result<T>) -> Result<T> {
        // With one call, the job's code is there only once.
        let mut bits = 8;
        loop {
            match job(&Packing::new(order, used, bits)) {
                Err(error) if error.is_overflow() && bits < 64 => bits *= 2,
                outcome => return outcome,
            }
        }
    }

    /// How many variables the ring has, used or not.
    pub fn variables(&self) -> usize {
        self.variables
    }

    pub fn new(order: &Order, used: &[bool], bits: u32) -> Self {
        let mut fields = Vec::with_capacity(used.len() + 2);
        let wordwise = lay_out(order, 0..used.len(), used, &mut fields);
        let per_word = (64 / bits) as usize;
        let field = u64::MAX >> (64 - bits);
        let words = fields.len().div_ceil(per_word).max(1);
        let guard = (u64::MAX / field) << (bits - 1);
        let place = |index: usize| Place {
            word: (index / per_word) as u32,
            shift: 64 - bits * (1 + (index % per_word) as u32),
        };
        let (mut flip, mut exponent_mask, mut forbidden) = (vec![0; words], vec![0; words], vec![guard; words]);
        let (mut exponents, mut place_of) = (Vec::with_capacity(used.len()), vec![place(0); used.len()]);
        for (index, content) in fields.iter().enumerate() {
            if let &Content::Exponent { variable, reversed } = content {
                let at = place(index);
                exponents.push((variable, at));
                place_of[variable] = at;
                exponent_mask[at.word as usize] |= field << at.shift;
                flip[at.word as usize] |= if reversed { field << at.shift } else { 0 };
                forbidden[at.word as usize] |= if bits == 64 { !u64::from(u32::MAX) } else { 0 };
            }
        }
        let degrees = fields.iter().enumerate().filter_map(|(index, content)| match content {
            Content::Degree(terms) => Some((place(index), terms.iter().map(|&(v, w)| (place_of[v], w)).collect())),
            Content::Exponent { .. } => None,
        });
        let order = order.clone();
        let variables = used.len();
        let degrees: Vec<(Place, Vec<(Place, u32)>)> = degrees.collect();
        let is_plain_sum = |terms: &[(Place, u32)]| terms.iter().filter(|term| term.1 == 1).count() == exponents.len();
        let is_plainly_graded = order.is_graded() && degrees.len() == 1 && is_plain_sum(&degrees[0].1);
        Packing {
            order,
            variables,
            bits,
            field,
            guard,
            exponents,
            place_of,
            degrees,
            flip,
            exponent_mask,
            forbidden,
            is_plainly_graded,
            wordwise,
        }
    }

    pub fn order(&self) -> &Order {
        &self.order
    }

    /// The length of a packed monomial.
    #[inline]
    pub fn words(&self) -> usize {
        self.flip.len()
    }

    /// How many variables have a field.
    pub fn packed_variables(&self) -> usize {
        self.exponents.len()
    }

    pub fn one(&self) -> Packed {
        smallvec![0; self.words()]
    }

    #[inline]
    fn get(&self, monomial: &[u64], at: Place) -> u64 {
        monomial[at.word as usize] >> at.shift & self.field
    }

    /// The exponents of the variables that have a field, in the order of the fields.
    #[inline]
    pub fn exponents(&self, monomial: &[u64]) -> impl Iterator<Item = u32> {
        self.exponents.iter().map(move |&(_, at)| self.get(monomial, at) as u32)
    }

    /// Appends the packed form of `exponents`, which must be zero at the unused variables.
    pub fn pack(&self, exponents: &[u32], out: &mut Vec<u64>) -> Result<()> {
        let start = out.len();
        out.resize(start + self.words(), 0);
        for &(variable, at) in &self.exponents {
            if u64::from(exponents[variable]) > self.field >> 1 {
                return Err(Error::overflow());
            }
            out[start + at.word as usize] |= u64::from(exponents[variable]) << at.shift;
        }
        self.fill_degrees(&mut out[start..])
    }

    /// [`pack`](Self::pack) for a monomial of either form.
    #[inline]
    pub fn pack_view(&self, monomial: MonomialView, out: &mut Vec<u64>) -> Result<()> {
        let factors = match monomial {
            MonomialView::Dense(exponents) => return self.pack(exponents, out),
            MonomialView::Sparse(factors) => factors,
        };
        let start = out.len();
        out.resize(start + self.words(), 0);
        for &(variable, exponent) in factors {
            if u64::from(exponent) > self.field >> 1 {
                return Err(Error::overflow());
            }
            let at = self.place_of[variable as usize];
            out[start + at.word as usize] |= u64::from(exponent) << at.shift;
        }
        self.fill_degrees(&mut out[start..])
    }

    /// Appends `monomial` to a list of the ring's monomials.
    pub fn unpack_onto(&self, monomial: &[u64], list: &mut MonomialList) {
        list.push_factors(
            self.exponents.iter().map(|&(variable, at)| (variable as u32, self.get(monomial, at) as u32)),
        );
    }

    /// The product of some variables, which are numbered as [`exponents`](Self::exponents) lists them.
    pub fn product_of_fields(&self, fields: impl Iterator<Item = usize>) -> Result<Packed> {
        let mut monomial = self.one();
        fields.map(|field| self.exponents[field].1).for_each(|at| monomial[at.word as usize] += 1 << at.shift);
        self.fill_degrees(&mut monomial).map(|()| monomial)
    }

    /// Appends one exponent for each variable of the ring.
    pub fn unpack(&self, monomial: &[u64], out: &mut Vec<u32>) {
        let start = out.len();
        out.resize(start + self.variables, 0);
        self.unpack_into(monomial, &mut out[start..]);
    }

    fn unpack_into(&self, monomial: &[u64], out: &mut [u32]) {
        for &(variable, at) in &self.exponents {
            out[variable] = self.get(monomial, at) as u32;
        }
    }

    fn fill_degrees(&self, monomial: &mut [u64]) -> Result<()> {
        for (at, terms) in &self.degrees {
            let add = |sum: u64, &(term, w): &(Place, u32)| sum.saturating_add(self.get(monomial, term) * u64::from(w));
            let degree = if self.is_plainly_graded { self.exponent_sum(monomial) } else { terms.iter().fold(0, add) };
            if degree > self.field >> 1 {
                return Err(Error::overflow());
            }
            monomial[at.word as usize] |= degree << at.shift;
        }
        Ok(())
    }

    /// The degree in the sense of [`Order::degree`].
    #[inline]
    pub fn degree(&self, monomial: &[u64]) -> u64 {
        if self.order.is_graded() { monomial[0] >> (64 - self.bits) } else { self.exponent_sum(monomial) }
    }

    /// How many of `monomials`, which lie end to end by decreasing degree, have at least this degree.
    pub fn count_from_degree(&self, monomials: &[u64], degree: u64) -> usize {
        let words = self.words();
        let mut low = 0;
        let mut high = monomials.len() / words;
        while low < high {
            let middle = low.midpoint(high);
            if self.degree(&monomials[middle * words..][..words]) >= degree {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        low
    }

    /// For each word, its exponent fields, if the fields are bytes.
    pub fn exponent_bytes(&self) -> Option<&[u64]> {
        (self.bits == 8).then_some(&self.exponent_mask)
    }

    /// The sum of the exponent fields.
    #[inline]
    pub fn exponent_sum(&self, monomial: &[u64]) -> u64 {
        let sum = |(&word, &mask): (&u64, &u64)| {
            let word = word & mask;
            let halves = |word: u64, mask: u64, shift: u32| (word & mask) + (word >> shift & mask);
            match self.bits {
                8 => halves(word, 0x00ff_00ff_00ff_00ff, 8).wrapping_mul(0x0001_0001_0001_0001) >> 48,
                16 => halves(halves(word, 0x0000_ffff_0000_ffff, 16), 0xffff_ffff, 32),
                32 => halves(word, 0xffff_ffff, 32),
                _ => word,
            }
        };
        monomial.iter().zip(&self.exponent_mask).map(sum).sum()
    }

    /// Fails if `monomial`, a word-by-word sum of two valid monomials or the union of such sums, overflowed.
    #[inline]
    pub fn validate(&self, monomial: &[u64]) -> Result<()> {
        let stray = monomial.iter().zip(&self.forbidden).fold(0, |stray, (word, mask)| stray | word & mask);
        if stray == 0 { Ok(()) } else { Err(Error::overflow()) }
    }

    #[inline]
    pub fn multiply(&self, a: &[u64], b: &[u64], product: &mut [u64]) -> Result<()> {
        for ((product, a), b) in product.iter_mut().zip(a).zip(b) {
            *product = a + b;
        }
        self.validate(product)
    }

    /// `a / b`, where `b` divides `a`.
    #[inline]
    pub fn divide(&self, a: &[u64], b: &[u64], quotient: &mut [u64]) {
        for ((quotient, a), b) in quotient.iter_mut().zip(a).zip(b) {
            *quotient = a - b;
        }
    }

    #[inline]
    pub fn divides(&self, a: &[u64], b: &[u64]) -> bool {
        a.iter().zip(b).all(|(a, b)| ((b | self.guard) - a) & self.guard == self.guard)
    }

    /// The exponent fields of `a / gcd(a, b)` in the word at `index`, given that word of each.
    #[inline]
    pub fn excess(&self, index: usize, a: u64, b: u64) -> u64 {
        let difference = (a | self.guard) - b;
        let larger = difference & self.guard;
        difference & (larger - (larger >> (self.bits - 1))) & self.exponent_mask[index]
    }

    pub fn without_degree(&self, monomial: &[u64]) -> Packed {
        monomial.iter().zip(&self.exponent_mask).map(|(word, mask)| word & mask).collect()
    }

    /// The top bit of each field in which the word `a` is larger than `b`.
    #[inline]
    pub fn exceeds(&self, a: u64, b: u64) -> u64 {
        !((b | self.guard) - a) & self.guard
    }

    /// The top bit of each nonzero field of `word`.
    #[inline]
    pub fn support(&self, word: u64) -> u64 {
        (word + !self.guard) & self.guard
    }

    /// Folds the [`support`](Self::support) of every word into one: a divisor's bits are among its multiple's.
    #[inline]
    pub fn support_mask(&self, monomial: &[u64]) -> u64 {
        monomial.iter().fold(0, |mask: u64, &word| mask.rotate_left(1) | self.support(word))
    }

    /// The same for the exponents alone.
    #[inline]
    pub fn variable_mask(&self, monomial: &[u64]) -> u64 {
        let supports = monomial.iter().zip(&self.exponent_mask).map(|(word, mask)| self.support(word & mask));
        supports.fold(0, |mask: u64, support| mask.rotate_left(1) | support)
    }

    /// Whether each field has a bit of its own in those masks.
    pub fn has_exact_masks(&self) -> bool {
        self.words() <= self.bits as usize
    }

    pub fn lcm(&self, a: &[u64], b: &[u64], lcm: &mut [u64]) -> Result<()> {
        for (index, lcm) in lcm.iter_mut().enumerate() {
            *lcm = (b[index] & self.exponent_mask[index]) + self.excess(index, a[index], b[index]);
        }
        self.fill_degrees(lcm)
    }

    /// Whether `lcm(a, b)` is `multiple`, which both divide.
    #[inline]
    pub fn lcm_is(&self, a: &[u64], b: &[u64], multiple: &[u64]) -> bool {
        (0..self.words())
            .all(|i| self.support(multiple[i] - a[i]) & self.support(multiple[i] - b[i]) & self.exponent_mask[i] == 0)
    }

    #[inline]
    pub fn coprime(&self, a: &[u64], b: &[u64]) -> bool {
        (0..self.words()).all(|i| self.support(a[i]) & self.support(b[i]) & self.exponent_mask[i] == 0)
    }

    /// Two words that order monomials as [`compare`](Self::compare) does wherever two of them differ in these.
    #[inline]
    pub fn sort_key(&self, monomial: &[u64]) -> [u64; 2] {
        [0, 1].map(|index| monomial.get(index).filter(|_| self.wordwise).map_or(0, |word| word ^ self.flip[index]))
    }

    /// The bits of a field, and for each word those in which a larger value means a smaller monomial. `None` unless
    /// comparing the words compares the monomials.
    pub(super) fn comparison(&self) -> Option<(u32, &[u64])> {
        self.wordwise.then_some((self.bits, &self.flip))
    }

    #[inline]
    pub fn compare(&self, a: &[u64], b: &[u64]) -> Ordering {
        if !self.wordwise {
            return self.compare_unpacked(a, b);
        }
        for ((a, b), flip) in a.iter().zip(b).zip(&self.flip) {
            if a != b {
                return (a ^ flip).cmp(&(b ^ flip));
            }
        }
        Ordering::Equal
    }

    /// Compares two products, which the spare bit of each field has room for.
    #[inline]
    pub fn compare_products(&self, a: [&[u64]; 2], b: [&[u64]; 2]) -> Ordering {
        let [a, b] = [a, b].map(|[left, right]| left.iter().zip(right).map(|(left, right)| left + right));
        if !self.wordwise {
            return self.compare_unpacked(&a.collect::<Packed>(), &b.collect::<Packed>());
        }
        a.zip(b)
            .zip(&self.flip)
            .find(|((a, b), _)| a != b)
            .map_or(Ordering::Equal, |((a, b), flip)| (a ^ flip).cmp(&(b ^ flip)))
    }

    #[inline(never)]
    fn compare_unpacked(&self, a: &[u64], b: &[u64]) -> Ordering {
        let mut both: SmallVec<[u32; 64]> = smallvec![0; 2 * self.variables];
        let (left, right) = both.split_at_mut(self.variables);
        self.unpack_into(a, left);
        self.unpack_into(b, right);
        self.order.compare(left, right)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::monomial::divides;
    use crate::base::arith::Rng;

    #[test]
    fn packed_operations_equal_the_plain_ones() {
        let block = Order::block(3, Order::grlex(), Order::elimination(4));
        let matrix = Order::matrix((0..10).map(|i| (0..10).map(|j| i64::from(j >= i)).collect::<Vec<_>>()));
        let weighted = Order::weighted([1, 2, 3, 1, 1, 2, 1, 1, 1, 4]);
        let homogenized = Order::elimination(2).homogenized();
        let mut rng = Rng::new(1);
        let used: Vec<bool> = (0..10).map(|variable| variable != 5).collect();
        for order in [Order::grevlex(), Order::grlex(), Order::lex(), block, matrix, weighted, homogenized] {
            for bits in [8, 16, 32, 64] {
                let packing = Packing::new(&order, &used, bits);
                let pack = |exponents: &[u32]| {
                    let mut words = Vec::new();
                    packing.pack(exponents, &mut words).unwrap();
                    words
                };
                for _ in 0..300 {
                    let mut draw =
                        || used.iter().map(|&used| u32::from(used) * rng.below(4).saturating_sub(1) as u32).collect();
                    let (a, b): (Vec<u32>, Vec<u32>) = (draw(), draw());
                    let lcm: Vec<u32> = a.iter().zip(&b).map(|(a, b)| *a.max(b)).collect();
                    let pa = pack(&a);
                    let pb = pack(&b);
                    let mut out = packing.one();
                    assert_eq!(packing.compare(&pa, &pb), order.compare(&a, &b));
                    assert_eq!(packing.divides(&pa, &pb), divides(&a, &b));
                    assert_eq!(packing.coprime(&pa, &pb), a.iter().zip(&b).all(|(a, b)| a * b == 0));
                    assert_eq!(u128::from(packing.degree(&pa)), order.degree(&a));
                    packing.lcm(&pa, &pb, &mut out).unwrap();
                    assert_eq!(out[..], pack(&lcm));
                    assert!(packing.lcm_is(&pa, &pb, &out));
                }
            }
        }
    }

    #[test]
    fn overflow_widens_until_the_limit() {
        let square = |exponent: u32| {
            Packing::widening(&Order::grevlex(), &[true], |packing| {
                let mut words = Vec::new();
                let mut product = packing.one();
                let mut out = Vec::new();
                packing.pack(&[exponent], &mut words)?;
                packing.multiply(&words, &words, &mut product)?;
                packing.unpack(&product, &mut out);
                Ok(out[0])
            })
        };
        for exponent in [63, 64, 1 << 14, 1 << 30, u32::MAX / 2] {
            assert_eq!(square(exponent), Ok(2 * exponent));
        }
        assert_eq!(square(1 << 31), Err(Error::overflow()));
    }
}
