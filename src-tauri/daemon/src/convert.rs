//! `picketd convert`.

use std::{
    fs::File,
    io::{self, Read, Write},
    path::{Path, PathBuf},
    time::SystemTime,
};

use anyhow::{Context, Result};
use picket_cot::{
    Event, Timestamp, Version, limits, mesh,
    stream::{Decoder, Frame},
    view::GatewayEvent,
};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// What to write to standard output
    #[arg(long, ignore_case = true)]
    to: Format,
    /// The event; "-" is standard input
    file: PathBuf,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// Gateway JSON
    Json,
    /// CoT XML
    Xml,
    /// A TAK Protocol version 1 mesh frame
    Proto,
}

pub(crate) fn convert(Arguments { to, file }: &Arguments) -> Result<()> {
    let from_input = file == Path::new("-");
    let name = if from_input { "standard input".into() } else { file.display().to_string() };
    let source: Box<dyn Read> = match from_input {
        true => Box::new(io::stdin()),
        false => Box::new(File::open(file).with_context(|| format!("cannot open {name}"))?),
    };
    let event = read(source).context(name)?;
    let output = match to {
        Format::Json => {
            let now = Timestamp::MIN + SystemTime::UNIX_EPOCH.elapsed()?;
            format!("{}\n", serde_json::to_string(&GatewayEvent::new(&event, now))?).into()
        }
        // No newline follows, so that the output can go straight to a TAK server.
        Format::Xml => mesh::encode(&event, Version::Xml, None),
        Format::Proto => mesh::encode(&event, Version::Protobuf, None),
    };
    let mut stdout = io::stdout();
    stdout.write_all(&output).and_then(|()| stdout.flush()).context("cannot write the result")
}

fn read(source: impl Read) -> Result<Event> {
    // Enough over the limit, header and all, for the decoder to see that it is too much.
    let mut bytes = Vec::new();
    source.take(limits::EVENT_BYTES as u64 + 64).read_to_end(&mut bytes)?;
    match mesh::decode(&bytes) {
        Ok(message) => message.event.context("the frame holds only a TakControl, and no event"),
        Err(cause) => Ok(stream_frame(&bytes).ok_or(cause)?),
    }
}

/// A capture from a server connection, if `bytes` are exactly one of its frames.
fn stream_frame(bytes: &[u8]) -> Option<Event> {
    let mut decoder = Decoder::new(Version::Protobuf);
    decoder.push(bytes);
    let Ok(Frame::Event(event)) = decoder.poll()? else { return None };
    (decoder.poll().is_none() && decoder.finish().is_none()).then_some(event)
}
