//! Detecting that another program is using a serial port.

pub(super) use system::{BUSY, held_lock_file, try_lock};

/// Unix lets several programs open a port, so they cooperate in one of two ways: picocom and tio
/// lock the device, and minicom and cu create a UUCP lock file.
#[cfg(unix)]
mod system {
    use std::fs::{self, File, TryLockError};
    use std::io::ErrorKind;
    use std::os::fd::AsFd;
    use std::path::{Path, PathBuf};

    use rustix::io::Errno;
    use rustix::process::{Pid, test_kill_process};
    use serial2::SerialPort;

    /// The error from opening a port that another program has in exclusive mode.
    pub const BUSY: ErrorKind = ErrorKind::ResourceBusy;

    const LOCK_FOLDERS: [&str; 7] = [
        "/var/lock",
        "/run/lock",
        "/run/lock/lockdev",
        "/var/spool/lock",
        "/var/spool/uucp",
        "/opt/homebrew/var/lock",
        "/usr/local/var/lock",
    ];

    /// Locks the device for as long as it is open. Returns false if another program holds the lock.
    pub fn try_lock(port: &SerialPort) -> bool {
        let Ok(handle) = port.as_fd().try_clone_to_owned() else { return true };
        !matches!(File::from(handle).try_lock(), Err(TryLockError::WouldBlock))
    }

    /// Returns the port's lock file, if there is one whose process is still running.
    pub fn held_lock_file(port: &Path) -> Option<PathBuf> {
        LOCK_FOLDERS.iter().find_map(|folder| held_lock_file_in(Path::new(folder), port))
    }

    fn held_lock_file_in(folder: &Path, port: &Path) -> Option<PathBuf> {
        // The other program may have named the port by a link, or by the device that it leads to.
        let paths = [port.to_owned(), port.canonicalize().ok()?];
        let names = paths.iter().flat_map(|path| lock_names(path));
        names.map(|name| folder.join(format!("LCK..{name}"))).find(|file| is_held(file))
    }

    /// Most programs use the last part of the path. minicom joins the parts below `/dev` with `_`.
    fn lock_names(port: &Path) -> [String; 2] {
        let below_dev = port.strip_prefix("/dev").unwrap_or(port).to_string_lossy();
        let last_part = port.file_name().unwrap_or_default().to_string_lossy();
        [last_part.into_owned(), below_dev.replace('/', "_")]
    }

    /// A lock file starts with a process id, in decimal or as four raw bytes.
    fn is_held(lock_file: &Path) -> bool {
        let Ok(bytes) = fs::read(lock_file) else { return false };
        let text = String::from_utf8_lossy(&bytes);
        let decimal = text.split_whitespace().next().and_then(|word| word.parse().ok());
        let id = decimal.or_else(|| Some(i32::from_ne_bytes(bytes[..].try_into().ok()?)));
        let owner = id.filter(|&id| id > 0).and_then(Pid::from_raw);
        // Another user's process answers that permission is denied, and so is running.
        owner.is_some_and(|owner| test_kill_process(owner) != Err(Errno::SRCH))
    }

    #[cfg(test)]
    mod tests {
        use super::*;

        #[test]
        fn a_lock_file_counts_while_its_process_runs_by_whichever_name_the_port_has() {
            let folder = tempfile::tempdir().unwrap();
            let [port, link, lock_file] =
                ["ttyUSB0", "usb-FTDI", "LCK..ttyUSB0"].map(|name| folder.path().join(name));
            fs::write(&port, "").unwrap();
            std::os::unix::fs::symlink(&port, &link).unwrap();
            assert_eq!(held_lock_file_in(folder.path(), &port), None);

            let running = std::process::id();
            for (content, is_held) in [
                (format!("{running:10}\n").into_bytes(), true),
                (format!("{running:05} minicom user\n").into_bytes(), true),
                (running.to_ne_bytes().to_vec(), true),
                (format!("{}\n", i32::MAX).into_bytes(), false),
                (b"-1\n".to_vec(), false),
                (Vec::new(), false),
            ] {
                fs::write(&lock_file, &content).unwrap();
                for name in [&port, &link] {
                    let found = held_lock_file_in(folder.path(), name);
                    assert_eq!(found, is_held.then(|| lock_file.clone()), "{content:?}");
                }
            }
        }
    }
}

/// Windows opens a port for one program at a time, and denies access to the others.
#[cfg(not(unix))]
mod system {
    use std::io::ErrorKind;
    use std::path::{Path, PathBuf};

    pub const BUSY: ErrorKind = ErrorKind::PermissionDenied;

    pub fn try_lock(_port: &serial2::SerialPort) -> bool {
        true
    }

    pub fn held_lock_file(_port: &Path) -> Option<PathBuf> {
        None
    }
}
