//! Pools the draws of chains for R, and summarises stored draws.
//!
//! Stored draws are the raw vector `labels` and the integer vector `history` of [`Draws`].

use baysc_core::Result;
use baysc_core::error::ensure;
use baysc_core::posterior::{Draws, Estimate, Overlaps};
use extendr_api::prelude::*;

use crate::bridge;
use crate::convert::{as_labels, integers_to_r};

/// `chains` has a raw vector for each chain, with the labels of all `cells` a draw after a draw.
/// The domains are those `given`, if any; or with `refine`, the first draw refined by the consensus
/// of all; or else Dahl's draw. Only that has an `uncertainty`.
#[extendr]
fn rust_pool_draws(chains: List, cells: i32, refine: bool, given: &[u8], threads: i32) -> List {
    bridge::respond(|| {
        let chains: Vec<Robj> = chains.values().collect();
        let (mut all, mut spans) = (Vec::new(), Vec::new());
        for chain in &chains {
            let (start, bytes) = (all.len(), chain.as_raw_slice().unwrap_or_default());
            ensure(cells > 0 && !bytes.is_empty(), "every chain needs a draw")?;
            all.extend(bytes.chunks(cells as usize));
            spans.push(start..all.len());
        }
        let (draws, chosen, agreement, domain, uncertainty) =
            bridge::compute(threads, &Robj::from(()), |control| {
                let overlaps = Overlaps::new(&Draws::sampled(&all, control)?, control)?;
                all.extend((!given.is_empty()).then_some(given));
                let mut draws = Draws::new(&all, control)?;
                let chosen = match (given.is_empty(), refine) {
                    (false, _) => draws.pop(),
                    (true, true) => draws.consensus(0, control)?,
                    (true, false) => draws.draw(overlaps.dahl(0..draws.count())).to_vec(),
                };
                let estimate = Estimate::new(&draws, &chosen)?;
                let uncertainty = (!refine).then(|| estimate.uncertainty(control));
                let (domain, uncertainty) = (
                    estimate.labels(),
                    uncertainty.transpose()?.unwrap_or_default(),
                );
                Ok((
                    draws,
                    chosen,
                    overlaps.agreement(&spans),
                    domain,
                    uncertainty,
                ))
            })?;
        let (labels, history) = draws.into_parts();
        Ok(list!(
            labels = Raw::from_bytes(&labels),
            history = integers_to_r(history.iter().map(|&index| index as i32)),
            chosen = Raw::from_bytes(&chosen),
            agreement = agreement,
            domain = integers_to_r(domain.iter().map(|&label| i32::from(label) + 1)),
            uncertainty = uncertainty
        ))
    })
}

/// The affinities to the `groups` of the domains, or with `doubt` only the uncertainty.
#[extendr]
fn rust_affinity(
    labels: &[u8],
    history: &[i32],
    chosen: &[u8],
    groups: &[i32],
    doubt: bool,
    threads: i32,
) -> List {
    bridge::respond(|| {
        let draws = read_draws(labels, history)?;
        bridge::compute(threads, &Robj::from(()), |control| {
            let estimate = Estimate::new(&draws, chosen)?.grouped(as_labels(groups))?;
            match doubt {
                true => estimate.uncertainty(control),
                false => estimate.affinity(control),
            }
        })
    })
}

#[extendr]
fn rust_co_membership(labels: &[u8], history: &[i32], cells: &[i32], threads: i32) -> List {
    bridge::respond(|| {
        let draws = read_draws(labels, history)?;
        let cells: Vec<usize> = cells.iter().map(|&cell| cell as usize).collect();
        bridge::compute(threads, &Robj::from(()), |control| {
            draws.co_membership(&cells, control)
        })
    })
}

pub fn read_draws(labels: &[u8], history: &[i32]) -> Result<Draws> {
    // A negative index wraps to one that `from_parts` refuses.
    Draws::from_parts(
        labels.to_vec(),
        history.iter().map(|&index| index as u32).collect(),
    )
}

extendr_module! {
    mod posterior;
    fn rust_pool_draws;
    fn rust_affinity;
    fn rust_co_membership;
}
