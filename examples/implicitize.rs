//! The implicit equation of Enneper's minimal surface, by eliminating its parameters.

use escalier::{Ideal, Order, PolyRing, Rationals};

fn main() -> escalier::Result<()> {
    let ring = PolyRing::new(Rationals, ["u", "v", "x", "y", "z"], Order::grevlex())?;
    let graph = ring.parse_list("x - (3u + 3u*v^2 - u^3), y - (3v + 3u^2*v - v^3), z - (3u^2 - 3v^2)")?;

    let space = PolyRing::new(Rationals, ["x", "y", "z"], Order::grevlex())?;
    let surface = Ideal::new(&ring, graph)?.eliminate(["u", "v"])?.to_ring(&space)?;

    println!("{} = 0", surface.basis()?[0]);
    assert_eq!((surface.dimension()?, surface.degree()?), (Some(2), 9u32.into()));
    Ok(())
}
