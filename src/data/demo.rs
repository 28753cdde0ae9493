//! The stocks built into the programs. assets/README.md has their credit.

use super::read::Content;

pub const TITLE: &str = "sp500";
pub const PRICES: &[u8] = include_bytes!("../../assets/sp500-prices.csv");

pub fn prices() -> Content {
    Content::built_in(TITLE, PRICES)
}

pub fn sectors() -> Content {
    Content::built_in("sp500 sectors", include_bytes!("../../assets/sp500-sectors.csv"))
}
