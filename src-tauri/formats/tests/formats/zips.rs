//! The bounds on a zip.

use picket_formats::archive::{Error, Limits, pack, unpack};

const LIMITS: Limits = Limits { megabytes: 1, files: 5 };

fn nested(depth: usize) -> Vec<u8> {
    let innermost = pack([("note.txt", &b"here"[..])]).unwrap();
    (1..depth).fold(innermost, |inner, _| pack([("inner.zip", &*inner)]).unwrap())
}

#[test]
fn a_zip_within_the_limits_gives_the_files_of_those_inside_it() {
    let files = unpack(&nested(3), LIMITS).unwrap();
    let found: Vec<_> = files.iter().map(|file| (file.base_name(), &*file.bytes)).collect();
    assert_eq!(found, [("note.txt", &b"here"[..])]);
}

#[test]
fn each_limit_has_its_own_error() {
    let half = vec![0; 600_000];
    let names = ["a", "b", "c", "d", "e", "f"];
    let cases = [
        (pack([("a", &*half), ("b", &*half)]).unwrap(), Error::TooLarge(1)),
        (pack(names.map(|name| (name, &b"x"[..]))).unwrap(), Error::TooManyFiles(5)),
        (nested(4), Error::TooDeep),
        (nested(1)[..40].to_vec(), Error::Damaged),
    ];
    for (zip, error) in cases {
        assert_eq!(unpack(&zip, LIMITS).err(), Some(error));
    }
}
