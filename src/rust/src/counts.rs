//! Counts, read in place from R's memory.

use std::ffi::c_int;

use baysc_core::Result;
use baysc_core::embed::{Block, Counts, DepthBias, Normaliser, Transform};
use extendr_api::SEXP;
use extendr_api::prelude::*;

use crate::convert::{malformed, read, zero_based};

// extendr asks R for writable pointers, for which R may copy a shared matrix.
#[allow(improper_ctypes, reason = "SEXP is an opaque pointer")]
unsafe extern "C" {
    fn REAL_RO(x: SEXP) -> *const f64;
    fn INTEGER_RO(x: SEXP) -> *const c_int;
}

#[derive(TryFromList)]
struct View {
    blocks: List,
    height: usize,
    rows: Robj,
    columns: Robj,
}

#[derive(TryFromList)]
struct SparseBlock {
    p: Robj,
    i: Robj,
    x: Robj,
}

#[derive(TryFromList)]
struct Scheme {
    transform: String,
    target: Robj,
    idf: Robj,
    factors: Robj,
    selected: Robj,
}

/// Some cells' counts, and how to normalise them.
#[derive(TryFromList)]
pub struct Cells {
    view: List,
    scheme: List,
    batch: Robj,
    sizes: Robj,
    /// Of each feature, if depth biases the values.
    shares: Robj,
}

pub struct Depth {
    pub sizes: Vec<f64>,
    shares: Option<Vec<f64>>,
    target: f64,
}

impl Cells {
    pub fn normaliser(&self) -> Result<Normaliser<'_>> {
        normaliser(&self.view, &self.scheme, &self.batch)
    }

    pub fn depth(&self) -> Result<Depth> {
        Ok(Depth {
            sizes: read(&self.sizes)?,
            shares: self.shares.as_real_vector(),
            target: read::<Scheme>(&self.scheme)?.target()?,
        })
    }
}

impl Depth {
    pub fn bias(&self) -> Option<DepthBias> {
        let shares = self.shares.as_ref();
        shares.map(|shares| DepthBias::new(shares, self.target))
    }
}

impl Scheme {
    /// It is NA for a transform that has none.
    fn target(&self) -> Result<f64> {
        Ok(read::<Rfloat>(&self.target)?.0)
    }
}

pub fn normaliser<'a>(view: &'a List, owner: &'a List, batch: &Robj) -> Result<Normaliser<'a>> {
    let scheme: Scheme = read(owner)?;
    let transform = match scheme.transform.as_str() {
        "none" => Transform::Identity,
        "log" => Transform::Logarithm,
        "library" => Transform::LibrarySize,
        "clr" => Transform::CentredLogRatio,
        "tfidf" => Transform::TfIdf(reals(owner, &scheme.idf)?),
        _ => return Err(malformed("transform")),
    };
    Normaliser::new(
        counts(view)?,
        transform,
        scheme.target()?,
        reals(owner, &scheme.factors)?,
        indices(batch)?,
        indices(&scheme.selected)?,
    )
}

pub fn counts(owner: &List) -> Result<Counts<'_>> {
    let block = |block: Robj| match block.rtype() {
        Rtype::List => {
            let slots: SparseBlock = read(&block)?;
            Ok(Block::Sparse {
                offsets: integers(owner, &slots.p)?,
                rows: integers(owner, &slots.i)?,
                values: reals(owner, &slots.x)?,
            })
        }
        Rtype::Doubles => reals(owner, &block).map(Block::Real),
        _ => integers(owner, &block).map(Block::Integer),
    };
    let view: View = read(owner)?;
    Counts::new(
        view.blocks.values().map(block).collect::<Result<_>>()?,
        view.height,
        &indices(&view.rows)?,
        indices(&view.columns)?,
    )
}

/// R's 1-based indices, made 0-based.
pub fn indices(vector: &Robj) -> Result<Vec<u32>> {
    integers(vector, vector).map(zero_based)
}

/// The data of `vector`, which must be `owner` or be held by it.
fn reals<'a>(_owner: &'a impl Sized, vector: &Robj) -> Result<&'a [f64]> {
    match vector.len() {
        _ if !vector.is_real() => Err(malformed("numbers")),
        0 => Ok(&[]),
        // SAFETY: the type is checked, and the owner keeps the vector alive and unchanged.
        len => Ok(unsafe { std::slice::from_raw_parts(REAL_RO(vector.get()), len) }),
    }
}

/// As [`reals`], for an integer or logical vector.
fn integers<'a>(_owner: &'a impl Sized, vector: &Robj) -> Result<&'a [i32]> {
    match vector.len() {
        _ if !vector.is_integer() && !vector.is_logical() => Err(malformed("integers")),
        0 => Ok(&[]),
        // SAFETY: as in `reals`.
        len => Ok(unsafe { std::slice::from_raw_parts(INTEGER_RO(vector.get()), len) }),
    }
}
