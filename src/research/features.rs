use std::sync::Arc;

use super::Error;
use crate::number::reported;

/// The layout of features that were not made by this library.
pub(super) const CUSTOM_LAYOUT: &str = "custom";

/// Named numbers that describe one trial or one minute.
#[derive(Clone, Debug, PartialEq)]
pub struct Features {
    pub(super) layout: Arc<Layout>,
    pub(super) values: Vec<Option<f64>>,
}

/// Shared by all the rows of a table.
#[derive(Debug, PartialEq)]
pub(super) struct Layout {
    pub(super) id: String,
    pub(super) names: Vec<String>,
}

impl Features {
    /// Names the way in which the features were made, such as `state-1`. It changes whenever a
    /// feature's meaning does, and a model takes only the layout that it was fitted to.
    pub fn layout(&self) -> &str {
        &self.layout.id
    }

    /// Each feature's name, and its value if that is known.
    pub fn iter(&self) -> impl Iterator<Item = (&str, Option<f64>)> {
        let names = self.layout.names.iter().map(String::as_str);
        names.zip(self.values.iter().copied())
    }

    /// The value of the feature `name`, if that is known.
    ///
    /// # Errors
    ///
    /// If there is no such feature.
    pub fn get(&self, name: &str) -> Result<Option<f64>, Error> {
        let found = self.iter().find(|(own, _)| *own == name);
        let (_, value) = found.ok_or_else(|| Error::MissingFeature { name: name.into() })?;
        Ok(value)
    }
}

/// Features as they are worked out.
#[derive(Default)]
pub(super) struct FeatureList(pub(super) Vec<(String, Option<f64>)>);

impl FeatureList {
    /// Rounds `value`. One that isn't finite is unknown.
    pub(super) fn add(&mut self, name: impl Into<String>, value: impl Into<Option<f64>>) {
        self.0.push((name.into(), value.into().and_then(reported)));
    }

    pub(super) fn finish(self, layout: &str) -> Features {
        let (names, values) = self.0.into_iter().unzip();
        let id = layout.to_owned();
        Features {
            layout: Arc::new(Layout { id, names }),
            values,
        }
    }
}
