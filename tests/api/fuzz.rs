//! Seeded mutations of valid files. `ESCALIER_CASES` sets how many.

use escalier::{Field, FractionField, Order, PolyRing, Rationals, System};

use crate::common::{Random, cases, prime};

const FILES: [&str; 4] = [
    "x,y,z\n0\nx^2*y - 3/4*z + 1.5,\n(x + y)^3 - 2x",
    "\u{feff}x[1], x_2, α # names\r\n7\r\nx[1]**2 − α/3;\r\nx_2*(α + 1),",
    "a,b\n32003\n((a - b)^2)^2/5, 123456789012345678901234567890*a*b",
    "x,y\n2\nx/(q + 1) - q^2*y, 0",
];
const PIECES: [&str; 24] = [
    "(",
    ")",
    "^",
    "**",
    "*",
    "/",
    "-",
    "+",
    ",",
    ";",
    "\n",
    "#",
    ".",
    "0",
    "9",
    "4294967295",
    "^4294967296",
    "[",
    "]",
    "e",
    "q",
    "x",
    "/0",
    "\0",
];

/// Whatever is read must read back as the same.
fn read<F: Field>(field: F, system: &System) -> bool {
    let Ok(ring) = PolyRing::new(field, system.variables(), Order::grevlex()) else { return false };
    let check = |f: &escalier::Polynomial<F>| assert_eq!(ring.parse(&f.to_string()).as_ref(), Ok(f), "{system:?}");
    system.polynomials(&ring).map(|all| all.iter().for_each(check)).is_ok()
}

#[test]
fn mutated_files_are_read_or_refused() {
    let (mut random, count, mut accepted) = (Random(81), cases(20_000), 0);
    for case in 0..count {
        let mut bytes = FILES[case % 4].as_bytes().to_vec();
        for _ in 0..=random.below(4) {
            let at = random.below(bytes.len() as u64 + 1) as usize;
            let end = bytes.len().min(at + random.below(3) as usize);
            let piece = match random.below(8) {
                0 => vec![random.below(256) as u8],
                1 => bytes[random.below(at as u64 + 1) as usize..at].to_vec(),
                _ => PIECES[random.below(24) as usize].into(),
            };
            bytes.splice(at..end, piece);
        }
        let Ok(system) = System::from_bytes(&bytes) else { continue };
        accepted += usize::from(match case % 4 {
            1 => read(prime(7), &system),
            3 => read(FractionField::new(prime(2), ["q"]).unwrap(), &system),
            _ => read(Rationals, &system),
        });
    }
    assert!(accepted > count / 100, "{accepted}");
}
