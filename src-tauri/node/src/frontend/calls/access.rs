//! The mission key, and the credentials of servers and devices.

use super::table::{Bytes, calls};
use crate::{
    access::package_name,
    api::{
        AccessCommand, KeyCommand, KeyStatus, OfferSource, Onboarding, RevealedKey, ServerRequest,
    },
    frontend::session::Saved,
};

calls! {
    /// Changes the mission key, and gives its status after that.
    async fn key(session, command: KeyCommand) -> KeyStatus {
        session.node().await?.secrets().execute(command).await
    }

    /// Offers the key in a PNG, JPEG or WebP image of its QR code, or in a text file.
    async fn offer_key(session, content: Bytes) -> KeyStatus {
        session.node().await?.secrets().offer(content.0, OfferSource::Imported).await
    }

    /// The mission key itself. Keep it only while it is on screen.
    async fn reveal_key(session) -> RevealedKey {
        session.node().await?.secrets().reveal().await
    }

    /// Saves the key's QR code. Gives null if the operator cancels.
    async fn save_key(session) -> Option<Saved> {
        let node = session.node().await?;
        let saved = session.save(("PNG image", "mission-key.png"), |path| node.secrets().save_png(path));
        Ok(saved.await?.map(|((), saved)| saved))
    }

    /// Adds the servers of a request, or says what else it needs.
    async fn add_server(session, request: ServerRequest) -> Onboarding {
        session.node().await?.access().add_server(request).await
    }

    /// Changes whom the node connects to, or lets in. Gives the token that the command made.
    async fn change_access(session, command: AccessCommand) -> Option<String> {
        session.node().await?.change_access(command).await
    }

    /// Turns a channel on or off, on the server with the key `upstream`. Answers when the server has.
    async fn set_channel(session, upstream: String, name: String, active: bool) -> () {
        session.node().await?.set_channel(upstream, &name, active).await
    }

    /// Issues and saves a device's connection package. Gives null if the operator cancels.
    async fn issue_package(session, name: String, host: Option<String>) -> Option<Saved> {
        let (node, file) = (session.node().await?, package_name(&name));
        let issue = |path: std::path::PathBuf| {
            node.access().run(move |access| access.issue_package(&name, host.as_deref(), &path))
        };
        Ok(session.save(("Connection package", &file), issue).await?.map(|(_, saved)| saved))
    }
}
