//! Sweeps, shards, edge stability, inference and session files, through the real `cmggm`.

mod inference;
mod preparing;
mod released;
mod resume;
mod scores;
mod search;
mod sessions;
mod shards;
mod stability;
mod support;
