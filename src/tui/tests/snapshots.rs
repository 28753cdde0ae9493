//! What Solve, Compare, Runs and the dialogs look like.

use super::example::with_example_runs;

#[test]
fn looks() {
    for (name, keys) in [
        ("solve", ""),
        ("compare", "3"),
        ("runs", "7 ja"),
        ("explanation", "gj<Enter>"),
        ("settings", "e-1<Enter>"),
        ("help", "?"),
    ] {
        with_example_runs(80, 24).press(keys).snapshot(name);
    }
}
