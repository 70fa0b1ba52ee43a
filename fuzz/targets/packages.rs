//! Files to import: zips, CoT, KML, GPX, GeoJSON, preferences and key files.
//!
//! A zip's checksums turn most changes away, so the input may also hold loose files. Each begins
//! with a line of `==` and its name.

#![no_main]

use std::sync::Arc;

use picket_cot::{Document, Event, view::Kind};
use picket_formats::{
    Format, Item, Reading,
    archive::{self, File, Limits},
    export,
};
use picket_fuzz::{start, xml};
use picket_trust::package;

/// Small enough for a small input to reach.
const LIMITS: Limits = Limits { megabytes: 1, files: 8 };

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut files = loose(input);
    if files[0].is_zip() {
        let Ok(unpacked) = archive::unpack(input, LIMITS) else { return };
        let bytes: usize = unpacked.iter().map(|file| file.bytes.len()).sum();
        assert!(unpacked.len() <= LIMITS.files && bytes as u64 <= LIMITS.megabytes << 20);
        connect(&[File { name: "kit.zip".into(), bytes: input.into() }]);
        files = unpacked;
    } else {
        connect(&files);
    }

    let mut reading = Reading::new("import", start().utc);
    reading.neighbours = files.iter().map(|file| file.name.clone()).collect();
    for file in &files {
        let _ = reading.read(&file.bytes);
        Document::parse(&file.bytes).iter().for_each(|document| xml::check(document.root()));
    }
    assert!(reading.events.iter().all(|event| event.kind() == Kind::Entity));
    assert!(reading.skipped.len() <= 51);
    reading.events.truncate(4);
    if !reading.events.is_empty() {
        check_export(Format::ALL[input.len() % Format::ALL.len()], reading.events);
    }
});

fn loose(input: &[u8]) -> Vec<File> {
    let mut files = vec![File { name: "file".into(), bytes: Vec::new() }];
    for line in input.split_inclusive(|byte| *byte == b'\n') {
        match line.strip_prefix(b"==").filter(|_| input.starts_with(b"==")) {
            Some(name) => {
                let name = String::from_utf8_lossy(name).trim().into();
                files.push(File { name, bytes: Vec::new() });
            }
            None => files.last_mut().unwrap().bytes.extend(line),
        }
    }
    files.split_off(usize::from(files.len() > 1))
}

fn connect(files: &[File]) {
    for kit in package::read(files, None).into_iter().flatten() {
        assert!(!(kit.enrols && kit.identity.is_some()));
        if let Some(address) = kit.address {
            assert_eq!(address.to_string().parse(), Ok(address));
        }
    }
}

/// What was imported can be exported, and that file imported again with each point in its place.
fn check_export(format: Format, events: Vec<Event>) {
    let item = |event| Item { event: Arc::new(event), trail: Vec::new() };
    let items: Vec<_> = events.into_iter().map(item).collect();
    let exported = export(format, "name", "uid", &items).unwrap();
    let mut again = Reading::new("again", start().utc);
    if format == Format::Package {
        for file in archive::unpack(&exported, package::LIMITS).unwrap() {
            assert_eq!(again.read(&file.bytes), Ok(file.name != archive::MANIFEST));
        }
    } else {
        assert_eq!(again.read(&exported), Ok(true));
    }
    let markers = items.iter().map(|item| &item.event).filter(|event| event.is_a("b-m-p"));
    for point in markers.map(|event| event.point()).filter(|point| !point.is_nowhere()) {
        let is_there = |event: &Event| {
            let near = |a: f64, b: f64| (a - b).abs() % 360.0 < 1e-9;
            near(event.point().lat, point.lat) && near(event.point().lon, point.lon)
        };
        assert!(
            again.events.iter().any(is_there),
            "{format:?} lost {point:?}: {:?}",
            again.skipped
        );
    }
}
