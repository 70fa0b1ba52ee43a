//! Compiles the protobuf schema, without needing `protoc`.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=../../proto/tak.proto");
    prost_build::compile_fds(protox::compile(["tak.proto"], ["../../proto"])?)?;
    Ok(())
}
