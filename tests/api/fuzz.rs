//! Seeded mutations of valid files. `ESCALIER_CASES` sets how many.

use escalier::{Field, FractionField, Order, PolyRing, Rationals, System};

use crate::common::{Random, cases, prime};

const FILES: [&str; 12] = [
    "x,y,z\n0\nx^2*y - 3/4*z + 1.5,\n(x + y)^3 - 2x",
    "\u{feff}x[1], x_2, α # names\r\n7\r\nx[1]**2 − α/3;\r\nx_2*(α + 1),",
    "a,b\n32003\n((a - b)^2)^2/5, 123456789012345678901234567890*a*b",
    "x,y\n2\nx/(q + 1) - q^2*y, 0",
    "x,y\n0\nF = [sp.Eq(x**2, Rational(1, 2)), Poly(x*y, x, y, domain='ZZ'), S(1)/3]",
    "x(1),x(2)\n7\n// ring\npoly f = x(1)^2; /* c */ ideal i = f, x(2) - 1;",
    "x,y\n0\nOut[1]= {2 x y == 1/2 && (x - 1) (y + 1), (* c *) 1\\\n2 x}",
    "x,e\n2\n_[1]=x2e3+q2x\n_[2]=1/3e2-1",
    "#field characteristic: 0\n#variable order: x, y\n[4*x*y-1,\nx^2]:",
    "x,y\n7\nI := ideal<P | x eq 1, y^2>;",
    "x,y\n0\n2-element Vector{QQMPolyRingElem}:\n x - 1//2\n -y",
    "x,y\n2\nIdeal ((x, y)) of Multivariate Polynomial Ring in x, y over Finite Field of size 2",
];
const PIECES: [&str; 38] = [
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
    "{",
    "}",
    "<",
    ">",
    ":=",
    "==",
    "!=",
    "//",
    " ",
    "\\",
    "√",
    "sqrt(",
    "^(1/2)",
    "Eq(",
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
        let mut bytes = FILES[case % FILES.len()].as_bytes().to_vec();
        for _ in 0..=random.below(4) {
            let at = random.below(bytes.len() as u64 + 1) as usize;
            let end = bytes.len().min(at + random.below(3) as usize);
            let piece = match random.below(8) {
                0 => vec![random.below(256) as u8],
                1 => bytes[random.below(at as u64 + 1) as usize..at].to_vec(),
                _ => PIECES[random.below(PIECES.len() as u64) as usize].into(),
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
