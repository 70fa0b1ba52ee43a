//! Compressed version 2. Its dictionaries are not Picket's to ship, so the user supplies them.

use std::{borrow::Cow, fmt, io::Read, sync::Arc};

use ruzstd::decoding::{BlockDecodingStrategy, Dictionary, FrameDecoder};

use super::ReadError;

pub(super) const PLAIN: u8 = 0xFF;
const DICTIONARY_BITS: u8 = 0x3F;

/// Senders leave it out, but early ones did not.
const ZSTD_MAGIC: [u8; 4] = [0x28, 0xB5, 0x2F, 0xFD];

const MAX_BYTES: usize = 4096;
const MAX_WINDOW_BYTES: u64 = 8 * 1024 * 1024;

/// The dictionaries that the user has: the general one, and that for aircraft.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Dictionaries([Option<Arc<[u8]>>; 2]);

/// A file that was given as a dictionary is none.
#[derive(Debug, thiserror::Error)]
#[error("it is not a Zstandard dictionary")]
pub struct DictionaryError;

impl Dictionaries {
    /// Takes the content of the general dictionary's file, or of that for aircraft.
    pub fn set(&mut self, is_for_aircraft: bool, content: Vec<u8>) -> Result<(), DictionaryError> {
        Dictionary::decode_dict(&content).map_err(|_| DictionaryError)?;
        self.0[usize::from(is_for_aircraft)] = Some(content.into());
        Ok(())
    }

    /// The message in a payload of version 2.
    pub(super) fn expand<'a>(&self, payload: &'a [u8]) -> Result<Cow<'a, [u8]>, ReadError> {
        match payload.split_first().ok_or(ReadError::Malformed)? {
            (&PLAIN, message) => Ok(message.into()),
            (flags, frame) => {
                let slot =
                    self.0.get(usize::from(flags & DICTIONARY_BITS)).ok_or(ReadError::Malformed)?;
                let dictionary = slot.as_ref().ok_or(ReadError::NoDictionary)?;
                decompress(dictionary, frame).map(Cow::from).ok_or(ReadError::WrongDictionary)
            }
        }
    }
}

impl fmt::Debug for Dictionaries {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.0.iter().map(Option::is_some)).finish()
    }
}

fn decompress(dictionary: &[u8], frame: &[u8]) -> Option<Vec<u8>> {
    let mut source = ZSTD_MAGIC.chain(frame.strip_prefix(&ZSTD_MAGIC).unwrap_or(frame));
    let (mut decoder, dictionary) =
        (FrameDecoder::new(), Dictionary::decode_dict(dictionary).ok()?);
    let id = dictionary.id;
    decoder.set_max_window_size(MAX_WINDOW_BYTES);
    decoder.add_dict(dictionary).ok()?;
    decoder.reset(&mut source).ok()?;
    decoder.force_dict(id).ok()?;
    let is_whole =
        decoder.decode_blocks(&mut source, BlockDecodingStrategy::UptoBytes(MAX_BYTES + 1)).ok()?;
    decoder.collect().filter(|message| is_whole && message.len() <= MAX_BYTES)
}
