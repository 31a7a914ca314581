//! Inverse kinematics: the joint angles at which a three-joint arm reaches a point.
//!
//! The arm turns about the vertical axis, and has links of lengths 3 and 2. Each angle enters by its cosine and sine.

use escalier::{Ideal, Order, PolyRing, Rationals};

fn main() -> escalier::Result<()> {
    let ring = PolyRing::new(Rationals, ["c0", "s0", "c1", "s1", "c2", "s2"], Order::grevlex())?;
    let circles = Ideal::new(&ring, ring.parse_list("c0^2 + s0^2 - 1, c1^2 + s1^2 - 1, c2^2 + s2^2 - 1")?)?;
    let (reach, height) = ("(3c1 + 2(c1*c2 - s1*s2))", "(3s1 + 2(s1*c2 + c1*s2))");

    for (x, y, z, expected) in [(2.0, 1.5, 2.5, 4), (5.0, 1.0, 1.0, 0)] {
        let goal = ring.parse_list(&format!("c0*{reach} - {x}, s0*{reach} - {y}, {height} - {z}"))?;
        let solutions = circles.adjoin(goal)?.real_solutions()?;
        println!("({x}, {y}, {z}) is reached in {} ways", solutions.len());
        assert_eq!(solutions.len(), expected);
        for solution in solutions {
            let degrees: Vec<f64> =
                solution.to_f64().chunks(2).map(|pair| pair[1].atan2(pair[0]).to_degrees()).collect();
            println!("  base {:8.3}°, shoulder {:8.3}°, elbow {:8.3}°", degrees[0], degrees[1], degrees[2]);
        }
    }
    Ok(())
}
