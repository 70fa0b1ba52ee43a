//! The mission key as text.

use picket_mesh::{BadKey, MissionKey};

const ENCODED: &str = "+/v7+/v7+/v7+/v7+/v7+/v7+/v7+/v7+/v7+/v7+/s=";

#[test]
fn a_key_reads_however_it_was_copied() {
    let key = MissionKey::from_bytes([0xFB; 32]);
    assert_eq!(*key.link(), format!("takcan-mesh-psk://{ENCODED}"));
    let forms = [
        ENCODED.to_owned(),
        format!("\u{FEFF} TAKCAN-Mesh-PSK://{ENCODED}\r\n"),
        format!("takcan-mesh-psk://{}", ENCODED.trim_end_matches('=')),
        format!("takcan-mesh-psk://{ENCODED}/"),
        format!("<takcan-mesh-psk://{}\n{}>", &ENCODED[..20], &ENCODED[20..]),
        ENCODED.replace('+', "-").replace('/', "_"),
        key.link().replace('+', "%2B").replace('/', "%2f").replace('=', "%3D").replace(':', "%3A"),
    ];
    for form in forms {
        assert_eq!(form.parse(), Ok(key.clone()), "{form}");
    }
}

#[test]
fn what_is_no_key_says_why() {
    let cases = [
        (" \n", BadKey::Empty),
        ("takcan-mesh-psk://", BadKey::Empty),
        ("https://example.org/a", BadKey::OtherLink),
        ("what is this?", BadKey::NotBase64),
        (&ENCODED[..32], BadKey::Length(24)),
        (&ENCODED[..41], BadKey::Length(30)),
    ];
    for (text, why) in cases {
        assert_eq!(text.parse::<MissionKey>(), Err(why));
    }
}

#[test]
fn a_key_is_printed_only_as_its_fingerprint() {
    let key = MissionKey::from_bytes([0xFB; 32]);
    assert_eq!(format!("{key:?}"), format!("MissionKey({})", key.fingerprint()));
}
