//! What travels on a link once the handshake is done.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::{Envelope, Instance, envelope::Digest};

/// Bytes in one frame: a route of some thousand points.
pub const MAX_FRAME_BYTES: usize = 256 * 1024;

const NOTE: u8 = 0;
const ENVELOPE: u8 = 1;
const STEP: u8 = 2;

/// Why a frame was dropped. The link goes on.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[expect(missing_docs, reason = "each message explains its variant")]
pub enum FrameError {
    #[error("the frame is malformed, in its {0}")]
    Malformed(&'static str),
    #[error("the envelope is over the mesh's limit of {} KB", MAX_FRAME_BYTES / 1024)]
    TooLarge,
    #[error("the envelope was not signed by its origin")]
    Forged,
    #[error("its origin speaks for another mesh device")]
    Impersonation,
    #[error("its origin is sending too fast")]
    Throttled,
    #[error("its event is refused: {0}")]
    Event(#[from] picket_cot::Error),
}

/// A control message between the two ends of a link. It is never relayed.
#[derive(Debug, Serialize, Deserialize)]
#[serde(tag = "type", rename_all = "camelCase")]
pub(crate) enum Note {
    /// The nodes that can be reached through the sender in one more hop.
    Reach { instances: Vec<Instance> },
    /// Envelopes that the sender holds, each with the `ttl` that it would send.
    Offer { envelopes: Vec<(Digest, u8)> },
    /// Offered envelopes that the sender lacks, or envelopes that it dropped for exceeding a rate.
    Want { envelopes: Vec<Digest> },
    /// The sender has an envelope that came straight from its origin.
    Have {
        envelope: Digest,
        /// The sender will forward it to nodes that it meets later.
        #[serde(default)]
        carries: bool,
    },
    #[serde(other)]
    Unknown,
}

/// A message's part in a reconciliation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    Opening,
    Query,
    Answer,
}

#[derive(Debug)]
pub(crate) enum Frame<'a> {
    Note(Note),
    Step(Step, &'a [u8]),
    /// With the time since its origin made it.
    Envelope(Envelope<'a>, Duration),
}

impl<'a> Frame<'a> {
    pub(crate) fn decode(bytes: &'a [u8]) -> Result<Self, FrameError> {
        match bytes {
            _ if bytes.len() > MAX_FRAME_BYTES => Err(FrameError::TooLarge),
            [NOTE, json @ ..] => serde_json::from_slice(json)
                .map(Self::Note)
                .map_err(|_| FrameError::Malformed("JSON")),
            [ENVELOPE, rest @ ..] => {
                let (age, json) =
                    rest.split_first_chunk().ok_or(FrameError::Malformed("header"))?;
                Ok(Self::Envelope(
                    Envelope::parse(json)?,
                    Duration::from_millis(u32::from_be_bytes(*age).into()),
                ))
            }
            [STEP, step, message @ ..] => {
                let step =
                    [Step::Opening, Step::Query, Step::Answer].get(usize::from(*step)).copied();
                Ok(Self::Step(step.ok_or(FrameError::Malformed("header"))?, message))
            }
            [] | [STEP] => Err(FrameError::Malformed("header")),
            // From a later version.
            _ => Ok(Self::Note(Note::Unknown)),
        }
    }
}

pub(crate) fn encode_note(note: &Note) -> Vec<u8> {
    let mut frame = vec![NOTE];
    // Plain data with string keys always serialises.
    let _ = serde_json::to_writer(&mut frame, note);
    frame
}

pub(crate) fn encode_step(step: Step, message: &[u8]) -> Vec<u8> {
    [&[STEP, step as u8], message].concat()
}

pub(crate) fn encode_envelope(json: &str, age: Duration) -> Vec<u8> {
    let age = u32::try_from(age.as_millis()).unwrap_or(u32::MAX);
    [&[ENVELOPE], age.to_be_bytes().as_slice(), json.as_bytes()].concat()
}
