//! Parkinson's motor assessment on a phone.
