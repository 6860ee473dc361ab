//! A real serial port: choosing one, opening it, and using it as a [`Link`].

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};
use std::{io, thread};

use serial2::SerialPort;

use super::link::Link;
use crate::config::SerialSettings;
use crate::formats::plain_text;

/// How the systems name a USB adapter. Windows names every port alike.
const ADAPTER_NAMES: [&str; 8] =
    ["ttyUSB", "ttyACM", "cu.usb", "cu.wchusb", "cu.SLAB", "cu.PL2303", "cuaU", "COM"];
const HOW_TO_NAME: &str = "--port, or with port under [serial] in the config file";

#[derive(Debug, thiserror::Error)]
pub(crate) enum PortError {
    #[error("no serial port was found; plug the board in, or name its port with {HOW_TO_NAME}")]
    NoneFound,
    #[error("name the board's port with {HOW_TO_NAME}. These were found: {}", list(.0))]
    Ambiguous(Vec<PathBuf>),
    #[error("{}: cannot be opened as a serial port: {cause}{}", plain_text::name(.path), advice(.cause))]
    Open { path: PathBuf, cause: io::Error },
    #[error("{}: is in use by another program", plain_text::name(.0))]
    Busy(PathBuf),
}

fn list(ports: &[PathBuf]) -> String {
    ports.iter().map(|port| port.display().to_string()).collect::<Vec<_>>().join(", ")
}

fn advice(cause: &io::Error) -> &'static str {
    match cause.kind() {
        io::ErrorKind::PermissionDenied => "; on Linux, join the port's group, dialout or uucp",
        io::ErrorKind::NotFound => "; is the board plugged in?",
        _ => "",
    }
}

/// Returns the port that the settings name, or else the only candidate. Nothing is opened.
pub(crate) fn chosen_port(settings: &SerialSettings) -> Result<PathBuf, PortError> {
    match &settings.port {
        Some(port) => Ok(port.clone()),
        None => only_candidate(SerialPort::available_ports().unwrap_or_default()),
    }
}

/// Only a USB adapter is chosen automatically. A built-in port exists with or without a board, and
/// may be a console.
fn only_candidate(mut ports: Vec<PathBuf>) -> Result<PathBuf, PortError> {
    let name = |port: &PathBuf| port.file_name().unwrap_or_default().to_string_lossy().into_owned();
    // macOS lists each port twice, and has some for Bluetooth.
    ports.retain(|port| !name(port).starts_with("tty.") && !name(port).contains("Bluetooth"));
    ports.sort();
    let is_adapter = |port: &PathBuf| ADAPTER_NAMES.iter().any(|it| name(port).starts_with(it));
    let (mut adapters, others): (Vec<_>, Vec<_>) = ports.into_iter().partition(is_adapter);
    match (adapters.len(), others.len()) {
        (1, _) => Ok(adapters.remove(0)),
        (0, 0) => Err(PortError::NoneFound),
        (0, _) => Err(PortError::Ambiguous(others)),
        _ => Err(PortError::Ambiguous(adapters)),
    }
}

pub(crate) struct Port {
    port: SerialPort,
    opened: Instant,
}

impl Port {
    /// 8N1 without flow control. The modem lines are left as they are, so a port may lack them.
    pub fn open(path: &Path, baud: u32) -> Result<Self, PortError> {
        let failed = |cause| PortError::Open { path: path.to_owned(), cause };
        let port = SerialPort::open(path, serial2::KeepSettings).map_err(failed)?;
        if is_locked_by_another(&port) {
            return Err(PortError::Busy(path.to_owned()));
        }
        let settings = port.get_configuration().map_err(failed)?;
        port.set_configuration(&raw(settings, baud).map_err(failed)?).map_err(failed)?;
        Ok(Self { port, opened: Instant::now() })
    }
}

fn raw(mut settings: serial2::Settings, baud: u32) -> io::Result<serial2::Settings> {
    settings.set_raw();
    settings.set_baud_rate(baud)?;
    Ok(settings)
}

/// Takes the lock that terminal programs also take. It lasts as long as the port is open.
#[cfg(unix)]
fn is_locked_by_another(port: &SerialPort) -> bool {
    use std::fs::{File, TryLockError};
    use std::os::fd::AsFd;
    let Ok(handle) = port.as_fd().try_clone_to_owned() else { return false };
    matches!(File::from(handle).try_lock(), Err(TryLockError::WouldBlock))
}

/// Windows opens a port for one program at a time.
#[cfg(not(unix))]
fn is_locked_by_another(_port: &SerialPort) -> bool {
    false
}

impl Link for Port {
    fn now(&self) -> Duration {
        self.opened.elapsed()
    }

    fn write(&mut self, byte: u8) -> io::Result<()> {
        self.port.write_all(&[byte])
    }

    fn read(&mut self, until: Duration) -> io::Result<Option<u8>> {
        let mut byte = [0];
        self.port.set_read_timeout(until.saturating_sub(self.now()))?;
        match self.port.read(&mut byte) {
            Ok(0) => Err(io::Error::new(io::ErrorKind::UnexpectedEof, "the port has gone")),
            Ok(_) => Ok(Some(byte[0])),
            Err(error) => match error.kind() {
                io::ErrorKind::Interrupted | io::ErrorKind::WouldBlock => Ok(None),
                io::ErrorKind::TimedOut => {
                    // The port waits only whole milliseconds.
                    thread::sleep(until.saturating_sub(self.now()));
                    Ok(None)
                }
                _ => Err(error),
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn choice(ports: &[&str]) -> String {
        match only_candidate(ports.iter().map(PathBuf::from).collect()) {
            Ok(port) => port.display().to_string(),
            Err(error) => error.to_string(),
        }
    }

    #[test]
    fn the_only_adapter_is_taken() {
        assert_eq!(choice(&["/dev/ttyS0", "/dev/ttyUSB0"]), "/dev/ttyUSB0");
        assert_eq!(choice(&["COM3"]), "COM3");
        let mac = ["/dev/tty.usbserial-A1", "/dev/cu.usbserial-A1", "/dev/cu.Bluetooth-Port"];
        assert_eq!(choice(&mac), "/dev/cu.usbserial-A1");
    }

    #[test]
    fn otherwise_the_candidates_are_listed() {
        let several = choice(&["/dev/ttyUSB0", "/dev/ttyS0", "/dev/ttyACM0"]);
        assert!(several.ends_with("found: /dev/ttyACM0, /dev/ttyUSB0"), "{several}");
        assert!(choice(&["/dev/ttyS0"]).ends_with("found: /dev/ttyS0"));
        assert!(choice(&[]).starts_with("no serial port was found"));
    }
}
