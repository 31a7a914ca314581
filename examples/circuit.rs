//! Does a circuit over the BN254 prime have one output for each input?
//!
//! Two copies of the circuit share their input. If the equations that say "and the outputs differ" have no solution,
//! the output is determined. The circuit is the usual test for zero, once whole and once with a constraint forgotten.

use escalier::{BigPrimeField, Ideal, Order, PolyRing};

const BN254: &str = "21888242871839275222246405745257275088548364400416034343698204186575808495617";

fn main() -> escalier::Result<()> {
    let field = BigPrimeField::new(BN254.parse().expect("a number"))?;
    let ring = PolyRing::new(field.clone(), ["input", "inv1", "out1", "inv2", "out2", "gap"], Order::grevlex())?;

    for (circuit, is_sound) in [("input*inv# + out# - 1, input*out#", true), ("input*inv# + out# - 1", false)] {
        let copies = format!("{}, {}", circuit.replace('#', "1"), circuit.replace('#', "2"));
        let two_outputs = Ideal::new(&ring, ring.parse_list(&format!("{copies}, gap*(out1 - out2) - 1"))?)?;
        assert_eq!(two_outputs.is_unit()?, is_sound);
        println!("{}:", circuit.replace('#', ""));
        if is_sound {
            println!("  each input has one output");
            continue;
        }
        // Fixing as many signals as the dimension leaves finitely many solutions.
        for point in two_outputs.adjoin(ring.parse_list("input - 5, out1, out2 - 1")?)?.points()? {
            println!("  two outputs for one input:");
            ring.variables()
                .iter()
                .zip(&point)
                .for_each(|(name, value)| println!("    {name} = {}", field.value(value)));
        }
    }
    Ok(())
}
