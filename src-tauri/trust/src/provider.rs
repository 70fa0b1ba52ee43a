//! The cryptographic provider for TLS.

use std::sync::{Arc, LazyLock};

use rustls::crypto::{self, CryptoProvider};

/// The cryptographic provider for all TLS in Picket.
pub fn provider() -> Arc<CryptoProvider> {
    #[expect(
        deprecated,
        reason = "ring lacks post-quantum key exchange, but builds everywhere with only a C compiler"
    )]
    static PROVIDER: LazyLock<Arc<CryptoProvider>> =
        LazyLock::new(|| Arc::new(crypto::ring::default_provider()));
    PROVIDER.clone()
}
