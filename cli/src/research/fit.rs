//! Runs the Python code that fits the models. The binary carries its own copy, so the code that
//! writes a model always matches the code that reads it.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, bail};
use clap::Args;
use serde::Serialize;

use crate::commands::Done;
use crate::commands::options::TextOrJson;
use crate::output::{self, Destination, tell};

macro_rules! package {
    ($($file:literal),*) => {
        &[$(($file, include_str!(concat!("../../../models/research/fit/", $file)))),*]
    };
}

const PACKAGE: &[(&str, &str)] = package![
    "__init__.py",
    "__main__.py",
    "attention.py",
    "belief_network.py",
    "evidence.py",
    "export.py",
    "result.py",
    "severity.py",
    "specialist.py",
    "state.py",
    "table.py",
    "validation.py"
];

const REQUIREMENTS: &str = include_str!("../../../models/requirements.txt");

/// How `__main__.py` says that an import failed.
const MISSING_PACKAGE: i32 = 4;

/// The arguments that every `fit` has.
#[derive(Args)]
#[group(skip)]
pub(super) struct Fit {
    /// What `features` wrote, or tables of other features
    #[arg(required = true, value_name = "FEATURES")]
    pub(super) inputs: Vec<PathBuf>,

    /// Write the model here
    #[arg(long, value_name = "FILE")]
    model: PathBuf,

    /// The form of the evaluation
    #[arg(long, value_enum, default_value_t = TextOrJson::Text, ignore_case = true)]
    format: TextOrJson,

    #[command(flatten)]
    destination: Destination,

    /// The Python to fit with [default: $MOTORSCORE_PYTHON, or else python3]
    #[arg(long, value_name = "PROGRAM")]
    python: Option<OsString>,
}

impl Fit {
    /// Fits `method` to `input`. `options` become the fields of its `Options` in Python.
    pub(super) fn run(
        &self,
        method: &str,
        options: &impl Serialize,
        input: String,
    ) -> Result<Done> {
        // Fitting may take hours, so what would stop the writing is found first.
        output::refuse_to_overwrite(&self.model, &self.inputs)?;
        self.destination.spare_files(&self.inputs)?;
        let model = std::path::absolute(&self.model)?;
        if model.is_dir() || !model.parent().is_some_and(Path::is_dir) {
            bail!(
                "can't write {}: name a file in a folder that exists",
                self.model.display()
            );
        }

        let folder = tempfile::tempdir().context("can't make a temporary folder")?;
        let folder = folder.path();
        fs::create_dir(folder.join("fit"))?;
        for (name, source) in PACKAGE {
            fs::write(folder.join("fit").join(name), source)?;
        }
        fs::write(folder.join("input"), input).context("can't write to the temporary folder")?;
        self.call_python(
            folder,
            &[method, &serde_json::to_string(options)?, "input", "."],
        )?;

        output::write_file(&self.model, &fs::read(folder.join("model.json"))?)?;
        tell(format_args!("wrote {}", self.model.display()));
        self.destination.spare_files([&self.model])?;
        self.destination
            .write(fs::read(folder.join(match self.format {
                TextOrJson::Text => "evaluation.txt",
                TextOrJson::Json => "evaluation.json",
            }))?)?;
        Ok(Done::Whole)
    }

    fn call_python(&self, folder: &Path, arguments: &[&str]) -> Result<()> {
        let named = self
            .python
            .clone()
            .or_else(|| std::env::var_os("MOTORSCORE_PYTHON"));
        let mut python = PathBuf::from(named.unwrap_or_else(|| "python3".into()));
        // A path must outlast the change of folder, and a bare name must stay one.
        if python.components().count() > 1 {
            python = std::path::absolute(python)?;
        }
        let status = Command::new(&python)
            .args(["-B", "-m", "fit"])
            .args(arguments)
            .current_dir(folder)
            .stdin(Stdio::null())
            .stdout(std::io::stderr())
            .status()
            .with_context(|| {
                format!(
                    "fitting needs Python (--python), and {} didn't start",
                    python.display()
                )
            })?;

        match (status.code(), fs::read_to_string(folder.join("error.txt"))) {
            (Some(0), _) => Ok(()),
            (_, Ok(cause)) => bail!("can't fit: {cause}"),
            (Some(MISSING_PACKAGE), _) => {
                let pins = REQUIREMENTS.lines().filter(|line| {
                    ["jax", "numpy", "optax", "pandas", "sci"]
                        .iter()
                        .any(|name| line.starts_with(name))
                });
                let (python, pins) = (python.display(), Vec::from_iter(pins).join(" "));
                bail!("fitting needs more packages: {python} -m pip install {pins}")
            }
            _ => bail!("the fitting code failed ({status})"),
        }
    }
}
