//! Turns the bytes of a user's file into text, as a web browser would.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use extendr_api::prelude::*;

use crate::bridge;

/// One string, or none if the `bytes` are not text.
#[extendr]
fn rust_decode_text(bytes: &[u8]) -> List {
    bridge::respond(|| {
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(bytes, true);
        let (text, _, damaged) = detector.guess(None, Utf8Detection::Allow).decode(bytes);
        let sound = !damaged && !text.contains('\0');
        Ok(Vec::from_iter(sound.then(|| text.into_owned())))
    })
}

extendr_module! {
    mod text;
    fn rust_decode_text;
}
