//! Words for the operator.

use std::time::Duration;

/// A length of time of two minutes or more, roughly.
pub(crate) fn span(span: Duration) -> String {
    match span.as_secs_f64() / 60.0 {
        minutes @ ..120.0 => format!("{minutes:.0} minutes"),
        minutes @ ..2880.0 => format!("{:.0} hours", minutes / 60.0),
        minutes => format!("{:.0} days", minutes / 1440.0),
    }
}

/// An error's message as a sentence. One that begins with a path or a name keeps its spelling.
pub(crate) fn sentence(message: impl ToString) -> String {
    let mut text = message.to_string();
    let first_word = text.split(' ').next().unwrap_or_default();
    if first_word.bytes().all(|byte| byte.is_ascii_lowercase()) {
        text.get_mut(..1).into_iter().for_each(str::make_ascii_uppercase);
    }
    if text.ends_with(['.', '?']) { text } else { text + "." }
}
