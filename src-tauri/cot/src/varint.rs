//! The unsigned varints of TAK Protocol headers: at most 10 bytes, and at most 2^63 - 1.

use crate::Error;

/// The largest value that the protocol allows.
pub const MAX: u64 = i64::MAX as u64;

const MAX_BYTES: usize = 10;
const MORE: u8 = 0x80;

/// Appends `value`.
pub fn encode(value: u64, out: &mut Vec<u8>) {
    prost::encoding::encode_varint(value, out);
}

/// The value at the start of `bytes` and its length, or `None` if it has not all arrived.
pub fn decode(bytes: &[u8]) -> Result<Option<(u64, usize)>, Error> {
    let Some(last) = bytes.iter().take(MAX_BYTES).position(|byte| byte & MORE == 0) else {
        return if bytes.len() < MAX_BYTES { Ok(None) } else { Err(Error::BadVarint) };
    };
    match prost::encoding::decode_varint(&mut &bytes[..=last]) {
        Ok(value @ ..=MAX) => Ok(Some((value, last + 1))),
        _ => Err(Error::BadVarint),
    }
}
