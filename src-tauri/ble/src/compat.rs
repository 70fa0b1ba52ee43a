//! The names of release 0.1.0, kept so that programs written for it still work.

// Enums are re-exported, since `use Alias::Variant` does not work.
#[deprecated = "renamed"]
pub use crate::BleError as Trouble;
