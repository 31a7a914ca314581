//! The folder of a checkpoint.
//!
//! Each file is named by a hash of exactly the computation that it belongs to, so none can mislead another. No file is
//! changed in place: a state is renamed into its place once it is whole, and a log is appended to by one run alone. That
//! is why runs need no lock, and why only what is lost can be damaged.

use std::fs::{self, File};
use std::io::{self, BufReader};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use super::bytes::{Content, Fault, try_frame, write_frame};
use crate::base::control::seed_from_system;
use crate::base::error::{Error, Result};

/// A hash that names a computation.
pub(crate) type Key = u128;

const OWNER: &str = ".escalier-owner";
const IMAGES: &str = ".images";
const DRAFT: &str = ".draft";
/// The latest state, and the one before it in case that is damaged.
const STATES: [&str; 2] = [".state", ".old-state"];

/// What [`Config::checkpoint`](crate::Config::checkpoint) was told.
#[derive(Clone, Debug)]
pub(crate) struct Checkpoint {
    pub path: PathBuf,
    pub question: String,
    /// The first ideal to get the options sets this, and those that are made from it share it.
    pub folder: Option<Arc<Folder>>,
}

#[derive(Debug)]
pub(crate) struct Folder {
    path: PathBuf,
    owner: Key,
    /// Once it is open: a random number that is the same for all runs on it.
    seed: OnceLock<Result<u64>>,
}

fn starts_with_a_key(name: &str) -> bool {
    name.bytes().take_while(u8::is_ascii_hexdigit).count() == 2 * size_of::<Key>()
}

fn is_full(error: &io::Error) -> bool {
    matches!(error.kind(), io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded | io::ErrorKind::FileTooLarge)
}

/// A payload, unless it is missing or damaged. One of a later release is not to be passed over, and then replaced.
fn usable(frame: Result<Vec<u8>, Fault>) -> Result<Option<Vec<u8>>> {
    match frame {
        Err(newer @ Fault::Newer(_)) => Err(newer.into_error()),
        frame => Ok(frame.ok()),
    }
}

fn load(content: Content, path: &Path) -> Result<Option<Vec<u8>>> {
    usable(File::open(path).map_err(Fault::Io).and_then(|mut file| try_frame(content, &mut file)))
}

impl Folder {
    pub fn new(path: PathBuf, owner: Key) -> Self {
        Folder { path, owner, seed: OnceLock::new() }
    }

    /// Makes the folder if need be, and claims it. Returns its seed.
    pub fn open(&self) -> Result<u64> {
        self.seed.get_or_init(|| self.claim()).clone()
    }

    /// The owner is in the name of a file, where no damage to the file can change it.
    fn claim(&self) -> Result<u64> {
        let own = self.file(self.owner, OWNER);
        let is_foreign = || self.files("", OWNER).iter().any(|path| *path != own);
        let refusal = || {
            Error::input(format!("the checkpoint {} belongs to another input, order or question", self.path.display()))
        };
        if is_foreign() {
            return Err(refusal());
        }
        let seed = seed_from_system();
        let write = |mut file: File| write_frame(Content::Owner, &seed.to_le_bytes(), &mut file);
        match fs::create_dir_all(&self.path).and_then(|()| File::create_new(&own)).and_then(write) {
            Ok(()) if is_foreign() => {
                // Another run came at the same moment. If ours cannot be removed, the folder only stays refused.
                let _ = fs::remove_file(&own);
                Err(refusal())
            }
            Ok(()) => Ok(seed),
            Err(_) if own.is_file() => {
                if let Some(saved) = load(Content::Owner, &own)?.and_then(|bytes| bytes.try_into().ok()) {
                    return Ok(u64::from_le_bytes(saved));
                }
                // A full disk has left the file short. If it is still full, the next run tries again.
                let _ = File::create(&own).and_then(write);
                Ok(seed)
            }
            Err(error) if is_full(&error) => Ok(seed),
            Err(error) => Err(Error::io(&format!("use the checkpoint {}", self.path.display()), &error)),
        }
    }

    fn file(&self, key: Key, ending: &str) -> PathBuf {
        self.path.join(format!("{key:032x}{ending}"))
    }

    /// Our files whose names have this start and this ending, sorted. Others may end alike, as macOS's `._` files do.
    fn files(&self, start: &str, ending: &str) -> Vec<PathBuf> {
        let entries = fs::read_dir(&self.path).into_iter().flatten().flatten();
        let is_wanted = |name: &str| starts_with_a_key(name) && name.starts_with(start) && name.ends_with(ending);
        let mut paths: Vec<_> = entries
            .filter(|entry| entry.file_name().to_str().is_some_and(is_wanted))
            .map(|entry| entry.path())
            .collect();
        crate::base::sort::by(&mut paths, Ord::cmp);
        paths
    }

    /// Those of a computation that each run has for itself.
    fn files_of_runs(&self, key: Key, ending: &str) -> Vec<PathBuf> {
        self.files(&format!("{key:032x}-"), ending)
    }

    /// A new one of those, which sorts after the others.
    fn create(&self, key: Key, ending: &str) -> io::Result<(File, PathBuf)> {
        let earlier = self.files_of_runs(key, ending).len();
        let path = self.file(key, &format!("-{earlier:06}-{:016x}{ending}", seed_from_system()));
        Ok((File::create_new(&path)?, path))
    }

    /// Removes them. A run that is still writing one loses only what it saves there.
    fn remove(&self, key: Key, ending: &str) {
        for path in self.files_of_runs(key, ending) {
            let _ = fs::remove_file(path);
        }
    }

    /// The latest state that is whole.
    pub fn state(&self, key: Key) -> Result<Option<Vec<u8>>> {
        STATES.iter().find_map(|ending| load(Content::State, &self.file(key, ending)).transpose()).transpose()
    }

    pub fn save_state(&self, key: Key, payload: &[u8]) -> io::Result<()> {
        // A run that was killed while it saved has left its draft.
        self.remove(key, DRAFT);
        let (mut file, draft) = self.create(key, DRAFT)?;
        if let Err(error) = write_frame(Content::State, payload, &mut file).and_then(|()| file.sync_data()) {
            self.remove(key, DRAFT);
            return Err(error);
        }
        let [latest, earlier] = STATES.map(|ending| self.file(key, ending));
        if draft.exists() && latest.exists() {
            let _ = fs::rename(&latest, earlier);
        }
        match fs::rename(draft, latest) {
            // Another run has taken the draft for a dead one's, and saves its own.
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
            outcome => outcome,
        }
    }

    pub fn log(&self, key: Key) -> Log<'_> {
        Log { folder: self, key, unread: self.files_of_runs(key, IMAGES).into_iter(), reading: None, writing: None }
    }
}

/// The images of one lift: those that earlier runs have left, and this run's.
pub(crate) struct Log<'a> {
    folder: &'a Folder,
    key: Key,
    unread: std::vec::IntoIter<PathBuf>,
    reading: Option<BufReader<File>>,
    writing: Option<File>,
}

impl Log<'_> {
    /// The next earlier image. A file is read up to its first damage.
    pub fn read(&mut self) -> Result<Option<Vec<u8>>> {
        loop {
            if let Some(file) = &mut self.reading
                && let Some(payload) = usable(try_frame(Content::Image, file))?
            {
                return Ok(Some(payload));
            }
            self.reading = None;
            let Some(path) = self.unread.next() else { return Ok(None) };
            self.reading = File::open(path).ok().map(BufReader::new);
        }
    }

    /// After a failure, the next image starts a new file, since this one may end in a torn image.
    pub fn append(&mut self, payload: &[u8]) -> io::Result<()> {
        let mut file = self.writing.take().map_or_else(|| self.folder.create(self.key, IMAGES).map(|new| new.0), Ok)?;
        write_frame(Content::Image, payload, &mut file)?;
        self.writing = Some(file);
        Ok(())
    }

    /// Gives up all images so far.
    pub fn discard(&mut self) {
        self.folder.remove(self.key, IMAGES);
        *self = self.folder.log(self.key);
    }
}
