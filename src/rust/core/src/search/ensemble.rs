//! Several independent searches, and the number of domains that they support together.
//!
//! Their random streams are fixed, so that the domains do not depend on the caller's seed.

use rayon::prelude::*;

use super::descent::{Partition, descend};
use super::{Hierarchy, Problem, divide};
use crate::error::require;
use crate::labels::{MAX_DOMAINS, agreement, agreement_within, close_gaps, label_range};
use crate::profile::View;
use crate::random::{Stream, stream};
use crate::sampler::{Cells, Scores};
use crate::{Control, Result};

const SEARCHES: u64 = 6;
/// Domains at the first start, well above the usual result, and the cells that each needs.
const START: usize = 32;
const START_CELLS: usize = 10;
/// How finely to cut is a judgement, so chains 0, 1, 2, ... multiply the price of a domain by these.
const LEANINGS: [f64; 6] = [1.0, 1.0, 0.9, 1.1, 0.8, 1.0];

/// A random sample of a large section, so that the search's cost does not grow.
struct Landmarks {
    cells: Vec<usize>,
    view: View,
}

pub struct Ensemble {
    landmarks: Option<Landmarks>,
    /// The partitions of each search, from the finest.
    paths: Vec<Vec<Partition>>,
    /// The most domains that were searched.
    finest: usize,
}

impl Ensemble {
    pub fn new(problem: &Problem, control: &Control) -> Result<Self> {
        let (whole, settings) = (problem.searched(), &problem.settings);
        let landmarks = (whole.rows.len() > settings.landmarks).then(|| {
            let (mut rng, count) = (stream(0, SEARCHES), settings.landmarks);
            let mut cells = rand::seq::index::sample(&mut rng, whole.rows.len(), count).into_vec();
            cells.sort_unstable();
            Landmarks {
                view: whole.among(&cells),
                cells,
            }
        });
        let mut found = Self {
            landmarks,
            paths: Vec::new(),
            finest: 0,
        };
        let view = found.landmarks.as_ref().map_or(whole, |x| &x.view);
        let most = (view.rows.len() / START_CELLS)
            .clamp(2, MAX_DOMAINS)
            .min(START.max(2 * settings.most));
        let mut start = START.min(most);
        // The start doubles while the result comes close to it.
        loop {
            let search = |index| {
                descend(
                    view,
                    &problem.criterion,
                    start,
                    &mut stream(0, index),
                    control,
                )
            };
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
        let most = problem.settings.most;
        let best = self.best(most);
        let count = |chain: usize, path: &[Partition]| match chain {
            0 => best,
            _ => self.cheapest(most, LEANINGS[chain % LEANINGS.len()], &[path]),
        };
        self.extended(chains, best, count, problem, control)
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
        let others = self.extended(chains / 3, count, |_, _| count, problem, control)?;
        let mut cut = tree.cut(&tree.leaves, count);
        // A domain of nothing but empty cells has no part in it.
        close_gaps(&mut cut);
        divide(
            problem.searched(),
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

    /// The mean ARI of some [restricted](Self::restrict) `labels` with the searches at `count`
    /// domains, among the cells that a `coarser` partition leaves together.
    pub fn support(&self, labels: &[u8], count: usize, coarser: &[u8]) -> f64 {
        let searches = self.paths.iter().map(|path| &at(path, count).labels);
        searches
            .map(|other| agreement_within(labels, other, coarser))
            .sum::<f64>()
            / self.paths.len() as f64
    }

    fn extended(
        &self,
        chains: usize,
        central: usize,
        count: impl Fn(usize, &[Partition]) -> usize + Sync,
        problem: &Problem,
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
            let Some(landmarks) = &self.landmarks else {
                return Ok(labels.clone());
            };
            control.check()?;
            let moments = landmarks.view.moments(labels);
            let nearest = moments.discriminants(problem.criterion.metric(&moments)?.0.view());
            Ok(Scores::new(&[nearest]).best(Cells::new(&[&problem.searched().rows])))
        };
        (0..chains).into_par_iter().map(start).collect()
    }

    fn best(&self, most: usize) -> usize {
        let paths: Vec<&[Partition]> = self.paths.iter().map(Vec::as_slice).collect();
        self.cheapest(most, 1.0, &paths)
    }

    /// The number of domains at which the `paths` together do best.
    fn cheapest(&self, most: usize, leaning: f64, paths: &[&[Partition]]) -> usize {
        let cost = |count: usize| {
            let steps = paths.iter().map(|path| at(path, count));
            steps.map(|x| x.volume + leaning * x.price).sum::<f64>()
        };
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

/// One quick search of a `view` like the problem's, which has about `count` domains, or with
/// `fixed_k` exactly that many.
pub fn search_once(
    problem: &Problem,
    view: &View,
    count: usize,
    fixed_k: bool,
    rng: &mut Stream,
    control: &Control,
) -> Result<Vec<u8>> {
    let start = (2 * count)
        .max(START / 2)
        .min(view.rows.len() / START_CELLS)
        .clamp(count, MAX_DOMAINS);
    let path = descend(view, &problem.criterion, start, rng, control)?;
    let allowed = path
        .iter()
        .filter(|step| step.count <= problem.settings.most);
    let cheapest = allowed.min_by(|a, b| (a.volume + a.price).total_cmp(&(b.volume + b.price)));
    Ok(cheapest
        .filter(|_| !fixed_k)
        .unwrap_or(at(&path, count))
        .labels
        .clone())
}

/// The finest partition with at most `count` domains.
fn at(path: &[Partition], count: usize) -> &Partition {
    path.iter()
        .find(|step| step.count <= count)
        .expect("a path ends at one domain")
}
