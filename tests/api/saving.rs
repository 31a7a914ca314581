//! Saved bases and traces.

use crate::common::{self, Random, bn254, prime};
use escalier::{
    Basis, BigPrimeField, Check, Config, ErrorKind, Field, FractionField, GaloisField, HybridField, Ideal, NumberField,
    Order, PolyRing, PrimeField, Progress, Rationals, Trace, Trust, systems,
};

fn bytes_of<F: Field>(basis: &Basis<F>) -> Vec<u8> {
    let mut file = Vec::new();
    basis.write(&mut file).unwrap();
    file
}

fn ideal<F: Field>(field: F, order: Order, text: &str) -> Ideal<F> {
    let ring = PolyRing::new(field, ["x", "y"], order).unwrap();
    Ideal::new(&ring, ring.parse_list(text).unwrap()).unwrap()
}

fn square_root_of_2() -> NumberField {
    NumberField::new(&PolyRing::new(Rationals, ["a"], Order::lex()).unwrap().parse("a^2 - 2").unwrap()).unwrap()
}

fn reads_back<F: Field>(field: F, text: &str) {
    for order in common::orders(2) {
        let is_custom = order.to_string().contains("Mirrored");
        let basis = ideal(field.clone(), order, text).basis().unwrap().clone();
        let file = bytes_of(&basis);
        let found = Basis::read_in(basis.ring(), &file[..]).unwrap();
        assert_eq!((&found, found.check()), (&basis, basis.check()));
        assert_eq!(Basis::read(&file[..]).ok(), (!is_custom).then_some(basis));
    }
}

#[test]
fn a_basis_reads_back_over_each_field_and_under_each_order() {
    for text in ["3x^2 - y - 10^30, x*y^2 - 7", "0", "x, x - 1", "x^70000*y, y^2"] {
        reads_back(Rationals, text);
        reads_back(prime(u64::MAX - 58), text);
        reads_back(bn254(), text);
    }
    let text = "a*x^2 - y, (a + 1)*x*y - 1";
    reads_back(GaloisField::new(3, 4, "a").unwrap(), text);
    reads_back(square_root_of_2(), text);
    reads_back(FractionField::new(Rationals, ["a"]).unwrap(), text);
    reads_back(FractionField::new(prime(7), ["a"]).unwrap(), text);
    reads_back(HybridField::new(0), "3x^2 - y - 0.5, x*y - 7");
}

#[test]
fn hybrid_numbers_keep_their_floats_and_their_prime() {
    let floats = ideal(HybridField::new(1), Order::lex(), "3x - 1, 2y - 1");
    let file = bytes_of(floats.basis().unwrap());
    let saved = Basis::<HybridField>::read(&file[..]).unwrap();
    assert_eq!(format!("{:?}", &saved[..]), "[y-0.5, x-0.3333333333333333]");
    assert!(floats.with_basis(saved, Trust::Verify).is_ok());

    // A third has another residue under another prime, and a decimal is right under any.
    let other = ideal(HybridField::new(2), Order::lex(), "x - 0.25");
    assert_eq!(Basis::read_in(other.ring(), &file[..]).unwrap_err().kind(), ErrorKind::InvalidInput);
    let decimals = bytes_of(ideal(HybridField::new(1), Order::lex(), "4x - 1").basis().unwrap());
    let as_own_field = include_bytes!("../../data/saved/version-1/hybrid.basis");
    for file in [&decimals[..], as_own_field] {
        assert_eq!(Basis::read_in(other.ring(), file).unwrap()[..], *other.generators());
        assert_eq!(Basis::<HybridField>::read(file).unwrap()[0].to_string(), "x-0.25");
    }
}

/// A direct run under lex would take minutes at each prime.
#[test]
fn a_lex_basis_is_verified_by_the_route_that_finds_it() {
    let katsura = || systems::katsura(Rationals, 5, Order::lex()).unwrap();
    let basis = katsura().basis().unwrap().to_vec();
    let ideal = katsura().with_config(Config::new().on_progress(|progress| {
        assert!(!matches!(progress, Progress::Step { rows, .. } if *rows > 5000), "{progress:?}");
    }));
    assert_eq!((ideal.verify(&basis), ideal.verify(&basis[1..])), (Ok(true), Ok(false)));
}

macro_rules! fixture {
    ($name:literal) => {
        &include_bytes!(concat!("../../data/saved/version-1/", $name))[..]
    };
}

/// These files are never written again: each release must open them.
#[test]
fn files_of_version_1_open() {
    fn holds<F: Field>(file: &[u8], field: F, text: &str) {
        let expected = ideal(field, Order::lex(), text);
        let found = Basis::<F>::read(file).unwrap();
        assert_eq!(
            (found.ring(), &found[..], found.check()),
            (expected.ring(), expected.generators(), Check::Certified)
        );
    }
    holds(fixture!("rationals.basis"), Rationals, "y^2 + y - 1/2, x^2 - y - 1/2");
    holds(fixture!("prime.basis"), prime(7), "y^2 + y + 3, x^2 + 6y + 3");
    holds::<BigPrimeField>(fixture!("big-prime.basis"), bn254(), "y^2 + y - 1/2, x^2 - y - 1/2");
    holds(fixture!("galois.basis"), GaloisField::new(2, 8, "a").unwrap(), "y^2 + 1/a, x + a*y");
    holds(fixture!("numbers.basis"), square_root_of_2(), "y^2 - 1/a, x - a*y");
    holds(fixture!("parameters.basis"), FractionField::new(Rationals, ["a"]).unwrap(), "y^2 - 1/a, x - a*y");

    let katsura = systems::katsura(prime(32003), 3, Order::grevlex()).unwrap();
    assert_eq!(&Trace::read(fixture!("katsura3.trace")).unwrap().replay(&katsura).unwrap(), katsura.basis().unwrap());
}

#[test]
fn a_saved_trace_replays() {
    let mut random = Random(101);
    for case in 0..40 {
        let ring = common::ring(prime(2_147_483_647), 3, common::orders(3)[case % 7].clone());
        let shape = common::Shape { generators: 2 + case % 3, terms: 3 + case % 5, degree: 2, homogeneous: false };
        let system = Ideal::new(&ring, random.system(&ring, shape)).unwrap();
        let (basis, trace) = Trace::learn(&system).unwrap();
        let mut file = Vec::new();
        trace.write(&mut file).unwrap();
        assert_eq!(Trace::read(&file[..]).unwrap().replay(&system).unwrap(), basis);
    }
}

/// The file with its payload changed, and checksums that agree with the change.
fn forged(file: &[u8], change: impl FnOnce(&mut Vec<u8>, &mut [u64; 4])) -> Vec<u8> {
    let hash = xxhash_rust::xxh3::xxh3_64;
    let mut payload = file[40..].to_vec();
    let mut words = [0, 1, 2, 3].map(|word| u64::from_le_bytes(file[8 * word..][..8].try_into().unwrap()));
    change(&mut payload, &mut words);
    words[3] = hash(&payload);
    let header = words.map(u64::to_le_bytes).concat();
    [&header[..], &hash(&header).to_le_bytes(), &payload].concat()
}

#[test]
fn a_damaged_foreign_or_newer_file_gets_a_clear_error() {
    let file = fixture!("rationals.basis");
    let message = |file: &[u8]| Basis::<Rationals>::read(file).unwrap_err().to_string();
    for place in 0..file.len() {
        let mut damaged = file.to_vec();
        damaged[place] ^= 1 << (place % 8);
        assert!(message(&damaged).contains(if place < 8 { "no file that escalier" } else { "damaged" }));
        assert!(place == 0 || message(&file[..place]).contains("cut short"));
    }
    assert!(message(b"x,y\n0\nx-y").contains("no file that escalier"));
    assert!(message(fixture!("katsura3.trace")).contains("holds no basis"));
    assert!(message(fixture!("prime.basis")).contains("over a prime field"));
    assert!(message(&forged(file, |_, words| words[1] += 1)).contains("version 2"));
    assert!(message(&forged(file, |_, words| words[2] = u64::MAX)).contains("cut short"));
}

#[test]
fn a_forged_payload_causes_no_panic() {
    let mut random = Random(102);
    let katsura = systems::katsura(prime(32003), 3, Order::grevlex()).unwrap();
    let hybrid = bytes_of(ideal(HybridField::new(0), Order::lex(), "3x - 1, 2y - 1").basis().unwrap());
    let mut refused = 0;
    let count = common::cases(3000);
    for _ in 0..count {
        let mut mutated = |file: &[u8]| {
            forged(file, |payload, _| {
                let place = random.below(payload.len() as u64) as usize;
                payload[place] =
                    [payload[place].wrapping_add(1), 0, 0xff, random.below(256) as u8][random.below(4) as usize];
            })
        };
        refused += usize::from(Basis::<Rationals>::read(&mutated(fixture!("rationals.basis"))[..]).is_err());
        refused += usize::from(Basis::<GaloisField>::read(&mutated(fixture!("galois.basis"))[..]).is_err());
        refused += usize::from(Basis::<HybridField>::read(&mutated(&hybrid)[..]).is_err());
        let parametric = Basis::<FractionField<Rationals>>::read(&mutated(fixture!("parameters.basis"))[..]);
        refused += usize::from(parametric.is_err());
        let replayed = Trace::read(&mutated(fixture!("katsura3.trace"))[..]).and_then(|trace| trace.replay(&katsura));
        refused += usize::from(replayed.is_err());
    }
    assert!(refused > count);
}

#[test]
fn an_ideal_starts_from_a_saved_basis_that_is_trusted_or_verified() {
    let system = || systems::cyclic(prime(32003), 5, Order::grevlex()).unwrap();
    let saved = Basis::<PrimeField>::read(&bytes_of(system().basis().unwrap())[..]).unwrap();
    let silent = Config::new().on_progress(|step| panic!("a basis was computed: {step:?}"));
    let trusting = system().with_config(silent.clone()).with_basis(saved.clone(), Trust::AsSaved).unwrap();
    assert_eq!((trusting.basis().unwrap(), trusting.degree().unwrap()), (&saved, 70u32.into()));
    assert_eq!(Ideal::from_basis(saved.clone(), Trust::Verify).unwrap().with_config(silent).dimension(), Ok(Some(0)));

    let lex = || systems::cyclic(prime(32003), 5, Order::lex()).unwrap();
    assert_eq!(lex().with_basis(saved.clone(), Trust::Verify).unwrap().basis(), lex().basis());
    let other = system().adjoin([system().ring().nth_variable(0).unwrap() - 1]).unwrap();
    assert_eq!(other.with_basis(saved, Trust::Verify).unwrap_err().kind(), ErrorKind::InvalidInput);

    let [line, parallel] = ["x - 1", "x - 2"].map(|text| ideal(Rationals, Order::lex(), text));
    assert!(line.with_basis(parallel.basis().unwrap().clone(), Trust::Verify).is_err());
}
