//! Keeps the page's TypeScript the same as the API.

use std::{env, fs, path::Path};

use picket_node::{frontend::bindings, link::Registry};

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../ui/src/node");

#[test]
fn the_typescript_types_and_calls_match_the_api() {
    for (name, generated) in bindings(&Registry::builtin()) {
        let path = Path::new(FOLDER).join(name);
        if env::var_os("PICKET_WRITE_BINDINGS").is_some() {
            fs::write(&path, &generated).unwrap();
        }
        let is_current = fs::read_to_string(path).unwrap() == generated;
        assert!(is_current, "{name} is out of date: run `cargo xtask bindings`");
    }
}
