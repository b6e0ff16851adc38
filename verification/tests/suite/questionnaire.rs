//! PDQ arithmetic, and the app's medication and well-being entries.

use motorscore::formats::{AssessmentReader, ReadOptions};
use motorscore::questionnaire::{
    MotorState, NoPartnerRule, Pdq8, Pdq39, Questionnaire, QuestionnaireSummary, TimeSinceDose,
};
use motorscore::{Assessment, Engine, Report, Settings};
use motorscore_verification::check::close;
use motorscore_verification::data;

/// Item n is answered with n modulo 5.
fn answers() -> Vec<Option<u8>> {
    (1..=39).map(|item| Some(item % 5)).collect()
}

fn read(files: &[(&str, &[u8])]) -> Assessment {
    let mut reader = AssessmentReader::new(ReadOptions::default());
    for (name, bytes) in files {
        reader.offer_file(name, || Ok::<_, String>(bytes.to_vec()));
    }
    reader.finish().0
}

fn summary(files: &[(&str, &[u8])]) -> QuestionnaireSummary {
    read(files).questionnaire().unwrap().summary()
}

// verifies: REQ-QUEST-01
#[test]
fn pdq_scores_match_a_worked_example() {
    let pdq = Pdq39::new(&answers()).unwrap();
    let scores = pdq.scores();
    let cases = [
        ("mobility", scores.mobility, 20.0 / 40.0),
        ("daily living", scores.daily_living, 11.0 / 24.0),
        (
            "emotional well-being",
            scores.emotional_wellbeing,
            12.0 / 24.0,
        ),
        ("stigma", scores.stigma, 8.0 / 16.0),
        ("social support", scores.social_support, 9.0 / 12.0),
        ("cognition", scores.cognition, 6.0 / 16.0),
        ("communication", scores.communication, 5.0 / 12.0),
        ("bodily discomfort", scores.bodily_discomfort, 9.0 / 12.0),
        ("PDQ-39 index", scores.index, 4.25 / 8.0),
        ("PDQ-8 index", pdq.short_form().index(), 11.0 / 32.0),
    ];
    for (name, observed, share) in cases {
        close(name, observed.unwrap(), 100.0 * share, 1e-4);
    }
}

// verifies: REQ-QUEST-02
#[test]
fn a_missing_answer_is_unknown_but_no_partner_is_not_missing() {
    let mut answers = answers();
    answers[27] = None;
    let pdq = Pdq39::new(&answers).unwrap();
    let missing = pdq.scores();
    assert_eq!((missing.social_support, missing.index), (None, None));
    assert_eq!(
        (missing.mobility, missing.no_partner_rule),
        (Some(50.0), None)
    );

    let alone = pdq.without_partner().unwrap().scores();
    assert_eq!(
        (alone.social_support, alone.index),
        (Some(75.0), Some(53.125))
    );
    assert_eq!(alone.no_partner_rule, Some(NoPartnerRule::ItemLeftOut));

    answers[6] = None;
    assert_eq!(Pdq39::new(&answers).unwrap().short_form().index(), None);
}

// verifies: REQ-QUEST-03
#[test]
fn impossible_answers_are_refused_also_from_json() {
    assert!(Pdq39::new(&answers()[1..]).is_err());
    assert!(Pdq8::new(&[Some(5); 8]).is_err());
    assert!(Pdq39::new(&answers()).unwrap().without_partner().is_err());
    for (min_h, max_h) in [
        (-1.0, None),
        (2.0, Some(1.0)),
        (f64::NAN, None),
        (0.0, Some(1e9)),
    ] {
        assert!(TimeSinceDose::new(min_h, max_h).is_err());
    }
    for json in [
        r#"{"pdq8": [0, 1, 2, 3, 4, 5, 0, 0]}"#,
        r#"{"pdq39": {"answers": [1]}}"#,
        r#"{"medication": [{"time_since_dose": {"min_h": -1}}]}"#,
        r#"{"pdq_8": [0, 0, 0, 0, 0, 0, 0, 0]}"#,
    ] {
        assert!(
            serde_json::from_str::<Questionnaire>(json).is_err(),
            "{json}"
        );
    }
}

// verifies: REQ-QUEST-04, REQ-QUEST-05
#[test]
fn the_most_recent_medicine_gives_the_time_since_the_dose() {
    let name = "MEDICATION ENTRY - 2024-03-05 09-30-00.csv";
    let both = summary(&[(
        name,
        b"Last taken:| A?|More than 6 hours ago| B?|1-2 hours ago|",
    )]);
    assert_eq!(
        both.time_since_dose,
        TimeSinceDose::new(1.0, Some(2.0)).ok()
    );
    assert_eq!(both.answered_at, "2024-03-05T09:30:00".parse().ok());

    let unsure = summary(&[(name, b"Last taken:| A?|More than 6 hours ago| B?|Not sure|")]);
    assert_eq!(unsure.time_since_dose, None);
    assert_eq!(unsure.medication[1].answer.as_deref(), Some("Not sure"));

    let corrected = summary(&[
        (
            "MEDICATION_ENTRY_2024-03-05_09-31-00.csv",
            b"A?|3-4 hours ago|",
        ),
        (name, b"A?|1-2 hours ago|"),
    ]);
    assert_eq!(
        corrected.time_since_dose,
        TimeSinceDose::new(3.0, Some(4.0)).ok()
    );
}

// verifies: REQ-QUEST-05
#[test]
fn a_damaged_entry_is_listed_as_unreadable() {
    for bytes in [
        &b""[..],
        b"Last taken:| A?|",
        b"A?||B?|1 hour ago|",
        b"1,2,3",
    ] {
        let assessment = read(&[("MEDICATION_ENTRY.csv", bytes)]);
        assert_eq!(
            (assessment.unreadable().len(), assessment.questionnaire()),
            (1, None)
        );
    }
}

// verifies: REQ-QUEST-04
#[test]
fn answers_survive_storage_and_reach_the_report() {
    let mut questionnaire = read(&[("WELLBEING_ENTRY.csv", b"Today?|On|")])
        .questionnaire()
        .cloned()
        .unwrap();
    questionnaire.pdq39 = Pdq39::new(&answers()).ok();
    let stored = Assessment::new()
        .with_questionnaire(questionnaire)
        .to_json();
    let engine = Engine::new(Settings::default()).unwrap();
    let report = engine
        .assess(&Assessment::from_json(stored).unwrap())
        .unwrap();
    let report = Report::from_json(report.to_json()).unwrap();
    let summary = report.questionnaire().unwrap();
    assert_eq!(
        (summary.motor_state, summary.time_since_dose),
        (Some(MotorState::On), None)
    );
    assert_eq!(summary.pdq8_index, Some(34.375));
}

// verifies: REQ-QUEST-05
#[test]
#[ignore = "needs data"]
fn the_real_entries_say_off_and_over_six_hours() {
    let names = [
        "MEDICATION_ENTRY_-_2016-10-14_11-00-13",
        "WELLBEING_ENTRY_-_2016-10-14_11-00-36",
    ]
    .map(|start| format!("{start}_-_f73512ccfc_-_2458.csv"));
    let [medication, wellbeing] = names
        .each_ref()
        .map(|name| data::read(&format!("cloudupdrs/2458/{name}")));
    let summary = summary(&[(&names[0], &medication), (&names[1], &wellbeing)]);
    assert_eq!(summary.time_since_dose, TimeSinceDose::new(6.0, None).ok());
    assert_eq!(summary.motor_state, Some(MotorState::Off));
}
