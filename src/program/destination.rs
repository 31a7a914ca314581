//! `--output` and `--save`: files that are checked before the run, and replaced only by a whole draft.

use std::fs::{self, File};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use crate::program::arguments::{Options, Source, Verb};
use crate::program::failure::Failure;
use crate::program::{input, terminal};

pub const BUFFER: usize = 1 << 16;

/// Where a run writes, besides standard output.
pub struct Destinations {
    pub output: Option<Destination>,
    pub save: Option<Destination>,
}

impl Destinations {
    /// Fails if one cannot be written, or is a file that the run needs for something else.
    pub fn check(verb: &Verb, options: &Options) -> Result<Self, Failure> {
        let output = options.output.as_deref().filter(|path| path.as_os_str() != "-");
        let mut save = None;
        let mut inputs = vec![&options.file];
        match verb {
            Verb::Basis { save: path, .. } => save = path.as_deref(),
            Verb::Reduce { polynomials: Source::File(file) } => inputs.push(file),
            _ => {}
        }
        let mut needed: Vec<&Path> = Vec::new();
        for file in inputs {
            needed.push(if input::is_standard_input(file) { Path::new("/dev/stdin") } else { file });
        }
        // A saved basis may take the place of the one that was loaded.
        let saved = save.map(|path| Destination::check(path, &needed)).transpose()?;
        needed.extend(save.into_iter().chain(options.load.as_deref()));
        let output = output.map(|path| Destination::check(path, &needed)).transpose()?;
        Ok(Destinations { output, save: saved })
    }
}

pub struct Destination {
    /// As it was given.
    name: PathBuf,
    /// The file that a draft replaces, with links followed. A device or a pipe has none, and is written directly.
    file: Option<PathBuf>,
}

impl Destination {
    fn check(name: &Path, needed: &[&Path]) -> Result<Self, Failure> {
        let file = regular_file(name);
        if file.is_some() && needed.iter().any(|other| regular_file(other) == file) {
            return Err(Failure::input("cannot write over it, since this run uses it for something else").in_file(name));
        }
        let mut destination = Destination { name: name.to_owned(), file };
        destination.try_out().map_err(|error| destination.failure(&error))?;
        Ok(destination)
    }

    fn try_out(&mut self) -> io::Result<()> {
        // Opening a pipe would wait for its reader.
        if self.name.is_file() || self.name.is_dir() {
            File::options().write(true).open(&self.name)?;
        }
        // Such a name stands for a stream that is open already, even if that goes to a file.
        self.file
            .take_if(|_| ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"].iter().any(|at| self.name.starts_with(at)));
        let Some(file) = &self.file else { return Ok(()) };
        let draft = draft_of(file);
        match File::create(&draft) {
            Ok(_) => fs::remove_file(draft),
            // The folder takes no new file, but this one can be written in place.
            Err(error) if error.kind() == io::ErrorKind::PermissionDenied && file.is_file() => {
                self.file = None;
                Ok(())
            }
            Err(error) => Err(error),
        }
    }

    pub fn write(&self, fill: &dyn Fn(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
        terminal::survive_file_limit();
        let outcome = match &self.file {
            Some(file) => replace(file, fill),
            None => write_file(&self.name, fill).map(drop),
        };
        outcome.map_err(|error| self.failure(&error))
    }

    fn failure(&self, error: &io::Error) -> Failure {
        Failure::io("write it", error).in_file(&self.name)
    }
}

/// The one true name of a regular file, or of one that is yet to be made.
fn regular_file(path: &Path) -> Option<PathBuf> {
    if path.symlink_metadata().is_ok() {
        return path.canonicalize().ok().filter(|file| file.is_file());
    }
    let whole = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let folder = whole.parent().and_then(|folder| folder.canonicalize().ok());
    Some(folder.zip(whole.file_name()).map_or_else(|| whole.clone(), |(folder, name)| folder.join(name)))
}

/// A new name. It lies beside the file, since renaming cannot leave a file system.
fn draft_of(file: &Path) -> PathBuf {
    file.with_file_name(format!(".escalier-{:016x}.draft", RandomState::new().hash_one(file)))
}

fn write_file(path: &Path, fill: &dyn Fn(&mut dyn Write) -> io::Result<()>) -> io::Result<File> {
    let mut out = BufWriter::with_capacity(BUFFER, File::create(path)?);
    fill(&mut out)?;
    Ok(out.into_inner()?)
}

fn replace(file: &Path, fill: &dyn Fn(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let draft = draft_of(file);
    terminal::remove_on_sudden_exit(&draft);
    let outcome = write_file(&draft, fill).and_then(|written| {
        if let Ok(earlier) = file.metadata() {
            // Some file systems keep no permissions.
            let _ = written.set_permissions(earlier.permissions());
        }
        // A full disk or a quota may show only now.
        written.sync_all()?;
        fs::rename(&draft, file)
    });
    if outcome.is_err() {
        let _ = fs::remove_file(&draft);
    }
    outcome
}
