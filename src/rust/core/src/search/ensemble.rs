//! Several independent searches, and the number of domains that they support together.
//!
//! Their random streams are fixed, so that the domains do not depend on the caller's seed.

use rayon::prelude::*;

use super::descent::{Descent, Partition};
use super::landmarks::Landmarks;
use super::{Hierarchy, Problem, divide, usual_lambda};
use crate::error::require;
use crate::labels::{MAX_DOMAINS, agreement, close_gaps, label_range};
use crate::random::stream;
use crate::sampler::{StageRunner, Term};
use crate::{Control, Result};

const SEARCHES: u64 = 6;
/// Domains at the first start, well above the usual result, and the cells that each needs.
const START: usize = 32;
const START_CELLS: usize = 10;
/// How finely to cut is a judgement, so chains 0, 1, 2, ... multiply the cost of a domain by these.
const LEANINGS: [f64; 6] = [1.0, 1.0, 0.7, 1.3, 0.5, 1.0];

pub struct Ensemble {
    landmarks: Option<Landmarks>,
    /// The partitions of each search, from the finest.
    paths: Vec<Vec<Partition>>,
    /// The most domains that were searched.
    finest: usize,
    /// As a share of the variance.
    domain_cost: f64,
}

impl Ensemble {
    pub fn new(problem: &Problem, control: &Control) -> Result<Self> {
        let (whole, graph) = (problem.searched(), problem.graph());
        let (settings, coarseness) = (&problem.settings, problem.scale.coarseness);
        let (cells, calibration) = (graph.len(), &settings.calibration);
        // The niche is smooth already, and a strong field would freeze the borders where they start.
        let coupling = settings.lambda / usual_lambda(graph.mean_degree(), calibration);
        let landmarks = (cells > settings.landmarks).then(|| {
            Landmarks::new(
                whole.view,
                graph,
                settings.landmarks,
                &mut stream(0, SEARCHES),
            )
        });
        let spatial = f64::from(settings.lambda > 0.0);
        let mut found = Self {
            landmarks,
            paths: Vec::new(),
            finest: 0,
            domain_cost: spatial * coarseness * calibration.domain_cost
                / (cells.min(calibration.domain_cost_cells) as f64).sqrt(),
        };
        let (view, graph) = found
            .landmarks
            .as_ref()
            .map_or((whole.view, graph), |x| (&x.view, &x.graph));
        let descent = Descent {
            term: Term { view, ..whole },
            coarseness,
            border_cost: coarseness * problem.scale.breadth(),
            graph,
            lambda: coupling / graph.mean_degree().max(1.0),
            concentration: settings.concentration(false),
            // Landmarks are linked only in pairs, so no border has to travel.
            sweeps: calibration.search_sweeps / (1 + usize::from(found.landmarks.is_some())),
            calibration,
        };
        let most = (graph.len() / START_CELLS)
            .clamp(2, MAX_DOMAINS)
            .min(START.max(2 * settings.most));
        let mut start = START.min(most);
        // The start doubles while the result comes close to it.
        loop {
            let search =
                |index| descent.run(start, &mut StageRunner::new(control, stream(0, index), 0));
            found.paths = (0..SEARCHES)
                .into_par_iter()
                .map(search)
                .collect::<Result<_>>()?;
            found.finest = start;
            if 3 * found.best(start) <= 2 * start || start >= most {
                return Ok(found);
            }
            start = most.min(2 * start);
        }
    }

    /// The labels from which each of so many `chains` starts. The first has the best number of
    /// domains, and is the partition that the other searches agree with most.
    pub fn starts(
        &self,
        problem: &Problem,
        chains: usize,
        control: &Control,
    ) -> Result<Vec<Vec<u8>>> {
        let (most, whole) = (problem.settings.most, problem.searched());
        let best = self.best(most);
        let count = |chain: usize, path: &[Partition]| match chain {
            0 => best,
            _ => self.cheapest(most, LEANINGS[chain % LEANINGS.len()], |count| {
                at(path, count).misfit
            }),
        };
        self.extended(chains, best, count, whole, control)
    }

    /// Starts with `count` domains. The first two thirds are that cut of the fitted `domains`, which
    /// label every cell. The rest come from the searches, to show what is in doubt.
    pub fn starts_from_cut(
        &self,
        problem: &Problem,
        domains: &[u8],
        count: usize,
        chains: usize,
        control: &Control,
    ) -> Result<Vec<Vec<u8>>> {
        let labels = problem.restrict(domains)?;
        require(
            count <= labels.len(),
            "'k' is above the number of cells that are not empty; choose a smaller one",
        )?;
        let tree = Hierarchy::new(problem, &labels, label_range(domains), count, control)?;
        let others = self.extended(chains / 3, count, |_, _| count, problem.searched(), control)?;
        let mut cut = tree.cut(&tree.leaves, count);
        // A domain of nothing but empty cells has no part in it.
        close_gaps(&mut cut);
        divide(
            problem.searched().view,
            problem.graph(),
            &mut cut,
            count,
            control,
        )?;
        let mut starts = vec![cut; chains - others.len()];
        starts.extend(others);
        Ok(starts)
    }

    /// The most domains that were searched.
    pub fn finest(&self) -> usize {
        self.finest
    }

    /// The `labels` of the cells that were searched.
    pub fn restrict(&self, labels: &[u8]) -> Vec<u8> {
        match &self.landmarks {
            Some(landmarks) => landmarks.cells.iter().map(|&cell| labels[cell]).collect(),
            None => labels.to_vec(),
        }
    }

    /// The mean ARI of some [restricted](Self::restrict) `labels` with the searches at `count` domains.
    pub fn support(&self, labels: &[u8], count: usize) -> f64 {
        mean(
            &self
                .paths
                .iter()
                .map(|path| agreement(labels, &at(path, count).labels))
                .collect::<Vec<_>>(),
        )
    }

    fn extended(
        &self,
        chains: usize,
        central: usize,
        count: impl Fn(usize, &[Partition]) -> usize + Sync,
        whole: Term,
        control: &Control,
    ) -> Result<Vec<Vec<u8>>> {
        let mut ranked: Vec<_> = self
            .centralities(central)
            .into_iter()
            .zip(&self.paths)
            .collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let start = |chain: usize| {
            let path = ranked[chain % ranked.len()].1;
            let labels = &at(path, count(chain, path)).labels;
            match &self.landmarks {
                Some(landmarks) => landmarks.extend(labels, whole, control),
                None => Ok(labels.clone()),
            }
        };
        (0..chains).into_par_iter().map(start).collect()
    }

    fn best(&self, most: usize) -> usize {
        self.cheapest(most, 1.0, |count| {
            mean(
                &self
                    .paths
                    .iter()
                    .map(|path| at(path, count).misfit)
                    .collect::<Vec<_>>(),
            )
        })
    }

    fn cheapest(&self, most: usize, leaning: f64, misfit: impl Fn(usize) -> f64) -> usize {
        let cost = |count: usize| misfit(count) + leaning * self.domain_cost * count as f64;
        let costs = (1..=most.min(self.finest())).map(|count| (cost(count), count));
        costs
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map_or(1, |best| best.1)
    }

    /// Each search's mean ARI with the others.
    fn centralities(&self, count: usize) -> Vec<f64> {
        let labels: Vec<&[u8]> = self
            .paths
            .iter()
            .map(|path| &at(path, count).labels[..])
            .collect();
        let mut sums = vec![0.0; labels.len()];
        for (a, b) in (0..labels.len()).flat_map(|b| (0..b).map(move |a| (a, b))) {
            let share = agreement(labels[a], labels[b]) / (labels.len() - 1) as f64;
            (sums[a], sums[b]) = (sums[a] + share, sums[b] + share);
        }
        sums
    }
}

/// The finest partition with at most `count` domains.
fn at(path: &[Partition], count: usize) -> &Partition {
    path.iter()
        .find(|step| step.count <= count)
        .expect("a path ends at one domain")
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}
