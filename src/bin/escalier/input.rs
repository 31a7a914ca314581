//! Reads the system from a file or from standard input.

use std::fs::File;
use std::io::{self, Read};

use escalier::System;

use crate::arguments::Options;
use crate::failure::Failure;

/// Stops an endless stream before it fills the memory.
const MAX_BYTES: u64 = 4 << 30;

pub fn read(options: &Options) -> Result<System, Failure> {
    let file = &options.file;
    let bytes =
        if file.as_os_str() == "-" { contents(io::stdin().lock()) } else { File::open(file).and_then(contents) };
    let system = match bytes {
        Err(error) => Err(Failure::io("read it", &error)),
        Ok(bytes) if bytes.len() as u64 > MAX_BYTES => Err(Failure::limit("the input is limited to 4 GiB")),
        Ok(bytes) => parse(&bytes, options).map_err(Failure::from),
    };
    system.map_err(|failure| failure.in_file(file))
}

fn parse(bytes: &[u8], options: &Options) -> escalier::Result<System> {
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
