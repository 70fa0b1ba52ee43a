//! Firebase ID tokens.

use jsonwebtoken::{
    Algorithm, Validation,
    crypto::{CryptoProvider, JwtVerifier, KeyUtils},
    errors::ErrorKind,
    signature,
};
use picket_cot::Timestamp;
use ring::signature::{RSA_PKCS1_2048_8192_SHA256, UnparsedPublicKey};
use serde::Deserialize;

use crate::{
    Firebase,
    error::{Error, INVALID_TOKEN},
    keys::Keys,
    service::now,
};

/// How far ahead of our clock a token may have been issued, in seconds, as Google's own SDK allows.
const SKEW: f64 = 300.0;

const MAX_UID_CHARACTERS: usize = 128;

#[derive(Deserialize)]
struct Claims {
    aud: String,
    iss: String,
    sub: String,
    exp: f64,
    iat: f64,
    auth_time: f64,
}

/// Gives the user's uid, and when the token expires.
pub(super) async fn verify(
    token: &str,
    firebase: &Firebase,
    keys: &Keys,
) -> Result<(String, Timestamp), Error> {
    // This fails only if the provider is already installed.
    let _ = RING.install_default();
    let header = jsonwebtoken::decode_header(token).map_err(|_| INVALID_TOKEN)?;
    let id = header.kid.filter(|_| header.alg == Algorithm::RS256).ok_or(INVALID_TOKEN)?;
    let key = keys.get(firebase, &id).await?.ok_or(INVALID_TOKEN)?;

    let mut validation = Validation::new(Algorithm::RS256);
    // These are checked below, more strictly than the library would.
    (validation.validate_aud, validation.validate_exp) = (false, false);
    let Claims { aud, iss, sub, exp, iat, auth_time } =
        jsonwebtoken::decode(token, &key, &validation).map_err(|_| INVALID_TOKEN)?.claims;
    let project = &firebase.project;
    if aud != *project || iss != format!("https://securetoken.google.com/{project}") {
        Err(Error::Unauthorized("The token is for another Firebase project"))
    } else if iat.max(auth_time) > now().millis() as f64 / 1000.0 + SKEW {
        Err(Error::Unauthorized("The token is dated in the future"))
    } else if !(1..=MAX_UID_CHARACTERS).contains(&sub.chars().count()) {
        Err(INVALID_TOKEN)
    } else {
        Ok((sub, Timestamp::from_millis((exp * 1000.0) as i64)))
    }
}

/// Verifies with ring. The library's own back ends would add a second cryptography library.
static RING: CryptoProvider = CryptoProvider {
    signer_factory: |_, _| Err(ErrorKind::InvalidAlgorithm.into()),
    verifier_factory: |algorithm, key| match algorithm {
        Algorithm::RS256 => Ok(Box::new(Rs256(key.try_get_as_bytes()?.into()))),
        _ => Err(ErrorKind::InvalidAlgorithm.into()),
    },
    key_utils: KeyUtils::new_unimplemented(),
};

struct Rs256(Vec<u8>);

impl signature::Verifier<Vec<u8>> for Rs256 {
    fn verify(&self, message: &[u8], signature: &Vec<u8>) -> Result<(), signature::Error> {
        let key = UnparsedPublicKey::new(&RSA_PKCS1_2048_8192_SHA256, &self.0);
        key.verify(message, signature).map_err(|_| signature::Error::new())
    }
}

impl JwtVerifier for Rs256 {
    fn algorithm(&self) -> Algorithm {
        Algorithm::RS256
    }
}
