//! What the checks found in a recording, and what to do about it.

use std::fmt;
use std::str::FromStr;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::error::Error;
use crate::protocol::parse_id;
use crate::time::Span;

/// Something that a check found in a recording.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Finding {
    /// The stable code.
    code: FindingCode,
    /// What it means for the result.
    severity: Severity,
    /// What was found and what to do differently, in English. The wording may change.
    message: String,
    /// The seconds at fault. Empty if the finding concerns the whole recording.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    spans: Vec<Span>,
}

impl Finding {
    /// The stable code. Branch on this, and look translations up by it.
    pub fn code(&self) -> FindingCode {
        self.code
    }

    /// What it means for the result.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// What was found and what to do differently, in English. The wording may change.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The seconds at fault. Empty if the finding concerns the whole recording.
    pub fn spans(&self) -> &[Span] {
        &self.spans
    }

    /// A finding whose message is the sentence `found`, followed by the code's advice.
    pub(crate) fn new(code: FindingCode, severity: Severity, found: impl fmt::Display) -> Self {
        Self {
            code,
            severity,
            message: format!("{found} {}", code.advice()),
            spans: Vec::new(),
        }
    }

    pub(crate) fn note(code: FindingCode, found: impl fmt::Display) -> Self {
        Self::new(code, Severity::Note, found)
    }

    pub(crate) fn warning(code: FindingCode, found: impl fmt::Display) -> Self {
        Self::new(code, Severity::Warning, found)
    }

    pub(crate) fn rejection(code: FindingCode, found: impl fmt::Display) -> Self {
        Self::new(code, Severity::Rejection, found)
    }

    /// With one more sentence after the advice.
    pub(crate) fn ending_with(self, sentence: &str) -> Self {
        Self {
            message: format!("{} {sentence}", self.message),
            ..self
        }
    }

    pub(crate) fn during(self, spans: Vec<Span>) -> Self {
        Self { spans, ..self }
    }

    pub(crate) fn rejects(&self) -> bool {
        self.severity == Severity::Rejection
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

/// What a finding means for the result, from mildest to gravest.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, JsonSchema,
)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Severity {
    /// The result stands.
    Note,
    /// The result stands, but is less sure. Show the finding beside it.
    Warning,
    /// There is no result, and the test must be repeated.
    Rejection,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Note => "note",
            Self::Warning => "warning",
            Self::Rejection => "rejection",
        })
    }
}

/// Declares each code once, with its ID and its advice.
macro_rules! finding_codes {
    ($($(#[$doc:meta])+ $name:ident = $id:literal, $advice:literal;)+) => {
        /// The kind of a [`Finding`]. A code keeps its ID and its meaning in every later version.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, JsonSchema)]
        #[non_exhaustive]
        pub enum FindingCode {
            $($(#[$doc])+ #[serde(rename = $id)] $name,)+
        }

        impl FindingCode {
            /// Every code.
            pub const ALL: &[Self] = &[$(Self::$name),+];

            /// The stable ID, such as `too_short`.
            pub const fn id(self) -> &'static str {
                match self {
                    $(Self::$name => $id,)+
                }
            }

            /// What the patient should do differently, in English.
            pub const fn advice(self) -> &'static str {
                match self {
                    $(Self::$name => $advice,)+
                }
            }
        }
    };
}

finding_codes! {
    /// Too little was recorded to measure.
    TooShort = "too_short",
        "Repeat the test, and keep going until the app says that it is over.";
    /// The recording is shorter than the protocol's minute.
    ShorterThanProtocol = "shorter_than_protocol",
        "A short test can understate symptoms: keep going for the full minute.";
    /// The sensor was read too seldom to follow a tremor.
    SampleRateTooLow = "sample_rate_too_low",
        "Turn off battery saving, close other apps, and repeat the test.";
    /// Stretches of the recording have no samples.
    Gaps = "gaps",
        "Keep the screen on and the app in front for the whole test.";
    /// The sensor's values stopped changing.
    DeadSensor = "dead_sensor",
        "Restart the phone before the next test. If it happens again, use another phone.";
    /// The movement went beyond the sensor's range.
    SaturatedSensor = "saturated_sensor",
        "Move as you normally would, and avoid knocking the phone. If it happens again, use another phone.";
    /// The acceleration is not in the unit that it claims.
    WrongUnits = "wrong_units",
        "This is a fault of the app or the file, not yours: tell the app's support before you repeat the test.";
    /// The phone took gravity out of the acceleration.
    GravityRemoved = "gravity_removed",
        "There is nothing that you need to change.";
    /// Some timestamps repeated or were out of order, and were sorted.
    TimestampsRepaired = "timestamps_repaired",
        "There is nothing that you need to change.";
    /// The clock jumped back, so the samples' order is unknown.
    ClockReset = "clock_reset",
        "Repeat the test in one go, without pausing the app.";
    /// The file's last line was cut off, and was dropped.
    TruncatedFile = "truncated_file",
        "Let the app finish saving before you close it.";
    /// Part of the file doesn't belong to the recording or can't be used, and was left out.
    DataLeftOut = "data_left_out",
        "The rest is measured as usual.";
    /// The file states no unit, and only one fits its values.
    UnitInferred = "unit_inferred",
        "There is nothing that you need to change.";
    /// The recording is from another sitting, by its time or by the number in its file's name.
    OtherAssessment = "other_assessment",
        "Make sure that it is this patient's, from this sitting.";
    /// Some touches lack their start or their end.
    UnpairedTouches = "unpaired_touches",
        "Tap with one finger, and keep the others off the screen.";
    /// There are too few taps to measure.
    TooFewTaps = "too_few_taps",
        "Repeat the test, and keep tapping until the app says that it is over.";
    /// Many taps were far from the target.
    TapsOffTarget = "taps_off_target",
        "Lay the phone on a table, and aim each tap at the target.";
    /// The taps fit the other tapping test.
    WrongTappingPattern = "wrong_tapping_pattern",
        "With one target, tap only that one. With two, tap each in turn.";
    /// The phone was motionless in a test of movement.
    NoMovement = "no_movement",
        "Keep the phone on the limb that is tested, and move from the start to the end. If you can't, tell your care team.";
    /// Nothing was repeated in a rhythmic test.
    NoRhythm = "no_rhythm",
        "Make the same movement over and over, as fast and as large as you can.";
    /// The patient walked during a seated test.
    Walking = "walking",
        "Sit down, and stay seated until the test is over.";
    /// The movement stopped well before the end of the test.
    Abandoned = "abandoned",
        "Keep going until the app says that the test is over, even if the movement gets slow or small.";
    /// A knock or another movement broke into the test.
    Disturbed = "disturbed",
        "Settle into position before you start, and do nothing else until the test is over.";
    /// The movement network recognised another movement than the test's.
    WrongMovement = "wrong_movement",
        "Check which test this is and where the phone belongs, and repeat it.";
    /// The movement is more like that of a similar test, from which it can't be told for sure.
    SimilarTest = "similar_test",
        "Check that you did the test that the app showed, and repeat it if you didn't.";
    /// The same data was handed in twice.
    DuplicateRecording = "duplicate_recording",
        "Record this test afresh.";
    /// A quick test explains less than 80% of the variation of the patient's total.
    ProfileBelowTarget = "profile_below_target",
        "Rely on full tests, or add more of them and make the profile again.";
    /// The total hardly varied among the full tests that a quick test was chosen from.
    TotalHardlyVaries = "total_hardly_varies",
        "Add full tests from before and after a dose, and make the profile again.";
    /// A quick test's score lies outside the range that its profile saw.
    OutsideProfileRange = "outside_profile_range",
        "The estimate is less sure: take a full test.";
    /// An observation of a quick test is missing or was rejected.
    QuickTestIncomplete = "quick_test_incomplete",
        "Record that test again.";
    /// None of the measures that the score rests on could be taken.
    NothingToScore = "nothing_to_score",
        "Repeat the test, and keep going without a break until the app says that it is over.";
    /// Nobody walks in a recording of the walk.
    NoWalking = "no_walking",
        "Put the phone at your belt or in a trouser pocket, walk five metres, turn, and walk back. If you couldn't get going, don't try again: tell your care team.";
    /// The gyroscope shows no turn between two straight parts of the walk.
    NoTurn = "no_turn",
        "Turn about at the far end, and walk back to where you started.";
    /// The recording lacks what a turn is timed by: a working gyroscope, and gravity.
    TurnNotTimed = "turn_not_timed",
        "There is nothing that you need to change.";
    /// The walk is all turns and freezes.
    NoStraightStride = "no_straight_stride",
        "If it is safe, walk along a straight and clear line next time.";
    /// Stride length and speed lack the walk's distance or the patient's height.
    StrideLengthUnknown = "stride_length_unknown",
        "Enter the length of the walk, or your height, in the app.";
    /// The steps don't fit the distance that is set.
    WalkDistanceDoubtful = "walk_distance_doubtful",
        "Check the length of the walk, one way, and walk it out and back once.";
    /// The phone moved with one thigh, as in a trouser pocket.
    PhoneSwungWithLeg = "phone_swung_with_leg",
        "For every measure, wear the phone at the middle of your belt.";
    /// The walk has too few steps for a reliable step time variability.
    TooFewSteps = "too_few_steps",
        "There is nothing that you need to change.";
    /// Touches that bounced or were recorded twice were joined to their taps.
    TapsRepaired = "taps_repaired",
        "There is nothing that you need to change.";
    /// The taps come faster than a finger can tap.
    TappingTooFast = "tapping_too_fast",
        "Tap with one finger only, and lift it clear of the screen each time.";
    /// The recording doesn't say when the test ended, so tapping that stopped early can't be seen.
    TestEndUnknown = "test_end_unknown",
        "If you stopped tapping before the test was over, tell your care team.";
    /// The targets are not laid out as the protocol's, so the score's scale may not apply.
    OtherTappingTest = "other_tapping_test",
        "Compare the result only with others from the same app.";
    /// The gyroscope is stuck, missed part of the test or is not in rad/s, and was not used.
    FaultyGyroscope = "faulty_gyroscope",
        "This is a fault of the phone or the app, not yours: tell the app's support.";
    /// A measure has a value that no person can produce.
    ImpossibleMeasure = "impossible_measure",
        "If it happens again, tell the app's support.";
    /// The score lacks measures that carry much of its model's weight.
    PartialScore = "partial_score",
        "The score is less sure than usual.";
    /// The phone lay on something firm, in a test in which a limb should carry it.
    PhoneNotHeld = "phone_not_held",
        "Keep the phone on the limb that is tested, not on a table, and repeat the test if it wasn't.";
    /// A limb that should keep still moved slowly throughout, as in dyskinesia.
    RestlessLimb = "restless_limb",
        "If you couldn't keep it still, tell your care team.";
    /// A walk with freezes lacks a measure, or has a doubtful one.
    WalkBrokenByFreezes = "walk_broken_by_freezes",
        "Don't repeat the walk for this. If your feet felt stuck, tell your care team.";
}

impl FromStr for FindingCode {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        parse_id("finding code", text, Self::ALL, Self::id)
    }
}

impl fmt::Display for FindingCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.id())
    }
}
