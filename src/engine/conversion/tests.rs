//! Each change of order equals the direct computation.

use super::{Answer, Arithmetic, Input, convert};
use crate::algebra::fields::PrimeField;
use crate::algebra::monomial::Order;
use crate::algebra::poly::PolyRing;
use crate::base::arith::Rng;
use crate::base::control::Control;
use crate::engine::quotient::is_zero_dimensional;
use crate::engine::{Check, buchberger, f4};

#[test]
fn conversions_equal_direct_runs() {
    let (mut rng, control, mut finite) = (Rng::new(12), Control::default(), 0);
    for case in 0..240 {
        let p = [2, 3, 101, 65521, (1 << 31) - 1, u64::MAX - 58][case % 6];
        let source = PolyRing::new(PrimeField::new(p).unwrap(), ["x", "y", "z"], Order::grevlex()).unwrap();
        let mut generator = |variable: usize| {
            let mut power = [0; 3];
            power[variable] = 2 + rng.below(2) as u32;
            let terms = (0..1 + case % 5).map(|_| {
                let mut exponents = [0; 3];
                (0..rng.below(power[variable].into())).for_each(|_| exponents[rng.below(3) as usize] += 1);
                (rng.below(p), exponents)
            });
            let f = source.polynomial(terms.chain([(1, power)])).unwrap();
            // Squares make the ideal non-radical.
            if case % 7 == variable { &f * &f } else { f }
        };
        let generators: Vec<_> = (0..if case % 4 == 0 { 2 } else { 3 }).map(&mut generator).collect();
        let basis = f4::basis(&source, &generators, &control).unwrap().polynomials;
        finite += usize::from(is_zero_dimensional(&source, &basis));
        let graded = Answer::whole(&source, basis, Check::Certified);
        for order in [Order::lex(), Order::elimination(1)] {
            let target = source.with_order(order).unwrap();
            let direct = buchberger::basis(&target, &target.import(&generators, &control).unwrap(), &control).unwrap();
            assert_eq!(
                convert(&graded, Input::new(&target, &[]), Arithmetic::Matrices, &control).unwrap()[..],
                direct.polynomials,
                "{generators:?}"
            );
        }
    }
    assert_eq!(finite, 180);
}
