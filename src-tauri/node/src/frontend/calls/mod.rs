//! Every call that a front end can make, by feature.

mod access;
mod chat;
mod files;
mod map;
mod node;
mod radio;
mod table;

use serde_json::Value;
pub(super) use table::Call;
pub use table::Reply;

use super::session::Session;
use crate::api::Failure;

pub(super) fn all() -> impl Iterator<Item = &'static Call> {
    [node::CALLS, chat::CALLS, map::CALLS, files::CALLS, access::CALLS, radio::CALLS]
        .into_iter()
        .flatten()
}

impl Session {
    /// Makes the call `name`. `arguments` is an object with a member for each argument.
    pub async fn call(&self, name: &str, arguments: Value) -> Result<Reply, Failure> {
        let call = all().find(|call| call.name == name);
        let unknown = || {
            Failure::invalid(format!(
                "this version of Picket has no call {:?}",
                crate::words::cut(name)
            ))
        };
        (call.ok_or_else(unknown)?.run)(self, arguments).await
    }
}
