//! From stored bytes to text: gzip, zip and UTF-16, each known by its first bytes.

use std::io::{self, Cursor, Read, Write};
use std::path::Path;

use crate::buffer::Buffer;
use crate::{Error, ErrorKind, Limits};

/// Edition 3's name for the root of an archive.
const ARCHIVE_ROOT: &str = "ISO-10303.p21";
/// The most bytes that are inflated before their number is known.
const UNCOUNTED_SIZE: u64 = 64 << 20;

pub(crate) fn read_file(path: &Path, limits: &Limits) -> Result<Buffer, Error> {
    let file = std::fs::File::open(path)?;
    let size = file.metadata()?.len();
    check_file_size(size, limits)?;
    // A pipe reports no size, so the limit bounds the read too.
    Ok(Buffer::read(file.take(limits.file_size.saturating_add(1)), size as usize)?)
}

fn check_file_size(size: u64, limits: &Limits) -> Result<(), Error> {
    if size <= limits.file_size {
        return Ok(());
    }
    let message =
        format!("the file is larger than the file size limit of {} bytes", limits.file_size);
    Err(Error::new(ErrorKind::FileSize, message))
}

/// The text, and whether it was in UTF-16.
pub(crate) fn unpack(stored: Buffer, limits: &Limits) -> Result<(Buffer, bool), Error> {
    check_file_size(stored.len() as u64, limits)?;
    let bytes = match *stored {
        [0x1f, 0x8b, ..] => Buffer::Heap(inflate(limits, |most, into| {
            io::copy(&mut flate2::read::MultiGzDecoder::new(&stored[..]).take(most), into)
        })?),
        [b'P', b'K', 3, 4, ..] => Buffer::Heap(unzip(&stored, limits)?),
        _ => stored,
    };
    let encoding = match *bytes {
        [0xff, 0xfe, ..] | [1..=0x7f, 0, 1..=0x7f, 0, ..] => encoding_rs::UTF_16LE,
        [0xfe, 0xff, ..] | [0, 1..=0x7f, 0, 1..=0x7f, ..] => encoding_rs::UTF_16BE,
        _ => return Ok((bytes, false)),
    };
    Ok((Buffer::Heap(encoding.decode_with_bom_removal(&bytes).0.into_owned().into_bytes()), true))
}

/// `copy(most, into)` inflates up to `most` bytes from the start, and returns how many there were.
///
/// A long text is counted before it is kept, so that refusing it takes no memory.
fn inflate(
    limits: &Limits,
    mut copy: impl FnMut(u64, &mut dyn Write) -> io::Result<u64>,
) -> Result<Vec<u8>, Error> {
    let (mut bytes, limit) = (Vec::new(), limits.inflated_size);
    let short = limit.min(UNCOUNTED_SIZE);
    if copy(short, &mut bytes).map_err(damaged)? < short {
        return Ok(bytes);
    }
    bytes = Vec::new();
    let size = copy(limit.saturating_add(1), &mut io::sink()).map_err(damaged)?;
    if size > limit {
        let message = format!("the file inflates past the inflated size limit of {limit} bytes");
        return Err(Error::new(ErrorKind::InflatedSize, message));
    }
    bytes.try_reserve_exact(size as usize).map_err(io::Error::from)?;
    copy(size, &mut bytes).map_err(damaged)?;
    Ok(bytes)
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Io, format!("the compressed file cannot be unpacked: {cause}"))
}

fn unzip(stored: &[u8], limits: &Limits) -> Result<Vec<u8>, Error> {
    let mut archive = zip::ZipArchive::new(Cursor::new(stored)).map_err(damaged)?;
    let names: Vec<String> = (0..archive.len())
        .filter_map(|index| Some(archive.by_index_raw(index).ok()?.name().ok()?.to_string()))
        .filter(|name| !name.ends_with('/') && !name.starts_with("__MACOSX/"))
        .collect();
    let name = model_in_archive(&names)?;
    inflate(limits, |most, into| io::copy(&mut archive.by_name(name)?.take(most), into))
}

fn model_in_archive(names: &[String]) -> Result<&str, Error> {
    if let [only] = names {
        return Ok(only);
    }
    if names.iter().any(|name| name == ARCHIVE_ROOT) {
        return Ok(ARCHIVE_ROOT);
    }
    let is_step = |name: &&String| {
        let name = name.to_ascii_lowercase();
        [".stp", ".step", ".p21"].iter().any(|ending| name.ends_with(ending))
    };
    match names.iter().filter(is_step).collect::<Vec<_>>()[..] {
        [only] => Ok(only),
        [] => Err(Error::new(ErrorKind::Io, "the zip archive holds no STEP file")),
        ref several => Err(Error::new(
            ErrorKind::Io,
            format!("the zip archive holds {} STEP files; unpack it and name them", several.len()),
        )),
    }
}
