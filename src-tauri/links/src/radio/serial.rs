//! A radio on a serial port.

use std::{
    io::{self, Read},
    time::Duration,
};

use picket_radio::frame;
use serde::Serialize;
use serialport::{SerialPort, SerialPortType};
use tokio::sync::mpsc;
use ts_rs::TS;

const BAUD: u32 = 115_200;

/// After this the thread looks whether it is still wanted, and has anything to write.
const READ_WAIT: Duration = Duration::from_millis(20);
const WRITE_LIMIT: Duration = Duration::from_secs(5);

/// The makers of the boards, and of their USB bridges: Espressif, Adafruit, Silicon Labs, WCH, Seeed
/// and Raspberry Pi.
const VENDORS: [u16; 6] = [0x303A, 0x239A, 0x10C4, 0x1A86, 0x2886, 0x2E8A];

/// A serial port that may have a radio.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct RadioPort {
    /// Its address, for the settings.
    pub connect: String,
    /// What the device calls itself.
    pub product: Option<String>,
    /// Its maker makes radios, or the parts of them.
    pub is_likely: bool,
}

/// This computer's serial ports, likely ones first. None is opened.
pub fn ports() -> Vec<RadioPort> {
    let found = serialport::available_ports().into_iter().flatten().map(|port| {
        let usb = if let SerialPortType::UsbPort(usb) = port.port_type { Some(usb) } else { None };
        RadioPort {
            connect: format!("serial:{}", port.port_name),
            is_likely: usb.as_ref().is_some_and(|usb| VENDORS.contains(&usb.vid)),
            product: usb.and_then(|usb| usb.product),
        }
    });
    let mut found: Vec<_> = found.collect();
    found.sort_by_key(|port| (!port.is_likely, port.product.is_none(), port.connect.clone()));
    found
}

/// Runs until the port fails, or nobody takes what it reads. It blocks.
pub(super) fn run(
    name: &str,
    mut writes: mpsc::Receiver<Vec<u8>>,
    reads: &mpsc::Sender<Vec<u8>>,
) -> io::Result<()> {
    let (mut port, mut buffer) = (open(name)?, [0; 1024]);
    write(&mut *port, &frame::WAKE)?;
    std::thread::sleep(super::connection::WAKE_WAIT);
    while !reads.is_closed() {
        while let Ok(message) = writes.try_recv() {
            write(&mut *port, &frame::wrap(&message))?;
        }
        match port.read(&mut buffer) {
            Ok(0) => return Err(io::ErrorKind::UnexpectedEof.into()),
            Ok(length) => drop(reads.blocking_send(buffer[..length].into())),
            Err(cause) if cause.kind() == io::ErrorKind::TimedOut => {}
            Err(cause) => return Err(cause),
        }
    }
    Ok(())
}

fn write(port: &mut dyn SerialPort, bytes: &[u8]) -> io::Result<()> {
    port.set_timeout(WRITE_LIMIT)?;
    port.write_all(bytes)?;
    Ok(port.set_timeout(READ_WAIT)?)
}

fn open(name: &str) -> io::Result<Box<dyn SerialPort>> {
    // Some boards say nothing until DTR is high.
    let port = serialport::new(name, BAUD).dtr_on_open(true).open_native()?;
    // Others restart when it falls, as it would when the port is closed.
    #[cfg(unix)]
    {
        use nix::sys::termios::{ControlFlags, SetArg, tcgetattr, tcsetattr};
        let descriptor = std::os::fd::AsRawFd::as_raw_fd(&port);
        let mut modes = tcgetattr(descriptor)?;
        modes.control_flags.remove(ControlFlags::HUPCL);
        tcsetattr(descriptor, SetArg::TCSANOW, &modes)?;
    }
    Ok(Box::new(port))
}
