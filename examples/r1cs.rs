//! Finds an under-constrained signal in an R1CS over arkworks' types. Run it with `--features ark-ff`.
//!
//! A constraint says that `<a, z> * <b, z> = <c, z>` for the vector `z` of signals. Two copies of all constraints share their
//! inputs. A signal is determined by the inputs if the equations that add "and its two copies differ" have no solution.

#![allow(unexpected_cfgs, reason = "the derived code asks for a feature `asm`")]

use ark_ff::{Fp256, MontBackend, MontConfig};
use escalier::{ArkField, BigPrimeField, Ideal, Order, PolyRing, Polynomial, Result};

/// The scalar field of BN254, as `ark_bn254::Fr` is.
#[derive(MontConfig)]
#[modulus = "21888242871839275222246405745257275088548364400416034343698204186575808495617"]
#[generator = "5"]
struct FrConfig;
type Fr = Fp256<MontBackend<FrConfig, 4>>;

/// A row of a matrix, as in ark-relations: coefficients with the numbers of their signals.
type Row = Vec<(Fr, usize)>;
type Poly = Polynomial<BigPrimeField>;

/// The constant 1 and the inputs come first, and the copies share those.
const SIGNALS: [&str; 5] = ["one", "input", "square", "inverse", "is_zero"];
const SHARED: usize = 2;

/// Squares the input, and tests the square for zero. The last constraint is the one that is often forgotten.
fn constraints() -> Vec<[Row; 3]> {
    let [one, input, square, inverse, is_zero] = [0, 1, 2, 3, 4];
    let plus = |signal| (Fr::from(1), signal);
    let minus = |signal| (-Fr::from(1), signal);
    vec![
        [vec![plus(input)], vec![plus(input)], vec![plus(square)]],
        [vec![plus(square)], vec![plus(inverse)], vec![plus(one), minus(is_zero)]],
        [vec![plus(square)], vec![plus(is_zero)], vec![]],
    ]
}

/// The variable for a signal in the first or the second copy.
fn name(signal: usize, copy: usize) -> String {
    if signal < SHARED { SIGNALS[signal].into() } else { format!("{}_{copy}", SIGNALS[signal]) }
}

fn two_copies(ring: &PolyRing<BigPrimeField>, constraints: &[[Row; 3]]) -> Result<Ideal<BigPrimeField>> {
    let mut equations = vec![ring.variable("one")? - 1];
    for copy in [1, 2] {
        let term = |&(coefficient, signal): &(Fr, usize)| -> Result<Poly> {
            Ok(ring.variable(&name(signal, copy))?.scale(&ring.base().import_ark(coefficient)?))
        };
        let form = |row: &Row| ring.sum(row.iter().map(term).collect::<Result<Vec<_>>>()?);
        for [a, b, c] in constraints {
            equations.push(form(a)? * form(b)? - form(c)?);
        }
    }
    Ideal::new(ring, equations)
}

/// Prints each signal that the inputs leave open, with two values that it can take.
fn audit(constraints: &[[Row; 3]]) -> Result<Vec<&'static str>> {
    let field = BigPrimeField::of_ark::<Fr>()?;
    let mut names: Vec<_> = (0..SIGNALS.len()).map(|signal| name(signal, 1)).collect();
    names.extend((SHARED..SIGNALS.len()).map(|signal| name(signal, 2)));
    names.push("gap".into());
    let ring = PolyRing::new(field.clone(), &names, Order::grevlex())?;
    let circuit = two_copies(&ring, constraints)?;

    let mut open = Vec::new();
    for (signal, label) in SIGNALS.into_iter().enumerate().skip(SHARED) {
        let difference = ring.variable(&name(signal, 1))? - ring.variable(&name(signal, 2))?;
        let Some(point) = circuit.adjoin([ring.variable("gap")? * difference - 1])?.any_point()? else { continue };
        let places = [1, signal, signal + SIGNALS.len() - SHARED];
        let [input, first, second] = places.map(|place| field.export_ark::<Fr>(&point[place]));
        println!("  for the input {}, {label} can be {} or {}", input?, first?, second?);
        open.push(label);
    }
    Ok(open)
}

fn main() -> Result<()> {
    let all = constraints();
    println!("with the last constraint forgotten:");
    assert_eq!(audit(&all[..2])?, ["inverse", "is_zero"]);
    println!("with all constraints, only the helper signal is free, and only at zero:");
    assert_eq!(audit(&all)?, ["inverse"]);
    Ok(())
}

#[test]
fn the_forgotten_constraint_is_found() {
    main().unwrap();
}
