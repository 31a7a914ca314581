//! Recovers the key of a toy block cipher from known plaintexts, by solving its equations over GF(2).
//!
//! The cipher has 15 bits of state and key, and three rounds: add the rotated key, apply Keccak's quadratic map χ to
//! each five bits, and permute the bits. The state before each later round gets variables of its own.

use escalier::{Ideal, Order, PolyRing, Polynomial, PrimeField};

const BITS: usize = 15;
const ROUNDS: usize = 3;
const PLAINTEXTS: [u64; 3] = [0x1234, 0x1235, 0x1236];

type Bit = Polynomial<PrimeField>;

fn round(state: &[Bit], key: &[Bit], number: usize) -> Vec<Bit> {
    let mixed: Vec<Bit> = (0..BITS).map(|i| &state[i] + &key[(i + 4 * number) % BITS]).collect();
    let near = |i: usize, step: usize| &mixed[i / 5 * 5 + (i + step) % 5];
    (0..BITS).map(|i| 4 * i % BITS).map(|i| near(i, 0) + near(i, 2) + near(i, 1) * near(i, 2)).collect()
}

fn main() -> escalier::Result<()> {
    let states = (0..PLAINTEXTS.len() * (ROUNDS - 1) * BITS).map(|i| format!("s{i}"));
    let ring = PolyRing::new(PrimeField::new(2)?, states.chain((0..BITS).map(|i| format!("k{i}"))), Order::grevlex())?;
    let variables = ring.variables().iter().map(|name| ring.variable(name)).collect::<Result<Vec<_>, _>>()?;
    let (states, key) = variables.split_at(variables.len() - BITS);
    let constants = |number: u64| (0..BITS).map(|i| ring.constant(number >> i & 1)).collect::<Vec<_>>();

    let secret = 0x5a3c;
    let mut equations = ring.field_equations()?;
    for (&plaintext, inner) in PLAINTEXTS.iter().zip(states.chunks((ROUNDS - 1) * BITS)) {
        let ciphertext =
            (0..ROUNDS).fold(constants(plaintext), |state, number| round(&state, &constants(secret), number));
        let path = [&constants(plaintext), inner, &ciphertext].concat();
        for (number, (before, after)) in path.chunks(BITS).zip(path.chunks(BITS).skip(1)).enumerate() {
            equations.extend(round(before, key, number).iter().zip(after).map(|(computed, bit)| computed + bit));
        }
    }

    println!("{} equations in {} variables", equations.len(), variables.len());
    let number = |point: &Vec<u64>| point[states.len()..].iter().rev().fold(0, |number, bit| 2 * number + bit);
    let keys: Vec<u64> = Ideal::new(&ring, equations)?.points()?.iter().map(number).collect();
    println!("keys that fit: {keys:x?}");
    assert!(keys.contains(&secret));
    Ok(())
}
