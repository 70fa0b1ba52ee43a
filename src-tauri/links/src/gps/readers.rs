//! Opens each kind of receiver, and splits its output into lines.

use std::{convert::Infallible, io, time::Duration};

use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::{TcpStream, UdpSocket},
    sync::mpsc::Sender,
};

use super::{Reading, Receiver, gpsd::Gpsd, nmea::Nmea, several::Several};

/// gpsd's list of satellites is the longest line.
const MAX_LINE_BYTES: usize = 16 * 1024;

/// Read timeout. It sets how soon a serial port is closed when it is no longer needed.
const SERIAL_WAIT: Duration = Duration::from_millis(300);

/// Why a receiver cannot be read.
#[derive(Debug, thiserror::Error)]
pub(super) enum ReadError {
    #[error("cannot read gpsd at {0}: {1}; check that it is running")]
    Gpsd(String, io::Error),
    #[error("cannot listen for NMEA on {0}: {1}")]
    Udp(String, io::Error),
    #[error("cannot read {0}: {1}; on Linux, join the group dialout")]
    SerialDenied(String, io::Error),
    #[error("cannot read {0}: {1}; check that it is plugged in, and that no other program has it")]
    Serial(String, io::Error),
}

/// Runs until the receiver fails, and says why it did.
pub(super) async fn read(
    receiver: &Receiver,
    readings: Sender<Reading>,
) -> Result<Infallible, ReadError> {
    match receiver.clone() {
        Receiver::Gpsd { address } => {
            gpsd(&address, readings).await.map_err(|cause| ReadError::Gpsd(address, cause))
        }
        Receiver::Udp { address } => {
            udp(&address, readings).await.map_err(|cause| ReadError::Udp(address, cause))
        }
        Receiver::Serial { device, baud } => {
            let name = device.clone();
            let Err(cause) = tokio::task::spawn_blocking(move || serial(&device, baud, &readings))
                .await
                .unwrap_or_else(|cause| Err(cause.into()));
            Err(match cause.kind() {
                io::ErrorKind::PermissionDenied => ReadError::SerialDenied(name, cause),
                _ => ReadError::Serial(name, cause),
            })
        }
    }
}

/// The message for a receiver that is open but silent.
pub(super) fn silence(receiver: &Receiver) -> String {
    match receiver {
        Receiver::Gpsd { .. } => "gpsd reports no position; check that it has a receiver".into(),
        Receiver::Serial { device, .. } => {
            format!("no NMEA is coming from {device}; check the baud rate")
        }
        Receiver::Udp { address } => format!("no NMEA is coming to {address}; check the sender"),
    }
}

async fn gpsd(address: &str, readings: Sender<Reading>) -> io::Result<Infallible> {
    let mut stream = TcpStream::connect(address).await?;
    stream.write_all(b"?WATCH={\"enable\":true,\"json\":true,\"nmea\":true};\n").await?;
    let (mut gpsd, mut lines, mut buffer) = (Gpsd::default(), Lines::default(), [0; 4096]);
    loop {
        let length = stream.read(&mut buffer).await?;
        if length == 0 {
            return Err(io::Error::other("it closed the connection"));
        }
        lines.push(&buffer[..length], |line| gpsd.read(line), &readings);
    }
}

async fn udp(address: &str, readings: Sender<Reading>) -> io::Result<Infallible> {
    let address =
        tokio::net::lookup_host(address).await?.next().ok_or(io::ErrorKind::AddrNotAvailable)?;
    let socket = UdpSocket::from_std(crate::socket::bind_udp(address)?)?;
    let (mut senders, mut lines, mut buffer) =
        (Several::<Nmea>::default(), Lines::default(), vec![0; MAX_LINE_BYTES]);
    loop {
        let (length, from) = socket.recv_from(&mut buffer).await?;
        let sender = from.ip().to_string();
        let read = |line: &str| senders.read(&sender, |nmea| nmea.read(line));
        // A datagram ends a line, whether or not it says so.
        lines.push(&[&buffer[..length], b"\n"].concat(), read, &readings);
    }
}

fn serial(device: &str, baud: u32, readings: &Sender<Reading>) -> io::Result<Infallible> {
    // Many USB receivers send nothing until DTR is high. Only Windows leaves it low.
    let mut port = serialport::new(device, baud).dtr_on_open(true).timeout(SERIAL_WAIT).open()?;
    // Discard buffered data, which holds old positions. Not every port supports this.
    let _ = port.clear(serialport::ClearBuffer::Input);
    let (mut nmea, mut lines, mut buffer) = (Nmea::default(), Lines::default(), [0; 1024]);
    while !readings.is_closed() {
        match port.read(&mut buffer) {
            Ok(0) => return Err(io::ErrorKind::UnexpectedEof.into()),
            Ok(length) => lines.push(&buffer[..length], |line| nmea.read(line), readings),
            Err(cause) if cause.kind() == io::ErrorKind::TimedOut => {}
            Err(cause) => return Err(cause),
        }
    }
    Err(io::ErrorKind::Interrupted.into())
}

/// The start of a line that has yet to end.
#[derive(Default)]
struct Lines(Vec<u8>);

impl Lines {
    /// Gives each completed line to `read`, and sends the last reading.
    fn push(
        &mut self,
        bytes: &[u8],
        mut read: impl FnMut(&str) -> Option<Reading>,
        readings: &Sender<Reading>,
    ) {
        let mut latest = None;
        for byte in bytes {
            if b"\r\n".contains(byte) || self.0.len() == MAX_LINE_BYTES {
                latest = read(&String::from_utf8_lossy(&std::mem::take(&mut self.0))).or(latest);
            } else {
                self.0.push(*byte);
            }
        }
        // If the channel is full, drop this reading. Another will follow.
        latest.into_iter().for_each(|reading| drop(readings.try_send(reading)));
    }
}
