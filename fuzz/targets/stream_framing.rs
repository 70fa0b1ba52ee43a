//! A stream, read whole and in pieces. The last byte picks the reader and the size of the pieces.

#![no_main]

use std::{iter::from_fn, time::Duration};

use picket_cot::{
    Draft, Event, Version,
    stream::{self, Client, ClientEvent, Decoder, Frame, Server, ServerEvent},
};
use picket_fuzz::{check_refusal, event, start};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((choice, bytes)) = input.split_last() else { return };
    let read = |pieces: &[&[u8]]| match choice % 4 {
        0 => decode(Version::Xml, pieces),
        1 => decode(Version::Protobuf, pieces),
        2 => serve(pieces),
        _ => dial(pieces),
    };
    let whole = read(&[bytes]);
    assert_eq!(read(&cut(bytes, 1 + usize::from(choice / 4).pow(2) / 8)), whole);

    for version in [Version::Xml, Version::Protobuf] {
        for event in whole.iter().filter_map(|heard| Event::from_xml(heard).ok()) {
            let frame = stream::encode(&event, version);
            assert_eq!(heads(version, &[&frame, &frame]), [head(&event), head(&event)]);
        }
    }
    // Whatever has gone before costs an XML stream one good event at the most.
    if choice % 4 == 0 {
        let good = Draft::new("good", "a-f-G", start().utc, Duration::ZERO).finish().unwrap();
        let frame = good.xml().into_bytes();
        assert_eq!(heads(Version::Xml, &[bytes, &frame, &frame]).last(), Some(&head(&good)));
    }
});

fn cut(mut bytes: &[u8], longest: usize) -> Vec<&[u8]> {
    let mut random = fastrand::Rng::with_seed(bytes.len() as u64);
    from_fn(|| bytes.split_off(..random.usize(1..=longest).min(bytes.len().max(1)))).collect()
}

fn head(event: &Event) -> String {
    format!("{} {} {}", event.uid(), event.cot_type(), event.time())
}

/// What the events in a stream are about.
fn heads(version: Version, pieces: &[&[u8]]) -> Vec<String> {
    let mut decoder = Decoder::new(version);
    pieces.iter().for_each(|piece| decoder.push(piece));
    let events = from_fn(|| decoder.poll()).filter_map(|frame| match frame {
        Ok(Frame::Event(event)) => Some(head(&event)),
        Ok(Frame::Auth(_)) | Err(_) => None,
    });
    events.collect()
}

fn written(event: &Event) -> String {
    event::rewritten(Event::from_xml(&event.xml()));
    event.xml()
}

fn decode(version: Version, pieces: &[&[u8]]) -> Vec<String> {
    let (mut decoder, mut heard) = (Decoder::new(version), Vec::new());
    for piece in pieces {
        decoder.push(piece);
        heard.extend(from_fn(|| decoder.poll()).map(
            |frame| match frame.inspect_err(check_refusal) {
                Ok(Frame::Event(event)) => written(&event),
                Ok(Frame::Auth(login)) => format!("{login:?} {}", login.password),
                Err(cause) => format!("{cause:?}"),
            },
        ));
    }
    heard.extend(decoder.finish().map(|rest| format!("{:?}", rest.map(|event| head(&event)))));
    heard
}

/// A stream that begins with a login is asked for one.
fn serve(pieces: &[&[u8]]) -> Vec<String> {
    let (now, mut heard) = (start(), Vec::new());
    let logs_in = pieces.concat().starts_with(b"<auth");
    let mut server = if logs_in { Server::with_login } else { Server::open }(now, "offer".into());
    for piece in pieces.iter().chain([&&[][..]]) {
        server.handle_bytes(piece);
        loop {
            match server.poll(now) {
                Some(ServerEvent::Received(event)) => heard.push(written(&event)),
                Some(other) => {
                    heard.push(format!("{other:?}"));
                    server.admit(now);
                }
                None => match server.poll_transmit() {
                    Some(sent) => heard.push(format!("sent {} bytes", sent.len())),
                    None => break,
                },
            }
        }
    }
    heard
}

fn dial(pieces: &[&[u8]]) -> Vec<String> {
    let (mut client, mut heard) = (Client::new(start(), None), Vec::new());
    for piece in pieces {
        client.handle_bytes(piece);
        heard.extend(from_fn(|| client.poll(start())).map(|news| match news {
            ClientEvent::Received(event) => written(&event),
            other => format!("{other:?}"),
        }));
    }
    let request = client.poll_transmit().map(|sent| Event::from_xml_bytes(&sent).unwrap());
    assert_eq!(client.poll_transmit(), None, "a client asks only once");
    heard.extend(request.as_ref().map(head));
    heard
}
