//! `cmggm screen`

use std::collections::HashMap;

use crate::support::Desk;

const DATA: &str = "data.csv --group group --mu2 0.04";

#[test]
fn no_edge_of_the_unscreened_fit_joins_two_blocks() {
    let desk = Desk::new();
    let screening = desk.run(&format!("screen {DATA} --mu1 0.5 --out out --json"), 0).json();
    let block_of: HashMap<_, _> = desk
        .table("out/blocks.csv")
        .into_iter()
        .map(|line| (line["variable"].clone(), line["block"].clone()))
        .collect();
    assert_eq!(block_of.len(), 6);
    assert_eq!(screening["members"][0], serde_json::json!(["1005_at", "2003", "NA", "BRK-B"]));
    assert_eq!(screening["blocks"], 3);

    desk.run(&format!("fit {DATA} --mu1 0.5 --no-screening --out out"), 0);
    let edges = desk.table("out/edges.csv");
    assert!(!edges.is_empty() && edges.iter().all(|edge| block_of[&edge["row"]] == block_of[&edge["col"]]));
    assert!(desk.run(&format!("screen {DATA} --mu1 0.5"), 0).out.contains("1005_at, 2003, NA, BRK-B"));
}

#[test]
fn largest_finds_the_smallest_penalty_that_splits() {
    let desk = Desk::new();
    let screen = |flags: String| desk.run(&format!("screen {DATA} {flags} --json"), 0).json();
    desk.run(&format!("screen {DATA} --largest 6"), 1).mentions(&["at any --mu1"]);
    for size in 1..6 {
        let found = screen(format!("--largest {size}"));
        assert!(found["largest_block"].as_u64().unwrap() <= size);
        let below = screen(format!("--mu1 {}", 0.998 * found["mu1"].as_f64().unwrap()));
        assert!(below["largest_block"].as_u64().unwrap() > size);
    }
}
