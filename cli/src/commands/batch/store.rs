//! A batch's output folder, which knows which of its reports are still current.
//!
//! Each report has a stamp in a hidden folder: the hash of the report and of all that it was made
//! from. A report counts only while its stamp fits, so a run may be killed between any two writes.

use std::collections::HashSet;
use std::ffi::OsStr;
use std::fs::{self, File, TryLockError};
use std::io::{self, BufRead, BufReader, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use motorscore::formats::ReadOptions;
use motorscore::{Engine, Report, limits};
use sha2::{Digest, Sha256};
use tempfile::NamedTempFile;

use crate::files;

const HIDDEN: &str = ".motorscore";

pub(super) struct Store {
    folder: PathBuf,
    stamps: PathBuf,
    /// Where files are written before they are moved into place.
    drafts: PathBuf,
    _lock: File,
}

impl Store {
    pub(super) fn is_at(folder: &Path) -> bool {
        folder.join(HIDDEN).is_dir()
    }

    /// Makes the folder if need be, and keeps other runs out of it.
    pub(super) fn open(folder: &Path) -> Result<Self> {
        let unwritable = || format!("can't write to {}", folder.display());
        let [stamps, drafts, lock] =
            ["stamps", "drafts", "lock"].map(|name| folder.join(HIDDEN).join(name));
        fs::create_dir_all(&stamps).with_context(unwritable)?;
        fs::create_dir_all(&drafts).with_context(unwritable)?;
        let lock = File::create(lock).with_context(unwritable)?;
        // Some network file systems have no locks. The batch runs there all the same.
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            bail!("another batch is writing to {}", folder.display());
        }
        for left_by_a_killed_run in files::entries(&drafts)? {
            fs::remove_file(left_by_a_killed_run).with_context(unwritable)?;
        }
        Ok(Self {
            folder: folder.to_owned(),
            stamps,
            drafts,
            _lock: lock,
        })
    }

    /// The stored report, if it was made from `fingerprint` and has not been altered since.
    pub(super) fn current(&self, assessment: &Path, fingerprint: &Fingerprint) -> Option<Report> {
        let stamp = fs::read(self.stamp(assessment)).ok()?;
        let json = fs::read(self.report(assessment)).ok()?;
        (stamp == fingerprint.stamp(&json).as_bytes()).then(|| Report::from_json(json).ok())?
    }

    pub(super) fn save(
        &self,
        assessment: &Path,
        fingerprint: &Fingerprint,
        report: &Report,
    ) -> Result<()> {
        let json = report.to_json();
        // The stamp goes first, so that `withdraw` knows every report that a batch wrote.
        let mut stamp = self.draft(self.stamp(assessment))?;
        stamp.append(&fingerprint.stamp(json.as_bytes()))?;
        stamp.put_in_place()?;
        let mut report = self.draft(self.report(assessment))?;
        report.append(&json)?;
        report.finish()
    }

    /// Removes the report that an earlier run made of an assessment.
    pub(super) fn withdraw(&self, assessment: &Path) -> Result<()> {
        let (report, stamp) = (self.report(assessment), self.stamp(assessment));
        for path in [&report, &stamp] {
            if stamp.is_file() && path.is_file() {
                fs::remove_file(path)
                    .with_context(|| format!("can't remove {}", path.display()))?;
            }
        }
        Ok(())
    }

    /// The reports of earlier runs that are of none of `assessments`.
    pub(super) fn orphans(&self, assessments: &[PathBuf]) -> Result<Vec<PathBuf>> {
        let names: HashSet<_> = assessments.iter().map(|folder| name(folder)).collect();
        let stamps = files::entries(&self.stamps)?;
        let unknown = stamps.iter().filter(|stamp| !names.contains(name(stamp)));
        Ok(unknown
            .map(|stamp| self.report(stamp))
            .filter(|report| report.exists())
            .collect())
    }

    /// Begins a table that is to replace the one called `name`.
    pub(super) fn start_table(&self, name: &str, header: &str) -> Result<Draft> {
        let path = self.folder.join(name);
        let old_header = File::open(&path)
            .ok()
            .and_then(|file| BufReader::new(file).split(b'\n').next()?.ok());
        ensure!(
            !String::from_utf8_lossy(&old_header.unwrap_or_default())
                .to_lowercase()
                .contains("rating"),
            "{} has ratings in it, which would be lost: move it elsewhere",
            path.display()
        );
        let mut table = self.draft(path)?;
        table.append(header)?;
        Ok(table)
    }

    fn draft(&self, path: PathBuf) -> Result<Draft> {
        // Unlike `tempfile_in`, this gives the file the usual permissions.
        let file = tempfile::Builder::new().make_in(&self.drafts, |path| File::create_new(path));
        Ok(Draft {
            file: file.with_context(|| unwritable(&path))?,
            path,
        })
    }

    fn report(&self, assessment: &Path) -> PathBuf {
        self.folder
            .join(name(assessment))
            .with_added_extension("json")
    }

    fn stamp(&self, assessment: &Path) -> PathBuf {
        self.stamps.join(name(assessment))
    }
}

/// A file that appears at its path whole, or not at all.
pub(super) struct Draft {
    file: NamedTempFile,
    path: PathBuf,
}

impl Draft {
    pub(super) fn append(&mut self, text: &str) -> Result<()> {
        let written = self.file.as_file_mut().write_all(text.as_bytes());
        written.with_context(|| unwritable(&self.path))
    }

    /// Leaves a file that already has these bytes untouched.
    pub(super) fn finish(self) -> Result<()> {
        if self.path.is_file() && content(&self.path) == content(self.file.path()) {
            return Ok(());
        }
        self.file
            .as_file()
            .sync_all()
            .with_context(|| unwritable(&self.path))?;
        self.put_in_place()
    }

    fn put_in_place(self) -> Result<()> {
        let moved = self
            .file
            .persist(&self.path)
            .map_err(|failure| failure.error);
        moved.map(drop).with_context(|| unwritable(&self.path))
    }
}

/// A hash of what a report is made from.
#[derive(Clone)]
pub(super) struct Fingerprint(Sha256);

impl Fingerprint {
    /// Of the version, the calibration, the model and every flag that bears on a report.
    pub(super) fn of_method(engine: &Engine, options: &ReadOptions) -> Result<Self> {
        let software = serde_json::to_string(&engine.software())?;
        Ok(Self(Sha256::new_with_prefix(format!(
            "{software}\n{options:?}\n"
        ))))
    }

    /// Adds each file's name and content. Sizes and dates can stay the same through an edit.
    pub(super) fn with_files_in(&self, folder: &Path) -> Result<Self> {
        let mut hash = self.0.clone();
        for path in files::entries(folder)? {
            let content = match fs::metadata(&path) {
                Ok(file) if !file.is_file() => continue,
                Ok(file) if file.len() > limits::MAX_FILE_BYTES => Ok(file.len().to_string()),
                _ => content(&path),
            };
            hash.update(format!("{:?} {content:?}\n", files::name(&path)));
        }
        Ok(Self(hash))
    }

    fn stamp(&self, report: &[u8]) -> String {
        format!("{:x}\n", self.0.clone().chain_update(report).finalize())
    }
}

/// The hash of a file's bytes.
fn content(path: &Path) -> Result<String, io::ErrorKind> {
    let mut hash = Sha256::new();
    let copied = File::open(path).and_then(|mut file| io::copy(&mut file, &mut hash));
    copied.map_err(|error| error.kind())?;
    Ok(format!("{:x}", hash.finalize()))
}

fn name(path: &Path) -> &OsStr {
    path.file_name().unwrap_or_default()
}

fn unwritable(path: &Path) -> String {
    format!("can't write {}", path.display())
}
