//! A payload behind a header that says what it is, and has a checksum of it and one of itself.

use std::io::{self, Read, Write};

use xxhash_rust::xxh3::xxh3_64;

use crate::base::error::Error;

const MAGIC: u64 = u64::from_le_bytes(*b"ESCALIER");
/// The version that is written. All up to it are read.
const VERSION: u32 = 1;
/// The header is five words: the magic, the version and the content, the length, and the two checksums.
const WORDS: usize = 5;
const HEADER: usize = 8 * WORDS;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Content {
    Basis = 1,
    Trace = 2,
    Image = 3,
    State = 4,
    Job = 5,
    Owner = 6,
}

#[derive(Debug)]
pub(crate) enum Fault {
    Foreign,
    Damaged,
    Newer(u32),
    OtherContent(Content),
    Io(io::Error),
}

impl Fault {
    pub fn into_error(self) -> Error {
        Error::input(match self {
            Fault::Foreign => "this is no file that escalier has saved".into(),
            Fault::Damaged => "the file is damaged or cut short".into(),
            Fault::Newer(version) => {
                format!("the file has version {version} of the format; this release reads up to {VERSION}")
            }
            Fault::OtherContent(wanted) => format!("the file holds no {}", format!("{wanted:?}").to_lowercase()),
            Fault::Io(error) => return Error::io("read the file", &error),
        })
    }
}

fn header(content: Content, payload: &[u8]) -> Vec<u8> {
    let words = [MAGIC, u64::from(VERSION) | (content as u64) << 32, payload.len() as u64, xxh3_64(payload)];
    let mut header: Vec<u8> = words.iter().flat_map(|word| word.to_le_bytes()).collect();
    header.extend(xxh3_64(&header).to_le_bytes());
    header
}

pub(crate) fn write_frame(content: Content, payload: &[u8], out: &mut dyn Write) -> io::Result<()> {
    out.write_all(&header(content, payload))?;
    out.write_all(payload)?;
    out.flush()
}

pub(crate) fn framed(content: Content, payload: &[u8]) -> Vec<u8> {
    [&header(content, payload), payload].concat()
}

/// At most `length` bytes. The buffer grows only as they come.
fn up_to(length: u64, source: &mut dyn Read) -> Result<Vec<u8>, Fault> {
    let mut bytes = Vec::new();
    source.take(length).read_to_end(&mut bytes).map_err(Fault::Io)?;
    Ok(bytes)
}

/// The payload of the next frame. Nothing after it is read.
pub(crate) fn read_frame(content: Content, source: &mut dyn Read) -> Result<Vec<u8>, Error> {
    try_frame(content, source).map_err(Fault::into_error)
}

/// The same, for callers that go on after some faults.
pub(crate) fn try_frame(content: Content, source: &mut dyn Read) -> Result<Vec<u8>, Fault> {
    let header = up_to(HEADER as u64, source)?;
    if header.is_empty() || header.iter().zip(MAGIC.to_le_bytes()).any(|(&found, wanted)| found != wanted) {
        return Err(Fault::Foreign);
    }
    let words: &[[u8; 8]; WORDS] = header.as_chunks().0.try_into().map_err(|_| Fault::Damaged)?;
    let [_, label, length, checksum, own_checksum] = words.map(u64::from_le_bytes);
    if own_checksum != xxh3_64(&header[..HEADER - 8]) {
        return Err(Fault::Damaged);
    }
    if label as u32 > VERSION {
        return Err(Fault::Newer(label as u32));
    }
    if label >> 32 != content as u64 {
        return Err(Fault::OtherContent(content));
    }
    let payload = up_to(length, source)?;
    if payload.len() as u64 == length && xxh3_64(&payload) == checksum { Ok(payload) } else { Err(Fault::Damaged) }
}
