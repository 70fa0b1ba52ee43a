//! Questions for the person at the terminal. Without one, each fails and names the flag to give.

use std::io::{self, IsTerminal};

use anyhow::{Result, ensure};

/// A line of text.
pub(crate) fn line(question: &str, otherwise: &str) -> Result<String> {
    ensure!(io::stdin().is_terminal(), "{otherwise}");
    eprint!("{question} ");
    Ok(io::stdin().lines().next().transpose()?.unwrap_or_default().trim().into())
}

/// Goes on only after a yes.
pub(crate) fn consent(question: &str, otherwise: &str) -> Result<()> {
    let answer = line(&format!("{question} [y/N]"), otherwise)?;
    ensure!(["y", "yes"].contains(&&*answer.to_lowercase()), "nothing was changed");
    Ok(())
}

/// A password, which is not shown as it is typed. It may also be piped in.
pub(crate) fn password(question: &str, otherwise: &str) -> Result<String> {
    if io::stdin().is_terminal() {
        return Ok(rpassword::prompt_password(format!("{question} "))?);
    }
    let piped = io::stdin().lines().next().transpose()?.unwrap_or_default();
    ensure!(!piped.is_empty(), "{otherwise}");
    Ok(piped)
}
