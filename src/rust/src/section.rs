//! A section, as R gives it.

use std::sync::Arc;

use baysc_core::Result;
use baysc_core::graph::Graph;
use baysc_core::profile::Row;
use baysc_core::section::Section;
use extendr_api::prelude::*;

use crate::convert::{read, zero_based};
use crate::graph;
use crate::profile::read_rows;

#[derive(TryFromList)]
struct Data {
    profiles: Robj,
    /// Whether the profiles are needed again, and so must be copied.
    reused: bool,
    samples: Vec<i32>,
    /// Empty, or each cell's from 1, with 0 for none.
    types: Vec<i32>,
}

pub struct Given {
    rows: Vec<Row>,
    graph: Arc<Graph>,
    samples: Vec<u32>,
    types: Vec<u16>,
}

impl Given {
    pub fn read(data: &List, graph: &List) -> Result<Self> {
        let data: Data = read(data)?;
        Ok(Self {
            rows: read_rows(&data.profiles, data.reused)?,
            graph: graph::from_r(graph)?,
            samples: zero_based(&data.samples),
            types: data.types.iter().map(|&code| code as u16).collect(),
        })
    }

    pub fn section(self) -> Result<Section> {
        Section::new(self.rows, &self.graph, &self.samples, &self.types)
    }
}
