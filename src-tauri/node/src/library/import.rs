//! Imports whatever the operator brings. Each file is added whole, or changes nothing.

use std::{
    fs,
    io::Read,
    path::{Path, PathBuf},
};

use picket_core::{LatLon, figure::Figure};
use picket_cot::{Document, Event, text};
use picket_formats::{
    Reading, Skipped,
    archive::{self, File, Limits},
};
use picket_maps::{Bounds, Source, TileFile};
use picket_system::files::{self, replace};
use tokio::runtime::Handle;

use super::{
    Library,
    catalogue::{Catalogue, Content, EVENTS, TILES},
    recognise::{Credential, credential, is_for_a_server},
};
use crate::{
    api::{Failure, ImportOutcome, ImportReport, Upload},
    record,
};

/// A zip is unpacked in memory. A larger file of tiles is imported by itself, and read in place.
const ZIP_LIMITS: Limits = Limits { megabytes: 256, files: 60_000 };

/// KML files in one zip that are known to be what another links to.
const MAX_LINKED: usize = 1000;

const UNRECOGNISED: &str = "Picket does not read this kind of file; it reads CoT, data packages, KML, KMZ, GPX, GeoJSON, map sources, MBTiles, PMTiles, connection packages and QR codes";

/// What one file, or one zip, holds for the map.
struct Contents {
    reading: Reading,
    sources: Vec<Source>,
    /// Files of tiles that came in a zip.
    tiles: Vec<File>,
}

impl Library {
    /// Imports each file. Those for a server come back together, since loose ones belong together.
    pub async fn import(&self, paths: Vec<PathBuf>) -> Vec<ImportReport> {
        let (mut reports, mut for_server) = (Vec::new(), Vec::new());
        for path in paths {
            let (library, file) = (
                self.clone(),
                path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned(),
            );
            let name = file.clone();
            let imported =
                tokio::task::spawn_blocking(move || library.import_one(&path, &name)).await;
            match imported.unwrap_or_else(|_| {
                Err(Failure::invalid("it is damaged in a way that stopped its reader"))
            }) {
                Ok(outcomes) => outcomes.into_iter().for_each(|outcome| match outcome {
                    ImportOutcome::Server { files } => for_server.extend(files),
                    outcome => reports.push(ImportReport { file: file.clone(), outcome }),
                }),
                Err(failure) => reports.push(ImportReport {
                    file,
                    outcome: ImportOutcome::Failed { why: failure.message },
                }),
            }
        }
        let names: Vec<_> = for_server.iter().map(|upload: &Upload| &*upload.name).collect();
        let file = names.join(", ");
        reports.extend((!for_server.is_empty()).then_some(ImportReport {
            file,
            outcome: ImportOutcome::Server { files: for_server },
        }));
        reports
    }

    /// A zip may be both a connection package and a data package.
    fn import_one(&self, path: &Path, name: &str) -> Result<Vec<ImportOutcome>, Failure> {
        let mut head = Vec::new();
        if !path.is_file() {
            return Err(Failure::invalid(if path.is_dir() {
                "it is a folder; import the files in it"
            } else {
                "there is no such file"
            }));
        }
        fs::File::open(path)
            .and_then(|file| file.take(16).read_to_end(&mut head))
            .map_err(|cause| record::failed("read", path, cause))?;
        if TileFile::recognises(&head) {
            return self.add_tile_file(path, name).map(|added| vec![added]);
        }
        let file =
            File { name: name.into(), bytes: record::read_up_to(path, ZIP_LIMITS.megabytes)? };
        let for_server = |file: File| ImportOutcome::Server {
            files: vec![Upload { name: file.name, content: file.bytes }],
        };
        let mut contents = Contents {
            reading: Reading::new(&uuid::Uuid::new_v4().to_string(), picket_links::Clock::utc()),
            sources: Vec::new(),
            tiles: Vec::new(),
        };
        if !file.is_zip() {
            return Ok(vec![match credential(&file)? {
                Some(Credential::Key(key)) => ImportOutcome::Key { key },
                Some(Credential::Server) => for_server(file),
                None if contents.take(&file)? => self.add(name, contents)?,
                None => {
                    return Err(Failure::invalid(if file.bytes.is_empty() {
                        "the file is empty"
                    } else {
                        UNRECOGNISED
                    }));
                }
            }]);
        }
        let (credentials, others): (Vec<_>, Vec<_>) = archive::unpack(&file.bytes, ZIP_LIMITS)
            .map_err(Failure::invalid)?
            .into_iter()
            .partition(is_for_a_server);
        let is_kml = |name: &String| name.to_ascii_lowercase().ends_with(".kml");
        contents.reading.neighbours =
            others.iter().map(|inner| inner.name.clone()).filter(is_kml).take(MAX_LINKED).collect();
        others.into_iter().for_each(|inner| contents.take_unpacked(inner));
        let added = (credentials.is_empty() || !contents.is_empty())
            .then(|| self.add(name, contents))
            .transpose()?;
        Ok(added.into_iter().chain((!credentials.is_empty()).then(|| for_server(file))).collect())
    }

    fn add_tile_file(&self, path: &Path, name: &str) -> Result<ImportOutcome, Failure> {
        let path =
            std::path::absolute(path).map_err(|cause| record::failed("read", path, cause))?;
        let tiles = Handle::current().block_on(TileFile::open(&path))?;
        // An upload has no other place to stay.
        let is_upload = path.starts_with(self.paths.data_dir.join(crate::names::UPLOADS));
        let content = Content::File { path: (!is_upload).then(|| path.clone()) };
        let (title, set, bounds) =
            (tiles.name.clone().unwrap_or(name.into()), tiles.set.clone(), tiles.bounds);
        drop(tiles);
        self.change(|catalogue| {
            if !is_upload && catalogue.layers.iter().any(|layer| layer.content == content) {
                return Err(Failure::invalid("it is among the layers already"));
            }
            let import = catalogue.new_id();
            let id = catalogue.add(import, &title, Some(name), content, true)?;
            let mut added =
                format!("the map {title:?}, zooms {} to {}", set.min_zoom, set.max_zoom);
            if is_upload {
                let kept = self.file(id, TILES);
                let moved = crate::create_private_folder(&self.folder())
                    .and_then(|()| files::rename(&path, &kept));
                moved.map_err(|cause| record::failed("write", &kept, cause))?;
            } else {
                added += ", which is read where it lies";
            }
            Ok(ImportOutcome::Added { import, added: vec![added], skipped: Vec::new(), bounds })
        })
    }

    fn add(
        &self,
        name: &str,
        Contents { mut reading, sources, tiles }: Contents,
    ) -> Result<ImportOutcome, Failure> {
        self.change(|catalogue| {
            let (import, mut added, mut bounds) =
                (catalogue.new_id(), Vec::new(), extent(&reading.events));
            for file in tiles {
                match self.add_unpacked_tiles(catalogue, import, name, &file)? {
                    Ok(tiles) => {
                        added.push(format!("the map {:?}", file.base_name()));
                        bounds = bounds.or(tiles.bounds);
                    }
                    Err(why) => reading.skip(file.base_name(), why),
                }
            }
            for source in sources {
                added.push(format!(
                    "the online map {:?}, which is not fetched until it is shown",
                    crate::words::cut(&source.name)
                ));
                catalogue.add(
                    import,
                    &source.name.clone(),
                    Some(name),
                    Content::Online { source, areas: Vec::new() },
                    false,
                )?;
            }
            if !reading.events.is_empty() {
                let title = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
                let id =
                    catalogue.add(import, title, Some(name), Content::Overlay { bounds }, true)?;
                self.write(
                    id,
                    EVENTS,
                    reading.events.iter().map(Event::xml).collect::<String>().as_bytes(),
                )?;
                added.extend(count(&reading.events));
            }
            match (added.is_empty(), reading.skipped.first()) {
                (true, Some(Skipped { what, why, .. })) => {
                    Err(Failure::invalid(format!("nothing in it is for the map. {what:?}: {why}")))
                }
                (true, None) => Err(Failure::invalid("nothing in it is for the map")),
                (false, _) => {
                    Ok(ImportOutcome::Added { import, added, skipped: reading.skipped, bounds })
                }
            }
        })
    }

    /// The inner error is the in the file itself, and costs only that file.
    fn add_unpacked_tiles(
        &self,
        catalogue: &mut Catalogue,
        import: u32,
        zip: &str,
        file: &File,
    ) -> Result<Result<TileFile, picket_maps::Error>, Failure> {
        let id = catalogue.add(
            import,
            file.base_name(),
            Some(zip),
            Content::File { path: None },
            true,
        )?;
        self.write(id, TILES, &file.bytes)?;
        Ok(Handle::current().block_on(TileFile::open(&self.file(id, TILES))).inspect_err(|_| {
            catalogue.layers.pop();
            drop(files::remove(&self.file(id, TILES)));
        }))
    }

    fn write(&self, id: u32, extension: &str, bytes: &[u8]) -> Result<(), Failure> {
        let path = self.file(id, extension);
        replace(&path, bytes).map_err(|cause| record::failed("write", &path, cause))
    }
}

impl Contents {
    /// Says whether it was of a kind that is for the map.
    fn take(&mut self, file: &File) -> Result<bool, Failure> {
        match Source::from_xml(&file.bytes) {
            Some(source) => self.sources.push(source?),
            None => return self.reading.read(&file.bytes).map_err(Failure::invalid),
        }
        Ok(true)
    }

    fn take_unpacked(&mut self, file: File) {
        if TileFile::recognises(&file.bytes) {
            return self.tiles.push(file);
        }
        let is_manifest = || {
            Document::root_name(&text::decode_file(&file.bytes))
                .is_some_and(|root| root.eq_ignore_ascii_case("MissionPackageManifest"))
        };
        match self.take(&file) {
            Ok(false) if !is_manifest() => self.reading.skip(
                file.base_name(),
                "it is an attachment or an icon, which Picket does not show",
            ),
            Ok(_) => {}
            Err(why) => self.reading.skip(file.base_name(), why),
        }
    }

    fn is_empty(&self) -> bool {
        self.reading.events.is_empty() && self.sources.is_empty() && self.tiles.is_empty()
    }
}

/// Such as `3 markers` and `1 shape`.
fn count(events: &[Event]) -> impl Iterator<Item = String> {
    let shapes =
        events.iter().filter(|event| picket_cot::view::Shape::read(event).is_some()).count();
    let counts = [(events.len() - shapes, "marker"), (shapes, "shape")]
        .into_iter()
        .filter(|(count, _)| *count > 0);
    counts.map(|(count, what)| format!("{count} {what}{}", if count == 1 { "" } else { "s" }))
}

/// The smaller of the two boxes that hold them all: over the date line, or not.
fn extent(events: &[Event]) -> Option<Bounds> {
    /// Round a single point, in degrees.
    const MARGIN: f64 = 0.001;
    let corners = events
        .iter()
        .filter_map(Figure::of)
        .flat_map(|figure| figure.paths)
        .flat_map(|path| path.points);
    let points: Vec<_> = corners
        .chain(
            events.iter().filter_map(|event| LatLon::of(event.point())).map(|at| [at.lon, at.lat]),
        )
        .collect();
    let span = |value: &dyn Fn(&[f64; 2]) -> f64| {
        points
            .iter()
            .map(value)
            .fold((f64::MAX, f64::MIN), |(low, high), next| (low.min(next), high.max(next)))
    };
    let wrapped = |lon: f64| (lon + 180.0).rem_euclid(360.0) - 180.0;
    let (plain, across, (south, north)) = (
        span(&|[lon, _]| wrapped(*lon)),
        span(&|[lon, _]| lon.rem_euclid(360.0)),
        span(&|[_, lat]| *lat),
    );
    let (west, east) = if across.1 - across.0 < plain.1 - plain.0 {
        (wrapped(across.0), wrapped(across.1))
    } else {
        plain
    };
    Bounds::new([west - MARGIN, south - MARGIN, east + MARGIN, north + MARGIN])
}
