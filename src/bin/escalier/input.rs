//! Reads the system from a file or from standard input.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use escalier::System;

use crate::failure::Failure;

/// Stops an endless stream before it fills the memory.
const MAX_BYTES: u64 = 4 << 30;

pub fn read(file: &Path) -> Result<System, Failure> {
    let bytes =
        if file.as_os_str() == "-" { contents(io::stdin().lock()) } else { File::open(file).and_then(contents) };
    let system = match bytes {
        Err(error) => Err(Failure::io("read it", &error)),
        Ok(bytes) if bytes.len() as u64 > MAX_BYTES => Err(Failure::limit("the input is limited to 4 GiB")),
        Ok(bytes) => System::from_bytes(&bytes).map_err(Failure::from),
    };
    system.map_err(|failure| failure.in_file(file))
}

fn contents(source: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(MAX_BYTES + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}
