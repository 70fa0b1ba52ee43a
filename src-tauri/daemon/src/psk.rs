//! `picketd psk`: the mission key. A running node follows each change within a second.

use std::{
    fs::File,
    io::{self, Read},
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, bail};
use picket_mesh::MissionKey;
use picket_node::{
    PathOptions, Paths,
    api::KeyPlace,
    link::Registry,
    secrets::{self, Mission, Vault, qr},
};

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Print a new key, without storing it
    New(Drawing),
    /// Store a key
    Import {
        /// A file with its link or an image of its QR code, or the link itself; "-" is standard input
        #[arg(default_value = "-")]
        key: String,
        #[command(flatten)]
        consent: Consent,
    },
    /// Make a new key, store it and print it
    Rotate {
        #[command(flatten)]
        drawing: Drawing,
        #[command(flatten)]
        consent: Consent,
    },
    /// Print the stored key's fingerprint
    Show {
        /// Print the key itself instead
        #[arg(long)]
        reveal: bool,
        #[command(flatten)]
        drawing: Drawing,
    },
    /// Erase the stored key; the mesh stays down until there is another
    Wipe {
        /// Let the mesh run with no key instead, open to anybody
        #[arg(long)]
        open: bool,
        #[command(flatten)]
        consent: Consent,
    },
}

#[derive(clap::Args)]
pub(crate) struct Drawing {
    /// Draw the key's QR code into this file
    #[arg(long, value_name = "FILE.png")]
    qr: Option<PathBuf>,
}

#[derive(clap::Args)]
pub(crate) struct Consent {
    /// Do not ask before a stored key is replaced or erased
    #[arg(long, short)]
    yes: bool,
}

pub(crate) fn psk(options: PathOptions, command: Command) -> Result<()> {
    let open_vault = || vault(&crate::resolve(options)?);
    match command {
        Command::New(drawing) => drawing.hand_out(&secrets::generate()?),
        Command::Import { key, consent } => {
            let key = read(&key)?;
            store(&mut open_vault()?, &Mission::Held(key), &consent)
        }
        Command::Rotate { drawing, consent } => {
            let key = secrets::generate()?;
            store(&mut open_vault()?, &Mission::Held(key.clone()), &consent)?;
            drawing.hand_out(&key)
        }
        Command::Show { reveal, drawing } => {
            let Mission::Held(key) = open_vault()?.mission()? else {
                bail!("this device has no mission key")
            };
            if reveal {
                drawing.hand_out(&key)
            } else {
                drawing.draw(&key).and_then(|()| crate::print(&key.fingerprint()))
            }
        }
        Command::Wipe { open, consent } => {
            store(&mut open_vault()?, if open { &Mission::Open } else { &Mission::Wiped }, &consent)
        }
    }
}

pub(crate) fn import(paths: &Paths, key: MissionKey, consent: &Consent) -> Result<()> {
    store(&mut vault(paths)?, &Mission::Held(key), consent)
}

fn vault(paths: &Paths) -> Result<Vault> {
    Ok(Vault::open(paths, Registry::builtin().key_file(&paths.config)?)?)
}

impl Drawing {
    fn draw(&self, key: &MissionKey) -> Result<()> {
        Ok(self.qr.iter().try_for_each(|path| qr::save(key, path))?)
    }

    fn hand_out(&self, key: &MissionKey) -> Result<()> {
        self.draw(key)?;
        crate::print(&key.link())
    }
}

fn read(argument: &str) -> Result<MissionKey> {
    // Errors never repeat the argument unless it is a file, since it may be nearly a key.
    let (name, source): (_, Box<dyn Read>) = match argument {
        "-" => ("standard input", Box::new(io::stdin())),
        _ if Path::new(argument).exists() => {
            (argument, Box::new(File::open(argument).context(argument.to_owned())?))
        }
        _ => return argument.parse().context("the argument names no file, and is no key"),
    };
    let mut bytes = Vec::new();
    source
        .take(qr::MAX_PICTURE_BYTES as u64 + 1)
        .read_to_end(&mut bytes)
        .context(name.to_owned())?;
    secrets::read_key(&bytes).context(name.to_owned())
}

fn store(vault: &mut Vault, mission: &Mission, consent: &Consent) -> Result<()> {
    let erased = match vault.mission() {
        Ok(Mission::Held(old)) if Mission::Held(old.clone()) != *mission => {
            Some(format!("key {}", old.fingerprint()))
        }
        Err(_) if vault.has_key() => Some("a stored key that cannot be read".into()),
        Ok(_) | Err(_) => None,
    };
    if let Some(erased) = erased.filter(|_| !consent.yes) {
        let question = format!("this erases {erased} and drops its links");
        crate::ask::consent(
            &format!("picketd: {question}. Go on?"),
            &format!("{question}; give --yes if that is meant"),
        )?;
    }
    vault.set_mission(mission)?;
    let place = match vault.place() {
        KeyPlace::Keychain => "the keychain",
        KeyPlace::DataFolder => {
            "an owner-only file in the data folder, as no keychain could be used"
        }
        KeyPlace::PskFile => "the psk_file that the settings name",
    };
    match mission {
        Mission::Held(key) => eprintln!("Key {} is stored in {place}.", key.fingerprint()),
        Mission::Wiped => {
            eprintln!("The key is wiped. The mesh stays down until another is imported.")
        }
        Mission::Open => eprintln!("There is no key. Anybody nearby can join the mesh."),
    }
    Ok(())
}
