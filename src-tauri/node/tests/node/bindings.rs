//! Keeps the window's TypeScript types the same as the API's.

use std::{collections::BTreeMap, env, fs};

use picket_node::api::{
    AccessCommand, Changes, Command, Details, Dropping, Estimate, Evidence, ExportScope, Failure,
    Finding, Format, KeyCommand, LayerCommand, Onboarding, Page, RevealedKey, RoomSummary,
    ServerRequest,
};
use ts_rs::{Config, TS, TypeVisitor};

const PATH: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../ui/src/node/api.ts");

struct Declarations {
    config: Config,
    by_name: BTreeMap<String, String>,
}

impl TypeVisitor for Declarations {
    fn visit<T: TS + 'static + ?Sized>(&mut self) {
        if T::output_path().is_none() {
            return;
        }
        let declaration =
            format!("\n{}export {}\n", T::docs().unwrap_or_default(), T::decl(&self.config));
        let (name, declaration) = (T::ident(&self.config), declaration.replace(" \n", "\n"));
        match self.by_name.insert(name.clone(), declaration.clone()) {
            Some(earlier) => assert_eq!(earlier, declaration, "two types are named {name}"),
            None => T::visit_dependencies(self),
        }
    }
}

#[test]
fn the_typescript_types_match_the_api() {
    let mut found =
        Declarations { config: Config::new().with_large_int("number"), by_name: BTreeMap::new() };
    found.visit::<AccessCommand>();
    found.visit::<Changes>();
    found.visit::<Command>();
    found.visit::<Details>();
    found.visit::<Dropping>();
    found.visit::<Estimate>();
    found.visit::<Evidence>();
    found.visit::<ExportScope>();
    found.visit::<Failure>();
    found.visit::<Finding>();
    found.visit::<Format>();
    found.visit::<LayerCommand>();
    found.visit::<KeyCommand>();
    found.visit::<Onboarding>();
    found.visit::<Page>();
    found.visit::<RevealedKey>();
    found.visit::<RoomSummary>();
    found.visit::<ServerRequest>();
    let header =
        "// Generated from src-tauri/node/src/api by `cargo xtask bindings`. Do not edit.\n";
    let generated = found
        .by_name
        .into_values()
        .fold(header.to_owned(), |text, declaration| text + &declaration);
    if env::var_os("PICKET_WRITE_BINDINGS").is_some() {
        fs::write(PATH, &generated).unwrap();
    }
    assert!(
        fs::read_to_string(PATH).unwrap() == generated,
        "api.ts is out of date: run `cargo xtask bindings`"
    );
}
