//! The gateway's errors, and the JSON body that they share.

use axum::{
    Json,
    http::{
        HeaderValue, StatusCode,
        header::{RETRY_AFTER, WWW_AUTHENTICATE},
    },
    response::{IntoResponse, Response},
};
use serde::Serialize;
use utoipa::{IntoResponses, ToSchema};

/// Why a request was not carried out. No message quotes a token.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Error {
    #[error("{0}")]
    Invalid(String),
    #[error("{0}")]
    Unauthorized(&'static str),
    #[error("There is no such route; / lists them")]
    NotFound,
    #[error("This route does not take that method")]
    WrongMethod,
    #[error("The body took too long to arrive")]
    TooSlow,
    #[error("Payload too large (max {0} bytes)")]
    TooLarge(usize),
    #[error("Rate limit exceeded ({limit} requests/minute per IP)")]
    TooFast { limit: u32, seconds: u64 },
    #[error("Internal server error")]
    Internal,
    #[error("{0}")]
    Unavailable(String),
}

pub(crate) const INVALID_TOKEN: Error = Error::Unauthorized("Invalid authentication token");

/// The body of every error.
#[derive(Serialize, ToSchema)]
#[schema(as = Error)]
pub(crate) struct ErrorBody {
    /// What went wrong.
    error: String,
}

/// What any route that needs a token may answer.
#[derive(IntoResponses)]
#[expect(dead_code, reason = "it only describes")]
pub(crate) enum Refusals {
    /// The token is missing, invalid, expired or revoked
    #[response(status = 401)]
    Unauthorized(ErrorBody),
    /// Too many requests from this address
    #[response(status = 429, headers(("Retry-After" = u64, description = "Seconds to wait")))]
    TooFast(ErrorBody),
    /// The node has stopped
    #[response(status = 500)]
    Internal(ErrorBody),
    /// Firebase's keys cannot be fetched
    #[response(status = 503)]
    Unavailable(ErrorBody),
}

impl IntoResponse for Error {
    fn into_response(self) -> Response {
        let status = match self {
            Self::Invalid(_) => StatusCode::BAD_REQUEST,
            Self::Unauthorized(_) => StatusCode::UNAUTHORIZED,
            Self::NotFound => StatusCode::NOT_FOUND,
            Self::WrongMethod => StatusCode::METHOD_NOT_ALLOWED,
            Self::TooSlow => StatusCode::REQUEST_TIMEOUT,
            Self::TooLarge(_) => StatusCode::PAYLOAD_TOO_LARGE,
            Self::TooFast { .. } => StatusCode::TOO_MANY_REQUESTS,
            Self::Internal => StatusCode::INTERNAL_SERVER_ERROR,
            Self::Unavailable(_) => StatusCode::SERVICE_UNAVAILABLE,
        };
        let mut response = (status, Json(ErrorBody { error: self.to_string() })).into_response();
        response.headers_mut().extend(match self {
            Self::Unauthorized(_) => Some((WWW_AUTHENTICATE, HeaderValue::from_static("Bearer"))),
            Self::TooFast { seconds, .. } => Some((RETRY_AFTER, seconds.into())),
            _ => None,
        });
        response
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn an_internal_failure_is_500_and_gives_nothing_away() {
        let response = Error::Internal.into_response();
        assert_eq!(response.status(), 500);
        let body = axum::body::to_bytes(response.into_body(), 100).await.unwrap();
        assert_eq!(body, r#"{"error":"Internal server error"}"#);
    }
}
