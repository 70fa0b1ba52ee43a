//! A relay between two neighbours. Each line is one step, named by its first byte:
//!
//! | Byte | The rest is |
//! |---|---|
//! | `S` | an envelope's fields, which a neighbour signs; `age` goes in the frame's header |
//! | `E` | an envelope as it is |
//! | `N` | a note |
//! | `H` | a handshake message |
//! | `T` | a wait, of ten seconds for each byte |
//! | other | with that byte, a frame |

#![no_main]

use std::{collections::BTreeMap, iter::from_fn, sync::LazyLock, time::Duration};

use picket_cot::Now;
use picket_fuzz::{member, start};
use picket_mesh::{
    Config, Credentials, Envelope, Handshake, Lane, LinkKey, MAX_FRAME_BYTES, MAX_HOPS, Neighbour,
    Output, Profile, Relay, Role, Signed, Transport,
};
use serde_json::Value;

const NOTE: u8 = 0;
const ENVELOPE: u8 = 1;
const BINDING: [u8; 32] = [9; 32];
const LINKS: [LinkKey; 2] = [LinkKey(0), LinkKey(1)];

static OWN: LazyLock<Credentials> = LazyLock::new(|| member(2));
static NEIGHBOURS: LazyLock<[(Credentials, Neighbour); 2]> =
    LazyLock::new(|| [1, 3].map(|number| (member(number), meet(member(number)))));

/// The one envelope in the seeds that has a good signature.
static GENUINE: LazyLock<Signed> = LazyLock::new(|| {
    let line = include_bytes!("../seeds/envelopes/genuine");
    Envelope::parse(&line[1..]).unwrap().verify().unwrap().signed()
});

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut now = start();
    let profile = Profile { relay: true, ..Profile::default() };
    let mut relay = Relay::new(now.instant, &OWN, Config { profile, max_hops: 3, keyed: true }, 1);
    for (link, (_, neighbour)) in LINKS.into_iter().zip(&*NEIGHBOURS) {
        relay.handle_link_up(now.instant, link, neighbour.clone(), Transport::Quic).unwrap();
    }
    let mut handshake = Handshake::new(OWN.clone(), Role::Listener, BINDING);

    for line in input.split(|byte| *byte == b'\n').take(6) {
        let frame = match line {
            [b'S', fields @ ..] => sign(fields),
            [b'E', json @ ..] => Some([&[ENVELOPE, 0, 0, 0, 0], json].concat()),
            [b'N', json @ ..] => Some([&[NOTE], json].concat()),
            [b'H', message @ ..] => {
                if let Ok(Some(neighbour)) = handshake.handle_message(message) {
                    assert_eq!(neighbour.uid(), NEIGHBOURS[0].1.uid(), "a forged hello passed");
                }
                None
            }
            [b'T', wait @ ..] => {
                now = now + Duration::from_secs(10 * wait.len() as u64);
                relay.handle_timeout(now);
                None
            }
            frame => Some(frame.into()),
        };
        let mut passed_on = None;
        if let Some(frame) = &frame {
            passed_on = envelope(frame).map(|envelope| (envelope.ttl, envelope.verify().ok()));
            if let Some((_, Some(verified))) = passed_on.as_ref().filter(|_| line[0] != b'S') {
                assert_eq!(verified.signed(), *GENUINE, "a forged envelope passed");
            }
            let _ = relay.handle_frame(now.instant, LINKS[0], Lane::Chat, frame);
        }
        let heard = passed_on.and_then(|(ttl, verified)| Some((ttl, verified?.signed())));
        check_effects(now, &mut relay, heard);
    }
    relay.peers(now.instant);
});

/// Only a signed envelope is delivered, and it goes on as it was signed, with less `ttl`.
fn check_effects(now: Now, relay: &mut Relay, heard: Option<(u8, Signed)>) {
    for output in from_fn(|| relay.poll_output()) {
        match output {
            Output::Deliver(delivery) => assert!(heard.is_some() && delivery.hops <= MAX_HOPS + 1),
            Output::Present { uid, profile, .. } => {
                assert!(heard.is_some() && profile.proofs.len() <= Profile::MAX_UPSTREAMS);
                assert!(
                    profile.proofs.iter().all(|proof| proof.verify(&uid, &[], now.utc).is_err())
                );
            }
            _ => {}
        }
    }
    for (link, lane) in LINKS.into_iter().flat_map(|link| Lane::ALL.map(|lane| (link, lane))) {
        while let Some(frame) = relay.poll_transmit(now.instant, link, lane) {
            assert!(frame.len() <= MAX_FRAME_BYTES);
            if let Some((ttl, signed)) = heard.as_ref().filter(|_| frame[0] == ENVELOPE) {
                let sent = envelope(&frame).unwrap();
                assert!(link == LINKS[1] && (1..*ttl).contains(&sent.ttl));
                assert_eq!(sent.verify().unwrap().signed(), *signed);
            }
        }
    }
}

fn envelope(frame: &[u8]) -> Option<Envelope<'_>> {
    let [ENVELOPE, _, _, _, _, json @ ..] = frame else { return None };
    Envelope::parse(json).ok()
}

fn sign(json: &[u8]) -> Option<Vec<u8>> {
    let mut fields: BTreeMap<String, Value> = serde_json::from_slice(json).ok()?;
    let mut take = |name, usual| fields.remove(name).and_then(|n| n.as_u64()).unwrap_or(usual);
    let (ttl, hops, age) = (take("ttl", 3) as u8, take("hopCount", 0) as u8, take("age", 0) as u32);
    let (signer, _) = &NEIGHBOURS[take("signer", 0) as usize % 2];
    let signed = Signed::new(&signer.device, fields.iter().map(|(k, v)| (&**k, v.clone())));
    Some([&[ENVELOPE][..], &age.to_be_bytes(), signed.to_json(ttl, hops).as_bytes()].concat())
}

fn meet(other: Credentials) -> Neighbour {
    let mut theirs = Handshake::new(other, Role::Dialler, BINDING);
    let mut ours = Handshake::new(OWN.clone(), Role::Listener, BINDING);
    loop {
        if let Some(neighbour) = ours.handle_message(&theirs.poll_transmit().unwrap()).unwrap() {
            return neighbour;
        }
        theirs.handle_message(&ours.poll_transmit().unwrap()).unwrap();
    }
}
