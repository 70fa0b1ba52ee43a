//! Picket's window: a thin shell that forwards the page's calls to a node.

#![cfg_attr(not(debug_assertions), windows_subsystem = "windows")]

mod commands;
mod notifications;

use clap::Parser;
use picket_node::PathOptions;
use tauri::{Manager, WebviewUrl, WebviewWindowBuilder, window::Color};

/// The label of the one window.
const WINDOW: &str = "main";

/// The dark theme's surface, so that the window does not flash white at night.
const BACKGROUND: Color = Color(0x10, 0x16, 0x1E, 0xFF);

#[derive(Parser)]
#[command(version, about)]
struct Arguments {
    #[command(flatten)]
    paths: PathOptions,
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let paths = Arguments::parse().paths.resolve()?;
    picket_node::logging::start();
    let page_data = paths.data_dir.join("window");
    tauri::Builder::default()
        .plugin(tauri_plugin_notification::init())
        .invoke_handler(commands::handler())
        .setup(move |app| {
            app.manage(commands::Shell::new(app.handle().clone(), paths));
            let mut window = WebviewWindowBuilder::new(app, WINDOW, WebviewUrl::default())
                .title("Picket")
                .inner_size(1280.0, 720.0)
                .min_inner_size(800.0, 520.0)
                .background_color(BACKGROUND);
            // If the folder cannot be made, the window must still open to say so.
            if picket_node::create_private_folder(&page_data).is_ok() {
                window = window.data_directory(page_data);
            }
            window.build()?;
            Ok(())
        })
        .run(tauri::generate_context!())?;
    Ok(())
}
