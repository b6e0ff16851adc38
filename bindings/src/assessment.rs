//! The recordings of one sitting.

use std::sync::Arc;

use motorscore::formats::AssessmentReader;

use crate::error::Result;
use crate::observation::ObservationId;
use crate::questionnaire::Questionnaire;
use crate::recording::{ReadOptions, Recording};

/// The recordings of one sitting. Observations may be missing, and of retakes the last accepted one
/// counts.
#[derive(uniffi::Object)]
pub(crate) struct Assessment(pub(crate) motorscore::Assessment);

#[uniffi::export]
impl Assessment {
    /// From takes, in the order in which they were made.
    #[uniffi::constructor]
    fn new(takes: Vec<Take>) -> Result<Self> {
        let mut assessment = motorscore::Assessment::new();
        for given in takes {
            let take = motorscore::Take::new(given.observation.into(), given.recording.0.clone())?;
            assessment.add(match given.started_at {
                Some(started_at) => take.with_started_at(started_at.parse()?),
                None => take,
            });
        }
        Ok(Self(assessment))
    }

    /// From all the files of a folder, as the command line reads one. Unrelated files are passed
    /// over, and the report lists those that can't be read.
    #[uniffi::constructor(default(options = None))]
    fn from_files(mut files: Vec<InputFile>, options: Option<ReadOptions>) -> Result<Self> {
        let mut reader = AssessmentReader::new(options.unwrap_or_default().try_into()?);
        files.sort_by(|a, b| a.name.cmp(&b.name));
        for file in files {
            reader.offer_file(&file.name, || Ok::<_, String>(file.content));
        }
        Ok(Self(reader.finish().0))
    }

    /// Reads a stored assessment.
    #[uniffi::constructor]
    fn from_json(json: &str) -> Result<Self> {
        Ok(Self(motorscore::Assessment::from_json(json)?))
    }

    /// A copy that names the patient. Use a pseudonym: it is copied into the report.
    fn with_patient_id(&self, patient_id: String) -> Self {
        Self(self.0.clone().with_patient_id(patient_id))
    }

    /// A copy that says when the sitting began on the patient's clock, as `2016-10-14T10:36:02`.
    fn with_started_at(&self, started_at: &str) -> Result<Self> {
        Ok(Self(self.0.clone().with_started_at(started_at.parse()?)))
    }

    /// A copy with the patient's answers.
    fn with_questionnaire(&self, questionnaire: Questionnaire) -> Result<Self> {
        Ok(Self(
            self.0.clone().with_questionnaire(questionnaire.try_into()?),
        ))
    }

    /// The assessment with all its samples, for storing.
    fn to_json(&self) -> String {
        self.0.to_json()
    }
}

/// One attempt at an observation.
#[derive(uniffi::Record)]
pub(crate) struct Take {
    observation: ObservationId,
    recording: Arc<Recording>,
    /// When it was recorded on the patient's clock, as `2016-10-14T10:36:02`.
    #[uniffi(default = None)]
    started_at: Option<String>,
}

/// A file of an assessment.
#[derive(uniffi::Record)]
pub(crate) struct InputFile {
    /// Its name without the folder, which says what was recorded.
    name: String,
    content: Vec<u8>,
}
