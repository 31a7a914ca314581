//! Prints a system of a standard benchmark family, as input for the command line.
//!
//! ```sh
//! cargo run --release --example family noon 9 > noon9.ms
//! ```

use std::error::Error;

use escalier::{Order, Rationals, systems};

const USAGE: &str = "usage: family cyclic|katsura|eco|noon|reimer SIZE";

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let name = arguments.next().unwrap_or_else(|| "cyclic".into());
    let size = arguments.next().map_or(Ok(4), |size| size.parse()).map_err(|_| USAGE)?;
    let family = match name.as_str() {
        "cyclic" => systems::cyclic,
        "katsura" => systems::katsura,
        "eco" => systems::eco,
        "noon" => systems::noon,
        "reimer" => systems::reimer,
        _ => return Err(USAGE.into()),
    };
    println!("{}", family(Rationals, size, Order::grevlex())?);
    Ok(())
}
