//! Fetches a whole area ahead of time.

use std::time::Duration;

use futures_util::{StreamExt, stream};
use picket_net::ConnectError;
use serde::{Deserialize, Serialize};
use tokio::{sync::watch, task::JoinSet, time::sleep};
use ts_rs::TS;

use super::{Fetcher, Sheet, Source, TileStore, fetcher::now};
use crate::{Bounds, Error, MAX_ZOOM, Tile};

/// Maximum tiles in one download. That is several gigabytes, and more would burden a server.
pub const MAX_AREA_TILES: u64 = 200_000;

const REQUESTS_AT_ONCE: usize = 3;

/// The waits before each further try at a server that is not reached. After the last, the download stops.
const RETRIES: [Duration; 2] = [Duration::from_secs(1), Duration::from_secs(3)];

/// Tiles in a row that a server may refuse, as beyond the edge of its map, before the download stops.
const MAX_REFUSALS: usize = 500;

/// Assumed tile size for a server that has sent no tile yet.
const USUAL_TILE_BYTES: f64 = 20_000.0;

/// What to download.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "TileArea")]
pub struct Area {
    /// Where.
    pub bounds: Bounds,
    /// From this zoom of the source's 256-pixel tiles.
    pub min_zoom: u8,
    /// To this one.
    pub max_zoom: u8,
}

/// How far a download has got.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, TS)]
#[ts(rename = "DownloadProgress")]
pub struct Progress {
    /// Tiles that are stored.
    pub done: u64,
    /// Their size.
    pub bytes: u64,
    /// It is fetching now.
    pub running: bool,
    /// Why it stopped short. It can be resumed.
    pub problem: Option<String>,
}

/// A download under way. Dropping it cancels it, and what it has stored stays.
#[derive(Debug)]
pub struct Download {
    /// How far it has got.
    pub progress: watch::Receiver<Progress>,
    _task: JoinSet<()>,
}

impl Area {
    /// How many of the tiles of `source` it covers.
    pub fn count(self, source: &Source) -> u64 {
        source
            .sheets
            .iter()
            .flat_map(|sheet| self.zooms(sheet))
            .map(|zoom| self.bounds.count(zoom))
            .sum()
    }

    /// About how many bytes that is, going by the tiles that have been seen.
    pub async fn estimate(self, source: &Source, fetcher: &Fetcher) -> u64 {
        let mut bytes = 0.0;
        for sheet in &source.sheets {
            let seen = async { fetcher.cache.as_ref()?.mean_size(sheet).await.ok()? };
            let count: u64 = self.zooms(sheet).map(|zoom| self.bounds.count(zoom)).sum();
            bytes += count as f64 * seen.await.unwrap_or(USUAL_TILE_BYTES);
        }
        bytes as u64
    }

    /// Refuses what may not be downloaded, or is too much.
    pub fn check(self, source: &Source) -> Result<(), Error> {
        let Bounds { west, south, east, north } = self.bounds;
        let why = match (
            source.forbids_bulk(),
            Bounds::new([west, south, east, north]).map(|_| self.count(source)),
        ) {
            (Some(host), _) => format!(
                "{host} does not allow downloading in bulk; what you have looked at stays in the cache"
            ),
            (_, None) => "the area is not a box on the map".into(),
            (_, Some(0)) => "the source has none of those zooms".into(),
            (_, Some(count)) if count > MAX_AREA_TILES => format!(
                "that is over the limit of {MAX_AREA_TILES} tiles; draw a smaller box, or pick fewer zooms"
            ),
            (_, Some(_)) => return Ok(()),
        };
        Err(Error::BadSource(why))
    }

    fn zooms(self, sheet: &Sheet) -> std::ops::RangeInclusive<u8> {
        self.min_zoom.max(sheet.min_zoom)..=self.max_zoom.min(sheet.max_zoom).min(MAX_ZOOM)
    }
}

impl Download {
    /// Fetches what `store` still lacks of `area`, the widest views first.
    pub fn start(
        fetcher: Fetcher,
        source: Source,
        area: Area,
        store: TileStore,
        from: Progress,
    ) -> Self {
        let (progress, watched) = watch::channel(Progress { running: true, problem: None, ..from });
        let mut task = JoinSet::new();
        task.spawn(async move {
            let outcome = fill(&fetcher, &source, area, &store, &progress).await;
            let problem = outcome.err().map(|why| why.to_string());
            progress
                .send_modify(|progress| (progress.running, progress.problem) = (false, problem));
        });
        Self { progress: watched, _task: task }
    }
}

async fn fill(
    fetcher: &Fetcher,
    source: &Source,
    area: Area,
    store: &TileStore,
    progress: &watch::Sender<Progress>,
) -> Result<(), Error> {
    area.check(source)?;
    let (done, bytes) = store.extent().await?;
    progress.send_modify(|progress| (progress.done, progress.bytes) = (done, bytes));
    let (mut refusal, mut in_a_row) = (None, 0);
    for zoom in 0..=MAX_ZOOM {
        for sheet in source.sheets.iter().filter(|sheet| area.zooms(sheet).contains(&zoom)) {
            let each =
                area.bounds.tiles(zoom).map(|tile| keep(fetcher, sheet, tile, store, progress));
            let mut outcomes = stream::iter(each).buffer_unordered(REQUESTS_AT_ONCE);
            while let Some(outcome) = outcomes.next().await {
                match outcome {
                    Ok(()) => in_a_row = 0,
                    Err(Error::Tile(why)) if in_a_row < MAX_REFUSALS => {
                        (refusal, in_a_row) = (Some(why), in_a_row + 1)
                    }
                    Err(why) => return Err(why),
                }
            }
        }
    }
    if let Some(why) = refusal {
        return Err(Error::BadSource(format!("some tiles are missing, because for them {why}")));
    } else if store.has_images().await? {
        return Ok(());
    }
    // An area with no images must not look like a finished download.
    store.clear().await?;
    progress.send_modify(|progress| (progress.done, progress.bytes) = (0, 0));
    Err(Error::BadSource("its server has no tiles here; check its URL and zooms".into()))
}

async fn keep(
    fetcher: &Fetcher,
    sheet: &Sheet,
    tile: Tile,
    store: &TileStore,
    progress: &watch::Sender<Progress>,
) -> Result<(), Error> {
    if store.get(sheet, tile).await?.is_some() {
        return Ok(());
    }
    let kept = fetcher.kept(sheet, tile, &[]).await;
    let cached = kept.as_ref().map(|(cached, _)| cached);
    let mut outcome = match &kept {
        Some((fresh, true)) => Ok(fresh.clone()),
        _ => fetcher.fetch(sheet, tile, cached).await,
    };
    for wait in RETRIES {
        // A server that reports a rate limit is not asked again.
        if !matches!(outcome, Ok(_) | Err(Error::Tile(_) | Error::Server(ConnectError::TooFast(_))))
        {
            sleep(wait).await;
            outcome = fetcher.fetch(sheet, tile, cached).await;
        }
    }
    let fetched = outcome?;
    let length = fetched.data.len() as u64;
    store.put(sheet, tile, fetched, now()).await?;
    progress.send_modify(|progress| {
        (progress.done, progress.bytes) = (progress.done + 1, progress.bytes + length)
    });
    Ok(())
}
