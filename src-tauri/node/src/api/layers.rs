//! Maps, imports and downloaded areas, as the window shows and changes them.

use picket_formats::Skipped;
use picket_maps::{Area, Bounds, Progress, TileSet};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use super::Upload;

/// Something that the operator has put on the map. Its text is from a file.
#[derive(Clone, Debug, PartialEq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct LayerStatus {
    /// Names it in commands, and in the summaries of its markers.
    pub id: u32,
    /// The import that it came with, which may have brought others.
    pub import: u32,
    /// What it is called.
    pub name: String,
    /// The name of the file that was imported.
    pub file: Option<String>,
    /// It is drawn. An online one is fetched only while it is.
    pub visible: bool,
    /// From 0 to 1.
    pub opacity: f64,
    /// What it covers.
    pub bounds: Option<Bounds>,
    /// The credit to show while it is drawn, as plain text.
    pub attribution: Option<String>,
    /// Why it cannot be drawn, or why an online one shows only what is stored. Once this clears,
    /// its tiles are worth asking for again.
    pub problem: Option<String>,
    /// What it is.
    pub kind: LayerKind,
    /// Its tiles, lowest first. The page asks for them by the layer's id and a place in this list.
    pub sets: Vec<TileSet>,
}

/// What a layer is.
#[derive(Clone, Debug, PartialEq, Serialize, TS)]
#[serde(tag = "type", rename_all = "camelCase", rename_all_fields = "camelCase")]
#[expect(missing_docs, reason = "each variant explains its fields")]
pub enum LayerKind {
    /// So many markers and shapes, which are in the picture but are sent to nobody.
    Overlay { count: usize },
    /// A file of tiles, which is read where it lies.
    File { path: String },
    /// An online source, the host that forbids downloading it if any does, and what has been.
    Online { no_bulk: Option<&'static str>, areas: Vec<AreaStatus> },
}

/// An area of an online source that is kept for use offline.
#[derive(Clone, Debug, PartialEq, Serialize, TS)]
pub struct AreaStatus {
    /// Names it in commands.
    pub id: u32,
    /// What the operator called it.
    pub name: String,
    /// What it covers.
    pub area: Area,
    /// Its tiles. It is whole when that many are done.
    pub tiles: u64,
    /// How far it has got.
    pub progress: Progress,
}

/// What downloading an area would take.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct Estimate {
    /// Its tiles.
    pub tiles: u64,
    /// About how large they are.
    pub bytes: u64,
    /// Why it cannot be downloaded.
    pub refusal: Option<String>,
}

/// A change to the layers.
#[derive(Clone, Debug, Deserialize, TS)]
#[serde(tag = "type", rename_all = "camelCase", rename_all_fields = "camelCase")]
#[expect(missing_docs, reason = "each variant explains its fields")]
pub enum LayerCommand {
    /// Shows or hides a layer, and sets its opacity. Each call writes to the disk.
    SetLook { id: u32, visible: bool, opacity: f64 },
    /// Moves a layer to this place, counted from the lowest.
    Move { id: u32, to: usize },
    /// Removes all that one import brought, with any areas downloaded. A file that is read in place stays.
    RemoveImport { import: u32 },
    /// Adds and shows an online source, from a URL with `{z}`, `{x}` and `{y}`. The name may be empty.
    AddSource { name: String, url: String, max_zoom: u8, attribution: Option<String> },
    /// Starts to download an area of an online layer.
    Download { layer: u32, name: String, area: Area },
    /// Cancels a download, keeping what it has; or resumes it.
    SetDownloading { area: u32, running: bool },
    /// Deletes a downloaded area.
    RemoveArea { area: u32 },
    /// Forgets the online tiles that were only looked at.
    ClearCache,
}

/// What came of importing one file, or several that belong together.
#[derive(Clone, Serialize, TS)]
pub struct ImportReport {
    /// The file's name.
    pub file: String,
    /// What came of it.
    pub outcome: ImportOutcome,
}

/// What came of importing a file.
#[derive(Clone, Serialize, TS)]
#[serde(tag = "type", rename_all = "camelCase")]
#[expect(missing_docs, reason = "each variant explains its fields")]
pub enum ImportOutcome {
    /// The layers of this import were added, each described in words, and these things left out.
    Added { import: u32, added: Vec<String>, skipped: Vec<Skipped>, bounds: Option<Bounds> },
    /// These files are for a server. Nothing is stored until a `ServerRequest` with them is.
    Server { files: Vec<Upload> },
    /// It holds a mission key, which in a running node is now on offer.
    Key {
        #[serde(skip)]
        key: picket_mesh::MissionKey,
    },
    /// Nothing was changed.
    Failed { why: String },
}

/// Which things to export.
#[derive(Clone, Debug, Deserialize, TS)]
#[serde(tag = "type", rename_all = "camelCase")]
#[expect(missing_docs, reason = "each variant explains its fields")]
pub enum ExportScope {
    /// The operator's own markers and shapes.
    Own,
    /// All that is on the map.
    All,
    /// The entities with these uids.
    Chosen { uids: Vec<String> },
}

/// What is happening to files that are brought to the window.
#[derive(Clone, Serialize, TS)]
#[serde(tag = "type", rename_all = "camelCase")]
#[expect(missing_docs, reason = "each variant explains its fields")]
pub enum Dropping {
    /// Files are being held over it.
    Over,
    /// They were taken away again.
    Left,
    /// They were dropped, picked or opened, and are being read.
    Reading,
    /// This came of them.
    Done { reports: Vec<ImportReport> },
}
