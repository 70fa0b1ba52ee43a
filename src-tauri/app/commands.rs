//! What the page can invoke: any call of the node's API, and the few things that only a window does.

use std::path::PathBuf;

use picket_node::{
    api::{Dropping, Failure, FailureCode},
    frontend::{Reply, Session},
};
use tauri::{
    AppHandle, Manager, State, WebviewWindow,
    ipc::{Invoke, Response},
};
use tauri_plugin_dialog::DialogExt;

use crate::{
    drops::{self, Drops},
    presence,
};

pub(crate) fn handler() -> impl Fn(Invoke) -> bool {
    tauri::generate_handler![call, next_drop, pick_import, print, fill_screen]
}

#[tauri::command]
async fn call(
    session: State<'_, Session>,
    name: String,
    arguments: serde_json::Value,
) -> Result<Response, Failure> {
    match session.call(&name, arguments).await? {
        Reply::Json(json) => Ok(Response::new(json.to_string())),
        Reply::Bytes(bytes) => Ok(Response::new(bytes)),
        _ => Err(window_failure("the window cannot take this reply")),
    }
}

/// Waits for news of dropped files. It gives none if another call has taken its place.
#[tauri::command]
async fn next_drop(drops: State<'_, Drops>) -> Result<Option<Dropping>, Failure> {
    Ok(drops.next().await)
}

/// What the operator picks is then treated as dropped.
#[tauri::command]
fn pick_import(window: WebviewWindow) {
    let app = window.app_handle().clone();
    window.dialog().file().set_parent(&window).set_title("Import").pick_files(move |picked| {
        if let Some(picked) = picked {
            drops::import(
                &app,
                picked.into_iter().filter_map(|path| path.into_path().ok()).collect(),
            );
        }
    });
}

#[tauri::command]
fn print(window: WebviewWindow) -> Result<(), Failure> {
    window.print().map_err(window_failure)
}

#[tauri::command]
fn fill_screen(window: WebviewWindow, on: bool) -> Result<(), Failure> {
    window.set_fullscreen(on).map_err(window_failure)
}

/// Asks the operator where to save a file of this `kind`.
pub(crate) async fn choose_destination(
    app: AppHandle,
    kind: String,
    name: String,
) -> Option<PathBuf> {
    let (chosen, choice) = tokio::sync::oneshot::channel();
    let extension = name.rsplit('.').next().unwrap_or_default();
    let dialog =
        app.dialog().file().set_parent(&presence::window(&app)?).add_filter(kind, &[extension]);
    dialog.set_file_name(&name).save_file(|path| drop(chosen.send(path)));
    choice.await.ok()??.into_path().ok()
}

fn window_failure(cause: impl ToString) -> Failure {
    Failure { code: FailureCode::Invalid, message: cause.to_string() }
}
