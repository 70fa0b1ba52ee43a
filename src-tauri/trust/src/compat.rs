//! The names of release 0.1.0, kept so that programs written for it still work.

// An enum is exported again, since `use Alias::Variant` does not work.
#[deprecated = "renamed"]
pub use crate::ProofError as Disproof;
