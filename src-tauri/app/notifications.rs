//! Tells the desktop of alerts and messages.

use std::time::{Duration, Instant};

use picket_node::api::Notification;
use tauri::{AppHandle, Manager, UserAttentionType};
use tauri_plugin_notification::NotificationExt;
use tokio::sync::broadcast::{Receiver, error::RecvError};

/// In any such span the desktop gets at most so many alerts, and so many messages. The window
/// shows them all.
const SPAN: Duration = Duration::from_secs(10);
const PER_SPAN: u32 = 5;

pub(crate) async fn forward(app: AppHandle, mut notifications: Receiver<Notification>) {
    let (mut span_start, mut shown) = (Instant::now(), [0; 2]);
    loop {
        let notification = match notifications.recv().await {
            Ok(notification) => notification,
            Err(RecvError::Lagged(_)) => continue,
            Err(RecvError::Closed) => return,
        };
        if span_start.elapsed() > SPAN {
            (span_start, shown) = (Instant::now(), [0; 2]);
        }
        let count = &mut shown[usize::from(notification.urgent)];
        *count += 1;
        if *count <= PER_SPAN
            && let Err(cause) = show(&app, &notification)
        {
            tracing::warn!("cannot show a notification: {cause}");
        }
    }
}

fn show(
    app: &AppHandle,
    Notification { title, body, urgent }: &Notification,
) -> Result<(), Box<dyn std::error::Error>> {
    let window = app.get_webview_window(crate::WINDOW).ok_or("the window has closed")?;
    if *urgent || !window.is_focused()? {
        app.notification().builder().title(title).body(as_text(body)).show()?;
    }
    if *urgent {
        window.unminimize()?;
        window.show()?;
        window.request_user_attention(Some(UserAttentionType::Critical))?;
    }
    Ok(())
}

/// Linux desktops read markup, links and images in a notification's body.
fn as_text(body: &str) -> String {
    if cfg!(target_os = "linux") {
        body.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
    } else {
        body.into()
    }
}
