//! Reading the settings file, and editing it from the window.

use picket_core::{LatLon, Mode};
use picket_node::{
    api::{Command, FailureCode, Identity},
    settings::Settings,
};

use crate::support::Home;

const ORDINARY: &str = r#"mode = "active"
[identity]
callsign = "Zoë"
team = "Dark Blue"
role = "Team Lead"
position = { lat = 45.5, lon = -75 }
[lan]
interfaces = ["wlan0"]
"#;

fn load(bytes: impl AsRef<[u8]>) -> Result<Settings, String> {
    let home = Home::with_settings(bytes);
    let folder = home.paths.config.with_file_name("").display().to_string();
    Settings::load(&home.paths.config).map_err(|error| error.to_string().replace(&folder, ""))
}

#[test]
fn with_no_file_everything_is_off() {
    let settings = Settings::load(&Home::new().paths.config).unwrap();
    assert_eq!(
        (settings.mode, settings.lan.enabled, settings.callsign),
        (Mode::Listen, false, None)
    );
}

#[test]
fn a_section_that_is_present_is_on() {
    let settings = load(ORDINARY).unwrap();
    assert_eq!(
        (settings.mode, settings.lan.enabled, settings.team.name),
        (Mode::Active, true, "Dark Blue")
    );
    assert_eq!(settings.position, Some(LatLon { lat: 45.5, lon: -75.0 }));
    assert!(!load("[lan]\nenabled = false").unwrap().lan.enabled);
}

#[test]
fn an_untidy_file_reads_like_a_clean_one() {
    let windows = format!("\u{FEFF}{}", ORDINARY.replace('\n', " \r\n"));
    let shouted = ORDINARY
        .to_uppercase()
        .replace("ZOË", " Zoë ")
        .replace("WLAN0", "wlan0")
        .replace("K B", "K\u{A0}B");
    let utf16: Vec<_> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [windows.into_bytes(), shouted.into_bytes(), utf16] {
        assert_eq!(load(bytes), load(ORDINARY));
    }
}

#[test]
fn a_mistake_names_the_file_the_line_and_the_fix() {
    let cases = [
        ("[identity]\ncalsign = 'A'", r#"2: unknown key "calsign"; did you mean "callsign"?"#),
        ("\n\n[lann]", r#"3: unknown key "lann"; did you mean "lan"?"#),
        ("callsign = 'A'", r#"1: unknown key "callsign"; it belongs under [identity]"#),
        (
            "[lan]\nmode = 'active'",
            r#"2: unknown key "mode"; it belongs at the top of the file, before any [section]"#,
        ),
        ("[lan]\nport = 1", r#"2: unknown key "port"; the keys here are enabled, interfaces"#),
        ("mode = 'activ'", r#"1: mode: "activ" is not a choice; did you mean "active"?"#),
        ("mode = 'on'", r#"1: mode: "on" is not a choice; use one of listen, active"#),
        ("mode = 'listen'\nMode = 'active'", r#"2: "Mode" is given twice; keep one"#),
        ("[identity]\nteam = 'Cian'", r#"2: team: "Cian" is not a choice; did you mean "Cyan"?"#),
        ("[identity]\ncallsign = ''", "2: callsign: a callsign has 1 to 64 characters"),
        (
            "[identity]\nposition = { lat = 95, lon = 0 }",
            "2: lat 95.0, lon 0.0 is not on Earth: lat runs to ±90 and lon to ±180",
        ),
        (
            "[identity]\nposition.lat = 5",
            "2: a position needs both lat and lon, as in { lat = 45.42, lon = -75.69 }",
        ),
        ("[lan]\nenabled = 'true'", "2: enabled: expected true or false, without quotes"),
        (
            "[lan]\ninterfaces = 'eth0'",
            r#"2: interfaces: expected a list of text in quotes, as in ["one", "two"]"#,
        ),
        ("[mesh]\nmax_hops = 9", "2: max_hops: expected a whole number from 1 to 5"),
        (
            "[gps]\nserial = 'COM3'\nudp = '0.0.0.0:10110'",
            "1: give only one of gpsd, serial and udp",
        ),
        (
            "[bridge]\nto_mesh.types = ['a f']",
            r#"2: types: "a f" is not the start of a type, such as "a-f""#,
        ),
        (
            "[[server]]\nname = 'HQ'",
            r#"1: a server needs connect = "host:port:tcp", or package = "file.zip""#,
        ),
        ("[server]", "1: server: expected a list of sections, each written [[server]]"),
        ("novel = 1\nversion = 2", "2: version: a newer Picket wrote this file; update Picket"),
        ("\nmode = active", "2: string values must be quoted, expected literal string"),
    ];
    for (text, message) in cases {
        assert_eq!(load(text), Err(format!("picket.toml:{message}")));
    }
}

#[tokio::test]
async fn an_edit_keeps_comments_and_spelling() {
    let home = Home::with_settings(
        "# Kit 7\nversion = 1\nMode = 'listen' # quiet\n\n[Identity]\ncallsign = 'A'\n",
    );
    let node = home.start().await;
    node.execute(Command::SetMode { mode: Mode::Active }).await.unwrap();
    node.execute(Command::SetPosition { position: Some(LatLon { lat: 1.5, lon: 2.0 }) })
        .await
        .unwrap();
    let expected = "# Kit 7\nversion = 1\nMode = \"active\" # quiet\n\n[Identity]\ncallsign = 'A'\nposition = { lat = 1.5, lon = 2.0 }\n";
    assert_eq!(home.settings_text(), expected);
}

#[tokio::test]
async fn a_bad_value_changes_nothing() {
    let home = Home::new();
    let node = home.start().await;
    let identity = Identity { callsign: "A".into(), team: "Plaid".into(), role: "HQ".into() };
    assert_eq!(
        node.execute(Command::SetIdentity { identity }).await.unwrap_err().code,
        FailureCode::Invalid
    );
    assert!(node.status().await.unwrap().first_run && !home.paths.config.exists());
}

#[tokio::test]
async fn the_operator_can_go_silent_though_the_file_cannot_be_saved() {
    let home = Home::with_settings("mode = 'active'");
    let node = home.start().await;
    std::fs::write(&home.paths.config, "half an edit").unwrap();
    assert_eq!(
        node.execute(Command::SetMode { mode: Mode::Listen }).await.unwrap_err().code,
        FailureCode::Settings
    );
    assert_eq!(
        (node.status().await.unwrap().mode, &*home.settings_text()),
        (Mode::Listen, "half an edit")
    );
}

#[test]
fn every_example_in_the_manual_loads() {
    let pages =
        std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/reference")).unwrap();
    let pages = pages.filter_map(|page| std::fs::read_to_string(page.unwrap().path()).ok());
    let manual: String = pages.collect();
    let examples = manual.split("```toml").skip(1).filter_map(|rest| rest.split("```").next());
    let loaded =
        examples.map(|example| load(example).unwrap_or_else(|why| panic!("{why}: {example}")));
    assert!(loaded.count() > 5);
}

#[test]
fn a_path_is_relative_to_the_file() {
    let home = Home::with_settings("[mesh]\npsk_file = 'mission.psk'");
    let key = Settings::load(&home.paths.config).unwrap().mesh.psk_file;
    assert_eq!(key, Some(home.paths.config.with_file_name("mission.psk")));
}
