//! The tray icon, in which Picket keeps running while its window is closed.

use std::{panic::AssertUnwindSafe, time::Duration};

use picket_core::Mode;
use picket_node::{api::NodeStatus, links::Mesh};
use tauri::{
    AppHandle, Wry, async_runtime,
    menu::{Menu, MenuItem, PredefinedMenuItem},
    tray::{TrayIcon, TrayIconBuilder},
};

use crate::presence;

const ID: &str = "picket";
const SHOW: &str = "show";
const QUIT: &str = "quit";
const REFRESH: Duration = Duration::from_secs(1);

/// Without a tray, closing the window quits.
pub(crate) fn open(app: &AppHandle) {
    // On Linux it panics if the desktop's library is missing.
    match std::panic::catch_unwind(AssertUnwindSafe(|| build(app))) {
        Ok(Ok((icon, line))) => drop(async_runtime::spawn(refresh(app.clone(), icon, line))),
        Ok(Err(cause)) => tracing::warn!("there is no tray icon: {cause}"),
        Err(_) => tracing::warn!("there is no tray icon; install libayatana-appindicator"),
    }
}

pub(crate) fn exists(app: &AppHandle) -> bool {
    app.tray_by_id(ID).is_some()
}

fn build(app: &AppHandle) -> tauri::Result<(TrayIcon, MenuItem<Wry>)> {
    let item = |id, text| MenuItem::with_id(app, id, text, true, None::<&str>);
    let line = MenuItem::new(app, "Starting", false, None::<&str>)?;
    let menu = Menu::with_items(
        app,
        &[
            &line,
            &PredefinedMenuItem::separator(app)?,
            &item(SHOW, "Show Picket")?,
            &item(QUIT, "Quit")?,
        ],
    )?;
    let mut tray = TrayIconBuilder::with_id(ID).menu(&menu).on_menu_event(|app, event| match event
        .id
        .as_ref()
    {
        SHOW => presence::raise(app),
        QUIT => drop(async_runtime::spawn(presence::quit(app.clone()))),
        _ => {}
    });
    if let Some(icon) = app.default_window_icon() {
        tray = tray.icon(icon.clone());
    }
    Ok((tray.build(app)?, line))
}

async fn refresh(app: AppHandle, icon: TrayIcon, line: MenuItem<Wry>) {
    let mut shown = String::new();
    loop {
        tokio::time::sleep(REFRESH).await;
        let text = presence::status(&app).await.as_ref().map_or("Not running".into(), summary);
        if text != shown
            && line.set_text(&text).and(icon.set_tooltip(Some(format!("Picket: {text}")))).is_ok()
        {
            shown = text;
        }
    }
}

/// Such as `Active · 3 peers`.
fn summary(status: &NodeStatus) -> String {
    let mode = if status.mode == Mode::Active { "Active" } else { "Listen" };
    let members = status.link::<Mesh>().into_iter().flat_map(|mesh| &mesh.link.peers);
    let peers = match members.filter(|peer| peer.route.is_some()).count() {
        0 => "no peers".into(),
        1 => "1 peer".into(),
        count => format!("{count} peers"),
    };
    let alarm = match (&status.emergency, status.alerts.len()) {
        (Some(_), _) => " · your alert is raised",
        (None, 1..) => " · somebody needs help",
        (None, 0) => "",
    };
    format!("{mode} · {peers}{alarm}")
}
