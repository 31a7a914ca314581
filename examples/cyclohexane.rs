//! The conformations of cyclohexane (Melenk, Möller and Neun 1988, 5.1): a flexible curve and two rigid shapes.

use escalier::{Ideal, Order, PolyRing, Rationals, Restrictions, System};

fn main() -> escalier::Result<()> {
    let system: System = include_str!("../data/cyclohexane.ms").parse()?;
    let ring = PolyRing::new(Rationals, system.variables(), Order::lex())?;
    let components = Ideal::new(&ring, system.polynomials(&ring)?)?.components(&Restrictions::new())?;
    for component in &components {
        println!("dimension {}, degree {}:", component.dimension()?.unwrap_or(0), component.degree()?);
        component.generators().iter().for_each(|polynomial| println!("  {polynomial}"));
    }
    assert_eq!(components.len(), 3);
    Ok(())
}
