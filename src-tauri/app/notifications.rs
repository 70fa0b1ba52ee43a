//! Tells the desktop of alerts, messages and new peers.
//!
//! Tauri's own plugin wraps the same library, but offers neither urgency nor a button on desktops.

use std::time::{Duration, Instant};

use picket_node::{
    Node,
    api::{Notification, Tone},
    frontend::Host,
};
use tauri::{AppHandle, Manager, async_runtime};
use tokio::sync::broadcast::error::RecvError;

use crate::presence;

/// In any such span the desktop gets at most so many notifications of each tone. The window
/// shows them all.
const SPAN: Duration = Duration::from_secs(10);
const PER_SPAN: u32 = 5;

/// Ends when the node does.
pub(crate) async fn forward(app: AppHandle, node: Node) {
    let mut notifications = node.notifications();
    let (mut span_start, mut shown) = (Instant::now(), [0; 3]);
    loop {
        let next = tokio::select! {
            next = notifications.recv() => next,
            _ = node.failed() => return,
        };
        let notification = match next {
            Ok(notification) => notification,
            Err(RecvError::Lagged(_)) => continue,
            Err(RecvError::Closed) => return,
        };
        if span_start.elapsed() > SPAN {
            (span_start, shown) = (Instant::now(), [0; 3]);
        }
        let tone = notification.tone;
        if tone != Tone::Alarm && presence::is_in_front(&app) {
            continue;
        }
        shown[tone as usize] += 1;
        if shown[tone as usize] > PER_SPAN {
            continue;
        } else if tone == Tone::Alarm {
            presence::raise(&app);
        }
        let node = node.clone();
        async_runtime::spawn(async move {
            if let Err(cause) = show(&notification, &node).await {
                tracing::warn!("cannot show a notification: {cause}");
            }
        });
    }
}

/// Some desktops show no tray, and the operator must know that they are still on the air.
pub(crate) async fn still_running(app: AppHandle) {
    let Some(node) = app.state::<Host>().started() else { return };
    let body = "Its links stay up. Open Picket again to see it, or quit it from the tray.".into();
    if let Err(cause) = show(
        &Notification { title: "Picket is still running".into(), body, tone: Tone::News },
        &node,
    )
    .await
    {
        tracing::warn!("cannot show a notification: {cause}");
    }
}

#[cfg(target_os = "linux")]
async fn show(
    Notification { title, body, tone }: &Notification,
    node: &Node,
) -> Result<(), Box<dyn std::error::Error + Send + Sync>> {
    use notify_rust::{Hint, NotificationResponse, Urgency};
    const GO_ACTIVE: &str = "active";
    // A stale button must not give the operator away.
    const OFFER_LIFETIME: Duration = Duration::from_secs(60);

    let mut notification = notify_rust::Notification::new();
    // Linux desktops read markup, links and images in a notification's body.
    let text = body.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    notification.appname("Picket").icon("picket").hint(Hint::DesktopEntry("picket".into()));
    notification.summary(title).body(&text);
    match tone {
        Tone::Alarm => _ = notification.urgency(Urgency::Critical),
        Tone::Invitation => _ = notification.action(GO_ACTIVE, "Go Active").timeout(OFFER_LIFETIME),
        Tone::News => {}
    }
    let shown = notification.show_async().await?;
    let mut accepted = false;
    if *tone == Tone::Invitation {
        let answer = shown.wait_for_action_async(|response: &NotificationResponse| {
            accepted =
                matches!(response, NotificationResponse::Action(action) if action == GO_ACTIVE)
        });
        let _ = tokio::time::timeout(OFFER_LIFETIME, answer).await;
    }
    if accepted {
        node.execute(picket_node::api::Command::SetMode { mode: picket_core::Mode::Active })
            .await?;
    }
    Ok(())
}

/// Here the offer to go Active is made in the window alone.
#[cfg(not(target_os = "linux"))]
async fn show(
    Notification { title, body, tone }: &Notification,
    _: &Node,
) -> Result<(), Box<dyn std::error::Error + Send + Sync>> {
    // Without the installed app's identifier, it is shown as PowerShell's or the Finder's.
    const IDENTIFIER: &str = "app.picket.desktop";
    let mut notification = notify_rust::Notification::new();
    #[cfg(windows)]
    {
        if picket_system::is_registered(IDENTIFIER) {
            notification.app_id(IDENTIFIER);
        }
        if *tone == Tone::Alarm {
            // An urgent toast stays on the screen only if it has a button.
            notification.urgency(notify_rust::Urgency::Critical).action("close", "Close");
            notification.timeout(notify_rust::Timeout::Never).sound_name("Alarm");
        }
    }
    #[cfg(target_os = "macos")]
    {
        if !cfg!(debug_assertions) {
            // It is refused once it has been set.
            let _ = notify_rust::set_application(IDENTIFIER);
        }
        if *tone == Tone::Alarm {
            notification.sound_name("Sosumi");
        }
    }
    notification.appname("Picket").summary(title).body(body).show()?;
    Ok(())
}
