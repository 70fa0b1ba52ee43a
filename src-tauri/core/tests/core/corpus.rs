//! Real traffic from the corpus, which is kept outside the repository.

use std::{env, fs, io::Write, path::PathBuf, sync::Arc};

use picket_core::{
    Mode, Record,
    chat::{Delivery, RoomId},
    figure::Figure,
};
use picket_cot::{
    Event, mesh,
    view::{Alert, Casevac, Kind},
};

use crate::support::*;

/// Every event, with its file's name. Prints a warning and returns `None` if there is no corpus.
fn corpus() -> Option<Vec<(String, Arc<Event>)>> {
    let folder =
        PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").unwrap()).join("../../../shared/corpus");
    let Ok(sources) = fs::read_dir(&folder) else {
        let message = format!("NOT TESTED: there is no corpus at {}", folder.display());
        assert!(env::var_os("CI").is_none(), "{message}");
        // Unlike `eprintln!`, this is shown for a test that passes.
        writeln!(std::io::stderr(), "\n{message}").unwrap();
        return None;
    };
    let files = sources
        .flatten()
        .flat_map(|source| fs::read_dir(source.path()).into_iter().flatten().flatten());
    let event = |file: fs::DirEntry| {
        Some((
            file.file_name().into_string().ok()?,
            mesh::decode(&fs::read(file.path()).ok()?).ok()?.event?.into(),
        ))
    };
    let mut events: Vec<_> = files.filter_map(event).collect();
    events.sort_by(|a, b| a.0.cmp(&b.0));
    Some(events)
}

fn named<'a>(corpus: &'a [(String, Arc<Event>)], name: &str) -> &'a Arc<Event> {
    &corpus.iter().find(|(file, _)| file.starts_with(name)).unwrap().1
}

#[test]
fn every_chat_and_receipt_lands_in_its_room_under_its_sender() {
    const WINTAK: &str = "S-1-5-21-599715041-1329191335-1601080367-1001";
    const MUDBUG: &str = "S-1-5-21-599088404-856123360-4043671938-1003";
    let Some(corpus) = corpus() else { return };
    let direct = |uid: &str| RoomId::Direct(uid.into());
    // The file, the device that hears it, and then the room, the sender and the text.
    let chats = [
        ("atakcotcaptures-17", "me", RoomId::All, "ANDROID-88:32:9B:40:EC:D0", "Roger"),
        ("geo1", "me", RoomId::All, "ALPHA", ""),
        ("geo2", "me", RoomId::All, "BRAVO", ""),
        ("geo4", "aeaea7cd-6bf0-237d-d857-fc157934726c", direct(WINTAK), "BRAVO", ""),
        ("geochat-broadcast.xml", "me", RoomId::All, "ETHEL", "at breach"),
        (
            "geochat-dm.xml",
            "ANDROID-0000000000000004",
            direct("ANDROID-0000000000000003"),
            "ETHEL",
            "cover by fire",
        ),
        (
            "protoandcotmessageconversiontests-01",
            "me",
            RoomId::Team("Green".into()),
            "ANDROID-358982072593830",
            "hey there",
        ),
        ("atak-direct-chat", "algal", direct("ANDROID-dbdc90afc2ca1328"), "tak-emulator", "hdj"),
        (
            "wintak-direct-chat",
            "S-1-5-21-881805813-4011829539-2499212253-1001",
            direct(MUDBUG),
            "MUDBUG",
            "at VDO",
        ),
    ];
    assert_eq!(
        corpus.iter().filter(|(_, event)| event.kind() == Kind::Chat).count(),
        chats.len() + 1
    );
    let hearing = |file, uid: &str| {
        let mut bench = Bench::new(Mode::Listen);
        bench.configure(Mode::Listen, |operator| operator.uid = uid.into());
        bench.hear(named(&corpus, file).clone()).unwrap();
        (bench.messages(), bench.stored)
    };
    for (file, uid, room, sender, text) in chats {
        let [message] = &hearing(file, uid).0[..] else { panic!("{file} was not filed") };
        assert_eq!(
            (&message.room.id, message.sender.name(), &*message.text),
            (&room, sender, text)
        );
        assert_eq!(hearing(file, "me").0.is_empty(), uid != "me", "{file}, heard by a bystander");
    }
    let (_, stored) = hearing("chat-01", "ANDROID-CloudTAK-admin");
    assert!(
        matches!(&stored[..], [Record::Receipt(id, Delivery::Delivered, _)] if &**id == "f77dae64-3573-4dae-8447-c0c7a0219d7a")
    );
}

#[test]
fn every_alert_is_raised_under_its_sender_or_cancels() {
    let Some(corpus) = corpus() else { return };
    let mut bench = Bench::new(Mode::Listen);
    let alerts: Vec<_> = corpus.iter().filter_map(|(_, event)| Alert::read(event)).collect();
    assert_eq!(alerts.len(), 7);
    assert_eq!(
        alerts
            .iter()
            .filter(|alert| matches!(
                alert,
                Alert::Raised { sender: Some(_), callsign: Some(_), .. }
            ))
            .count(),
        5
    );
    let watch = Alert::Raised {
        name: "Manual Alert: Gunshot",
        sender: Some("WEAROS_dce34c83708172e9"),
        callsign: Some("SP-Dev".into()),
    };
    assert!(alerts.contains(&watch));

    for (raise, cancel) in
        [("emergency-911.xml", "emergency-cancel.xml"), ("alerttrouble", "alertcancel")]
    {
        bench.hear(named(&corpus, raise).clone()).unwrap();
        assert_eq!(bench.router.alerts().live().count(), 1);
        bench.hear(named(&corpus, cancel).clone()).unwrap();
        assert_eq!(bench.router.alerts().live().count(), 0, "{cancel}");
    }
}

#[test]
fn every_shape_has_a_figure_in_its_colours() {
    let Some(corpus) = corpus() else { return };
    let shapes: Vec<_> =
        corpus.iter().filter(|(_, event)| event.is_a("u") || event.is_a("b-m-r")).collect();
    assert!(shapes.len() >= 20);
    shapes.iter().for_each(|(file, event)| {
        assert!(Figure::of(event).is_some_and(|figure| figure.anchor().is_some()), "{file}")
    });
    let colours = [
        ("range-bearing-line", "#ff0000ff", None),
        ("route-itak-3wp.xml", "#ff00ffff", None),
        ("drawing-polygon.xml", "#00ff00ff", Some("#ff810040")),
        ("cot-user-draw-01", "#ff7700ff", None),
        ("drawing-shapes-rectangle", "#ffffffff", Some("#ffffff96")),
    ];
    for (file, stroke, fill) in colours {
        let path = &Figure::of(named(&corpus, file)).unwrap().paths[0];
        assert_eq!((&*path.stroke, path.fill.as_deref()), (stroke, fill), "{file}");
    }
}

#[test]
fn a_casevac_reads_as_nine_lines() {
    let Some(corpus) = corpus() else { return };
    let lines = |file| {
        Casevac::read(named(&corpus, file)).unwrap().lines.map(|(_, parts)| parts.join(", "))
    };
    let expected = [
        "corvo, Frequency 3",
        "1 urgent, 1 priority, 1 routine",
        "Ventilator",
        "1 litter, 1 ambulatory",
        "N: No enemy troops in area",
        "D: None",
        "1 US military, 1 US civilian",
        "Rough",
    ];
    assert_eq!(lines("medevac-variation"), expected);
    assert_eq!(lines("casevac-medline.xml")[5], "Smoke, Zone marker: Green smoke");
}
