//! Compiles the protobuf schema, without needing `protoc`.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=../../proto/meshtastic.proto");
    let schema = protox::compile(["meshtastic.proto"], ["../../proto"])?;
    Ok(prost_build::compile_fds(schema)?)
}
