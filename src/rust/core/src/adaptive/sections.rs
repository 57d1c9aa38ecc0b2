//! Redraws the borders within each of several sections, under that section's own means.
//!
//! What is left of a batch effect differs from domain to domain, and would shift the borders.

use super::stage::{Stage, Term, Walk};
use super::view::View;
use crate::Result;
use crate::posterior::first_dwindled;

/// With fewer of a domain's cells, a section cannot estimate its mean, and they keep their draws.
const LEAST_CELLS: usize = 30;
/// Sweeps before the new draws.
const SETTLING: usize = 16;

/// `walk` holds the result of `draws`, and `samples` the section of each cell.
pub fn redraw(draws: Stage, samples: &[u32], walk: &mut Walk) -> Result<()> {
    let (mut pooled, steps) = (std::mem::take(&mut walk.draws), walk.trace.len());
    let start = pooled.last().cloned().unwrap_or_default();
    let mut order: Vec<usize> = (0..start.len()).collect();
    order.sort_by_key(|&cell| samples[cell]);
    for section in order.chunk_by(|&a, &b| samples[a] == samples[b]) {
        let mut sizes = [0; 256];
        section
            .iter()
            .for_each(|&cell| sizes[usize::from(start[cell])] += 1);
        let domains: Vec<u8> = (0..=u8::MAX)
            .filter(|&x| sizes[usize::from(x)] >= LEAST_CELLS)
            .collect();
        if domains.len() < 2 {
            continue;
        }
        let renumber =
            |&cell: &usize| Some((cell, domains.binary_search(&start[cell]).ok()? as u8));
        let (cells, labels): (Vec<usize>, Vec<u8>) = section.iter().filter_map(renumber).unzip();
        let part =
            |view: &View| view.with_rows(cells.iter().map(|&cell| view.rows[cell]).collect());
        let views: Vec<View> = draws.terms.iter().map(|term| part(term.view)).collect();
        let terms = draws
            .terms
            .iter()
            .zip(&views)
            .map(|(term, view)| Term { view, ..*term });
        let (terms, graph) = (terms.collect::<Vec<_>>(), draws.graph.among(&cells)?);

        let stage = Stage {
            terms: &terms,
            graph: &graph,
            closes: false,
            ..draws
        };
        let settled = walk.run(
            Stage {
                sweeps: SETTLING,
                kept: false,
                ..stage
            },
            labels.clone(),
        )?;
        let last = walk.run(stage, settled)?;
        let redrawn = std::mem::take(&mut walk.draws);
        // A domain that this section alone does not support is better left to the shared means.
        if first_dwindled(&labels, &last).is_none() {
            for (draw, redrawn) in pooled.iter_mut().zip(redrawn) {
                for (&cell, label) in cells.iter().zip(redrawn) {
                    draw[cell] = domains[usize::from(label)];
                }
            }
        }
    }
    walk.trace.truncate(steps);
    walk.draws = pooled;
    Ok(())
}
