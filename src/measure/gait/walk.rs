//! Puts steps, turns and freezes together into the course of one walk.

use super::body::Body;
use super::steps::{self, FULL_STEP_SHARE, Step};
use super::straight::Straight;
use super::{freezes, recognise, rhythm, turns};
use crate::limits::MAX_DURATION_S;
use crate::statistics::mean;
use crate::time::Span;

/// A pass, from one end of the course to the other, has at least a stride of full steps.
const FEWEST_IN_PASS: usize = 2;
/// How many steps a turn is taken to last when nothing shows it. Adults take three to five.
const UNSEEN_TURN_STEPS: f64 = 3.0;

/// What happened in a walk, and when.
pub(super) struct Walk {
    pub(super) steps: Vec<Step>,
    /// Every turn, including one that starts or ends the walk. Empty without a heading.
    pub(super) turns: Vec<Span>,
    pub(super) freezes: Vec<Span>,
    pub(super) straight: Straight,
    /// The stretches of walking that the turns divide it into, seen or presumed.
    passes: Vec<Span>,
    /// The stretches of unbroken stepping that cover ground.
    under_way: Vec<Span>,
    has_heading: bool,
}

impl Walk {
    /// The walk in a recording, unless nobody walks. `gaps` are the stretches without samples.
    pub(super) fn find(body: &Body, gaps: &[Span], freeze_threshold_mm: f64) -> Option<Self> {
        let stride_time_s = rhythm::stride_time_s(body);
        let step_time_s = stride_time_s / 2.0;
        let bouts = steps::find(body, step_time_s);
        if !recognise::is_walking(body, &bouts, step_time_s) {
            return None;
        }
        let freezes = freezes::find(body, &bouts.concat(), stride_time_s, freeze_threshold_mm);
        let steps: Vec<Step> = bouts
            .iter()
            .flatten()
            .filter(|step| !freezes.iter().any(|freeze| holds(freeze, step)))
            .copied()
            .collect();

        let heading_rad = body.heading_rad.as_ref().ok();
        let turns = heading_rad.map(|heading_rad| turns::find(heading_rad, stride_time_s, &steps));
        let divides = turns
            .clone()
            .unwrap_or_else(|| Vec::from_iter(turns::presume(&steps)));
        Some(Self {
            straight: Straight::new(&bouts, &[divides.as_slice(), &freezes, gaps].concat()),
            passes: passes(&divides, &steps),
            under_way: under_way(&bouts, gaps, step_time_s),
            has_heading: turns.is_some(),
            turns: turns.unwrap_or_default(),
            steps,
            freezes,
        })
    }

    /// The mean duration of the turns that have a pass before and a pass after them.
    pub(super) fn turn_time_s(&self) -> Option<f64> {
        let (first, last) = (self.passes.first()?, self.passes.last()?);
        let between = |turn: &&Span| first.end_s <= turn.start_s && turn.end_s <= last.start_s;
        mean(
            self.turns
                .iter()
                .filter(between)
                .map(|turn| turn.duration_s()),
        )
    }

    /// The time spent frozen, as a share of that from the first step or freeze to the last.
    pub(super) fn frozen_share(&self) -> Option<f64> {
        let ends_s = self
            .freezes
            .iter()
            .flat_map(|freeze| [freeze.start_s, freeze.end_s]);
        let times_s = ends_s.chain(self.steps.iter().map(|step| step.time_s));
        let walk_s = times_s.clone().reduce(f64::max)? - times_s.reduce(f64::min)?;
        Some(self.freezes.iter().map(Span::duration_s).sum::<f64>() / walk_s)
    }

    /// The distance over the time spent covering it: stepping, and neither turning nor frozen.
    /// Without a heading, the walk is taken to go out and back once.
    pub(super) fn speed_m_s(&self, one_way_m: f64) -> Option<f64> {
        let parts = self.passes.iter().flat_map(|pass| {
            self.under_way
                .iter()
                .filter_map(move |bout| overlap(pass, bout))
        });
        let moving = parts.flat_map(|part| part.without(&self.freezes));
        let walking_s: f64 = moving.map(|part| part.duration_s()).sum();
        let (passes, walking_s) = match self.passes.len() {
            1 if !self.has_heading => {
                let turn_s = UNSEEN_TURN_STEPS * self.straight.stride_time_s()? / 2.0;
                (2, walking_s - turn_s)
            }
            passes => (passes, walking_s),
        };
        (walking_s > 0.0).then(|| passes as f64 * one_way_m / walking_s)
    }
}

fn under_way(bouts: &[Vec<Step>], gaps: &[Span], step_time_s: f64) -> Vec<Span> {
    let mut spans: Vec<Span> = Vec::new();
    for bout in bouts {
        let [first, .., last] = steps::full_steps(bout) else {
            continue;
        };
        // The walker didn't stop because the sensor did.
        let is_unrecorded = |before: &Span| {
            let wait = Span::new(before.end_s, first.time_s);
            gaps.iter().any(|gap| overlap(gap, &wait).is_some())
        };
        match spans.last_mut() {
            Some(before) if is_unrecorded(before) => before.end_s = last.time_s,
            // The first step began a step's time before it landed.
            _ => spans.push(Span::new(first.time_s - step_time_s, last.time_s)),
        }
    }
    spans
}

fn passes(turns: &[Span], steps: &[Step]) -> Vec<Span> {
    let full_m_s2 = FULL_STEP_SHARE * steps::usual_m_s2(steps);
    let starts_s = [0.0].into_iter().chain(turns.iter().map(|turn| turn.end_s));
    let ends_s = turns
        .iter()
        .map(|turn| turn.start_s)
        .chain([MAX_DURATION_S]);
    starts_s
        .zip(ends_s)
        .map(|(start_s, end_s)| Span::new(start_s, end_s))
        .filter(|pass| {
            let taken = steps::between(steps, pass.start_s, pass.end_s).iter();
            taken.filter(|step| step.strength_m_s2 >= full_m_s2).count() >= FEWEST_IN_PASS
        })
        .collect()
}

fn holds(span: &Span, step: &Step) -> bool {
    (span.start_s..=span.end_s).contains(&step.time_s)
}

fn overlap(a: &Span, b: &Span) -> Option<Span> {
    let (start_s, end_s) = (a.start_s.max(b.start_s), a.end_s.min(b.end_s));
    (start_s < end_s).then(|| Span::new(start_s, end_s))
}

#[cfg(test)]
mod tests {
    use super::super::made_up::{assert_close, spans, steps};
    use super::*;

    /// Steps from 1 s to 13 s.
    fn walk(turns: &[(f64, f64)], freezes: &[(f64, f64)], has_heading: bool) -> Walk {
        let bouts = [steps(1.0, &[2.0; 25])];
        Walk {
            straight: Straight::new(&bouts, &[]),
            passes: passes(&spans(turns), &bouts[0]),
            under_way: under_way(&bouts, &[], 0.5),
            turns: spans(turns),
            freezes: spans(freezes),
            steps: bouts.concat(),
            has_heading,
        }
    }

    #[test]
    fn only_turns_between_passes_are_timed() {
        assert_eq!(
            walk(
                &[(0.0, 0.9), (4.0, 6.0), (8.0, 9.0), (12.6, 16.0)],
                &[],
                true
            )
            .turn_time_s(),
            Some(1.5)
        );
        assert_eq!(walk(&[(12.6, 16.0)], &[], true).turn_time_s(), None);
    }

    #[test]
    fn the_speed_counts_each_pass_and_no_turn_or_freeze() {
        let speed = |turns, freezes, has_heading| walk(turns, freezes, has_heading).speed_m_s(5.0);
        assert_eq!(speed(&[(6.0, 8.0)], &[(2.0, 2.5)], true), Some(10.0 / 10.0));
        assert_eq!(speed(&[], &[], true), Some(5.0 / 12.5));
        assert_eq!(speed(&[], &[], false), Some(10.0 / 11.0));
        assert_eq!(speed(&[], &[(0.0, 14.0)], true), None);
    }

    #[test]
    fn a_freeze_at_the_end_lengthens_the_walk() {
        assert_close(
            walk(&[], &[(3.0, 4.0), (13.0, 17.0)], true)
                .frozen_share()
                .unwrap(),
            5.0 / 16.0,
            1e-12,
        );
    }

    #[test]
    fn a_stop_divides_the_walking_and_a_gap_does_not() {
        let bouts = [steps(1.0, &[2.0; 4]), steps(6.0, &[2.0; 4])];
        assert_eq!(
            under_way(&bouts, &spans(&[(9.0, 10.0)]), 0.5),
            spans(&[(0.5, 2.5), (5.5, 7.5)])
        );
        assert_eq!(under_way(&bouts, &spans(&[(1.0, 2.5)]), 0.5).len(), 2);
        assert_eq!(
            under_way(&bouts, &spans(&[(3.0, 5.0)]), 0.5),
            spans(&[(0.5, 7.5)])
        );
    }

    #[test]
    fn a_pass_has_two_full_steps() {
        let count = |last: f64| {
            passes(
                &spans(&[(3.2, 3.4)]),
                &steps(1.0, &[6.0, 6.0, 6.0, 6.0, 6.0, 6.0, last]),
            )
            .len()
        };
        assert_eq!((count(3.0), count(2.9)), (2, 1));
    }
}
