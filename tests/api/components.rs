//! The factorizing algorithm keeps all wanted solutions, and adds none.

use crate::common::{self, Random, Shape, prime};
use escalier::{
    Config, Engine, Field, HybridField, Ideal, Order, PolyRing, Polynomial, Rationals, Restrictions, Ring, System,
    Verdict,
};

fn bases<F: Field>(ideal: &Ideal<F>, restrictions: &Restrictions<F>) -> Vec<Vec<Polynomial<F>>> {
    ideal.components(restrictions).unwrap().iter().map(|part| part.basis().unwrap().to_vec()).collect()
}

fn lies_within<F: Field>(inner: &Ideal<F>, outer: &Ideal<F>) -> bool {
    outer.generators().iter().all(|f| inner.radical_contains(f).unwrap())
}

/// The curve is the paper's G1.
#[test]
fn cyclohexane_has_a_curve_and_two_points() {
    let system: System = include_str!("../../data/cyclohexane.ms").parse().unwrap();
    let ring = PolyRing::new(Rationals, system.variables(), Order::lex()).unwrap();
    let expected = [
        "81y2^2*y3^2 - 594y2^2*y3 + 225y2^2 - 594y2*y3^2 + 3492y2*y3 + 750y2 + 225y3^2 + 750y3 - 14575,
         27y1*y3^2 - 198y1*y3 + 75y1 + 27y2*y3^2 - 198y2*y3 + 75y2 - 198y3^2 + 1164y3 + 250,
         3y1*y2 + 3y1*y3 - 22y1 + 3y2*y3 - 22y2 - 22y3 + 121",
        "3y3 + 5, 3y2 + 5, 3y1 + 5",
        "3y3 - 11, 3y2 - 11, 3y1 - 11",
    ];
    let expected =
        expected.map(|text| ring.parse_list(text).unwrap().iter().map(Polynomial::monic).collect::<Vec<_>>());
    for config in [Config::new().threads(1), Config::new().seed(3), Config::new().engine(Engine::Buchberger)] {
        let ideal = Ideal::new(&ring, system.polynomials(&ring).unwrap()).unwrap().with_config(config);
        assert_eq!(bases(&ideal, &Restrictions::new()), expected);
    }
}

fn covers_the_same_set<F: Field>(field: F) {
    let (mut random, mut total) = (Random(61), 0);
    for case in 0..50 {
        let ring = common::ring(field.clone(), 3, common::orders(3)[case % 5].clone());
        let factors =
            random.system(&ring, Shape { generators: 4 + case % 2 * 2, terms: 2, degree: 2, homogeneous: false });
        let ideal = Ideal::new(&ring, factors.chunks(2).map(|pair| &pair[0] * &pair[1])).unwrap();
        let parts = ideal.components(&Restrictions::new()).unwrap();
        assert_eq!(
            bases(&ideal.clone().with_config(Config::new().threads(1)), &Restrictions::new()).len(),
            parts.len()
        );
        let rest = parts.iter().fold(ideal.clone(), |rest, part| rest.saturation(part).unwrap());
        assert!(rest.is_unit().unwrap(), "solutions are lost: {ideal}");
        for (index, part) in parts.iter().enumerate() {
            assert!(part.contains_ideal(&ideal).unwrap());
            common::assert_reduced_basis(part.basis().unwrap(), part.generators());
            assert!(part.generators().iter().all(|f| f.factor(&Config::new()).unwrap() == [(f.clone(), 1)]));
            assert!(parts.iter().enumerate().all(|(other, outer)| other == index || !lies_within(part, outer)));
        }
        total += parts.len();
    }
    assert!(total > 100);
}

#[test]
fn components_cover_the_solutions_without_repeats() {
    covers_the_same_set(Rationals);
    covers_the_same_set(prime(5));
}

/// Rate constants of 1 and 2 leave many steady states on a small grid.
#[test]
fn nonnegative_states_of_small_networks_are_kept() {
    let (mut random, mut dropped) = (Random(62), 0);
    for _ in 0..40 {
        let ring = common::ring(Rationals, 4, Order::grevlex());
        let mut rates = vec![ring.zero(); 5];
        for _ in 0..5 {
            let [a, b, made, rate] = [4, 4, 5, 2].map(|bound| random.below(bound) as usize);
            let flux = ring.parse(&format!("{}*x{a}*x{b}", rate + 1)).unwrap();
            [a, b].into_iter().for_each(|used| rates[used] = &rates[used] - &flux);
            rates[made] = &rates[made] + &flux + &flux;
        }
        let ideal = Ideal::new(&ring, rates).unwrap();
        let [all, some] =
            [Restrictions::new(), Restrictions::new().nonnegative()].map(|wish| ideal.components(&wish).unwrap());
        assert!(some.iter().all(|part| {
            all.iter().fold(part.clone(), |rest, outer| rest.saturation(outer).unwrap()).is_unit().unwrap()
        }));
        for code in 0..256 {
            let point: Vec<_> = (0..4).map(|k| Rationals.integer(&(code >> (2 * k) & 3).into())).collect();
            let holds = |part: &Ideal<Rationals>| {
                part.generators().iter().all(|f| Rationals.is_zero(&f.evaluate(&point).unwrap()))
            };
            assert_eq!([all.iter().any(holds), some.iter().any(holds)], [holds(&ideal); 2]);
        }
        dropped += all.iter().filter(|part| !some.iter().any(|kept| lies_within(part, kept))).count();
    }
    assert!(dropped > 0);
}

#[test]
fn restrictions_cancel_and_split() {
    let ring = PolyRing::new(Rationals, ["x", "y"], Order::lex()).unwrap();
    let split = |text, wish: Restrictions<_>| {
        format!("{:?}", bases(&Ideal::new(&ring, ring.parse_list(text).unwrap()).unwrap(), &wish))
    };
    assert_eq!(split("x^2 + y + 1", Restrictions::new().nonnegative()), "[]");
    assert_eq!(split("x^2 + x*y + y^3", Restrictions::new().nonnegative()), "[[y, x]]");
    assert_eq!(split("x*(y - 1), y^2 - y", Restrictions::new().nonzero(ring.parse_list("x + y").unwrap())), "[[y-1]]");
    assert_eq!(split("0", Restrictions::new()), "[[]]");
    let (circle, origin) = (ring.parse("x^2 + y^2").unwrap(), ring.parse_list("x, y").unwrap());
    let real = Restrictions::new()
        .hook(move |f| if *f == circle { Verdict::Split(vec![origin.clone()]) } else { Verdict::Keep });
    assert_eq!(split("(x^2 + y^2)*(x - 1)", real), "[[x-1], [y, x]]");
    assert_eq!(split("x^2 - y", Restrictions::new().hook(|f| Verdict::Split(vec![vec![f.clone()]]))), "[[x^2-y]]");
}

#[test]
fn hybrid_systems_split_on_variables() {
    let ring = PolyRing::new(HybridField::new(1), ["x", "y"], Order::grevlex()).unwrap();
    let ideal = Ideal::new(&ring, ring.parse_list("0.5x^2*y - 1.25x^2").unwrap()).unwrap();
    assert_eq!(format!("{:?}", bases(&ideal, &Restrictions::new().nonnegative())), "[[y-2.5], [x]]");
}

/// The third factor is a multiple point at the origin, which lies on the cusp. The line does not.
#[test]
fn points_modulo_small_primes_keep_only_what_lies_within_no_other() {
    let ring = PolyRing::new(Rationals, ["x", "y", "z"], Order::grevlex()).unwrap();
    let ideal = |text| Ideal::new(&ring, ring.parse_list(text).unwrap()).unwrap();
    let cusp = ideal("z, y^3 - x^2/6");
    let line = ideal("x - 1, y - 30z");
    let union = cusp.product(&line).unwrap().product(&ideal("x^2 + y*z, y^2, z^2")).unwrap();
    let found = bases(&union, &Restrictions::new());
    assert_eq!(found, [line.basis().unwrap().to_vec(), cusp.basis().unwrap().to_vec()]);
}
