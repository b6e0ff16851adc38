//! Committed files that a command writes: making them again, and finding those that are stale.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Component, Path, PathBuf};
use std::process::Stdio;

use anyhow::{Context, Result, ensure};
use cargo_metadata::{Message, TargetKind};
use ignore::WalkBuilder;
use serde::Deserialize;

use crate::workspace::{Workspace, checksums, relative};

const DECLARATIONS: &str = "traceability/generated.toml";
const HASHES: &str = "traceability/SHA256SUMS";
/// Stands, in a command, for the file or folder that it is to write.
const OUT: &str = "{out}";

/// Brings every generated file, and the recorded hashes, up to date.
pub(crate) fn rewrite(workspace: &Workspace) -> Result<()> {
    let declarations = Declarations::load(workspace)?;
    for (name, content) in declarations.differences(workspace)? {
        let path = workspace.path(&name);
        if let Some(bytes) = content {
            fs::create_dir_all(path.parent().unwrap_or(workspace.root()))?;
            fs::write(path, bytes)?;
            println!("wrote {name}");
        } else {
            fs::remove_file(path)?;
            println!("removed {name}");
        }
    }
    for name in declarations.changed_hashes(workspace)? {
        println!("recorded the new hash of {name}");
    }
    let hashes = checksums(workspace.root(), &declarations.hashed)?;
    Ok(fs::write(workspace.path(HASHES), hashes)?)
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Declarations {
    /// Files that are too slow to make on every run, such as a trained model. Their hashes are
    /// recorded instead.
    pub(crate) hashed: Vec<String>,
    #[serde(default)]
    generated: Vec<Generated>,
}

impl Declarations {
    pub(crate) fn load(workspace: &Workspace) -> Result<Self> {
        let declarations: Self = workspace.read_toml(DECLARATIONS)?;
        for Generated { path, .. } in &declarations.generated {
            let mut parts = Path::new(path).components();
            ensure!(
                !path.is_empty() && parts.all(|part| matches!(part, Component::Normal(_))),
                "{DECLARATIONS}: `{path}` is not a path inside the project"
            );
        }
        Ok(declarations)
    }

    /// The hashed files that are not what the record says, or that only one side lists.
    pub(crate) fn changed_hashes(&self, workspace: &Workspace) -> Result<BTreeSet<String>> {
        let recorded = workspace.read(HASHES).unwrap_or_default();
        let current = checksums(workspace.root(), &self.hashed)?;
        let [recorded, current] = [&recorded, &current].map(|t| BTreeSet::from_iter(t.lines()));
        let name = |line: &&str| line.split_once("  ").map_or(*line, |(_, n)| n).to_owned();
        Ok(recorded.symmetric_difference(&current).map(name).collect())
    }

    /// Each stale file with what it should hold, or `None` if it should not be there.
    pub(crate) fn differences(
        &self,
        workspace: &Workspace,
    ) -> Result<BTreeMap<String, Option<Vec<u8>>>> {
        let programs = programs(workspace)?;
        let mut differences = BTreeMap::new();
        for generated in &self.generated {
            let Generated { path, command } = generated;
            let fresh = generated
                .make(workspace, &programs)
                .with_context(|| format!("can't make {path} with `{command}`"))?;
            let committed = contents(workspace.root(), path)?;
            for name in fresh.keys().chain(committed.keys()) {
                if fresh.get(name) != committed.get(name) {
                    differences.insert(name.clone(), fresh.get(name).cloned());
                }
            }
        }
        Ok(differences)
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Generated {
    path: String,
    command: String,
}

impl Generated {
    fn make(&self, workspace: &Workspace, programs: &Programs) -> Result<Contents> {
        let scratch = tempfile::tempdir()?;
        let out = scratch.path().join(&self.path);
        fs::create_dir_all(out.parent().unwrap_or(scratch.path()))?;

        let mut words = self.command.split_whitespace();
        let program = words.next().and_then(|name| programs.get(name));
        let program = program.context("its first word names no binary or example")?;
        let output = workspace
            .command(program)
            .args(words.map(|word| word.replace(OUT, &out.to_string_lossy())))
            .output()?;
        let message = String::from_utf8_lossy(&output.stderr);
        ensure!(output.status.success(), "{}: {message}", output.status);

        if !self.command.contains(OUT) {
            fs::write(&out, output.stdout)?;
        }
        let made = contents(scratch.path(), &self.path)?;
        ensure!(!made.is_empty(), "it wrote nothing");
        Ok(made)
    }
}

type Programs = BTreeMap<String, PathBuf>;
type Contents = BTreeMap<String, Vec<u8>>;

/// The binaries and examples, built as the suites build them so that nothing is compiled twice.
fn programs(workspace: &Workspace) -> Result<Programs> {
    let output = workspace
        .cargo()
        .args(["test", "--workspace", "--locked", "--no-run", "--quiet"])
        .arg("--message-format=json-render-diagnostics")
        .stderr(Stdio::inherit())
        .output()?;
    ensure!(output.status.success(), "the workspace does not build");

    let mut programs = Programs::new();
    for message in Message::parse_stream(output.stdout.as_slice()) {
        if let Message::CompilerArtifact(artifact) = message?
            && let Some(executable) = artifact.executable
            && let [TargetKind::Bin | TargetKind::Example] = artifact.target.kind[..]
            && !artifact.profile.test
        {
            programs.insert(artifact.target.name, executable.into());
        }
    }
    Ok(programs)
}

/// The file `name` in `root`, or every file below it if it is a folder.
fn contents(root: &Path, name: &str) -> Result<Contents> {
    let mut contents = Contents::new();
    let start = root.join(name);
    if start.exists() {
        for entry in WalkBuilder::new(start).standard_filters(false).build() {
            let path = entry?.into_path();
            if path.is_file() {
                contents.insert(relative(root, &path), fs::read(path)?);
            }
        }
    }
    Ok(contents)
}
