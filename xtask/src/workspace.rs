//! The checkout that a task works on: its packages, its files and its revision.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fmt, fs};

use anyhow::{Context, Result, ensure};
use cargo_metadata::{Metadata, MetadataCommand};
use ignore::WalkBuilder;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

/// The Cargo workspace around the current folder.
///
/// Its methods name a file by its path from the root, with `/` between the parts.
pub(crate) struct Workspace {
    /// The workspace's own packages, without their dependencies.
    pub(crate) metadata: Metadata,
}

impl Workspace {
    pub(crate) fn locate() -> Result<Self> {
        let metadata = MetadataCommand::new().no_deps().exec()?;
        Ok(Self { metadata })
    }

    pub(crate) fn root(&self) -> &Path {
        self.metadata.workspace_root.as_std_path()
    }

    /// Where cargo puts what it builds.
    pub(crate) fn target(&self) -> &Path {
        self.metadata.target_directory.as_std_path()
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.root().join(name)
    }

    pub(crate) fn name_of(&self, path: impl AsRef<Path>) -> String {
        relative(self.root(), path.as_ref())
    }

    pub(crate) fn read(&self, name: &str) -> Result<String> {
        fs::read_to_string(self.path(name)).with_context(|| format!("can't read {name}"))
    }

    pub(crate) fn read_toml<T: DeserializeOwned>(&self, name: &str) -> Result<T> {
        toml::from_str(&self.read(name)?).with_context(|| format!("{name} is not valid"))
    }

    /// Every file that is neither build output nor listed in a `.gitignore`, in order.
    pub(crate) fn files(&self) -> Result<Vec<String>> {
        let target = self.metadata.target_directory.clone();
        let walk = WalkBuilder::new(self.root())
            .standard_filters(false)
            .git_ignore(true)
            .require_git(false)
            .filter_entry(move |entry| entry.file_name() != ".git" && entry.path() != target)
            .build();
        let mut names = Vec::new();
        for entry in walk {
            let path = entry?.into_path();
            if path.is_file() {
                names.push(self.name_of(path));
            }
        }
        names.sort();
        Ok(names)
    }

    pub(crate) fn revision(&self) -> Result<Revision> {
        let git = |args: &[&str]| stdout_of(self.command("git").args(args)).ok();
        Ok(Revision {
            commit: git(&["rev-parse", "HEAD"]),
            uncommitted: git(&["status", "--porcelain"]).is_some_and(|list| !list.is_empty()),
            sources_sha256: sha256(checksums(self.root(), &self.files()?)?),
        })
    }

    /// A command that runs in the root.
    pub(crate) fn command(&self, program: impl AsRef<Path>) -> Command {
        let mut command = Command::new(program.as_ref());
        command.current_dir(self.root());
        command
    }

    /// The cargo that started this task.
    pub(crate) fn cargo(&self) -> Command {
        self.command(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()))
    }
}

/// The state of the sources at one moment.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Revision {
    /// Unknown where git or the repository is absent.
    pub(crate) commit: Option<String>,
    pub(crate) uncommitted: bool,
    /// The hash of the list of every source file's hash.
    pub(crate) sources_sha256: String,
}

impl fmt::Display for Revision {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let commit = self.commit.as_deref().unwrap_or("unknown");
        write!(f, "commit {commit:.12}")?;
        if self.uncommitted {
            f.write_str(" with uncommitted changes")?;
        }
        write!(f, " (sources {:.12})", self.sources_sha256)
    }
}

/// Runs a command that must succeed, and lets it print.
pub(crate) fn succeed(command: &mut Command) -> Result<()> {
    let status = command
        .status()
        .with_context(|| format!("can't start {command:?}"))?;
    ensure!(status.success(), "{command:?} failed");
    Ok(())
}

/// What a command that must succeed prints, trimmed.
pub(crate) fn stdout_of(command: &mut Command) -> Result<String> {
    let output = command
        .output()
        .with_context(|| format!("can't start {command:?}"))?;
    let message = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "{command:?} failed: {message}");
    Ok(String::from_utf8_lossy(&output.stdout).trim().to_owned())
}

/// The hashes of the named files in `folder`, as `sha256sum --check` reads them.
pub(crate) fn checksums(folder: &Path, names: &[String]) -> Result<String> {
    let line = |name| Ok(format!("{}  {name}\n", sha256_of_file(&folder.join(name))?));
    names.iter().map(line).collect()
}

pub(crate) fn sha256_of_file(path: &Path) -> Result<String> {
    let bytes = fs::read(path).with_context(|| format!("can't read {}", path.display()))?;
    Ok(sha256(bytes))
}

pub(crate) fn sha256(bytes: impl AsRef<[u8]>) -> String {
    format!("{:x}", Sha256::digest(bytes))
}

/// `path` from `folder` on, written alike on every platform.
pub(crate) fn relative(folder: &Path, path: &Path) -> String {
    let path = path.strip_prefix(folder).unwrap_or(path);
    path.to_string_lossy().replace('\\', "/")
}
