//! The one error type.

use std::fmt;

/// A mistake in what the host asked for, such as an unknown name. It displays as a message for people.
///
/// ```
/// let error = funcons_generated::Library::standard().apply("integer-ad", []).unwrap_err();
/// assert_eq!(error.to_string(), "there is no funcon, constructor or type `integer-ad`");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(pub(crate) String);

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.0)
    }
}

impl std::error::Error for Error {}
