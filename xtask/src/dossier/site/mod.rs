//! Writes the dossier's folder: its pages, its tables and their hashes.

mod documents;
mod matrix;

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use minijinja::{Environment, UndefinedBehavior, Value, context};
use serde::Serialize;
use serde_json::{json, to_string_pretty};

pub(super) use self::documents::Documents;
use super::sources::anchor;
use super::{Dossier, sbom};
use crate::workspace::{Workspace, checksums};

pub(super) const SAFETY_MANUAL: &str = "docs/safety-manual.md";

/// A page is its written document, if it has one, and then what its template adds.
#[derive(Serialize)]
struct Page {
    name: &'static str,
    title: &'static str,
    document: Option<&'static str>,
    #[serde(skip)]
    template: &'static str,
}

const fn page(
    name: &'static str,
    title: &'static str,
    document: Option<&'static str>,
    template: &'static str,
) -> Page {
    Page {
        name,
        title,
        document,
        template,
    }
}

macro_rules! template {
    ($name:literal) => {
        include_str!(concat!("../../../templates/", $name, ".html"))
    };
}

#[rustfmt::skip]
const PAGES: [Page; 14] = [
    page("index", "Summary", None, template!("index")),
    page("intended-use", "Intended use and class", Some("spec/documents/intended-use.md"), ""),
    page("plan", "Development and maintenance", Some("spec/documents/plan.md"), ""),
    page("requirements", "Requirements", Some("spec/documents/requirements.md"), template!("requirements")),
    page("architecture", "Architecture", Some("spec/documents/architecture.md"), template!("architecture")),
    page("risk", "Risk file", Some("spec/documents/risk.md"), template!("risk")),
    page("matrix", "Traceability matrix", None, template!("matrix")),
    page("verification", "Verification report", None, template!("verification")),
    page("soup", "SOUP and SBOM", Some("spec/documents/soup.md"), template!("soup")),
    page("anomalies", "Known anomalies", None, template!("anomalies")),
    page("security", "Threats and data flows", Some("spec/documents/security.md"), ""),
    page("safety-manual", "Safety manual", Some(SAFETY_MANUAL), template!("safety-manual")),
    page("release", "Release record", None, template!("release")),
    page("clauses", "IEC 62304 by clause", Some("spec/documents/clauses.md"), ""),
];

pub(super) fn write(workspace: &Workspace, dossier: &Dossier, folder: &Path) -> Result<()> {
    let mut files = pages(dossier)?;
    let matrix = json!({
        "revision": dossier.revision,
        "verdict": dossier.verdict,
        "problems": dossier.problems,
        "items": dossier.trace,
    });
    let sbom = sbom::cyclonedx(&dossier.product, &dossier.dependencies);
    let sources = checksums(workspace.root(), &workspace.files()?)?;
    let tables = [
        (
            "style.css",
            include_str!("../../../templates/style.css").into(),
        ),
        ("matrix.json", to_string_pretty(&matrix)?),
        ("matrix-down.csv", matrix::downwards(&dossier.trace)?),
        ("matrix-up.csv", matrix::upwards(&dossier.trace)?),
        ("results.json", to_string_pretty(&dossier.run)?),
        ("sbom.cdx.json", to_string_pretty(&sbom)?),
        ("sources.sha256", sources),
    ];
    files.extend(tables.map(|(name, text)| (name.to_owned(), text)));

    fs::create_dir_all(folder)?;
    for (name, text) in &files {
        fs::write(folder.join(name), text).with_context(|| format!("can't write {name}"))?;
    }
    let hashes = checksums(folder, &Vec::from_iter(files.into_keys()))?;
    Ok(fs::write(folder.join("SHA256SUMS"), hashes)?)
}

fn pages(dossier: &Dossier) -> Result<BTreeMap<String, String>> {
    let mut templates = Environment::new();
    templates.set_undefined_behavior(UndefinedBehavior::SemiStrict);
    templates.set_trim_blocks(true);
    templates.add_filter("anchor", anchor);
    templates.add_filter("number", number);
    templates.add_test("within", |file: &str, folders: Vec<String>| {
        folders.iter().any(|f| Path::new(file).starts_with(f))
    });
    templates.add_template("layout.html", template!("layout"))?;
    templates.add_template("parts.html", template!("parts"))?;

    let (dossier, pages) = (
        Value::from_serialize(dossier),
        Value::from_serialize(&PAGES),
    );
    let render = |page: &Page| {
        let file = format!("{}.html", page.name);
        let source = format!("{{% import 'parts.html' as show %}}{}", page.template);
        let context = context! { page, pages => &pages, ..dossier.clone() };
        let body = Value::from_safe_string(templates.render_named_str(&file, &source, &context)?);
        let layout = templates.get_template("layout.html")?;
        Ok((file, layout.render(context! { body, ..context })?))
    };
    PAGES.iter().map(render).collect()
}

/// A checked value to seven significant digits; `results.json` has them all.
fn number(value: Option<f64>) -> String {
    let rounded = value.and_then(|value| format!("{value:.6e}").parse::<f64>().ok());
    match rounded {
        None => "not finite".into(),
        Some(value) if value != 0.0 && !(1e-4..1e9).contains(&value.abs()) => format!("{value:e}"),
        Some(value) => value.to_string(),
    }
}
