//! A call and its answer as JSON, which is how the local socket and the console carry them.

use base64::{Engine, engine::general_purpose::STANDARD};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::calls::Reply;
use crate::api::Failure;

/// The only version of these messages so far. A request without one has the first.
const VERSION: u32 = 1;

/// A request holds at most 32 MB of files, in base64.
pub(super) const MAX_REQUEST_BYTES: usize = 48 * 1024 * 1024;

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Request {
    version: Option<u32>,
    /// Comes back in the answer.
    pub(super) id: u32,
    pub(super) call: String,
    pub(super) arguments: Map<String, Value>,
    /// Only the console needs it.
    pub(super) token: String,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Answer {
    id: u32,
    #[serde(flatten)]
    pub(super) outcome: Outcome,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) enum Outcome {
    Ok(Value),
    Error(Failure),
}

impl Request {
    pub(super) fn new(call: &str, arguments: Map<String, Value>) -> Self {
        Self { version: Some(VERSION), call: call.into(), arguments, ..Self::default() }
    }

    pub(super) fn parse(json: &[u8]) -> Result<Self, Failure> {
        match serde_json::from_slice::<Self>(json) {
            Ok(request) if request.version.is_none_or(|version| version == VERSION) => Ok(request),
            Ok(_) => Err(Failure::invalid(
                "the running Picket is older than this request; start it again",
            )),
            Err(why) => Err(Failure::invalid(format!("the request cannot be read: {why}"))),
        }
    }
}

impl Answer {
    /// Bytes become base64.
    pub(super) fn json(id: u32, outcome: Result<Reply, Failure>) -> String {
        let outcome = match outcome {
            Ok(Reply::Json(json)) => Outcome::Ok(json),
            Ok(Reply::Bytes(bytes)) => Outcome::Ok(STANDARD.encode(bytes).into()),
            Err(failure) => Outcome::Error(failure),
        };
        // Plain data with string keys always serialises.
        serde_json::to_string(&Self { id, outcome }).unwrap_or_default()
    }
}
