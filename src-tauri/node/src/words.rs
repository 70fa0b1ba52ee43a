//! Words for the operator.

use std::time::Duration;

use picket_cot::limits::NAME_CHARACTERS;

/// A name from the network, cut to a length that can be shown.
pub(crate) fn cut(name: &str) -> String {
    name.chars().take(NAME_CHARACTERS).collect()
}

/// A length of time of two minutes or more, roughly.
pub(crate) fn span(span: Duration) -> String {
    match span.as_secs_f64() / 60.0 {
        minutes @ ..120.0 => format!("{minutes:.0} minutes"),
        minutes @ ..2880.0 => format!("{:.0} hours", minutes / 60.0),
        minutes => format!("{:.0} days", minutes / 1440.0),
    }
}

/// An error's message as a sentence.
pub(crate) fn sentence(message: impl ToString) -> String {
    let text = capitalised(&message.to_string());
    if text.ends_with(['.', '?']) { text } else { text + "." }
}

/// Text that begins with a path or a name keeps its spelling.
pub(crate) fn capitalised(text: &str) -> String {
    let (first_word, mut text) = (text.split(' ').next().unwrap_or_default(), text.to_owned());
    if first_word.bytes().all(|byte| byte.is_ascii_lowercase()) {
        text.get_mut(..1).into_iter().for_each(str::make_ascii_uppercase);
    }
    text
}
