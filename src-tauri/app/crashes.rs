//! The page has a process of its own, which a graphics driver can end. Alerts are shown only there,
//! so it is loaded again.

use std::time::Duration;

use tauri::{Webview, async_runtime};

/// Not at once, in case it ends as soon as it starts.
const PAUSE: Duration = Duration::from_secs(1);

pub(crate) fn reload(view: &Webview) {
    let view = view.clone();
    after_pause(move || view.reload());
}

#[cfg(target_os = "linux")]
pub(crate) fn watch(window: &tauri::WebviewWindow) -> tauri::Result<()> {
    use webkit2gtk::WebViewExt;

    let page: Webview = window.as_ref().clone();
    window.with_webview(|view| {
        view.inner().connect_web_process_terminated(move |_, _| reload(&page));
    })
}

/// When WebView2's main process ends, only a new window helps. `reopen` makes that.
#[cfg(windows)]
#[expect(unsafe_code, reason = "WebView2's bindings are all unsafe")]
pub(crate) fn watch(
    window: &tauri::WebviewWindow,
    reopen: impl Fn() -> tauri::Result<()> + Clone + Send + 'static,
) -> tauri::Result<()> {
    use webview2_com::{
        Microsoft::Web::WebView2::Win32::{
            COREWEBVIEW2_PROCESS_FAILED_KIND_BROWSER_PROCESS_EXITED as MAIN_ENDED,
            COREWEBVIEW2_PROCESS_FAILED_KIND_RENDER_PROCESS_EXITED as PAGE_ENDED,
            COREWEBVIEW2_PROCESS_FAILED_KIND_RENDER_PROCESS_UNRESPONSIVE as PAGE_HUNG,
        },
        ProcessFailedEventHandler,
    };

    let watched = window.clone();
    window.with_webview(|view| {
        let handler = ProcessFailedEventHandler::create(Box::new(move |_, failure| {
            let mut kind = PAGE_ENDED;
            // SAFETY: this is the window's thread, and `kind` outlasts the call.
            failure.map(|failure| unsafe { failure.ProcessFailedKind(&mut kind) }).transpose()?;
            match kind {
                PAGE_ENDED | PAGE_HUNG => reload(watched.as_ref()),
                MAIN_ENDED if watched.destroy().is_ok() => after_pause(reopen.clone()),
                // WebView2 starts its other processes again by itself.
                _ => {}
            }
            Ok(())
        }));
        // SAFETY: this is the window's thread, and WebView2 keeps the handler.
        let added = unsafe {
            view.controller().CoreWebView2().and_then(|it| it.add_ProcessFailed(&handler, &mut 0))
        };
        if let Err(cause) = added {
            tracing::warn!("the page will not be loaded again if it stops: {cause}");
        }
    })
}

fn after_pause(restore: impl FnOnce() -> tauri::Result<()> + Send + 'static) {
    tracing::warn!("the page has stopped, and is loaded again");
    async_runtime::spawn(async move {
        tokio::time::sleep(PAUSE).await;
        if let Err(cause) = restore() {
            tracing::error!("the page cannot be loaded again: {cause}");
        }
    });
}
