//! Why a server cannot be reached, in plain words.

use std::{error::Error, io, time::Duration};

use picket_trust::{Certificate, tls::Verifier};
use rustls::{AlertDescription, CertificateError};

/// Why a server cannot be reached, or refused the connection.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[expect(missing_docs, reason = "each message explains its variant")]
pub enum ConnectError {
    #[error("its name cannot be looked up; check the spelling and the network")]
    NoSuchHost,
    #[error("there is no route to it; check the network")]
    Unreachable,
    #[error("it refuses the connection; check the port, and that the server is running")]
    Refused,
    #[error("it does not answer; check the address and the network")]
    NoAnswer,
    #[error("it has fallen silent")]
    Silent,
    #[error("it closed the connection")]
    Closed,
    #[error("it closed the connection at once; check that the port is not one for TLS (ssl)")]
    ClosedPlain,
    #[error("it closed the connection at once; it may not accept this account or certificate")]
    ClosedSecure,
    #[error("it does not speak TLS on this port; the address may need to end in :tcp")]
    NotTls,
    #[error(
        "its certificate is from an authority that Picket has not been told to trust ({:?}, SHA-256 {}); import the server's package, or enrol",
        .0.name(), .0.fingerprint()
    )]
    UnknownAuthority(Box<Certificate>),
    #[error("its certificate has expired, or this computer's clock is wrong")]
    ServerExpired,
    #[error("its certificate is not valid yet; check this computer's clock")]
    ServerPremature,
    #[error("its certificate is for another name")]
    WrongName,
    #[error("it wants a client certificate; import its package, or enrol")]
    WantsCertificate,
    #[error("it refuses this device's certificate; ask for a new package, or enrol again")]
    CertificateRefused,
    #[error("the user name or password is wrong")]
    WrongLogin,
    #[error("it refuses the token; it may have expired or been revoked")]
    WrongToken,
    #[error("it says that this computer asks too often")]
    TooFast(Duration),
    #[error("cannot sign in to Firebase: {0}")]
    SignIn(Box<ConnectError>),
    #[error(transparent)]
    Trust(#[from] picket_trust::Error),
    #[error("{0}")]
    Other(String),
}

impl ConnectError {
    /// How long to wait before the next try.
    pub fn asked_wait(&self) -> Duration {
        match self {
            Self::TooFast(wait) => *wait,
            // Quick tries with a wrong password get an account locked.
            Self::SignIn(why) if **why == Self::WrongLogin => Duration::from_secs(300),
            _ => Duration::ZERO,
        }
    }

    /// Explains `error`, which ended a connection that `verifier` checked.
    pub fn of(error: &(dyn Error + 'static), verifier: Option<&Verifier>) -> Self {
        // An I/O error hides the one inside it from `source`.
        let causes = || {
            std::iter::successors(Some(error), |&error| match error.downcast_ref::<io::Error>() {
                Some(wrapper) => wrapper.get_ref().map(|inner| inner as _),
                None => error.source(),
            })
        };
        let tls = causes().find_map(|cause| cause.downcast_ref::<rustls::Error>());
        let refusal = verifier.and_then(Verifier::refusal);
        match (refusal, tls, causes().filter_map(|cause| cause.downcast_ref::<io::Error>()).last())
        {
            (Some((refusal, chain)), ..) => Self::of_certificate(&refusal, chain),
            (_, Some(rustls::Error::AlertReceived(alert)), _) => Self::of_alert(*alert),
            (_, Some(rustls::Error::InvalidMessage(_)), _) => Self::NotTls,
            (_, Some(other), _) => Self::Other(format!("TLS failed: {other}")),
            (_, None, Some(cause)) => Self::of_io(cause),
            (_, None, None) => Self::Other(causes().last().unwrap_or(error).to_string()),
        }
    }

    /// What a TLS alert from the server means.
    pub fn of_alert(alert: AlertDescription) -> Self {
        use AlertDescription::*;
        match alert {
            CertificateRequired => Self::WantsCertificate,
            AccessDenied
            | BadCertificate
            | CertificateExpired
            | CertificateRevoked
            | CertificateUnknown
            | DecryptError
            | UnknownCA
            | UnsupportedCertificate => Self::CertificateRefused,
            other => Self::Other(format!(
                "it broke off the TLS handshake ({other:?}); it may want a client certificate"
            )),
        }
    }

    fn of_certificate(refusal: &rustls::Error, mut chain: Vec<Certificate>) -> Self {
        use CertificateError::*;
        match (refusal, chain.pop()) {
            (rustls::Error::InvalidCertificate(why), Some(top)) => match why {
                Expired | ExpiredContext { .. } => Self::ServerExpired,
                NotValidYet | NotValidYetContext { .. } => Self::ServerPremature,
                NotValidForName | NotValidForNameContext { .. } => Self::WrongName,
                _ => Self::UnknownAuthority(top.into()),
            },
            _ => Self::Other(format!("its certificate cannot be used: {refusal}")),
        }
    }

    fn of_io(cause: &io::Error) -> Self {
        use io::ErrorKind::*;
        match cause.kind() {
            ConnectionRefused => Self::Refused,
            TimedOut => Self::NoAnswer,
            AddrNotAvailable | HostUnreachable | NetworkDown | NetworkUnreachable => {
                Self::Unreachable
            }
            BrokenPipe | ConnectionAborted | ConnectionReset | NotConnected | UnexpectedEof => {
                Self::Closed
            }
            _ if cause.to_string().contains("lookup address") => Self::NoSuchHost,
            _ => Self::Other(cause.to_string()),
        }
    }
}
