//! Reads the system, and the polynomials to reduce, from files or from standard input.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::{BigUint, System};

use crate::program::arguments::{Options, Source};
use crate::program::failure::Failure;

/// Stops an endless stream before it fills the memory.
const MAX_BYTES: u64 = 4 << 30;

pub fn read(options: &Options) -> Result<System, Failure> {
    let system = bytes_of(&options.file).and_then(|bytes| Ok(parse(&bytes, options)?));
    system.map_err(|failure| failure.in_file(&options.file))
}

/// The polynomials to reduce, in the variables and the characteristic of the system.
pub fn read_dividends(source: &Source, names: &[String], characteristic: &BigUint) -> Result<System, Failure> {
    let parse = |bytes: &[u8]| Ok(System::without_header(bytes, names, characteristic.clone())?);
    let system = match source {
        Source::Argument(text) => parse(text.as_bytes()),
        Source::File(file) => bytes_of(file).and_then(|bytes| parse(&bytes)),
    };
    system.map_err(|failure| failure.in_source(source))
}

pub fn is_standard_input(file: &Path) -> bool {
    file.as_os_str() == "-"
}

fn bytes_of(file: &Path) -> Result<Vec<u8>, Failure> {
    let bytes =
        if is_standard_input(file) { contents(io::stdin().lock()) } else { File::open(file).and_then(contents) };
    match bytes {
        Err(error) => Err(Failure::io("read it", &error)),
        Ok(bytes) if bytes.len() as u64 > MAX_BYTES => Err(Failure::limit("the input is limited to 4 GiB")),
        Ok(bytes) => Ok(bytes),
    }
}

fn parse(bytes: &[u8], options: &Options) -> crate::Result<System> {
    let variables = options.variables();
    if variables.is_empty() {
        return System::from_bytes(bytes);
    }
    System::without_header(bytes, &variables, options.characteristic.clone().unwrap_or_default())
}

fn contents(source: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(MAX_BYTES + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}
