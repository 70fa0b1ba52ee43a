//! The calls that the page can make. `ui/src/node/client.ts` is their other end.

use std::path::PathBuf;

use picket_core::{LatLon, RangeBearing, chat::RoomId, log::Confirmation};
use picket_node::api::{
    AccessCommand, Area, ChatMessage, Command, Details, Dropping, Estimate, Evidence, ExportScope,
    Failure, FailureCode, Finding, Format, KeyCommand, KeyStatus, LayerCommand, OfferSource,
    Onboarding, Page, RevealedKey, RoomSummary, ServerRequest,
};
use tauri::{
    Manager, State, WebviewWindow,
    ipc::{Invoke, InvokeBody, Request, Response},
};
use tauri_plugin_dialog::DialogExt;

use crate::{
    drops::{self, Drops},
    shell::Shell,
};

pub(crate) fn handler() -> impl Fn(Invoke) -> bool {
    tauri::generate_handler![
        connect,
        next_batch,
        execute,
        details,
        rooms,
        messages,
        evidence,
        emergency_confirmations,
        search_chat,
        measure,
        key,
        offer_key,
        reveal_key,
        save_key,
        add_server,
        change_access,
        issue_package,
        next_drop,
        pick_import,
        export,
        change_layers,
        estimate,
        tile,
        serial_ports,
        doctor,
        set_settings_aside,
        wipe,
        print,
        fill_screen
    ]
}

#[tauri::command]
async fn connect(shell: State<'_, Shell>) -> Result<(), Failure> {
    shell.revived_node().await?.attach_window().await
}

#[tauri::command]
async fn next_batch(shell: State<'_, Shell>) -> Result<Response, Failure> {
    shell.node().await?.next_batch().await.map(Response::new)
}

#[tauri::command]
async fn execute(shell: State<'_, Shell>, command: Command) -> Result<Option<String>, Failure> {
    shell.node().await?.execute(command).await
}

#[tauri::command]
async fn details(shell: State<'_, Shell>, uid: String) -> Result<Option<Details>, Failure> {
    shell.node().await?.details(uid).await
}

#[tauri::command]
async fn rooms(shell: State<'_, Shell>) -> Result<Vec<RoomSummary>, Failure> {
    shell.node().await?.rooms().await
}

#[tauri::command]
async fn messages(
    shell: State<'_, Shell>,
    room: RoomId,
    page: Page,
) -> Result<Vec<ChatMessage>, Failure> {
    shell.node().await?.messages(room, page).await
}

#[tauri::command]
async fn evidence(shell: State<'_, Shell>, seqs: Vec<i64>) -> Result<Vec<Evidence>, Failure> {
    shell.node().await?.evidence(seqs).await
}

#[tauri::command]
async fn emergency_confirmations(shell: State<'_, Shell>) -> Result<Vec<Confirmation>, Failure> {
    shell.node().await?.emergency_confirmations().await
}

#[tauri::command]
async fn search_chat(shell: State<'_, Shell>, words: String) -> Result<Vec<ChatMessage>, Failure> {
    shell.node().await?.search_chat(words).await
}

#[tauri::command]
fn measure(points: Vec<LatLon>) -> Vec<RangeBearing> {
    points.array_windows().map(|[from, to]| from.way_to(*to)).collect()
}

#[tauri::command]
async fn key(shell: State<'_, Shell>, command: KeyCommand) -> Result<KeyStatus, Failure> {
    shell.node().await?.secrets().execute(command).await
}

#[tauri::command]
async fn offer_key(shell: State<'_, Shell>, request: Request<'_>) -> Result<KeyStatus, Failure> {
    let bytes = match request.body() {
        InvokeBody::Raw(bytes) => bytes.clone(),
        InvokeBody::Json(_) => Vec::new(),
    };
    shell.node().await?.secrets().offer(bytes, OfferSource::Imported).await
}

#[tauri::command]
async fn reveal_key(shell: State<'_, Shell>) -> Result<RevealedKey, Failure> {
    shell.node().await?.secrets().reveal().await
}

#[tauri::command]
async fn save_key(
    shell: State<'_, Shell>,
    window: WebviewWindow,
) -> Result<Option<String>, Failure> {
    let Some(path) = choose_destination(&window, "PNG picture", "mission-key.png").await else {
        return Ok(None);
    };
    shell.node().await?.secrets().save_png(path.clone()).await?;
    Ok(Some(path.display().to_string()))
}

#[tauri::command]
async fn add_server(
    shell: State<'_, Shell>,
    request: ServerRequest,
) -> Result<Onboarding, Failure> {
    shell.node().await?.access().add_server(request).await
}

#[tauri::command]
async fn change_access(
    shell: State<'_, Shell>,
    command: AccessCommand,
) -> Result<Option<String>, Failure> {
    shell.node().await?.change_access(command).await
}

/// Gives where it was saved, unless the operator thought better of it.
#[tauri::command]
async fn issue_package(
    shell: State<'_, Shell>,
    window: WebviewWindow,
    name: String,
    host: Option<String>,
) -> Result<Option<String>, Failure> {
    let file = picket_node::access::package_name(&name);
    let Some(path) = choose_destination(&window, "Connection package", &file).await else {
        return Ok(None);
    };
    let saved = path.display().to_string();
    shell
        .node()
        .await?
        .access()
        .run(move |access| access.issue_package(&name, host.as_deref(), &path))
        .await?;
    Ok(Some(saved))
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

/// Gives how many things were written and where, unless the operator thought better of it.
#[tauri::command]
async fn export(
    shell: State<'_, Shell>,
    window: WebviewWindow,
    scope: ExportScope,
    format: Format,
) -> Result<Option<(usize, String)>, Failure> {
    let Some(path) =
        choose_destination(&window, format.extension(), &format!("picket.{}", format.extension()))
            .await
    else {
        return Ok(None);
    };
    Ok(Some((
        shell.node().await?.export(scope, format, path.clone()).await?,
        path.display().to_string(),
    )))
}

#[tauri::command]
async fn change_layers(shell: State<'_, Shell>, command: LayerCommand) -> Result<(), Failure> {
    shell.node().await?.layers().execute(command).await
}

#[tauri::command]
async fn estimate(shell: State<'_, Shell>, layer: u32, area: Area) -> Result<Estimate, Failure> {
    shell.node().await?.layers().estimate(layer, area).await
}

/// `at` is `[z, x, y]`. The answer is a picture or an unpacked vector tile, and is empty where there is none.
#[tauri::command]
async fn tile(
    shell: State<'_, Shell>,
    layer: u32,
    set: usize,
    at: (u8, u32, u32),
) -> Result<Response, Failure> {
    shell.node().await?.layers().tile(layer, set, at).await.map(Response::new)
}

#[tauri::command(async)]
fn serial_ports() -> Vec<String> {
    picket_node::api::serial_ports()
}

#[tauri::command]
async fn doctor(shell: State<'_, Shell>) -> Result<Vec<Finding>, Failure> {
    Ok(shell.examine().await)
}

/// Gives where the file has gone.
#[tauri::command]
async fn set_settings_aside(shell: State<'_, Shell>) -> Result<String, Failure> {
    Ok(picket_node::settings::set_aside(&shell.paths.config)?.display().to_string())
}

/// Picket then quits, since its memory and the page's still hold what was erased.
#[tauri::command]
async fn wipe(shell: State<'_, Shell>, window: WebviewWindow) -> Result<(), Failure> {
    shell.wipe().await?;
    // Or the page would write its data out again as it closes.
    let _ = window.clear_all_browsing_data();
    window.app_handle().exit(0);
    Ok(())
}

/// The operator picks the file here, so that the page can never name one.
async fn choose_destination(window: &WebviewWindow, kind: &str, name: &str) -> Option<PathBuf> {
    let (chosen, choice) = tokio::sync::oneshot::channel();
    let extension = name.rsplit('.').next().unwrap_or_default();
    let dialog = window.dialog().file().set_parent(window).add_filter(kind, &[extension]);
    dialog.set_file_name(name).save_file(|path| drop(chosen.send(path)));
    choice.await.ok()??.into_path().ok()
}

#[tauri::command]
fn print(window: WebviewWindow) -> Result<(), Failure> {
    window.print().map_err(window_failure)
}

#[tauri::command]
fn fill_screen(window: WebviewWindow, on: bool) -> Result<(), Failure> {
    window.set_fullscreen(on).map_err(window_failure)
}

fn window_failure(cause: tauri::Error) -> Failure {
    Failure { code: FailureCode::Invalid, message: cause.to_string() }
}
