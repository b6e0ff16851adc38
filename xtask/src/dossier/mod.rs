//! The evidence dossier: sources and test results in, one verdict and one document set out.

mod links;
mod problem;
mod results;
mod rules;
mod sbom;
mod scan;
mod site;
mod soup;
mod sources;
mod suites;
mod trace;

use std::fs;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use serde::Serialize;

use self::links::Confirmed;
use self::problem::{Problems, Verdict};
use self::results::TestResult;
use self::scan::Scan;
use self::site::Documents;
use self::soup::Dependencies;
use self::sources::Sources;
use self::suites::Run;
use self::trace::Trace;
use crate::generated::Declarations;
use crate::workspace::{Revision, Workspace, sha256_of_file};

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Fail unless the dossier is complete: every test ran here, and passed
    #[arg(long)]
    check: bool,
    /// Build and run nothing: check only the sources, in a second or two
    #[arg(long, conflicts_with = "results")]
    no_run: bool,
    /// Take the results.json of an earlier run on these sources; the dossier is then incomplete
    #[arg(long, value_name = "FILE")]
    results: Option<PathBuf>,
    /// A file to be delivered, whose hash goes in the release record
    #[arg(long = "artifact", value_name = "FILE")]
    artifacts: Vec<PathBuf>,
}

/// Writes the dossier. Its pages, the console and the exit code all take the one [`Verdict`].
pub(crate) fn build(workspace: &Workspace, options: &Options) -> Result<ExitCode> {
    let folder = workspace.metadata.target_directory.join("dossier");
    let imported = options.results.as_deref().map(Run::read);
    // An error from here on must not leave an earlier, passing dossier behind.
    if folder.exists() {
        fs::remove_dir_all(&folder).with_context(|| format!("can't clear {folder}"))?;
    }

    let dossier = Dossier::assemble(workspace, options, imported.transpose()?)?;
    site::write(workspace, &dossier, folder.as_std_path())?;

    print!("{}", dossier.problems);
    println!("{}", folder.join("index.html"));
    println!("{}", dossier.headline);
    Ok(match dossier.verdict {
        Verdict::Complete | Verdict::Incomplete => ExitCode::SUCCESS,
        Verdict::Failed => ExitCode::FAILURE,
    })
}

/// Stores the present fingerprints of every link that touches one of `ids`.
pub(crate) fn confirm(workspace: &Workspace, ids: &[String]) -> Result<()> {
    let trace = Trace::new(&Sources::load(workspace)?, &Scan::of(workspace)?);
    let mut confirmed = Confirmed::load(workspace)?;
    let changed = confirmed.confirm(&trace, ids)?;
    confirmed.save(workspace)?;
    let left = confirmed.suspects(&trace).len();
    println!("links confirmed: {changed}; still suspect: {left}");
    Ok(())
}

/// Everything that the pages show.
#[derive(Serialize)]
struct Dossier {
    product: Product,
    revision: Revision,
    sources: Sources,
    scan: Scan,
    documents: Documents,
    dependencies: Dependencies,
    run: Option<Run>,
    results: Vec<TestResult>,
    trace: Trace,
    /// The name and SHA-256 of each file in the release record.
    hashes: Vec<(String, String)>,
    problems: Problems,
    verdict: Verdict,
    headline: String,
}

#[derive(Serialize)]
struct Product {
    name: String,
    version: String,
}

impl Dossier {
    fn assemble(workspace: &Workspace, options: &Options, imported: Option<Run>) -> Result<Self> {
        let mut problems = Problems::new(options.check);
        let at_start = workspace.revision()?;

        let sources = Sources::load(workspace)?;
        let scan = Scan::of(workspace)?;
        let mut trace = Trace::new(&sources, &scan);
        let documents = Documents::load(workspace, &sources, &mut problems)?;
        let dependencies = Dependencies::load(workspace)?;
        let declarations = Declarations::load(workspace)?;
        let hashes = hashes(workspace, &declarations, &options.artifacts)?;

        rules::check(workspace, &sources, &scan, &mut problems)?;
        dependencies.check(&sources.soup, &mut problems);
        Confirmed::load(workspace)?.check(&trace, &mut problems);
        for name in declarations.changed_hashes(workspace)? {
            let advice = "if that is meant, run `cargo xtask generate`";
            problems.fault(&name, format!("differs from its recorded hash; {advice}"));
        }

        let run = if imported.is_some() {
            problems.gap("results", "were read from a file, not made by this run");
            imported
        } else if options.no_run {
            problems.gap("results", "are absent: the suites were not run");
            None
        } else {
            Some(Run::execute(workspace, &declarations, at_start)?)
        };
        // Taken again, since the sources can also change while the suites run.
        let revision = workspace.revision()?;
        let run = run.filter(|run| run.belongs_to(&revision, &mut problems));

        let results = results::join(&scan, run.as_ref(), &mut problems);
        trace.settle(&results, &problems);
        Ok(Self {
            product: Product::of(workspace)?,
            revision,
            sources,
            scan,
            documents,
            dependencies,
            run,
            headline: problems.headline(&results),
            results,
            trace,
            hashes,
            verdict: problems.verdict(),
            problems,
        })
    }
}

impl Product {
    fn of(workspace: &Workspace) -> Result<Self> {
        let package = workspace.metadata.root_package();
        let package = package.context("the workspace has no root package")?;
        Ok(Self {
            name: package.name.to_string(),
            version: package.version.to_string(),
        })
    }
}

fn hashes(
    workspace: &Workspace,
    declarations: &Declarations,
    artifacts: &[PathBuf],
) -> Result<Vec<(String, String)>> {
    let hashed = declarations.hashed.iter().map(String::as_str);
    let own = hashed.chain(["Cargo.lock"]).map(|n| workspace.path(n));
    own.chain(artifacts.iter().cloned())
        .map(|path| Ok((workspace.name_of(&path), sha256_of_file(&path)?)))
        .collect()
}
