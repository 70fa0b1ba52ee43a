//! Addresses and QR codes, as people paste them.

use picket_trust::Invitation;

#[test]
fn each_form_gives_its_stream_and_account() {
    let registration = r#"{"type":"registration","serverCredentials":{"connectionString":"h:1:ssl"},"userCredentials":{"username":"u","password":"p"}}"#;
    let cases = [
        ("tak.example", "tak.example:8089:ssl", None),
        (" TAK.example:8087:TCP\r\n", "tak.example:8087:tcp", None),
        ("tak.example:quic", "tak.example:8090:quic", None),
        ("tcp://192.0.2.1:1/", "192.0.2.1:1:tcp", None),
        ("https://tak.example:8443/webtak", "tak.example:8089:ssl", None),
        ("2001:db8::1", "[2001:db8::1]:8089:ssl", None),
        ("[2001:db8::1]:9:tcp", "[2001:db8::1]:9:tcp", None),
        ("North, and South,h,8089,SSL", "h:8089:ssl", None),
        (
            "TAK://com.atakmap.app/enroll?host=h:9:quic&username=a%40b&token=x+y%26",
            "h:9:quic",
            Some("a@b x+y&"),
        ),
        (registration, "h:1:ssl", Some("u p")),
    ];
    for (text, address, account) in cases {
        let Invitation { address: found, login, .. } = text.parse().unwrap();
        let login = login.map(|login| format!("{} {}", login.username, *login.password));
        assert_eq!((&*found.to_string(), login.as_deref()), (address, account));
    }
}

#[test]
fn a_bad_one_is_refused_without_repeating_it() {
    for text in [
        "",
        "h:0:tcp",
        "h:99999",
        "h:1:udp",
        "a secret",
        "h/secret",
        "{secret",
        "tak://x/enroll?token=secret",
        "tak://x/import?url=secret",
    ] {
        assert!(!text.parse::<Invitation>().unwrap_err().contains("secret"), "{text}");
    }
}
