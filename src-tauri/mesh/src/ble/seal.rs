//! Compresses and encrypts each message by itself.

use aes_gcm::{
    Aes256Gcm,
    aead::{Aead, Payload},
};
use flate2::{Compress, Compression, Decompress, FlushCompress, FlushDecompress, Status};

use super::chunk::Track;
use crate::{MAX_FRAME_BYTES, MissionKey, Role};

/// Text that is common in envelopes, with the most likely last. It is part of the wire format.
const DICTIONARY: &[u8] = include_bytes!("dictionary.txt");

const LABEL: &[u8] = b"picket-mesh/1 ble message";

pub(super) type Nonce = [u8; 12];

/// Room for the nonce, the tag, and a frame that deflate cannot shrink.
pub(super) const MAX_SEALED_BYTES: usize = MAX_FRAME_BYTES + 1024;

/// Binds each message to its link, direction, track and place, so that none can be used again.
pub(super) struct Seal {
    cipher: Aes256Gcm,
    /// The peripheral's handshake nonce, then the central's.
    challenges: [u8; 64],
    role: Role,
    sent: [u64; 4],
    opened: [u64; 4],
}

impl Seal {
    pub(super) fn new(key: &MissionKey, challenges: [u8; 64], role: Role) -> Self {
        Self { cipher: key.cipher(), challenges, role, sent: [0; 4], opened: [0; 4] }
    }

    pub(super) fn seal(&mut self, track: Track, nonce: Nonce, message: &[u8]) -> Option<Vec<u8>> {
        let aad = self.context(self.role == Role::Listener, track, self.sent[track.index()]);
        self.sent[track.index()] += 1;
        let sealed = self
            .cipher
            .encrypt(&nonce.into(), Payload { msg: &deflate(message)?, aad: &aad })
            .ok()?;
        Some([&nonce[..], &sealed].concat())
    }

    pub(super) fn open(&mut self, track: Track, sealed: &[u8]) -> Option<Vec<u8>> {
        let aad = self.context(self.role == Role::Dialler, track, self.opened[track.index()]);
        self.opened[track.index()] += 1;
        let (nonce, msg): (&Nonce, _) = sealed.split_first_chunk()?;
        inflate(&self.cipher.decrypt(nonce.into(), Payload { msg, aad: &aad }).ok()?)
    }

    fn context(&self, from_peripheral: bool, track: Track, count: u64) -> Vec<u8> {
        [LABEL, &self.challenges, &[from_peripheral.into(), track.0], &count.to_be_bytes()].concat()
    }
}

fn deflate(message: &[u8]) -> Option<Vec<u8>> {
    let (mut deflater, mut packed) =
        (Compress::new(Compression::best(), false), Vec::with_capacity(message.len() + 512));
    deflater.set_dictionary(DICTIONARY).ok()?;
    (deflater.compress_vec(message, &mut packed, FlushCompress::Finish).ok()? == Status::StreamEnd)
        .then_some(packed)
}

/// The buffer grows with what really comes out, and no further than a frame.
fn inflate(packed: &[u8]) -> Option<Vec<u8>> {
    let (mut inflater, mut message) = (Decompress::new(false), Vec::new());
    inflater.set_dictionary(DICTIONARY).ok()?;
    // If the buffer is not full and the stream has not ended, the input is truncated.
    while message.len() == message.capacity() && message.len() <= MAX_FRAME_BYTES {
        message.reserve_exact(message.len().max(2048));
        let rest = packed.get(inflater.total_in() as usize..)?;
        if inflater.decompress_vec(rest, &mut message, FlushDecompress::None).ok()?
            == Status::StreamEnd
        {
            return Some(message).filter(|message| message.len() <= MAX_FRAME_BYTES);
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_frame_of_any_size_inflates_unless_it_is_oversized_or_truncated() {
        let mut random = fastrand::Rng::with_seed(1);
        for length in [0, 2048, 4096, 4097, MAX_FRAME_BYTES] {
            let message: Vec<_> = (0..length).map(|_| random.u8(..)).collect();
            let packed = deflate(&message).unwrap();
            assert_eq!(inflate(&packed[..packed.len() - 1]), None);
            assert_eq!(inflate(&packed), Some(message));
        }
        assert_eq!(inflate(&deflate(&vec![0; MAX_FRAME_BYTES + 1]).unwrap()), None);
    }
}
