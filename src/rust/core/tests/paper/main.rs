//! The sampler and its summaries, against enumeration and direct n x n evaluation.

mod cached;
mod chains;
mod direct;
mod enumeration;
mod exactness;
mod published;
mod summaries;
