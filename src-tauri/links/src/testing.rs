//! What the unit tests share.

use std::time::Duration;

use picket_core::{Class, OutboundEvent};
use picket_cot::Draft;
use tokio::time::timeout;

use crate::{Clock, LinkEventReceiver};

pub(crate) fn outbound(uid: &str, cot_type: &str, class: Class) -> OutboundEvent {
    let event = Draft::new(uid, cot_type, Clock::utc(), Duration::from_secs(60)).finish().unwrap();
    OutboundEvent::new(event.into(), class)
}

/// The name of each event that comes until every task waits.
pub(crate) async fn kinds(receiver: &mut LinkEventReceiver) -> Vec<String> {
    let mut events = Vec::new();
    while timeout(Duration::from_millis(1), receiver.receive_tagged(&mut events, 256)).await.is_ok()
    {
    }
    let name =
        |(_, event)| format!("{event:?}").chars().take_while(|c| c.is_alphabetic()).collect();
    events.into_iter().map(name).collect()
}
