//! The one window.

use picket_node::Paths;
use tauri::{
    AppHandle, Url, WebviewUrl, WebviewWindowBuilder, WindowEvent, async_runtime,
    webview::{PermissionKind, PermissionResponse},
    window::Color,
};

use crate::{
    drops, notifications,
    presence::{self, LABEL},
    tray,
};

/// The dark theme's surface, so that the window does not flash white at night.
const BACKGROUND: Color = Color(0x10, 0x16, 0x1E, 0xFF);

pub(crate) fn open(app: &AppHandle, paths: &Paths, demo: bool) -> tauri::Result<()> {
    let development = app.config().build.dev_url.clone().filter(|_| tauri::is_dev());
    let mut window = WebviewWindowBuilder::new(app, LABEL, WebviewUrl::default())
        .title(if demo { "Picket (demo)" } else { "Picket" })
        .inner_size(1280.0, 720.0)
        .min_inner_size(800.0, 520.0)
        .background_color(BACKGROUND)
        // A dropped link must not replace the page, and with it the alerts and the Listen switch.
        .on_navigation(move |url| is_ours(url, development.as_ref()))
        // It asks for the camera only when the operator chooses to scan a key.
        .on_permission_request(|_, kind| match kind {
            PermissionKind::Camera => PermissionResponse::Allow,
            _ => PermissionResponse::Deny,
        });
    // If the folder cannot be made, the window must still open to say so.
    let page_data = paths.page_data();
    if picket_node::create_private_folder(&page_data).is_ok() {
        window = window.data_directory(page_data);
    }
    let (app, window) = (app.clone(), window.build()?);
    #[cfg(target_os = "linux")]
    crate::crashes::watch(&window)?;
    #[cfg(windows)]
    {
        let (app, paths) = (app.clone(), paths.clone());
        crate::crashes::watch(&window, move || open(&app, &paths, demo))?;
    }
    window.on_window_event(move |event| match event {
        WindowEvent::CloseRequested { api, .. } => {
            api.prevent_close();
            async_runtime::spawn(close(app.clone()));
        }
        WindowEvent::DragDrop(event) => drops::handle(&app, event),
        _ => {}
    });
    Ok(())
}

fn is_ours(url: &Url, development: Option<&Url>) -> bool {
    let embedded = url.scheme() == "tauri" || url.host_str() == Some("tauri.localhost");
    embedded || development.is_some_and(|server| server.origin() == url.origin())
}

/// Hides the window, and leaves the node running in the tray. One with nothing to run quits.
async fn close(app: AppHandle) {
    let is_working =
        presence::status(&app).await.is_some_and(|status| !status.first_run && !status.demo);
    if is_working
        && tray::exists(&app)
        && presence::window(&app).is_some_and(|window| window.hide().is_ok())
    {
        notifications::still_running(app).await;
    } else {
        presence::quit(app).await;
    }
}
