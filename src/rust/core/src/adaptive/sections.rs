//! Redraws the borders within each of several sections, under that section's own means.
//!
//! What is left of a batch effect differs from domain to domain, and would shift the borders.

use crate::labels::{first_dwindled, sizes};
use crate::profile::View;
use crate::sampler::{Classes, Odds, Stage, StageRunner, Term};
use crate::{Calibration, Result};

/// `pooled` are the draws of the stage `draws`, and `sections` holds the cells of each.
pub fn redraw_each_section(
    pooled: &mut [Vec<u8>],
    draws: Stage,
    sections: &[Vec<u32>],
    calibration: &Calibration,
    runner: &mut StageRunner,
) -> Result<()> {
    let start = pooled.last().cloned().unwrap_or_default();
    for section in sections {
        let section = section.iter().map(|&cell| cell as usize);
        let sizes = sizes(section.clone().map(|cell| start[cell]));
        let domains: Vec<u8> = (0..=u8::MAX)
            .filter(|&x| sizes[usize::from(x)] >= calibration.section_cells)
            .collect();
        if domains.len() < 2 {
            continue;
        }
        let renumber = |cell: usize| Some((cell, domains.binary_search(&start[cell]).ok()? as u8));
        let (cells, labels): (Vec<usize>, Vec<u8>) = section.filter_map(renumber).unzip();
        let views: Vec<View> = draws
            .terms
            .iter()
            .map(|term| term.view.among(&cells))
            .collect();
        let terms = draws
            .terms
            .iter()
            .zip(&views)
            .map(|(term, view)| Term { view, ..*term });
        let (terms, graph) = (terms.collect::<Vec<_>>(), draws.graph.among(&cells));

        let codes = draws.classes.codes();
        let codes: Vec<u16> = cells
            .iter()
            .filter_map(|&x| codes.get(x).copied())
            .collect();
        let odds = draws.odds.map(|all| {
            Odds::new(cells.len(), domains.len(), |index, odds| {
                let own = domains.iter().map(|&x| all.of(cells[index], x.into()));
                (odds.iter_mut().zip(own)).for_each(|(slot, x)| *slot = x);
            })
        });
        let stage = Stage {
            odds: odds.as_ref(),
            classes: match draws.classes {
                Classes::Types(_) => Classes::Types(&codes),
                _ => Classes::None,
            },
            terms: &terms,
            graph: &graph,
            closes: false,
            ..draws
        };
        // A border need move no further than half across its section.
        let across = (cells.len() as f64).sqrt() as usize;
        let settled = runner.run(
            Stage {
                sweeps: calibration.section_sweeps.min(across / 2),
                kept: false,
                ..stage
            },
            labels.clone(),
        )?;
        let redrawn = runner.run(stage, settled.labels)?;
        // A domain that this section alone does not support is better left to the shared means.
        if first_dwindled(&labels, &redrawn.labels).is_none() {
            for (draw, redrawn) in pooled.iter_mut().zip(redrawn.draws) {
                for (&cell, label) in cells.iter().zip(redrawn) {
                    draw[cell] = domains[usize::from(label)];
                }
            }
        }
    }
    Ok(())
}
