//! Links, as every front end shows them without knowing which they are.

use std::{any::Any, collections::BTreeMap, sync::Arc};

use serde::{Serialize, Serializer};
use serde_json::Value;
use ts_rs::TS;

/// One link, or one upstream.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
#[non_exhaustive]
pub struct LinkRow {
    /// Its kind. The status has its details under this key.
    pub key: String,
    /// What the operator calls it.
    pub name: String,
    /// Whether it works.
    pub state: LinkState,
    /// What keeps it from working, or from working fully.
    pub problems: Vec<LinkProblem>,
    /// Events that it has been given since Picket started.
    pub sent: u64,
    /// Events that it has brought.
    pub received: u64,
    /// Events that wait for it to come up, or for its budget.
    pub waiting: usize,
}

/// Whether a link works.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum LinkState {
    /// It is turned off.
    Off,
    /// It is turned on, and is not up.
    Down,
    /// It takes events. That does not mean that anybody is there.
    Up,
}

/// Something that keeps a link from working.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
#[non_exhaustive]
pub struct LinkProblem {
    /// What sort it is.
    pub kind: ProblemKind,
    /// What happened, and how to fix it.
    pub message: String,
}

/// The sorts of [`LinkProblem`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum ProblemKind {
    /// It cannot have a port. The operator gets a notice, and `picketd` does not start.
    Port,
    /// It cannot read its keys, and `picketd` does not start.
    Secrets,
    /// It cannot use one network interface.
    Interface,
    /// It is connected, but does not carry all that it should. The operator gets a notice.
    Warning,
    /// Anything else. It may pass by itself.
    Other,
}

/// Each link's own status by its key: as JSON, and as the link's type.
#[derive(Clone, Debug, Default)]
pub(crate) struct LinkDetails(BTreeMap<&'static str, (Value, Arc<dyn Any + Send + Sync>)>);

impl LinkDetails {
    pub(crate) fn insert(
        &mut self,
        key: &'static str,
        status: impl Serialize + Send + Sync + 'static,
    ) {
        self.0.insert(key, (serde_json::to_value(&status).unwrap_or_default(), Arc::new(status)));
    }

    pub(crate) fn get<T: 'static>(&self, key: &str) -> Option<&T> {
        self.0.get(key)?.1.downcast_ref()
    }

    fn json(&self) -> impl Iterator<Item = (&&'static str, &Value)> {
        self.0.iter().map(|(key, (json, _))| (key, json))
    }
}

impl PartialEq for LinkDetails {
    fn eq(&self, other: &Self) -> bool {
        self.json().eq(other.json())
    }
}

impl Serialize for LinkDetails {
    fn serialize<S: Serializer>(&self, json: S) -> Result<S::Ok, S::Error> {
        json.collect_map(self.json())
    }
}
