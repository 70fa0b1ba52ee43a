//! Varints, mesh frames and streams.

use picket_cot::{
    Error, Event, Version, limits, mesh,
    stream::{self, Decoder, Frame},
    varint,
};

use crate::support::*;

fn frame(uid: &str, version: Version) -> Vec<u8> {
    stream::encode(&Event::from_xml(&xml(uid, "a-f-G", "<remarks>é🚁</remarks>")).unwrap(), version)
}

/// The uid or the error of each message, when the stream is read `size` bytes at a time.
pub(crate) fn read(version: Version, bytes: &[u8], size: usize) -> Vec<Result<String, Error>> {
    let mut decoder = Decoder::new(version);
    let mut messages = Vec::new();
    for chunk in bytes.chunks(size) {
        decoder.push(chunk);
        messages.extend(std::iter::from_fn(|| decoder.poll()).map(|frame| match frame? {
            Frame::Event(event) => Ok(event.uid().to_owned()),
            Frame::Auth(credentials) => Ok(credentials.username),
        }));
    }
    messages
}

/// Sends `bad` between two good events, and returns the errors.
fn errors_around(version: Version, bad: &[u8]) -> Vec<Error> {
    let bytes = [&frame("before", version), bad, &frame("after", version)].concat();
    for size in [7, 1000] {
        let good: Vec<_> = read(version, &bytes, size).into_iter().flatten().collect();
        assert_eq!(good, ["before", "after"], "in reads of {size}");
    }
    read(version, &bytes, 1000).into_iter().filter_map(Result::err).collect()
}

#[test]
fn varints_run_to_ten_bytes_and_63_bits() {
    let mut bytes = Vec::new();
    varint::encode(307, &mut bytes);
    assert_eq!(bytes, [0xB3, 0x02]);
    let ending =
        |filler, count, last: &[u8]| varint::decode(&[&vec![filler; count], last].concat());
    assert_eq!(ending(0xFF, 8, &[0x7F]), Ok(Some((varint::MAX, 9))));
    assert_eq!(ending(0x80, 9, &[0]), Ok(Some((0, 10))));
    assert_eq!(ending(0x80, 9, &[]), Ok(None));
    assert_eq!(ending(0x80, 9, &[1]), Err(Error::BadVarint));
    assert_eq!(ending(0x80, 10, &[0]), Err(Error::BadVarint));
}

#[test]
fn a_bad_mesh_frame_names_its_cause() {
    let refusal = |bytes: &[u8]| mesh::decode_datagram(bytes).unwrap_err();
    assert_eq!(refusal(&[0xBF]), Error::BadHeader);
    assert_eq!(refusal(&[0xBF, 1, 0]), Error::BadHeader);
    assert_eq!(refusal(&[0xBF, 2, 0xBF, 0]), Error::UnsupportedVersion(2));
    assert_eq!(refusal(&[0xBF, 1, 0xBF]), Error::Empty);
    assert!(matches!(refusal(&[0xBF, 1, 0xBF, 0x12, 9]), Error::BadProtobuf(_)));
    assert_eq!(refusal(&vec![b' '; limits::DATAGRAM_BYTES + 1]), Error::DatagramTooLarge);
}

#[test]
fn a_stream_reads_alike_however_it_is_cut() {
    for version in [Version::Xml, Version::Protobuf] {
        let bytes = [frame("one", version), frame("two", version)].concat();
        for size in 1..=bytes.len() {
            assert_eq!(read(version, &bytes, size), [Ok("one".into()), Ok("two".into())]);
        }
    }
}

#[test]
fn events_need_no_declaration_and_may_have_space_between() {
    let bytes =
        format!("{}\r\n\t <?xml version='1.0'?>{}", xml("one", "a", ""), xml("two", "a", ""));
    assert_eq!(read(Version::Xml, bytes.as_bytes(), 50), [Ok("one".into()), Ok("two".into())]);
}

#[test]
fn an_xml_stream_recovers_at_the_next_event() {
    let whole = frame("lost", Version::Xml);
    let dtd = format!("<!DOCTYPE event>{}", xml("lost", "a", ""));
    let bad_uid = xml("", "a", "");
    for bad in [
        &whole[..60],
        &whole[..whole.len() - 3],
        b"\xFF\x00rubbish",
        b"</event>",
        dtd.as_bytes(),
        bad_uid.as_bytes(),
    ] {
        assert_eq!(errors_around(Version::Xml, bad).len(), 1, "{}", String::from_utf8_lossy(bad));
    }
}

#[test]
fn a_protobuf_stream_recovers_at_the_next_frame() {
    let whole = frame("lost", Version::Protobuf);
    let absurd_length = [0xBF, 0xFF, 0xFF, 0xFF, 0xFF, 0x0F];
    let long_varint = [[0xBF].as_slice(), &[0x80; 11]].concat();
    for bad in [
        b"rubbish\xBF\x05more".as_slice(),
        &[0xBF, 2, 0x12, 9],
        &absurd_length,
        &long_varint,
        &whole[..20],
    ] {
        assert_eq!(errors_around(Version::Protobuf, bad).len(), 1, "{bad:02X?}");
    }
}

#[test]
fn an_oversized_event_is_refused_once_and_skipped() {
    let filler = "x".repeat(limits::EVENT_BYTES + 5000);
    assert_eq!(
        errors_around(Version::Xml, xml("big", "a", &filler).as_bytes()),
        [Error::EventTooLarge]
    );

    let mut bytes = vec![0xBF];
    varint::encode(filler.len() as u64, &mut bytes);
    assert_eq!(
        read(Version::Protobuf, &bytes, 9),
        [Err(Error::EventTooLarge)],
        "before its payload comes"
    );
    bytes.extend(filler.bytes());
    assert_eq!(errors_around(Version::Protobuf, &bytes), [Error::EventTooLarge]);
}

#[test]
fn debris_like_an_auth_message_costs_no_event_however_the_stream_is_cut() {
    let bytes = [b"</event><auth><cot/></auth>".into(), frame("after", Version::Xml)].concat();
    let whole = read(Version::Xml, &bytes, bytes.len());
    assert_eq!(whole.last(), Some(&Ok("after".into())));
    assert_eq!(read(Version::Xml, &bytes, 8), whole);
}
