//! The patient's answers on their way in, and their scores on the way out.

use motorscore::questionnaire::{self, MedicationEntry, Pdq8, Pdq39, TimeSinceDose};

use crate::error::{MotorscoreError, Result};
use crate::mirror::mirror;

/// The answers of one sitting. Every part is optional.
#[derive(uniffi::Record)]
pub(crate) struct Questionnaire {
    /// When each medicine was last taken.
    #[uniffi(default = [])]
    medication: Vec<LastDose>,
    #[uniffi(default = None)]
    motor_state: Option<MotorState>,
    /// The 39 answers to PDQ-39 in order, each 0-4 or missing.
    #[uniffi(default = None)]
    pdq39: Option<Vec<Option<i32>>>,
    /// Whether PDQ-39's item 28 was answered with "no partner".
    #[uniffi(default = false)]
    no_partner: bool,
    /// The 8 answers to PDQ-8, if it was asked by itself.
    #[uniffi(default = None)]
    pdq8: Option<Vec<Option<i32>>>,
}

/// How long before the sitting a medicine was last taken.
#[derive(uniffi::Record)]
pub(crate) struct LastDose {
    medicine: String,
    /// At least this many hours.
    min_h: f64,
    /// At most this many, if that is known.
    max_h: Option<f64>,
}

/// Whether the patient feels the medication working.
#[derive(uniffi::Enum)]
pub(crate) enum MotorState {
    On,
    OnWithDyskinesia,
    Off,
}

impl TryFrom<Questionnaire> for questionnaire::Questionnaire {
    type Error = MotorscoreError;

    fn try_from(given: Questionnaire) -> Result<Self> {
        let mut answers = Self::default();
        for dose in given.medication {
            let time = TimeSinceDose::new(dose.min_h, dose.max_h)?;
            answers
                .medication
                .push(MedicationEntry::new(dose.medicine, time));
        }
        let state = given.motor_state.map(|state| match state {
            MotorState::On => questionnaire::MotorState::On,
            MotorState::OnWithDyskinesia => questionnaire::MotorState::OnWithDyskinesia,
            MotorState::Off => questionnaire::MotorState::Off,
        });
        answers.wellbeing.extend(state.map(Into::into));
        answers.pdq39 = given
            .pdq39
            .map(|given| narrowed(&given, Pdq39::new))
            .transpose()?;
        if given.no_partner {
            answers.pdq39 = answers.pdq39.map(Pdq39::without_partner).transpose()?;
        }
        answers.pdq8 = given
            .pdq8
            .map(|given| narrowed(&given, Pdq8::new))
            .transpose()?;
        Ok(answers)
    }
}

/// Hands `new` the answers as the bytes that it takes.
fn narrowed<T>(
    answers: &[Option<i32>],
    new: fn(&[Option<u8>]) -> Result<T, motorscore::Error>,
) -> Result<T> {
    let narrow = |answer: i32| {
        let refusal =
            |_| MotorscoreError::InvalidInput(format!("an answer is {answer}, not 0 to 4"));
        u8::try_from(answer).map_err(refusal)
    };
    let answers = answers.iter().map(|answer| answer.map(narrow).transpose());
    Ok(new(&answers.collect::<Result<Vec<_>>>()?)?)
}

mirror! {
    /// The questionnaire's scores, each 0-100. The report's JSON also has the other answers.
    struct QuestionnaireScores of questionnaire::QuestionnaireSummary {
        pdq39: Option<Pdq39Scores>,
        pdq8_index: Option<f64>,
    }

    /// PDQ-39's dimensions and their mean. A missing answer leaves its dimension and the index unknown.
    struct Pdq39Scores of questionnaire::Pdq39Scores {
        mobility: Option<f64>,
        daily_living: Option<f64>,
        emotional_wellbeing: Option<f64>,
        stigma: Option<f64>,
        social_support: Option<f64>,
        cognition: Option<f64>,
        communication: Option<f64>,
        bodily_discomfort: Option<f64>,
        index: Option<f64>,
    }
}
