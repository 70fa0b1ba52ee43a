//! Converts between the relay and the node's events. This module does no I/O.

use picket_core::{Class, LinkId, Log, OutboundEvent, Source};
use picket_cot::Now;
use picket_mesh::{Delivery, Output, Relay, Transport};

use crate::LinkEvent;

/// Publishes `outbound`, and returns the link events that result.
pub fn publish(relay: &mut Relay, now: Now, outbound: OutboundEvent) -> Vec<LinkEvent> {
    let (event, to, class) = (outbound.event.clone(), outbound.to.clone(), outbound.class);
    let outcome = relay.publish(now, outbound).map_err(|error| error.to_string());
    let is_alone = || {
        [Transport::Quic, Transport::Ble].iter().all(|over| relay.linked_by(*over).next().is_none())
    };
    let problem = match outcome {
        _ if class != Class::Operator => None,
        Err(why) => Some(why),
        // Success is reported later, when a neighbour confirms the event.
        Ok(()) => is_alone().then(|| "no mesh peer is in reach".into()),
    };
    let confirmed = Log::keeps(&event).then(|| LinkEvent::Confirmed(LinkId::Mesh, event.clone()));
    let failed = problem.map(|why| LinkEvent::sent(event, to, Err(why)));
    confirmed.into_iter().chain(failed.into_iter().flatten()).collect()
}

/// Adds the link events for `output` to `events`. Returns `output` if the transport must handle it.
pub fn report(
    relay: &Relay,
    now: Now,
    output: Output,
    events: &mut Vec<LinkEvent>,
) -> Option<Output> {
    match output {
        Output::Deliver(delivery) => events.push(received(relay, now, delivery)),
        Output::Carried { event, to } => {
            events.extend(LinkEvent::sent(event, to, Ok("Mesh".into())))
        }
        Output::Present { uid, profile, lifetime, new } => {
            events.push(LinkEvent::Present { uid, profile, lifetime, new })
        }
        Output::Dial(_) | Output::Close(_) => return Some(output),
    }
    None
}

fn received(
    relay: &Relay,
    now: Now,
    Delivery { event, origin, class, hops, age }: Delivery,
) -> LinkEvent {
    let mesh = if relay.config().keyed { "Mesh" } else { "Open mesh" };
    let sender = relay.profile(now.instant, &origin);
    let label = [
        mesh,
        &format!(", {hops} {}", if hops == 1 { "hop" } else { "hops" }),
        sender.map_or("", |_| " from "),
        sender.map_or("", |profile| &profile.callsign),
        sender.filter(|_| class == Class::Upstream).map_or("", |_| ", who bridged it"),
    ]
    .concat();
    let (link, origin) = (Some(LinkId::Mesh), Some(origin));
    LinkEvent::Received(event, Source { class, link, origin, label: label.into(), delay: age })
}
