//! How a call is declared. One declaration gives its dispatch and its TypeScript.

use base64::{Engine, engine::general_purpose::STANDARD};
use futures_util::future::BoxFuture;
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::Value;
use ts_rs::TS;

use crate::{
    api::{Failure, TypeScript},
    frontend::session::Session,
};

/// What a call gives.
#[derive(Debug)]
#[non_exhaustive]
pub enum Reply {
    /// The usual form.
    Json(Value),
    /// A batch or a tile.
    Bytes(Vec<u8>),
}

/// As an argument it is base64. As a result it travels in binary where the connection allows.
#[derive(TS)]
pub(in crate::frontend) struct Bytes(#[ts(type = "ArrayBuffer")] pub(super) Vec<u8>);

pub(in crate::frontend) struct Call {
    pub(in crate::frontend) name: &'static str,
    pub(in crate::frontend) doc: &'static [&'static str],
    /// The name and TypeScript type of each argument, and the type of the result.
    pub(in crate::frontend) signature: fn(&mut TypeScript) -> Signature,
    pub(super) run: for<'a> fn(&'a Session, Value) -> BoxFuture<'a, Result<Reply, Failure>>,
}

pub(in crate::frontend) type Signature = (Vec<(&'static str, String)>, String);

/// Declares calls as `async fn name(session, argument: Type) -> Output`. Each body gives a
/// `Result<Output, Failure>`.
macro_rules! calls {
    ($(
        $(#[doc = $doc:literal])+
        async fn $name:ident($session:pat_param $(, $argument:ident: $type:ty)*) -> $output:ty $body:block
    )+) => {
        pub(super) const CALLS: &[super::table::Call] = &[$(super::table::Call {
            name: stringify!($name),
            doc: &[$($doc),+],
            signature: |types| {
                (vec![$((stringify!($argument), types.name_of::<$type>())),*], types.name_of::<$output>())
            },
            run: |session, arguments| Box::pin(async move {
                use crate::{api::Failure, frontend::session::Session};

                #[derive(serde::Deserialize)]
                #[serde(deny_unknown_fields)]
                struct Arguments { $($argument: $type),* }

                async fn $name($session: &Session $(, $argument: $type)*) -> Result<$output, Failure> $body

                let Arguments { $($argument),* } = serde_json::from_value(arguments)
                    .map_err(|why| Failure::invalid(format!("{}: {why}", stringify!($name))))?;
                $name(session $(, $argument)*).await.map(super::table::IntoReply::into_reply)
            }),
        }),+];
    };
}
pub(super) use calls;

pub(super) trait IntoReply {
    fn into_reply(self) -> Reply;
}

impl<T: Serialize> IntoReply for T {
    fn into_reply(self) -> Reply {
        // Plain data with string keys always serialises.
        Reply::Json(serde_json::to_value(self).unwrap_or_default())
    }
}

impl IntoReply for Bytes {
    fn into_reply(self) -> Reply {
        Reply::Bytes(self.0)
    }
}

impl<'de> Deserialize<'de> for Bytes {
    fn deserialize<D: Deserializer<'de>>(json: D) -> Result<Self, D::Error> {
        STANDARD.decode(String::deserialize(json)?).map(Self).map_err(serde::de::Error::custom)
    }
}
