//! One chain's search: it starts with too many groups, and merges them step by step.

use std::ops::RangeInclusive;

use super::{Criterion, KMeans, Metric, Mixture};
use crate::labels::{FEWEST_CELLS, MAX_DOMAINS, close_gaps, label_range};
use crate::profile::{Row, squared_distance};
use crate::random::Stream;
use crate::{Control, Result};

/// Groups at the first start, well above the usual result.
const START: usize = 24;
/// A step merges one group in this many, so that borders can adjust in between.
const STRIDE: usize = 8;
/// Rounds of k-means at each step. More gain nothing.
const ROUNDS: usize = 2;

/// The numbers of groups among which the criterion chooses.
#[derive(Debug, Clone, Copy)]
pub struct Count {
    pub least: usize,
    pub most: usize,
}

impl Count {
    pub fn exactly(count: usize) -> Self {
        Self {
            least: count,
            most: count,
        }
    }
}

/// The best labels that were met. They are too few only if the rows cannot hold more.
pub fn search(
    rows: &[Row],
    criterion: &Criterion,
    count: Count,
    rng: &mut Stream,
    control: &Control,
) -> Result<Vec<u8>> {
    let finest = (rows.len() / (2 * FEWEST_CELLS)).clamp(count.least.max(2), MAX_DOMAINS);
    let mut start = START.max(3 * count.least / 2).min(finest);
    // The start doubles while the result comes close to it.
    loop {
        let labels = descend(KMeans::seeded(rows, start, rng), criterion, count, control)?;
        if 4 * label_range(&labels) <= 3 * start || start >= finest.min(count.most) {
            return Ok(labels);
        }
        start = finest.min(2 * start);
    }
}

fn descend(
    mut partition: KMeans,
    criterion: &Criterion,
    count: Count,
    control: &Control,
) -> Result<Vec<u8>> {
    let mut metric = criterion.metric(&partition.mixture())?;
    partition.refine(&metric, ROUNDS);
    let (mut lowest, mut best) = (f64::INFINITY, Vec::new());
    loop {
        control.check()?;
        partition.refine(&metric, ROUNDS);
        let mixture = partition.mixture();
        metric = criterion.metric(&mixture)?;
        let (groups, value) = (mixture.sizes.len(), criterion.value(&mixture, &metric));
        if groups <= count.most && value < lowest {
            (lowest, best) = (value, partition.labels().to_vec());
        }
        if groups <= count.least {
            return Ok(best);
        }
        let merges = (groups / STRIDE).clamp(1, groups - count.least);
        // While the criterion falls, a stride must not step over its minimum.
        let least = if value <= lowest { 1 } else { merges };
        partition.merge(&homes(&mixture, &metric, criterion, least..=merges));
    }
}

/// Each group's new label, after so many `merges` of separate pairs. Those beyond the least must gain.
fn homes(
    mixture: &Mixture,
    metric: &Metric,
    criterion: &Criterion,
    merges: RangeInclusive<usize>,
) -> Vec<u8> {
    let (means, shares) = (metric.whiten_all(mixture.means.clone()), mixture.shares());
    let pairs = (0..means.len()).flat_map(|b| (0..b).map(move |a| [a, b]));
    let mut pairs = Vec::from_iter(pairs.map(|[a, b]| {
        let gap = squared_distance(&means[a], &means[b]).into();
        let shares = [shares[a], shares[b]];
        (
            criterion.reluctance(gap, shares),
            [a, b],
            criterion.gain(gap, shares),
        )
    }));
    let mut homes = Vec::from_iter((0..=u8::MAX).take(means.len()));
    for done in 0..*merges.end() {
        pairs.retain(|pair| done < *merges.start() || pair.2 < 0.0);
        if let Some(&(_, [a, b], _)) = pairs.iter().min_by(|a, b| a.0.total_cmp(&b.0)) {
            homes[b] = a as u8;
            pairs.retain(|(_, pair, _)| !pair.contains(&a) && !pair.contains(&b));
        }
    }
    close_gaps(&mut homes);
    homes
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Calibration;
    use crate::labels::agreement;
    use crate::mixture::tests::noisy_rows;
    use crate::random::stream;

    fn found(rows: &[Row], count: Count) -> Vec<u8> {
        let criterion = Criterion::new(1.0, 200.0, &Calibration::default());
        search(
            rows,
            &criterion,
            count,
            &mut stream(1, 0),
            &Control::default(),
        )
        .unwrap()
    }

    #[test]
    fn it_finds_from_one_group_to_more_than_it_starts_with() {
        for groups in [1, 4, 22] {
            let truth = Vec::from_iter((0..2000).map(|cell| (cell % groups) as u8));
            let labels = found(&noisy_rows(&truth, 24, 20.0), Count { least: 1, most: 99 });
            assert_eq!(
                (label_range(&labels), agreement(&truth, &labels)),
                (groups, 1.0)
            );
        }
    }

    #[test]
    fn it_keeps_to_the_numbers_that_are_allowed() {
        let truth = Vec::from_iter((0..1000).map(|cell| (cell % 4) as u8));
        let rows = noisy_rows(&truth, 6, 20.0);
        for count in [1, 3, 9, 40] {
            assert_eq!(label_range(&found(&rows, Count::exactly(count))), count);
        }
    }
}
