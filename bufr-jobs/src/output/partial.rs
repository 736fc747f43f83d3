//! A file under a temporary name, which is removed unless it is completed.

use std::collections::BTreeSet;
use std::fs::{self, File, Permissions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// As many as Linux follows.
const MAX_LINKS: usize = 40;

/// The temporary names in use. Files are made, renamed and removed only under this lock.
static UNFINISHED: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());

fn unfinished() -> MutexGuard<'static, BTreeSet<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

pub struct Partial {
    temporary: PathBuf,
    destination: PathBuf,
}

impl Partial {
    /// An empty file beside the one that `path` leads to.
    pub fn create(path: &Path, permissions: Option<Permissions>) -> io::Result<(File, Self)> {
        let destination = through_links(path)?;
        let folder = destination.parent().unwrap_or(Path::new("."));
        let mut names = unfinished();
        let (file, temporary) = tempfile::Builder::new()
            .prefix(".bufr-")
            .suffix(".partial")
            .make_in(folder, |path| File::create_new(path))?
            .keep()?;
        names.insert(temporary.clone());
        if let Some(permissions) = permissions {
            // Some file systems have no permissions to set.
            let _ = file.set_permissions(permissions);
        }
        Ok((file, Self { temporary, destination }))
    }

    /// A writer that has the file open only while it writes.
    #[cfg_attr(not(feature = "convert"), expect(dead_code))]
    pub fn reopening(&self) -> impl Write + Send + use<> {
        Reopening(self.temporary.clone())
    }

    pub fn complete(self) -> io::Result<()> {
        let mut names = unfinished();
        fs::rename(&self.temporary, &self.destination)?;
        names.remove(&self.temporary);
        Ok(())
    }
}

impl Drop for Partial {
    fn drop(&mut self) {
        let mut names = unfinished();
        if names.remove(&self.temporary) {
            let _ = fs::remove_file(&self.temporary);
        }
    }
}

struct Reopening(PathBuf);

impl Write for Reopening {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        File::options().append(true).open(&self.0)?.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Unlike `canonicalize`, this follows a link to a file that does not exist yet.
fn through_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = std::path::absolute(path)?;
    for _ in 0..MAX_LINKS {
        let Ok(target) = fs::read_link(&path) else { return Ok(path) };
        path.pop();
        path.push(target);
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

/// Removes every unfinished file, for a process that is about to end on a signal.
///
/// `then` is told how many there were. No file is made or renamed until it returns.
pub fn remove_unfinished(then: impl FnOnce(usize)) {
    let mut names = unfinished();
    let count =
        std::mem::take(&mut *names).into_iter().map(fs::remove_file).filter(Result::is_ok).count();
    then(count);
}
