//! Sweeps, shards, edge stability and session files, through the real `cmggm`.

mod released;
mod resume;
mod scores;
mod search;
mod sessions;
mod shards;
mod stability;
mod support;
