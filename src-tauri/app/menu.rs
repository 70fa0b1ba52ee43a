//! The menu bar on macOS. The standard Quit ends the app without asking it, so it is replaced.

use tauri::{
    AppHandle, Builder, Wry, async_runtime,
    menu::{Menu, MenuItem, MenuItemKind},
};

use crate::presence;

const QUIT: &str = "quit-from-menu";

pub(crate) fn add(builder: Builder<Wry>) -> Builder<Wry> {
    builder.menu(menu).on_menu_event(|app, event| {
        if event.id() == QUIT {
            async_runtime::spawn(presence::quit(app.clone()));
        }
    })
}

fn menu(app: &AppHandle) -> tauri::Result<Menu<Wry>> {
    let menu = Menu::default(app)?;
    // Quit is the last item of the first menu.
    if let Some(MenuItemKind::Submenu(first)) = menu.items()?.first() {
        first.remove_at(first.items()?.len().saturating_sub(1))?;
        first.append(&MenuItem::with_id(app, QUIT, "Quit Picket", true, Some("Cmd+Q"))?)?;
    }
    Ok(menu)
}
