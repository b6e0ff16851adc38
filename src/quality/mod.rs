//! Decides whether a recording can be trusted.

pub(crate) mod integrity;
