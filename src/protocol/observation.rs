use super::{Side, Task};

/// One of the protocol's 17 tests.
///
/// It prints, parses and is stored as its ID.
///
/// ```
/// use motorscore::{Observation, Side};
///
/// let observation: Observation = "rest_tremor_right_hand".parse()?;
/// assert_eq!(observation, Observation::RestTremorHand(Side::Right));
/// # Ok::<(), motorscore::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Observation {
    /// The hand rests in the lap, with the phone on its palm.
    RestTremorHand(Side),
    /// The seated leg rests, with the phone on the thigh.
    RestTremorLeg(Side),
    /// The arm is held out in front, with the phone in the hand.
    PosturalTremor(Side),
    /// The hand carries the phone between the chest and arm's length.
    KineticTremor(Side),
    /// The hand turns the phone over and back, again and again.
    PronationSupination(Side),
    /// The seated leg lifts and stamps, with the phone on the thigh.
    LegAgility(Side),
    /// One finger taps one target on the screen.
    OneTargetTapping(Side),
    /// One finger taps two targets in turn.
    TwoTargetTapping(Side),
    /// The patient walks five metres, turns and walks back, with the phone at the belt or in a
    /// pocket.
    Gait,
}

impl Observation {
    /// Every observation, in the order of a report.
    pub const ALL: &[Self] = &[
        Self::RestTremorHand(Side::Left),
        Self::RestTremorHand(Side::Right),
        Self::RestTremorLeg(Side::Left),
        Self::RestTremorLeg(Side::Right),
        Self::PosturalTremor(Side::Left),
        Self::PosturalTremor(Side::Right),
        Self::KineticTremor(Side::Left),
        Self::KineticTremor(Side::Right),
        Self::PronationSupination(Side::Left),
        Self::PronationSupination(Side::Right),
        Self::LegAgility(Side::Left),
        Self::LegAgility(Side::Right),
        Self::OneTargetTapping(Side::Left),
        Self::OneTargetTapping(Side::Right),
        Self::TwoTargetTapping(Side::Left),
        Self::TwoTargetTapping(Side::Right),
        Self::Gait,
    ];

    /// The stable ID, such as `rest_tremor_left_hand`.
    pub const fn id(self) -> &'static str {
        match self {
            Self::RestTremorHand(Side::Left) => "rest_tremor_left_hand",
            Self::RestTremorHand(Side::Right) => "rest_tremor_right_hand",
            Self::RestTremorLeg(Side::Left) => "rest_tremor_left_leg",
            Self::RestTremorLeg(Side::Right) => "rest_tremor_right_leg",
            Self::PosturalTremor(Side::Left) => "postural_tremor_left_hand",
            Self::PosturalTremor(Side::Right) => "postural_tremor_right_hand",
            Self::KineticTremor(Side::Left) => "kinetic_tremor_left_hand",
            Self::KineticTremor(Side::Right) => "kinetic_tremor_right_hand",
            Self::PronationSupination(Side::Left) => "pronation_supination_left_hand",
            Self::PronationSupination(Side::Right) => "pronation_supination_right_hand",
            Self::LegAgility(Side::Left) => "leg_agility_left_leg",
            Self::LegAgility(Side::Right) => "leg_agility_right_leg",
            Self::OneTargetTapping(Side::Left) => "one_target_tapping_left_hand",
            Self::OneTargetTapping(Side::Right) => "one_target_tapping_right_hand",
            Self::TwoTargetTapping(Side::Left) => "two_target_tapping_left_hand",
            Self::TwoTargetTapping(Side::Right) => "two_target_tapping_right_hand",
            Self::Gait => "gait",
        }
    }

    /// What the patient does, whatever the side.
    pub const fn task(self) -> Task {
        match self {
            Self::RestTremorHand(_) => Task::RestTremorHand,
            Self::RestTremorLeg(_) => Task::RestTremorLeg,
            Self::PosturalTremor(_) => Task::PosturalTremor,
            Self::KineticTremor(_) => Task::KineticTremor,
            Self::PronationSupination(_) => Task::PronationSupination,
            Self::LegAgility(_) => Task::LegAgility,
            Self::OneTargetTapping(_) => Task::OneTargetTapping,
            Self::TwoTargetTapping(_) => Task::TwoTargetTapping,
            Self::Gait => Task::Gait,
        }
    }

    /// The side that is tested. Gait has none.
    pub const fn side(self) -> Option<Side> {
        match self {
            Self::RestTremorHand(side)
            | Self::RestTremorLeg(side)
            | Self::PosturalTremor(side)
            | Self::KineticTremor(side)
            | Self::PronationSupination(side)
            | Self::LegAgility(side)
            | Self::OneTargetTapping(side)
            | Self::TwoTargetTapping(side) => Some(side),
            Self::Gait => None,
        }
    }
}

super::known_by_id!(Observation, "observation");
