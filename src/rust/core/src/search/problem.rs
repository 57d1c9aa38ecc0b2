//! The views of a tissue, and the stages in which the sampler runs on them.

use std::sync::Arc;

use rand::RngExt;
use rayon::prelude::*;

use super::criterion::Criterion;
use crate::error::ensure;
use crate::graph::Graph;
use crate::profile::{Averaging, CHUNK, Correlogram, EMPTY, Niches, Row, View};
use crate::random::stream;
use crate::sampler::{Classes, Lagged, Observed, Odds, Stage, Term};
use crate::{Calibration, Control, Result};

const SETTLING_SWEEPS: usize = 4;

#[derive(Debug, Clone, Copy)]
pub struct Settings {
    /// The reward for each edge within a domain. With 0, the positions play no part.
    pub lambda: f64,
    /// The cap on the number of domains.
    pub most: usize,
    /// With more cells than this, the search runs on a sample of this many.
    pub landmarks: usize,
    /// See [`Directions::candidates`](crate::profile::Directions::candidates).
    pub candidates: f64,
    /// Whether the profiles are mostly cell types, of which one says little about a region.
    pub typed: bool,
    pub calibration: Calibration,
}

/// The default reward for an edge within a domain.
pub fn usual_lambda(mean_degree: f64, calibration: &Calibration) -> f64 {
    calibration.coupling / mean_degree.max(1.0)
}

/// The data of a fit, with the empty cells set aside.
pub struct Problem {
    pub settings: Settings,
    pub observed: Observed<Arc<Graph>>,
    pub own: View,
    /// Without one, the positions play no part.
    pub niche: Option<View>,
    /// Empty, or each cell's type as in [`Classes::Types`].
    pub types: Vec<u16>,
    pub averaging: Averaging,
    /// About how many cells a niche spans.
    niche_size: f64,
    pub(crate) criterion: Criterion,
}

impl Problem {
    pub fn new(
        mut own: Vec<Row>,
        mut types: Vec<u16>,
        graph: Arc<Graph>,
        settings: Settings,
        control: &Control,
    ) -> Result<Self> {
        ensure(
            types.is_empty() || types.len() == own.len(),
            "every cell needs a type",
        )?;
        let has_data: Vec<bool> = own.par_iter().map(|row| *row != EMPTY).collect();
        let observed = Observed::new(graph, &has_data)?;
        let [mut rows, mut codes] = [has_data.iter(), has_data.iter()];
        own.retain(|_| rows.next() == Some(&true));
        types.retain(|_| codes.next() == Some(&true));
        let (graph, calibration) = (observed.graph(), &settings.calibration);
        let (mut niche, mut averaging, mut size) = (None, Averaging::NONE, Niches::SMALLEST);
        if settings.lambda > 0.0 {
            let mut pattern = Correlogram::new(&own, graph, settings.candidates, calibration);
            // A clump of one type is no region, however narrow a pattern such clumps make.
            if settings.typed {
                pattern.decay = calibration.typed_decay;
            }
            let niches = Niches::new(&own, graph, &pattern, calibration, control)?;
            (niche, averaging, size) =
                (Some(View::new(niches.rows)), niches.averaging, niches.size);
        }
        Ok(Self {
            criterion: Criterion::new(own.len(), size, calibration),
            niche_size: size,
            own: View::new(own),
            niche,
            types,
            settings,
            averaging,
            observed,
        })
    }

    /// The graph among the cells that have data.
    pub fn graph(&self) -> &Graph {
        self.observed.graph()
    }

    /// Of one value for every cell, those of the cells that have data.
    pub fn restrict<T: Copy + Send + Sync>(&self, values: &[T]) -> Result<Vec<T>> {
        let cells = self.observed.cells();
        ensure(
            cells.last().is_none_or(|&cell| cell < values.len()),
            "a value is needed for every cell",
        )?;
        let cells = cells.par_iter().with_min_len(16 * CHUNK);
        Ok(cells.map(|&cell| values[cell]).collect())
    }

    /// The view on which domains are found.
    pub fn searched(&self) -> &View {
        self.niche.as_ref().unwrap_or(&self.own)
    }

    /// The views with which their borders are placed.
    pub fn terms(&self) -> Vec<Term<'_>> {
        let calibration = &self.settings.calibration;
        let term = |view, power| Term {
            view,
            power,
            ridge: calibration.ridge,
        };
        let Some(niche) = &self.niche else {
            return vec![term(&self.own, 1.0)];
        };
        // Each cell is counted again in every niche that it is part of.
        let power = calibration.niche_power / self.niche_size;
        let powers = match self.settings.typed {
            // Types are not Gaussian, and enter as classes.
            true => [0.0, power * calibration.typed_niche],
            false => [calibration.own_power, power],
        };
        vec![term(&self.own, powers[0]), term(niche, powers[1])]
    }

    /// Nearly the likeliest labels under the `odds` and the field, whatever the views say.
    pub fn settled(&self, odds: &Odds, control: &Control) -> Result<Vec<u8>> {
        let terms = [Term {
            power: 0.0,
            ..self.terms()[0]
        }];
        let stage = Stage {
            classes: Classes::None,
            odds: Some(odds),
            weighs_sizes: false,
            ..self.stage(&terms, SETTLING_SWEEPS, false)
        };
        let (mut chain, mut rng) = (Lagged::new(stage, odds.likeliest())?, stream(0, 0));
        for _ in 0..stage.sweeps {
            chain.sweep(rng.random(), control)?;
        }
        Ok(chain.labels())
    }

    /// So many `sweeps` that are no draws. With `fixed_k`, no domain closes.
    pub fn stage<'a>(&'a self, terms: &'a [Term<'a>], sweeps: usize, fixed_k: bool) -> Stage<'a> {
        Stage {
            terms,
            classes: match self.types.is_empty() {
                true => Classes::None,
                false => Classes::Types(&self.types),
            },
            odds: None,
            graph: self.graph(),
            lambda: self.settings.lambda,
            weighs_sizes: self.niche.is_none() && !fixed_k,
            closes: !fixed_k,
            sweeps,
            kept: false,
        }
    }
}
