//! Lists and switches the account's channels, which TAK's API calls groups.

use std::{collections::BTreeMap, sync::Arc, time::Duration};

use picket_cot::Timestamp;
use reqwest::{RequestBuilder, StatusCode, header::CONTENT_TYPE};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use tokio::{
    sync::Notify,
    time::{sleep, timeout},
};
use ts_rs::TS;
use url::Url;

use super::{Server, connection::Software};
use crate::{ConnectError, Web};

/// The list is read this often, since a server does not announce every change.
const REFRESH_INTERVAL: Duration = Duration::from_secs(60);

/// Any user of a server can make it announce a change, so the list is read no more often than this.
const REFRESH_SPACING: Duration = Duration::from_secs(1);

/// About 2,000 channels.
const MAX_LIST_BYTES: usize = 512 * 1024;

/// One of the account's channels.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Channel {
    /// Text from the network.
    pub name: String,
    /// It is turned on.
    pub active: bool,
    /// The account may send on it.
    pub can_send: bool,
    /// The account may receive on it.
    pub can_receive: bool,
}

/// Why channels cannot be listed or switched.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message explains its variant")]
pub enum ChannelError {
    #[error("channels need a client certificate; enrol, or import the server's package")]
    NoCertificate,
    #[error("its API on port {0} cannot be used (api_port in the settings): {1}")]
    Connect(u16, ConnectError),
    #[error("the server answered {0}")]
    Refused(StatusCode),
    #[error("the server refused; it may require that one channel stays active")]
    ChoiceRefused,
    #[error("its answer is not a list of channels: {0}")]
    Unreadable(serde_json::Error),
    #[error("this account has no channel {0:?}")]
    Unknown(String),
}

/// One direction of a channel. The server wants back whatever else it said of that.
#[derive(Deserialize, Serialize)]
struct Row {
    name: String,
    direction: String,
    active: Option<bool>,
    #[serde(flatten)]
    rest: Map<String, Value>,
}

#[derive(Deserialize)]
struct List {
    data: Option<Vec<Row>>,
}

impl Row {
    fn is_active(&self) -> bool {
        self.active != Some(false)
    }

    /// ATAK returns the day on which the channel was made as Unix milliseconds.
    fn for_return(mut self, active: bool) -> Self {
        let day = self.rest.get("created").and_then(Value::as_str);
        let created = day.and_then(|day| Timestamp::parse(&format!("{day}T00:00:00Z")));
        self.rest.extend(created.map(|time| ("created".into(), time.millis().into())));
        Self { active: Some(active), ..self }
    }
}

impl Server {
    /// Turns a channel on or off for the whole account. Returns when the server has.
    pub async fn set_channel(&self, name: &str, active: bool) -> Result<(), ChannelError> {
        let (_turn, web) = (self.0.api_turn.lock().await, self.web()?);
        let rows = self.list(&web).await?;
        let is_named = |row: &&Row| row.name.to_lowercase() == name.to_lowercase();
        let found = rows.iter().find(|row| row.name == name).or_else(|| rows.iter().find(is_named));
        let name = found.ok_or_else(|| ChannelError::Unknown(name.into()))?.name.clone();
        let chosen = rows.into_iter().map(|row| {
            let active = if row.name == name { active } else { row.is_active() };
            row.for_return(active)
        });
        let body =
            serde_json::to_vec(&chosen.collect::<Vec<_>>()).map_err(ChannelError::Unreadable)?;
        let mut url = self.url("active")?;
        // With a uid, TAK Server tells the account's other devices. OpenTAKServer would switch only
        // that one connection, and leave the proxy connections as they were.
        if !self.is(Software::OpenTakServer) {
            url.query_pairs_mut().append_pair("clientUid", &self.0.own_uid);
        }
        let request = web.client.put(url).header(CONTENT_TYPE, "application/json").body(body);
        match self.exchange(&web, request).await {
            Err(ChannelError::Refused(StatusCode::BAD_REQUEST)) => Err(ChannelError::ChoiceRefused),
            outcome => outcome,
        }?;
        self.0.status.send_modify(|status| {
            let channels = status.channels.iter_mut().filter(|channel| channel.name == name);
            channels.for_each(|channel| channel.active = active);
            _ = if active {
                status.unlisted_off.remove(&name)
            } else {
                status.unlisted_off.insert(name)
            };
        });
        // The switch holds even if the list cannot be read now.
        let _ = self.list(&web).await;
        Ok(())
    }

    /// Reads the list now, whenever `changed` is notified, and at intervals.
    pub(super) async fn follow_channels(self, changed: Arc<Notify>) {
        while self.0.target.identity.is_some() {
            let turn = self.0.api_turn.lock().await;
            let listed = async { self.list(&self.web()?).await }.await;
            let problem = listed.err().map(|cause| cause.to_string());
            self.0.status.send_modify(|status| {
                (status.channels_problem, status.was_asked) = (problem, true)
            });
            drop(turn);
            sleep(REFRESH_SPACING).await;
            let _ = timeout(REFRESH_INTERVAL, changed.notified()).await;
        }
    }

    /// Reads the rows, corrects those that are known to be off, and publishes the channels.
    async fn list(&self, web: &Web) -> Result<Vec<Row>, ChannelError> {
        let body = self.exchange(web, web.client.get(self.url("all?useCache=true")?)).await?;
        let List { data } = serde_json::from_slice(&body).map_err(ChannelError::Unreadable)?;
        let mut rows = data.unwrap_or_default();
        self.0.status.send_modify(|status| {
            let is_listed_on =
                |name: &String| rows.iter().any(|row| row.name == *name && row.is_active());
            status.unlisted_off.retain(is_listed_on);
            let off = rows.iter_mut().filter(|row| status.unlisted_off.contains(&row.name));
            off.for_each(|row| row.active = Some(false));
            (status.channels, status.channels_problem) = (channels(&rows), None);
        });
        Ok(rows)
    }

    async fn exchange(&self, web: &Web, request: RequestBuilder) -> Result<Vec<u8>, ChannelError> {
        let answer = web.send(request).await.map_err(|cause| self.unusable(cause))?;
        if !answer.status().is_success() {
            return Err(ChannelError::Refused(answer.status()));
        }
        web.body(answer, MAX_LIST_BYTES).await.map_err(|cause| self.unusable(cause))
    }

    fn web(&self) -> Result<Web, ChannelError> {
        let identity = self.0.target.identity.as_ref().ok_or(ChannelError::NoCertificate)?;
        Web::with_identity(&self.0.target.trust, identity).map_err(|cause| self.unusable(cause))
    }

    fn url(&self, call: &str) -> Result<Url, ChannelError> {
        let (host, port) = (&self.0.target.address.host, self.0.api_port);
        let host = if host.contains(':') { format!("[{host}]") } else { host.clone() };
        Url::parse(&format!("https://{host}:{port}/Marti/api/groups/{call}"))
            .map_err(|_| self.unusable(ConnectError::NoSuchHost))
    }

    fn unusable(&self, cause: ConnectError) -> ChannelError {
        ChannelError::Connect(self.0.api_port, cause)
    }
}

/// In the order of their names.
fn channels(rows: &[Row]) -> Vec<Channel> {
    let mut all = BTreeMap::<_, Channel>::new();
    for row in rows {
        let channel = all.entry((row.name.to_lowercase(), &row.name)).or_default();
        channel.name.clone_from(&row.name);
        channel.active |= row.is_active();
        channel.can_send |= row.direction.eq_ignore_ascii_case("IN");
        channel.can_receive |= row.direction.eq_ignore_ascii_case("OUT");
    }
    all.into_values().collect()
}
