//! Decides how many domains there are, and where a chain starts.
//!
//! An [`Ensemble`] finds the domains that minimise the criterion on the niche view. Then
//! [`add_confined_tissue`] asks each sample alone, and two steps consult the cells' own profiles:
//! [`add_distinct_parts`] and [`prune`]. A [`Hierarchy`] gives other numbers of domains.

mod bisect;
mod confined;
mod criterion;
mod descent;
mod distinct;
mod divide;
mod ensemble;
mod hierarchy;
mod leaves;
mod problem;
mod prune;
mod rare;
mod seeds;
mod whitened;

pub use confined::add_confined_tissue;
pub use distinct::add_distinct_parts;
pub use divide::divide;
pub use ensemble::{Ensemble, search_once};
pub use hierarchy::Hierarchy;
pub use problem::{Problem, Settings, usual_lambda};
pub use prune::prune;
pub use rare::rare_tissue;
