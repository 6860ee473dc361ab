//! A real serial port: choosing one, opening it, and using it as a [`Link`].

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};
use std::{io, thread};

use serial2::SerialPort;

use super::link::Link;
use super::lock;
use crate::config::SerialSettings;
use crate::formats::plain_text;

/// The names of USB adapters start with one of these.
const ADAPTER_NAMES: [&str; 8] =
    ["ttyUSB", "ttyACM", "cu.usb", "cu.wchusb", "cu.SLAB", "cu.PL2303", "cuaU", "COM"];
/// Windows names every port `COMn`, but keeps these two for built-in ports.
const BUILT_IN_NAMES: [&str; 2] = ["COM1", "COM2"];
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
    #[error("{}: is in use by another program, which holds {}", plain_text::name(.path), plain_text::name(.lock_file))]
    Locked { path: PathBuf, lock_file: PathBuf },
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
    let is_adapter = |port: &PathBuf| {
        let name = name(port);
        ADAPTER_NAMES.iter().any(|it| name.starts_with(it))
            && !BUILT_IN_NAMES.contains(&name.as_str())
    };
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
        // This comes first, because opening a port can reset the board on it.
        if let Some(lock_file) = lock::held_lock_file(path) {
            return Err(PortError::Locked { path: path.to_owned(), lock_file });
        }
        let port = match SerialPort::open(device_name(path), serial2::KeepSettings) {
            Ok(port) if lock::try_lock(&port) => port,
            Err(cause) if cause.kind() != lock::BUSY => return Err(failed(cause)),
            _ => return Err(PortError::Busy(path.to_owned())),
        };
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

/// Reduces the Windows spellings `\\.\COM3` and `COM3:` to `COM3`. serial2 adds the prefix itself.
fn device_name(path: &Path) -> &Path {
    let Some(name) = path.to_str() else { return path };
    let name = name.trim_start_matches(r"\\.\");
    let is_com_port = name.to_ascii_uppercase().starts_with("COM");
    Path::new(if is_com_port { name.trim_end_matches(':') } else { name })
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
        assert_eq!(choice(&["COM1", "COM10"]), "COM10");
        let mac = ["/dev/tty.usbserial-A1", "/dev/cu.usbserial-A1", "/dev/cu.Bluetooth-Port"];
        assert_eq!(choice(&mac), "/dev/cu.usbserial-A1");
    }

    #[test]
    fn a_windows_port_may_be_spelled_in_any_of_the_usual_ways() {
        for spelling in ["COM10", "COM10:", r"\\.\COM10"] {
            assert_eq!(device_name(Path::new(spelling)), Path::new("COM10"));
        }
        assert_eq!(device_name(Path::new("/dev/odd:")), Path::new("/dev/odd:"));
    }

    #[test]
    fn otherwise_the_candidates_are_listed() {
        let several = choice(&["/dev/ttyUSB0", "/dev/ttyS0", "/dev/ttyACM0"]);
        assert!(several.ends_with("found: /dev/ttyACM0, /dev/ttyUSB0"), "{several}");
        assert!(choice(&["/dev/ttyS0"]).ends_with("found: /dev/ttyS0"));
        assert!(choice(&["COM1"]).ends_with("found: COM1"));
        assert!(choice(&[]).starts_with("no serial port was found"));
    }
}
