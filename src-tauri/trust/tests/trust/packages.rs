//! Packages and the zips that they come in.

use picket_formats::archive::{self, File};
use picket_trust::{
    Authority, Error,
    package::{self, Kit},
};

fn issue(name: &str) -> (Authority, Vec<u8>) {
    let authority = Authority::generate("CA", crate::now()).unwrap();
    let device = authority.device(name, crate::now()).unwrap();
    let package = authority.package(&device, "Base <1>", &"192.0.2.1".parse().unwrap()).unwrap();
    (authority, package)
}

fn read(zip: &[u8]) -> Result<Vec<Kit>, Error> {
    package::read(&[File { name: "kit.zip".into(), bytes: zip.into() }], None)
}

fn repack(zip: &[u8], change: impl Fn(File) -> Option<File>) -> Vec<u8> {
    let files: Vec<_> =
        archive::unpack(zip, package::LIMITS).unwrap().into_iter().filter_map(change).collect();
    archive::pack(files.iter().map(|file| (&*file.name, &*file.bytes))).unwrap()
}

fn holder(kit: &Kit) -> &str {
    kit.identity.as_ref().unwrap().certificate().name()
}

#[test]
fn an_issued_package_reads_back_whole() {
    let (authority, zip) = issue("Phone 1");
    let [kit] = &read(&zip).unwrap()[..] else { panic!("not one server") };
    assert_eq!((kit.name.as_deref(), holder(kit)), (Some("Base <1>"), "Phone 1"));
    assert_eq!(kit.address.as_ref().unwrap().to_string(), "192.0.2.1:8089:ssl");
    assert_eq!(kit.trust, [authority.0.certificate().clone()]);
}

#[test]
fn namesakes_in_two_nested_packages_do_not_collide() {
    let [one, two] = ["one", "two"].map(|name| {
        let zip = issue(name).1;
        let files = archive::unpack(&zip, package::LIMITS).unwrap();
        let id = files.iter().find_map(|file| file.name.strip_prefix("client-")).unwrap();
        repack(&zip, |File { name, bytes }| {
            let bytes = String::from_utf8(bytes.clone())
                .map_or(bytes, |text| text.replace(id, "X.P12").into());
            Some(File { name: name.replace(id, "x.p12"), bytes })
        })
    });
    let kits = read(&archive::pack([("a/kit.zip", &*one), ("b/kit.zip", &*two)]).unwrap()).unwrap();
    assert_eq!(kits.iter().map(holder).collect::<Vec<_>>(), ["one", "two"]);
    assert_ne!(kits[0].trust, kits[1].trust);
}

#[test]
fn preferences_in_utf_16_read_the_same() {
    let zip = issue("x").1;
    let wide = repack(&zip, |File { name, bytes }| {
        let wide = |text: String| {
            format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
        };
        Some(File {
            name: name.to_uppercase(),
            bytes: String::from_utf8(bytes.clone()).map_or(bytes, wide),
        })
    });
    assert_eq!(read(&wide), read(&zip));
}

#[test]
fn each_kind_of_bad_package_is_named() {
    let zip = issue("x").1;
    let nest = |zip: Vec<u8>, _| archive::pack([("in.zip", &*zip)]).unwrap();
    let names: Vec<_> = (0..1001).map(|index| index.to_string()).collect();
    let cases = [
        (zip[..zip.len() / 2].to_vec(), "the zip is damaged"),
        (
            repack(&zip, |file| (!file.name.starts_with("client")).then_some(file)),
            "does not hold it",
        ),
        (archive::pack([("notes.txt", &b"hello"[..])]).unwrap(), "names no server"),
        (archive::pack([("bomb", &*vec![0; 33 << 20])]).unwrap(), "limit of 32 MB"),
        (
            archive::pack(names.iter().map(|name| (&**name, &[][..]))).unwrap(),
            "limit of 1000 files",
        ),
        ((0..3).fold(zip.clone(), nest), "nested more than 3 deep"),
        (b"hello".to_vec(), "is not a connection package"),
    ];
    for (zip, expected) in cases {
        let message = read(&zip).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}
