//! `picketd wipe`.

use anyhow::{Result, ensure};
use picket_node::PathOptions;

use crate::{ask, print};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Do not ask first
    #[arg(long)]
    yes: bool,
}

pub(crate) fn wipe(options: PathOptions, Arguments { yes }: Arguments) -> Result<()> {
    // The one that was left out would be the default, which may well be another node's.
    ensure!(
        options.config.is_some() == options.data_dir.is_some(),
        "this erases a settings file and a data folder; give both --config and --data-dir, or neither"
    );
    let paths = options.resolve()?;
    let (folder, settings) = (paths.data_dir.display(), paths.config.display());
    let erased = format!("the keys, certificates and history of {folder}, and {settings}");
    if !yes {
        ask::consent(
            &format!("Erase {erased}, for good?"),
            &format!("this erases {erased}; add --yes"),
        )?;
    }
    let left = picket_node::wipe(&paths)?;
    print(&format!("Erased {erased}."))?;
    left.iter()
        .try_for_each(|path| print(&format!("Left {}, which the settings named.", path.display())))
}
