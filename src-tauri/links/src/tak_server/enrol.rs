//! Enrolment: a password is traded for a client certificate.

use picket_trust::{Address, Certificate, Identity, Login, enrolment::Request};
use reqwest::{
    RequestBuilder, StatusCode,
    header::{ACCEPT, CONTENT_TYPE},
};

use crate::{ConnectError, Web};

/// Where TAK servers enrol.
pub const ENROLMENT_PORT: u16 = 8446;

/// Size limit: about 100 times a real answer.
const MAX_ANSWER_BYTES: usize = 1024 * 1024;

/// Enrols the device `uid`. Gives its new identity, and the server's authorities.
///
/// The password goes only to a server that `trust`, or a public authority, vouches for.
pub async fn enrol(
    server: &Address,
    port: u16,
    trust: &[Certificate],
    login: &Login,
    uid: &str,
) -> Result<(Identity, Vec<Certificate>), ConnectError> {
    let (web, base) =
        (Web::new(trust)?, format!("https://{}/Marti/api/tls", server.authority(port)));
    let config = ask(&web, web.client.get(format!("{base}/config")), login).await?;
    let request = Request::new(&login.username, &config)?;
    let signing = (web.client.post(format!("{base}/signClient/v2")))
        .query(&[("clientUid", uid), ("version", env!("CARGO_PKG_VERSION"))])
        // OpenTAKServer matches this exactly.
        .header(ACCEPT, "application/json")
        .header(CONTENT_TYPE, "application/octet-stream")
        .body(request.body());
    Ok(request.complete(&ask(&web, signing, login).await?)?)
}

async fn ask(web: &Web, request: RequestBuilder, login: &Login) -> Result<Vec<u8>, ConnectError> {
    let answer = web.send(request.basic_auth(&login.username, Some(&*login.password))).await?;
    match answer.status() {
        StatusCode::OK => web.body(answer, MAX_ANSWER_BYTES).await,
        StatusCode::UNAUTHORIZED | StatusCode::FORBIDDEN => Err(ConnectError::WrongLogin),
        StatusCode::NOT_FOUND => Err(ConnectError::Other(
            "it does not offer enrolment; ask for a connection package".into(),
        )),
        status => Err(ConnectError::Other(format!(
            "it answered {status}; ask its administrator to look in its log"
        ))),
    }
}
