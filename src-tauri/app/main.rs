//! Picket's window: a thin shell that forwards the page's calls to a node.

#![cfg_attr(not(debug_assertions), windows_subsystem = "windows")]

mod commands;
mod crashes;
mod drops;
#[cfg(target_os = "macos")]
mod menu;
mod notifications;
mod presence;
mod tray;
mod window;

use std::{
    hash::{BuildHasher, BuildHasherDefault, DefaultHasher},
    path::Path,
    process::ExitCode,
};

use clap::Parser;
use picket_node::{
    PathOptions, Paths,
    frontend::{Host, PageSource, Servers, Session},
    link::Registry,
};
use picket_system::show_last_words;
use tauri::{AppHandle, Manager, RunEvent, Url, Wry, async_runtime, plugin::TauriPlugin};

#[derive(Parser)]
#[command(version, about)]
struct Arguments {
    #[command(flatten)]
    paths: PathOptions,
    /// Join a pretend search party on loopback, in a scratch folder
    #[arg(long, conflicts_with_all = ["config", "data_dir"])]
    demo: bool,
    /// Files to import, or a takcan-mesh-psk:// or tak:// link, whose key or server is then offered
    #[arg(value_name = "FILE|LINK")]
    opened: Vec<String>,
}

const NO_WEBVIEW: &str = "Picket needs Microsoft Edge WebView2, which this computer does not have. \
    Get the Evergreen Standalone Installer from https://developer.microsoft.com/microsoft-edge/webview2 \
    and run it here. It needs no network.";

fn main() -> ExitCode {
    let arguments = match Arguments::try_parse() {
        Ok(arguments) => arguments,
        Err(usage) => {
            show_last_words(usage.to_string().trim_end(), usage.use_stderr());
            return ExitCode::from(usage.exit_code() as u8);
        }
    };
    picket_node::logging::start();
    if let Err(error) = run(arguments) {
        picket_node::logging::keep_error(&error);
        show_last_words(&error.to_string(), true);
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}

fn run(Arguments { paths, demo, opened }: Arguments) -> Result<(), Box<dyn std::error::Error>> {
    let scratch = demo.then(|| tempfile::TempDir::with_prefix("picket-demo-")).transpose()?;
    let paths = match &scratch {
        Some(folder) => async_runtime::block_on(picket_node::demo::start(folder.path()))?,
        None => paths.resolve()?,
    };
    picket_node::logging::keep_in(&paths.data_dir);
    if cfg!(windows) && tauri::webview_version().is_err() {
        return Err(NO_WEBVIEW.into());
    }
    let builder = tauri::Builder::default();
    #[cfg(target_os = "macos")]
    let builder = menu::add(builder).on_web_content_process_terminate(crashes::reload);
    let app = builder
        .plugin(single_instance(&paths))
        .plugin(tauri_plugin_dialog::init())
        .invoke_handler(commands::handler())
        .setup(move |app| {
            let (host, handle) =
                (Host::new(paths.clone(), Registry::builtin()), app.handle().clone());
            async_runtime::spawn(follow_node(handle.clone(), host.clone(), demo));
            let dialog = move |kind, name| commands::choose_destination(handle.clone(), kind, name);
            app.manage(Session::new(host.clone()).with_save_dialog(dialog));
            app.manage(host);
            app.manage(drops::Drops::new());
            window::open(app.handle(), &paths, demo)?;
            tray::open(app.handle());
            Ok(())
        })
        .build(tauri::generate_context!())?;
    // Unlike `run`, this comes back, so that the scratch folder is removed.
    app.run_return(follow_system(opened));
    Ok(())
}

/// Serves each node that the page starts, and quits after a wipe.
async fn follow_node(app: AppHandle, host: Host, demo: bool) {
    let assets = app.asset_resolver();
    let page = PageSource::new(move |path| Some(assets.get(path.into())?.bytes));
    let serve = async {
        loop {
            let node = host.running().await;
            // If the node has stopped, the page says that.
            let _ = node.sound_alarms().await;
            if demo {
                let _ = node.mark_as_demo().await;
            }
            let (_, servers) = tokio::join!(
                notifications::forward(app.clone(), node),
                Servers::open(&host, page.clone())
            );
            if let Ok(servers) = servers {
                servers.close().await;
            }
        }
    };
    tokio::select! {
        () = host.wiped() => {}
        () = serve => {}
    }
    // Or the page would write its data out again as it closes.
    let _ = presence::window(&app).map(|window| window.clear_all_browsing_data());
    app.exit(0);
}

/// Opens what was given once the app is ready. macOS gives links and files as events, also before then.
fn follow_system(mut waiting: Vec<String>) -> impl FnMut(&AppHandle, RunEvent) {
    let mut is_ready = false;
    move |app, event| {
        is_ready |= matches!(event, RunEvent::Ready);
        match event {
            RunEvent::Ready => {}
            // The window has been destroyed only to be opened again.
            #[cfg(windows)]
            RunEvent::ExitRequested { code: None, api, .. } => api.prevent_exit(),
            #[cfg(target_os = "macos")]
            RunEvent::Opened { urls } => {
                waiting.extend(urls.into_iter().map(String::from));
                presence::raise(app);
            }
            #[cfg(target_os = "macos")]
            RunEvent::Reopen { .. } => presence::raise(app),
            _ => return,
        }
        if is_ready {
            open(app, std::mem::take(&mut waiting), Path::new(""));
        }
    }
}

/// A second launch hands its link to the first, and ends. Only Linux tells data folders apart.
fn single_instance(paths: &Paths) -> TauriPlugin<Wry> {
    let folder = BuildHasherDefault::<DefaultHasher>::default().hash_one(&paths.data_dir);
    tauri_plugin_single_instance::Builder::new()
        .dbus_id(format!("app.picket.desktop.folder{folder:x}"))
        .callback(|app, words, folder| {
            presence::raise(app);
            let opened = Arguments::try_parse_from(words).map(|arguments| arguments.opened);
            open(app, opened.unwrap_or_default(), Path::new(&folder));
        })
        .build()
}

/// Paths are relative to `folder`. Whatever names no file is taken for a link.
fn open(app: &AppHandle, words: Vec<String>, folder: &Path) {
    let (mut files, mut links) = (Vec::new(), Vec::new());
    for word in words {
        // A launcher may give a file as a URL.
        let url = Url::parse(&word).ok().filter(|url| url.scheme() == "file");
        match url.and_then(|url| url.to_file_path().ok()) {
            Some(path) => files.push(path),
            None if folder.join(&word).exists() => files.push(folder.join(word)),
            None => links.push(word),
        }
    }
    if !files.is_empty() {
        drops::import(app, files);
    }
    for link in links {
        let app = app.clone();
        async_runtime::spawn(async move { app.state::<Host>().open_link(link).await });
    }
}
