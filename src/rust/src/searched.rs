//! What stays in native memory between the steps of a fit.

use std::sync::Arc;

use baysc_core::Result;
use baysc_core::search::{Ensemble, Problem};
use extendr_api::prelude::List;

use crate::convert::read_native;

pub struct Searched {
    pub problem: Problem,
    pub searches: Ensemble,
}

pub fn read_searched(data: &List) -> Result<Arc<Searched>> {
    read_native(data, "searched")
}
