//! What is scanned or pasted: a mission key, or a server's `tak://` link, iTAK code or address.

#![no_main]

use picket_mesh::MissionKey;
use picket_trust::{Address, Invitation};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let text = String::from_utf8_lossy(input);
    if let Ok(key) = text.parse::<MissionKey>() {
        // No other text stands for a key, so one that is mistyped is never made to fit.
        let letters = |text: &str| text.replace(|c: char| !c.is_ascii_alphanumeric(), "");
        let link = key.link();
        assert!(text.contains('%') || letters(&text).ends_with(&letters(base64(&link))));
        assert_eq!(link.parse(), Ok(key));
    }
    if let Some((bytes, habits)) = input.split_first_chunk() {
        let key = MissionKey::from_bytes(*bytes);
        assert_eq!(as_copied(&key.link(), habits).parse(), Ok(key));
    }
    if let Ok(Invitation { address, .. }) = text.parse() {
        assert!(address.port != 0 && address.host.len() <= 253);
        assert!(address.host.chars().all(|c| c.is_ascii_alphanumeric() || ".-_:".contains(c)));
        assert_eq!(address.to_string().parse::<Address>(), Ok(address));
    }
});

fn base64(link: &str) -> &str {
    link.split_once("://").unwrap().1
}

/// The link after what mail, browsers and people do to it. Each of `habits` changes one character.
fn as_copied(link: &str, habits: &[u8]) -> String {
    let mut habits = habits.iter().copied().chain(std::iter::repeat(0));
    let mut pick = |choices: &[&'static str]| {
        choices[usize::from(habits.next().unwrap_or_default()) % choices.len()]
    };
    let scheme =
        pick(&["takcan-mesh-psk://", "", "TAKCAN-MESH-PSK://", "takcan-mesh-psk%3A%2F%2F"]);
    let (before, after) = (pick(&["", " ", "\u{FEFF}", "\"", "<"]), pick(&["", "\r\n", "\"", ">"]));
    let ending = pick(&["=", "", "%3D", "=/", "/"]);
    let mut copied = format!("{before}{scheme}");
    for (character, habit) in base64(link).trim_end_matches('=').chars().zip(habits) {
        match (habit % 4, character) {
            (1, '+') => copied.push('-'),
            (1, '/') => copied.push('_'),
            (2, _) => copied += &format!("%{:02x}", u32::from(character)),
            (3, _) => copied.extend(['\n', character]),
            _ => copied.push(character),
        }
    }
    copied + ending + after
}
