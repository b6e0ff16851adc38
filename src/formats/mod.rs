//! Readers and writers, on bytes.
