//! The steady states of a generated chemical network under mass action, after Melenk, Möller and Neun (1988, 5.4).
//!
//! 37 species react, and 13 more are end products that react no further. Each of the 50 has an equation: what makes it
//! balances what uses it up. No concentration is negative. An argument changes the seed of the network.

use std::time::Instant;

use escalier::{Ideal, Order, PolyRing, Rationals, Restrictions};

const SPECIES: usize = 37;
const EQUATIONS: usize = 50;
const REACTIONS: usize = 70;

fn main() -> escalier::Result<()> {
    let mut state: u64 = std::env::args().nth(1).and_then(|seed| seed.parse().ok()).unwrap_or(1);
    let mut below = |bound: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 33) as usize % bound
    };
    let ring = PolyRing::new(Rationals, (0..SPECIES).map(|i| format!("c{i}")), Order::grevlex())?;
    let mut rates = vec![ring.zero(); EQUATIONS];
    for reaction in 0..REACTIONS {
        // Every species is used up somewhere, and every end product is made.
        let mut reactants = vec![reaction % SPECIES];
        reactants.extend((0..[0, 1, 1, 1, 1, 1, 1, 2][below(8)]).map(|_| below(SPECIES)));
        let first = if reaction < EQUATIONS - SPECIES { SPECIES + reaction } else { below(SPECIES) };
        let products: Vec<usize> = [first].into_iter().chain((0..below(3)).map(|_| below(SPECIES))).collect();
        let factors: String = reactants.iter().map(|i| format!("*c{i}")).collect();
        let flux = ring.parse(&format!("{}.{:02}{factors}", below(10), 1 + below(99)))?;
        reactants.iter().for_each(|&i| rates[i] = &rates[i] - &flux);
        products.iter().for_each(|&i| rates[i] = &rates[i] + &flux);
    }

    let start = Instant::now();
    let components = Ideal::new(&ring, rates)?.components(&Restrictions::new().nonnegative())?;
    println!("{} families of steady states, in {:.1?}", components.len(), start.elapsed());
    for component in components.iter().take(10) {
        let absent: Vec<String> = component.generators().iter().map(ToString::to_string).collect();
        let present: Vec<&str> =
            ring.variables().iter().filter(|name| !absent.contains(name)).map(String::as_str).collect();
        println!("dimension {}, with only {} present", component.dimension()?.unwrap_or(0), present.join(" "));
    }
    Ok(())
}
