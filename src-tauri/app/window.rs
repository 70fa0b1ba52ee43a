//! The one window.

use picket_node::Paths;
use tauri::{
    AppHandle, Manager, UserAttentionType, WebviewUrl, WebviewWindowBuilder,
    webview::{PermissionKind, PermissionResponse},
    window::Color,
};

const LABEL: &str = "main";

/// The dark theme's surface, so that the window does not flash white at night.
const BACKGROUND: Color = Color(0x10, 0x16, 0x1E, 0xFF);

pub(crate) fn open(app: &AppHandle, paths: &Paths, demo: bool) -> tauri::Result<()> {
    let mut window = WebviewWindowBuilder::new(app, LABEL, WebviewUrl::default())
        .title(if demo { "Picket (demo)" } else { "Picket" })
        .inner_size(1280.0, 720.0)
        .min_inner_size(800.0, 520.0)
        .background_color(BACKGROUND)
        // The page reads dropped files itself.
        .disable_drag_drop_handler()
        // It asks for the camera only when the operator chooses to scan a key.
        .on_permission_request(|_, kind| match kind {
            PermissionKind::Camera => PermissionResponse::Allow,
            _ => PermissionResponse::Deny,
        });
    // If the folder cannot be made, the window must still open to say so.
    let page_data = paths.data_dir.join("window");
    if picket_node::create_private_folder(&page_data).is_ok() {
        window = window.data_directory(page_data);
    }
    window.build().map(drop)
}

pub(crate) fn is_in_front(app: &AppHandle) -> bool {
    app.get_webview_window(LABEL).is_some_and(|window| window.is_focused().unwrap_or(false))
}

/// Brings the window back, and asks the desktop to draw the eye to it.
pub(crate) fn raise(app: &AppHandle) {
    let raised = app.get_webview_window(LABEL).map_or(Ok(()), |window| {
        window.unminimize()?;
        window.show()?;
        window.request_user_attention(Some(UserAttentionType::Critical))
    });
    if let Err(cause) = raised {
        tracing::warn!("cannot raise the window: {cause}");
    }
}
