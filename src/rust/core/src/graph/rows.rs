//! Lists of indices, stored end to end.

use rayon::prelude::*;

use crate::{Control, Result};

/// Rows that one task handles between checks for cancellation.
pub(super) const CHUNK: usize = 1024;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Rows {
    pub offsets: Vec<usize>,
    pub values: Vec<u32>,
}

impl Rows {
    /// Groups `(row, value)` pairs into `n` rows, keeping their order.
    pub fn from_pairs(n: usize, pairs: impl Iterator<Item = (u32, u32)> + Clone) -> Self {
        let mut lengths = vec![0; n];
        pairs.clone().for_each(|(i, _)| lengths[i as usize] += 1);
        let offsets = offsets_of(lengths);
        let mut values = vec![0; offsets[n]];
        let mut next = offsets.clone();
        for (i, value) in pairs {
            values[next[i as usize]] = value;
            next[i as usize] += 1;
        }
        Self { offsets, values }
    }

    /// Rows of known lengths, written in parallel by `fill`.
    pub fn filled(
        lengths: impl IntoIterator<Item = usize>,
        fill: impl Fn(usize, &mut [u32]) + Sync,
    ) -> Self {
        let offsets = offsets_of(lengths);
        let n = offsets.len() - 1;
        let mut values = vec![0; offsets[n]];
        let mut rest = values.as_mut_slice();
        let blocks: Vec<_> = (0..n)
            .step_by(CHUNK)
            .map(|first| first..n.min(first + CHUNK))
            .map(|rows| {
                let block;
                (block, rest) =
                    std::mem::take(&mut rest).split_at_mut(offsets[rows.end] - offsets[rows.start]);
                (rows, block)
            })
            .collect();
        blocks.into_par_iter().for_each(|(rows, block)| {
            let base = offsets[rows.start];
            for i in rows {
                fill(i, &mut block[offsets[i] - base..offsets[i + 1] - base]);
            }
        });
        Self { offsets, values }
    }

    /// `n` rows of unknown lengths, each appended by `push`, in parallel. Each task has a state from
    /// `start`.
    pub fn collect<S>(
        n: usize,
        control: &Control,
        start: impl Fn() -> S + Sync,
        push: impl Fn(&mut S, usize, &mut Vec<u32>) -> Result<()> + Sync,
    ) -> Result<Self> {
        let blocks = (0..n)
            .into_par_iter()
            .step_by(CHUNK)
            .map(|first| {
                control.check()?;
                let mut state = start();
                let (mut offsets, mut values) = (vec![0], Vec::new());
                for i in first..n.min(first + CHUNK) {
                    push(&mut state, i, &mut values)?;
                    offsets.push(values.len());
                }
                values.shrink_to_fit();
                Ok(Self { offsets, values })
            })
            .collect::<Result<Vec<_>>>()?;
        let row = |i: usize| blocks[i / CHUNK].row(i % CHUNK);
        Ok(Self::filled((0..n).map(|i| row(i).len()), |i, out| {
            out.copy_from_slice(row(i));
        }))
    }

    pub fn len(&self) -> usize {
        self.offsets.len() - 1
    }

    #[inline]
    pub fn row(&self, i: usize) -> &[u32] {
        &self.values[self.offsets[i]..self.offsets[i + 1]]
    }
}

/// Where each row starts, followed by the total length.
fn offsets_of(lengths: impl IntoIterator<Item = usize>) -> Vec<usize> {
    let ends = lengths.into_iter().scan(0, |end, length| {
        *end += length;
        Some(*end)
    });
    std::iter::once(0).chain(ends).collect()
}
