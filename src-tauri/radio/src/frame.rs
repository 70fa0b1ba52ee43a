//! The framing on a serial line or TCP. Between frames a radio writes its log.

use prost::Message;

use crate::wire::FromRadio;

const MAGIC: [u8; 2] = [0x94, 0xC3];
const MAX_BODY: usize = 512;

/// Written first, to wake the radio and to end any frame that it has half read.
pub const WAKE: [u8; 32] = [MAGIC[1]; 32];

/// The frame for a message from [`Client::poll_transmit`](crate::Client::poll_transmit).
pub fn wrap(message: &[u8]) -> Vec<u8> {
    [&MAGIC, &(message.len() as u16).to_be_bytes(), message].concat()
}

/// It holds no more than one frame and the latest read.
#[derive(Default)]
pub(crate) struct Deframer(Vec<u8>);

impl Deframer {
    pub(crate) fn push(&mut self, bytes: &[u8]) {
        self.0.extend(bytes);
    }

    pub(crate) fn pop(&mut self) -> Option<FromRadio> {
        loop {
            let start = self.0.windows(2).position(|pair| pair == MAGIC);
            self.0.drain(..start.unwrap_or(self.0.len().saturating_sub(1)));
            let ([_, _, high, low], rest) = self.0.split_first_chunk()?;
            let length = usize::from(u16::from_be_bytes([*high, *low]));
            let message =
                if length <= MAX_BODY { FromRadio::decode(rest.get(..length)?).ok() } else { None };
            // There is no checksum. What looked like a frame may hide the start of a real one.
            self.0.drain(..if message.is_some() { 4 + length } else { MAGIC.len() });
            if message.is_some() {
                return message;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::wire::from_radio::News;

    #[test]
    fn frames_are_found_among_noise_however_the_bytes_are_cut() {
        let message = |id| FromRadio { news: Some(News::ConfigCompleteId(id)) };
        let noise: [&[u8]; 4] =
            [b"\x1b[34mDEBUG \x94", b"\x94\xC3\xFF\xFF", b"\x94\xC3\0\x03\xFF", b""];
        let stream = (0..)
            .zip(noise)
            .map(|(id, noise)| [noise, &wrap(&message(id).encode_to_vec())].concat());
        let stream: Vec<_> = stream.flatten().collect();
        for size in 1..=stream.len() {
            let (mut frames, mut found) = (Deframer::default(), Vec::new());
            for read in stream.chunks(size) {
                frames.push(read);
                found.extend(std::iter::from_fn(|| frames.pop()));
            }
            assert_eq!(found, [0, 1, 2, 3].map(message));
        }
    }
}
