//! Product, gcd and roots of random monic polynomials in one variable, on one thread: the table of docs/univariate.md.
//!
//! The long entries take seconds, so each is timed once, and the short ones are repeated for a moment.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::time::{Duration, Instant};

use escalier::internals::{Univariate, univariate};
use escalier::{BigInt, BigPrimeField, Config, Field, PrimeField, Result};

const BN254: &str = "21888242871839275222246405745257275088548364400416034343698204186575808495617";
const MOMENT: Duration = Duration::from_millis(20);
/// After an entry that takes this many seconds, the next would take more than half a minute.
const LAST_SECONDS: f64 = 3.0;

fn random_monic<F: Field>(field: &F, degree: usize, hasher: &mut DefaultHasher) -> Vec<F::Elem> {
    let mut coefficients = Vec::new();
    for place in 0..degree {
        let mut number = BigInt::ZERO;
        for _ in 0..4 {
            place.hash(hasher);
            number = (number << 64) + hasher.finish();
        }
        coefficients.push(field.integer(&number));
    }
    coefficients.push(field.one());
    coefficients
}

fn rows<F: Field>(field: &F) -> Result<()> {
    let config = Config::new().threads(1);
    let hasher = &mut DefaultHasher::new();
    for operation in [Univariate::Product, Univariate::Gcd, Univariate::Roots] {
        for degree in [1_000, 10_000, 100_000, 1_000_000] {
            let a = random_monic(field, degree, hasher);
            let b = random_monic(field, degree, hasher);
            let start = Instant::now();
            let mut runs = 0;
            while start.elapsed() < MOMENT {
                std::hint::black_box(univariate(operation, field, [&a, &b], &config)?);
                runs += 1;
            }
            let seconds = start.elapsed().as_secs_f64() / f64::from(runs);
            println!("{} bits, {operation:?}, degree {degree}: {:.3} ms", field.characteristic().bits(), 1e3 * seconds);
            if seconds > LAST_SECONDS {
                break;
            }
        }
    }
    Ok(())
}

fn main() -> Result<()> {
    rows(&PrimeField::new((1 << 31) - 1)?)?;
    rows(&PrimeField::new(0xffff_ffff_0000_0001)?)?;
    rows(&BigPrimeField::new(BN254.parse().expect("it is a number"))?)
}
