use std::collections::BTreeMap;
use std::f64::consts::TAU;
use std::fmt::Write;

use motorscore::formats::ReadOptions;
use motorscore::research::state::{self, Diary, Person, Wrist, WristFeatures};
use motorscore::research::{Key, Table};
use motorscore_verification::check::{at_most, close, relative};
use motorscore_verification::data;

use super::{assert_refused, python};

/// A 5 Hz tremor of 0.8 m/s² along gravity.
fn tremor(time_s: f64) -> [f64; 3] {
    [0.0, 0.0, 9.81 + 0.8 * (TAU * 5.0 * time_s).sin()]
}

/// Gravity going round the wrist at 2 rad/s.
fn turning(time_s: f64) -> [f64; 3] {
    [
        9.81 * (2.0 * time_s).sin(),
        0.0,
        9.81 * (2.0 * time_s).cos(),
    ]
}

fn record(
    times_s: impl Iterator<Item = f64>,
    signal: fn(f64) -> [f64; 3],
    start: Option<&str>,
) -> WristFeatures {
    let mut wrist = Wrist::new(start.map(|start| start.parse().unwrap()));
    times_s.for_each(|time_s| wrist.push(time_s, signal(time_s)).unwrap());
    wrist.finish().unwrap()
}

fn times_s(rate_hz: u32, duration_s: u32) -> impl Iterator<Item = f64> {
    (0..rate_hz * duration_s).map(move |n| f64::from(n) / f64::from(rate_hz))
}

fn table(left: &WristFeatures, right: &WristFeatures) -> Table {
    state::features(&Person::new("P01"), left, right).unwrap()
}

fn keys(table: &Table, key: Key) -> Vec<&str> {
    table
        .rows()
        .iter()
        .map(|row| row.keys.get(key).unwrap_or("-"))
        .collect()
}

// verifies: REQ-RESEARCH-09
#[test]
fn a_minute_of_known_movement_gives_its_91_features_at_any_rate() {
    for rate_hz in [50, 100, 400] {
        let [left, right] =
            [tremor, turning].map(|signal| record(times_s(rate_hz, 60), signal, None));
        let table = table(&left, &right);
        let features = &table.rows()[0].features;
        let value = |name: &str| features.get(name).unwrap().unwrap();
        assert_eq!(features.iter().count(), 91);
        assert_eq!(features.get("tremor_dominant"), Ok(None));

        relative("energy", value("left_energy_m2_s4"), 0.32, 0.01);
        relative(
            "power at 4.5-5.2 Hz",
            10_f64.powf(value("left_band_6_log10_m2_s4")),
            0.32,
            0.01,
        );
        at_most(
            "log power at 1-1.7 Hz",
            value("left_band_1_log10_m2_s4"),
            -4.0,
        );
        relative(
            "ninth decile",
            value("left_magnitude_p90_m_s2"),
            0.8 * (0.2 * TAU).sin(),
            0.05,
        );
        relative(
            "the same of jerk",
            value("left_jerk_p90_m_s3"),
            4.0 * TAU * (0.2 * TAU).sin(),
            0.05,
        );
        close("rate of turning", value("right_turn_p50_rad_s"), 2.0, 0.001);
        close(
            "still time of the hand that doesn't turn",
            value("left_still_s"),
            60.0,
            0.0,
        );
        close("and of the one that does", value("right_still_s"), 0.0, 0.0);
    }
}

// verifies: REQ-RESEARCH-09
#[test]
#[ignore = "needs data, python"]
fn the_features_of_a_real_wrist_match_numpy() {
    let file = "everyday/wrist-12min.csv";
    let wrist = Wrist::read(&mut &data::read(file)[..], None, &ReadOptions::default()).unwrap();
    let table = table(&wrist, &wrist);
    let numpy: Vec<BTreeMap<String, f64>> =
        serde_json::from_slice(&python("wrist_features", data::path(file))).unwrap();
    assert_eq!(
        (table.rows().len(), numpy.len(), numpy[0].len()),
        (12, 12, 45)
    );

    let mut worst: f64 = 0.0;
    for (row, expected) in table.rows().iter().zip(numpy) {
        for (name, expected) in expected {
            for wrist in ["left", "right"] {
                let ours = row
                    .features
                    .get(&format!("{wrist}_{name}"))
                    .unwrap()
                    .unwrap();
                worst = worst.max((ours - expected).abs() / expected.abs().max(1e-3));
            }
        }
    }
    // Six digits are reported.
    at_most("largest relative difference", worst, 1e-5);
}

// verifies: REQ-RESEARCH-10
#[test]
fn a_stream_may_outlast_the_hour_and_pause_for_days() {
    let days_later = times_s(25, 120).map(|time_s| time_s + 6.0 * 86_400.0);
    let wrist = record(times_s(25, 62 * 60).chain(days_later), tremor, None);
    assert_eq!(
        keys(&table(&wrist, &wrist), Key::Minute)[60..],
        ["60", "61", "8640", "8641"]
    );
}

// verifies: REQ-RESEARCH-08
#[test]
fn a_minute_with_a_gap_or_one_wrist_is_left_out() {
    let left = record(
        times_s(50, 250).filter(|time_s| !(70.0..75.0).contains(time_s)),
        tremor,
        None,
    );
    let dead_at_first = |time_s| {
        if time_s < 60.0 {
            [0.0; 3]
        } else {
            tremor(time_s)
        }
    };
    let right = record(times_s(50, 250), dead_at_first, None);
    assert_eq!((left.used(), left.left_out()), (3, 2));
    assert_eq!(keys(&table(&left, &right), Key::Minute), ["2", "3"]);
}

fn csv(header: &str, line: impl Fn(f64, [f64; 3]) -> String) -> String {
    times_s(25, 121).fold(header.into(), |mut text, time_s| {
        writeln!(text, "{}", line(time_s, tremor(time_s))).unwrap();
        text
    })
}

// verifies: REQ-RESEARCH-10
#[test]
fn a_wrists_file_is_read_in_its_own_units_and_clock() {
    let read = |text: String| {
        let wrist = Wrist::read(&mut text.as_bytes(), None, &ReadOptions::default()).unwrap();
        table(&wrist, &wrist)
    };
    let si = read(csv("time (s),x,y,z\n", |t, [x, y, z]| {
        format!("{t},{x},{y},{z}")
    }));
    let european = read(csv("\u{feff}Wrist 1\nTime (ms);z;y;x\n", |t, [x, y, z]| {
        format!("{};{z};{y};{x}\r", (1e3 * t).round()).replace('.', ",")
    }));
    let dated = read(csv("", |t, [x, y, z]| {
        format!(
            "2024-03-01 08:{:02}:{:06.3},{x},{y},{}",
            t as u32 / 60,
            t % 60.0,
            z / 9.80665
        )
    }));
    assert_eq!(european, si);
    assert_eq!(
        keys(&dated, Key::Time),
        ["2024-03-01T08:00:00", "2024-03-01T08:01:00"]
    );
    let energy = |table: &Table| {
        table.rows()[1]
            .features
            .get("left_energy_m2_s4")
            .unwrap()
            .unwrap()
    };
    relative("energy from a file in g", energy(&dated), energy(&si), 1e-4);
}

// verifies: REQ-RESEARCH-06
#[test]
fn a_stream_that_makes_no_sense_is_refused() {
    let read = |line: fn(f64, [f64; 3]) -> String| {
        Wrist::read(
            &mut csv("time,x,y,z\n", line).as_bytes(),
            None,
            &ReadOptions::default(),
        )
    };
    assert_refused(
        read(|t, [x, y, z]| format!("{t},{x},{y},{}", (z - 9.81) / 9.0)),
        "gravity",
    );
    assert_refused(
        read(|t, [x, y, z]| format!("{},{x},{y},{z}", 5.0 * t)),
        "20 Hz or more",
    );
    assert_refused(
        read(|t, [x, y, z]| format!("{},{x},{y},{z}", t % 90.0)),
        "line 2252: the time steps back by 90.0 s",
    );
    assert_refused(read(|t, [x, y, _]| format!("{t},{x},{y},high")), "line 2");
    let mut dated = Wrist::new("2024-03-01T08:00:00".parse().ok());
    assert_refused(dated.push(1.7e9, tremor(0.0)), "Unix times");
    // The fault lies beyond the first block of the file.
    let long =
        String::from_iter(times_s(100, 900).map(|time_s| format!("{time_s:.2},0.0,0.0,9.81\r\n")));
    let damaged = long.replace("\n800.00,", "\n8oo.00,");
    assert_refused(
        Wrist::read(&mut damaged.as_bytes(), None, &ReadOptions::default()),
        "line 80001: the time",
    );
    let unclosed = long.replace("\n800.00,0.0,0.0,9.81", "\n800.00,0.0,0.0,9.81,\"note");
    assert_refused(
        Wrist::read(&mut unclosed.as_bytes(), None, &ReadOptions::default()),
        "line 80001: a quote opens here",
    );
    let [early, late] =
        [0.0, 600.0].map(|from_s| record(times_s(25, 60).map(|t| t + from_s), tremor, None));
    assert_refused(
        state::features(&Person::new("P01"), &early, &late),
        "share no minute",
    );
}

// verifies: REQ-RESEARCH-11
#[test]
fn a_diary_entry_labels_its_hour_and_no_more() {
    let around = |minute: f64| times_s(25, 120).map(move |time_s| time_s + 60.0 * (minute - 1.0));
    let wrist = record(
        around(30.0).chain(around(90.0)),
        tremor,
        Some("2024-03-01T22:30:00"),
    );
    let mut person = Person::new("P01");
    person.diary =
        Diary::read(b"time,state\n2024-03-01 22:00,Dyskinesia\n2024-03-01 23:00,off\n").ok();
    let table = state::features(&person, &wrist, &wrist).unwrap();
    assert_eq!(keys(&table, Key::Label), ["dyskinetic", "off", "off", "-"]);

    person.diary = Diary::read(b"hour,state\n0,on\n").ok();
    assert_refused(state::features(&person, &wrist, &wrist), "covers none");
    assert_refused(
        Diary::read(b"hour,state\n0,on\n1,tired\n"),
        "line 3: `tired` is not a state",
    );
    assert_refused(Diary::read(b"hour,state\n0,on\n0,off\n"), "another state");
}
