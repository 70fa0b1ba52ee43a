//! The files of the page. They hold nothing of the node's, and so need no token.

use std::{
    fs,
    path::{Path, PathBuf},
    sync::Arc,
};

use axum::{
    http::{StatusCode, header},
    response::{IntoResponse, Response},
};

use crate::api::{Failure, FailureCode};

const INDEX: &str = "index.html";

/// The window's policy, but that no other site may frame the page.
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; font-src 'self'; \
    worker-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

/// No other kind of file is served, whatever else is in the folder.
const TYPES: [(&str, &str); 7] = [
    ("html", "text/html; charset=utf-8"),
    ("js", "text/javascript"),
    ("css", "text/css"),
    ("json", "application/json"),
    ("svg", "image/svg+xml"),
    ("woff2", "font/woff2"),
    ("tiles", "application/octet-stream"),
];

type Read = dyn Fn(&str) -> Option<Vec<u8>> + Send + Sync;

/// Where the console's page comes from.
#[derive(Clone)]
pub struct PageSource(Arc<Read>);

impl PageSource {
    /// `read` is given a path such as `assets/index.js`.
    pub fn new(read: impl Fn(&str) -> Option<Vec<u8>> + Send + Sync + 'static) -> Self {
        Self(Arc::new(read))
    }

    /// The page that was installed with this program, if one was.
    pub fn installed() -> Self {
        let program = std::env::current_exe().unwrap_or_default();
        let beside = program.parent().unwrap_or(Path::new("")).to_owned();
        let packaged = beside.join("../share/picketd/page");
        Self::folder(if packaged.is_dir() { packaged } else { beside.join("page") })
    }

    pub(in crate::frontend) fn folder(folder: PathBuf) -> Self {
        Self::new(move |path| fs::read(folder.join(path)).ok())
    }

    pub(super) fn check(&self) -> Result<(), Failure> {
        let missing = "the console has no page to serve; under [console], set page to a folder with \
            the page's index.html, such as ui/dist";
        self.0(INDEX).map(drop).ok_or_else(|| Failure::new(FailureCode::Settings, missing))
    }

    pub(super) fn respond(&self, path: &str) -> Response {
        let path =
            Some(path.trim_start_matches('/')).filter(|path| !path.is_empty()).unwrap_or(INDEX);
        let is_plain = |part: &str| {
            part.starts_with(|c| c != '.')
                && part.chars().all(|c| c.is_ascii_alphanumeric() || "._-".contains(c))
        };
        let kind = TYPES.iter().find(|(extension, _)| path.rsplit('.').next() == Some(extension));
        let found = kind
            .filter(|_| path.split('/').all(is_plain))
            .and_then(|(_, kind)| Some((*kind, self.0(path)?)));
        let Some((kind, content)) = found else { return StatusCode::NOT_FOUND.into_response() };
        let headers = [
            (header::CONTENT_TYPE, kind),
            (header::CONTENT_SECURITY_POLICY, POLICY),
            (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
            (header::REFERRER_POLICY, "no-referrer"),
            (header::CACHE_CONTROL, "no-cache"),
        ];
        (headers, content).into_response()
    }
}
