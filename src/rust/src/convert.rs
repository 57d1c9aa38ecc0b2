//! Conversions between R's values and the core's.

use std::sync::Arc;

use baysc_core::profile::SoftClip;
use baysc_core::{Calibration, Error, Result};
use extendr_api::prelude::*;
use ndarray::{Array2, ArrayView2, ArrayViewMut2, ShapeBuilder};

/// Written in place: `Integers::from_values` makes a call into R for each.
pub fn integers_to_r(values: impl ExactSizeIterator<Item = i32>) -> Integers {
    let mut vector = Integers::new(values.len());
    vector
        .iter_mut()
        .zip(values)
        .for_each(|(slot, value)| *slot = value.into());
    vector
}

pub fn doubles_to_r(values: &[f32]) -> Doubles {
    let mut vector = Doubles::new(values.len());
    (vector.iter_mut().zip(values)).for_each(|(slot, &value)| *slot = f64::from(value).into());
    vector
}

/// As a factor's codes.
pub fn labels_to_r(labels: &[u8]) -> Integers {
    integers_to_r(labels.iter().map(|&label| i32::from(label) + 1))
}

/// The fields of a named list.
pub fn read<T>(list: &impl GetSexp) -> Result<T>
where
    T: for<'a> TryFrom<&'a Robj, Error = extendr_api::Error>,
{
    T::try_from(list.as_robj()).map_err(|cause| Error::Internal(cause.to_string()))
}

/// A numeric matrix, read in place.
pub struct Matrix(Robj);

impl Matrix {
    pub fn view(&self) -> ArrayView2<'_, f64> {
        as_matrices(std::slice::from_ref(&self.0)).expect("it was checked")[0]
    }
}

impl TryFrom<Robj> for Matrix {
    type Error = extendr_api::Error;

    fn try_from(value: Robj) -> extendr_api::Result<Self> {
        match as_matrices(std::slice::from_ref(&value)) {
            Ok(_) => Ok(Self(value)),
            Err(_) => Err(extendr_api::Error::ExpectedMatrix(value)),
        }
    }
}

pub fn as_matrices(scores: &[Robj]) -> Result<Vec<ArrayView2<'_, f64>>> {
    let views = scores.iter().map(|matrix| {
        let shape = (matrix.nrows(), matrix.ncols());
        ArrayView2::from_shape(shape.f(), matrix.as_real_slice()?).ok()
    });
    views
        .collect::<Option<_>>()
        .ok_or_else(|| malformed("scores"))
}

pub fn matrix_to_r(matrix: &Array2<f64>) -> Robj {
    RMatrix::new_matrix(matrix.nrows(), matrix.ncols(), |i, j| matrix[[i, j]]).into()
}

pub fn malformed(name: &str) -> Error {
    Error::Internal(format!("'{name}' is missing or has the wrong type"))
}

/// A factor's codes as labels.
pub fn as_labels(codes: &[i32]) -> Vec<u8> {
    codes
        .iter()
        .map(|&code| code.wrapping_sub(1) as u8)
        .collect()
}

/// R's indices or a factor's codes, counted from 0. NA becomes an index that is out of range.
pub fn zero_based(indices: &[i32]) -> Vec<u32> {
    indices
        .iter()
        .map(|&index| index.wrapping_sub(1) as u32)
        .collect()
}

/// What an earlier call left in Rust's memory.
pub fn read_native<T: 'static>(pointer: &Robj) -> Result<Arc<T>> {
    ExternalPtr::<Arc<T>>::try_from(pointer)
        .and_then(|pointer| pointer.try_addr().cloned())
        .map_err(|_| malformed("pointer"))
}

/// The usual calibration, with the changes that the list names.
pub fn read_calibration(changes: &List) -> Result<Calibration> {
    let mut calibration = Calibration::default();
    for (name, value) in changes.iter() {
        calibration.set(name, read(&value)?)?;
    }
    Ok(calibration)
}

/// A new matrix for R, which `fill` writes in place.
pub fn new_matrix(
    shape: (usize, usize),
    fill: impl FnOnce(ArrayViewMut2<f64>) -> Result<()>,
) -> Result<RMatrix<f64>> {
    let mut matrix = RMatrix::<f64>::new(shape.0, shape.1);
    let view = ArrayViewMut2::from_shape(shape.f(), matrix.data_mut());
    fill(view.map_err(|_| malformed("shape"))?)?;
    Ok(matrix)
}

pub fn clip_to_r(clip: SoftClip) -> Vec<f64> {
    vec![clip.power.into(), clip.knee.into()]
}

pub fn read_clip(clip: &[f64]) -> Result<SoftClip> {
    match *clip {
        [power, knee] => Ok(SoftClip {
            power: power as f32,
            knee: knee as f32,
        }),
        _ => Err(malformed("clip")),
    }
}
