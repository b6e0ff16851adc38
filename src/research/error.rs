/// A research call that could not be carried out.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The sound, or its file, can't be used.
    #[error("the sound can't be used: {cause}")]
    #[non_exhaustive]
    Audio {
        /// What is wrong with it.
        cause: String,
    },

    /// The sound holds too little voice to measure.
    #[error("found {voiced_s:.2} s of voice, and the measures need {needed_s} s")]
    #[non_exhaustive]
    NoVoice {
        /// How much came.
        voiced_s: f64,
        /// The least that can be measured.
        needed_s: f64,
    },

    /// A recording, table or study can't be used.
    #[error("{cause}")]
    #[non_exhaustive]
    Input {
        /// What is wrong with it.
        cause: String,
    },

    /// The model was fitted to features that were made another way.
    #[error(
        "the model was fitted to the feature layout `{model}`, but these features have the layout \
         `{features}`: fit a model to features of this layout"
    )]
    #[non_exhaustive]
    LayoutMismatch {
        /// The layout that the model was fitted to.
        model: String,
        /// The layout that came.
        features: String,
    },

    /// The features lack one that the model uses.
    #[error("the model was fitted to another feature layout: it needs `{name}`, which is absent")]
    #[non_exhaustive]
    MissingFeature {
        /// The feature's name.
        name: String,
    },

    /// A file is damaged, or the core refused a recording or a value.
    #[error(transparent)]
    Core(#[from] crate::error::Error),
}

impl Error {
    pub(super) fn input(cause: impl ToString) -> Self {
        Self::Input {
            cause: cause.to_string(),
        }
    }
}
