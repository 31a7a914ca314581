use super::{basis, remainders};
use crate::base::arith::Rng;
use crate::base::control::Control;
use crate::engine::buchberger;
use crate::{BigPrimeField, Config, Field, Limit, Order, PolyRing, Polynomial, PrimeField, Rationals};

fn random<F: Field>(ring: &PolyRing<F>, degree: u64, rng: &mut Rng) -> Polynomial<F> {
    let mut text = "0".to_owned();
    for _ in 0..3 {
        text += &format!(" + ({})", rng.below(9) as i64 - 4);
        for _ in 0..rng.below(degree + 1) {
            text += &format!("*{}", ring.variables()[rng.below(ring.arity() as u64) as usize]);
        }
    }
    ring.parse(&text).unwrap()
}

/// Checks the basis of `generators`, and remainders by a basis that is neither reduced nor minimal.
fn agrees<F: Field>(ring: &PolyRing<F>, generators: &[Polynomial<F>], rng: &mut Rng) {
    let control = Control::default();
    let expected = buchberger::basis(ring, generators, &control).unwrap().polynomials;
    assert_eq!(basis(ring, generators, &control).unwrap().polynomials, expected, "{generators:?}");
    let target = random(ring, 4, rng);
    let remainder = target.divide_under(&expected, &control).unwrap().1;
    let unreduced = [generators, &expected].concat();
    assert_eq!(remainders(ring, &unreduced, &[target], &control).unwrap(), [remainder], "{generators:?}");
}

fn agrees_over<F: Field>(field: F) {
    let mut rng = Rng::new(13);
    let matrix = Order::matrix([[1, 2, 0, 1], [0, -1, 1, 0], [1, 0, 0, 0], [0, 1, 0, 0]]);
    let weighted = Order::weighted([2, 1, 3, 1]);
    for order in [Order::lex(), Order::grlex(), Order::grevlex(), Order::elimination(2), weighted, matrix] {
        let ring = PolyRing::new(field.clone(), ["x", "y", "z", "w"], order).unwrap();
        for _ in 0..15 {
            let generators: Vec<_> = (0..2 + rng.below(3)).map(|_| random(&ring, 2, &mut rng)).collect();
            agrees(&ring, &generators, &mut rng);
        }
    }

    const INPUTS: u64 = 5;
    const WIRES: u64 = 16;
    const GATES: [&str; 6] = ["U*V", "U+V-U*V", "U+V-2*U*V", "U+V-2*U*V", "1-U*V", "U+V"];
    let ring = PolyRing::new(field, (0..WIRES).rev().map(|wire| format!("w{wire}")), Order::lex()).unwrap();
    for _ in 0..15 {
        let mut circuit: Vec<String> = (0..INPUTS).map(|wire| format!("w{wire}^2-w{wire}")).collect();
        for wire in INPUTS..WIRES {
            let gate = GATES[rng.below(GATES.len() as u64) as usize];
            let [u, v] = [(); 2].map(|()| format!("w{}", wire - 1 - rng.below(INPUTS)));
            circuit.push(format!("w{wire}-({})", gate.replace('U', &u).replace('V', &v)));
        }
        agrees(&ring, &ring.parse_list(&circuit.join(",")).unwrap(), &mut rng);
    }
}

#[test]
fn bases_and_remainders_equal_those_of_the_plain_engine() {
    agrees_over(Rationals);
    agrees_over(PrimeField::new(2).unwrap());
    agrees_over(PrimeField::new(32003).unwrap());
    agrees_over(crate::engine::hidden(&BigPrimeField::new((u128::MAX >> 1).into()).unwrap(), None));
}

#[test]
fn high_powers_are_reduced_or_refused() {
    let ring = PolyRing::new(Rationals, ["x", "y"], Order::lex()).unwrap();
    let control = Control::new(&Config::new().memory_budget(1 << 20));
    let parse = |text| ring.parse_list(text).unwrap();
    let reduce = |basis, target| remainders(&ring, &parse(basis), &parse(target), &control);
    assert_eq!(reduce("x^2-1", "x^1000001*y+x^1000000+y").unwrap(), parse("x*y+y+1"));
    assert_eq!(reduce("x-y^1000001, y^2+y+1", "x^1000000").unwrap(), parse("-y-1"));
    assert_eq!(reduce("x+2", "x^63, x^64, x^2000").unwrap(), parse("-2^63, 2^64, 2^2000"));
    assert_eq!(reduce("x-y^1000000", "x^1000000").unwrap_err().limit_reached(), Some(Limit::Overflow));
    assert_eq!(reduce("x-y-1", "x^1000000").unwrap_err().limit_reached(), Some(Limit::Memory));
}
