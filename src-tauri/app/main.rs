//! Picket's window: a thin shell that forwards the page's calls to a node.

#![cfg_attr(not(debug_assertions), windows_subsystem = "windows")]

mod commands;
mod notifications;
mod shell;
mod tray;
mod window;

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use clap::Parser;
use picket_node::{PathOptions, Paths};
use tauri::{AppHandle, Manager, Wry, async_runtime, plugin::TauriPlugin};

use crate::shell::Shell;

#[derive(Parser)]
#[command(version, about)]
struct Arguments {
    #[command(flatten)]
    paths: PathOptions,
    /// Join a pretend search party on loopback, in a scratch folder
    #[arg(long, conflicts_with_all = ["config", "data_dir"])]
    demo: bool,
    /// A takcan-mesh-psk:// or tak:// link, whose key or server is then offered
    link: Option<String>,
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let Arguments { paths, demo, link } = Arguments::parse();
    picket_node::logging::start();
    let scratch = demo.then(|| tempfile::TempDir::with_prefix("picket-demo-")).transpose()?;
    let paths = match &scratch {
        Some(folder) => async_runtime::block_on(picket_node::demo::start(folder.path()))?,
        None => paths.resolve()?,
    };
    let app = tauri::Builder::default()
        .plugin(single_instance(&paths))
        .plugin(tauri_plugin_dialog::init())
        .invoke_handler(commands::handler())
        .setup(move |app| {
            app.manage(Shell::new(app.handle().clone(), paths.clone(), demo));
            window::open(app.handle(), &paths, demo)?;
            tray::open(app.handle());
            open_link(app.handle(), link);
            Ok(())
        })
        .build(tauri::generate_context!())?;
    // Unlike `run`, this comes back, so that the scratch folder is removed.
    app.run_return(|_, _| ());
    Ok(())
}

/// A second launch on the same data folder hands its link to the first, and ends.
fn single_instance(paths: &Paths) -> TauriPlugin<Wry> {
    let folder = BuildHasherDefault::<DefaultHasher>::default().hash_one(&paths.data_dir);
    tauri_plugin_single_instance::Builder::new()
        .dbus_id(format!("app.picket.desktop.folder{folder:x}"))
        .callback(|app, words, _| {
            window::raise(app);
            open_link(
                app,
                Arguments::try_parse_from(words).ok().and_then(|arguments| arguments.link),
            );
        })
        .build()
}

fn open_link(app: &AppHandle, link: Option<String>) {
    if let Some(link) = link {
        let app = app.clone();
        async_runtime::spawn(async move { app.state::<Shell>().open_link(link).await });
    }
}
