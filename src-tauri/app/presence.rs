//! Brings the window forward, and quits.

use picket_node::{api::NodeStatus, frontend::Host};
use tauri::{AppHandle, Manager, UserAttentionType, WebviewWindow, async_runtime};
use tauri_plugin_dialog::{DialogExt, MessageDialogButtons, MessageDialogKind};

pub(crate) const LABEL: &str = "main";

pub(crate) fn window(app: &AppHandle) -> Option<WebviewWindow> {
    app.get_webview_window(LABEL)
}

/// `None` unless the node is running.
pub(crate) async fn status(app: &AppHandle) -> Option<NodeStatus> {
    app.state::<Host>().started()?.node_status().await.ok()
}

pub(crate) fn is_in_front(app: &AppHandle) -> bool {
    window(app).is_some_and(|window| window.is_focused().unwrap_or(false))
}

/// Brings the window back, and asks the desktop to draw the eye to it.
pub(crate) fn raise(app: &AppHandle) {
    let raised = window(app).map_or(Ok(()), |window| {
        window.unminimize()?;
        window.show()?;
        // Windows lets no program take the keyboard from another, but lets it be on top.
        if cfg!(windows) {
            window.set_always_on_top(true)?;
            window.set_always_on_top(false)?;
        } else if cfg!(target_os = "macos") {
            window.set_focus()?;
        }
        window.request_user_attention(Some(UserAttentionType::Critical))
    });
    if let Err(cause) = raised {
        tracing::warn!("cannot raise the window: {cause}");
    }
}

/// Quitting stops the operator's alert, so with one raised it asks first.
pub(crate) async fn quit(app: AppHandle) {
    let exit = async |app: AppHandle| {
        // The node closes its links, some of which the system would otherwise keep open.
        app.state::<Host>().stop().await;
        app.exit(0);
    };
    let has_alert = status(&app).await.is_some_and(|status| status.emergency.is_some());
    let Some(window) = window(&app).filter(|_| has_alert) else {
        return exit(app).await;
    };
    raise(&app);
    app.dialog()
        .message(
            "Nothing more of your alert, or of its cancellation, goes out once Picket has quit.",
        )
        .title("Quit Picket with an alert raised?")
        .kind(MessageDialogKind::Warning)
        .buttons(MessageDialogButtons::OkCancelCustom("Quit Picket".into(), "Keep it open".into()))
        .parent(&window)
        .show(move |confirmed| {
            if confirmed {
                async_runtime::spawn(exit(window.app_handle().clone()));
            }
        });
}
