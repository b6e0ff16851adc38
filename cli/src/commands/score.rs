//! `score` and `measure`: from one assessment's files to its report.

use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::builder::NonEmptyStringValueParser;
use clap::{Args, ValueEnum};
use motorscore::{Assessment, Engine, LocalTime, QuickTestProfile, Report, Severity, formats};

use super::Done;
use super::options::{Measuring, Reading, Scoring, apply};
use crate::output::{Destination, tell};
use crate::time_zone::TimeZone;
use crate::{files, html, text};

/// Check, measure and score one assessment
#[derive(Args)]
#[command(after_help = "\
Examples:
  motorscore score examples/simulated-assessment
  motorscore score visit-3 --patient p017 --format json --output p017-3.json
  motorscore score phyphox.csv --observation rest_tremor_left_hand")]
pub(crate) struct Score {
    #[command(flatten)]
    job: Job,
    #[command(flatten)]
    scoring: Scoring,

    /// Score only this quick test's observations, and estimate the total from them
    #[arg(long, value_name = "FILE")]
    profile: Option<PathBuf>,
}

impl Score {
    pub(crate) fn run(self) -> Result<Done> {
        let engine = self.scoring.engine(&self.job.measuring)?;
        let assessment = self.job.read()?;
        let report = match &self.profile {
            Some(path) => {
                self.job.destination.spare_files([path])?;
                let profile = files::parse(path, |bytes| QuickTestProfile::from_json(bytes))?;
                engine.assess_quick(&assessment, &profile)?
            }
            None => engine.assess(&assessment)?,
        };
        for finding in report.quick_test().iter().flat_map(|quick| &quick.findings) {
            tell(format_args!("warning: {}: {finding}", finding.code()));
        }
        for take in report
            .observations()
            .iter()
            .filter(|take| take.is_rejected())
        {
            let name = take
                .source()
                .map_or(take.observation().id(), |source| &source.name);
            for finding in take
                .findings()
                .iter()
                .filter(|finding| finding.severity() == Severity::Rejection)
            {
                tell(format_args!(
                    "rejected: {name}: {}: {finding}",
                    finding.code()
                ));
            }
        }
        self.job.write(&assessment, &report, text::scores)
    }
}

/// Measure recordings without any check or score, for research
#[derive(Args)]
#[command(after_help = "\
Example:
  motorscore measure hand.csv --observation postural_tremor_right_hand --format json")]
pub(crate) struct Measure {
    #[command(flatten)]
    job: Job,
}

impl Measure {
    pub(crate) fn run(self) -> Result<Done> {
        let engine = Engine::new(self.job.measuring.settings())?;
        let assessment = self.job.read()?;
        for take in assessment.takes() {
            let name = take
                .source()
                .map_or(take.observation().id(), |source| &source.name);
            for finding in take.recording().findings() {
                tell(format_args!(
                    "warning: {name}: {}: {finding}",
                    finding.code()
                ));
            }
        }
        self.job
            .write(&assessment, &engine.measure(&assessment), text::measures)
    }
}

/// What the two commands share.
#[derive(Args)]
struct Job {
    /// The assessment's folder or files
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// The patient's pseudonym, for the report
    #[arg(long, value_name = "ID", value_parser = NonEmptyStringValueParser::new())]
    patient: Option<String>,

    /// When the assessment began, on the patient's clock [default: the earliest time in the files' names]
    #[arg(long, value_name = "2016-10-14T10:36:02")]
    started_at: Option<LocalTime>,

    /// The form of the report
    #[arg(long, value_enum, default_value_t = Format::Text, ignore_case = true)]
    format: Format,

    /// The patient's time zone, such as Europe/London or +01:00. Without it, FHIR has dates alone
    #[arg(long, value_name = "ZONE", allow_hyphen_values = true)]
    time_zone: Option<TimeZone>,

    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    measuring: Measuring,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Text,
    Json,
    Html,
    Csv,
    Fhir,
}

impl Job {
    fn read(&self) -> Result<Assessment> {
        let (assessment, passed_over) =
            files::read_assessment(&self.paths, self.reading.options())?;
        for file in passed_over {
            tell(format_args!(
                "note: passed over {}: {}",
                file.name, file.reason
            ));
        }
        for file in assessment.unreadable() {
            tell(format_args!("unreadable: {}: {}", file.name, file.cause));
        }
        if assessment.takes().is_empty() {
            let paths: Vec<_> = self
                .paths
                .iter()
                .map(|path| path.display().to_string())
                .collect();
            bail!("no recording could be read from {}", paths.join(", "));
        }
        if let (Some(stored), Some(given)) = (assessment.patient_id(), &self.patient)
            && stored != given
        {
            bail!("the assessment belongs to the patient {stored:?}, but --patient says {given:?}");
        }
        self.destination.spare(&self.paths, &assessment)?;
        let assessment = apply(
            assessment,
            self.patient.clone(),
            Assessment::with_patient_id,
        );
        Ok(apply(
            assessment,
            self.started_at,
            Assessment::with_started_at,
        ))
    }

    fn write(
        &self,
        assessment: &Assessment,
        report: &Report,
        as_text: fn(&Report) -> String,
    ) -> Result<Done> {
        if self.time_zone.is_some() && !matches!(self.format, Format::Fhir) {
            tell(format_args!(
                "note: --time-zone counts only with --format fhir"
            ));
        }
        self.destination.write(match self.format {
            Format::Text => as_text(report),
            Format::Json => report.to_json(),
            Format::Html => html::assessment(assessment, report)?,
            Format::Csv => formats::write_csv(report),
            Format::Fhir => {
                let offset = self.time_zone.as_ref().and_then(|zone| zone.offset(report));
                formats::write_fhir(report, offset)
            }
        })?;
        Ok(Done::of(report))
    }
}
