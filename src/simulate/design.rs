//! What to simulate, and the limits on it.

use std::fmt;
use std::ops::Range;

use serde::Deserialize;
use strum::{Display, EnumString, IntoStaticStr, VariantArray};

use super::SimulateError;
use crate::model::MAX_CLASSES;
use crate::text::counted;

/// Sampling factorises a block as a dense matrix: 800 MB at this size.
const LARGEST_BLOCK: usize = 10_000;
/// 4 GB of samples.
const MOST_VALUES: usize = 500_000_000;
/// Counted once per class, as the truth stores a value per class for every link.
const MOST_LINK_VALUES: f64 = 2e8;

/// The shape of the links that all classes share.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Deserialize, Display, EnumString, IntoStaticStr, VariantArray,
)]
#[strum(serialize_all = "kebab-case", ascii_case_insensitive)]
pub enum Network {
    Chain,
    NearestNeighbour,
    ScaleFree,
}

impl Network {
    /// Every choice.
    pub const ALL: &'static [Self] = Self::VARIANTS;

    /// The spelling in flags and output files.
    pub fn name(self) -> &'static str {
        self.into()
    }

    fn most_links_per_variable(self) -> usize {
        match self {
            Self::Chain | Self::ScaleFree => 1,
            Self::NearestNeighbour => super::network::NEIGHBOURS,
        }
    }
}

/// Everything that determines a simulation.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Design {
    pub network: Network,
    /// p
    pub variables: usize,
    /// K
    pub classes: usize,
    /// T independent blocks of near-equal size.
    pub blocks: usize,
    /// N rows in each class; `None` is 10p.
    pub samples: Option<usize>,
    /// Each class's own links, as a multiple of the common ones.
    pub ratio: f64,
    /// Factors that act on every variable, but are left out of the data.
    pub hidden: usize,
    pub seed: u64,
}

impl Default for Design {
    fn default() -> Self {
        Self {
            network: Network::Chain,
            variables: 100,
            classes: 3,
            blocks: 1,
            samples: None,
            ratio: 0.25,
            hidden: 0,
            seed: 1,
        }
    }
}

impl Design {
    pub fn samples_per_class(&self) -> usize {
        self.samples.unwrap_or(self.variables.saturating_mul(10))
    }

    /// The variables of each block: consecutive runs, the longer ones first.
    pub fn block_ranges(&self) -> impl Iterator<Item = Range<usize>> {
        let (size, longer) = (self.variables / self.blocks, self.variables % self.blocks);
        let start = move |block: usize| block * size + block.min(longer);
        (0..self.blocks).map(move |block| start(block)..start(block + 1))
    }

    pub fn validate(&self) -> Result<(), SimulateError> {
        let samples = self.samples_per_class();
        for (name, value, least) in [
            ("variables", self.variables, 2),
            ("classes", self.classes, 1),
            ("blocks", self.blocks, 1),
            ("samples", samples, 2),
        ] {
            if value < least {
                return Err(SimulateError::TooFew { name, value, least });
            }
        }
        if self.classes > MAX_CLASSES {
            return Err(SimulateError::TooManyClasses(self.classes));
        }
        if self.blocks > self.variables {
            return Err(SimulateError::TooManyBlocks { blocks: self.blocks, variables: self.variables });
        }
        if self.hidden >= self.variables {
            return Err(SimulateError::TooManyFactors { hidden: self.hidden, variables: self.variables });
        }
        if !(self.ratio.is_finite() && self.ratio >= 0.0) {
            return Err(SimulateError::Ratio(self.ratio));
        }
        let block = self.variables.div_ceil(self.blocks);
        if block > LARGEST_BLOCK {
            return Err(SimulateError::BlockTooLarge {
                size: block,
                limit: LARGEST_BLOCK,
                blocks: self.variables.div_ceil(LARGEST_BLOCK),
            });
        }
        let per_sample = self.variables.saturating_mul(self.classes);
        if per_sample.saturating_mul(samples.max(self.hidden)) > MOST_VALUES {
            return Err(SimulateError::TooManyValues {
                samples,
                limit: MOST_VALUES,
                most_samples: MOST_VALUES / per_sample,
            });
        }
        let classes = self.classes as f64;
        let common = self.network.most_links_per_variable() as f64;
        let per_variable = (common * (1.0 + self.ratio * classes)).min(block as f64 / 2.0);
        if per_variable * per_sample as f64 > MOST_LINK_VALUES {
            return Err(SimulateError::TooManyLinks);
        }
        Ok(())
    }
}

impl fmt::Display for Design {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            formatter,
            "{} network, p = {}, K = {}, T = {}, N = {}, ratio {}, seed {}",
            self.network,
            self.variables,
            self.classes,
            self.blocks,
            self.samples_per_class(),
            self.ratio,
            self.seed
        )?;
        if self.hidden > 0 {
            write!(formatter, ", {}", counted(self.hidden, "hidden factor"))?;
        }
        Ok(())
    }
}
