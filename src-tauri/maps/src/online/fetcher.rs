//! Gets an online tile: from disk where it can, and from its server where it must.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::{Duration, Instant},
};

use picket_cot::Timestamp;
use picket_net::{Clock, ConnectError, Web};
use tokio::sync::Semaphore;

use super::{Sheet, Source, TileStore, store::Fetched};
use crate::{Error, MAX_TILE_BYTES, Tile, blocking, raster};

/// A cached tile is asked for again after this, if its server can be reached.
const FRESH: Duration = Duration::from_secs(7 * 24 * 60 * 60);

/// A server that has failed is left alone for this long, so that the cache answers at once.
const PAUSE: Duration = Duration::from_secs(10);

/// Maximum concurrent requests for the map on the screen.
const MAX_REQUESTS: usize = 6;

/// A longer `ETag` or `Last-Modified` is not kept.
const MAX_VALIDATOR_BYTES: usize = 256;

/// A missing tile is enlarged from one at most this many zoom levels out.
const MAX_ENLARGEMENT: u8 = 6;

/// Fetches online tiles. Clones share it.
#[derive(Clone, Debug)]
pub struct Fetcher {
    web: Web,
    /// Without one, as on a full disk, tiles are still fetched.
    pub(super) cache: Option<TileStore>,
    turns: Arc<Semaphore>,
    /// By template: the latest failure of each sheet that has not answered since.
    failures: Arc<Mutex<HashMap<String, (Instant, Error)>>>,
}

impl Fetcher {
    /// It fetches nothing until it is asked.
    pub fn new(cache: Option<TileStore>) -> Result<Self, Error> {
        Ok(Self {
            web: Web::for_public_files()?,
            cache,
            turns: Arc::new(Semaphore::new(MAX_REQUESTS)),
            failures: Arc::default(),
        })
    }

    /// The best available image for `tile`, if any. `areas` are the downloaded areas.
    pub async fn tile(&self, sheet: &Sheet, tile: Tile, areas: &[TileStore]) -> Vec<u8> {
        let kept = self.kept(sheet, tile, areas).await;
        let own = match kept {
            Some((fresh, true)) => Some(fresh),
            stale => self.refresh(sheet, tile, stale.map(|(stale, _)| stale)).await,
        };
        if let Some(Fetched { data, .. }) = own {
            return data;
        }
        for (levels, ancestor) in
            (1..=MAX_ENLARGEMENT).filter_map(|levels| Some((levels, tile.ancestor(levels)?)))
        {
            if let Some((Fetched { data, .. }, _)) = self.kept(sheet, ancestor, areas).await {
                return blocking(move || Ok(raster::enlarge(&data, tile, levels)))
                    .await
                    .ok()
                    .flatten()
                    .unwrap_or_default();
            }
        }
        Vec::new()
    }

    /// Why a server of `source` failed, unless it has answered since.
    pub fn problem(&self, source: &Source) -> Option<Error> {
        source.sheets.iter().find_map(|sheet| Some(self.failures().get(&sheet.template)?.1.clone()))
    }

    /// Asks the server, which need not send the `stale` copy again. A tile that it lacks is empty.
    pub(super) async fn fetch(
        &self,
        sheet: &Sheet,
        tile: Tile,
        stale: Option<&Fetched>,
    ) -> Result<Fetched, Error> {
        let conditions = stale.into_iter().flat_map(|stale| {
            [("If-None-Match", &stale.etag), ("If-Modified-Since", &stale.modified)]
        });
        let request =
            conditions.fold(self.web.client.get(sheet.url(tile)), |request, condition| {
                match condition {
                    (name, Some(value)) => request.header(name, value),
                    (_, None) => request,
                }
            });
        let answer = self.web.send(request).await?;
        let [etag, modified] = ["ETag", "Last-Modified"].map(|name| {
            let value = answer.headers().get(name)?.to_str().ok()?;
            (value.len() <= MAX_VALIDATOR_BYTES).then(|| value.to_owned())
        });
        if let Some(unchanged) = stale.filter(|_| answer.status() == 304) {
            return Ok(unchanged.clone());
        }
        let data = match answer.status().as_u16() {
            200 => self.web.body(answer, MAX_TILE_BYTES).await?,
            204 | 404 => Vec::new(),
            401 | 403 => {
                return Err(Error::Tile(
                    "it refuses Picket; it may need a key, or forbid this use".into(),
                ));
            }
            429 => return Err(ConnectError::TooFast(PAUSE).into()),
            _ => return Err(Error::Tile(format!("it answered {}", answer.status()))),
        };
        // This can be a network's sign-in page, or a WMS error with status 200.
        let not_an_image =
            || Error::Tile("it answers with something other than a PNG, JPEG or WebP image".into());
        let data = match raster::side(&data) {
            _ if data.is_empty() => data,
            Some(_) if sheet.is_in_degrees() => {
                blocking(move || raster::to_mercator(&data, tile).ok_or_else(not_an_image)).await?
            }
            Some(_) => data,
            None => return Err(not_an_image()),
        };
        Ok(Fetched { data, etag, modified })
    }

    /// The stored tile, and whether it is fresh. A downloaded tile is always fresh.
    pub(super) async fn kept(
        &self,
        sheet: &Sheet,
        tile: Tile,
        areas: &[TileStore],
    ) -> Option<(Fetched, bool)> {
        for area in areas {
            if let Ok(Some((kept, _))) = area.get(sheet, tile).await
                && !kept.data.is_empty()
            {
                return Some((kept, true));
            }
        }
        let (kept, fetched) = self.cache.as_ref()?.get(sheet, tile).await.ok()??;
        Some((kept, now().since(fetched) < FRESH))
    }

    /// The `stale` copy stays unless the server sends a new image.
    async fn refresh(&self, sheet: &Sheet, tile: Tile, stale: Option<Fetched>) -> Option<Fetched> {
        let Some(fresh) = self.fetch_in_turn(sheet, tile, stale.as_ref()).await else {
            return stale;
        };
        let best = stale.filter(|_| fresh.data.is_empty()).unwrap_or(fresh);
        if let Some(cache) = &self.cache {
            // The tile is shown even if caching fails.
            let _ = cache.put(sheet, tile, best.clone(), now()).await;
        }
        Some(best)
    }

    async fn fetch_in_turn(
        &self,
        sheet: &Sheet,
        tile: Tile,
        stale: Option<&Fetched>,
    ) -> Option<Fetched> {
        // One bad tile says nothing of its neighbours.
        let pauses =
            |(at, why): &(Instant, Error)| at.elapsed() < PAUSE && !matches!(why, Error::Tile(_));
        let is_paused = || self.failures().get(&sheet.template).is_some_and(pauses);
        (!is_paused()).then_some(())?;
        let _turn = self.turns.acquire().await.ok().filter(|_| !is_paused())?;
        let fetched = self.fetch(sheet, tile, stale).await;
        let mut failures = self.failures();
        failures.remove(&sheet.template);
        fetched.map_err(|why| failures.insert(sheet.template.clone(), (Instant::now(), why))).ok()
    }

    fn failures(&self) -> MutexGuard<'_, HashMap<String, (Instant, Error)>> {
        self.failures.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub(super) fn now() -> Timestamp {
    Clock::utc()
}
