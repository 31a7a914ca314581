//! Recovers the key of a round-reduced cipher like MiMC over the scalar field of BN254, from one known plaintext.
//!
//! A round adds the key and a constant to the state, and takes the fifth power. The key is added once more at the end.
//! With a variable for the state after each round, the equations form a chain that leaves one of degree 5^rounds in
//! the key. A second plaintext tells the key from the other roots.

use escalier::{BigInt, BigPrimeField, Ideal, Order, PolyRing, Polynomial, Residue, Ring};

const BN254: &str = "21888242871839275222246405745257275088548364400416034343698204186575808495617";
const ROUNDS: u32 = 5;

type Value = Polynomial<BigPrimeField>;

fn constant(ring: &PolyRing<BigPrimeField>, number: impl Into<BigInt>) -> Value {
    ring.constant(ring.base().integer(&number.into()))
}

fn round(state: &Value, key: &Value, number: u32) -> Value {
    let round_constant = constant(key.ring(), 7).pow(100 + number);
    (state + key + round_constant).pow(5)
}

fn encrypt(plaintext: &Value, key: &Value) -> Value {
    (0..ROUNDS).fold(plaintext.clone(), |state, number| round(&state, key, number)) + key
}

fn main() -> escalier::Result<()> {
    let field = BigPrimeField::new(BN254.parse().expect("it is a number"))?;
    let states = (0..ROUNDS).rev().map(|number| format!("s{number}"));
    let ring = PolyRing::new(field, states.chain(["key".to_string()]), Order::lex())?;

    let secret = constant(&ring, 3).pow(1000);
    let known = [2024, 2025].map(|number| constant(&ring, number));
    let ciphertexts = known.each_ref().map(|plaintext| encrypt(plaintext, &secret));

    let key = ring.variable("key")?;
    let mut equations = Vec::new();
    let mut state = known[0].clone();
    for number in 0..ROUNDS {
        let next = ring.variable(&format!("s{number}"))?;
        equations.push(round(&state, &key, number) - &next);
        state = next;
    }
    equations.push(state + key - &ciphertexts[0]);

    let as_key = |point: &Vec<Residue>| ring.constant(point[ROUNDS as usize].clone());
    let mut keys: Vec<Value> = Ideal::new(&ring, equations)?.points()?.iter().map(as_key).collect();
    println!("keys that fit the first plaintext: {}", keys.len());
    keys.retain(|key| encrypt(&known[1], key) == ciphertexts[1]);
    assert_eq!(keys, [secret]);
    println!("the key is {}", keys[0]);
    Ok(())
}
