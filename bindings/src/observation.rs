//! The protocol's observations, as a flat enum.

use motorscore::Observation;
use motorscore::Side::{Left, Right};

use crate::mirror::Mirror;

macro_rules! observations {
    ($($id:ident = $variant:ident $(($side:ident))?,)+) => {
        /// One of the protocol's 17 tests. Left and right are the patient's.
        #[derive(Clone, Copy, uniffi::Enum)]
        pub(crate) enum ObservationId {
            $($id,)+
        }

        impl From<ObservationId> for Observation {
            fn from(id: ObservationId) -> Self {
                match id {
                    $(ObservationId::$id => Self::$variant $(($side))?,)+
                }
            }
        }

        impl Mirror<Observation> for ObservationId {
            fn of(observation: &Observation) -> Self {
                const { assert!([$(Self::$id),+].len() == Observation::ALL.len()) };
                match observation {
                    $(Observation::$variant $(($side))? => Self::$id,)+
                    _ => unreachable!("the assertion above shows that the list is complete"),
                }
            }
        }
    };
}

observations! {
    RestTremorLeftHand = RestTremorHand(Left),
    RestTremorRightHand = RestTremorHand(Right),
    RestTremorLeftLeg = RestTremorLeg(Left),
    RestTremorRightLeg = RestTremorLeg(Right),
    PosturalTremorLeftHand = PosturalTremor(Left),
    PosturalTremorRightHand = PosturalTremor(Right),
    KineticTremorLeftHand = KineticTremor(Left),
    KineticTremorRightHand = KineticTremor(Right),
    PronationSupinationLeftHand = PronationSupination(Left),
    PronationSupinationRightHand = PronationSupination(Right),
    LegAgilityLeftLeg = LegAgility(Left),
    LegAgilityRightLeg = LegAgility(Right),
    OneTargetTappingLeftHand = OneTargetTapping(Left),
    OneTargetTappingRightHand = OneTargetTapping(Right),
    TwoTargetTappingLeftHand = TwoTargetTapping(Left),
    TwoTargetTappingRightHand = TwoTargetTapping(Right),
    Gait = Gait,
}
