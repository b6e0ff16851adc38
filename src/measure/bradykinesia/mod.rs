//! Bradykinesia in pronation-supination and leg agility: the spectrum, and then each cycle.

mod amplitude;
mod cycles;
mod gyroscope;
mod rhythm;

use std::ops::Range;
use std::sync::LazyLock;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use self::cycles::{Cycle, HALT_S};
use self::gyroscope::Gyroscope;
use self::rhythm::{MOVEMENT_HZ, Rhythm};
use super::{Motion, ReferenceMeasures, decrement, reference};
use crate::number::{reported, round_to_decimals};
use crate::recording::Gravity;
use crate::signal::{self, Analyser, RATE_HZ, Spectrum};
use crate::statistics::{mean, median, slope};
use crate::time::Span;
use crate::vector::Vector;

/// Printy's windows of 4 s, half overlapping.
const WINDOW: usize = 400;

/// The padding places a peak as slow as 0.5 Hz.
static ANALYSER: LazyLock<Analyser> = LazyLock::new(|| Analyser::new(WINDOW, 1024));

/// The posture changes more slowly than the slowest repeated movement.
const POSTURE_HZ: f64 = 0.25;

/// Fewer cycles than this are not a repeated movement.
const FEWEST_CYCLES: usize = 3;

/// A window's fundamental lies within this factor of the rhythm at its middle.
const FUNDAMENTAL_FACTOR: f64 = 1.35;

/// The measures of a pronation-supination or leg agility test.
///
/// Those of the cycles are unknown if the recording holds no repeated movement. A decrement compares
/// the last third of the cycles with the first: 0.25 is a quarter less.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct BradykinesiaMeasures {
    /// The fundamental frequency at which the movement has most power.
    pub frequency_hz: Option<f64>,
    /// The mean power of the acceleration up to 4 Hz, after a second-order 4 Hz low-pass.
    pub band_power_m2_s4: Option<f64>,
    /// The share of all power within 0.25 Hz of `frequency_hz`.
    pub normalised_peak_power: Option<f64>,
    /// The trend of the cycles' frequency. Negative if the movement slows.
    pub fatigue_slope_hz_s: Option<f64>,
    /// The number of whole cycles.
    pub cycle_count: Option<u32>,
    /// Cycles per second, interruptions included.
    pub cycle_rate_hz: Option<f64>,
    /// The median swing of a cycle's acceleration, peak to peak.
    pub amplitude_m_s2: Option<f64>,
    /// A leg's median lift at the phone.
    pub amplitude_cm: Option<f64>,
    /// A hand's median turn: from the gyroscope, or else roughly, from the tilt against gravity.
    pub amplitude_deg: Option<f64>,
    /// A leg's median speed over a cycle.
    pub speed_cm_s: Option<f64>,
    /// A hand's median speed over a cycle.
    pub speed_deg_s: Option<f64>,
    /// The loss of amplitude.
    pub amplitude_decrement: Option<f64>,
    /// The loss of speed.
    pub speed_decrement: Option<f64>,
    /// How much a cycle's length differs from the last one's, as a coefficient of variation. A
    /// steady slowing doesn't count, nor do interruptions.
    pub rhythm_cv: Option<f64>,
    /// Cycles that last half as long again as their neighbours, but aren't halts.
    pub hesitation_count: Option<u32>,
    /// Interruptions of 1.5 s or more.
    pub halt_count: Option<u32>,
    /// The share of the time that is lost to hesitations and halts.
    pub interrupted_share: Option<f64>,
    /// The gyroscope's RMS rate.
    pub rms_angular_velocity_rad_s: Option<f64>,
    /// The gyroscope's RMS rate across its main axis, over that about it.
    pub off_axis_ratio: Option<f64>,
    /// The parts of the recording that were measured.
    pub used: Vec<Span>,
    /// PDkit's values.
    pub reference: ReferenceMeasures,
}

/// Measures pronation-supination.
pub(super) fn hand(motion: &Motion<'_>) -> BradykinesiaMeasures {
    let movement = Movement::find(motion);
    let mut measures = movement.measures(motion);
    let (trace, cycles) = (&motion.acceleration, &movement.fluent);
    let turns_deg = match (&movement.gyroscope, motion.gravity) {
        (Some(gyroscope), _) => amplitude::turns_deg(&gyroscope.trace, gyroscope.axis, cycles),
        (None, Gravity::Included) => amplitude::tilts_deg(trace, cycles),
        (None, _) => return measures,
    };
    (measures.amplitude_deg, measures.speed_deg_s) = measures.size_cycles(&turns_deg, cycles);
    measures
}

/// Measures leg agility.
pub(super) fn leg(motion: &Motion<'_>) -> BradykinesiaMeasures {
    let movement = Movement::find(motion);
    let mut measures = movement.measures(motion);
    let lifts_cm = amplitude::lifts_cm(&motion.acceleration, &movement.fluent);
    (measures.amplitude_cm, measures.speed_cm_s) =
        measures.size_cycles(&lifts_cm, &movement.fluent);
    measures
}

impl BradykinesiaMeasures {
    /// Sets the decrements from each cycle's size, and gives the median size and speed.
    fn size_cycles(&mut self, sizes: &[f64], cycles: &[Cycle]) -> (Option<f64>, Option<f64>) {
        let there_and_back = |(size, cycle): (&f64, &Cycle)| 2.0 * size / cycle.duration_s();
        let speeds: Vec<f64> = sizes.iter().zip(cycles).map(there_and_back).collect();
        self.amplitude_decrement = decrement(sizes);
        self.speed_decrement = decrement(&speeds);
        (
            median(sizes.iter().copied()).and_then(reported),
            median(speeds).and_then(reported),
        )
    }
}

/// The repeated movement in a recording.
struct Movement {
    parts: Vec<Range<usize>>,
    rhythm: Option<Rhythm>,
    /// Empty if there are too few.
    cycles: Vec<Cycle>,
    /// The cycles that aren't interrupted.
    fluent: Vec<Cycle>,
    gyroscope: Option<Gyroscope>,
}

impl Movement {
    fn find(motion: &Motion<'_>) -> Self {
        let trace = &motion.acceleration;
        let settled = motion.settled(POSTURE_HZ);
        let rhythm = Rhythm::follow(trace);
        let find = |rhythm| {
            cycles::find(
                trace,
                rhythm,
                &motion.usable(&(0..trace.len()), 2),
                &settled,
            )
        };
        let cycles = rhythm
            .as_ref()
            .map(find)
            .filter(|cycles| cycles.len() >= FEWEST_CYCLES);
        let cycles = cycles.unwrap_or_default();
        // Waiting to begin is not part of the test. Stopping early is.
        let active = match (cycles.first(), cycles.last()) {
            (Some(first), Some(last)) => first.indices().start..settled.end.max(last.indices().end),
            _ => settled,
        };
        let parts = motion.usable(&active, 2);
        Self {
            gyroscope: Gyroscope::new(motion, &parts),
            fluent: cycles
                .iter()
                .copied()
                .filter(|cycle| cycle.delay_s.is_none())
                .collect(),
            parts,
            rhythm,
            cycles,
        }
    }

    /// All that a hand and a leg have in common.
    fn measures(&self, motion: &Motion<'_>) -> BradykinesiaMeasures {
        let trace = &motion.acceleration;
        let mut measures = BradykinesiaMeasures {
            rms_angular_velocity_rad_s: self
                .gyroscope
                .as_ref()
                .and_then(|found| reported(found.rms_rad_s)),
            off_axis_ratio: self
                .gyroscope
                .as_ref()
                .map(|found| round_to_decimals(found.off_axis_ratio, 4)),
            used: self.parts.iter().map(signal::span).collect(),
            reference: reference::measure(motion),
            ..BradykinesiaMeasures::default()
        };
        self.measure_spectrum(trace, &mut measures);
        self.measure_timing(&mut measures);
        let swings: Vec<f64> = self.fluent.iter().map(|cycle| cycle.swing(trace)).collect();
        (measures.amplitude_m_s2, _) = measures.size_cycles(&swings, &self.fluent);
        measures
    }

    fn measure_spectrum(
        &self,
        trace: &[Vector],
        measures: &mut BradykinesiaMeasures,
    ) -> Option<()> {
        let windows = self
            .parts
            .iter()
            .flat_map(|part| signal::windows(part.clone(), WINDOW, WINDOW / 2));
        let windows = Vec::from_iter(windows);
        let mut spectra = ANALYSER.spectra(windows.iter().map(|window| &trace[window.clone()]));
        let overall = Spectrum::mean(&spectra)?;
        let low_passed =
            |(hz, density): (f64, f64)| density / (1.0 + libm::pow(hz / MOVEMENT_HZ, 4.0));
        let band_density: f64 = overall.bins(0.0..=MOVEMENT_HZ).map(low_passed).sum();
        measures.band_power_m2_s4 = reported(band_density * overall.bin_hz);

        // Each window keeps only its fundamental, so that no harmonic can win.
        let rhythm = self.rhythm.as_ref().filter(|_| !self.cycles.is_empty())?;
        for (spectrum, window) in spectra.iter_mut().zip(windows) {
            let rhythm_hz = RATE_HZ / rhythm.period_at(window.start + WINDOW / 2);
            spectrum.keep(rhythm_hz / FUNDAMENTAL_FACTOR..=rhythm_hz * FUNDAMENTAL_FACTOR);
        }
        let everything = 0.0..=RATE_HZ / 2.0;
        let fundamentals = Spectrum::mean(&spectra)?;
        let (frequency_hz, _) = fundamentals
            .peaks(everything.clone())
            .max_by(|a, b| a.1.total_cmp(&b.1))?;
        measures.frequency_hz = reported(frequency_hz);
        let peak_power = overall.power(frequency_hz - 0.25..=frequency_hz + 0.25);
        measures.normalised_peak_power = reported(peak_power / overall.power(everything));
        Some(())
    }

    fn measure_timing(&self, measures: &mut BradykinesiaMeasures) -> Option<()> {
        let last = self.cycles.last()?;
        let mut delays_s: Vec<f64> = self
            .cycles
            .iter()
            .filter_map(|cycle| cycle.delay_s)
            .collect();
        let mut time_s: f64 = self.cycles.iter().map(Cycle::duration_s).sum();
        // Up to a cycle and a half at the end is lost to counting whole cycles. More is a halt.
        let after_last =
            |part: &Range<usize>| part.end.saturating_sub(part.start.max(last.indices().end));
        let idle_s =
            signal::seconds(self.parts.iter().map(after_last).sum()) - 1.5 * last.duration_s();
        if idle_s >= HALT_S {
            delays_s.push(idle_s);
            time_s += idle_s;
        }
        let halts = delays_s
            .iter()
            .filter(|&&delay_s| delay_s >= HALT_S)
            .count();
        measures.cycle_count = Some(self.cycles.len() as u32);
        measures.cycle_rate_hz = reported(self.cycles.len() as f64 / time_s);
        measures.hesitation_count = Some((delays_s.len() - halts) as u32);
        measures.halt_count = Some(halts as u32);
        measures.interrupted_share = reported(delays_s.iter().sum::<f64>() / time_s);

        let rates: Vec<_> = self
            .fluent
            .iter()
            .map(|cycle| (cycle.middle_s(), 1.0 / cycle.duration_s()))
            .collect();
        measures.fatigue_slope_hz_s = slope(&rates).map(|slope| round_to_decimals(slope, 5));
        // The difference of two independent lengths has twice the variance of one.
        let squared_changes = rates
            .windows(2)
            .map(|pair| libm::pow(libm::log(pair[1].1 / pair[0].1), 2.0));
        measures.rhythm_cv =
            mean(squared_changes).map(|square| round_to_decimals((square / 2.0).sqrt(), 4));
        Some(())
    }
}
