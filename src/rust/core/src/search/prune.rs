//! Removes domains that are artefacts of the search.

use crate::profile::View;
use crate::{Calibration, Result};

/// Joins to its most similar domain each one that has only a few cells, or whose cells do not
/// differ from that domain's. A strip along a border is of that kind: only its niche is special.
pub fn prune(own: &View, labels: &mut [u8], calibration: &Calibration) -> Result<()> {
    let mut moments = own.moments(labels);
    let map = moments.whitening(calibration.ridge)?;
    let noise = (moments.within.dot(&map) * &map).sum();
    let mut homes: [usize; 256] = std::array::from_fn(|label| label);
    loop {
        let (sizes, apart) = (&moments.sizes, moments.separations(map.view()));
        let spurious = |&[a, b]: &[usize; 2]| {
            let chance = noise * (1.0 / sizes[a] + 1.0 / sizes[b]);
            sizes[a].min(sizes[b]) < calibration.domain_cells
                || apart[[a, b]] < calibration.domain_significance * chance
        };
        let pairs = moments.pairs().into_iter().filter(spurious);
        let Some([to, from]) = pairs.min_by(|&x, &y| apart[x].total_cmp(&apart[y])) else {
            break;
        };
        moments.merge(to, from);
        homes = homes.map(|home| if home == from { to } else { home });
    }
    labels
        .iter_mut()
        .for_each(|label| *label = homes[usize::from(*label)] as u8);
    Ok(())
}
