//! Query parameters.

use std::str::FromStr;

use axum::http::Uri;

use crate::error::Error;

/// The query parameter `name`, if it is there. `expected` describes a good value.
pub(super) fn parameter<T: FromStr>(
    uri: &Uri,
    name: &str,
    expected: &str,
) -> Result<Option<T>, Error> {
    let pairs = url::form_urlencoded::parse(uri.query().unwrap_or_default().as_bytes());
    let mut values = pairs.filter(|(key, _)| key == name).map(|(_, value)| value.parse());
    match (values.next(), values.next()) {
        (value, None) => {
            value.transpose().map_err(|_| Error::Invalid(format!("{name} must be {expected}")))
        }
        (_, Some(_)) => Err(Error::Invalid(format!("{name} is given twice"))),
    }
}
