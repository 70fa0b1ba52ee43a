//! Writes the API in TypeScript.

use super::calls::{self, Call};
use crate::{
    api::{Dropping, Failure, TypeScript},
    link::Registry,
    presenter::Changes,
};

const HEADER: &str = "// Generated from src-tauri/node by `cargo xtask bindings`. Do not edit.\n";

/// The name and the text of each file: the types, and a function for each call.
pub fn bindings(links: &Registry) -> [(&'static str, String); 2] {
    let mut types = TypeScript::new();
    let functions: String = calls::all().map(|call| function(call, &mut types)).collect();
    let signatures: Vec<_> = functions.lines().filter(|line| line.starts_with("export")).collect();
    let is_used = |name: &&str| {
        signatures
            .iter()
            .any(|line| line.split(|c: char| !c.is_alphanumeric()).any(|word| word == *name))
    };
    let imports: String =
        types.names().filter(is_used).map(|name| format!("  {name},\n")).collect();
    let calls = format!(
        "{HEADER}\nimport type {{\n{imports}}} from \"./api\";\nimport {{ call }} from \"./transport\";\n{functions}"
    );

    // These reach the page in other ways than as a call's result.
    for declare in [
        TypeScript::name_of::<Changes>,
        TypeScript::name_of::<Dropping>,
        TypeScript::name_of::<Failure>,
    ] {
        declare(&mut types);
    }
    let members = links
        .kinds()
        .iter()
        .map(|kind| format!("  {}: {};\n", kind.key, (kind.status_type)(&mut types)));
    let status = format!(
        "\n/** The node's status, with each link's own. */\nexport type Status = NodeStatus & {{\n{}}};\n",
        members.collect::<String>()
    );
    [("api.ts", format!("{HEADER}{}{status}", types.declarations())), ("calls.ts", calls)]
}

fn function(call: &Call, types: &mut TypeScript) -> String {
    let (arguments, output) = (call.signature)(types);
    let typed: Vec<_> =
        arguments.iter().map(|(name, of_type)| format!("{name}: {of_type}")).collect();
    let names: Vec<_> = arguments.iter().map(|(name, _)| *name).collect();
    let mut words = call.name.split('_').map(str::to_owned);
    let name: String = words
        .next()
        .into_iter()
        .chain(words.map(|word| crate::words::capitalised(&word)))
        .collect();
    format!(
        "\n/**{} */\nexport function {name}({}): Promise<{output}> {{\n  return call({:?}, {{{}}});\n}}\n",
        call.doc.concat(),
        typed.join(", "),
        call.name,
        names.join(", "),
    )
}
