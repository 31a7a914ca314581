//! A field of one's own: GF(2^8) as in AES, and a basis over it from both engines.
//!
//! `GaloisField` has this field built in, and is far faster.

use std::fmt;

use escalier::{BigInt, BigUint, Config, Engine, Field, Ideal, Order, PolyRing, Ring};

/// GF(2)[a] modulo a^8 + a^4 + a^3 + a + 1. Bit i of an element is its coefficient of a^i.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Gf256;

impl Ring for Gf256 {
    type Elem = u8;

    fn zero(&self) -> u8 {
        0
    }

    fn one(&self) -> u8 {
        1
    }

    fn integer(&self, n: &BigInt) -> u8 {
        n.bit(0).into()
    }

    fn add(&self, a: &u8, b: &u8) -> u8 {
        a ^ b
    }

    fn neg(&self, a: &u8) -> u8 {
        *a
    }

    fn mul(&self, a: &u8, b: &u8) -> u8 {
        let shift = |x: u8| (x << 1) ^ ((x >> 7) * 0x1b);
        (0..8).rev().fold(0, |product, bit| shift(product) ^ (a * (b >> bit & 1)))
    }

    /// The units form a group of order 255, so the inverse is the 254th power: a^2 a^4 ... a^128.
    fn inv(&self, a: &u8) -> Option<u8> {
        let squares = std::iter::successors(Some(*a), |x| Some(self.mul(x, x)));
        (*a != 0).then(|| squares.skip(1).take(7).fold(1, |product, square| self.mul(&product, &square)))
    }

    fn characteristic(&self) -> BigUint {
        2u8.into()
    }

    fn write(&self, a: &u8, out: &mut dyn fmt::Write) -> fmt::Result {
        let power = |bit| match bit {
            0 => "1".to_owned(),
            1 => "a".to_owned(),
            _ => format!("a^{bit}"),
        };
        let powers: Vec<String> = (0..8).rev().filter(|bit| a >> bit & 1 == 1).map(power).collect();
        if powers.is_empty() { out.write_char('0') } else { out.write_str(&powers.join("+")) }
    }

    /// Lets the parser read `a` as a coefficient.
    fn symbol(&self, name: &str) -> Option<u8> {
        (name == "a").then_some(2)
    }
}

/// These two are optional. They let polynomials be factored, and solutions be listed.
impl Field for Gf256 {
    fn finite_generator(&self) -> Option<u8> {
        Some(2)
    }

    fn finite_coordinates(&self, a: &u8) -> Vec<u64> {
        (0..8).map(|bit| u64::from(a >> bit & 1)).collect()
    }
}

fn main() -> escalier::Result<()> {
    // The product worked out in FIPS 197, section 4.2.
    assert_eq!(Gf256.mul(&0x57, &0x83), 0xc1);

    let ring = PolyRing::new(Gf256, ["x", "y", "z"], Order::lex())?;
    let generators = ["x^2 + a*y + z", "x*y + (a^3 + 1)*z + 1", "y^2 + a^7*x*z + a"].map(|text| ring.parse(text));
    let ideal = Ideal::new(&ring, generators.into_iter().collect::<Result<Vec<_>, _>>()?)?;

    let f4 = ideal.clone().with_config(Config::new().engine(Engine::F4));
    let buchberger = ideal.with_config(Config::new().engine(Engine::Buchberger));
    assert_eq!(f4.basis()?, buchberger.basis()?);
    f4.basis()?.iter().for_each(|polynomial| println!("{polynomial}"));
    println!("solutions in the field: {:02x?}", f4.points()?);
    Ok(())
}
