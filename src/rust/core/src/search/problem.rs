//! The views of a tissue, and the stages in which the sampler runs on them.

use std::sync::Arc;

use rayon::prelude::*;

use super::{Settings, crowding};
use crate::error::require;
use crate::graph::Graph;
use crate::profile::{Averaging, EMPTY, Row, Scale, View};
use crate::sampler::{Observed, Stage, Term};
use crate::{Control, Result};

/// The data of a fit, with the empty cells set aside.
pub struct Problem {
    pub settings: Settings,
    pub observed: Observed<Arc<Graph>>,
    pub own: View,
    /// Without one, the positions play no part.
    pub niche: Option<View>,
    pub averaging: Averaging,
    pub scale: Scale,
}

impl Problem {
    pub fn new(
        mut own: Vec<Row>,
        graph: Arc<Graph>,
        settings: Settings,
        control: &Control,
    ) -> Result<Self> {
        let has_data: Vec<bool> = own.par_iter().map(|row| *row != EMPTY).collect();
        let observed = Observed::new(graph, &has_data)?;
        let mut has_data = has_data.into_iter();
        own.retain(|_| has_data.next() == Some(true));
        let (graph, calibration) = (observed.graph(), &settings.calibration);
        let scale = Scale::new(&own, graph, calibration)?;
        let spatial = settings.lambda > 0.0;
        let averaging = match spatial {
            true => Averaging::suiting(&own, graph, settings.spots, scale, calibration),
            false => Averaging::NONE,
        };
        let niche = spatial.then(|| averaging.apply(&own, graph, control));
        Ok(Self {
            niche: niche.transpose()?.map(View::new),
            own: View::new(own),
            settings,
            averaging,
            scale,
            observed,
        })
    }

    /// The graph among the cells that have data.
    pub fn graph(&self) -> &Graph {
        self.observed.graph()
    }

    /// Of one value for every cell, those of the cells that have data.
    pub fn restrict<T: Copy>(&self, values: &[T]) -> Result<Vec<T>> {
        let cells = self.observed.cells();
        require(
            cells.iter().all(|&cell| cell < values.len()),
            "a value is needed for every cell",
        )?;
        Ok(cells.iter().map(|&cell| values[cell]).collect())
    }

    /// The view on which domains are found.
    pub fn searched(&self) -> Term<'_> {
        let calibration = &self.settings.calibration;
        match &self.niche {
            Some(view) => Term {
                view,
                power: crowding(self.graph().mean_degree()).recip(),
                ridge: match self.settings.fused {
                    true => calibration.fused_ridge,
                    false => calibration.search_ridge,
                },
            },
            None => self.terms()[0],
        }
    }

    /// The views with which their borders are placed.
    pub fn terms(&self) -> Vec<Term<'_>> {
        let calibration = &self.settings.calibration;
        let term = |view, power| Term {
            view,
            power,
            ridge: calibration.ridge,
        };
        match &self.niche {
            Some(niche) => vec![
                term(&self.own, calibration.own_power),
                term(niche, calibration.niche_power),
            ],
            None => vec![term(&self.own, 1.0)],
        }
    }

    /// So many `sweeps` that are no draws. With `fixed_k`, no domain closes.
    pub fn stage<'a>(&'a self, terms: &'a [Term<'a>], sweeps: usize, fixed_k: bool) -> Stage<'a> {
        Stage {
            terms,
            graph: self.graph(),
            lambda: self.settings.lambda,
            concentration: self.settings.concentration(fixed_k),
            closes: !fixed_k,
            sweeps,
            kept: false,
            exact: self.graph().len() <= self.settings.landmarks,
        }
    }
}
