//! The files to search, in order.

use anyhow::{Context, Result, anyhow, bail};
use same_file::Handle;
use std::borrow::Cow;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};

/// One file, or standard input.
#[derive(Clone)]
pub struct Input {
    /// `None` is standard input.
    path: Option<PathBuf>,
    /// The length of a regular file.
    pub size: Option<u64>,
    /// A copy of what can be read only once. It has no name, so nothing is left behind.
    copy: Option<Arc<File>>,
}

impl Input {
    pub fn named(path: &Path) -> Self {
        let path = (path != Path::new("-")).then(|| path.to_owned());
        let metadata = path.as_ref().and_then(|path| fs::metadata(path).ok());
        Self { path, size: metadata.filter(fs::Metadata::is_file).map(|m| m.len()), copy: None }
    }

    /// The name as it is printed: on Unix, byte for byte.
    pub fn name(&self) -> &[u8] {
        self.path.as_ref().map_or(b"(standard input)", |path| path.as_os_str().as_encoded_bytes())
    }

    /// The name for messages.
    pub fn label(&self) -> Cow<'_, str> {
        String::from_utf8_lossy(self.name())
    }

    /// The file at its start, or `None` for standard input.
    pub fn file(&self) -> Result<Option<File>> {
        Ok(match (&self.copy, &self.path) {
            (Some(copy), _) => {
                io::Seek::rewind(&mut &**copy)?;
                Some(copy.try_clone()?)
            }
            (None, Some(path)) if self.size.is_none() && path.is_dir() => {
                bail!("is a directory (-r searches directories)")
            }
            (None, Some(path)) => Some(File::open(path)?),
            (None, None) => None,
        })
    }

    /// Whether it is the regular file that standard output goes to.
    pub fn is_the_output(&self) -> bool {
        static OUTPUT: LazyLock<Option<Handle>> = LazyLock::new(|| {
            Handle::stdout()
                .ok()
                .filter(|handle| handle.as_file().metadata().is_ok_and(|about| about.is_file()))
        });
        OUTPUT.as_ref().is_some_and(|output| {
            let own = match &self.path {
                _ if self.copy.is_some() => return false,
                Some(path) if self.size.is_some() => Handle::from_path(path),
                Some(_) => return false,
                None => Handle::stdin(),
            };
            own.is_ok_and(|own| own == *output)
        })
    }

    pub fn open(&self) -> Result<Box<dyn Read + Send>> {
        Ok(match self.file()? {
            Some(file) => Box::new(file),
            None => Box::new(io::stdin()),
        })
    }
}

/// What a search of directories takes in, beyond the usual.
#[derive(Clone, Copy)]
pub struct Walk {
    pub hidden: bool,
    /// What ignore files exclude.
    pub ignored: bool,
}

/// The paths on the command line.
pub struct Sources {
    /// `None` if directories are not searched.
    walk: Option<Walk>,
    /// Whether no path was given.
    is_implied: bool,
    named: Vec<Input>,
}

impl Sources {
    pub fn new(paths: &[PathBuf], walk: Option<Walk>) -> Self {
        let default = [PathBuf::from(if walk.is_some() { "." } else { "-" })];
        let is_implied = paths.is_empty();
        let paths = if is_implied { &default[..] } else { paths };
        Self { walk, is_implied, named: paths.iter().map(|path| Input::named(path)).collect() }
    }

    /// Copies pipes to temporary files, so that every input can be read again.
    pub fn make_rereadable(&mut self) -> Result<()> {
        for input in self.named.iter_mut().filter(|input| input.size.is_none()) {
            // What cannot be opened is reported in its turn.
            let Ok(mut pipe) = input.open() else { continue };
            let context = || format!("{}: cannot keep a temporary copy for -B", input.label());
            let mut copy = tempfile::tempfile().with_context(context)?;
            input.size = Some(io::copy(&mut pipe, &mut copy).with_context(context)?);
            input.copy = Some(Arc::new(copy));
        }
        Ok(())
    }

    /// Whether more than one file may be searched.
    pub fn are_several(&self) -> bool {
        self.named.len() > 1 || self.named.iter().any(|input| self.directory(input).is_some())
    }

    pub fn has_stdin(&self) -> bool {
        self.named.iter().any(|input| input.path.is_none() && input.copy.is_none())
    }

    /// The bytes to read, if that is known at the start.
    pub fn total_size(&self) -> Option<u64> {
        self.named.iter().map(|input| input.size).sum()
    }

    /// Each input, or why a part of a directory could not be listed.
    pub fn inputs(&self) -> impl Iterator<Item = Result<Input>> {
        self.named.iter().flat_map(|input| {
            let directory = self.directory(input);
            let itself = directory.is_none().then(|| Ok(input.clone()));
            itself.into_iter().chain(directory.into_iter().flat_map(|root| self.walk(root)))
        })
    }

    fn directory<'i>(&self, input: &'i Input) -> Option<&'i Path> {
        input.path.as_deref().filter(|path| self.walk.is_some() && path.is_dir())
    }

    fn walk(&self, root: &Path) -> Box<dyn Iterator<Item = Result<Input>>> {
        let walk = self.walk.unwrap_or(Walk { hidden: false, ignored: false });
        walk.below(root, if self.is_implied { "." } else { "" })
    }
}

fn is_repository(folder: &Path) -> bool {
    folder.join(".git").exists()
}

impl Walk {
    /// The files below `root`, with `unsaid` dropped from the start of their paths.
    fn below(self, root: &Path, unsaid: &'static str) -> Box<dyn Iterator<Item = Result<Input>>> {
        // A `.gitignore` counts outside a repository too, but never reaches into one. So from
        // outside, each repository gets a walk of its own.
        let is_outside = !self.ignored
            && root.canonicalize().is_ok_and(|root| !root.ancestors().any(is_repository));
        let walk = ignore::WalkBuilder::new(root)
            .standard_filters(!self.ignored)
            .hidden(!self.hidden)
            .require_git(!is_outside)
            .filter_entry(move |entry| {
                !(is_outside && entry.path().parent().is_some_and(is_repository))
            })
            .skip_stdout(true)
            .sort_by_file_name(Ord::cmp)
            .build();
        Box::new(walk.flat_map(move |entry| {
            let found = match entry {
                Ok(entry) if entry.file_type().is_some_and(|kind| kind.is_file()) => {
                    Some(Ok(Input {
                        path: Some(
                            entry.path().strip_prefix(unsaid).unwrap_or(entry.path()).to_owned(),
                        ),
                        size: entry.metadata().ok().map(|metadata| metadata.len()),
                        copy: None,
                    }))
                }
                Ok(entry)
                    if is_outside && !entry.path_is_symlink() && is_repository(entry.path()) =>
                {
                    return self.below(entry.path(), unsaid);
                }
                Err(error) if error.io_error().is_some() => Some(Err(anyhow!("{error}"))),
                // Like git, we pass over a rule that can't be read.
                _ => None,
            };
            Box::new(found.into_iter())
        }))
    }
}
