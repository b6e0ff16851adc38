//! The fingerprints with which each link was last confirmed, kept in `traceability/links.csv`.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use anyhow::{Context, Result, ensure};
use serde::Serialize;
use serde_json::json;

use super::problem::{Problems, Status};
use super::trace::Trace;
use crate::workspace::{Workspace, sha256};

const FILE: &str = "traceability/links.csv";
const HEADER: [&str; 4] = ["upper", "lower", "upper_fingerprint", "lower_fingerprint"];
/// 64 bits: far beyond chance, and short enough to read in a diff.
const FINGERPRINT_DIGITS: usize = 16;

pub(super) fn fingerprint(content: &impl Serialize) -> String {
    // Sorted, since a feature that any other crate may turn on changes serde_json's order of keys.
    let mut content = json!(content);
    content.sort_all_objects();
    sha256(content.to_string())[..FINGERPRINT_DIGITS].to_owned()
}

/// The IDs at a link's two ends, upper first.
type Link = [String; 2];

/// Each link with the fingerprints of its ends.
pub(super) struct Confirmed(BTreeMap<Link, [String; 2]>);

impl Confirmed {
    pub(super) fn load(workspace: &Workspace) -> Result<Self> {
        let mut links = BTreeMap::new();
        if workspace.path(FILE).exists() {
            for row in csv::Reader::from_path(workspace.path(FILE))?.deserialize() {
                let (link, fingerprints) = row.with_context(|| format!("{FILE} is not valid"))?;
                links.insert(link, fingerprints);
            }
        }
        Ok(Self(links))
    }

    pub(super) fn save(&self, workspace: &Workspace) -> Result<()> {
        let mut table = csv::Writer::from_writer(Vec::new());
        table.write_record(HEADER)?;
        for (link, fingerprints) in &self.0 {
            table.write_record(link.iter().chain(fingerprints))?;
        }
        Ok(fs::write(workspace.path(FILE), table.into_inner()?)?)
    }

    /// Reports the suspect links, each under the item at its upper end.
    pub(super) fn check(&self, trace: &Trace, problems: &mut Problems) {
        let mut groups = BTreeMap::<_, Vec<String>>::new();
        for ([upper, lower], reason) in self.suspects(trace) {
            groups.entry((upper, reason)).or_default().push(lower);
        }
        for ((upper, reason), lower) in groups {
            let message = format!("has suspect links ({reason}): {}", lower.join(", "));
            problems.fault_as(Status::Suspect, &upper, message);
        }
    }

    /// Confirms the links with a matching ID at either end, and counts those that were suspect.
    pub(super) fn confirm(&mut self, trace: &Trace, patterns: &[String]) -> Result<usize> {
        let current = Self::current(trace).0;
        let links: BTreeSet<Link> = current.keys().chain(self.0.keys()).cloned().collect();
        let mut changed = 0;
        for pattern in patterns {
            let matches = |id: &String| match pattern.strip_suffix('*') {
                Some(start) => id.starts_with(start),
                None => id == pattern,
            };
            let named: Vec<&Link> = links.iter().filter(|l| l.iter().any(matches)).collect();
            ensure!(!named.is_empty(), "no link has `{pattern}` at either end");
            for link in named {
                let before = match current.get(link) {
                    Some(fingerprints) => self.0.insert(link.clone(), fingerprints.clone()),
                    None => self.0.remove(link),
                };
                changed += usize::from(before.as_ref() != current.get(link));
            }
        }
        Ok(changed)
    }

    /// The links that differ from what was confirmed, each with the reason.
    pub(super) fn suspects(&self, trace: &Trace) -> BTreeMap<Link, &'static str> {
        let current = Self::current(trace).0;
        let reason = |link| match (self.0.get(link), current.get(link)) {
            (None, _) => Some("not yet confirmed"),
            (_, None) => Some("removed"),
            (Some([was, _]), Some([is, _])) if was != is => Some("its own text changed"),
            (Some([_, was]), Some([_, is])) if was != is => Some("their text changed"),
            _ => None,
        };
        (current.keys().chain(self.0.keys()))
            .filter_map(|link| Some((link.clone(), reason(link)?)))
            .collect()
    }

    fn current(trace: &Trace) -> Self {
        let items = trace.items();
        let links = items.iter().flat_map(|(upper, item)| {
            item.below.iter().map(move |lower| {
                let link = [upper, lower];
                let fingerprints = link.map(|id| items[id].fingerprint.clone());
                (link.map(String::clone), fingerprints)
            })
        });
        Self(links.collect())
    }
}
