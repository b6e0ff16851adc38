//! The measures, against closed forms and the simulator's truth.

mod bradykinesia;
mod invariance;
mod table;
mod tapping;
mod tremor;
