//! The ways in which a computation can fail.

/// Why a computation stopped.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// The input cannot be used; the text says why.
    #[error("{0}")]
    Input(String),
    /// A caller broke a rule that no input of the user's can break.
    #[error("{0}")]
    Internal(String),
    /// A decomposition did not converge.
    #[error("a numerical step failed: {0}")]
    Numerical(String),
    /// [`Control::cancel`](crate::Control::cancel) was called.
    #[error("the computation was interrupted")]
    Cancelled,
}

pub type Result<T> = std::result::Result<T, Error>;

/// Fails with [`Error::Input`] unless `condition` holds.
pub fn require(condition: bool, message: &str) -> Result<()> {
    if condition {
        Ok(())
    } else {
        Err(Error::Input(message.to_owned()))
    }
}

/// Fails with [`Error::Internal`] unless `condition` holds.
pub fn ensure(condition: bool, message: &str) -> Result<()> {
    require(condition, message).map_err(|_| Error::Internal(message.to_owned()))
}
